//! Other programs' spellings of text and numbers.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The text with its accents joined to their letters, as they are typed nearly everywhere.
pub(super) fn composed(text: &str) -> Cow<'_, str> {
    // Only text in pieces is touched, since the normal form also replaces some whole characters.
    let piece = |character| is_combining_mark(character) || matches!(character, '\u{1160}'..='\u{11ff}');
    if !text.is_ascii() && text.chars().any(piece) { Cow::Owned(text.nfc().collect()) } else { text.into() }
}

/// A column's name without what headers vary in: case, spaces and punctuation.
pub(super) fn column_key(name: &str) -> String {
    name.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The minus sign of a number, if it has one of either kind, and the rest.
pub(super) fn split_sign(text: &str) -> (&str, &str) {
    text.strip_prefix(['-', '−']).map_or(("", text), |rest| ("-", rest))
}

/// The mark between the parts of a date as spreadsheets write it for one country: `31/01/2024`, `31.1.2024`,
/// `2024/01/31` or `31-Jan-24`.
pub(super) fn local_date_mark(text: &str) -> Option<char> {
    let mark = text.chars().find(|c| !c.is_ascii_digit()).filter(|&mark| "/. -".contains(mark))?;
    let mut parts = text.splitn(3, mark);
    let (first, middle, last) = (parts.next()?, parts.next()?, parts.next()?.split(' ').next()?);
    let day = |part: &str| part.len() <= 2 && part.parse().is_ok_and(|day: u8| (1..=31).contains(&day));
    let year =
        |part: &str| part.len() == 4 && is_digits(part) && (part.starts_with("19") || part.starts_with("20"));
    let month = |part: &str| {
        let mut months = "jan feb mar apr may jun jul aug sep oct nov dec".split(' ');
        months.any(|month| part.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month)))
    };
    let short_year = last.len() == 2 && is_digits(last) && (mark == '/' || month(middle));
    let year_last = day(first) && (year(last) || short_year);
    let year_first = mark == '/' && year(first) && day(last);
    ((year_last || year_first) && (month(middle) || (mark != ' ' && day(middle)))).then_some(mark)
}

/// Whether the text is like `2024-01-31`.
pub(super) fn is_iso_date(text: &str) -> bool {
    text.len() == 10
        && text.split('-').map(|part| is_digits(part).then_some(part.len())).eq([4, 2, 2].map(Some))
}

/// The date from 1927 to 2064 that a spreadsheet keeps as this number. A fraction is its time of day.
pub(super) fn serial_date(number: &str) -> Option<jiff::civil::Date> {
    let whole = number.split('.').next().filter(|whole| whole.len() == 5)?;
    let days = whole.parse().ok().filter(|days: &i64| (10_000..60_000).contains(days))?;
    jiff::civil::date(1899, 12, 30).checked_add(jiff::SignedDuration::from_hours(24 * days)).ok()
}

/// Whether the text is like `20,000`, `(5.00)` or `EUR 5`, or stands for an amount that is missing.
pub(super) fn looks_like_amount(text: &str) -> bool {
    let is_code = text.starts_with(char::is_alphabetic) && !text.contains(' ');
    let missing = ["", "-", "?", "n/a", "na", "nan", "none", "null"];
    (!is_code
        && !is_iso_date(text)
        && text.contains(char::is_numeric)
        && text.matches(char::is_alphabetic).count() <= 3)
        || text.starts_with('#')
        || missing.iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

/// The shortest plain spelling of a number such as `1.25E+03`, unless its exponent is absurd.
pub(super) fn without_exponent(text: &str) -> Option<String> {
    let (sign, rest) = split_sign(text);
    let (mantissa, exponent) = rest.split_once(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let exponent = exponent.parse::<isize>().ok().filter(|exponent| exponent.unsigned_abs() <= 400)?;
    if !is_digits(whole) || !is_digits(fraction) {
        return None;
    }
    let zeros = "0".repeat(exponent.unsigned_abs());
    let digits = [&zeros, whole, fraction, &zeros].concat();
    let (whole, fraction) = digits.split_at((zeros.len() + whole.len()).checked_add_signed(exponent)?);
    Some(match (whole.trim_start_matches('0'), fraction.trim_end_matches('0')) {
        ("", "") => "0".into(),
        (whole, "") => format!("{sign}{whole}"),
        ("", fraction) => format!("{sign}0.{fraction}"),
        (whole, fraction) => format!("{sign}{whole}.{fraction}"),
    })
}
