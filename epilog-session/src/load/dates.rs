//! Recognising dates in data. A date stays the text that it is; this serves the warnings about it.

use std::fmt;
use std::ops::Range;

/// The marks that stand between the parts of a date.
pub(super) const DATE_MARKS: [char; 4] = ['/', '.', ' ', '-'];
/// A number outside these is more likely part of a code than a year.
const LIKELY_YEARS: Range<u32> = 1900..2100;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// The dates from 1927 to 2064, as a spreadsheet counts them.
pub(super) const SERIAL_DATES: Range<i64> = 10_000..60_000;

/// A year, a month and a day, which the calendar may lack. It displays as `2024-01-31`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WrittenDay {
    pub(super) year: u32,
    pub(super) month: u32,
    pub(super) day: u32,
}

impl WrittenDay {
    /// The day at the start of text like `2024-01-31` or `2024-01-31T09:30`.
    pub(super) fn of_iso(text: &str) -> Option<Self> {
        let (date, time) = text.split_at_checked("2024-01-31".len())?;
        if !is_iso_date(date) || !(time.is_empty() || time.starts_with([' ', 'T'])) {
            return None;
        }
        Some(Self { year: digits(&date[..4])?, month: digits(&date[5..7])?, day: digits(&date[8..])? })
    }

    /// The day that a spreadsheet keeps as this number. A fraction is its time of day.
    pub(super) fn of_serial(number: &str) -> Option<Self> {
        let whole = number.split('.').next().filter(|whole| whole.len() == 5)?;
        let serial = digits(whole).filter(|&serial| SERIAL_DATES.contains(&serial.into()))?;
        // Spreadsheets count a 29 February 1900, which was none.
        let mut date = Self { year: 1900, month: 1, day: serial - 1 };
        while date.day > date.days_of_month() {
            date.day -= date.days_of_month();
            date.year += date.month / 12;
            date.month = date.month % 12 + 1;
        }
        Some(date)
    }

    fn days_of_month(self) -> u32 {
        let Self { year, month, .. } = self;
        let is_leap_year = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        match month {
            2 => 28 + u32::from(is_leap_year),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        }
    }

    pub(super) fn exists(self) -> bool {
        (1..=self.days_of_month()).contains(&self.day)
    }

    pub(super) fn has_likely_year(self) -> bool {
        LIKELY_YEARS.contains(&self.year)
    }

    /// Whether it is like 30 February, which is hardly anything but a date with a mistake.
    pub(super) fn overruns_month(self) -> bool {
        self.has_likely_year()
            && (1..=12).contains(&self.month)
            && (29..=31).contains(&self.day)
            && !self.exists()
    }

    /// The day that three numbers in any usual order stand for, if it overruns its month.
    pub(super) fn overrunning([first, second, third]: [u32; 3]) -> Option<Self> {
        let orders = [
            Self { year: first, month: second, day: third },
            Self { day: first, month: second, year: third },
            Self { month: first, day: second, year: third },
        ];
        orders.into_iter().find(|date| date.overruns_month())
    }
}

impl fmt::Display for WrittenDay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

/// Whether the text is like `2024-01-31`.
pub(super) fn is_iso_date(text: &str) -> bool {
    let fits = |(place, byte): (usize, u8)| {
        if matches!(place, 4 | 7) { byte == b'-' } else { byte.is_ascii_digit() }
    };
    text.len() == 10 && text.bytes().enumerate().all(fits)
}

/// Whether a regular expression has enough digits in it to be meant for a date.
pub(super) fn is_date_pattern(pattern: &str) -> bool {
    pattern.matches("\\d").count() + pattern.matches("0-9").count() > 2
}

/// Whether a column's name is like `Date`, `StartDate` or `Born`.
pub(super) fn names_date(column: &str) -> bool {
    const WORDS: [&str; 5] = ["date", "dob", "born", "birthdate", "birthday"];
    column.contains("Date") || column.to_lowercase().split('_').any(|word| WORDS.contains(&word))
}

/// A date as spreadsheets write it for one country: `31/01/2024`, `31.1.2024`, `2024/01/31` or `31-Jan-24`.
#[derive(Clone, Copy)]
pub(super) struct LocalDate {
    /// What stands between its parts.
    pub(super) mark: char,
    /// Its parts as they are written, with a month's number for its name and a year in full.
    pub(super) parts: [u32; 3],
}

impl LocalDate {
    pub(super) fn read(text: &str) -> Option<Self> {
        let mark = text.chars().find(|c| !c.is_ascii_digit()).filter(|mark| DATE_MARKS.contains(mark))?;
        let mut parts = text.splitn(3, mark);
        let first = parts.next()?;
        let middle = parts.next()?;
        let last = parts.next()?.split(' ').next()?;
        let named_month = month_number(middle);
        let middle = named_month.or(day_or_month(middle).filter(|_| mark != ' '))?;
        if let Some(year) = full_year(first).filter(|_| mark == '/') {
            return Some(Self { mark, parts: [year, middle, day_or_month(last)?] });
        }
        // With other marks, `1.2.24` is as likely a version or a section.
        let may_be_short = last.len() == 2 && (mark == '/' || named_month.is_some());
        let year = if may_be_short { 2000 + digits(last)? } else { full_year(last)? };
        Some(Self { mark, parts: [day_or_month(first)?, middle, year] })
    }
}

fn digits(text: &str) -> Option<u32> {
    if text.starts_with('+') { None } else { text.parse().ok() }
}

fn day_or_month(part: &str) -> Option<u32> {
    digits(part).filter(|number| part.len() <= 2 && (1..=31).contains(number))
}

fn full_year(part: &str) -> Option<u32> {
    digits(part).filter(|year| part.len() == 4 && LIKELY_YEARS.contains(year))
}

fn month_number(name: &str) -> Option<u32> {
    let start = name.get(..3)?;
    (1..).zip(MONTHS).find(|(_, month)| start.eq_ignore_ascii_case(month)).map(|(number, _)| number)
}
