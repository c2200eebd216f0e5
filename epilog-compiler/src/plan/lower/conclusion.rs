//! The last steps of a conjunction, which take each solution to its destination.

use epilog_term::shapes::ONLY;

use super::block::{BlockDestination, OpenBlock};
use super::builder::RoutineBuilder;
use super::terms;
use crate::ir::walk::Part;
use crate::ir::{Effect, Pattern};
use crate::plan::data::{Conclusion, Formula, Operand, PlanStep};

/// Closes a block that has no subgoal left.
pub(super) fn conclude<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>) {
    let conclusion = match block.destination.clone() {
        BlockDestination::Answer(arguments) => {
            let row = arguments.into_iter().map(|argument| outgoing(routine, block, argument));
            Conclusion::Answer(row.collect())
        }
        BlockDestination::DeriveRow(arguments) => {
            Conclusion::DeriveRow(terms::build_all(routine, block, arguments))
        }
        BlockDestination::Derive { member, .. } | BlockDestination::Gather(member) => {
            let key = head_key(routine, block);
            let member = terms::build(routine, block, member);
            Conclusion::Derive { key, member }
        }
        BlockDestination::Effects(effects) => {
            for effect in effects {
                add_effect(routine, block, effect);
            }
            return block.close();
        }
        BlockDestination::Found => Conclusion::Found,
        BlockDestination::Instance(template) => Conclusion::Keep(vec![outgoing(routine, block, template)]),
        BlockDestination::Counted(template) => {
            Conclusion::Keep(block.scope.operands(&Part::term(template).variables()))
        }
        BlockDestination::Meet { meeting, piece, .. } => {
            let row = routine.arrive(meeting, &block.scope);
            match piece {
                Some(piece) => Conclusion::Jump { piece, inputs: row },
                None => Conclusion::Keep(row),
            }
        }
    };
    block.conclude(conclusion);
}

/// The key of the group into which the block derives.
pub(super) fn head_key<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>) -> Operand {
    match block.destination.head_key() {
        Some(key) => terms::build(routine, block, key),
        None => Operand::Constant(ONLY),
    }
}

/// The term that a pattern stands for as it leaves the rule, which an ordered rule may leave unbound.
fn outgoing<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, pattern: &Pattern) -> Operand {
    let value = terms::build(routine, block, pattern);
    if block.scope.is_ground(pattern) { value } else { routine.compute(block, Formula::Leave(value)) }
}

fn add_effect<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, effect: &Effect) {
    let mut arguments = Vec::new();
    for pattern in &effect.arguments {
        let mut value = terms::build(routine, block, pattern);
        if !block.scope.is_ground(pattern) {
            value = routine.compute(block, Formula::Grounded(value));
        }
        arguments.push(value);
    }
    block.push(PlanStep::Conclude(Conclusion::Effect { kind: effect.kind, arguments }));
}
