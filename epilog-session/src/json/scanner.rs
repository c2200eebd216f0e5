//! A strict reader of JSON that hands over one piece at a time.

use epilog_runtime::reader::window::{WIDTH, Window};

use crate::mistake::{Mistake, excerpt};

/// How deep arrays and objects may nest.
const MAX_DEPTH: usize = 128;

/// The kinds of JSON value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Object,
    Array,
    String,
    Number,
    /// `true`, `false` or `null`.
    Word,
}

/// A place in JSON text.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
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
        Mistake::new(self.at, format!("expected {wanted}, found {found}"))
    }

    /// The kind of the next value.
    #[inline]
    pub fn kind(&mut self) -> Result<Kind, Mistake> {
        match self.peek() {
            Some(b'{') => Ok(Kind::Object),
            Some(b'[') => Ok(Kind::Array),
            Some(b'"') => Ok(Kind::String),
            Some(b'-' | b'0'..=b'9') => Ok(Kind::Number),
            Some(b't' | b'f' | b'n') => Ok(Kind::Word),
            _ => Err(self.expected("a JSON value")),
        }
    }

    /// Checks that nothing is left.
    pub fn end(&mut self) -> Result<(), Mistake> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("nothing more")))
    }

    /// Reads an array. `item` must read one value each time it is called.
    pub fn array(&mut self, item: impl FnMut(&mut Self) -> Result<(), Mistake>) -> Result<(), Mistake> {
        self.sequence(*b"[]", ["an array", "`,` or `]`"], item)
    }

    /// Reads an object. `member` is given each key, and must read its value.
    pub fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &str) -> Result<(), Mistake>,
    ) -> Result<(), Mistake> {
        let mut buffer = String::new();
        self.sequence(*b"{}", ["a JSON object", "`,` or `}`"], |scanner| {
            let key = scanner.string(&mut buffer)?;
            if scanner.take(b':') { member(scanner, key) } else { Err(scanner.expected("`:`")) }
        })
    }

    fn sequence(
        &mut self,
        [open, close]: [u8; 2],
        [whole, next]: [&str; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), Mistake>,
    ) -> Result<(), Mistake> {
        if self.depth == MAX_DEPTH {
            return Err(Mistake::new(self.at, format!("the JSON is nested more than {MAX_DEPTH} deep")));
        }
        if !self.take(open) {
            return Err(self.expected(whole));
        }
        self.depth += 1;
        let mut more = !self.take(close);
        while more {
            item(self)?;
            more = self.take(b',');
            if !more && !self.take(close) {
                return Err(self.expected(next));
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
        match self.run()? {
            (run, true) => Ok(run),
            (run, false) => self.rest_of_string(run, buffer),
        }
    }

    /// Reads the next value if it is a string without escapes.
    #[inline(always)]
    pub fn plain_string(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        let (text, true) = ahead.take(b'"').then(|| ahead.run())?.ok()? else { return None };
        *self = ahead;
        Some(text)
    }

    fn rest_of_string<'b>(&mut self, mut run: &'a str, buffer: &'b mut String) -> Result<&'b str, Mistake> {
        let mut closed = false;
        buffer.clear();
        while !closed {
            buffer.push_str(run);
            buffer.push(self.escape()?);
            (run, closed) = self.run()?;
        }
        buffer.push_str(run);
        Ok(buffer)
    }

    /// Reads past the next quote or backslash, and says whether it was a quote.
    #[inline(always)]
    fn run(&mut self) -> Result<(&'a str, bool), Mistake> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let mut end = start;
        loop {
            match Window::at(bytes, end).string_length() {
                WIDTH => end += WIDTH,
                length => break end += length,
            }
        }
        match bytes.get(end) {
            Some(&stop @ (b'"' | b'\\')) => {
                self.at = end + 1;
                Ok((&self.text[start..end], stop == b'"'))
            }
            Some(_) => Err(Mistake::new(
                start,
                "a JSON string cannot hold a line break or other control character unescaped",
            )),
            None => Err(Mistake::new(start, "this string has no closing quote")),
        }
    }

    fn escape(&mut self) -> Result<char, Mistake> {
        let (start, letter) = (self.at - 1, self.text.as_bytes().get(self.at).copied());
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
        char::from_u32(first.into()).or_else(|| {
            self.text[self.at..].strip_prefix("\\u")?;
            self.at += 2;
            char::decode_utf16([first, self.code_unit()?]).next()?.ok()
        })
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
        let mut good = self.take_any(b"0") || self.digits();
        if self.take_any(b".") {
            good &= self.digits();
        }
        if self.take_any(b"eE") {
            self.take_any(b"+-");
            good &= self.digits();
        }
        if good && !self.digits() {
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

    fn digits(&mut self) -> bool {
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

    /// Reads any value, and gives its text.
    pub fn skip(&mut self) -> Result<&'a str, Mistake> {
        let start = self.offset();
        match self.kind()? {
            Kind::Object => self.object(|scanner, _| scanner.skip().map(drop))?,
            Kind::Array => self.array(|scanner| scanner.skip().map(drop))?,
            Kind::String => _ = self.string(&mut String::new())?,
            Kind::Number => _ = self.number()?,
            Kind::Word => _ = self.word()?,
        }
        Ok(&self.text[start..self.at])
    }
}
