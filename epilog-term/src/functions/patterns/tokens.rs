//! The parts of a JavaScript pattern that hold no other patterns: quantifiers, classes and escapes.

use super::code_points::{CodePoints, DIGITS, SPACE, WORD};

/// An error says, as a phrase, why the pattern cannot be used.
pub type RegexResult<T> = Result<T, String>;

/// How often something is repeated.
#[derive(Clone, Copy)]
pub struct Quantifier {
    pub least: u32,
    pub most: Option<u32>,
}

/// What an escape or a member of a class stands for.
pub enum ClassMember {
    /// Only these can be the ends of a range.
    Single(char),
    Several(CodePoints),
}

impl ClassMember {
    pub fn code_points(self) -> CodePoints {
        match self {
            Self::Single(character) => CodePoints::only(character),
            Self::Several(points) => points,
        }
    }
}

/// What is left to read of a pattern.
pub struct RegexCursor<'a> {
    pub rest: &'a str,
}

impl RegexCursor<'_> {
    /// Takes a prefix, and says whether it was there.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(prefix) else { return false };
        self.rest = rest;
        true
    }

    pub fn take(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let character = characters.next()?;
        self.rest = characters.as_str();
        Some(character)
    }

    /// Takes a quantifier, if one comes next. A `{` that begins none is a literal.
    pub fn quantifier(&mut self) -> Option<Quantifier> {
        if self.eat("*") {
            return Some(Quantifier { least: 0, most: None });
        }
        if self.eat("+") {
            return Some(Quantifier { least: 1, most: None });
        }
        if self.eat("?") {
            return Some(Quantifier { least: 0, most: Some(1) });
        }
        let mut ahead = RegexCursor { rest: self.rest.strip_prefix('{')? };
        let least = ahead.count()?;
        let most = if ahead.eat(",") { ahead.count() } else { Some(least) };
        self.rest = ahead.rest.strip_prefix('}')?;
        Some(Quantifier { least, most })
    }

    /// Takes digits. A count that does not fit is too large to compile in any case.
    fn count(&mut self) -> Option<u32> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return None;
        }
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        Some(digits.parse().unwrap_or(u32::MAX))
    }

    /// Takes what follows a `[`.
    pub fn class(&mut self) -> RegexResult<CodePoints> {
        let is_negated = self.eat("^");
        let mut points = CodePoints::default();
        while !self.eat("]") {
            let first = self.class_member()?;
            let is_range = !self.rest.starts_with("-]") && self.eat("-");
            if !is_range {
                points.add_all(&first.code_points());
                continue;
            }
            match (first, self.class_member()?) {
                (ClassMember::Single(low), ClassMember::Single(high)) if low <= high => {
                    points.add_all(&CodePoints::of(&[low..=high]));
                }
                (ClassMember::Single(_), ClassMember::Single(_)) => {
                    return Err("a range in `[]` is out of order".into());
                }
                // Beside something like `\d`, the hyphen stands for itself.
                (first, second) => {
                    points.add_all(&first.code_points());
                    points.add_all(&CodePoints::only('-'));
                    points.add_all(&second.code_points());
                }
            }
        }
        Ok(if is_negated { points.complement() } else { points })
    }

    fn class_member(&mut self) -> RegexResult<ClassMember> {
        match self.take().ok_or("a `[` has no `]`")? {
            '\\' => self.escape(),
            literal => Ok(ClassMember::Single(literal)),
        }
    }

    /// Takes what follows a backslash, other than an assertion.
    pub fn escape(&mut self) -> RegexResult<ClassMember> {
        let letter = self.take().ok_or("a `\\` has nothing after it")?;
        let class = match letter {
            'd' | 'D' => CodePoints::of(DIGITS),
            'w' | 'W' => CodePoints::of(WORD),
            's' | 'S' => CodePoints::of(SPACE),
            _ => return self.escaped_character(letter).map(ClassMember::Single),
        };
        Ok(ClassMember::Several(if letter.is_ascii_uppercase() { class.complement() } else { class }))
    }

    /// Takes the rest of an escape that stands for one character.
    fn escaped_character(&mut self, letter: char) -> RegexResult<char> {
        let digit_follows = self.rest.starts_with(|next: char| next.is_ascii_digit());
        Ok(match letter {
            '0' if !digit_follows => '\0',
            '0'..='9' | 'k' => return Err("backreferences and octal escapes are not supported".into()),
            'b' => '\u{8}',
            't' => '\t',
            'n' => '\n',
            'v' => '\u{b}',
            'f' => '\u{c}',
            'r' => '\r',
            'c' => {
                let control = self.take().filter(char::is_ascii_alphabetic).ok_or("`\\c` needs a letter")?;
                char::from(control as u8 % 32)
            }
            // Without enough digits, the letter stands for itself.
            'x' => self.hexadecimal(2)?.unwrap_or(letter),
            'u' => self.hexadecimal(4)?.unwrap_or(letter),
            other => other,
        })
    }

    /// Takes so many hexadecimal digits, if they are there, and gives their character.
    fn hexadecimal(&mut self, length: usize) -> RegexResult<Option<char>> {
        let Some((digits, rest)) = self.rest.split_at_checked(length) else { return Ok(None) };
        let mut point = 0;
        for digit in digits.chars() {
            let Some(digit) = digit.to_digit(16) else { return Ok(None) };
            point = point << 4 | digit;
        }
        self.rest = rest;
        match char::from_u32(point) {
            Some(character) => Ok(Some(character)),
            None => Err("escapes of surrogates are not supported; write the character itself".into()),
        }
    }
}
