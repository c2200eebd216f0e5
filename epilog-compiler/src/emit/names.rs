//! The Rust names of predicates and operations.

use std::collections::{HashMap, HashSet};

use epilog_term::Schema;
use proc_macro2::{Ident, Span};

/// Words that Rust takes only as raw names, in any edition.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";
/// Words that Rust does not take even so.
const RESERVED: [&str; 5] = ["_", "crate", "self", "Self", "super"];

/// The nearest that Rust can spell.
pub fn spellable(name: &str) -> String {
    let letters = name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
    let prefix = name.starts_with(|letter: char| letter.is_ascii_digit()).then_some('_');
    prefix.into_iter().chain(letters).chain(RESERVED.contains(&name).then_some('_')).collect()
}

/// A name for each predicate and then for each operation, all different.
fn spellings(schema: &Schema) -> Vec<String> {
    let predicates = schema.predicates.iter().map(|info| (&info.name[..], info.arity));
    let all: Vec<_> =
        predicates.chain(schema.operations.iter().map(|info| (&info.name[..], info.arity))).collect();
    let mut arities: HashMap<_, HashSet<_>> = HashMap::new();
    all.iter().for_each(|&(name, arity)| _ = arities.entry(name).or_default().insert(arity));
    let wish = |&(name, arity): &(&str, usize)| {
        if arities[name].len() > 1 { spellable(&format!("{name}_{arity}")) } else { spellable(name) }
    };
    let mut names: Vec<_> = all.iter().map(wish).collect();
    // Exact spellings choose first, and the rest by their names, so that the order of the rules changes nothing.
    let mut turns: Vec<_> = (0..all.len()).collect();
    turns.sort_by_key(|&place| (names[place] != all[place].0, all[place]));
    let mut taken = HashSet::new();
    turns.retain(|&place| !taken.insert(names[place].clone()));
    for place in turns {
        while !taken.insert(names[place].clone()) {
            names[place].push('_');
        }
    }
    names
}

/// The function for each predicate and then for each operation.
pub(super) fn functions(schema: &Schema) -> Vec<Ident> {
    let ident = |name: String| {
        let make =
            if KEYWORDS.split(' ').any(|keyword| keyword == name) { Ident::new_raw } else { Ident::new };
        make(&name, Span::call_site())
    };
    spellings(schema).into_iter().map(ident).collect()
}

#[cfg(test)]
mod tests {
    use epilog_term::PredicateInfo;

    use super::*;

    fn named(predicates: &[(&str, usize)]) -> Vec<String> {
        let info =
            |&(name, arity): &(&str, usize)| PredicateInfo { name: name.into(), arity, ..Default::default() };
        let schema = Schema { predicates: predicates.iter().map(info).collect(), ..Schema::default() };
        functions(&schema).iter().map(Ident::to_string).collect()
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
