//! Names in the data that nearly match names in the rules. Each would silently deny a claim.

use std::cell::OnceCell;

use epilog_runtime::{Node, Terms, Text, Value};
use foldhash::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

use super::spelling::{column_key, is_digits, local_date_mark};
use crate::mistake::excerpt;
use crate::rules::RuleSet;

/// Shorter names are too often one slip apart on purpose.
const SHORTEST: usize = 4;
/// Longer text is prose, not a name.
const LONGEST: usize = 80;
const FILTER_BITS: u32 = 16;
/// Two numbers whose product wraps around to 1.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
const INVERSE: u64 = 0xf1de_83e1_9937_733d;

/// A name without its case or quotes, and with one kind of gap between words.
pub(super) fn fold(text: &str) -> String {
    let bare = text.trim_matches(|c: char| c.is_whitespace() || c.is_control() || "\"'“”‘’".contains(c));
    let mut folded =
        if bare.is_ascii() { bare.to_lowercase() } else { String::from_iter(bare.nfkc()).to_lowercase() };
    if folded.contains([' ', '-', '‐', '–', '’']) {
        folded = folded.replace([' ', '-', '‐', '–'], "_").replace('’', "'");
    }
    folded
}

/// Whether two folded names are the same, or differ by one slip of the hand.
fn near(left: &str, right: &str) -> bool {
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let lengths = (left.chars().count(), right.chars().count());
    let (shorter, longer) = (lengths.0.min(lengths.1), lengths.0.max(lengths.1));
    // `plan_a` and `plan_b`, like `claim1` and `claim2`, are items of a series.
    let series = || {
        let stem =
            |name| str::rsplit_once(name, ['_', '.']).filter(|(_, last)| last.len() == 1).map(|cut| cut.0);
        letters(left) == letters(right) || stem(left).is_some_and(|found| Some(found) == stem(right))
    };
    let other_word = || longer == SHORTEST && strsim::hamming(left, right) == Ok(1);
    left == right
        || (shorter >= SHORTEST
            && longer - shorter <= 1
            && strsim::osa_distance(left, right) == 1
            && !series()
            && !other_word())
}

/// The known name that `name` was probably meant to be.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let folded = fold(name);
    same_but_for_case(name, known.clone()).or_else(|| known.clone().find(|known| near(&folded, &fold(known))))
}

/// The known name that differs from `name` only in case, quotes or gaps.
pub fn same_but_for_case<'a>(name: &str, mut known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let folded = fold(name);
    known.find(|known| fold(known) == folded)
}

/// The constants of a program, against which each new constant is checked once.
#[derive(Clone)]
pub struct Constants {
    rules: RuleSet,
    /// Each folded, and as the rules spell it.
    known: Vec<(String, String)>,
    /// A slip leaves two of the first two and the last two bytes alone, so few names pass this.
    filter: Box<[u64; 1 << (FILTER_BITS - 6)]>,
    /// The constants by the hash of each way to leave out at most one character.
    neighbours: OnceCell<HashMap<u64, Vec<usize>>>,
    /// The small integers that the rules write in quotes.
    quoted: HashSet<Value>,
    /// The capitalised words and the numbers in the rules.
    words: OnceCell<HashSet<String>>,
    /// The marks between the parts of a date that need no warning: the rules have them, or one has been given.
    date_marks: String,
    /// How many terms of the table need no more checking.
    checked: usize,
}

impl Constants {
    /// `terms` is the table of a database that has read no data yet.
    pub fn new(rules: RuleSet, terms: &Terms) -> Self {
        let (mut known, mut quoted) = (Vec::new(), HashSet::default());
        let mut date_marks = String::new();
        let mut filter = Box::new([0; _]);
        for value in terms.values().filter(|value| ![Value::NIL, Value::CONS].contains(value)) {
            let Node::Text(Text::Symbol | Text::String, text) = terms.node(value) else { continue };
            let (folded, length) = (fold(text), fold(text).chars().count());
            for bit in (length.saturating_sub(1)..=length + 1).flat_map(|length| marks(&folded, length)) {
                filter[bit / 64] |= 1 << (bit % 64);
            }
            quoted.extend(text.parse().ok().filter(|n: &i64| n.to_string() == text).and_then(Value::small));
            let is_pattern = text.contains("\\d") || text.contains("0-9");
            date_marks.extend(local_date_mark(text));
            date_marks.extend("/. -".chars().filter(|&mark| is_pattern && text.contains(mark)));
            known.push((folded, terms.show(value)));
        }
        let (neighbours, words) = Default::default();
        Self { rules, known, filter, neighbours, quoted, words, date_marks, checked: terms.values().len() }
    }

    /// Leaves the terms now in the table unchecked: they came from the rules, not from the user.
    pub fn pass_over(&mut self, terms: &Terms) {
        self.checked = terms.values().len();
    }

    /// Reports slips among the terms added since the last call, and among the numbers in `values`. Says whether
    /// one of those terms is a string.
    #[inline]
    pub fn check(&mut self, terms: &Terms, values: &[Value], report: impl FnMut(Value, String)) -> bool {
        (self.checked != terms.values().len() || !self.quoted.is_empty())
            && self.check_new(terms, values, report)
    }

    fn check_new(&mut self, terms: &Terms, values: &[Value], mut report: impl FnMut(Value, String)) -> bool {
        let (count, mut string) = (terms.values().len(), false);
        for value in
            (std::mem::replace(&mut self.checked, count)..count).map(|at| Value(Value::NIL.0 + at as u32))
        {
            let Node::Text(kind, text) = terms.node(value) else { continue };
            string |= kind == Text::String;
            if text.as_bytes().first().is_some_and(u8::is_ascii_digit)
                && kind != Text::Number
                && let Some(doubt) = self.doubt_in_digits(terms, value, text)
            {
                report(value, doubt);
            } else if let Some(meant) = self.meant(kind, text) {
                report(value, slip(terms, value, meant));
            }
        }
        if !self.quoted.is_empty() {
            for &value in values.iter().filter(|value| self.quoted.remove(value)) {
                report(value, slip(terms, value, &format!("\"{}\"", terms.show(value))));
            }
        }
        string
    }

    /// The doubt about a symbol or a string that begins with a digit.
    fn doubt_in_digits(&mut self, terms: &Terms, value: Value, text: &str) -> Option<String> {
        if is_digits(text) {
            return self.is_word(text).then(|| slip(terms, value, text));
        }
        let mark = local_date_mark(text).filter(|&mark| !self.date_marks.contains(mark))?;
        self.date_marks.push(mark);
        Some(format!(
            "{} looks like a date, but the rules neither write nor match one in this form, and a date is kept \
             as it is spelled; a spreadsheet may have changed it",
            excerpt(text)
        ))
    }

    #[inline(always)]
    fn meant(&self, kind: Text, text: &str) -> Option<&str> {
        // Folding changes neither the length of a name nor its marks.
        let passes = match kind {
            _ if self.known.is_empty() => false,
            Text::Symbol | Text::Number => self.passes(text, text.len()),
            Text::String => {
                let folded = fold(text);
                self.passes(&folded, folded.chars().count())
            }
        };
        if passes { self.search_neighbours(&fold(text)) } else { None }
    }

    #[inline(always)]
    fn passes(&self, name: &str, length: usize) -> bool {
        let is_set = |bit: usize| self.filter[bit / 64] >> (bit % 64) & 1 == 1;
        marks(name, length).into_iter().fold(false, |any, bit| any | is_set(bit)) && length <= LONGEST
    }

    fn search_neighbours(&self, folded: &str) -> Option<&str> {
        let neighbours = self.neighbours.get_or_init(|| {
            let mut neighbours = HashMap::<_, Vec<_>>::default();
            for (index, (known, _)) in self.known.iter().enumerate().filter(|(_, k)| k.0.len() <= 4 * LONGEST)
            {
                omissions(known).for_each(|hash| neighbours.entry(hash).or_default().push(index));
            }
            neighbours
        });
        let found = omissions(folded).filter_map(|hash| neighbours.get(&hash)).flatten();
        let close = found.map(|&index| &self.known[index]).filter(|(known, _)| near(folded, known));
        close.min_by_key(|(known, _)| known != folded).map(|(_, shown)| shown.as_str())
    }

    /// Whether the rules have this number, or a variable or other capitalised word with this column key.
    pub fn is_word(&self, key: &str) -> bool {
        let words = self.words.get_or_init(|| {
            let words = self.rules.texts().into_iter().flat_map(|text| {
                // What stands in quotes is a constant.
                text.split('"')
                    .step_by(2)
                    .flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_'))
            });
            words
                .filter(|word| word.starts_with(char::is_uppercase) || is_digits(word))
                .map(column_key)
                .collect()
        });
        words.contains(key)
    }
}

#[cold]
fn slip(terms: &Terms, value: Value, meant: &str) -> String {
    format!("{} is not the same as {}, which the rules use", excerpt(&terms.show(value)), excerpt(meant))
}

/// The bits of the filter for a name of this length.
#[inline]
fn marks(name: &str, length: usize) -> [usize; 3] {
    let ends = match *name.as_bytes() {
        [] => [0; 4],
        [only] => [only; 4],
        [a, b, ..] => [a, b, name.as_bytes()[name.len() - 2], name.as_bytes()[name.len() - 1]],
    };
    // With this bit set, small and capital letters are alike.
    let ends = u32::from_le_bytes(ends.map(|byte| if byte == b'-' { b'_' } else { byte })) | 0x2020_2020;
    [0x0000_ffff, 0xffff_0000, 0xff00_00ff].map(|pair: u32| {
        (((ends & pair) ^ (length as u32) << 8).wrapping_mul(0x9e37_79b1) >> (32 - FILTER_BITS)) as usize
    })
}

/// The hashes of a name, and of it without each character in turn.
fn omissions(name: &str) -> impl Iterator<Item = u64> {
    // The hash is a polynomial in the characters, so each follows from the last.
    let (mut whole, mut weight) = (0_u64, 1_u64);
    for character in name.chars() {
        weight = weight.wrapping_mul(BASE);
        whole = whole.wrapping_add(weight.wrapping_mul(character.into()));
    }
    let shorter = name.chars().rev().scan((whole, weight, 0), |(hash, weight, next), character| {
        let change = std::mem::replace(next, u64::from(character)).wrapping_sub(character.into());
        *hash = hash.wrapping_add(weight.wrapping_mul(change));
        *weight = weight.wrapping_mul(INVERSE);
        Some(*hash)
    });
    shorter.chain([whole])
}
