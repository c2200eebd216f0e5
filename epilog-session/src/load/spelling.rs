//! Other programs' spellings of names and numbers.

use super::dates::is_iso_date;

/// What exports write for an amount that is missing.
const MISSING: [&str; 8] = ["", "-", "?", "n/a", "na", "nan", "none", "null"];
/// No float has a larger exponent.
const MAX_EXPONENT: usize = 400;

/// A column's name without what headers vary in: case, spaces and punctuation.
pub(super) fn column_key(name: &str) -> String {
    column_key_letters(name).collect()
}

/// Whether `key` is the [`column_key`] of the name.
pub(super) fn has_column_key(name: &str, key: &str) -> bool {
    column_key_letters(name).eq(key.chars())
}

fn column_key_letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase)
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The minus sign of a number, if it has one of either kind, and the rest.
pub(super) fn split_sign(text: &str) -> (&'static str, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => ("-", rest),
        None => ("", text),
    }
}

/// What follows a plus sign, if that begins with a digit. It may be an amount or a telephone number.
pub(super) fn after_plus_sign(text: &str) -> Option<&str> {
    text.strip_prefix('+').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether the text is like `20,000`, `(5.00)` or `EUR 5`, or stands for an amount that is missing.
pub(super) fn looks_like_amount(text: &str) -> bool {
    let is_code = text.starts_with(char::is_alphabetic) && !text.contains(' ');
    let is_figure = !is_code
        && !is_iso_date(text)
        && text.contains(char::is_numeric)
        && text.matches(char::is_alphabetic).count() <= 3;
    let is_spreadsheet_error = text.starts_with('#');
    is_figure || is_spreadsheet_error || MISSING.iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

/// The shortest plain spelling of a number such as `1.25E+03`, unless its exponent is absurd.
pub(super) fn without_exponent(text: &str) -> Option<String> {
    let (sign, rest) = split_sign(text);
    let (mantissa, exponent) = rest.split_once(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let exponent: isize = exponent.parse().ok()?;
    if exponent.unsigned_abs() > MAX_EXPONENT || !is_digits(whole) || !is_digits(fraction) {
        return None;
    }
    let zeros = "0".repeat(exponent.unsigned_abs());
    let digits = [&zeros, whole, fraction, &zeros].concat();
    let point = (zeros.len() + whole.len()).checked_add_signed(exponent)?;
    Some(shortest(sign, &digits[..point], &digits[point..]))
}

/// The text without the zeros that say nothing, if it is a number such as `007` or `-1.50`.
pub(super) fn without_idle_zeros(text: &str) -> Option<String> {
    let (sign, rest) = split_sign(text);
    let (whole, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    if is_digits(whole) && is_digits(fraction) { Some(shortest(sign, whole, fraction)) } else { None }
}

fn shortest(sign: &str, whole: &str, fraction: &str) -> String {
    match (whole.trim_start_matches('0'), fraction.trim_end_matches('0')) {
        ("", "") => "0".into(),
        (whole, "") => [sign, whole].concat(),
        ("", fraction) => [sign, "0.", fraction].concat(),
        (whole, fraction) => [sign, whole, ".", fraction].concat(),
    }
}
