//! Rewrites a JavaScript pattern without flags in Rust's syntax, or says why it cannot be done.
//!
//! Every literal and class is spelled out as code points, so that nothing depends on where the two syntaxes agree.

/// The most groups in a pattern. It bounds the recursion here, and the matcher's memory.
const MAX_GROUPS: usize = 100;

/// Inclusive ranges of code points.
type Set = Vec<(u32, u32)>;

const LAST: u32 = char::MAX as u32;
const DIGITS: &[(u32, u32)] = &[(0x30, 0x39)];
const WORD: &[(u32, u32)] = &[(0x30, 0x39), (0x41, 0x5a), (0x5f, 0x5f), (0x61, 0x7a)];
const LINE_ENDS: &[(u32, u32)] = &[(0xa, 0xa), (0xd, 0xd), (0x2028, 0x2029)];
#[rustfmt::skip]
const SPACE: &[(u32, u32)] = &[
    (0x9, 0xd), (0x20, 0x20), (0xa0, 0xa0), (0x1680, 0x1680), (0x2000, 0x200a), (0x2028, 0x2029),
    (0x202f, 0x202f), (0x205f, 0x205f), (0x3000, 0x3000), (0xfeff, 0xfeff),
];

/// A group of the translation.
pub struct Group {
    /// The number of the group around it.
    pub parent: usize,
    /// Whether it captures in the original.
    pub captures: bool,
    /// Whether it may be left out, in which case JavaScript does not count an empty match of it.
    pub optional: bool,
}

/// How a part of a pattern can match the empty text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Empty {
    Never,
    /// Only when all else has failed.
    Last,
    /// In preference to some other match.
    Early,
}

/// What an escape stands for.
enum Item {
    Single(u32),
    Class(Set),
}

struct Translator<'a> {
    rest: &'a str,
    out: String,
    groups: Vec<Group>,
}

/// The pattern in Rust's syntax, and its groups from number 0.
pub fn translate(pattern: &str) -> Result<(String, Vec<Group>), String> {
    let whole = Group { parent: 0, captures: true, optional: false };
    let mut translator = Translator { rest: pattern, out: String::new(), groups: vec![whole] };
    translator.alternatives(0)?;
    if !translator.rest.is_empty() {
        return Err("a `)` has no `(`".into());
    }
    Ok((translator.out, translator.groups))
}

fn complement(set: &[(u32, u32)]) -> Set {
    let mut sorted = set.to_vec();
    sorted.sort_unstable();
    let (mut gaps, mut next) = (Set::new(), 0);
    for (low, high) in sorted.into_iter().chain([(LAST + 1, LAST + 1)]) {
        if next < low {
            gaps.push((next, low - 1));
        }
        next = next.max(high + 1);
    }
    gaps
}

impl Item {
    fn set(self) -> Set {
        match self {
            Self::Single(point) => vec![(point, point)],
            Self::Class(set) => set,
        }
    }
}

impl Translator<'_> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn alternatives(&mut self, group: usize) -> Result<Empty, String> {
        let mut empty = self.sequence(group)?;
        while self.eat("|") {
            self.out.push('|');
            let next = self.sequence(group)?;
            empty = if empty == Empty::Never { next } else { Empty::Early };
        }
        Ok(empty)
    }

    fn sequence(&mut self, group: usize) -> Result<Empty, String> {
        let mut empty = Empty::Last;
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            if let Some(assertion) =
                ["^", "$", r"\b", r"\B"].into_iter().find(|assertion| self.eat(assertion))
            {
                self.out.push_str(assertion);
                continue;
            }
            let next = self.repetition(group)?;
            empty = if empty.min(next) == Empty::Never { Empty::Never } else { empty.max(next) };
        }
        Ok(empty)
    }

    fn repetition(&mut self, group: usize) -> Result<Empty, String> {
        if self.counts().is_some() {
            return Err("a sign such as `*` follows nothing that can be repeated".into());
        }
        let inner = self.groups.len();
        let empty = self.atom(group)?;
        let Some((least, most)) = self.counts() else { return Ok(empty) };
        let (lazy, varies) = (self.eat("?"), most != Some(least));
        if most.is_some_and(|most| most < least) {
            return Err("the numbers in `{}` are out of order".into());
        }
        if varies && empty != Empty::Never && (empty == Empty::Early || most != Some(1)) {
            return Err("repeating a group that can match the empty text is not supported".into());
        }
        if let Some(inner) = self.groups.get_mut(inner) {
            inner.optional = least == 0;
        }
        let most = most.map(|most| most.to_string()).unwrap_or_default();
        self.out += &format!("{{{least},{most}}}{}", if lazy { "?" } else { "" });
        Ok(match least {
            0 if lazy && varies => Empty::Early,
            0 => empty.max(Empty::Last),
            _ => empty,
        })
    }

    /// Takes a quantifier, and gives its least and greatest count. A `{` that begins none is a literal.
    fn counts(&mut self) -> Option<(u32, Option<u32>)> {
        let signs = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, counts)) = signs.into_iter().find(|(sign, _)| self.eat(sign)) {
            return Some(counts);
        }
        let inside = self.rest.strip_prefix('{')?;
        let (inside, rest) = inside.split_at(inside.find(|c: char| !c.is_ascii_digit() && c != ',')?);
        let count = |digits: &str| {
            (!digits.is_empty() && !digits.contains(',')).then(|| digits.parse().unwrap_or(u32::MAX))
        };
        let counts = match inside.split_once(',') {
            None => (count(inside)?, count(inside)),
            Some((least, "")) => (count(least)?, None),
            Some((least, most)) => (count(least)?, Some(count(most)?)),
        };
        self.rest = rest.strip_prefix('}')?;
        Some(counts)
    }

    fn atom(&mut self, group: usize) -> Result<Empty, String> {
        let set = match self.take() {
            Some('(') => return self.group(group),
            Some('[') => self.class()?,
            Some('.') => complement(LINE_ENDS),
            Some('\\') => self.escape()?.set(),
            literal => literal.map(|literal| Item::Single(literal.into()).set()).unwrap_or_default(),
        };
        // No class is empty in Rust's syntax, and none may end among the surrogates.
        let parts = set.iter().flat_map(|&(low, high)| [(low, high.min(0xd7ff)), (low.max(0xe000), high)]);
        let ranges =
            parts.filter(|(low, high)| low <= high).map(|(a, b)| format!(r"\x{{{a:x}}}-\x{{{b:x}}}"));
        let ranges: String = ranges.collect();
        self.out += &format!("[{}]", if ranges.is_empty() { r"^\s\S" } else { &ranges });
        Ok(Empty::Never)
    }

    fn group(&mut self, parent: usize) -> Result<Empty, String> {
        if ["?=", "?!", "?<=", "?<!"].iter().any(|prefix| self.rest.starts_with(prefix)) {
            return Err("lookahead and lookbehind are not supported".into());
        }
        let captures = !self.eat("?:");
        if captures && self.eat("?<") {
            let name = self.rest.split_once('>').filter(|(name, _)| is_group_name(name));
            self.rest = name.ok_or("a group's name is faulty")?.1;
        } else if captures && self.rest.starts_with('?') {
            return Err("`(?` must be followed by `:` or a name in `<>`; flags are not supported".into());
        }
        if self.groups.len() > MAX_GROUPS {
            return Err(format!("there are more than {MAX_GROUPS} groups"));
        }
        self.groups.push(Group { parent, captures, optional: false });
        self.out.push('(');
        let empty = self.alternatives(self.groups.len() - 1)?;
        self.out.push(')');
        if self.eat(")") { Ok(empty) } else { Err("a `(` has no `)`".into()) }
    }

    fn class(&mut self) -> Result<Set, String> {
        let (negated, mut set) = (self.eat("^"), Set::new());
        while !self.eat("]") {
            let first = self.member()?;
            if self.rest.starts_with("-]") || !self.eat("-") {
                set.extend(first.set());
                continue;
            }
            match (first, self.member()?) {
                (Item::Single(low), Item::Single(high)) if low <= high => set.push((low, high)),
                (Item::Single(_), Item::Single(_)) => return Err("a range in `[]` is out of order".into()),
                (first, second) => {
                    set.extend([first, Item::Single('-'.into()), second].into_iter().flat_map(Item::set))
                }
            }
        }
        Ok(if negated { complement(&set) } else { set })
    }

    fn member(&mut self) -> Result<Item, String> {
        match self.take().ok_or("a `[` has no `]`")? {
            '\\' => self.escape(),
            literal => Ok(Item::Single(literal.into())),
        }
    }

    /// Takes what follows a backslash, other than an assertion.
    fn escape(&mut self) -> Result<Item, String> {
        let letter = self.take().ok_or("a `\\` has nothing after it")?;
        let class =
            |set: &[_]| Ok(Item::Class(if letter.is_uppercase() { complement(set) } else { set.into() }));
        let point = match letter {
            'd' | 'D' => return class(DIGITS),
            'w' | 'W' => return class(WORD),
            's' | 'S' => return class(SPACE),
            '0' if !self.rest.starts_with(|c: char| c.is_ascii_digit()) => 0,
            '0'..='9' | 'k' => return Err("backreferences and octal escapes are not supported".into()),
            'b' => 0x8,
            't' => 0x9,
            'n' => 0xa,
            'v' => 0xb,
            'f' => 0xc,
            'r' => 0xd,
            'c' => {
                u32::from(self.take().filter(char::is_ascii_alphabetic).ok_or("`\\c` needs a letter")?) % 32
            }
            'x' => self.hexadecimal(2).unwrap_or(letter.into()),
            'u' => self.hexadecimal(4).unwrap_or(letter.into()),
            other => other.into(),
        };
        if char::from_u32(point).is_none() {
            return Err("escapes of surrogates are not supported; write the character itself".into());
        }
        Ok(Item::Single(point))
    }

    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        let (digits, rest) = self.rest.split_at_checked(length)?;
        let point = digits.chars().try_fold(0, |point, digit| Some(point << 4 | digit.to_digit(16)?))?;
        self.rest = rest;
        Some(point)
    }
}

fn is_group_name(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_numeric())
        && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '$'))
}
