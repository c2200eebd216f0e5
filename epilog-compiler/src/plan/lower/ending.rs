//! What becomes of each solution of a conjunction.

use epilog_term::shapes::ONLY;

use super::{Block, Lowerer};
use crate::ir::walk::Part;
use crate::ir::{Effect, Expression, Pattern};
use crate::plan::steps::{Formula, Operand, Step};

#[derive(Clone, Copy)]
pub(super) enum End<'a> {
    /// It gives an answer of the call with this number.
    Answer(usize),
    /// It gives a tuple of this relation.
    Derive(usize),
    /// It gives a member for a set that several keys of the head will get.
    Gather(&'a Pattern),
    /// It gives the value of a function.
    Value(&'a Expression),
    Effects(&'a [Effect]),
    /// The first is enough.
    Found,
    /// It gives an instance of an aggregate's template.
    Instance(&'a Pattern),
    /// It gives the variables of a template, which tell its instances apart without building them.
    Counted(&'a Pattern),
    /// It goes on to the meeting with this number.
    Meet(usize),
}

impl<'a> Lowerer<'a, '_> {
    /// The variables that are needed after the last subgoal, with repeats.
    pub(super) fn needed_at_end(&self, block: &Block<'a>) -> Vec<usize> {
        let mut needed = match block.end {
            End::Answer(call) => {
                let free = self.planner.calls[call].free.iter();
                free.flat_map(|&column| Part::term(&self.rule.head[column]).variable_numbers()).collect()
            }
            End::Derive(_) => Part::Terms(&self.rule.head).variable_numbers(),
            End::Value(value) => Part::Expression(value).variable_numbers(),
            End::Effects(effects) => {
                effects.iter().flat_map(|e| Part::Terms(&e.arguments).variable_numbers()).collect()
            }
            End::Found => Vec::new(),
            End::Instance(template) | End::Counted(template) | End::Gather(template) => {
                Part::term(template).variable_numbers()
            }
            End::Meet(meeting) => self.meetings[meeting].variables(),
        };
        needed.extend(block.scope.postponed.iter().flat_map(|same| same.variables()));
        needed
    }

    /// For each variable, whether anything from here on needs it.
    pub(super) fn live(&self, block: &Block<'a>) -> Vec<bool> {
        let mut live = vec![false; self.rule.variables.len()];
        let waiting = block.waiting.iter().flat_map(|literal| &literal.variables).copied();
        waiting.chain(self.needed_at_end(block)).for_each(|variable| live[variable] = true);
        live
    }

    /// The argument of the head by which derived tuples are grouped.
    pub(super) fn head_key(&self, block: &Block<'a>) -> Option<&'a Pattern> {
        let (End::Derive(head), [_, _]) = (block.end, &self.rule.head[..]) else { return None };
        Some(&self.rule.head[self.planner.catalog.relations[head].key])
    }

    /// The argument of the head that gives the members of the groups.
    pub(super) fn head_member(&self, block: &Block<'a>) -> Option<&'a Pattern> {
        match (block.end, &self.rule.head[..]) {
            (End::Gather(member), _) | (End::Derive(_), [member]) => Some(member),
            (End::Derive(head), both @ [_, _]) => Some(&both[1 - self.planner.catalog.relations[head].key]),
            _ => None,
        }
    }

    pub(super) fn key_of_group(&mut self, block: &mut Block<'a>) -> Operand {
        self.head_key(block).map_or(Operand::Constant(ONLY), |key| self.term(block, key))
    }

    pub(super) fn end(&mut self, block: &mut Block<'a>) {
        let head = &self.rule.head;
        let step = match block.end {
            End::Answer(call) => {
                let free = self.planner.calls[call].free.clone();
                Step::Answer(free.into_iter().map(|column| self.result(block, &head[column])).collect())
            }
            End::Derive(_) | End::Gather(_) => match self.head_member(block) {
                Some(member) => Step::Derive(self.key_of_group(block), self.term(block, member)),
                None => Step::DeriveRow(head.iter().map(|argument| self.term(block, argument)).collect()),
            },
            End::Value(value) => Step::Answer(vec![self.evaluate(block, value).0]),
            End::Effects(effects) => return effects.iter().for_each(|effect| self.effect(block, effect)),
            End::Found => Step::Found,
            End::Instance(template) => Step::Keep(vec![self.result(block, template)]),
            End::Counted(template) => Step::Keep(
                Part::term(template).variable_numbers().into_iter().map(|v| block.scope.operand(v)).collect(),
            ),
            End::Meet(meeting) => self.meetings[meeting].arrive(&block.scope),
        };
        block.close(step);
    }

    fn effect(&mut self, block: &mut Block<'a>, effect: &Effect) {
        let argument = |pattern| {
            let value = self.term(block, pattern);
            if block.scope.is_ground(pattern) { value } else { self.compute(block, Formula::Grounded(value)) }
        };
        let arguments = effect.arguments.iter().map(argument).collect();
        block.steps.push(Step::Effect(effect.kind, effect.target(), arguments));
    }
}
