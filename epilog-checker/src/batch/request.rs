//! One line of a batch.

use crate::failure::{Mistake, excerpt};
use crate::json::{Kind, Scanner};

/// Where the members of a request stand in its line.
#[derive(Default)]
pub(super) struct Request<'a> {
    /// The JSON of its `id`.
    pub(super) id: Option<&'a str>,
    pub(super) facts: Option<Scanner<'a>>,
    pub(super) apply: Option<Scanner<'a>>,
    pub(super) query: Option<Scanner<'a>>,
    pub(super) why: Option<Scanner<'a>>,
}

impl<'a> Request<'a> {
    /// Finds the members. After a mistake, the `id` is still there if the JSON was good up to it.
    pub(super) fn read(&mut self, line: &'a str) -> Result<(), Mistake> {
        let (mut scanner, mut mistake) = (Scanner::new(line), None);
        scanner.object(|scanner, key| {
            let (at, start) = (scanner.offset(), *scanner);
            let text = scanner.skip()?;
            let value = Some(start).filter(|_| text != "null");
            let repeated = match key {
                "id" => self.id.replace(text).is_some(),
                "facts" => std::mem::replace(&mut self.facts, value).is_some(),
                "apply" => std::mem::replace(&mut self.apply, value).is_some(),
                "query" => std::mem::replace(&mut self.query, value).is_some(),
                "why" => std::mem::replace(&mut self.why, value).is_some(),
                _ => {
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
    mut scanner: Scanner<'_>,
    buffer: &mut String,
    mut visit: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    if scanner.kind()? != Kind::Array {
        return visit(scanner.string(buffer)?);
    }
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
