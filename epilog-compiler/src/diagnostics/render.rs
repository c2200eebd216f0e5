//! Diagnostics as text, with excerpts of the rules.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use epilog_term::{IdSlice, IdVec};

use super::Diagnostic;
use crate::sources::{Lines, Source, SourceId, Span};

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextPlace<'a> {
    /// The name of the source.
    pub file: &'a str,
    /// The line, counted from 1.
    pub line: usize,
    /// The character in that line, counted from 1.
    pub column: usize,
}

impl fmt::Display for TextPlace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One of the places that a diagnostic underlines.
struct Underline<'d> {
    span: Span,
    kind: AnnotationKind,
    label: Option<&'d str>,
}

/// Shows the diagnostics of some sources.
pub struct Report<'a> {
    sources: &'a IdSlice<SourceId, Source>,
    lines: IdVec<SourceId, Lines>,
    renderer: Renderer,
}

impl<'a> Report<'a> {
    /// A report in plain text.
    pub fn new(sources: &'a [Source]) -> Self {
        let lines = sources.iter().map(|source| Lines::new(&source.text)).collect();
        Self { sources: IdSlice::from_ref(sources), lines, renderer: Renderer::plain() }
    }

    /// The same, with a terminal's colours.
    pub fn coloured(self) -> Self {
        Self { renderer: Renderer::styled(), ..self }
    }

    /// Where a span begins.
    pub fn place(&self, span: Span) -> TextPlace<'a> {
        let source = &self.sources[span.source];
        let lines = &self.lines[span.source];
        let line = lines.line(span.start);
        let column = 1 + source.text[lines.start(line)..span.start].chars().count();
        TextPlace { file: &source.name, line: source.first_line + line, column }
    }

    /// Where a span ends: the place after its last character.
    pub fn end(&self, span: Span) -> TextPlace<'a> {
        self.place(Span { start: span.end, ..span })
    }

    /// A diagnostic with its place, an excerpt and its hint.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let primary = diagnostic.span;
        let label = diagnostic.label.as_deref();
        let mut underlines = vec![Underline { span: primary, kind: AnnotationKind::Primary, label }];
        for related in &diagnostic.related {
            let label = Some(related.label.as_str());
            underlines.push(Underline { span: related.span, kind: AnnotationKind::Context, label });
        }
        // The source that holds the mistake is shown first.
        underlines.sort_by_key(|underline| (underline.span.source != primary.source, underline.span.source));

        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group =
            Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.name()));
        for in_one_source in underlines.chunk_by(|one, next| one.span.source == next.span.source) {
            group = group.element(self.excerpt(in_one_source));
        }
        if let Some(help) = &diagnostic.help {
            group = group.element(Level::HELP.message(help));
        }
        self.renderer.render(&[group])
    }

    /// The lines that hold some underlines of one source. Only those are handed to the renderer, so that its cost
    /// does not grow with the file.
    fn excerpt<'s>(&'s self, underlines: &[Underline<'s>]) -> Snippet<'s, Annotation<'s>> {
        let mut covered = underlines[0].span;
        for underline in underlines {
            covered.start = covered.start.min(underline.span.start);
            covered.end = covered.end.max(underline.span.end);
        }
        let source = &self.sources[covered.source];
        let lines = &self.lines[covered.source];
        let first_line = lines.line(covered.start);
        let start = lines.start(first_line);
        let end = lines.end(lines.line(covered.end));

        let mut excerpt = Snippet::source(&source.text[start..end])
            .line_start(source.first_line + first_line)
            .path(&source.name);
        for &Underline { span, kind, label } in underlines {
            excerpt = excerpt.annotation(kind.span(span.start - start..span.end - start).label(label));
        }
        excerpt
    }

    /// Each diagnostic, followed by an empty line.
    pub fn render_all(&self, diagnostics: &[Diagnostic]) -> String {
        diagnostics.iter().map(|diagnostic| self.render(diagnostic) + "\n\n").collect()
    }
}
