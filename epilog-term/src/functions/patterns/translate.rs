//! Rewrites a JavaScript pattern without flags in Rust's syntax, or says why it cannot be done.
//!
//! Every literal and class is spelled out as code points, so that nothing depends on where the two syntaxes agree.

use super::code_points::{CodePoints, LINE_ENDS};
use super::tokens::{Quantifier, RegexCursor, RegexResult};

/// The most groups in a pattern. It bounds the recursion here, and the matcher's memory.
const MAX_GROUPS: usize = 100;

/// These match no character, and are spelled alike in both syntaxes.
const ASSERTIONS: [&str; 4] = ["^", "$", r"\b", r"\B"];

/// A pattern in Rust's syntax.
pub struct RegexTranslation {
    pub pattern: String,
    /// The whole pattern, and then its groups in the order that they open.
    pub groups: Vec<RegexGroup>,
}

/// A group of a translation.
pub struct RegexGroup {
    /// The number of the group around it. The whole pattern has none.
    pub parent: Option<usize>,
    /// Whether it captures in the original.
    pub captures: bool,
    /// Whether it may be left out, in which case JavaScript does not count an empty match of it.
    pub is_optional: bool,
}

/// How a part of a pattern can match the empty text. The two languages differ when such a part is repeated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EmptyMatch {
    Never,
    /// Only when all else has failed.
    Last,
    /// In preference to some other match.
    Early,
}

impl EmptyMatch {
    /// For this part followed by another.
    fn then(self, next: Self) -> Self {
        if self == Self::Never || next == Self::Never { Self::Never } else { self.max(next) }
    }

    /// For this part or else another.
    fn or(self, next: Self) -> Self {
        if self == Self::Never { next } else { Self::Early }
    }
}

pub fn translate(pattern: &str) -> RegexResult<RegexTranslation> {
    let whole = RegexGroup { parent: None, captures: true, is_optional: false };
    let mut translator =
        RegexTranslator { cursor: RegexCursor { rest: pattern }, out: String::new(), groups: vec![whole] };
    translator.alternatives(0)?;
    if !translator.cursor.rest.is_empty() {
        return Err("a `)` has no `(`".into());
    }
    Ok(RegexTranslation { pattern: translator.out, groups: translator.groups })
}

/// A recursive descent. Each method takes one part of the pattern, inside the group whose number it is given.
struct RegexTranslator<'a> {
    cursor: RegexCursor<'a>,
    out: String,
    groups: Vec<RegexGroup>,
}

impl RegexTranslator<'_> {
    fn alternatives(&mut self, group: usize) -> RegexResult<EmptyMatch> {
        let mut empty = self.sequence(group)?;
        while self.cursor.eat("|") {
            self.out.push('|');
            empty = empty.or(self.sequence(group)?);
        }
        Ok(empty)
    }

    fn sequence(&mut self, group: usize) -> RegexResult<EmptyMatch> {
        let mut empty = EmptyMatch::Last;
        while !self.cursor.rest.is_empty() && !self.cursor.rest.starts_with(['|', ')']) {
            if !self.assertion() {
                empty = empty.then(self.repetition(group)?);
            }
        }
        Ok(empty)
    }

    /// Takes an assertion, and says whether there was one.
    fn assertion(&mut self) -> bool {
        for assertion in ASSERTIONS {
            if self.cursor.eat(assertion) {
                self.out.push_str(assertion);
                return true;
            }
        }
        false
    }

    /// Takes an atom, and its quantifier if it has one.
    fn repetition(&mut self, group: usize) -> RegexResult<EmptyMatch> {
        if self.cursor.quantifier().is_some() {
            return Err("a sign such as `*` follows nothing that can be repeated".into());
        }
        let next_group = self.groups.len();
        let empty = self.atom(group)?;
        let Some(quantifier) = self.cursor.quantifier() else { return Ok(empty) };
        check_repetition(quantifier, empty)?;
        let Quantifier { least, most } = quantifier;
        let atom_was_group = self.groups.len() > next_group;
        if atom_was_group {
            self.groups[next_group].is_optional = least == 0;
        }
        self.out += &match most {
            Some(most) => format!("{{{least},{most}}}"),
            None => format!("{{{least},}}"),
        };
        let is_lazy = self.cursor.eat("?");
        if is_lazy {
            self.out.push('?');
        }
        Ok(match least {
            0 if is_lazy && most != Some(0) => EmptyMatch::Early,
            0 => empty.max(EmptyMatch::Last),
            _ => empty,
        })
    }

    fn atom(&mut self, group: usize) -> RegexResult<EmptyMatch> {
        let points = match self.cursor.take().expect("a sequence stops at the end of the pattern") {
            '(' => return self.group(group),
            '[' => self.cursor.class()?,
            '.' => CodePoints::of(LINE_ENDS).complement(),
            '\\' => self.cursor.escape()?.code_points(),
            literal => CodePoints::only(literal),
        };
        self.out += &points.to_string();
        Ok(EmptyMatch::Never)
    }

    /// Takes what follows a `(`.
    fn group(&mut self, parent: usize) -> RegexResult<EmptyMatch> {
        let captures = !self.cursor.eat("?:");
        if captures {
            self.group_name()?;
        }
        let number = self.groups.len();
        if number > MAX_GROUPS {
            return Err(format!("there are more than {MAX_GROUPS} groups"));
        }
        self.groups.push(RegexGroup { parent: Some(parent), captures, is_optional: false });
        self.out.push('(');
        let empty = self.alternatives(number)?;
        self.out.push(')');
        if self.cursor.eat(")") { Ok(empty) } else { Err("a `(` has no `)`".into()) }
    }

    /// Skips a group's name, if it has one, and refuses anything else that begins with `?`.
    fn group_name(&mut self) -> RegexResult<()> {
        let rest = self.cursor.rest;
        if ["?=", "?!", "?<=", "?<!"].iter().any(|prefix| rest.starts_with(prefix)) {
            return Err("lookahead and lookbehind are not supported".into());
        }
        if let Some(named) = rest.strip_prefix("?<") {
            match named.split_once('>') {
                Some((name, rest)) if is_group_name(name) => self.cursor.rest = rest,
                _ => return Err("a group's name is faulty".into()),
            }
        } else if rest.starts_with('?') {
            return Err("`(?` must be followed by `:` or a name in `<>`; flags are not supported".into());
        }
        Ok(())
    }
}

/// Refuses a repetition that is faulty, or that would not match as it does in JavaScript.
fn check_repetition(Quantifier { least, most }: Quantifier, empty: EmptyMatch) -> RegexResult<()> {
    if most.is_some_and(|most| most < least) {
        return Err("the numbers in `{}` are out of order".into());
    }
    let count_varies = most != Some(least);
    let matches_alike = match empty {
        EmptyMatch::Never => true,
        EmptyMatch::Last => !count_varies || most == Some(1),
        EmptyMatch::Early => !count_varies,
    };
    if matches_alike {
        Ok(())
    } else {
        Err("repeating a group that can match the empty text is not supported".into())
    }
}

fn is_group_name(name: &str) -> bool {
    let may_begin = |character: char| !character.is_numeric();
    let may_continue = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
    name.starts_with(may_begin) && name.chars().all(may_continue)
}
