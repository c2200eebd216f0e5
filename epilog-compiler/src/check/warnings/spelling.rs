//! Names that are one slip away from another.

use std::collections::HashMap;

use crate::check::draft::Owner;
use crate::check::names::{Names, Usage};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Program;

/// The predefined relations whose names are long enough to be recognised after a slip.
const RELATIONS: [(&str, usize); 7] = [
    ("distinct", 2),
    ("evaluate", 2),
    ("member", 2),
    ("less", 2),
    ("symleq", 2),
    ("symless", 2),
    ("mutex", 3),
];

/// Whether two different names differ only by case, or by one letter added, dropped, changed or swapped.
///
/// Names that differ in a digit or in a last letter after `_`, and very short ones, are taken to be a series.
pub(super) fn is_slip(one: &str, other: &str) -> bool {
    if one == other || one.len().abs_diff(other.len()) > 1 {
        return false;
    }
    let stem = |name: &str| name.replace(|sign: char| sign.is_ascii_digit(), "");
    let lettered =
        |name: &'_ str| name.rsplit_once('_').filter(|(_, last)| last.len() == 1).map(|(stem, _)| stem.len());
    let series = || {
        stem(one) == stem(other)
            || lettered(one).is_some_and(|stem| lettered(other) == Some(stem) && one[..stem] == other[..stem])
    };
    // One slip leaves the start or the end as it was, which rules out most pairs at once.
    let (a, b) = (one.as_bytes(), other.as_bytes());
    let head = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let tail = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    let longer = a.len().max(b.len());
    one.eq_ignore_ascii_case(other)
        || longer >= 4 && head + tail + 2 >= longer && strsim::osa_distance(one, other) == 1 && !series()
}

/// The first of the candidates that `name` may be a slip for.
pub fn nearest<'n>(name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    candidates.into_iter().find(|candidate| is_slip(name, candidate))
}

/// A name in small letters, whole and with each letter dropped. Two names one slip apart share one of these.
fn shortenings(name: &str) -> impl Iterator<Item = String> {
    // No more of a name than people read is compared, so that the cost stays in proportion to the text.
    let name = name[..name.len().min(200)].to_ascii_lowercase();
    (0..=name.len()).map(move |at| [&name[..at], name.get(at + 1..).unwrap_or("")].concat())
}

struct Entry<'c> {
    name: &'c str,
    arity: usize,
    usage: &'c Usage,
}

impl Entry<'_> {
    /// Whether this name is written once, and `other` is better established.
    fn yields_to(&self, other: &Self) -> bool {
        let (own, theirs) = (self.usage, other.usage);
        let established = match own.defined {
            // A view that nothing uses may be meant to add to one that is used.
            Some(_) => {
                theirs.defined.is_some() && theirs.places.len() > 1 && is_swap_or_gap(self.name, other.name)
            }
            None => {
                theirs.defined.is_some()
                    || theirs.places.len() > 1
                    || theirs.places.first() < own.places.first() && is_swap_or_gap(self.name, other.name)
            }
        };
        established && own.places.len() == 1 && self.arity == other.arity
    }
}

/// Whether the slip is inside the word and changes no letter for another. Between names with equal claims, as
/// `xwins` and `owins` or `child` and `childs`, other differences are usually meant.
pub(super) fn is_swap_or_gap(one: &str, other: &str) -> bool {
    let (a, b) = (one.as_bytes(), other.as_bytes());
    let changed =
        a.len() == b.len() && a.iter().zip(b).filter(|(x, y)| !x.eq_ignore_ascii_case(y)).count() == 1;
    !changed && !one.contains(other) && !other.contains(one)
}

pub fn check(program: &Program, names: &Names) -> Vec<Diagnostic> {
    let entries: Vec<Entry<'_>> = (names.usage.iter())
        .filter_map(|(&owner, usage)| {
            let arity = match owner {
                Owner::Predicate(number) => {
                    program.schema.predicates[epilog_term::PredicateId::new(number)].arity
                }
                Owner::Operation(number) => {
                    program.schema.operations[epilog_term::OperationId::new(number)].arity
                }
                Owner::Function(_) => return None,
            };
            Some(Entry { name: owner.name(program), arity, usage })
        })
        .collect();
    let mut index: HashMap<String, Vec<usize>> = HashMap::new();
    for (number, entry) in entries.iter().enumerate() {
        shortenings(entry.name).for_each(|key| index.entry(key).or_default().push(number));
    }
    let suspects = entries.iter().filter(|entry| entry.usage.places.len() == 1 && entry.usage.base.is_none());
    let warning = |entry: &Entry<'_>| {
        let name = entry.name;
        let close = shortenings(name).flat_map(|key| &index[&key]);
        let own =
            close.filter(|&&other| entry.yields_to(&entries[other]) && is_slip(name, entries[other].name));
        let own = own.min().map(|&other| &entries[other]);
        let predefined =
            RELATIONS.iter().filter(|&&(_, arity)| arity == entry.arity && entry.usage.is_only_read());
        let predefined = predefined.map(|(name, _)| *name).filter(|other| is_swap_or_gap(name, other));
        let meant = own.map(|other| other.name).or_else(|| nearest(name, predefined))?;
        let warning = Diagnostic::new(
            Code::Misspelled,
            entry.usage.places[0],
            format!("`{name}` is one slip away from `{meant}`"),
        )
        .label("this name appears nowhere else")
        .help(format!("did you mean `{meant}`? If not, add `#![allow(misspelled)]`"));
        Some(match own.and_then(|other| other.usage.defined.or(other.usage.places.first().copied())) {
            Some(span) => warning.also(span, format!("`{meant}` is here")),
            None => warning,
        })
    };
    suspects.filter_map(warning).collect()
}
