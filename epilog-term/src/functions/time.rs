//! Timestamps, which are milliseconds since 1970 in UTC, on the Gregorian calendar.

use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use super::decimal::Decimal;
use crate::Value;

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

/// As in JavaScript, dates reach 100,000,000 days either side of 1970.
const LAST_TIMESTAMP: i64 = 100_000_000 * DAY;

/// A month, as the number of months from January of the year 0.
#[derive(Clone, Copy)]
struct CalendarMonth {
    count: i64,
}

impl CalendarMonth {
    /// The calendar repeats after 400 years.
    const MONTHS_PER_CYCLE: i64 = 400 * 12;
    const DAYS_PER_CYCLE: i64 = 146_097;

    /// January is 1, and any number outside the year rolls over.
    fn new(year: i64, number: i64) -> Self {
        Self { count: year * 12 + number - 1 }
    }

    /// The month in which a timestamp falls.
    fn of(timestamp: i64) -> Self {
        let day = timestamp.div_euclid(DAY);
        // Months of the average length put it out by at most one.
        let guess = Self::new(1970, 1).later((day * Self::MONTHS_PER_CYCLE).div_euclid(Self::DAYS_PER_CYCLE));
        if day < guess.first_day() {
            guess.later(-1)
        } else if day >= guess.later(1).first_day() {
            guess.later(1)
        } else {
            guess
        }
    }

    fn later(self, months: i64) -> Self {
        Self { count: self.count + months }
    }

    fn year(self) -> i64 {
        self.count.div_euclid(12)
    }

    /// From 1 to 12.
    fn number(self) -> i64 {
        self.count.rem_euclid(12) + 1
    }

    /// Its first day, as the number of days from the start of 1970.
    fn first_day(self) -> i64 {
        /// From March of the year 0.
        const DAYS_TO_1970: i64 = 719_468;
        // In years that begin in March the leap day comes last, and every five months have 153 days.
        let from_march = self.later(-2);
        let years = from_march.year();
        let months = from_march.number() - 1;
        let leap_days = years.div_euclid(4) - years.div_euclid(100) + years.div_euclid(400);
        years * 365 + leap_days + (153 * months + 2) / 5 - DAYS_TO_1970
    }
}

fn within_range(integer: i128) -> Attempt<i64> {
    let is_within = integer.unsigned_abs() <= LAST_TIMESTAMP as u128;
    if is_within { Ok(integer as i64) } else { Err(Setback::NoValue) }
}

/// The whole part of a number, if it is no larger than a timestamp can be.
fn whole_part(context: Context<'_>, value: Value) -> Attempt<i64> {
    if let Some(integer) = value.as_small() {
        return Ok(integer);
    }
    let whole = Decimal::of(context.terms, value)?.trunc();
    within_range(whole.as_integer().ok_or(Setback::NoValue)?)
}

/// The time at which the query or action began, unless the settings fix it.
pub fn timestamp(context: Context<'_>, _: &[Value]) -> Outcome {
    outcome("timestamp", || match context.world.now() {
        Some(now) => Ok(context.terms.integer(now)),
        None => Err(Setback::Refused(
            "there is no clock here; give the time with `--clock` (in Rust, `Settings::clock`)".to_owned(),
        )),
    })
}

/// The timestamp of a year, month, day, hour, minute and second. Each rolls over into the one before it, and the
/// years 0 to 99 stand for 1900 to 1999.
pub fn maketimestamp(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("maketimestamp", || {
        let mut parts = [0; 6];
        for (part, argument) in parts.iter_mut().zip(exactly::<6>(arguments)?) {
            *part = whole_part(context, argument)?;
        }
        let [year, month, day, hour, minute, second] = parts;
        let year = if (0..100).contains(&year) { year + 1900 } else { year };
        let days = CalendarMonth::new(year, month).first_day() + day - 1;
        // Huge parts may cancel out, so the sum needs more than 64 bits.
        let span = |count: i64, unit: i64| i128::from(count) * i128::from(unit);
        let timestamp = span(days, DAY) + span(hour, HOUR) + span(minute, MINUTE) + span(second, SECOND);
        Ok(context.terms.integer(within_range(timestamp)?))
    })
}

/// The outcome of a function that gives a part of a timestamp.
#[inline(never)]
fn part_of_timestamp(name: &str, context: Context<'_>, arguments: &[Value], part: fn(i64) -> i64) -> Outcome {
    outcome(name, || {
        let [timestamp] = exactly(arguments)?;
        Ok(context.terms.integer(part(whole_part(context, timestamp)?)))
    })
}

/// Reads lines of `name: function of the timestamp;`.
macro_rules! timestamp_parts {
    ($($(#[$doc:meta])* $name:ident: $part:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            part_of_timestamp(stringify!($name), context, arguments, $part)
        }
    )*};
}

timestamp_parts! {
    /// The year of a timestamp.
    getyear: |timestamp| CalendarMonth::of(timestamp).year();
    /// The month of a timestamp, from 1 to 12.
    getmonth: |timestamp| CalendarMonth::of(timestamp).number();
    /// The day of the month of a timestamp, from 1 to 31.
    getdate: |timestamp| timestamp.div_euclid(DAY) - CalendarMonth::of(timestamp).first_day() + 1;
    /// The hour of a timestamp, from 0 to 23.
    gethour: |timestamp| timestamp.rem_euclid(DAY) / HOUR;
    /// The minute of a timestamp, from 0 to 59.
    getminute: |timestamp| timestamp.rem_euclid(HOUR) / MINUTE;
    /// The second of a timestamp, from 0 to 59.
    getsecond: |timestamp| timestamp.rem_euclid(MINUTE) / SECOND;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::functions::world::World;
    use crate::{Fault, Terms};

    #[test]
    fn with_no_clock_the_time_is_an_error_that_says_how_to_set_one() {
        let fault =
            timestamp(Context { terms: &Terms::new(), world: &World::without_clock() }, &[]).unwrap_err();
        let Fault::Function(reason) = *fault else { panic!("{fault:?}") };
        assert!(reason.contains("no clock") && reason.contains("Settings::clock"), "{reason}");
    }
}
