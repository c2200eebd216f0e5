//! Gives each variable that is local to a negation, an aggregate or a branch of `if` a number of its own.

use epilog_term::Dialect;

use super::draft::Draft;
use crate::ir::{Expression, Goal, Pattern, Subgoal};

/// The variables of a rule, arranged by scope.
enum Part<'r> {
    Variable(&'r mut crate::ir::VariableId),
    Scope { negation: bool, parts: Vec<Part<'r>> },
}

/// Numbers local variables apart, and returns for each variable how many scopes lie around its own.
///
/// A variable belongs to the outermost scope in which it is written. In the textbook's language only `_` can
/// belong to a negation.
pub fn separate(draft: &mut Draft, dialect: Dialect) -> Vec<usize> {
    let mut parts = Vec::new();
    patterns(&mut draft.rule.head, &mut parts);
    conjunction(&mut draft.rule.body, &mut parts);
    draft.effects.iter_mut().for_each(|effect| patterns(&mut effect.arguments, &mut parts));
    draft.value.iter_mut().for_each(|value| expression(value, &mut parts));
    let count = draft.rule.variables.len();
    let mut numbering = Numbering {
        names: &mut draft.rule.variables.raw,
        open_negations: dialect == Dialect::Textbook,
        current: vec![None; count],
        depths: vec![None; count],
    };
    numbering.scope(parts, 0);
    numbering.depths.into_iter().map(|depth| depth.unwrap_or(0)).collect()
}

struct Numbering<'r> {
    names: &'r mut Vec<String>,
    open_negations: bool,
    /// The new number of each old variable that is in scope.
    current: Vec<Option<usize>>,
    depths: Vec<Option<usize>>,
}

impl Numbering<'_> {
    fn scope(&mut self, parts: Vec<Part<'_>>, depth: usize) {
        let mut declared = Vec::new();
        self.declare(&parts, depth, false, &mut declared);
        for part in parts {
            match part {
                Part::Variable(variable) => {
                    *variable = self.current[variable.index()].map_or(*variable, Into::into)
                }
                Part::Scope { parts, .. } => self.scope(parts, depth + 1),
            }
        }
        declared.into_iter().for_each(|variable| self.current[variable] = None);
    }

    fn declare(&mut self, parts: &[Part<'_>], depth: usize, negated: bool, declared: &mut Vec<usize>) {
        for part in parts {
            match *part {
                Part::Variable(&mut old)
                    if self.current[old.index()].is_none()
                        && !(negated && self.names[old.index()] == "_") =>
                {
                    let old = old.index();
                    let mut new = old;
                    if self.depths[old].is_some() {
                        new = self.names.len();
                        self.names.push(self.names[old].clone());
                        self.depths.push(None);
                    }
                    (self.current[old], self.depths[new]) = (Some(new), Some(depth));
                    declared.push(old);
                }
                Part::Scope { negation: true, ref parts } if self.open_negations => {
                    self.declare(parts, depth, true, declared);
                }
                Part::Variable(_) | Part::Scope { .. } => {}
            }
        }
    }
}

fn patterns<'r>(list: impl IntoIterator<Item = &'r mut Pattern>, parts: &mut Vec<Part<'r>>) {
    for pattern in list {
        match pattern {
            Pattern::Variable(variable) => parts.push(Part::Variable(variable)),
            Pattern::Ground(_) => {}
            Pattern::Compound(_, arguments) => patterns(arguments, parts),
        }
    }
}

fn scope<'r>(negation: bool, body: &'r mut [Subgoal], mut parts: Vec<Part<'r>>) -> Part<'r> {
    conjunction(body, &mut parts);
    Part::Scope { negation, parts }
}

fn conjunction<'r>(body: &'r mut [Subgoal], parts: &mut Vec<Part<'r>>) {
    for subgoal in body {
        match &mut subgoal.goal {
            Goal::Atom(_, arguments) | Goal::Test(_, arguments) => patterns(arguments, parts),
            Goal::Not(body) => parts.push(scope(true, body, Vec::new())),
            Goal::Or(branches) => branches.iter_mut().for_each(|branch| conjunction(branch, parts)),
            Goal::Same(left, right) | Goal::Distinct(left, right) => patterns([left, right], parts),
            Goal::Evaluate(value, pattern) | Goal::Member(pattern, value) => {
                expression(value, parts);
                patterns([pattern], parts);
            }
        }
    }
}

fn expression<'r>(value: &'r mut Expression, parts: &mut Vec<Part<'r>>) {
    match value {
        Expression::Term(pattern) => patterns([pattern], parts),
        Expression::Compound(_, arguments)
        | Expression::Predefined(_, arguments)
        | Expression::Defined(_, arguments) => {
            arguments.iter_mut().for_each(|argument| expression(argument, parts));
        }
        Expression::Aggregate(_, template, body) => {
            let mut inner = Vec::new();
            patterns([template], &mut inner);
            parts.push(scope(false, body, inner));
        }
        Expression::If(branches) => {
            for crate::ir::Case { condition, value } in branches {
                let mut inner = Vec::new();
                expression(value, &mut inner);
                parts.push(scope(false, condition, inner));
            }
        }
        // The item is written nowhere else, and `each` has no other variable.
        Expression::Map { list, .. } => expression(list, parts),
    }
}
