//! Tells whether one name may be a slip of the hand for another.

/// In a shorter name, one letter is too much of a difference.
pub const SHORTEST_RECOGNISABLE: usize = 4;

/// Whether two different names differ only by case, or by one letter added, dropped, changed or swapped.
pub fn is_slip(one: &str, other: &str) -> bool {
    if one == other || one.len().abs_diff(other.len()) > 1 {
        return false;
    }
    if one.eq_ignore_ascii_case(other) {
        return true;
    }
    // One slip leaves all but two letters at the start or the end as they were, which rules out most pairs at once.
    let same_start = one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let same_end = one.bytes().rev().zip(other.bytes().rev()).take_while(|(a, b)| a == b).count();
    let longer = one.len().max(other.len());
    longer >= SHORTEST_RECOGNISABLE
        && same_start + same_end + 2 >= longer
        && strsim::osa_distance(one, other) == 1
        && !is_series(one, other)
}

/// Whether two names differ only in their digits, or in a last letter after `_`, as `part_a` and `part_b` do.
fn is_series(one: &str, other: &str) -> bool {
    let without_digits = |name: &str| name.replace(|sign: char| sign.is_ascii_digit(), "");
    let stem = lettered_stem(one);
    without_digits(one) == without_digits(other) || (stem.is_some() && stem == lettered_stem(other))
}

fn lettered_stem(name: &str) -> Option<&str> {
    let (stem, last) = name.rsplit_once('_')?;
    (last.len() == 1).then_some(stem)
}

/// The first of the candidates that `name` may be a slip for.
pub fn nearest<'n>(name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    candidates.into_iter().find(|candidate| is_slip(name, candidate))
}

/// Whether a slip is inside the word and changes no letter for another. Between names with equal claims, as
/// `xwins` and `owins` or `child` and `childs`, other differences are usually meant.
pub fn is_swap_or_gap(one: &str, other: &str) -> bool {
    let differences = one.bytes().zip(other.bytes()).filter(|(a, b)| !a.eq_ignore_ascii_case(b));
    let changes_a_letter = one.len() == other.len() && differences.count() == 1;
    !changes_a_letter && !one.contains(other) && !other.contains(one)
}
