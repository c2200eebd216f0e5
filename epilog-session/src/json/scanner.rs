//! A strict reader of JSON that hands over one piece at a time.

use epilog_term::reader::window::{WIDTH, Window};
use epilog_term::text::{describe, look_alike};

use crate::mistake::{Mistake, excerpt};

/// How deep arrays and objects may nest.
const MAX_DEPTH: usize = 128;

/// The kinds of JSON value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JsonKind {
    /// `{...}`.
    Object,
    /// `[...]`.
    Array,
    /// `"..."`.
    String,
    /// A number.
    Number,
    /// `true`, `false` or `null`.
    Word,
}

/// How an array or an object is written, and what a message calls its parts.
struct JsonBrackets {
    open: u8,
    close: u8,
    whole: &'static str,
    after_item: &'static str,
}

const ARRAY: JsonBrackets =
    JsonBrackets { open: b'[', close: b']', whole: "an array", after_item: "`,` or `]`" };
const OBJECT: JsonBrackets =
    JsonBrackets { open: b'{', close: b'}', whole: "a JSON object", after_item: "`,` or `}`" };

/// A stretch of a string without escapes.
struct StringRun<'a> {
    text: &'a str,
    /// Whether the closing quote follows it, rather than a backslash.
    is_last: bool,
}

/// A place in JSON text. A method that reads gives a [`Mistake`] if something else stands there.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
    /// The start of a text.
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, depth: 0 }
    }

    /// Where the next piece begins.
    pub fn offset(&mut self) -> usize {
        self.peek();
        self.at
    }

    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n' | b'\r' | b'\t') => self.at += 1,
                other => return other.copied(),
            }
        }
    }

    #[inline]
    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// The mistake of finding something other than `wanted` here.
    #[cold]
    pub fn expected(&mut self, wanted: &str) -> Mistake {
        let rest = &self.text[self.offset()..];
        let found = match rest.as_bytes() {
            [] => "the end of the JSON".into(),
            [b'/', b'/' | b'*', ..] => "a comment, which JSON does not allow".into(),
            [b'`', b'`', ..] => "a Markdown code fence".into(),
            [b']' | b'}', ..] if self.text[..self.at].trim_end().ends_with(',') => {
                "a comma after the last item, which JSON does not allow".into()
            }
            _ => excerpt(&rest.chars().take_while(|&c| c != '\n').take(20).collect::<String>()),
        };
        let mut message = format!("expected {wanted}, found {found}");
        if let Some(sign) = rest.chars().next()
            && let Some(like) = look_alike(sign).filter(|_| !sign.is_alphabetic())
        {
            message += &format!(", which begins with {}; {}", describe(sign), like.advice());
        }
        Mistake::new(self.at, message)
    }

    /// The kind of the next value.
    #[inline]
    pub fn kind(&mut self) -> Result<JsonKind, Mistake> {
        match self.peek() {
            Some(b'{') => Ok(JsonKind::Object),
            Some(b'[') => Ok(JsonKind::Array),
            Some(b'"') => Ok(JsonKind::String),
            Some(b'-' | b'0'..=b'9') => Ok(JsonKind::Number),
            Some(b't' | b'f' | b'n') => Ok(JsonKind::Word),
            _ => Err(self.expected("a JSON value")),
        }
    }

    /// Checks that nothing is left.
    pub fn end(&mut self) -> Result<(), Mistake> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("nothing more")))
    }

    /// Reads an array. `item` must read one value each time it is called.
    pub fn array(&mut self, item: impl FnMut(&mut Self) -> Result<(), Mistake>) -> Result<(), Mistake> {
        self.sequence(&ARRAY, item)
    }

    /// Reads an object. `member` is given each key, and must read its value.
    pub fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &str) -> Result<(), Mistake>,
    ) -> Result<(), Mistake> {
        let mut buffer = String::new();
        self.sequence(&OBJECT, |scanner| {
            let key = scanner.string(&mut buffer)?;
            if scanner.take(b':') { member(scanner, key) } else { Err(scanner.expected("`:`")) }
        })
    }

    fn sequence(
        &mut self,
        brackets: &JsonBrackets,
        mut item: impl FnMut(&mut Self) -> Result<(), Mistake>,
    ) -> Result<(), Mistake> {
        if self.depth == MAX_DEPTH {
            return Err(Mistake::new(self.at, format!("the JSON is nested more than {MAX_DEPTH} deep")));
        }
        if !self.take(brackets.open) {
            return Err(self.expected(brackets.whole));
        }
        self.depth += 1;
        let mut more = !self.take(brackets.close);
        while more {
            item(self)?;
            more = self.take(b',');
            if !more && !self.take(brackets.close) {
                return Err(self.expected(brackets.after_item));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Reads a string. Only one with escapes is copied, into `buffer`.
    #[inline(always)]
    pub fn string<'b>(&mut self, buffer: &'b mut String) -> Result<&'b str, Mistake>
    where
        'a: 'b,
    {
        if !self.take(b'"') {
            return Err(self.expected("a string in double quotes"));
        }
        let run = self.run()?;
        if run.is_last { Ok(run.text) } else { self.rest_of_string(run, buffer) }
    }

    /// Reads the next value if it is a string without escapes.
    #[inline(always)]
    pub fn plain_string(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        if !ahead.take(b'"') {
            return None;
        }
        let run = ahead.run().ok().filter(|run| run.is_last)?;
        *self = ahead;
        Some(run.text)
    }

    fn rest_of_string<'b>(
        &mut self,
        mut run: StringRun<'a>,
        buffer: &'b mut String,
    ) -> Result<&'b str, Mistake> {
        buffer.clear();
        while !run.is_last {
            buffer.push_str(run.text);
            buffer.push(self.escape()?);
            run = self.run()?;
        }
        buffer.push_str(run.text);
        Ok(buffer)
    }

    /// Reads past the next quote or backslash.
    #[inline(always)]
    fn run(&mut self) -> Result<StringRun<'a>, Mistake> {
        let bytes = self.text.as_bytes();
        let start = self.at;
        let mut end = start;
        loop {
            let length = Window::at(bytes, end).string_length();
            end += length;
            if length < WIDTH {
                break;
            }
        }
        match bytes.get(end) {
            Some(&stop @ (b'"' | b'\\')) => {
                self.at = end + 1;
                Ok(StringRun { text: &self.text[start..end], is_last: stop == b'"' })
            }
            Some(_) => Err(Mistake::new(
                start,
                "a JSON string cannot hold a line break or other control character unescaped",
            )),
            None => Err(Mistake::new(start, "this string has no closing quote")),
        }
    }

    fn escape(&mut self) -> Result<char, Mistake> {
        let start = self.at - 1;
        let letter = self.text.as_bytes().get(self.at).copied();
        self.at += 1;
        let character = match letter {
            Some(same @ (b'"' | b'\\' | b'/')) => Some(char::from(same)),
            Some(b'b') => Some('\u{8}'),
            Some(b'f') => Some('\u{c}'),
            Some(b'n') => Some('\n'),
            Some(b'r') => Some('\r'),
            Some(b't') => Some('\t'),
            Some(b'u') => self.code_point(),
            _ => None,
        };
        character.ok_or_else(|| Mistake::new(start, "this is not a valid JSON escape"))
    }

    fn code_point(&mut self) -> Option<char> {
        let first = self.code_unit()?;
        let is_half_of_pair = char::from_u32(first.into()).is_none();
        if is_half_of_pair && self.text[self.at..].starts_with("\\u") {
            self.at += 2;
            return char::decode_utf16([first, self.code_unit()?]).next()?.ok();
        }
        char::from_u32(first.into())
    }

    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.text.get(self.at..self.at + 4).filter(|digits| !digits.starts_with('+'))?;
        self.at += 4;
        u16::from_str_radix(digits, 16).ok()
    }

    /// Reads a number, as it is spelled.
    pub fn number(&mut self) -> Result<&'a str, Mistake> {
        let start = self.offset();
        self.take_any(b"-");
        let mut is_valid = self.take_any(b"0") || self.take_digits();
        if self.take_any(b".") {
            is_valid &= self.take_digits();
        }
        if self.take_any(b"eE") {
            self.take_any(b"+-");
            is_valid &= self.take_digits();
        }
        if is_valid && !self.take_digits() {
            return Ok(&self.text[start..self.at]);
        }
        self.at = start;
        Err(self.expected("a JSON number"))
    }

    #[inline(always)]
    fn take_any(&mut self, bytes: &[u8]) -> bool {
        let found =
            self.text.as_bytes().get(self.at).is_some_and(|byte| bytes.iter().any(|wanted| wanted == byte));
        self.at += usize::from(found);
        found
    }

    fn take_digits(&mut self) -> bool {
        let count = self.text.as_bytes()[self.at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        count > 0
    }

    /// Reads `true`, `false`, or `null` as nothing.
    pub fn word(&mut self) -> Result<Option<bool>, Mistake> {
        let rest = &self.text[self.offset()..];
        let words = [("true", Some(true)), ("false", Some(false)), ("null", None)];
        let Some((word, value)) = words.into_iter().find(|(word, _)| rest.starts_with(word)) else {
            return Err(self.expected("`true` or `false`"));
        };
        self.at += word.len();
        Ok(value)
    }

    /// Reads the next value if it is `true` or `false`.
    pub fn truth(&mut self) -> Option<bool> {
        let mut ahead = *self;
        let truth = ahead.word().ok()??;
        *self = ahead;
        Some(truth)
    }

    /// Reads any value, and gives its text.
    pub fn skip(&mut self) -> Result<&'a str, Mistake> {
        let start = self.offset();
        match self.kind()? {
            JsonKind::Object => self.object(|scanner, _| scanner.skip().map(drop))?,
            JsonKind::Array => self.array(|scanner| scanner.skip().map(drop))?,
            JsonKind::String => self.string(&mut String::new()).map(drop)?,
            JsonKind::Number => self.number().map(drop)?,
            JsonKind::Word => self.word().map(drop)?,
        }
        Ok(&self.text[start..self.at])
    }
}
