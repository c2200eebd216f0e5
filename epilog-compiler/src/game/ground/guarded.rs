//! Things that hold in some positions only.

use std::hash::Hash;

use epilog_term::Value;

use crate::game::circuit::{Circuit, Signal};
use crate::game::collections::OrderedMap;

/// Something, and when it holds.
#[derive(Clone, Copy, Debug)]
pub struct Guarded<T> {
    pub item: T,
    pub when: Signal,
}

impl<T> Guarded<T> {
    pub fn always(item: T) -> Self {
        Self { item, when: Signal::TRUE }
    }

    pub fn is_possible(&self) -> bool {
        self.when != Signal::FALSE
    }

    pub fn is_certain(&self) -> bool {
        self.when == Signal::TRUE
    }

    /// Something else that holds just when this does.
    pub fn with<U>(&self, item: U) -> Guarded<U> {
        Guarded { item, when: self.when }
    }
}

/// Lists of arguments, such as the answers to a call.
pub type GuardedTuples = Vec<Guarded<Vec<Value>>>;

/// The values that an expression can have. At most one holds at a time, and if none does it has no value.
pub type PossibleValues = Vec<Guarded<Value>>;

/// Makes one entry of those with the same item.
pub fn merged<T: Hash + Eq>(circuit: &mut Circuit, entries: Vec<Guarded<T>>) -> Vec<Guarded<T>> {
    if entries.len() < 2 {
        return entries;
    }
    let mut conditions: OrderedMap<T, Vec<Signal>> = OrderedMap::default();
    for Guarded { item, when } in entries {
        conditions.entry(item).or_default().push(when);
    }
    conditions.into_iter().map(|(item, signals)| Guarded { item, when: circuit.any(&signals) }).collect()
}

/// When any of the entries holds.
pub fn when_any<T>(circuit: &mut Circuit, entries: &[Guarded<T>]) -> Signal {
    let signals: Vec<Signal> = entries.iter().map(|entry| entry.when).collect();
    circuit.any(&signals)
}

/// The entries under a further condition.
pub fn provided<T>(
    circuit: &mut Circuit,
    condition: Signal,
    mut entries: Vec<Guarded<T>>,
) -> Vec<Guarded<T>> {
    for entry in &mut entries {
        entry.when = circuit.both(condition, entry.when);
    }
    entries
}
