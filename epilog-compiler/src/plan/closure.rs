//! Recognises a transitive closure, which the engine computes in one pass.

use epilog_term::PredicateId;
use epilog_term::shapes::{Closure, StratumId};

use super::catalog::Catalog;
use super::mentions;
use super::rewrite::KeyAndMember;
use crate::ir::{Goal, Rule, Subgoal};

/// An atom of two different variables.
#[derive(Clone, Copy)]
struct PairAtom {
    predicate: PredicateId,
    ends: KeyAndMember,
}

/// The rule `r(K,M) :- link(K,J) & r(J,M)`, with arguments and subgoals in any order, if a stratum has that and no
/// other recursion.
pub(super) fn find(catalog: &Catalog<'_>, stratum: StratumId) -> Option<Closure> {
    let &[view] = catalog.strata.predicates(stratum) else { return None };
    let rules = catalog.rules(view);
    let recursive: Vec<_> = (0..rules.len()).filter(|&place| is_recursive(view, &rules[place])).collect();
    let [place] = recursive[..] else { return None };
    let [first, second] = &rules[place].body[..] else { return None };
    let head = KeyAndMember::of(&rules[place].head, catalog.relation(view).key_column)?;
    let first = pair_atom(catalog, first)?;
    let second = pair_atom(catalog, second)?;

    let closure_with = |link: PairAtom, own: PairAtom| {
        let hands_members_on = own.predicate == view && own.ends.member == head.member;
        let step = KeyAndMember { key: head.key, member: own.ends.key };
        // A view can be its own link only in the direction in which it is stored.
        let inverse = link.ends == step.reversed() && link.predicate != view;
        let links_keys = link.ends == step || inverse;
        let fits = hands_members_on && links_keys && catalog.whole_form_reads(stratum, link.predicate);
        // The copying of each source comes before the rules.
        let rule = catalog.relation(view).sources.len() + place;
        fits.then_some(Closure { rule, link: catalog.relations.of(link.predicate), inverse })
    };
    closure_with(first, second).or_else(|| closure_with(second, first))
}

fn is_recursive(view: PredicateId, rule: &Rule) -> bool {
    mentions::atoms(&rule.body).iter().any(|atom| atom.predicate == view)
}

fn pair_atom(catalog: &Catalog<'_>, subgoal: &Subgoal) -> Option<PairAtom> {
    let Goal::Atom(predicate, ref arguments) = subgoal.goal else { return None };
    let ends = KeyAndMember::of(arguments, catalog.relation(predicate).key_column)?;
    Some(PairAtom { predicate, ends })
}
