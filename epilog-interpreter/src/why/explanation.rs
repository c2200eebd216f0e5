//! What `why` returns.

use std::fmt;

/// Text is indented for this many levels. Deeper steps give their depth as a number.
const DEEPEST_INDENT: usize = 40;

/// The proof of a fact, or the reasons why it has none.
///
/// It is a tree of [`Step`]s, listed in reading order. It displays as indented text, a step to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub(super) steps: Vec<Step>,
}

impl Explanation {
    /// Whether the fact holds.
    pub fn holds(&self) -> bool {
        self.steps[0].holds
    }

    /// The fact. If the question had blanks and an answer, this is that answer.
    pub fn goal(&self) -> &str {
        &self.steps[0].goal
    }

    /// The steps, starting with the fact itself. Those that explain a step follow it, one level deeper.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

/// One line of an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The number of steps that it stands under.
    pub depth: usize,
    /// A fact or a subgoal, with the values that it had.
    pub goal: String,
    /// Whether the goal holds.
    pub holds: bool,
    /// Why it does or does not.
    pub reason: Reason,
    /// The reason in words.
    pub note: String,
    /// The rule, definition or fact of the program that the step uses.
    pub place: Option<Place>,
    /// The index of the earlier step that explains the same goal.
    pub see: Option<usize>,
}

/// A sentence of the program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file that it is in.
    pub file: String,
    /// Its first line, counted from 1.
    pub line: usize,
    /// The sentence as written.
    pub text: String,
}

/// The kinds of [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The fact is in the dataset.
    Given,
    /// The fact is written among the rules.
    Stated,
    /// A rule or a definition gives it, from the steps below.
    Rule,
    /// A test or a function settles it.
    Computed,
    /// It held on the way to a subgoal that failed, and its proof is left out.
    Reached,
    /// There is no such fact.
    Missing,
    /// No rule gives it. The steps below are the rules that might have.
    Underived,
    /// A rule, or a branch of a disjunction, got as far as the steps below.
    Attempt,
    /// It is a negation. The steps below are about what it denies.
    Negation,
    /// It is a disjunction, and each branch below fails.
    Alternatives,
    /// An aggregate took in this instance.
    Instance,
    /// An earlier step explains it.
    Repeated,
    /// It could only follow from itself.
    Circular,
    /// Steps are left out here, to keep the explanation short.
    Omitted,
}

impl Reason {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::Stated => "stated",
            Self::Rule => "rule",
            Self::Computed => "computed",
            Self::Reached => "reached",
            Self::Missing => "missing",
            Self::Underived => "underived",
            Self::Attempt => "attempt",
            Self::Negation => "negation",
            Self::Alternatives => "alternatives",
            Self::Instance => "instance",
            Self::Repeated => "repeated",
            Self::Circular => "circular",
            Self::Omitted => "omitted",
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Step { depth, goal, holds, note, .. } in &self.steps {
            write!(f, "{:1$}", "", 2 * depth.min(&DEEPEST_INDENT))?;
            if *depth > DEEPEST_INDENT {
                write!(f, "[{depth}] ")?;
            }
            writeln!(f, "{} {goal}  % {note}", if *holds { "yes" } else { "no" })?;
        }
        Ok(())
    }
}

#[cfg(feature = "serde")]
mod serialize {
    use serde::ser::{Serialize, SerializeMap, Serializer};

    use super::{Explanation, Step};

    impl Serialize for Explanation {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(3))?;
            map.serialize_entry("goal", self.goal())?;
            map.serialize_entry("holds", &self.holds())?;
            map.serialize_entry("steps", self.steps())?;
            map.end()
        }
    }

    impl Serialize for Step {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let entries = 5 + 3 * usize::from(self.place.is_some()) + usize::from(self.see.is_some());
            let mut map = serializer.serialize_map(Some(entries))?;
            map.serialize_entry("depth", &self.depth)?;
            map.serialize_entry("goal", &self.goal)?;
            map.serialize_entry("holds", &self.holds)?;
            map.serialize_entry("reason", self.reason.name())?;
            map.serialize_entry("note", &self.note)?;
            if let Some(place) = &self.place {
                map.serialize_entry("file", &place.file)?;
                map.serialize_entry("line", &place.line)?;
                map.serialize_entry("rule", &place.text)?;
            }
            if let Some(see) = &self.see {
                map.serialize_entry("see", see)?;
            }
            map.end()
        }
    }
}
