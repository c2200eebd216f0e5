//! Rust's tree of tokens as a flat list.

use proc_macro2::{Delimiter, Group, Span, TokenTree};

/// A place in a Rust file. Both numbers count from 1, the column in characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineAndColumn {
    pub line: usize,
    pub column: usize,
}

/// A token, or one bracket of a group.
pub struct RustToken {
    pub text: String,
    pub start: LineAndColumn,
    pub end: LineAndColumn,
    /// How many brackets are open around it.
    pub depth: usize,
    pub span: Span,
}

impl RustToken {
    fn new(text: String, span: Span, depth: usize) -> Self {
        let place = |point: proc_macro::Span| LineAndColumn { line: point.line(), column: point.column() };
        Self { text, start: place(span.unwrap().start()), end: place(span.unwrap().end()), depth, span }
    }

    /// Whether it is an identifier or a number.
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphanumeric() || first == '_')
    }

    /// What stands between its quotes, if it is a raw string.
    pub fn raw_string(&self) -> Option<&str> {
        self.text.strip_prefix('r')?.trim_matches('#').strip_prefix('"')?.strip_suffix('"')
    }
}

pub fn is_punct(tree: &TokenTree, wanted: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

/// A group that is being flattened.
struct OpenGroup {
    rest: std::vec::IntoIter<TokenTree>,
    /// How many brackets are open around the tokens in it.
    depth: usize,
    /// There is none for the whole block, nor for the invisible group around what another macro has matched.
    closing: Option<RustToken>,
}

/// Lists the tokens and brackets in order, without doc comments.
///
/// It does not recurse, since the grammar has yet to limit how deeply the groups nest.
pub fn flatten(trees: Vec<TokenTree>) -> Vec<RustToken> {
    let mut tokens = Vec::new();
    let mut open = vec![OpenGroup { rest: trees.into_iter(), depth: 0, closing: None }];
    while let Some(innermost) = open.last_mut() {
        while let Some(length) = doc_comment_length(innermost.rest.as_slice()) {
            innermost.rest.nth(length - 1);
        }
        let depth = innermost.depth;
        match innermost.rest.next() {
            Some(TokenTree::Group(group)) => open.push(enter(&group, depth, &mut tokens)),
            Some(leaf) => tokens.push(RustToken::new(leaf.to_string(), leaf.span(), depth)),
            None => {
                tokens.extend(innermost.closing.take());
                open.pop();
            }
        }
    }
    tokens
}

/// Adds the opening bracket of a group that stands inside `depth` others.
fn enter(group: &Group, depth: usize, tokens: &mut Vec<RustToken>) -> OpenGroup {
    let rest = Vec::from_iter(group.stream()).into_iter();
    let [opening, closing] = match group.delimiter() {
        Delimiter::Parenthesis => ["(", ")"],
        Delimiter::Bracket => ["[", "]"],
        Delimiter::Brace => ["{", "}"],
        Delimiter::None => return OpenGroup { rest, depth, closing: None },
    };
    tokens.push(RustToken::new(opening.to_owned(), group.span_open(), depth));
    let closing = RustToken::new(closing.to_owned(), group.span_close(), depth);
    OpenGroup { rest, depth: depth + 1, closing: Some(closing) }
}

/// How many trees a doc comment at the start of `trees` takes: Rust makes `#[doc = "..."]` or `#![doc = "..."]` of it.
fn doc_comment_length(trees: &[TokenTree]) -> Option<usize> {
    let is_doc = |group: &Group| matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc");
    match trees {
        [hash, ..] if !is_punct(hash, '#') => None,
        [_, TokenTree::Group(group), ..] if is_doc(group) => Some(2),
        [_, bang, TokenTree::Group(group), ..] if is_punct(bang, '!') && is_doc(group) => Some(3),
        _ => None,
    }
}
