//! An atom that reads a relation, as it stands at one point: which of its columns are known.

use epilog_term::shapes::RelationId;

use super::block::{PendingGoal, PendingKind};
use super::context::RuleContext;
use super::scope::BlockScope;
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, VariableId};

pub(super) struct AtomLookup<'a> {
    pub relation: RelationId,
    pub arguments: &'a [Pattern],
    /// The columns whose arguments are ground.
    pub known: Vec<usize>,
    /// The others.
    pub open: Vec<usize>,
    /// The column that holds the members of the relation's groups, unless it is stored as rows.
    pub member_column: Option<usize>,
}

impl<'a> AtomLookup<'a> {
    /// There is none unless the subgoal is an atom that reads its relation.
    pub fn of(context: &RuleContext<'a>, scope: &BlockScope<'a>, goal: &PendingGoal<'a>) -> Option<Self> {
        let PendingKind::Goal(Goal::Atom(predicate, arguments)) = goal.kind else { return None };
        if !context.reads(*predicate) {
            return None;
        }
        let (known, open) = (0..arguments.len()).partition(|&column| scope.is_ground(&arguments[column]));
        Some(Self {
            relation: context.catalog.relations.of(*predicate),
            arguments,
            known,
            open,
            member_column: context.catalog.relation(*predicate).member_column(),
        })
    }

    pub fn arity(&self) -> usize {
        self.arguments.len()
    }

    /// Its open column, if it has just one.
    pub fn only_open_column(&self) -> Option<usize> {
        match self.open[..] {
            [column] => Some(column),
            _ => None,
        }
    }

    /// The variables of its known arguments.
    pub fn key_variables(&self) -> Vec<VariableId> {
        self.known.iter().flat_map(|&column| Part::term(&self.arguments[column]).variables()).collect()
    }

    /// The first open column that holds just this variable.
    pub fn column_of(&self, variable: VariableId) -> Option<usize> {
        self.open.iter().copied().find(|&column| self.arguments[column] == Pattern::Variable(variable))
    }

    /// Whether this and an atom under another key close a cycle, if they share an open variable. They do if each key
    /// has a variable that the other lacks, as `e(X,Z)` and `e(Y,Z)` after `e(X,Y)`.
    pub fn closes_cycle_with(&self, other_key: &[VariableId]) -> bool {
        let own_key = self.key_variables();
        let has_more =
            |key: &[VariableId], than: &[VariableId]| key.iter().any(|variable| !than.contains(variable));
        has_more(&own_key, other_key) && has_more(other_key, &own_key)
    }
}
