//! Doubts about data, goals and actions. None stops the work, but each could change a decision.

use std::fmt;

/// Where in a data file something is. It displays as `claim.csv`, `claim.csv:2` or `facts.json:2:7`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataPlace {
    /// The name of the file, as its host gave it.
    pub file: String,
    /// The line, counted from 1, unless the whole file is meant.
    pub line: Option<usize>,
    /// The column in characters, counted from 1, unless the whole line is meant.
    pub column: Option<usize>,
}

impl DataPlace {
    /// A whole file.
    pub fn file(file: impl Into<String>) -> Self {
        Self { file: file.into(), line: None, column: None }
    }

    /// A line of a file.
    pub fn line(file: impl Into<String>, line: usize) -> Self {
        Self { line: Some(line), ..Self::file(file) }
    }

    /// A byte of a text whose lines end in line feeds.
    pub(crate) fn in_text(file: &str, text: &str, offset: usize) -> Self {
        let before = &text.as_bytes()[..offset];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let column = String::from_utf8_lossy(&before[line_start..]).chars().count() + 1;
        Self { column: Some(column), ..Self::line(file, line) }
    }
}

impl fmt::Display for DataPlace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.file)?;
        for number in [self.line, self.column].into_iter().flatten() {
            write!(formatter, ":{number}")?;
        }
        Ok(())
    }
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// A file or a folder was passed over, or gave no fact that the rules can use.
    SkippedFile,
    /// The encoding was guessed, or the text shows signs of a wrong one.
    Encoding,
    /// A name is not that of a relation of the rules.
    Relation,
    /// A row may be a header and was read as a fact, or the other way round.
    Header,
    /// A row or a fact was left out, or was taken and may not be data.
    Row,
    /// A constant nearly matches one in the rules.
    Slip,
    /// The data spells one value in two ways.
    TwoSpellings,
    /// A value may be meant as another number, or is text where a number belongs.
    Number,
    /// A date does not exist, or has a form that the rules do not read.
    Date,
    /// A cell keeps something that is no part of its value, such as padding or a formula.
    Cell,
    /// A variable of a goal is spelled as text in the data is.
    VariableLikeText,
}

/// A doubt. It displays as its message, after its place if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// Where its cause is, if that is in a file.
    pub place: Option<DataPlace>,
    /// The doubt in words, without the place.
    pub message: String,
}

impl Warning {
    /// A warning without a place.
    pub fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, place: None, message: message.into() }
    }

    /// The same warning with a place.
    #[must_use]
    pub fn at(self, place: DataPlace) -> Self {
        Self { place: Some(place), ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(formatter, "{place}: ")?;
        }
        formatter.write_str(&self.message)
    }
}
