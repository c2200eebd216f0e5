//! Expands actions.

use epilog_compiler::ir::{AnyRule, Effect, EffectKind};
use epilog_term::{Expansion, GroundAtom, OperationId, Value};
use foldhash::HashSet;

use super::bindings::Bindings;
use super::body::Appetite;
use super::solver::Solver;
use crate::Result;
use crate::schedule::Purpose;
use crate::tuples::Tuple;

/// An expansion in progress.
#[derive(Default)]
struct PartialExpansion {
    found: Expansion,
    seen: HashSet<(EffectKind, Tuple)>,
}

impl PartialExpansion {
    /// Adds an effect, and says whether it is new.
    fn add(&mut self, kind: EffectKind, arguments: &[Value]) -> bool {
        if !self.seen.insert((kind, Tuple::from_slice(arguments))) {
            return false;
        }
        let arguments = arguments.to_vec();
        match kind {
            EffectKind::Add(id) => self.found.additions.push(GroundAtom { id, arguments }),
            EffectKind::Delete(id) => self.found.deletions.push(GroundAtom { id, arguments }),
            EffectKind::Perform(id) => self.found.actions.push(GroundAtom { id, arguments }),
        }
        true
    }
}

impl<'a> Solver<'a> {
    /// All that an action leads to.
    pub fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion> {
        let mut expansion = PartialExpansion::default();
        expansion.add(EffectKind::Perform(operation), arguments);
        let mut performed = 0;
        while let Some(action) = expansion.found.actions.get(performed).cloned() {
            performed += 1;
            for rule in &self.program.operations[action.id] {
                self.perform(AnyRule::of_operation(action.id, rule), &action.arguments, &mut expansion)?;
            }
        }
        Ok(expansion.found)
    }

    fn perform(
        &mut self,
        rule: AnyRule<'a>,
        arguments: &[Value],
        expansion: &mut PartialExpansion,
    ) -> Result<()> {
        let Some((bindings, schedule)) = self.enter(rule, arguments, Purpose::Answer) else {
            return Ok(());
        };
        self.within(rule.rule, |solver| {
            solver.solve(&bindings, schedule.body, &mut |solver, solution| {
                for effect in rule.effects {
                    solver.add_effect(solution, effect, expansion)?;
                }
                Ok(Appetite::More)
            })
        })?;
        Ok(())
    }

    fn add_effect(
        &mut self,
        bindings: &Bindings<'a>,
        effect: &Effect,
        expansion: &mut PartialExpansion,
    ) -> Result<()> {
        let arguments = self.results(bindings, &effect.arguments);
        self.require_ground(&arguments)?;
        if expansion.add(effect.kind, &arguments) {
            // Its place in a list and in a set, both of which may be growing.
            self.fill(6 * size_of::<GroundAtom<OperationId>>() + 2 * size_of_val(&arguments[..]));
            self.budget.count_tuple();
        }
        Ok(())
    }
}
