//! One line of a batch.

use crate::failure::{Mistake, excerpt};
use crate::json::{Kind, Scanner};

/// Where the members of a request stand in its line.
#[derive(Default)]
pub(super) struct Request<'a> {
    /// The JSON of its `id`.
    pub(super) id: Option<&'a str>,
    pub(super) facts: Option<Member<'a>>,
    pub(super) apply: Option<Member<'a>>,
    pub(super) query: Option<Member<'a>>,
    pub(super) why: Option<Scanner<'a>>,
}

/// The value of a member.
#[derive(Clone, Copy)]
pub(super) enum Member<'a> {
    /// A string without escapes, which most are.
    Plain(&'a str),
    /// Any other, to be read from here.
    At(Scanner<'a>),
}

impl<'a> Member<'a> {
    /// Steps over a value. `null` is as good as none.
    #[inline(always)]
    fn read(scanner: &mut Scanner<'a>) -> Result<Option<Self>, Mistake> {
        let start = Self::At(*scanner);
        match scanner.plain_string() {
            Some(text) => Ok(Some(Self::Plain(text))),
            None => Ok((scanner.skip()? != "null").then_some(start)),
        }
    }

    pub(super) fn string<'b>(self, buffer: &'b mut String) -> Result<&'b str, Mistake>
    where
        'a: 'b,
    {
        match self {
            Self::Plain(text) => Ok(text),
            Self::At(mut scanner) => scanner.string(buffer),
        }
    }
}

impl<'a> Request<'a> {
    /// Finds the members. After a mistake, the `id` is still there if the JSON was good up to it.
    pub(super) fn read(&mut self, line: &'a str) -> Result<(), Mistake> {
        let (mut scanner, mut mistake) = (Scanner::new(line), None);
        scanner.object(|scanner, key| {
            let (at, start) = (scanner.offset(), *scanner);
            let repeated = match key {
                "id" => self.id.replace(scanner.skip()?).is_some(),
                "facts" => std::mem::replace(&mut self.facts, Member::read(scanner)?).is_some(),
                "apply" => std::mem::replace(&mut self.apply, Member::read(scanner)?).is_some(),
                "query" => std::mem::replace(&mut self.query, Member::read(scanner)?).is_some(),
                "why" => {
                    std::mem::replace(&mut self.why, (scanner.skip()? != "null").then_some(start)).is_some()
                }
                _ => {
                    scanner.skip()?;
                    let known = "a request has only `id`, `facts`, `apply`, `query` and `why`";
                    mistake.get_or_insert_with(|| Mistake::new(at, format!("{known}, not {}", excerpt(key))));
                    false
                }
            };
            if repeated {
                mistake.get_or_insert_with(|| Mistake::new(at, format!("the request has `{key}` twice")));
            }
            Ok(())
        })?;
        scanner.end()?;
        mistake.map_or(Ok(()), Err)
    }
}

/// Visits a string, or each string of an array.
pub(super) fn each_string<E: From<Mistake>>(
    member: Member<'_>,
    buffer: &mut String,
    mut visit: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    let mut scanner = match member {
        Member::At(scanner) if matches!({ scanner }.kind(), Ok(Kind::Array)) => scanner,
        _ => return visit(member.string(buffer)?),
    };
    let mut result = Ok(());
    scanner.array(|scanner| {
        let text = scanner.string(buffer)?;
        if result.is_ok() {
            result = visit(text);
        }
        Ok(())
    })?;
    result
}
