//! What the rules expect of data.
//!
//! A compiled checker must check its rules again to have their [`Program`], which would slow its start. So most
//! questions are answered from the terms and the words of the program, and its [`ValueFlow`] is asked for only
//! once a value looks wrong.

use std::sync::{Arc, OnceLock};

use epilog_compiler::ir::Program;
use epilog_term::functions::{self, Signature, Sort};
use epilog_term::{Node, Schema, Terms, Text, Value};
use foldhash::HashSet;

use super::constants::ConstantIndex;
use super::flow::ValueFlow;
use crate::load::dates::{DATE_MARKS, LocalDate, is_date_pattern, is_iso_date, names_date};
use crate::load::spelling::{column_key, is_digits};
use crate::rules::RuleSet;

/// It never changes, so the copies of a session share it.
pub(in crate::load) struct Expectations {
    rules: RuleSet,
    /// How many terms came with the rules. They are the first of every table.
    term_count: usize,
    pub(super) constants: ConstantIndex,
    /// The small integers that the rules write in quotes.
    pub(super) quoted_integers: HashSet<Value>,
    /// The marks between the parts of the dates that the rules write or match.
    pub(super) date_marks: String,
    has_date_pattern: bool,
    /// Whether the rules write a date, or name a column as one.
    mentions_date: bool,
    /// The column keys of the names that declarations give to columns.
    column_keys: HashSet<String>,
    words: OnceLock<RuleWords>,
    flow: OnceLock<Option<ValueFlow>>,
}

/// [`Program::words`], sorted by their use.
#[derive(Default)]
struct RuleWords {
    /// Without their signs.
    integers: HashSet<String>,
    variable_keys: HashSet<String>,
    compares_spellings: bool,
    makes_timestamps: bool,
}

impl Expectations {
    /// `terms` is the table of a database that has read no data yet.
    pub(in crate::load) fn new(rules: RuleSet, schema: &Schema, terms: &Terms) -> Self {
        let columns = || schema.predicates.iter().flat_map(|info| &info.columns);
        let mut expectations = Self {
            rules,
            term_count: terms.values().len(),
            constants: ConstantIndex::new(),
            quoted_integers: HashSet::default(),
            date_marks: String::new(),
            has_date_pattern: false,
            mentions_date: columns().any(|column| names_date(column)),
            column_keys: columns().map(|column| column_key(column)).collect(),
            words: OnceLock::new(),
            flow: OnceLock::new(),
        };
        for value in terms.values().filter(|value| ![Value::NIL, Value::CONS].contains(value)) {
            if let Node::Text(Text::Symbol | Text::String, text) = terms.node(value) {
                expectations.add_constant(text, terms.show(value));
            }
        }
        expectations
    }

    fn add_constant(&mut self, text: &str, shown: String) {
        self.constants.add(text, shown);
        let integer = text.parse().ok().filter(|integer: &i64| integer.to_string() == text);
        self.quoted_integers.extend(integer.and_then(Value::small));
        self.date_marks.extend(LocalDate::read(text).map(|date| date.mark));
        let matches_digits = text.contains("\\d") || text.contains("0-9");
        if matches_digits {
            self.date_marks.extend(DATE_MARKS.into_iter().filter(|&mark| text.contains(mark)));
            self.has_date_pattern |= is_date_pattern(text);
        }
        self.mentions_date |= is_iso_date(text);
    }

    pub(super) fn term_count(&self) -> usize {
        self.term_count
    }

    /// Whether the rules have this term, which is no small integer.
    pub(super) fn has_term(&self, value: Value) -> bool {
        value.index() < self.term_count
    }

    /// Whether the rules have these digits as a number.
    pub(super) fn has_integer(&self, digits: &str) -> bool {
        self.words().integers.contains(digits)
    }

    /// Whether a variable or a declared column has a name with this column key.
    pub(in crate::load) fn has_variable(&self, key: &str) -> bool {
        self.column_keys.contains(key) || self.words().variable_keys.contains(key)
    }

    /// Whether the rules may take text apart as a date, or order it as one.
    pub(super) fn may_read_dates(&self) -> bool {
        self.has_date_pattern || self.words().compares_spellings
    }

    /// Whether the rules have anything to do with dates.
    pub(super) fn deals_with_dates(&self) -> bool {
        self.mentions_date || self.may_read_dates() || self.makes_timestamps()
    }

    /// Whether the rules make a timestamp from the parts of a date.
    pub(super) fn makes_timestamps(&self) -> bool {
        self.words().makes_timestamps
    }

    fn words(&self) -> &RuleWords {
        self.words.get_or_init(|| {
            let mut words = RuleWords::default();
            for word in self.rules.words() {
                words.add(&word);
            }
            words
        })
    }

    /// There is none only in a damaged checker, and a warning is not worth an error about that.
    pub(super) fn program(&self) -> Option<Arc<Program>> {
        self.rules.program().ok()
    }

    pub(super) fn flow(&self) -> Option<&ValueFlow> {
        self.flow.get_or_init(|| Some(ValueFlow::new(&*self.program()?))).as_ref()
    }
}

impl RuleWords {
    fn add(&mut self, word: &str) {
        let unsigned = word.trim_start_matches('-');
        if is_digits(unsigned) {
            self.integers.insert(unsigned.into());
        } else if word.starts_with(char::is_uppercase) {
            self.variable_keys.insert(column_key(word));
        } else if let Some(called) = functions::find(word) {
            let Signature { parameters, result, .. } = called.signature;
            self.compares_spellings |= parameters.contains(&Sort::Spelling);
            self.makes_timestamps |= result == Some(Sort::Timestamp) && !parameters.is_empty();
        }
    }
}
