//! The checks that each term gets once, when it first enters the table of terms.

use std::sync::Arc;

use epilog_term::{Node, Terms, Text, Value};
use foldhash::HashSet;

use super::expectations::Expectations;
use super::names::{fold_into, hidden_difference};
use crate::load::dates::{LocalDate, WrittenDay};
use crate::load::spelling::is_digits;
use crate::mistake::excerpt;
use crate::warning::{Warning, WarningKind};

/// What the checks make of a term.
pub(in crate::load) enum TermFinding<'t> {
    Doubt(Warning),
    /// It is a constant, with this kind and text, for the checks that only some callers make.
    Constant(Text, &'t str),
}

#[derive(Clone)]
pub(in crate::load) struct NewTerms {
    expectations: Arc<Expectations>,
    /// How many terms of the table need no more checking.
    checked: usize,
    /// The small integers that the rules write in quotes, less those that have had their warning. They are in no
    /// table, so they are never new.
    quoted_integers: HashSet<Value>,
    /// The marks between the parts of a date that need no warning: the rules have them, or one has been given.
    date_marks: String,
    /// A buffer.
    folded: String,
}

impl NewTerms {
    pub(in crate::load) fn new(expectations: Arc<Expectations>) -> Self {
        Self {
            checked: expectations.term_count(),
            quoted_integers: expectations.quoted_integers.clone(),
            date_marks: expectations.date_marks.clone(),
            folded: String::new(),
            expectations,
        }
    }

    /// Leaves the terms now in the table unchecked.
    pub(in crate::load) fn pass_over(&mut self, terms: &Terms) {
        self.checked = terms.values().len();
    }

    /// Whether [`NewTerms::check`] has anything to do.
    #[inline]
    pub(in crate::load) fn has_work(&self, terms: &Terms) -> bool {
        self.checked != terms.values().len() || !self.quoted_integers.is_empty()
    }

    /// Checks the terms added since the last call, and the small integers among `values`.
    #[inline]
    pub(in crate::load) fn check(
        &mut self,
        terms: &Terms,
        values: &[Value],
        mut report: impl FnMut(Value, TermFinding<'_>),
    ) {
        for index in self.checked..terms.values().len() {
            let value = Value::entry(index as u32);
            match terms.node(value) {
                Node::Text(kind, text) => {
                    report(value, TermFinding::Constant(kind, text));
                    if self.may_be_doubtful(kind, text)
                        && let Some(doubt) = self.doubt_in_constant(terms, value, kind, text)
                    {
                        report(value, TermFinding::Doubt(doubt));
                    }
                }
                Node::Compound(_, &[first, second, third]) => {
                    if let Some(doubt) = self.doubt_in_triple(terms, value, [first, second, third]) {
                        report(value, TermFinding::Doubt(doubt));
                    }
                }
                _ => {}
            }
        }
        self.pass_over(terms);
        if self.quoted_integers.is_empty() {
            return;
        }
        for &value in values {
            if self.quoted_integers.remove(&value) {
                let quoted = format!("\"{}\"", terms.show(value));
                report(value, TermFinding::Doubt(slip(terms, value, &quoted)));
            }
        }
    }

    /// A quick test that few names and numbers pass.
    #[inline(always)]
    fn may_be_doubtful(&self, kind: Text, text: &str) -> bool {
        let constants = &self.expectations.constants;
        let begins_with_digit = text.as_bytes().first().is_some_and(u8::is_ascii_digit);
        match kind {
            Text::String => true,
            Text::Symbol => begins_with_digit || constants.may_have_near(text, text.len()),
            Text::Number => constants.may_have_near(text, text.len()),
        }
    }

    #[inline(never)]
    fn doubt_in_constant(&mut self, terms: &Terms, value: Value, kind: Text, text: &str) -> Option<Warning> {
        if kind != Text::Number && text.starts_with(|c: char| c.is_ascii_digit()) {
            if is_digits(text) && self.expectations.has_integer(text) {
                return Some(slip(terms, value, text));
            }
            if let Some(doubt) = self.doubt_in_date(text) {
                return Some(doubt);
            }
        }
        let constants = &self.expectations.constants;
        if constants.is_empty() {
            return None;
        }
        fold_into(text, &mut self.folded);
        if !constants.may_have_near(&self.folded, self.folded.chars().count()) {
            return None;
        }
        Some(slip(terms, value, constants.nearest(&self.folded)?))
    }

    fn doubt_in_date(&mut self, text: &str) -> Option<Warning> {
        if let Some(date) = WrittenDay::of_iso(text) {
            // Databases write `0000-00-00` for no date. But `2024-17-03` may as well be the number of a case.
            let may_be_date = date.has_likely_year() || date.year == 0;
            let is_missing_day = !date.exists()
                && (date.overruns_month() || (may_be_date && self.expectations.deals_with_dates()));
            return if is_missing_day { Some(missing_day(text)) } else { None };
        }
        let date = LocalDate::read(text)?;
        if WrittenDay::overrunning(date.parts).is_some() {
            return Some(missing_day(text));
        }
        if self.date_marks.contains(date.mark) {
            return None;
        }
        self.date_marks.push(date.mark);
        let message = format!(
            "{} looks like a date, but the rules neither write nor match one in this form, and a date is kept \
             as it is spelled; a spreadsheet may have changed it",
            excerpt(text)
        );
        Some(Warning::new(WarningKind::Date, message))
    }

    /// The doubt about a term like `date(2023,2,29)`.
    #[inline(never)]
    fn doubt_in_triple(&self, terms: &Terms, value: Value, arguments: [Value; 3]) -> Option<Warning> {
        if !self.expectations.makes_timestamps() {
            return None;
        }
        overrunning_day(terms, arguments)?;
        Some(missing_day(&terms.show(value)))
    }
}

/// The day that three values stand for, if they are integers and it overruns its month.
pub(super) fn overrunning_day(terms: &Terms, [first, second, third]: [Value; 3]) -> Option<WrittenDay> {
    let integer = |value| match terms.node(value) {
        Node::Small(integer) => u32::try_from(integer).ok(),
        Node::Text(Text::Number, padded) => padded.parse().ok(),
        _ => None,
    };
    WrittenDay::overrunning([integer(first)?, integer(second)?, integer(third)?])
}

#[cold]
pub(super) fn missing_day(date: &str) -> Warning {
    let message = format!(
        "{} looks like a date, but the calendar has no such day; it is kept as it is, and `maketimestamp` would \
         roll it over into another month",
        excerpt(date)
    );
    Warning::new(WarningKind::Date, message)
}

#[cold]
fn slip(terms: &Terms, value: Value, meant: &str) -> Warning {
    let found = terms.show(value);
    let difference = hidden_difference(&found, meant);
    let message =
        format!("{} is not the same as {}, which the rules use{difference}", excerpt(&found), excerpt(meant));
    Warning::new(WarningKind::Slip, message)
}
