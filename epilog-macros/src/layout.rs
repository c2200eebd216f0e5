//! Rust's tokens laid out as the text that they were written as.

use std::iter::repeat_n;

use proc_macro2::Span;

use crate::tokens::{LineAndColumn, RustToken};

/// How the space between tokens is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// From their lines and columns.
    Written,
    /// From what they are. Their positions say nothing under some editors, nor when another macro has put them
    /// together.
    Guessed,
}

impl Spacing {
    pub fn of(tokens: &[RustToken]) -> Self {
        let have_width = tokens.iter().all(|token| token.start < token.end);
        let are_in_order = tokens.windows(2).all(|pair| pair[0].end <= pair[1].start);
        if have_width && are_in_order { Self::Written } else { Self::Guessed }
    }
}

/// The text that some tokens became.
pub struct LaidOut {
    pub text: String,
    /// In order, one for each token.
    pub places: Vec<TokenPlace>,
}

/// Where a token is, in the text that it became part of and in the Rust file.
pub struct TokenPlace {
    pub first_byte: usize,
    pub span: Span,
}

/// The text begins with the line of the first token.
pub fn lay_out(tokens: &[RustToken], spacing: Spacing) -> LaidOut {
    let mut text = String::new();
    let mut places = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, rest) = tokens.split_at(index);
        match spacing {
            Spacing::Written => {
                let line_start = LineAndColumn { column: 1, ..token.start };
                push_gap(&mut text, before.last().map_or(line_start, |previous| previous.end), token.start);
            }
            Spacing::Guessed if needs_space(before, rest) => text.push(' '),
            Spacing::Guessed => {}
        }
        places.push(TokenPlace { first_byte: text.len(), span: token.span });
        text.push_str(&token.text);
    }
    LaidOut { text, places }
}

/// Adds the line breaks and spaces that lead from one place to a later one.
fn push_gap(text: &mut String, from: LineAndColumn, to: LineAndColumn) {
    let column = if from.line == to.line { from.column } else { 1 };
    text.extend(repeat_n('\n', to.line - from.line));
    // An editor that counts from 0 may give a column before the first.
    text.extend(repeat_n(' ', to.column.saturating_sub(column)));
}

/// Guesses whether there was a space between two runs of tokens. It matters only between words and after a period.
fn needs_space(before: &[RustToken], after: &[RustToken]) -> bool {
    match before {
        _ if !after[0].is_word() => false,
        [.., last] if last.is_word() || last.text == ")" => true,
        [.., _, period] if period.text == "." && period.depth == 0 => is_full_stop(before, after),
        _ => false,
    }
}

/// Whether the period that `before` ends in closes a sentence, as opposed to standing within a name.
fn is_full_stop(before: &[RustToken], after: &[RustToken]) -> bool {
    let [earlier @ .., word, period] = before else {
        unreachable!("the caller has seen a token and a period")
    };
    // A stretch that another macro passed on whole still has its positions.
    let next = &after[..after.len().min(2)];
    let has_positions = Spacing::of(&before[earlier.len()..]) == Spacing::Written
        && Spacing::of(next) == Spacing::Written
        && period.end <= after[0].start;
    if has_positions {
        return period.end != after[0].start;
    }
    let is_variable = word.text.starts_with(|first: char| first.is_uppercase() || first == '_');
    let ends_body = earlier.last().is_some_and(|sign| "&|~->:=".contains(&sign.text));
    is_variable || (ends_body && begins_rule(after))
}

/// Whether the tokens begin with a head and then `:-`, `::` or `:=`.
fn begins_rule(tokens: &[RustToken]) -> bool {
    let mut after_name = &tokens[1..];
    while let [period, word, rest @ ..] = after_name
        && period.text == "."
        && word.is_word()
    {
        after_name = rest;
    }
    let is_in_arguments = |token: &RustToken| token.depth > 0 || token.text == "(" || token.text == ")";
    let after_head = after_name.iter().find(|token| !is_in_arguments(token));
    after_head.is_some_and(|token| token.text == ":")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lays out tokens that are given with a space after each and have no positions.
    fn guess(spaced: &str) -> String {
        let nowhere = LineAndColumn { line: 1, column: 1 };
        let mut tokens = Vec::new();
        let mut depth = 0;
        for text in spaced.split(' ') {
            depth -= usize::from(text == ")");
            let span = Span::call_site();
            tokens.push(RustToken { text: text.to_owned(), start: nowhere, end: nowhere, depth, span });
            depth += usize::from(text == "(");
        }
        lay_out(&tokens, Spacing::of(&tokens)).text
    }

    #[test]
    fn without_lines_a_period_is_part_of_a_name_or_a_full_stop() {
        assert_eq!(guess("p ( X ) : - claim . policy ( X , cs . 151 )"), "p(X):-claim.policy(X,cs.151)");
        assert_eq!(guess("p : - q . r . s ( a ) : - t ."), "p:-q. r.s(a):-t.");
        assert_eq!(guess("f ( X ) : = X . g ( a )"), "f(X):=X. g(a)");
        assert_eq!(guess("on off n ( - 3 , follow - up ) last"), "on off n(-3,follow-up) last");
    }
}
