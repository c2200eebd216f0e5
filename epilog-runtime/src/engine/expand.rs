//! The expansion of an action.

use super::context::{Cx, Flow, Halt};
use crate::relation::{Row, Rows};
use crate::{Expansion, GroundAtom, Value};

/// Atoms of several predicates or operations, without repeats.
#[derive(Default)]
struct Atoms(Vec<(usize, Rows)>);

impl Atoms {
    /// Adds an atom. If it is new, returns its place.
    fn add(&mut self, target: usize, row: &[Value]) -> Option<(usize, usize)> {
        let list = self.0.iter().position(|(other, _)| *other == target).unwrap_or_else(|| {
            self.0.push((target, Rows::new(row.len())));
            self.0.len() - 1
        });
        let rows = &mut self.0[list].1;
        rows.insert(row).then(|| (list, rows.len() - 1))
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &[Value])> {
        self.0.iter().flat_map(|(target, rows)| rows.iter().map(|row| (*target, row)))
    }

    fn to_facts<Id: From<usize>>(&self) -> Vec<GroundAtom<Id>> {
        self.iter().map(|(target, row)| GroundAtom { id: target.into(), arguments: row.to_vec() }).collect()
    }
}

/// Where operation rules put their effects.
#[derive(Default)]
pub struct Effects {
    actions: Atoms,
    additions: Atoms,
    deletions: Atoms,
    /// The actions whose rules have not run yet.
    waiting: Vec<(usize, usize)>,
    count: usize,
    bytes: usize,
    max_bytes: usize,
}

impl Effects {
    fn charge(&mut self, new: bool, row: &[Value]) -> Flow {
        self.count += usize::from(new);
        // The row and its hash entry, and the copy that a caller may ask for.
        self.bytes += usize::from(new) * (80 + 3 * size_of_val(row));
        if self.bytes > self.max_bytes { Err(Halt::Full) } else { Ok(()) }
    }

    /// Adds a fact to add.
    pub fn add(&mut self, predicate: usize, row: &[Value]) -> Flow {
        let new = self.additions.add(predicate, row).is_some();
        self.charge(new, row)
    }

    /// Adds a fact to delete.
    pub fn delete(&mut self, predicate: usize, row: &[Value]) -> Flow {
        let new = self.deletions.add(predicate, row).is_some();
        self.charge(new, row)
    }

    /// Adds a further action.
    pub fn perform(&mut self, operation: usize, row: &[Value]) -> Flow {
        let place = self.actions.add(operation, row);
        self.waiting.extend(place);
        self.charge(place.is_some(), row)
    }

    pub(super) fn additions(&self) -> impl Iterator<Item = (usize, &[Value])> {
        self.additions.iter()
    }

    /// The deletions that no addition overrides.
    pub(super) fn net_deletions(&self) -> impl Iterator<Item = (usize, &[Value])> {
        let added =
            |predicate, row| self.additions.0.iter().any(|(p, rows)| *p == predicate && rows.contains(row));
        self.deletions.iter().filter(move |&(predicate, row)| !added(predicate, row))
    }

    pub(super) fn to_expansion(&self) -> Expansion {
        Expansion {
            actions: self.actions.to_facts(),
            additions: self.additions.to_facts(),
            deletions: self.deletions.to_facts(),
        }
    }
}

impl Cx<'_> {
    /// Runs the rules of an action, and of each action that it leads to, once.
    pub(super) fn expand(&mut self, operation: usize, arguments: &[Value]) -> Result<Effects, Halt> {
        let mut effects = Effects { max_bytes: self.store.settings.max_memory, ..Effects::default() };
        effects.waiting.extend(effects.actions.add(operation, arguments));
        while let Some((list, number)) = effects.waiting.pop() {
            let (operation, rows) = &effects.actions.0[list];
            let (spec, arguments) =
                (&self.store.program.operations[*operation], Row::from_slice(rows.row(number)));
            for &(rule, expand) in spec.rules {
                self.in_rule(rule, spec.endless, |cx| {
                    let (count, bytes) = (effects.count, effects.bytes);
                    let flow = expand(cx, &arguments, &mut effects);
                    cx.session.meter.bytes += effects.bytes - bytes;
                    (flow, effects.count - count)
                })?;
            }
        }
        Ok(effects)
    }
}
