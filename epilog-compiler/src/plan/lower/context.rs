//! What stays the same while one rule is lowered.

use epilog_term::PredicateId;
use epilog_term::shapes::StratumId;

use super::block::{PendingGoal, PendingKind};
use super::scope::{BlockScope, ValueOrigin};
use crate::analysis::modes::Modes;
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Callee, Pattern, Rule, Subgoal};
use crate::plan::catalog::Catalog;
use crate::plan::data::RoutineRole;
use crate::plan::mentions::{self, AtomPlacement};

/// A rule, and what it is lowered for.
pub(super) struct RuleContext<'a> {
    pub catalog: &'a Catalog<'a>,
    pub rule: &'a Rule,
    /// Not to be asked of an ordered rule, in which what is local is settled only at run time.
    pub modes: Modes<'a>,
    pub role: RoutineRole,
    /// Whether its subgoals must run as they are written, with whatever each caller supplies.
    pub is_ordered: bool,
    /// The stratum of its head, if that is a view.
    pub stratum: Option<StratumId>,
}

impl<'a> RuleContext<'a> {
    pub fn new(catalog: &'a Catalog<'a>, rule: AnyRule<'a>, role: RoutineRole) -> Self {
        let stratum = match rule.owner {
            Callee::Predicate(view) => Some(catalog.strata.of_predicate(view)),
            Callee::Function(_) | Callee::Operation(_) => None,
        };
        let modes = Modes::new(&catalog.program.schema, rule);
        Self { catalog, rule: rule.rule, modes, role, is_ordered: rule.ordered, stratum }
    }

    /// Whether an atom reads its relation, rather than calling its rules.
    pub fn reads(&self, predicate: PredicateId) -> bool {
        match self.role {
            RoutineRole::Derive => {
                let own = self.stratum.expect("only the rules of views derive tuples");
                self.catalog.whole_form_reads(own, predicate)
            }
            RoutineRole::Solve | RoutineRole::Expand => !self.catalog.is_derived(predicate),
        }
    }

    /// Whether an atom calls the stratum of the rule itself.
    pub fn recurs(&self, predicate: PredicateId) -> bool {
        self.role == RoutineRole::Solve && self.stratum == Some(self.catalog.strata.of_predicate(predicate))
    }

    /// Whether an argument of a recursive call is built from the call in progress. Such an argument is asked with a
    /// blank and compared afterwards, so that a finite view gets finitely many questions.
    pub fn grows(
        &self,
        scope: &BlockScope<'a>,
        predicate: PredicateId,
        column: usize,
        argument: &Pattern,
    ) -> bool {
        let may_be_blank = !self.is_ordered && !self.catalog.given(predicate).contains(&column);
        if !(self.recurs(predicate) && may_be_blank && scope.is_ground(argument)) {
            return false;
        }
        let origin = scope.origin_of(&Part::term(argument).variables());
        match argument {
            Pattern::Variable(_) => origin == ValueOrigin::Invented,
            Pattern::Ground(_) | Pattern::Compound(..) => origin.built_on() == ValueOrigin::Invented,
        }
    }

    pub fn pending_goals(&self, body: &'a [Subgoal]) -> Vec<PendingGoal<'a>> {
        body.iter().map(|subgoal| self.pending_goal(subgoal)).collect()
    }

    fn pending_goal(&self, subgoal: &'a Subgoal) -> PendingGoal<'a> {
        let part = Part::Goal(&subgoal.goal);
        let variables = if self.is_ordered {
            part.variables()
        } else {
            self.modes.of_goal(&subgoal.goal).variables.clone()
        };
        // A call inside a negation or an aggregate runs to its end at once, so nothing waits on it.
        let recurs = mentions::atoms(std::slice::from_ref(subgoal))
            .iter()
            .any(|atom| atom.placement != AtomPlacement::Enclosed && self.recurs(atom.predicate));
        PendingGoal {
            kind: PendingKind::Goal(&subgoal.goal),
            variables,
            is_guarded: part.any(|part| part.needs_guards(self.catalog.program)),
            recurs,
        }
    }
}
