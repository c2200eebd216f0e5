//! Atoms that are answered by a call.

use super::binding::{Origin, Scope};
use super::branching::Meeting;
use super::{Block, End, Lowerer};
use crate::ir::Pattern;
use crate::ir::walk::Part;
use crate::plan::steps::{Condition, Operand, Piece, Register, RowSource, Step};

impl<'a> Lowerer<'a, '_> {
    /// Whether an argument of a recursive call is built from the call in progress. Such an argument is asked with a
    /// blank and compared afterwards, so that a finite view gets finitely many questions.
    pub(super) fn grows(
        &self,
        scope: &Scope<'a>,
        relation: usize,
        arguments: &[Pattern],
        column: usize,
    ) -> bool {
        let argument = &arguments[column];
        let origin = || scope.origin_of(&Part::term(argument).variable_numbers());
        self.recurs(relation)
            && !self.ordered
            && !self.planner.catalog.given(relation).contains(&column)
            && scope.is_ground(argument)
            && match argument {
                Pattern::Variable(_) => origin() == Origin::Invented,
                _ => origin() != Origin::Data,
            }
    }

    /// Whether these arguments accept any answer and nothing needs to know which.
    fn are_ignored(&self, block: &Block<'a>, arguments: &[&Pattern]) -> bool {
        let live = self.live(block);
        let is_ignored = |(place, argument): (usize, &&Pattern)| {
            matches!(**argument, Pattern::Variable(v) if !live[v.index()] && (self.ordered || block.scope.is_fresh(v.index())))
                && !block.scope.is_ground(argument)
                && !arguments[..place].contains(argument)
        };
        arguments.iter().enumerate().all(is_ignored)
    }

    pub(super) fn call(&mut self, block: &mut Block<'a>, relation: usize, arguments: &'a [Pattern]) {
        let known = |&column: &usize| {
            block.scope.is_ground(&arguments[column])
                && !self.grows(&block.scope, relation, arguments, column)
        };
        let bound = (0..arguments.len()).filter(known).collect();
        let number = self.planner.call(relation, bound);
        let (call, ordered) = (self.planner.calls[number].clone(), self.planner.catalog.is_ordered(relation));
        let key: Vec<_> = call.bound.iter().map(|&column| self.term(block, &arguments[column])).collect();
        // An ordered call repeats its key in each answer.
        let outputs: Vec<_> = call.free.iter().map(|&column| &arguments[column]).collect();
        let outputs: Vec<_> =
            outputs.into_iter().map(|o| Some(o).filter(|o| !(ordered && block.scope.is_ground(o)))).collect();
        let variables = Part::Terms(arguments).variable_numbers();
        let origin = match self.planner.catalog.given(relation) {
            [] => Origin::Data,
            _ => block.scope.origin_of(&variables).built_on(),
        };
        let wanted: Vec<_> = outputs.iter().flatten().copied().collect();
        let row = self.registers(outputs.len());
        if !(self.recurs(relation) && self.can_wait(block)) {
            if self.are_ignored(block, &wanted) {
                block.require(Condition::Holds(number, key));
            } else {
                block.steps.push(Step::Rows(row.clone(), RowSource::Call(number, key)));
                self.accept(block, &outputs, &row, !ordered);
            }
            return block.scope.trace(&variables, origin);
        } else if !ordered && self.is_tail_call(block, &wanted) {
            return block.close(Step::Forward(number, key));
        }
        let (mut live, piece) = (self.live(block), self.new_piece());
        wanted
            .iter()
            .flat_map(|output| Part::term(output).variable_numbers())
            .for_each(|variable| live[variable] = true);
        let kept = (0..live.len()).filter(|&variable| live[variable] && !block.scope.is_fresh(variable));
        let sames = block.scope.postponed.iter().map(|same| same.sides).collect();
        let meeting = self.meeting(Meeting::new(kept, sames, None));
        let saved = self.meetings[meeting].pack(&block.scope);
        let (mut rest, mut inputs) = self.resume(block, meeting);
        let before = rest.scope.clone();
        self.accept(&mut rest, &outputs, &row, !ordered);
        rest.scope.trace(&variables, origin);
        self.wake(&mut rest, &before);
        inputs.extend(row);
        self.routine.pieces[piece] = Piece { inputs, steps: self.run(rest) };
        block.close(Step::Subscribe { call: number, key, saved, piece });
    }

    fn accept(
        &mut self,
        block: &mut Block<'a>,
        outputs: &[Option<&Pattern>],
        row: &[Register],
        ground: bool,
    ) {
        for (output, &register) in outputs.iter().zip(row) {
            if let Some(output) = output {
                self.bind(block, output, Operand::Register(register), ground);
            }
        }
    }

    /// Whether each answer of a last call, with these free arguments, is an answer of the rule as it stands.
    fn is_tail_call(&self, block: &Block<'a>, outputs: &[&Pattern]) -> bool {
        let End::Answer(own) = block.end else { return false };
        let is_new = |(place, output): (usize, &&Pattern)| {
            matches!(**output, Pattern::Variable(v) if block.scope.is_fresh(v.index()))
                && !outputs[..place].contains(output)
        };
        block.waiting.is_empty()
            && self.planner.calls[own]
                .free
                .iter()
                .map(|&column| &self.rule.head[column])
                .eq(outputs.iter().copied())
            && outputs.iter().enumerate().all(is_new)
    }

    /// An atom of a predicate that is not ordered, in a rule that cannot tell which arguments it knows.
    pub(super) fn matching(&mut self, block: &mut Block<'a>, predicate: usize, arguments: &'a [Pattern]) {
        let pattern = arguments.iter().map(|argument| self.term(block, argument)).collect();
        let outputs: Vec<_> =
            arguments.iter().map(|a| Some(a).filter(|a| !block.scope.is_ground(a))).collect();
        let one = self.are_ignored(block, &outputs.iter().flatten().copied().collect::<Vec<_>>());
        let row = self.registers(arguments.len());
        block.steps.push(Step::Rows(row.clone(), RowSource::Matching(predicate, pattern, one)));
        self.accept(block, &outputs, &row, true);
    }
}
