//! The sources in a block: runs of tokens, raw strings and included files.

use std::ops::Range;
use std::path::Path;

use epilog_compiler::Source;
use proc_macro2::{Delimiter, Span, TokenTree};

use crate::header::is_punct;
use crate::layout;
use crate::messages::Message;

type Piece = layout::Piece<Span>;

/// Where a source came from.
pub enum Origin {
    /// Tokens, each with the bytes that it became.
    Tokens(Vec<(Range<usize>, Span)>),
    /// A literal that the compiler cannot point into: a raw string, or the name of a file.
    Literal(Span),
}

#[derive(Default)]
pub struct Block {
    pub sources: Vec<Source>,
    pub origins: Vec<Origin>,
    /// The full paths of the included files.
    pub files: Vec<String>,
    pub messages: Vec<Message>,
    /// Whether the tokens' positions can be trusted.
    lines: bool,
}

impl Block {
    pub fn read(tokens: Vec<TokenTree>) -> Self {
        let mut pieces = Vec::new();
        flatten(tokens, &mut pieces);
        let mut block = Self { lines: layout::has_lines(&pieces), ..Self::default() };
        let (mut run, mut comment_line) = (Vec::new(), None);
        let mut pieces = pieces.into_iter();
        while let Some(mut piece) = pieces.next() {
            let texts: Vec<&str> =
                pieces.as_slice().iter().take(5).map(|piece| piece.text.as_str()).collect();
            match (piece.text.as_str(), &texts[..]) {
                _ if comment_line == Some(piece.start.0) => {}
                ("%", _) if block.lines => comment_line = Some(piece.start.0),
                ("%", _) => {
                    let message = "the end of a `%` comment cannot be seen here; write it with `//`";
                    block.messages.push(Message::error(piece.span, message));
                    break;
                }
                ("include", ["!", "(", rest @ ..]) if piece.depth == 0 => {
                    let (closed, ended) = (rest.get(1) == Some(&")"), rest.get(2) == Some(&";"));
                    let call: Vec<Piece> = pieces.by_ref().take(4 + usize::from(ended)).collect();
                    block.add_tokens(std::mem::take(&mut run));
                    block.include(call.get(2).filter(|_| closed), piece.span);
                    continue;
                }
                (text, _) if piece.depth == 0 && raw_string(text).is_some() && !is_value(&run) => {
                    block.add_tokens(std::mem::take(&mut run));
                    block.add_raw_string(&piece);
                    if texts.first() == Some(&";") {
                        pieces.next();
                    }
                    continue;
                }
                _ => block.respell_string(&mut piece),
            }
            run.push(piece);
        }
        block.add_tokens(run);
        block
    }

    fn add(&mut self, first: &Piece, text: String, origin: Origin) {
        self.sources.push(Source {
            name: first.span.unwrap().file(),
            text,
            first_line: first.start.0.max(1),
        });
        self.origins.push(origin);
    }

    fn add_tokens(&mut self, pieces: Vec<Piece>) {
        let Some(first) = pieces.first() else { return };
        let (text, ranges) = layout::lay_out(&pieces, self.lines);
        self.add(
            first,
            text,
            Origin::Tokens(ranges.into_iter().zip(pieces.iter().map(|piece| piece.span)).collect()),
        );
    }

    fn add_raw_string(&mut self, literal: &Piece) {
        // Spaces stand in for what precedes the rules on their first line, so that columns are those of the file.
        let margin = literal.start.1 + literal.text.find('"').unwrap_or(0);
        let text = " ".repeat(margin) + raw_string(&literal.text).unwrap_or_default();
        self.add(literal, text, Origin::Literal(literal.span));
    }

    fn include(&mut self, literal: Option<&Piece>, keyword: Span) {
        let name = literal.and_then(|literal| syn::parse_str::<syn::LitStr>(&literal.text).ok());
        let Some((literal, name)) = literal.zip(name.map(|name| name.value())) else {
            let message = "`include!` takes one path in quotes, relative to the package's `Cargo.toml`";
            return self.messages.push(Message::error(keyword, message));
        };
        let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&name);
        match Source::read(&path) {
            Ok(source) => {
                self.files.push(std::path::absolute(&path).unwrap_or(path).to_string_lossy().into_owned());
                self.sources.push(Source { name, ..source });
                self.origins.push(Origin::Literal(literal.span));
            }
            Err(error) => {
                let message = format!("{error}\nhelp: the path is relative to the package's `Cargo.toml`");
                self.messages.push(Message::error(literal.span, message));
            }
        }
    }

    /// Turns a raw string that stands as a term into Epilog's spelling, and flags escapes in any other string.
    fn respell_string(&mut self, piece: &mut Piece) {
        if let Some(text) = raw_string(&piece.text) {
            let escaped = text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
            piece.text = format!("e\"{escaped}\"");
        } else if piece.text.starts_with('"') && piece.text.contains('\\') {
            let help = "help: write a raw string, such as `r\"\\d+\"` or `r#\"say \"hi\"\"#`";
            self.messages.push(if piece.text[1..piece.text.len() - 1].contains('"') {
                Message::error(piece.span, format!("[syntax] a string in Epilog has no escapes\n{help}"))
            } else {
                let text =
                    format!("a string in Epilog has no escapes, so each `\\` here stands for itself\n{help}");
                Message::warning(piece.span, "backslash", text)
            });
        }
    }
}

/// Whether what comes next is the value of a definition.
fn is_value(before: &[Piece]) -> bool {
    matches!(before, [.., colon, equals] if colon.text == ":" && equals.text == "=")
}

/// The text of a raw string literal.
fn raw_string(literal: &str) -> Option<&str> {
    literal.strip_prefix('r')?.trim_matches('#').strip_prefix('"')?.strip_suffix('"')
}

/// How many tokens a doc comment at the start of `tokens` takes: Rust makes `#[doc = "..."]` of it.
fn doc_comment(tokens: &[TokenTree]) -> Option<usize> {
    let signs = 1 + usize::from(is_punct(tokens.get(1).filter(|_| is_punct(&tokens[0], '#'))?, '!'));
    let TokenTree::Group(group) = tokens.get(signs)? else { return None };
    matches!(group.stream().into_iter().next()?, TokenTree::Ident(name) if name == "doc").then_some(signs + 1)
}

/// Lists the tokens and brackets in order, without recursion, since the grammar has yet to limit their nesting.
fn flatten(tokens: Vec<TokenTree>, pieces: &mut Vec<Piece>) {
    let mut add = |text: String, span: Span, depth| {
        let (start, end) = (span.unwrap().start(), span.unwrap().end());
        pieces.push(Piece {
            text,
            start: (start.line(), start.column()),
            end: (end.line(), end.column()),
            depth,
            span,
        });
    };
    let mut open = vec![(tokens.into_iter(), 0, None::<(&str, Span)>)];
    while let Some((tokens, depth, closing)) = open.last_mut() {
        let depth = *depth;
        if let Some(length) = doc_comment(tokens.as_slice()) {
            tokens.nth(length - 1);
            continue;
        }
        match tokens.next() {
            Some(TokenTree::Group(group)) => {
                let brackets = match group.delimiter() {
                    Delimiter::Parenthesis => Some(("(", ")")),
                    Delimiter::Bracket => Some(("[", "]")),
                    Delimiter::Brace => Some(("{", "}")),
                    Delimiter::None => None,
                };
                if let Some((opening, _)) = brackets {
                    add(opening.to_owned(), group.span_open(), depth);
                }
                let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                let closing = brackets.map(|(_, closing)| (closing, group.span_close()));
                open.push((inner.into_iter(), depth + usize::from(brackets.is_some()), closing));
            }
            Some(token) => add(token.to_string(), token.span(), depth),
            None => {
                if let Some((bracket, span)) = *closing {
                    add(bracket.to_owned(), span, depth - 1);
                }
                open.pop();
            }
        }
    }
}
