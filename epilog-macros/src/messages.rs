//! Diagnostics as tokens that make rustc show them.

use std::fmt::Write;

use epilog_compiler::diagnostics::Report;
use epilog_compiler::{Checked, Diagnostic};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use crate::block::Origin;

/// An error, which expands to a call of `compile_error!`, or a warning, which expands to an item.
pub struct Message {
    pub is_error: bool,
    code: &'static str,
    text: String,
    /// Its first and last token.
    place: (Span, Span),
}

impl Message {
    pub fn error(span: Span, text: impl Into<String>) -> Self {
        Self { is_error: true, code: "", text: text.into(), place: (span, span) }
    }

    pub fn warning(span: Span, code: &'static str, text: String) -> Self {
        Self { is_error: false, code, text, place: (span, span) }
    }
}

impl ToTokens for Message {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (text, (first, last)) = (&self.text, self.place);
        tokens.extend(if self.is_error {
            // Stable Rust cannot join spans, but it points at a whole call from its first token to its last.
            let name = quote_spanned!(first=> ::core::compile_error!);
            quote_spanned!(last=> #name { #text })
        } else {
            // The only warning that a macro can raise on stable Rust is the use of something deprecated.
            let (declared, used) = (Ident::new(self.code, Span::call_site()), Ident::new(self.code, first));
            quote! {
                const _: () = {
                    #[deprecated(note = #text)]
                    const fn #declared() {}
                    #used();
                };
            }
        });
    }
}

/// Each diagnostic at its tokens, or with its own excerpt where rustc cannot show one.
pub fn place(checked: &Checked, origins: &[Origin]) -> Vec<Message> {
    let report = Report::new(&checked.sources);
    let message = |diagnostic: &Diagnostic| {
        let (code, span) = (diagnostic.code.name(), diagnostic.span);
        let (mut text, place) = match &origins[span.source] {
            Origin::Tokens(tokens) => {
                let at = |byte| {
                    tokens[tokens.partition_point(|(range, _)| range.start <= byte).saturating_sub(1)].1
                };
                (
                    summary(diagnostic, &report),
                    (at(span.start), at(span.end.saturating_sub(1).max(span.start))),
                )
            }
            &Origin::Literal(literal) => {
                let rendered = report.render(diagnostic);
                (
                    rendered.split_once("]: ").map_or(&*rendered, |(_, rest)| rest).to_owned(),
                    (literal, literal),
                )
            }
        };
        if diagnostic.is_error() {
            text = format!("[{code}] {text}");
        } else if !text.contains("#![allow(") {
            let _ = write!(text, "\nnote: `#![allow({code})]` among the rules silences this");
        }
        Message { is_error: diagnostic.is_error(), code, text, place }
    };
    checked.diagnostics.iter().map(message).collect()
}

fn summary(diagnostic: &Diagnostic, report: &Report<'_>) -> String {
    let notes =
        diagnostic.related.iter().map(|(span, note)| format!("note: {}: {note}", report.place(*span)));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    [diagnostic.message.clone()].into_iter().chain(notes).chain(help).collect::<Vec<_>>().join("\n")
}
