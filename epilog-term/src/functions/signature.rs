//! What a function takes and gives.

use std::fmt;

/// The kinds of term that functions tell apart. On an argument of another kind, a function has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Any term.
    Any,
    /// A number.
    Number,
    /// A number of milliseconds since 1970.
    Timestamp,
    /// A list of numbers.
    Numbers,
    /// A list of any terms.
    List,
    /// A string.
    String,
    /// A string that holds a regular expression.
    Regex,
    /// A constant, of which only the spelling counts.
    Spelling,
}

impl Sort {
    /// Whether a term of this sort is a number or a list of them.
    pub const fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Timestamp | Self::Numbers)
    }
}

/// How many arguments something takes. It displays as "2 arguments" or "at least 1 argument".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    least: usize,
    /// Whether any number more will do.
    is_open: bool,
}

impl Arity {
    /// This many and no more.
    pub const fn exactly(count: usize) -> Self {
        Self { least: count, is_open: false }
    }

    /// This many or more.
    pub const fn at_least(count: usize) -> Self {
        Self { least: count, is_open: true }
    }

    /// The fewest that will do.
    pub const fn least(self) -> usize {
        self.least
    }

    /// Whether this many will do.
    pub const fn allows(self, count: usize) -> bool {
        count == self.least || (self.is_open && count > self.least)
    }

    /// The arity of a function when it is written as a relation, with its result last.
    #[must_use]
    pub const fn with_result(self) -> Self {
        Self { least: self.least + 1, ..self }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_open {
            formatter.write_str("at least ")?;
        }
        match self.least {
            0 => formatter.write_str("no arguments"),
            1 => formatter.write_str("1 argument"),
            count => write!(formatter, "{count} arguments"),
        }
    }
}

/// The arguments and the value of a function or a test.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// The sort of each argument that must be there.
    pub parameters: &'static [Sort],
    /// Whether any number more may follow, of the last sort.
    pub repeats: bool,
    /// The sort of the value. A test has none: it holds or fails.
    pub result: Option<Sort>,
}

impl Signature {
    /// How many arguments it takes.
    pub const fn arity(self) -> Arity {
        Arity { least: self.parameters.len(), is_open: self.repeats }
    }

    /// The sort of the argument at a place, counted from 0.
    ///
    /// # Panics
    ///
    /// If it takes no argument there.
    pub fn parameter(self, place: usize) -> Sort {
        assert!(
            self.repeats || place < self.parameters.len(),
            "the checks refuse a call with too many arguments"
        );
        self.parameters[place.min(self.parameters.len() - 1)]
    }

    /// Whether it has arguments, and all must be numbers or lists of them.
    pub fn is_arithmetic(self) -> bool {
        !self.parameters.is_empty() && self.parameters.iter().all(|sort| sort.is_numeric())
    }
}
