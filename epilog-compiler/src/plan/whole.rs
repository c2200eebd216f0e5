//! Plans from the bottom up: for each rule, a join order from each atom whose tuples may change.

use std::collections::BTreeSet;

use epilog_term::shapes::{CallId, RelationId, StratumId};
use epilog_term::{IdVec, PredicateId};

use super::catalog::Catalog;
use super::data::{VariantPlan, WholeForm, WholeRulePlan};
use super::mentions::{self, AtomMention};
use super::parts::PlanParts;
use super::{closure, cost, lower};
use crate::analysis::modes::Modes;
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Goal, Rule, VariableId};

/// A rule with more changing atoms than this gets only the join orders that computing it needs, and is computed
/// afresh after a change. Otherwise its code would grow with the square of its length.
const MOST_VARIANTS: usize = 8;

pub(super) fn plan_strata(catalog: &Catalog<'_>, parts: &mut PlanParts) -> IdVec<StratumId, WholeForm> {
    let mut forms = IdVec::new();
    for id in catalog.strata.ids() {
        let stratum = &catalog.strata[id];
        if stratum.derived && !stratum.only_called {
            forms.push(WholePlanner::new(catalog, parts, id).plan());
        } else {
            forms.push(WholeForm::default());
        }
    }
    forms
}

/// The whole form of one stratum, in the making.
struct WholePlanner<'a> {
    catalog: &'a Catalog<'a>,
    parts: &'a mut PlanParts,
    stratum: StratumId,
    /// Whether the rules so far can follow a change to the inputs. If one cannot, the stratum is computed afresh.
    follows_changes: bool,
}

impl<'a> WholePlanner<'a> {
    fn new(catalog: &'a Catalog<'a>, parts: &'a mut PlanParts, stratum: StratumId) -> Self {
        let plan = &catalog.strata[stratum];
        // An input that is called has no list of the tuples that changed.
        let hides_changes =
            |input: &StratumId| !plan.reads.contains(input) && catalog.strata[*input].changeable;
        Self { catalog, parts, stratum, follows_changes: !plan.inputs.iter().any(hides_changes) }
    }

    fn plan(mut self) -> WholeForm {
        let catalog = self.catalog;
        let views = catalog.strata.predicates(self.stratum);
        let mut rules = Vec::new();
        for &view in views {
            for &source in &catalog.relation(view).sources {
                rules.push(copy_rule(source, catalog.relations.of(view)));
            }
            for rule in catalog.rules(view) {
                rules.push(self.plan_rule(view, rule));
            }
        }
        let mut checks = Vec::new();
        if self.follows_changes {
            checks.extend(views.iter().map(|&view| self.check_call(view)));
        }
        WholeForm { rules, closure: closure::find(catalog, self.stratum), checks }
    }

    /// The call of a view with every argument bound.
    fn check_call(&mut self, view: PredicateId) -> CallId {
        let all_columns = (0..self.catalog.relation(view).arity).collect();
        self.parts.calls.for_view(self.catalog, view, all_columns)
    }

    fn plan_rule(&mut self, view: PredicateId, rule: &Rule) -> WholeRulePlan {
        let catalog = self.catalog;
        let is_read = |atom: &AtomMention<'_>| catalog.whole_form_reads(self.stratum, atom.predicate);
        let (read, called): (Vec<_>, Vec<_>) = mentions::atoms(&rule.body).into_iter().partition(is_read);

        let modes = Modes::new(&catalog.program.schema, AnyRule::of_view(catalog.program, view, rule));
        let outer = mentions::outer_variables(&modes, &rule.body);
        let seeds = self.seeds(&read, &outer);
        let mut variants: Vec<_> =
            seeds.iter().map(|&seed| lower::variant(catalog, self.parts, view, rule, Some(seed))).collect();
        // Only a variant from one of the subgoals themselves, or from nothing, derives all the rule's tuples.
        if !seeds.iter().any(AtomMention::is_subgoal) {
            let first = read.into_iter().find(AtomMention::is_subgoal);
            variants.push(lower::variant(catalog, self.parts, view, rule, first));
        }

        let makes_calls =
            !called.is_empty() || !mentions::functions(Part::Conjunction(&rule.body)).is_empty();
        let is_only_rule = catalog.rules(view).len() == 1 && catalog.relation(view).sources.is_empty();
        WholeRulePlan {
            rule: Some(rule.id),
            head: catalog.relations.of(view),
            distinct: is_only_rule && never_repeats(rule, &outer),
            // The tables of calls belong to one thread.
            parallel: !makes_calls,
            variants,
        }
    }

    /// Of the atoms that a rule reads, those that get a variant because their tuples may change. This also notes
    /// if the rule cannot follow changes.
    fn seeds<'r>(&mut self, read: &[AtomMention<'r>], outer: &BTreeSet<VariableId>) -> Vec<AtomMention<'r>> {
        let catalog = self.catalog;
        let own = self.stratum;
        let recurs = |atom: &AtomMention<'_>| catalog.strata.of_predicate(atom.predicate) == own;
        let changes = |atom: &AtomMention<'_>| recurs(atom) || catalog.stratum(atom.predicate).changeable;
        let mut seeds: Vec<_> = read.iter().copied().filter(changes).collect();
        let are_few = seeds.len() <= MOST_VARIANTS;

        // A change to an inner atom that says nothing of the outer variables would run the whole rule again.
        let shows_where_to_look = |atom: &AtomMention<'_>| {
            atom.is_subgoal() || atom.variables().iter().any(|variable| outer.contains(variable))
        };
        self.follows_changes &= are_few && seeds.iter().all(shows_where_to_look);

        if !self.follows_changes {
            // A recursion starts from its new tuples. Any other rule lets the engine pick a start by the sizes.
            let has_recursive_subgoal = seeds.iter().any(|atom| atom.is_subgoal() && recurs(atom));
            let offers_choice = are_few && !has_recursive_subgoal;
            seeds.retain(|atom| recurs(atom) || (offers_choice && atom.is_subgoal()));
        }
        seeds
    }
}

/// The rule that copies the facts of a source into its view.
fn copy_rule(source: RelationId, head: RelationId) -> WholeRulePlan {
    let copy = VariantPlan {
        seed: Some(source),
        inner: false,
        cost: cost::STEP,
        indexes: Vec::new(),
        routine: None,
    };
    WholeRulePlan { rule: None, head, distinct: false, parallel: true, variants: vec![copy] }
}

/// Whether each solution of a body is found once, and gives a tuple of its own.
fn never_repeats(rule: &Rule, outer: &BTreeSet<VariableId>) -> bool {
    let head = Part::Terms(&rule.head).variables();
    let drops_no_variable = outer.iter().all(|variable| head.contains(variable));
    let may_repeat_a_solution =
        rule.body.iter().any(|subgoal| matches!(subgoal.goal, Goal::Or(_) | Goal::Member(..)));
    drops_no_variable && !may_repeat_a_solution
}
