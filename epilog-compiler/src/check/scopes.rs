//! Gives each variable that is local to a negation, an aggregate or a case of `if` an id of its own.
//!
//! Afterwards a local variable occurs nowhere outside its scope, so later stages can move subgoals freely.

use epilog_term::{Dialect, IdVec, with_stack};

use super::draft::Draft;
use crate::analysis::modes::ScopeKind;
use crate::ir::walk_mut::PartMut;
use crate::ir::{Expression, Goal, Subgoal, VariableId};

/// The variables of a rule, arranged by scope.
enum Item<'r> {
    Variable(&'r mut VariableId),
    Scope(ScopeKind, Vec<Item<'r>>),
}

/// Numbers local variables apart.
///
/// A variable belongs to the outermost scope in which it is written. In the textbook's language only `_` can
/// belong to a negation.
pub fn separate(draft: &mut Draft, dialect: Dialect) {
    let mut parts = vec![PartMut::Terms(&mut draft.rule.head), PartMut::Conjunction(&mut draft.rule.body)];
    parts.extend(draft.effects.iter_mut().map(|effect| PartMut::Terms(&mut effect.arguments)));
    parts.extend(draft.value.as_mut().map(PartMut::Expression));
    let count = draft.rule.variables.len();
    let mut numbering = Numbering {
        names: &mut draft.rule.variables,
        dialect,
        in_scope: vec![None; count].into(),
        is_taken: vec![false; count].into(),
    };
    numbering.scope(arrange(parts));
}

fn arrange<'r>(parts: impl IntoIterator<Item = PartMut<'r>>) -> Vec<Item<'r>> {
    let mut items = Vec::new();
    for part in parts {
        with_stack(|| add(part, &mut items));
    }
    items
}

fn add<'r>(part: PartMut<'r>, items: &mut Vec<Item<'r>>) {
    match part {
        PartMut::Variable(variable) => items.push(Item::Variable(variable)),
        PartMut::Subgoal(Subgoal { goal: Goal::Not(body), .. }) => {
            items.push(Item::Scope(ScopeKind::Negation, arrange([PartMut::Conjunction(body)])));
        }
        PartMut::Expression(Expression::Aggregate(_, template, body)) => {
            let inner = arrange([PartMut::term(template), PartMut::Conjunction(body)]);
            items.push(Item::Scope(ScopeKind::Aggregate, inner));
        }
        PartMut::Expression(Expression::If(cases)) => {
            for case in cases {
                let inner = arrange([
                    PartMut::Expression(&mut case.value),
                    PartMut::Conjunction(&mut case.condition),
                ]);
                items.push(Item::Scope(ScopeKind::Case, inner));
            }
        }
        other => other.children(&mut |child| add(child, items)),
    }
}

/// Both tables are indexed by the ids that lowering gave: one for each name.
struct Numbering<'r> {
    names: &'r mut IdVec<VariableId, String>,
    dialect: Dialect,
    /// The new id of each variable that is in scope.
    in_scope: IdVec<VariableId, Option<VariableId>>,
    /// Whether some scope has used the id. The first keeps it.
    is_taken: IdVec<VariableId, bool>,
}

impl Numbering<'_> {
    fn scope(&mut self, items: Vec<Item<'_>>) {
        let mut own = Vec::new();
        for item in &items {
            match item {
                Item::Variable(variable) => self.claim(**variable, &mut own),
                Item::Scope(..) => self.claim_from_negation(item, &mut own),
            }
        }
        for item in items {
            match item {
                Item::Variable(variable) => {
                    *variable = self.in_scope[*variable].expect("a scope claims its variables")
                }
                Item::Scope(_, inner) => with_stack(|| self.scope(inner)),
            }
        }
        for variable in own {
            self.in_scope[variable] = None;
        }
    }

    /// Makes a variable the current scope's own, unless it belongs to one around it.
    fn claim(&mut self, variable: VariableId, own: &mut Vec<VariableId>) {
        if self.in_scope[variable].is_some() {
            return;
        }
        let was_taken = std::mem::replace(&mut self.is_taken[variable], true);
        let id = if was_taken { self.names.push_and_get_key(self.names[variable].clone()) } else { variable };
        self.in_scope[variable] = Some(id);
        own.push(variable);
    }

    /// Claims the named variables of a negation, where the dialect does not let it have any.
    fn claim_from_negation(&mut self, item: &Item<'_>, own: &mut Vec<VariableId>) {
        match item {
            Item::Variable(variable) if self.names[**variable] != "_" => self.claim(**variable, own),
            Item::Scope(ScopeKind::Negation, inner) if self.dialect == Dialect::Textbook => {
                for item in inner {
                    with_stack(|| self.claim_from_negation(item, own));
                }
            }
            Item::Variable(_) | Item::Scope(..) => {}
        }
    }
}
