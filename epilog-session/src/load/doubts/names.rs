//! When two names were probably meant to be the same.

use epilog_term::text::{describe, is_stray_control, look_alike, plain_forms};

/// Shorter names are too often one slip apart on purpose.
const SHORTEST: usize = 4;
/// Longer text is prose, not a name.
pub(super) const LONGEST: usize = 80;

/// A name without its case, its quotes and its look-alike characters, and with `_` for each gap between words.
pub(in crate::load) fn fold(text: &str) -> String {
    let mut folded = String::new();
    fold_into(text, &mut folded);
    folded
}

/// As [`fold`], in place of what a buffer holds.
pub(super) fn fold_into(text: &str, folded: &mut String) {
    let is_wrapping = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '"' | '\'');
    let mut bytes = std::mem::take(folded).into_bytes();
    bytes.clear();
    if text.is_ascii() {
        bytes.extend_from_slice(text.trim_matches(is_wrapping).as_bytes());
    } else {
        let plain = without_look_alikes(&plain_forms(text).to_lowercase());
        bytes.extend_from_slice(plain.trim_matches(is_wrapping).as_bytes());
    }
    for byte in &mut bytes {
        *byte = if matches!(byte, b' ' | b'-' | b'\t' | b'\n') { b'_' } else { byte.to_ascii_lowercase() };
    }
    *folded = String::from_utf8(bytes).expect("only ASCII was changed");
}

/// The text must be in small letters.
fn without_look_alikes(text: &str) -> String {
    // In a Greek or Russian word, the letters that are drawn like Latin ones are no mistake.
    let mut letters = text.chars().filter(|character| character.is_alphabetic());
    let may_be_latin = has_latin_letter(text) || letters.all(|letter| latin_twin(letter).is_some());
    let plain = |character: char| {
        if !character.is_alphabetic() {
            return look_alike(character).map_or(Some(character), |like| like.meant);
        }
        Some(latin_twin(character).filter(|_| may_be_latin).unwrap_or(character))
    };
    text.chars().filter_map(plain).collect()
}

/// The small Latin letter that a small letter, or its capital, is drawn like.
fn latin_twin(letter: char) -> Option<char> {
    let like = letter.to_uppercase().chain([letter]).find_map(look_alike)?;
    like.meant.map(|latin| latin.to_ascii_lowercase())
}

fn has_latin_letter(text: &str) -> bool {
    text.contains(|character: char| character.is_ascii_alphabetic())
}

/// The end of a message that shows two texts, if they differ in a character that the reader would not notice.
pub(in crate::load) fn hidden_difference(first: &str, second: &str) -> String {
    let hidden_in = |text: &str, other: &str| {
        let is_hidden = |c: char| {
            let is_own_script = c.is_alphabetic() && !has_latin_letter(other);
            c == '\t' || is_stray_control(c) || (look_alike(c).is_some() && !is_own_script)
        };
        text.chars().find(|&character| is_hidden(character) && !other.contains(character))
    };
    match (hidden_in(first, second), hidden_in(second, first)) {
        (Some(character), _) => format!("; the first has {}", describe(character)),
        (None, Some(character)) => format!("; the second has {}", describe(character)),
        (None, None) => String::new(),
    }
}

/// Whether two folded names are the same, or differ by one slip of the hand.
pub(super) fn is_near(left: &str, right: &str) -> bool {
    if left == right {
        return true;
    }
    let left_length = left.chars().count();
    let right_length = right.chars().count();
    if left_length.min(right_length) < SHORTEST || left_length.abs_diff(right_length) > 1 {
        return false;
    }
    // Like `gold` and `golf`.
    let is_other_word = left_length == SHORTEST && strsim::hamming(left, right) == Ok(1);
    strsim::osa_distance(left, right) == 1 && !is_other_word && !are_of_one_series(left, right)
}

/// Whether the names are like `claim1` and `claim2`, or `plan_a` and `plan_b`.
fn are_of_one_series(left: &str, right: &str) -> bool {
    fn stem(name: &str) -> Option<&str> {
        name.rsplit_once(['_', '.']).filter(|(_, last)| last.len() == 1).map(|(stem, _)| stem)
    }
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    letters(left) == letters(right) || (stem(left).is_some() && stem(left) == stem(right))
}

/// The known name that `name` was probably meant to be.
pub(crate) fn nearest<'a>(name: &str, mut known: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let folded = fold(name);
    same_but_for_case(name, known.clone()).or_else(|| known.find(|known| is_near(&folded, &fold(known))))
}

/// The known name that differs from `name` only in case, quotes or gaps.
pub(in crate::load) fn same_but_for_case<'a>(
    name: &str,
    mut known: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let folded = fold(name);
    known.find(|known| fold(known) == folded)
}
