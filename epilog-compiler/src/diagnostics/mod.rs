//! Errors and warnings, and how they are shown.

mod code;
mod render;

pub use code::Code;
pub use render::{Report, TextPlace};

use crate::sources::Span;

/// One mistake in the rules, or one thing that looks like a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Its kind, which settles whether it is an error.
    pub code: Code,
    /// What is wrong, in the words of the rule.
    pub message: String,
    /// Where it is.
    pub span: Span,
    /// A few words to show at that place.
    pub label: Option<String>,
    /// Other places that bear on it.
    pub related: Vec<RelatedPlace>,
    /// How it may be mended.
    pub help: Option<String>,
}

/// A place that bears on a [`Diagnostic`] elsewhere, such as the bracket that a mistake leaves open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RelatedPlace {
    /// Where it is.
    pub span: Span,
    /// A few words to show there.
    pub label: String,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), span, label: None, related: Vec::new(), help: None }
    }

    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push(RelatedPlace { span, label: label.into() });
        self
    }

    /// Whether the program is refused because of it.
    pub fn is_error(&self) -> bool {
        self.code.is_error()
    }

    /// `error` or `warning`.
    pub fn severity(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }

    /// The start of the last place that it mentions.
    pub(crate) fn last_place(&self) -> usize {
        self.related.iter().map(|related| related.span.start).fold(self.span.start, usize::max)
    }
}
