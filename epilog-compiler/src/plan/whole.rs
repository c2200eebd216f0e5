//! Plans from the bottom up: for each rule, a join order from each atom.

use epilog_term::shapes::Closure;

use super::tables::{Variant, Whole, WholeRule};
use super::uses::{self, Depth, Use};
use super::{Planner, lower};
use crate::ir::walk::Part;
use crate::ir::{Goal, Rule};

/// A rule with more changeable atoms than this gets only the join orders that computing it needs, and is computed
/// afresh after a change. Otherwise its code would grow with the square of its length.
const VARIANTS: usize = 8;

impl<'a> Planner<'a> {
    pub(super) fn whole(&mut self, number: usize) -> Whole {
        let (catalog, stratum) = (self.catalog, &self.strata.list[number]);
        let mut whole = Whole::default();
        if !stratum.derived || stratum.only_called {
            return whole;
        }
        let hides_changes =
            |input: &usize| !stratum.reads.contains(input) && self.strata.list[*input].changeable;
        let mut followed = !stratum.inputs.iter().any(hides_changes);
        for &head in &stratum.members {
            for &source in &catalog.relations[head].sources {
                let copy =
                    Variant { seed: Some(source), inner: false, cost: 1, indexes: Vec::new(), routine: None };
                whole.rules.push(WholeRule {
                    number: None,
                    head,
                    distinct: false,
                    parallel: true,
                    variants: vec![copy],
                });
            }
            for rule in &catalog.rules[head] {
                whole.rules.push(self.whole_rule(head, rule, &mut followed));
            }
        }
        whole.closure = self.closure(&stratum.members);
        if followed {
            let all = |member: usize| (0..catalog.relations[member].arity).collect();
            whole.checks = stratum.members.iter().map(|&member| self.call(member, all(member))).collect();
        }
        whole
    }

    /// The form `r(K,M) :- link(K,J) & r(J,M)`, with arguments and subgoals in any order, if a stratum has that
    /// and no other recursion.
    fn closure(&self, members: &[usize]) -> Option<Closure> {
        let (&[view], catalog) = (members, self.catalog) else { return None };
        let recurs =
            |(_, rule): &(usize, &Rule)| uses::atoms(&rule.body).iter().any(|atom| atom.relation == view);
        let mut recursive = catalog.rules[view].iter().enumerate().filter(recurs);
        let (Some((place, rule)), None) = (recursive.next(), recursive.next()) else { return None };
        let [first, second] = &rule.body[..] else { return None };
        let (Goal::Atom(a, of_a), Goal::Atom(b, of_b)) = (&first.goal, &second.goal) else { return None };
        let [key, member] = catalog.edge(view, &rule.head)?;
        [(*a, of_a, *b, of_b), (*b, of_b, *a, of_a)].into_iter().find_map(|(link, of_link, own, of_own)| {
            let (ends, [next, passed]) =
                (catalog.edge(link.index(), of_link)?, catalog.edge(own.index(), of_own)?);
            let inverse = ends == [next, key];
            let fits = own == view.into()
                && passed == member
                && (ends == [key, next] || (inverse && link != view.into()));
            let rule = catalog.relations[view].sources.len() + place;
            (fits && self.reads(self.strata.of(view), link.index())).then_some(Closure {
                rule,
                link: link.index(),
                inverse,
            })
        })
    }

    /// Whether the whole rules of a stratum read a relation, rather than call it.
    pub(super) fn reads(&self, stratum: usize, relation: usize) -> bool {
        self.strata.of(relation) == stratum || self.strata.list[self.strata.of(relation)].is_readable()
    }

    /// `followed` says whether changes to the inputs can be followed, and is cleared if this rule cannot do so.
    fn whole_rule(&mut self, head: usize, rule: &'a Rule, followed: &mut bool) -> WholeRule {
        let (own, outer) = (self.strata.of(head), uses::outer_variables(&rule.body));
        let (read, called): (Vec<_>, Vec<_>) =
            uses::atoms(&rule.body).into_iter().partition(|atom| self.reads(own, atom.relation));
        let is_top = |atom: &Use<'_>| matches!(atom.depth, Depth::Top(_));
        let recurs = |atom: &Use<'_>| self.strata.of(atom.relation) == own;
        let changes =
            |atom: &&Use<'_>| recurs(atom) || self.strata.list[self.strata.of(atom.relation)].changeable;
        let mut seeds: Vec<_> = read.iter().filter(changes).copied().collect();
        // A change to an inner atom that says nothing of the head would run the whole rule again.
        let locates =
            |atom: &Use<'_>| Part::Terms(atom.arguments).variable_numbers().iter().any(|v| outer.contains(v));
        *followed &= seeds.len() <= VARIANTS && seeds.iter().all(|atom| is_top(atom) || locates(atom));
        if !*followed {
            let choice = seeds.len() <= VARIANTS && !seeds.iter().any(|atom| is_top(atom) && recurs(atom));
            seeds.retain(|atom| recurs(atom) || (choice && is_top(atom)));
        }
        let mut seeds: Vec<_> = seeds.into_iter().map(Some).collect();
        if !seeds.iter().flatten().any(is_top) {
            seeds.push(read.iter().copied().find(is_top));
        }
        let (catalog, kept) = (self.catalog, Part::Terms(&rule.head).variable_numbers());
        WholeRule {
            number: Some(rule.id.index()),
            head,
            distinct: catalog.rules[head].len() + catalog.relations[head].sources.len() == 1
                && outer.iter().all(|variable| kept.contains(variable))
                && !rule.body.iter().any(|subgoal| matches!(subgoal.goal, Goal::Or(_) | Goal::Member(..))),
            parallel: called.is_empty() && uses::functions(Part::Conjunction(&rule.body)).is_empty(),
            variants: seeds.into_iter().map(|seed| lower::variant(self, rule, head, seed)).collect(),
        }
    }
}
