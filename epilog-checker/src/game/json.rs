//! The JSON of a report, which is small enough to build piece by piece.

use std::fmt;

use epilog_session::render::append_json_text;

/// A JSON value, as its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct JsonText(String);

impl JsonText {
    pub(super) fn null() -> Self {
        Self("null".into())
    }

    pub(super) fn truth(value: bool) -> Self {
        Self(value.to_string())
    }

    pub(super) fn count(count: u64) -> Self {
        Self(count.to_string())
    }

    /// A number that always shows that it need not be whole.
    pub(super) fn float(number: f64) -> Self {
        let is_moderate = number == 0.0 || (1e-5..1e16).contains(&number.abs());
        match number {
            _ if !number.is_finite() => Self::null(),
            _ if !is_moderate && number.abs() > 1.0 => Self(format!("{number:e}").replace('e', "e+")),
            _ if !is_moderate => Self(format!("{number:e}")),
            _ if number.fract() == 0.0 => Self(format!("{number:.1}")),
            _ => Self(number.to_string()),
        }
    }

    /// A number that has no fraction if it is whole.
    pub(super) fn score(score: f64) -> Self {
        let is_whole = score.fract() == 0.0 && score.abs() < 1e15;
        if is_whole { Self((score as i64).to_string()) } else { Self::float(score) }
    }

    pub(super) fn string(text: &str) -> Self {
        let mut json = String::new();
        append_json_text(text, &mut json);
        Self(json)
    }

    pub(super) fn strings(texts: &[String]) -> Self {
        Self::array(texts.iter().map(|text| Self::string(text)).collect())
    }

    pub(super) fn array(items: Vec<Self>) -> Self {
        let items: Vec<_> = items.into_iter().map(|Self(item)| item).collect();
        Self(format!("[{}]", items.join(",")))
    }

    /// An object, with its members in the order of their keys.
    pub(super) fn object<K: AsRef<str>>(members: impl IntoIterator<Item = (K, Self)>) -> Self {
        let mut members: Vec<_> =
            members.into_iter().map(|(key, value)| (key.as_ref().to_owned(), value)).collect();
        Self::from_members(&mut members)
    }

    fn from_members(members: &mut [(String, Self)]) -> Self {
        members.sort_by(|(one, _), (other, _)| one.cmp(other));
        let members: Vec<_> =
            members.iter().map(|(key, value)| format!("{}:{value}", Self::string(key))).collect();
        Self(format!("{{{}}}", members.join(",")))
    }
}

impl fmt::Display for JsonText {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(text) = self;
        formatter.write_str(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_spelled_as_serde_json_spells_it() {
        for number in [0.0, -2.0, 7.625, 1e-5, 9.5e-6, 1e15, 1e16, -2.5e300, f64::INFINITY] {
            assert_eq!(JsonText::float(number).to_string(), serde_json::json!(number).to_string());
        }
        let text: String = ('\0'..'\u{100}').collect();
        let object = JsonText::object([("b", JsonText::string(&text)), ("a", JsonText::score(3.0))]);
        assert_eq!(object.to_string(), serde_json::json!({ "a": 3, "b": text }).to_string());
    }
}
