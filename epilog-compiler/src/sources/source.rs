//! A text of rules, and a stretch of one.

epilog_term::ids! {
    /// One of the sources of a program, in the order in which they were given.
    pub struct SourceId;
}

impl SourceId {
    /// The id of a text that stands alone, such as a query.
    pub const ONLY: Self = Self(0);
}

/// A file of rules, a query, or the text of a macro's block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// The name shown in messages.
    pub name: String,
    /// The rules.
    pub text: String,
    /// The line of the named file on which the text begins, counted from 1.
    pub first_line: usize,
}

impl Source {
    /// Rules that begin on the first line of the file `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), first_line: 1 }
    }
}

/// A stretch of one source, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The source.
    pub source: SourceId,
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// Whether the other lies wholly inside this one.
    pub fn contains(self, other: Self) -> bool {
        self.source == other.source && self.start <= other.start && other.end <= self.end
    }
}
