//! Recursive views. Each answer that one can have is an atom, whose definition may read other such atoms.

use epilog_term::{PredicateId, Value};

use super::atoms::FoundAtoms;
use super::grounder::{GroundCall, Grounded, Grounder, GroundingStop};
use super::relation::PredicateMask;
use crate::game::circuit::{Definitions, Signal};
use crate::game::collections::OrderedMap;
use crate::game::ground_game::{AtomKind, GameAtom};

/// The definitions of the recursive views' atoms.
#[derive(Default)]
pub struct RecursiveViews {
    pub definitions: Definitions,
    /// What the rules of each view read when it was last defined.
    reads: OrderedMap<PredicateId, PredicateMask>,
}

impl RecursiveViews {
    /// Defines each view that is not defined yet, or that has read a relation which has since grown.
    pub fn refresh(
        &mut self,
        grounder: &mut Grounder,
        found: &mut FoundAtoms,
        grown: PredicateMask,
    ) -> Grounded<()> {
        for &view in grounder.recursive {
            let is_stale = self.reads.get(&view).is_none_or(|reads| reads.overlaps(grown));
            if is_stale {
                let ((), reads) = grounder.tracking_reads(|grounder| self.define(grounder, found, view))?;
                self.reads.insert(view, reads);
            }
        }
        Ok(())
    }

    /// Makes the next [`Self::refresh`] define every view.
    pub fn mark_all_stale(&mut self) {
        self.reads.clear();
    }

    /// Runs the rules of a view once over the atoms found so far, and admits the answers that are new.
    fn define(&mut self, grounder: &mut Grounder, found: &mut FoundAtoms, view: PredicateId) -> Grounded<()> {
        let info = &grounder.program.schema.predicates[view];
        let depends_on_callers = grounder.program.predicates[view].ordered || !info.given.is_empty();
        if depends_on_callers {
            return Err(GroundingStop::because(format!(
                "`{}` calls itself in a circle and depends on what its callers supply",
                info.name
            )));
        }
        // An answer of an earlier round may have rested on the absence of a fact that has since been found.
        for (&atom, definition) in &mut self.definitions {
            if found.atoms[atom].kind == AtomKind::View(view) {
                *definition = Signal::FALSE;
            }
        }
        let everything = GroundCall { predicate: view, arguments: vec![Value::ANY; info.arity] };
        for answer in grounder.derive(&everything, Vec::new())? {
            let is_stated = grounder.relations[view].get(&answer.item) == Some(Signal::TRUE);
            if is_stated {
                continue;
            }
            let atom = GameAtom { kind: AtomKind::View(view), arguments: answer.item.into() };
            let id = match found.atoms.id_of(&atom) {
                Some(id) => id,
                None => found.admit(grounder, atom)?,
            };
            self.definitions.insert(id, answer.when);
        }
        Ok(())
    }
}
