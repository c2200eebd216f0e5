//! The standard traits of a state. They concern its facts, not its settings.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use super::{IntoFact, Rules, State, lock};
use crate::{Database, Error};

impl<R: Rules> Default for State<R> {
    /// The same as [`State::new`].
    fn default() -> Self {
        Self::new()
    }
}

impl<R: Rules> Clone for State<R> {
    /// Copies the facts and the settings. The copy computes its views afresh.
    fn clone(&self) -> Self {
        Self::over(lock(&self.engine).copy(), self.failure.clone())
    }
}

impl<R: Rules> PartialEq for State<R> {
    fn eq(&self, other: &Self) -> bool {
        // Locking in the order of the addresses keeps two comparisons from waiting on each other.
        let mut engines = [&self.engine, &other.engine];
        engines.sort_by_key(|engine| Arc::as_ptr(engine));
        Arc::ptr_eq(engines[0], engines[1]) || lock(engines[0]).same_facts(&lock(engines[1]))
    }
}

impl<R: Rules> Eq for State<R> {}

impl<R: Rules> Hash for State<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(lock(&self.engine).fingerprint());
    }
}

impl<R: Rules> fmt::Display for State<R> {
    /// Writes one fact a line, in the standard order. The text parses back to an equal state.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|fact| match fact.name() {
            // Outside brackets, a name's last full stop would be read as ending the sentence.
            Some(name) if name.ends_with('.') && fact.arguments().is_empty() => writeln!(f, "{name}()"),
            _ => writeln!(f, "{fact}"),
        })
    }
}

impl<R: Rules> fmt::Debug for State<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("State ")?;
        f.debug_set().entries(self.facts()).finish()
    }
}

impl<R: Rules> FromStr for State<R> {
    type Err = Error;

    /// A state with just the facts in the text, in place of the starting ones. It fails as [`State::load`] does.
    fn from_str(text: &str) -> Result<Self, Error> {
        let mut state = Self::empty();
        state.load(text)?;
        Ok(state)
    }
}

impl<R: Rules, F: IntoFact<R>> Extend<F> for State<R> {
    /// Inserts many facts, more quickly than one by one.
    fn extend<I: IntoIterator<Item = F>>(&mut self, facts: I) {
        self.edit(|engine| {
            let mut rows = super::Staged::new::<R>();
            for fact in facts {
                let (predicate, row) = fact.into_fact(engine.terms_mut());
                rows.push(predicate, row.as_ref());
            }
            rows.commit(engine);
        });
    }
}

impl<R: Rules, F: IntoFact<R>> FromIterator<F> for State<R> {
    /// A state with just these facts, in place of the starting ones.
    fn from_iter<I: IntoIterator<Item = F>>(facts: I) -> Self {
        let mut state = Self::empty();
        state.extend(facts);
        state
    }
}

#[cfg(feature = "serde")]
impl<R: Rules> serde::Serialize for State<R> {
    /// Writes a sequence of facts, each as Epilog text, in the standard order.
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.to_string().lines().collect::<Vec<_>>())
    }
}

#[cfg(feature = "serde")]
impl<'de, R: Rules> serde::Deserialize<'de> for State<R> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<String>::deserialize(deserializer)?.join("\n").parse().map_err(serde::de::Error::custom)
    }
}
