//! A place in a text: stepping over space, comments, words and strings, and saying what is wrong there.

use super::{Result, SyntaxError, unescape};
use crate::term::spelling;
use crate::term::window::name_end;
use crate::text::{describe, is_line_break, look_alike};

pub(super) struct TextCursor<'t> {
    pub text: &'t str,
    /// The next byte to read.
    pub at: usize,
    /// For each byte, whether it can continue a name.
    pub name_bytes: &'static [bool; 256],
}

impl<'t> TextCursor<'t> {
    #[inline(always)]
    pub fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Steps to the next byte that is not space or a comment. It stays at the `%` of a comment whose end is in
    /// doubt, so that whatever is wanted next fails there.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match self.byte()? {
                byte @ b'&'..=b'~' => return Some(byte),
                b' ' | b'\n' => self.at += 1,
                _ => return self.skip_space(),
            }
        }
    }

    fn skip_space(&mut self) -> Option<u8> {
        loop {
            let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('%') {
                return self.byte();
            }
            let comment = first_line(rest);
            if doubtful_break(comment).is_some() {
                return self.byte();
            }
            self.at += comment.len();
        }
    }

    /// Steps over the next byte if it is this one, and says whether it was.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// Takes the current byte, which is ASCII, and all after it that can continue a name.
    #[inline(always)]
    pub fn word(&mut self) -> &'t str {
        let start = self.at;
        self.at = self.word_end(start);
        &self.text[start..self.at]
    }

    #[inline(always)]
    fn word_end(&self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut end = name_end(bytes, start + 1);
        while end < bytes.len() && self.name_bytes[usize::from(bytes[end])] {
            end += 1;
        }
        end
    }

    /// Takes a number that begins with its point, such as `.5` or `-.5`, and gives it with its zero.
    pub fn bare_fraction(&mut self) -> Option<String> {
        let sign = match self.rest().as_bytes() {
            [b'.', ..] => "",
            [b'-', b'.', ..] => "-",
            _ => return None,
        };
        let end = self.word_end(self.at);
        let number = format!("{sign}0{}", &self.text[self.at + sign.len()..end]);
        if !spelling::is_number(&number) {
            return None;
        }
        self.at = end;
        Some(number)
    }

    /// Takes `"..."`, and gives what is inside.
    #[inline]
    pub fn string(&mut self) -> Result<&'t str> {
        let start = self.at + 1;
        let inside = &self.text.as_bytes()[start..];
        match inside.iter().position(|byte| matches!(byte, b'"' | b'\n')) {
            Some(length) if inside[length] == b'"' => {
                self.at = start + length + 1;
                Ok(&self.text[start..start + length])
            }
            _ => Err(self.unclosed(self.at)),
        }
    }

    /// Takes `e"..."` from its opening quote, and gives the text that it stands for.
    #[inline(never)]
    pub fn escaped_string(&mut self) -> Result<String> {
        const ESCAPES: &str =
            r#"the escapes are \" \\ \/ \b \f \n \r \t, and \u with four hexadecimal digits"#;
        let start = self.at + 1;
        self.at = start;
        loop {
            match self.byte() {
                Some(b'"') => break,
                None | Some(b'\n') => return Err(self.unclosed(start - "e\"".len())),
                Some(b'\\') => self.at += 2,
                Some(_) => self.at += 1,
            }
        }
        let text = unescape(&self.text[start..self.at]).map_err(|at| self.error(start + at, ESCAPES))?;
        self.at += 1;
        Ok(text)
    }

    #[cold]
    pub fn error(&self, position: usize, message: impl Into<String>) -> Box<SyntaxError> {
        SyntaxError::new(self.text, position, message)
    }

    #[cold]
    fn unclosed(&self, position: usize) -> Box<SyntaxError> {
        let mut message = String::from("this string has no closing `\"` on its line");
        let is_like_quote = |character| look_alike(character).is_some_and(|like| like.meant == Some('"'));
        if let Some(quote) = first_line(&self.text[position..]).chars().rfind(|&c| is_like_quote(c)) {
            message += &format!("; `{quote}` is {}, and only a straight one closes it", describe(quote));
        }
        self.error(position, message)
    }

    /// The error of finding something other than `wanted` here.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Box<SyntaxError> {
        if self.byte() == Some(b'%')
            && let Some((offset, character)) = doubtful_break(first_line(self.rest()))
        {
            let message = format!(
                "this comment holds {}, and editors disagree on whether it ends there; write a plain line end or \
                 a space",
                describe(character)
            );
            return self.error(self.at + offset, message);
        }
        self.error(self.at, format!("expected {wanted}, but found {}", self.found()))
    }

    /// What stands here, with advice if it is a common slip.
    fn found(&self) -> String {
        const MOST_SHOWN: usize = 40;
        let rest = self.rest();
        let Some(sign) = rest.chars().next() else { return "the end of the text".into() };
        let word_length =
            rest.bytes().take(MOST_SHOWN).take_while(|&byte| self.name_bytes[usize::from(byte)]).count();
        if word_length > 0 {
            return format!("`{}`", &rest[..word_length]);
        }
        if sign.is_control() {
            return format!("`{}`", sign.escape_default());
        }
        let follows_name = self.text[..self.at].ends_with(|c: char| c.is_ascii_alphanumeric());
        let belongs_in_quotes = !sign.is_ascii() || sign == '\'' || (follows_name && "+-*/:@".contains(sign));
        match look_alike(sign) {
            Some(like) if like.meant.is_none() => {
                format!("{}, which cannot be seen; delete it", describe(sign))
            }
            // A Russian word needs quotes, not Latin letters.
            Some(_) if sign.is_alphabetic() => {
                format!("`{sign}`, {}; text that is not a name goes in double quotes", describe(sign))
            }
            Some(like) => format!("`{sign}`, {}; {}", describe(sign), like.advice()),
            None if belongs_in_quotes => format!("`{sign}`; text that is not a name goes in double quotes"),
            None => format!("`{sign}`"),
        }
    }
}

fn first_line(text: &str) -> &str {
    &text[..text.find(['\n', '\r']).unwrap_or(text.len())]
}

/// The offset and the character of an unusual line break in a comment, if what follows it is no comment itself.
/// Some editors show that text on a line of its own and others do not, so either reading could be a silent mistake.
fn doubtful_break(comment: &str) -> Option<(usize, char)> {
    let mut breaks = comment.char_indices().filter(|&(_, character)| is_line_break(character));
    breaks.find(|&(offset, _)| {
        let after = comment[offset..].trim_start();
        !after.is_empty() && !after.starts_with('%')
    })
}
