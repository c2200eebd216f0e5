//! Whole programs and queries, sentence by sentence.

use epilog_term::Dialect;

use super::lexer::lex;
use super::mistakes::Parse;
use super::parser::{Outline, SentenceParser};
use super::tokens::{Lexed, TokenKind};
use super::tree::{Parsed, Phrase, Sentence};
use super::{hidden, layout, recovery, sentence};
use crate::diagnostics::{Code, Diagnostic};
use crate::sources::{Source, SourceId, Span};

/// Reads the sources of one program. The first `#![dialect(...)]` in any of them overrides `dialect` for all.
pub fn parse(sources: &[Source], dialect: Dialect) -> Parsed<'_> {
    let mut parsed = parse_in(sources, dialect);
    let Some((chosen, first_setting)) = parsed.sentences.iter().find_map(dialect_setting) else {
        return parsed;
    };
    if chosen != dialect {
        parsed = parse_in(sources, chosen);
    }
    for (asked, setting) in parsed.sentences.iter().filter_map(dialect_setting) {
        if asked != chosen {
            let clash = Diagnostic::new(Code::Misuse, setting, "the program asks for two dialects")
                .also(first_setting, "the other")
                .help("all files of a program share one; remove the other");
            parsed.mistakes.push(clash);
        }
    }
    parsed
}

fn dialect_setting(sentence: &Sentence<'_>) -> Option<(Dialect, Span)> {
    match *sentence {
        Sentence::Dialect(dialect, span) => Some((dialect, span)),
        _ => None,
    }
}

fn parse_in(sources: &[Source], dialect: Dialect) -> Parsed<'_> {
    let mut parsed = Parsed { dialect, ..Parsed::default() };
    let mut layout_warnings = Vec::new();
    for (number, source) in sources.iter().enumerate() {
        let lexed = lex(SourceId::new(number), &source.text, dialect);
        let first_sentence = parsed.sentences.len();
        add_source(&lexed, &mut parsed);
        layout_warnings.extend(layout::warnings(&lexed, &parsed.sentences[first_sentence..]));
    }
    // The remains of a broken sentence are often oddly laid out.
    if parsed.damaged.is_empty() {
        parsed.mistakes.append(&mut layout_warnings);
    }
    parsed
}

/// Adds the sentences, comments and mistakes of one source.
fn add_source<'a>(lexed: &Lexed<'a>, parsed: &mut Parsed<'a>) {
    parsed.comments.extend(&lexed.comments);
    parsed.mistakes.extend(hidden::find(lexed));
    let mut start = lexed.tokens[0].span.start;
    while start < lexed.text.len() {
        match add_sentence(lexed, start, parsed) {
            Ok(next) => start = next,
            Err(mistake) => {
                let broken = recovery::broken_sentence(lexed, start, mistake.last_place());
                parsed.damaged.push(recovery::first_name(lexed, broken));
                parsed.mistakes.push(*mistake);
                start = broken.end;
            }
        }
    }
}

/// Adds the sentence that begins at the byte `start`, and returns where the next one begins.
fn add_sentence<'a>(lexed: &Lexed<'a>, start: usize, parsed: &mut Parsed<'a>) -> Parse<usize> {
    let mut parser = SentenceParser::new(lexed, start);
    sentence::add(lexed, parser.sentence()?, parsed)?;
    Ok(parser.peek().span.start)
}

/// What could be read of a query.
pub enum ParsedQuery<'a> {
    /// The whole text is one formula, and has no mistake.
    Goal(Phrase<'a>),
    /// Anything else: rules, or mistakes.
    Rules(Parsed<'a>),
}

/// Reads a query. A query cannot change the dialect.
pub fn parse_query(text: &str, dialect: Dialect) -> ParsedQuery<'_> {
    let lexed = lex(SourceId::ONLY, text, dialect);
    if let Some(goal) = sole_formula(&lexed) {
        return ParsedQuery::Goal(goal);
    }
    let mut parsed = Parsed { dialect, ..Parsed::default() };
    add_source(&lexed, &mut parsed);
    ParsedQuery::Rules(parsed)
}

fn sole_formula<'a>(lexed: &Lexed<'a>) -> Option<Phrase<'a>> {
    let mut parser = SentenceParser::new(lexed, lexed.tokens[0].span.start);
    let Ok(Outline::Clause { attributes, chain }) = parser.sentence() else { return None };
    let is_all =
        parser.peek().kind == TokenKind::End && !hidden::find(lexed).iter().any(Diagnostic::is_error);
    if is_all && attributes.is_empty() && chain.is_formula() { Some(chain.into_formula()) } else { None }
}
