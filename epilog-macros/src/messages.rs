//! Diagnostics as tokens that make rustc show them.

use epilog_compiler::diagnostics::Report;
use epilog_compiler::{Checked, Diagnostic};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use crate::layout::TokenPlace;

/// Where a source came from.
pub enum SourceOrigin {
    /// A run of tokens.
    Tokens(Vec<TokenPlace>),
    /// A literal that rustc cannot point into: a raw string, or the name of a file.
    Literal(Span),
}

/// An error, which expands to a call of `compile_error!`, or a warning, which expands to an item.
pub struct MacroMessage {
    /// An error has none.
    warning_code: Option<&'static str>,
    text: String,
    first_token: Span,
    last_token: Span,
}

impl MacroMessage {
    pub fn error(span: Span, text: impl Into<String>) -> Self {
        Self { warning_code: None, text: text.into(), first_token: span, last_token: span }
    }

    pub fn warning(span: Span, code: &'static str, text: String) -> Self {
        Self { warning_code: Some(code), text, first_token: span, last_token: span }
    }

    pub fn is_error(&self) -> bool {
        self.warning_code.is_none()
    }

    /// The message for a diagnostic, at `span`. It says `text`, and the diagnostic's code.
    fn coded(diagnostic: &Diagnostic, span: Span, mut text: String) -> Self {
        let code = diagnostic.code.name();
        if diagnostic.is_error() {
            return Self::error(span, format!("[{code}] {text}"));
        }
        if !text.contains("#![allow(") {
            text += &format!("\nnote: `#![allow({code})]` among the rules silences this");
        }
        Self::warning(span, code, text)
    }
}

impl ToTokens for MacroMessage {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let text = &self.text;
        match self.warning_code {
            None => {
                // Stable Rust cannot join spans, but it points at a whole call from its first token to its last.
                let name = quote_spanned!(self.first_token=> ::core::compile_error!);
                tokens.extend(quote_spanned!(self.last_token=> #name { #text }));
            }
            Some(code) => {
                // The only warning that a macro can raise on stable Rust is the use of something deprecated.
                let declared = Ident::new(code, Span::call_site());
                let used = Ident::new(code, self.first_token);
                tokens.extend(quote! {
                    const _: () = {
                        #[deprecated(note = #text)]
                        const fn #declared() {}
                        #used();
                    };
                });
            }
        }
    }
}

/// Each diagnostic at its tokens, or with its own excerpt where rustc cannot show one.
pub fn place(checked: &Checked, origins: &[SourceOrigin]) -> Vec<MacroMessage> {
    let report = Report::new(&checked.sources);
    let message = |diagnostic: &Diagnostic| match &origins[diagnostic.span.source.index()] {
        SourceOrigin::Tokens(places) => at_tokens(diagnostic, &report, places),
        SourceOrigin::Literal(literal) => with_excerpt(diagnostic, &report, *literal),
    };
    checked.diagnostics.iter().map(message).collect()
}

fn at_tokens(diagnostic: &Diagnostic, report: &Report<'_>, places: &[TokenPlace]) -> MacroMessage {
    let mut text = diagnostic.message.clone();
    for related in &diagnostic.related {
        text += &format!("\nnote: {}: {}", report.place(related.span), related.label);
    }
    if let Some(help) = &diagnostic.help {
        text += &format!("\nhelp: {help}");
    }
    let span = diagnostic.span;
    let last_byte = if span.end > span.start { span.end - 1 } else { span.start };
    let message = MacroMessage::coded(diagnostic, token_at(places, span.start), text);
    MacroMessage { last_token: token_at(places, last_byte), ..message }
}

/// The last token that begins no later than a byte, or else the first.
fn token_at(places: &[TokenPlace], byte: usize) -> Span {
    let begun = places.partition_point(|place| place.first_byte <= byte);
    places[begun.saturating_sub(1)].span
}

fn with_excerpt(diagnostic: &Diagnostic, report: &Report<'_>, literal: Span) -> MacroMessage {
    let rendered = report.render(diagnostic);
    // rustc writes the severity itself.
    let (_severity_and_code, text) =
        rendered.split_once("]: ").expect("a report begins like `error[code]: `");
    MacroMessage::coded(diagnostic, literal, text.to_owned())
}
