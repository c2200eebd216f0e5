//! Diagnostics as text, with excerpts of the rules.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Diagnostic;
use crate::ir::{Source, Span};

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a> {
    /// The name of the source.
    pub file: &'a str,
    /// The line, counted from 1.
    pub line: usize,
    /// The character in that line, counted from 1.
    pub column: usize,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Where the lines of a text begin.
pub(crate) struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self([0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect())
    }

    /// The line that holds a byte, counted from 0.
    pub fn line(&self, at: usize) -> usize {
        self.0.partition_point(|&start| start <= at) - 1
    }
}

/// Shows the diagnostics of some sources.
pub struct Report<'a> {
    sources: &'a [Source],
    lines: Vec<Lines>,
    renderer: Renderer,
}

impl<'a> Report<'a> {
    /// A report in plain text.
    pub fn new(sources: &'a [Source]) -> Self {
        let lines = sources.iter().map(|source| Lines::new(&source.text)).collect();
        Self { sources, lines, renderer: Renderer::plain() }
    }

    /// The same, with a terminal's colours.
    pub fn coloured(self) -> Self {
        Self { renderer: Renderer::styled(), ..self }
    }

    /// Where a span begins.
    pub fn place(&self, span: Span) -> Place<'a> {
        let (source, lines) = (&self.sources[span.source], &self.lines[span.source]);
        let line = lines.line(span.start);
        let column = 1 + source.text[lines.0[line]..span.start].chars().count();
        Place { file: &source.name, line: source.first_line + line, column }
    }

    /// A diagnostic with its place, an excerpt and its hint.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group =
            Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.name()));
        let mut marks = vec![(diagnostic.span, AnnotationKind::Primary, diagnostic.label.as_deref())];
        marks.extend(
            diagnostic.related.iter().map(|(span, label)| (*span, AnnotationKind::Context, Some(&**label))),
        );
        marks.sort_by_key(|(span, ..)| (span.source != diagnostic.span.source, span.source));
        for marks in marks.chunk_by(|(a, ..), (b, ..)| a.source == b.source) {
            let (source, lines) = (&self.sources[marks[0].0.source], &self.lines[marks[0].0.source]);
            // Only the lines in question are handed over, so the cost does not grow with the file.
            let first = marks.iter().map(|(span, ..)| lines.line(span.start)).min().unwrap_or(0);
            let last = marks.iter().map(|(span, ..)| lines.line(span.end)).max().unwrap_or(0);
            let (start, end) = (lines.0[first], lines.0.get(last + 1).copied().unwrap_or(source.text.len()));
            let annotations = marks
                .iter()
                .map(|&(span, kind, label)| kind.span(span.start - start..span.end - start).label(label));
            let excerpt = Snippet::source(&source.text[start..end]).line_start(source.first_line + first);
            group = group.element(excerpt.path(&source.name).annotations(annotations));
        }
        let help = diagnostic.help.as_ref().map(|help| Level::HELP.message(help));
        self.renderer.render(&[group.elements(help)])
    }

    /// Each diagnostic, followed by an empty line.
    pub fn render_all(&self, diagnostics: &[Diagnostic]) -> String {
        diagnostics.iter().map(|diagnostic| self.render(diagnostic) + "\n\n").collect()
    }
}
