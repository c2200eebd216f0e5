//! Steps that keep a rule from doing the same work twice.

use super::literal::{Kind, Literal};
use super::{Block, End, Lowerer};
use crate::ir::Expression;
use crate::ir::walk::Part;
use crate::plan::steps::{Condition, Evaluation, Key, Operand, Register, Step};
use crate::plan::uses;

impl<'a> Lowerer<'a, '_> {
    /// A new key, of those of some variables that have values.
    fn key_of(&mut self, block: &Block<'a>, variables: Vec<usize>) -> Key {
        let known = variables.into_iter().filter(|&variable| !block.scope.is_fresh(variable));
        self.planner.keys += 1;
        Key {
            place: self.planner.keys,
            inputs: known.map(|variable| block.scope.operand(variable)).collect(),
        }
    }

    /// As [`Lowerer::evaluate`], but an expression that walks an aggregate is worked out once for the same inputs.
    pub(super) fn evaluate_once(
        &mut self,
        block: &mut Block<'a>,
        expression: &'a Expression,
    ) -> (Operand, bool) {
        let (part, strata) = (Part::Expression(expression), self.planner.strata);
        let varies = |part: Part<'_>| match part {
            Part::Expression(Expression::Defined(function, _)) => {
                strata.list[strata.of_function(function.index())].volatile
            }
            _ => part.is_volatile(),
        };
        let aggregates = part.any(|part| matches!(part, Part::Expression(Expression::Aggregate(..))));
        let unsure = part.variable_numbers().into_iter().any(|variable| block.scope.is_unsure(variable));
        if !aggregates || part.any(varies) || self.ordered || unsure || !block.scope.postponed.is_empty() {
            return self.evaluate(block, expression);
        }
        let mut inner = Block::new(block.scope.clone(), Vec::new(), End::Found);
        let (value, ground) = self.evaluate(&mut inner, expression);
        if inner.steps.iter().all(|step| matches!(step, Step::Let(..))) {
            block.steps.append(&mut inner.steps);
            return (value, ground);
        }
        let (key, result) = (self.key_of(block, part.variable_numbers()), self.register());
        let mut read: Vec<_> = uses::relations(part).map(|(relation, _)| strata.of(relation)).collect();
        read.extend(uses::functions(part).into_iter().map(|function| strata.of_function(function)));
        read.sort_unstable();
        read.dedup();
        block.steps.push(Step::Recall(result, key, read, Evaluation { steps: inner.steps, value }));
        (Operand::Register(result), ground)
    }

    /// Runs the rest of a whole rule once for the tuples that differ only in variables which occur nowhere else.
    pub(super) fn pass_over_blanks(&mut self, block: &mut Block<'a>) {
        let loops = |literal: &Literal<'_>| {
            literal.generates() && literal.variables.iter().any(|&variable| !block.scope.is_bound(variable))
        };
        if !matches!(block.end, End::Derive(_))
            || !block.waiting.iter().any(loops)
            || block.waiting.iter().any(|literal| matches!(literal.kind, Kind::Within(..)))
            || !block.scope.postponed.is_empty()
        {
            return;
        }
        let live = self.live(block);
        let is_blank = |&v: &usize| self.occurrences[v] == 1 && !live[v] && !block.scope.is_fresh(v);
        let blanks: Vec<_> = (0..live.len()).filter(is_blank).collect();
        if !blanks.is_empty() {
            blanks.into_iter().for_each(|variable| block.scope.forget(variable));
            let key = self.key_of(block, (0..live.len()).filter(|&variable| live[variable]).collect());
            block.steps.push(Step::Once(key));
        }
    }

    /// In a long rule, lets only one of the solutions through that the rest cannot tell apart. Otherwise a chain of
    /// joins would walk every path. `loops` is the number of loops before the last subgoal.
    pub(super) fn drop_repeats(&mut self, block: &mut Block<'a>, loops: usize) {
        let is_new_set =
            |literal: &Literal<'_>| matches!(literal.kind, Kind::Within(_, set) if set != Register::SEED);
        if loops == 0
            || block.steps.iter().filter(|step| step.is_loop()).count() == loops
            || block.waiting.iter().filter(|literal| literal.generates()).count() < 3
            || block.waiting.iter().any(is_new_set)
            || !block.scope.postponed.is_empty()
        {
            return;
        }
        let live = self.live(block);
        let dead: Vec<_> = (0..live.len()).filter(|&v| !live[v] && !block.scope.is_fresh(v)).collect();
        if dead.is_empty() {
            return;
        }
        dead.into_iter().for_each(|variable| block.scope.forget(variable));
        let row: Vec<_> =
            (0..live.len()).filter(|&v| !block.scope.is_fresh(v)).map(|v| block.scope.operand(v)).collect();
        let table = self.register();
        block.steps.insert(0, Step::Table(table, row.len()));
        block.require(Condition::New(table, row));
    }
}
