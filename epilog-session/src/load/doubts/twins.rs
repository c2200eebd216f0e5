//! One key with two spellings in two columns that the rules match with each other.
//!
//! Two constants are *twins* if they differ only in case, quotes, gaps, accents, look-alike characters or idle zeros,
//! as `c1` and `"C1"` or `7` and `007` do. At most one of them is a plain name or number, so it is enough to start from
//! the others, which most data has few of.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use epilog_term::text::without_accent;
use epilog_term::{Database, Dialect, Node, Terms, Text, Value};
use foldhash::HashMap;

use super::expectations::Expectations;
use super::flow::{ColumnReach, DataColumn};
use super::names::{LONGEST, fold_into, hidden_difference};
use crate::load::spelling::without_idle_zeros;
use crate::mistake::{counted, excerpt};
use crate::warning::{DataPlace, Warning, WarningKind};

/// For how many values of one file a twin is sought. It bounds the cost of a file that is full of strings.
pub(in crate::load) const MAX_SIGHTINGS: usize = 20_000;

/// Whether the constant is other than a plain name or number.
#[inline(always)]
pub(in crate::load) fn may_have_twin(kind: Text, text: &str) -> bool {
    match (kind, text.as_bytes()) {
        (Text::String, bytes) => bytes.len() <= LONGEST,
        (Text::Symbol, bytes) => has_capital(bytes),
        (Text::Number, [b'0', b'0'..=b'9', ..]) => true,
        (Text::Number, bytes) => bytes.ends_with(b"0") && bytes.contains(&b'.'),
    }
}

/// Whether ASCII text has a capital letter. It is asked of every new name, so it tests eight bytes at once.
#[inline(always)]
fn has_capital(ascii: &[u8]) -> bool {
    let in_each_byte = |byte: u8| u64::from_ne_bytes([byte; 8]);
    let has_one = |bytes: &[u8; 8]| {
        // Each sum carries into the top bit of the bytes from its letter up.
        let from_a = u64::from_ne_bytes(*bytes).wrapping_add(in_each_byte(0x80 - b'A'));
        let past_z = u64::from_ne_bytes(*bytes).wrapping_add(in_each_byte(0x7f - b'Z'));
        from_a & !past_z & in_each_byte(0x80) != 0
    };
    match ascii.last_chunk() {
        Some(last) => has_one(last) || ascii.as_chunks().0.iter().any(has_one),
        None => ascii.iter().any(u8::is_ascii_uppercase),
    }
}

/// Where a value that may have a twin first appeared.
#[derive(Clone, Copy)]
struct Sighting {
    value: Value,
    /// Its place in [`Twins::files`].
    file: usize,
    line: usize,
}

#[derive(Clone, Copy)]
struct TwinPair {
    sighting: Sighting,
    /// A plain constant, or one that was sighted earlier.
    twin: Value,
}

/// The twins that stand apart in two columns.
struct Mismatch {
    first: TwinPair,
    /// The columns of its value and of its twin.
    columns: [DataColumn; 2],
    count: usize,
}

/// Gathers values while files are read, and compares them at the end.
#[derive(Default)]
pub(in crate::load) struct Twins {
    files: Vec<String>,
    sightings: Vec<Sighting>,
}

impl Twins {
    pub(in crate::load) fn begin_file(&mut self, name: &str) {
        self.files.push(name.into());
    }

    /// Notes a value of the current file that may have a twin.
    pub(in crate::load) fn note(&mut self, value: Value, line: usize) {
        let file = self.files.len().checked_sub(1).expect("a file has begun");
        self.sightings.push(Sighting { value, file, line });
    }

    /// A warning for each two columns that the rules match, and in which twins stand apart.
    pub(in crate::load) fn warnings(
        &self,
        database: &dyn Database,
        expectations: &Expectations,
    ) -> Vec<Warning> {
        let mut pairs = self.pairs(database.terms(), database.schema().dialect);
        // A twin of a constant of the rules has had its warning.
        pairs.retain(|pair| !expectations.has_term(pair.twin));
        let mut reaches = HashMap::<DataColumn, ColumnReach>::default();
        let mut warnings = Vec::new();
        for mismatch in mismatches(&pairs, database) {
            let Some(flow) = expectations.flow() else { break };
            for column in mismatch.columns {
                reaches.entry(column).or_insert_with(|| flow.reach(column));
            }
            let [own, other] = mismatch.columns;
            if reaches[&own].meets(&reaches[&other]) {
                warnings.push(self.warning(&mismatch, database));
            }
        }
        warnings
    }

    fn pairs(&self, terms: &Terms, dialect: Dialect) -> Vec<TwinPair> {
        let hasher = foldhash::quality::FixedState::default();
        let mut sighted_by_key = HashMap::<u64, Value>::default();
        sighted_by_key.reserve(self.sightings.len());
        let mut pairs = Vec::new();
        let mut key = String::new();
        for &sighting in &self.sightings {
            let Node::Text(_, text) = terms.node(sighting.value) else {
                unreachable!("only constants have twins")
            };
            write_plainly(text, &mut key);
            let mut twin = find_plain(&key, terms, dialect);
            if close_gaps(&mut key) {
                twin = twin.or_else(|| find_plain(&key, terms, dialect));
            }
            pairs.extend(twin.map(|twin| TwinPair { sighting, twin }));
            match sighted_by_key.entry(hasher.hash_one(&key)) {
                Entry::Occupied(earlier) => pairs.push(TwinPair { sighting, twin: *earlier.get() }),
                Entry::Vacant(vacant) => {
                    vacant.insert(sighting.value);
                }
            }
        }
        pairs
    }

    fn warning(&self, mismatch: &Mismatch, database: &dyn Database) -> Warning {
        let TwinPair { sighting, twin } = mismatch.first;
        let [found, twin] = [sighting.value, twin].map(|value| database.terms().show(value));
        let [own, other] =
            mismatch.columns.map(|column| &database.schema().predicates[column.predicate].name);
        let mut message = format!(
            "{} in `{own}` is not the same as {} in `{other}`, though the rules match their columns{}",
            excerpt(&found),
            excerpt(&twin),
            hidden_difference(&found, &twin)
        );
        if mismatch.count > 1 {
            message += &format!("; the same goes for {}", counted(mismatch.count - 1, "other value"));
        }
        Warning::new(WarningKind::TwoSpellings, message)
            .at(DataPlace::line(&self.files[sighting.file], sighting.line))
    }
}

/// Puts the plainest spelling of the text in `plain`.
fn write_plainly(text: &str, plain: &mut String) {
    fold_into(text, plain);
    if !plain.is_ascii() {
        *plain = plain.chars().map(without_accent).collect();
    }
    // Folding takes a minus sign for a gap.
    if plain.ends_with(|c: char| c.is_ascii_digit())
        && let Some(number) = without_idle_zeros(text).or_else(|| without_idle_zeros(plain))
    {
        *plain = number;
    }
}

/// Removes the gaps that follow a letter, as in `cl_001`, and says whether there were any. Those among digits tell
/// numbers apart.
fn close_gaps(plain: &mut String) -> bool {
    let length = plain.len();
    if plain.as_bytes().contains(&b'_') {
        let mut follows_letter = false;
        plain.retain(|character| {
            if character == '_' {
                return !follows_letter;
            }
            follows_letter = character.is_alphabetic();
            true
        });
    }
    plain.len() < length
}

/// The symbol or the number with this spelling, unless it is certain that no fact has it.
fn find_plain(spelling: &str, terms: &Terms, dialect: Dialect) -> Option<Value> {
    match Node::of_text(spelling, dialect) {
        Node::Small(integer) => Value::small(integer),
        Node::Text(Text::String, _) => None,
        node => terms.find(node),
    }
}

/// The pairs of columns of which one has a value and the other only its twin.
fn mismatches(pairs: &[TwinPair], database: &dyn Database) -> Vec<Mismatch> {
    let columns_of = columns_of(pairs, database);
    let mut found = BTreeMap::new();
    for &pair in pairs {
        let with_value = &columns_of[&pair.sighting.value];
        let with_twin = &columns_of[&pair.twin];
        for &own in with_value.iter().filter(|column| !with_twin.contains(column)) {
            for &other in with_twin.iter().filter(|column| !with_value.contains(column)) {
                let mismatch = Mismatch { first: pair, columns: [own, other], count: 0 };
                found.entry([own.min(other), own.max(other)]).or_insert(mismatch).count += 1;
            }
        }
    }
    found.into_values().collect()
}

/// For each value of the pairs, the columns that have it.
fn columns_of(pairs: &[TwinPair], database: &dyn Database) -> HashMap<Value, Vec<DataColumn>> {
    let values = pairs.iter().flat_map(|pair| [pair.sighting.value, pair.twin]);
    let mut columns_of: HashMap<_, _> = values.map(|value| (value, Vec::new())).collect();
    if columns_of.is_empty() {
        return columns_of;
    }
    for (predicate, _) in database.schema().predicates.iter_enumerated().filter(|(_, info)| info.stored) {
        database.facts(predicate, &mut |row| {
            for (place, value) in row.iter().enumerate() {
                let column = DataColumn { predicate, place };
                if let Some(columns) = columns_of.get_mut(value)
                    && !columns.contains(&column)
                {
                    columns.push(column);
                }
            }
        });
    }
    columns_of
}
