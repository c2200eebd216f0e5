//! The Rust names of predicates and operations.

use std::collections::{HashMap, HashSet};

use epilog_term::{IdVec, OperationId, PredicateId, Schema};
use proc_macro2::{Ident, Span};

/// Words that Rust takes only as raw names, in any edition.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";
/// Words that Rust does not take even so.
const RESERVED: [&str; 5] = ["_", "crate", "self", "Self", "super"];

/// The nearest that Rust can spell.
pub fn spellable(name: &str) -> String {
    let mut spelling = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    if name.starts_with(|letter: char| letter.is_ascii_digit()) {
        spelling.insert(0, '_');
    }
    if RESERVED.contains(&name) {
        spelling.push('_');
    }
    spelling
}

/// The name of the function for each predicate and each operation. They are all different.
pub(super) struct ItemNames {
    pub predicates: IdVec<PredicateId, Ident>,
    pub operations: IdVec<OperationId, Ident>,
}

impl ItemNames {
    pub fn new(schema: &Schema) -> Self {
        let predicates =
            schema.predicates.iter().map(|info| NameInRules { name: &info.name, arity: info.arity });
        let operations =
            schema.operations.iter().map(|info| NameInRules { name: &info.name, arity: info.arity });
        let items: Vec<_> = predicates.chain(operations).collect();
        let mut spellings = wishes(&items);
        settle_clashes(&items, &mut spellings);

        let (predicates, operations) = spellings.split_at(schema.predicates.len());
        Self {
            predicates: predicates.iter().map(|spelling| identifier(spelling)).collect(),
            operations: operations.iter().map(|spelling| identifier(spelling)).collect(),
        }
    }
}

/// A predicate or an operation, as the rules know it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NameInRules<'a> {
    name: &'a str,
    arity: usize,
}

/// The spelling that each item would get if nothing clashed. A name with several arities has each added to it.
fn wishes(items: &[NameInRules<'_>]) -> Vec<String> {
    let mut arities: HashMap<&str, HashSet<usize>> = HashMap::new();
    for item in items {
        arities.entry(item.name).or_default().insert(item.arity);
    }
    let wish = |&NameInRules { name, arity }| {
        if arities[name].len() > 1 { spellable(&format!("{name}_{arity}")) } else { spellable(name) }
    };
    items.iter().map(wish).collect()
}

/// Adds underscores to spellings until all differ.
fn settle_clashes(items: &[NameInRules<'_>], spellings: &mut [String]) {
    // Exact spellings choose first, and the rest by their names, so that the order of the rules changes nothing.
    let mut turns: Vec<_> = (0..items.len()).collect();
    turns.sort_by_key(|&place| (spellings[place] != items[place].name, items[place]));

    let mut taken = HashSet::new();
    let mut losers = Vec::new();
    for place in turns {
        if !taken.insert(spellings[place].clone()) {
            losers.push(place);
        }
    }
    for place in losers {
        while taken.contains(&spellings[place]) {
            spellings[place].push('_');
        }
        taken.insert(spellings[place].clone());
    }
}

fn identifier(spelling: &str) -> Ident {
    if KEYWORDS.split(' ').any(|keyword| keyword == spelling) {
        Ident::new_raw(spelling, Span::call_site())
    } else {
        Ident::new(spelling, Span::call_site())
    }
}

#[cfg(test)]
mod tests {
    use epilog_term::PredicateInfo;

    use super::*;

    fn named(predicates: &[(&str, usize)]) -> Vec<String> {
        let info =
            |&(name, arity): &(&str, usize)| PredicateInfo { name: name.into(), arity, ..Default::default() };
        let schema = Schema { predicates: predicates.iter().map(info).collect(), ..Schema::default() };
        ItemNames::new(&schema).predicates.iter().map(Ident::to_string).collect()
    }

    #[test]
    fn names_that_rust_cannot_spell() {
        let names =
            named(&[("move", 1), ("self", 0), ("2_a", 1), ("claim.policy", 2), ("total", 2), ("total", 3)]);
        assert_eq!(names, ["r#move", "self_", "_2_a", "claim_policy", "total_2", "total_3"]);
    }

    #[test]
    fn the_exact_spelling_wins_a_clash() {
        assert_eq!(named(&[("a.b", 1), ("a_b", 1), ("a_b_", 1)]), ["a_b__", "a_b", "a_b_"]);
        assert_eq!(named(&[("t", 1), ("t", 2), ("t_2", 0)]), ["t_1", "t_2_", "t_2"]);
    }
}
