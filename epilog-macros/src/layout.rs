//! Rust's tokens laid out as the text that they were written as.

use std::ops::Range;

/// A line and a column, both counted from 1.
pub type Position = (usize, usize);

/// A token, or one bracket of a group.
pub struct Piece<S> {
    pub text: String,
    pub start: Position,
    pub end: Position,
    /// How many brackets are open around it.
    pub depth: usize,
    pub span: S,
}

impl<S> Piece<S> {
    fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphanumeric() || first == '_')
    }
}

/// Whether the positions say how the pieces were written. They do not under some editors, nor when another macro
/// has put the pieces together.
pub fn has_lines<S>(pieces: &[Piece<S>]) -> bool {
    pieces.iter().all(|piece| piece.start < piece.end)
        && pieces.windows(2).all(|pair| pair[0].end <= pair[1].start)
}

/// The text of the pieces, and the bytes that each takes in it.
pub fn lay_out<S>(pieces: &[Piece<S>], lines: bool) -> (String, Vec<Range<usize>>) {
    let (mut text, mut ranges) = (String::new(), Vec::new());
    let mut cursor = (pieces.first().map_or(1, |first| first.start.0), 1);
    for (index, piece) in pieces.iter().enumerate() {
        if lines {
            let breaks = piece.start.0 - cursor.0;
            let spaces = piece.start.1.saturating_sub(if breaks == 0 { cursor.1 } else { 1 });
            text.extend(std::iter::repeat_n('\n', breaks).chain(std::iter::repeat_n(' ', spaces)));
            cursor = piece.end;
        } else if needs_space(pieces, index) {
            text.push(' ');
        }
        ranges.push(text.len()..text.len() + piece.text.len());
        text.push_str(&piece.text);
    }
    (text, ranges)
}

/// Guesses whether there was a space before a piece. It matters only between words and after a period.
fn needs_space<S>(pieces: &[Piece<S>], index: usize) -> bool {
    let (before, after) = pieces.split_at(index);
    match before {
        _ if !after[0].is_word() => false,
        [.., last] if last.is_word() || last.text == ")" => true,
        [earlier @ .., word, period] if period.text == "." && period.depth == 0 => {
            // A stretch that another macro passed on whole still has its positions.
            if has_lines(&pieces[index - 2..pieces.len().min(index + 2)]) {
                return period.end != after[0].start;
            }
            let ends_body = earlier.last().is_some_and(|sign| "&|~->:=".contains(&sign.text));
            let is_variable = word.text.starts_with(|first: char| first.is_uppercase() || first == '_');
            is_variable || ends_body && begins_rule(after)
        }
        _ => false,
    }
}

/// Whether the pieces begin with a head and then `:-`, `::` or `:=`.
fn begins_rule<S>(pieces: &[Piece<S>]) -> bool {
    let mut name = 1;
    while matches!(pieces.get(name..name + 2), Some([period, word]) if period.text == "." && word.is_word()) {
        name += 2;
    }
    let mut rest =
        pieces[name..].iter().skip_while(|piece| piece.depth > 0 || piece.text == "(" || piece.text == ")");
    rest.next().is_some_and(|piece| piece.text == ":")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lays out pieces that are given with a space after each and have no positions.
    fn guess(spaced: &str) -> String {
        let mut depth = 0;
        let piece = |text: &str| {
            depth -= usize::from(text == ")");
            let piece = Piece { text: text.to_owned(), start: (1, 1), end: (1, 1), depth, span: () };
            depth += usize::from(text == "(");
            piece
        };
        let pieces: Vec<_> = spaced.split(' ').map(piece).collect();
        assert!(!has_lines(&pieces));
        lay_out(&pieces, false).0
    }

    #[test]
    fn without_lines_a_period_is_part_of_a_name_or_a_full_stop() {
        assert_eq!(guess("p ( X ) : - claim . policy ( X , cs . 151 )"), "p(X):-claim.policy(X,cs.151)");
        assert_eq!(guess("p : - q . r . s ( a ) : - t ."), "p:-q. r.s(a):-t.");
        assert_eq!(guess("f ( X ) : = X . g ( a )"), "f(X):=X. g(a)");
        assert_eq!(guess("on off n ( - 3 , follow - up ) last"), "on off n(-3,follow-up) last");
    }
}
