//! Regular expressions, in JavaScript's syntax and with its meaning. Matching never backtracks.

#[cfg(not(feature = "regex"))]
mod absent;
#[cfg(feature = "regex")]
mod code_points;
#[cfg(feature = "regex")]
mod compiled;
#[cfg(feature = "regex")]
mod tokens;
#[cfg(feature = "regex")]
mod translate;

use std::rc::Rc;

#[cfg(not(feature = "regex"))]
use absent::CompiledRegex;
#[cfg(feature = "regex")]
use compiled::CompiledRegex;

use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use super::lists::{list_of, reserve_cells};
use crate::{Dialect, Node, Text, Value};

/// Checks a pattern, and returns its number of groups.
///
/// # Errors
///
/// Why it cannot be used, as a phrase.
pub fn check_pattern(pattern: &str) -> Result<usize, String> {
    Ok(CompiledRegex::cached(pattern)?.group_count())
}

/// The list of the first match of a pattern in a string, and then its groups.
pub fn matches(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("matches", || {
        let RegexSearch { text, regex } = RegexSearch::new(context, arguments)?;
        let unused_group = if context.world.dialect() == Dialect::EpilogJs { "undefined" } else { "" };
        let groups = regex.first_match(text).ok_or(Setback::NoValue)?;
        list_of_strings(context, &mut groups.into_iter().map(|group| group.unwrap_or(unused_group)))
    })
}

/// The list of all the matches of a pattern in a string.
pub fn submatches(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("submatches", || {
        let RegexSearch { text, regex } = RegexSearch::new(context, arguments)?;
        list_of_strings(context, &mut regex.all_matches(text))
    })
}

/// The arguments of either function, which must both be strings.
struct RegexSearch<'a> {
    text: &'a str,
    regex: Rc<CompiledRegex>,
}

impl<'a> RegexSearch<'a> {
    fn new(context: Context<'a>, arguments: &[Value]) -> Attempt<Self> {
        let [text, pattern] = exactly(arguments)?;
        let Node::Text(Text::String, text) = context.terms.node(text) else { return Err(Setback::NoValue) };
        let Node::Text(Text::String, pattern) = context.terms.node(pattern) else {
            return Err(Setback::NoValue);
        };
        match CompiledRegex::cached(pattern) {
            Ok(regex) => Ok(Self { text, regex }),
            Err(reason) => Err(Setback::Refused(format!("in the pattern \"{pattern}\", {reason}"))),
        }
    }
}

/// The list of these parts of a string, if there are any. Cutting a string leaves no accents to join.
fn list_of_strings(context: Context<'_>, parts: &mut dyn Iterator<Item = &str>) -> Attempt {
    let mut items = Vec::new();
    for part in parts {
        // The table takes a copy now, and another when it settles.
        context.reserve(part.len().saturating_mul(2))?;
        reserve_cells(context, items.len())?;
        items.push(context.terms.intern(Node::Text(Text::String, part)));
    }
    if items.is_empty() { Err(Setback::NoValue) } else { list_of(context, &items, Value::NIL) }
}
