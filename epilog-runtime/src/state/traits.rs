//! The standard traits of a state. They concern its facts, not its settings.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::State;
use super::atom::IntoFact;
use super::rules::Rules;
use super::staged::StagedFacts;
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
        Self::over(self.engine.copy(), self.failure.clone())
    }
}

impl<R: Rules> PartialEq for State<R> {
    fn eq(&self, other: &Self) -> bool {
        self.engine.has_same_facts(&other.engine)
    }
}

impl<R: Rules> Eq for State<R> {}

impl<R: Rules> Hash for State<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let fingerprint = self.engine.lock().fingerprint();
        state.write_u64(fingerprint);
    }
}

impl<R: Rules> fmt::Display for State<R> {
    /// Writes one fact a line, in the standard order. The text parses back to an equal state.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for fact in self.facts() {
            match fact.name() {
                // Outside brackets, a name's last full stop would be read as ending the sentence.
                Some(name) if name.ends_with('.') && fact.arguments().is_empty() => {
                    writeln!(formatter, "{name}()")?
                }
                _ => writeln!(formatter, "{fact}")?,
            }
        }
        Ok(())
    }
}

impl<R: Rules> fmt::Debug for State<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("State ")?;
        formatter.debug_set().entries(self.facts()).finish()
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
        self.write(|engine| {
            let mut staged = StagedFacts::new(R::program());
            for fact in facts {
                let (predicate, row) = fact.into_fact(engine.terms_mut());
                staged.push(predicate, row.as_ref());
            }
            staged.commit(engine);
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
        let text = self.to_string();
        // Some formats must know the length first.
        let facts: Vec<_> = text.lines().collect();
        serializer.collect_seq(facts)
    }
}

#[cfg(feature = "serde")]
impl<'de, R: Rules> serde::Deserialize<'de> for State<R> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let facts = Vec::<String>::deserialize(deserializer)?;
        facts.join("\n").parse().map_err(serde::de::Error::custom)
    }
}
