//! Expands actions.

use epilog_compiler::ir::{Effect, EffectKind, OperationRule};
use epilog_term::OperationId;
use epilog_term::{Expansion, GroundAtom, Value};
use foldhash::HashSet;

use super::{Flow, Scope, Solver};
use crate::prepare::{Purpose, Sentence};
use crate::store::Source;
use crate::{Result, Row};

/// An expansion in progress.
#[derive(Default)]
struct Effects {
    found: Expansion,
    seen: HashSet<(EffectKind, Row)>,
}

impl Effects {
    /// Adds an effect, and says whether it is new.
    fn add(&mut self, kind: EffectKind, row: &Row) -> bool {
        if !self.seen.insert((kind, row.clone())) {
            return false;
        }
        let arguments = row.to_vec();
        match kind {
            EffectKind::Add(id) => self.found.additions.push(GroundAtom { id, arguments }),
            EffectKind::Delete(id) => self.found.deletions.push(GroundAtom { id, arguments }),
            EffectKind::Perform(id) => self.found.actions.push(GroundAtom { id, arguments }),
        }
        true
    }
}

impl<'a, S: Source> Solver<'a, S> {
    /// All that an action leads to.
    pub fn expand(&mut self, operation: OperationId, arguments: &[Value]) -> Result<Expansion> {
        let mut effects = Effects::default();
        effects.add(EffectKind::Perform(operation), &Row::from_slice(arguments));
        let mut done = 0;
        while let Some(GroundAtom { id: operation, arguments }) = effects.found.actions.get(done).cloned() {
            done += 1;
            for rule in &self.program.operations[operation] {
                self.perform(rule, &arguments, &mut effects)?;
            }
        }
        Ok(effects.found)
    }

    fn perform(
        &mut self,
        operation: &'a OperationRule,
        arguments: &[Value],
        effects: &mut Effects,
    ) -> Result<()> {
        let OperationRule { rule, ordered, effects: written } = operation;
        let sentence = Sentence { rule, ordered: *ordered, view: None, effects: written, value: None };
        let Some((scope, schedule)) = self.enter(sentence, arguments, Purpose::Answer) else { return Ok(()) };
        self.within(rule, |solver| {
            solver.solve(&scope, schedule.body, &mut |solver, solution| {
                written.iter().try_for_each(|effect| solver.effect(solution, effect, effects))?;
                Ok(Flow::Go)
            })
        })?;
        Ok(())
    }

    fn effect(&mut self, scope: &Scope<'a>, effect: &Effect, effects: &mut Effects) -> Result<()> {
        let row: Row = effect.arguments.iter().map(|argument| scope.result(self.terms(), argument)).collect();
        self.require_ground(&row)?;
        if effects.add(effect.kind, &row) {
            // Its place in a list and in a set, both of which may be growing.
            self.fill(6 * size_of::<GroundAtom<OperationId>>() + 2 * size_of_val(&row[..]));
            self.meter.derived();
        }
        Ok(())
    }
}
