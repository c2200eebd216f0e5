//! The words and strings of a text that need not parse.

use crate::sources::SourceId;
use epilog_term::Dialect;

use super::lexer::lex;
use super::literals;
use super::tokens::{Bracket, TokenKind};
use super::tree::PhraseKind;

/// One word or string.
#[derive(Clone, Debug)]
pub struct Mention<'a> {
    /// A `Variable`, a `Number`, a `Name` or a `String`.
    pub kind: PhraseKind<'a>,
    /// Whether a round bracket follows it.
    pub has_arguments: bool,
    /// Whether it stands inside any bracket.
    pub is_in_brackets: bool,
}

/// Every well-formed word and string outside the comments, in order.
pub fn mentions(text: &str, dialect: Dialect) -> Vec<Mention<'_>> {
    let lexed = lex(SourceId::ONLY, text, dialect);
    let mut mentions = Vec::new();
    let mut open_brackets = 0_usize;
    for token in &lexed.tokens {
        let is_in_brackets = open_brackets > 0;
        let mut span = token.span;
        let read = match token.kind {
            TokenKind::Word => {
                if is_in_brackets {
                    span = lexed.with_final_periods(span);
                }
                literals::word(&lexed, span)
            }
            TokenKind::String => literals::string(&lexed, span),
            TokenKind::Open(_) => {
                open_brackets += 1;
                continue;
            }
            TokenKind::Close(_) => {
                // A broken text may close more than it opens.
                open_brackets = open_brackets.saturating_sub(1);
                continue;
            }
            _ => continue,
        };
        if let Ok(kind) = read {
            let has_arguments = lexed.tokens_from(span.end)[0].kind == TokenKind::Open(Bracket::Round);
            mentions.push(Mention { kind, has_arguments, is_in_brackets });
        }
    }
    mentions
}
