//! The members of a request's JSON object.

use smallvec::{SmallVec, smallvec};

use crate::json::{JsonKind, Scanner};
use crate::mistake::{Mistake, excerpt};

/// Where the members of a request stand in its line. One that is `null` is as good as missing.
#[derive(Default)]
pub(super) struct RequestMembers<'a> {
    /// The JSON of its `id`.
    pub(super) id: Option<&'a str>,
    pub(super) facts: Option<MemberValue<'a>>,
    pub(super) apply: Option<MemberValue<'a>>,
    pub(super) query: Option<MemberValue<'a>>,
    why: Option<Scanner<'a>>,
}

impl<'a> RequestMembers<'a> {
    /// Finds the members. After a mistake, the `id` is still there if the JSON was good up to it.
    pub(super) fn read(&mut self, line: &'a str) -> Result<(), Mistake> {
        let mut scanner = Scanner::new(line);
        // A wrong key does not stop the reading, so that a later `id` is found.
        let mut wrong_key = None;
        let read = scanner.object(|scanner, key| {
            let offset = scanner.offset();
            if let Some(complaint) = self.read_member(scanner, key)? {
                wrong_key.get_or_insert(Mistake::new(offset, complaint));
            }
            Ok(())
        });
        read.map_err(|mistake| if looks_whole(line) { mistake } else { with_advice_on_lines(mistake) })?;
        scanner.end().map_err(with_advice_on_lines)?;
        wrong_key.map_or(Ok(()), Err)
    }

    /// Steps over the value of a member, and gives the complaint about its key if there is one.
    #[inline(always)]
    fn read_member(&mut self, scanner: &mut Scanner<'a>, key: &str) -> Result<Option<String>, Mistake> {
        let is_repeated = match key {
            "id" => self.id.replace(scanner.skip()?).is_some(),
            "facts" => std::mem::replace(&mut self.facts, MemberValue::read(scanner)?).is_some(),
            "apply" => std::mem::replace(&mut self.apply, MemberValue::read(scanner)?).is_some(),
            "query" => std::mem::replace(&mut self.query, MemberValue::read(scanner)?).is_some(),
            "why" => std::mem::replace(&mut self.why, skip_unless_null(scanner)?).is_some(),
            _ => {
                scanner.skip()?;
                let known = "a request has only `id`, `facts`, `apply`, `query` and `why`";
                return Ok(Some(format!("{known}, not {}", excerpt(key))));
            }
        };
        Ok(is_repeated.then(|| format!("the request has `{key}` twice")))
    }

    /// Whether the request asks for explanations.
    #[inline]
    pub(super) fn wants_why(&self) -> Result<bool, Mistake> {
        match self.why {
            Some(mut scanner) => Ok(scanner.word()? == Some(true)),
            None => Ok(false),
        }
    }
}

/// Whether a line begins and ends as one object does. Otherwise it is likely a part of a longer request, or an array.
fn looks_whole(line: &str) -> bool {
    let line = line.trim_ascii();
    line.starts_with('{') && line.ends_with('}')
}

#[cold]
fn with_advice_on_lines(mut mistake: Mistake) -> Mistake {
    mistake.message.push_str("; each request is one JSON object on a line of its own (JSON Lines)");
    mistake
}

/// Steps over a value, and gives the place where it began.
fn skip_unless_null<'a>(scanner: &mut Scanner<'a>) -> Result<Option<Scanner<'a>>, Mistake> {
    let start = *scanner;
    let is_null = scanner.skip()? == "null";
    Ok((!is_null).then_some(start))
}

/// The value of a member.
#[derive(Clone, Copy)]
pub(super) enum MemberValue<'a> {
    /// A string without escapes, which most are.
    Plain(&'a str),
    /// Any other, to be read from here.
    At(Scanner<'a>),
}

/// The strings of one member. Most members have one, which then needs no allocation.
pub(super) type MemberStrings<'a> = SmallVec<[&'a str; 4]>;

impl<'a> MemberValue<'a> {
    /// Steps over a value.
    #[inline(always)]
    fn read(scanner: &mut Scanner<'a>) -> Result<Option<Self>, Mistake> {
        match scanner.plain_string() {
            Some(text) => Ok(Some(Self::Plain(text))),
            None => Ok(skip_unless_null(scanner)?.map(Self::At)),
        }
    }

    /// The place of the value, if it is of this kind.
    #[inline]
    pub(super) fn of_kind(self, kind: JsonKind) -> Option<Scanner<'a>> {
        let Self::At(mut scanner) = self else { return None };
        scanner.kind().is_ok_and(|found| found == kind).then_some(scanner)
    }

    /// The value as a string. Only one with escapes is copied, into `buffer`.
    #[inline]
    pub(super) fn string(self, buffer: &'a mut String) -> Result<&'a str, Mistake> {
        match self {
            Self::Plain(text) => Ok(text),
            Self::At(mut scanner) => scanner.string(buffer),
        }
    }

    /// The value as a string or an array of strings.
    #[inline]
    pub(super) fn strings(self, buffer: &'a mut String) -> Result<MemberStrings<'a>, Mistake> {
        match self.of_kind(JsonKind::Array) {
            Some(scanner) => array_of_strings(scanner, buffer),
            None => Ok(smallvec![self.string(buffer)?]),
        }
    }
}

/// Copies the strings of an array into `buffer`, end to end.
fn array_of_strings<'a>(
    mut scanner: Scanner<'_>,
    buffer: &'a mut String,
) -> Result<MemberStrings<'a>, Mistake> {
    let mut ranges = SmallVec::<[_; 4]>::new();
    let mut unescaped = String::new();
    buffer.clear();
    scanner.array(|scanner| {
        let start = buffer.len();
        buffer.push_str(scanner.string(&mut unescaped)?);
        ranges.push(start..buffer.len());
        Ok(())
    })?;
    Ok(ranges.into_iter().map(|range| &buffer[range]).collect())
}
