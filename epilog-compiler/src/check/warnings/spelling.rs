//! A predicate or an operation that is written once, and is one slip away from another.

use std::collections::HashMap;

use epilog_term::functions::{Keyword, Meaning};

use crate::check::names::{Names, Usage};
use crate::check::slips::{SHORTEST_RECOGNISABLE, is_slip, is_swap_or_gap, nearest};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Program};

/// No more of a name than people read is compared, so that the cost stays in proportion to the text.
const LONGEST_COMPARED: usize = 200;

pub fn check(program: &Program, names: &Names) -> Vec<Diagnostic> {
    let mut spellings = Spellings::default();
    for (&callee, usage) in &names.usage {
        if !matches!(callee, Callee::Function(_)) {
            spellings.add(Spelled { name: program.name(callee), arity: program.arity(callee), usage });
        }
    }
    let suspects = spellings.all.iter().filter(|spelled| spelled.is_suspect());
    suspects.filter_map(|suspect| spellings.warning(suspect)).collect()
}

/// A predicate or an operation.
struct Spelled<'c> {
    name: &'c str,
    arity: usize,
    usage: &'c Usage,
}

impl Spelled<'_> {
    fn is_suspect(&self) -> bool {
        self.usage.places.len() == 1 && self.usage.base.is_none()
    }

    /// Whether `other` is better established than this suspect.
    fn yields_to(&self, other: &Self) -> bool {
        let is_defined = other.usage.defined.is_some();
        let is_repeated = other.usage.places.len() > 1;
        let comes_first = other.usage.places.first() < self.usage.places.first();
        let is_established = if self.usage.defined.is_some() {
            // A view that nothing uses may be meant to add to one that is used.
            is_defined && is_repeated && is_swap_or_gap(self.name, other.name)
        } else {
            is_defined || is_repeated || (comes_first && is_swap_or_gap(self.name, other.name))
        };
        is_established && self.arity == other.arity
    }

    /// The predefined relation that this may be a slip for.
    fn predefined_neighbour(&self) -> Option<&'static str> {
        if !self.usage.is_only_read() || self.arity == 0 {
            return None;
        }
        let candidates = Meaning::all().filter(|&(name, meaning)| {
            // Too many words are one letter away from `same`.
            let is_recognisable =
                name.len() >= SHORTEST_RECOGNISABLE && !matches!(meaning, Meaning::Keyword(Keyword::Same));
            is_recognisable
                && !meaning.has_value()
                && meaning.arity().allows(self.arity)
                && is_swap_or_gap(self.name, name)
        });
        nearest(self.name, candidates.map(|(name, _)| name))
    }
}

/// Names, indexed so that those one slip apart are found without comparing every pair.
#[derive(Default)]
struct Spellings<'c> {
    all: Vec<Spelled<'c>>,
    /// For each of the [`shortenings`], the places in `all` of the names that have it.
    by_shortening: HashMap<String, Vec<usize>>,
}

impl<'c> Spellings<'c> {
    fn add(&mut self, spelled: Spelled<'c>) {
        for shortening in shortenings(spelled.name) {
            self.by_shortening.entry(shortening).or_default().push(self.all.len());
        }
        self.all.push(spelled);
    }

    /// The first of the program's names that a suspect may be a slip for.
    fn neighbour(&self, suspect: &Spelled<'c>) -> Option<&Spelled<'c>> {
        let close = shortenings(suspect.name).flat_map(|shortening| &self.by_shortening[&shortening]);
        let is_meant = |other: &Spelled<'c>| suspect.yields_to(other) && is_slip(suspect.name, other.name);
        let first = close.filter(|&&place| is_meant(&self.all[place])).min()?;
        Some(&self.all[*first])
    }

    fn warning(&self, suspect: &Spelled<'c>) -> Option<Diagnostic> {
        let neighbour = self.neighbour(suspect);
        let meant = neighbour.map(|other| other.name).or_else(|| suspect.predefined_neighbour())?;
        let message = format!("`{}` is one slip away from `{meant}`", suspect.name);
        let warning = Diagnostic::new(Code::Misspelled, suspect.usage.places[0], message)
            .label("this name appears nowhere else")
            .help(format!("did you mean `{meant}`? If not, add `#![allow(misspelled)]`"));
        Some(match neighbour {
            Some(Spelled { usage, .. }) => {
                warning.also(usage.defined.unwrap_or(usage.places[0]), format!("`{meant}` is here"))
            }
            None => warning,
        })
    }
}

/// A name in small letters, whole and with each letter dropped. Two names one slip apart share one of these.
fn shortenings(name: &str) -> impl Iterator<Item = String> {
    let name = name[..name.len().min(LONGEST_COMPARED)].to_ascii_lowercase();
    (0..=name.len()).map(move |dropped| {
        let mut shortened = name.clone();
        if dropped < name.len() {
            shortened.remove(dropped);
        }
        shortened
    })
}
