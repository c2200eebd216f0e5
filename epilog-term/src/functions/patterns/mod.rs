//! Regular expressions, in JavaScript's syntax and with its meaning. Matching never backtracks.

#[cfg(feature = "regex")]
mod compiled;
#[cfg(feature = "regex")]
mod translate;

#[cfg(not(feature = "regex"))]
use absent::Pattern;
#[cfg(feature = "regex")]
use compiled::Pattern;

use super::lists::{list, reserve_cells};
use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::{Dialect, Node, Text, Value};

/// Checks a pattern, and returns its number of groups.
///
/// # Errors
///
/// Why it cannot be used, as a phrase.
pub fn check_pattern(pattern: &str) -> Result<usize, String> {
    Pattern::cached(pattern).map(|pattern| pattern.groups())
}

/// The text and the pattern, which must both be strings.
fn operands<'a>(context: Context<'a>, arguments: &[Value]) -> Step<(&'a str, std::rc::Rc<Pattern>)> {
    let [Node::Text(Text::String, text), Node::Text(Text::String, pattern)] =
        exactly(arguments)?.map(|argument| context.terms.node(argument))
    else {
        return Err(Stop::NoValue);
    };
    let refuse = |reason| Stop::Refused(format!("in the pattern \"{pattern}\", {reason}"));
    Ok((text, Pattern::cached(pattern).map_err(refuse)?))
}

/// The list of these strings, if there are any.
fn strings<'a>(context: Context<'_>, texts: impl Iterator<Item = &'a str>) -> Step {
    let mut items = Vec::new();
    for text in texts {
        context.reserve(2 * text.len())?;
        reserve_cells(context, items.len())?;
        items.push(context.terms.intern(Node::Text(Text::String, text)));
    }
    if items.is_empty() { Err(Stop::NoValue) } else { list(context, &items, Value::NIL) }
}

/// The list of the first match of a pattern in a string, and then its groups.
pub fn matches(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("matches", || {
        let (text, pattern) = operands(context, arguments)?;
        let unused = if context.world.dialect == Dialect::EpilogJs { "undefined" } else { "" };
        strings(context, pattern.first(text).into_iter().map(|group| group.unwrap_or(unused)))
    })
}

/// The list of all the matches of a pattern in a string.
pub fn submatches(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("submatches", || {
        let (text, pattern) = operands(context, arguments)?;
        strings(context, pattern.all(text))
    })
}

/// Without the `regex` feature there are no patterns.
#[cfg(not(feature = "regex"))]
mod absent {
    pub enum Pattern {}

    impl Pattern {
        pub fn cached(_: &str) -> Result<std::rc::Rc<Self>, String> {
            Err("regular expressions need the `regex` feature of epilog-rs".to_owned())
        }

        pub fn groups(&self) -> usize {
            match *self {}
        }

        pub fn first<'t>(&self, _: &'t str) -> Vec<Option<&'t str>> {
            match *self {}
        }

        pub fn all<'t>(&self, _: &'t str) -> std::iter::Empty<&'t str> {
            match *self {}
        }
    }
}
