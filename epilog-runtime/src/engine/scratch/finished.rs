//! The keys for which the rest of a whole rule has already derived all that it can.

use epilog_term::shapes::ReuseId;

use crate::Value;
use crate::relation::Rows;

struct FinishedStep {
    step: ReuseId,
    keys: Rows,
}

/// The finished keys of some steps of the running variant. A variant has very few such steps.
#[derive(Default)]
pub(crate) struct FinishedKeys {
    steps: Vec<FinishedStep>,
}

impl FinishedKeys {
    #[inline]
    pub(crate) fn contains(&self, step: ReuseId, key: &[Value]) -> bool {
        self.steps.iter().any(|finished| finished.step == step && finished.keys.contains(key))
    }

    /// Adds a key, after forgetting the step's others if they take more than so many bytes.
    pub(crate) fn insert(&mut self, step: ReuseId, key: &[Value], most_bytes: usize) {
        let keys = self.keys_of(step, key.len());
        if keys.bytes() > most_bytes {
            keys.clear();
        }
        keys.insert(key);
    }

    fn keys_of(&mut self, step: ReuseId, width: usize) -> &mut Rows {
        let place = self.steps.iter().position(|finished| finished.step == step).unwrap_or(self.steps.len());
        if place == self.steps.len() {
            self.steps.push(FinishedStep { step, keys: Rows::new(width) });
        }
        &mut self.steps[place].keys
    }

    pub(crate) fn clear(&mut self) {
        self.steps.clear();
    }
}
