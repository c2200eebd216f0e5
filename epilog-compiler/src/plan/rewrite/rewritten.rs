//! The planner's copy of a program, and the column by which each of its predicates is grouped.

use epilog_term::{IdVec, PredicateId, PredicateInfo};

use crate::ir::{Goal, Pattern, Program, Rule, VariableId};

pub(in crate::plan) struct RewrittenProgram {
    pub program: Program,
    /// For each predicate of two arguments, the column that it is grouped by. For any other, 0.
    pub key_columns: IdVec<PredicateId, usize>,
    /// How many predicates the program came with. The planner's *helper* views follow them.
    own_count: usize,
}

/// The arguments of an atom that are two different variables, told apart by how its relation is grouped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::plan) struct KeyAndMember {
    pub key: VariableId,
    pub member: VariableId,
}

impl KeyAndMember {
    pub fn of(arguments: &[Pattern], key_column: usize) -> Option<Self> {
        let &[Pattern::Variable(first), Pattern::Variable(second)] = arguments else { return None };
        let as_written = Self { key: first, member: second };
        (first != second).then_some(if key_column == 0 { as_written } else { as_written.reversed() })
    }

    pub fn reversed(self) -> Self {
        Self { key: self.member, member: self.key }
    }

    /// The one that is not this variable, if the other is.
    pub fn opposite(self, variable: VariableId) -> Option<VariableId> {
        if variable == self.key {
            Some(self.member)
        } else if variable == self.member {
            Some(self.key)
        } else {
            None
        }
    }
}

impl RewrittenProgram {
    pub(super) fn new(program: Program) -> Self {
        let views = program.predicates.iter_enumerated();
        let key_columns = views.map(|(id, predicate)| key_column(id, &predicate.rules)).collect();
        Self { own_count: program.predicates.len(), key_columns, program }
    }

    /// The predicates that the program came with.
    pub fn own_predicates(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.own_count).map(PredicateId::new)
    }

    pub fn helpers(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (self.own_count..self.program.predicates.len()).map(PredicateId::new)
    }

    /// Adds a view of one rule, which is grouped by its first column. The analysis does not know of it yet.
    pub(super) fn add_helper(&mut self, name: String, rule: Rule) -> PredicateId {
        let info = PredicateInfo { name, arity: rule.head.len(), view: true, ..PredicateInfo::default() };
        let helper = self.program.add_predicate(info);
        self.program.predicates[helper].rules.push(rule);
        self.key_columns.push(0);
        helper
    }
}

/// The column to group a view by. If its recursion hands one column on untouched, that should be the members, so
/// that a step moves whole groups.
fn key_column(view: PredicateId, rules: &[Rule]) -> usize {
    let rules_handing_on = |column| rules.iter().filter(|rule| hands_on(view, rule, column)).count();
    if rules_handing_on(0) > rules_handing_on(1) { 1 } else { 0 }
}

/// Whether a rule of a view of two arguments has the same variable in a column of its head and of a recursive atom.
fn hands_on(view: PredicateId, rule: &Rule, column: usize) -> bool {
    let is_variable = rule.head.len() == 2 && matches!(rule.head[column], Pattern::Variable(_));
    is_variable
        && rule.body.iter().any(|subgoal| match &subgoal.goal {
            Goal::Atom(predicate, arguments) => *predicate == view && arguments[column] == rule.head[column],
            _ => false,
        })
}
