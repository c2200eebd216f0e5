//! Timestamps, which are milliseconds since 1970 in UTC, on the Gregorian calendar.

use super::decimal::Decimal;
use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::Value;

const DAY: i64 = 86_400_000;
/// As in JavaScript, dates reach 100,000,000 days either side of 1970.
const LAST: i64 = 100_000_000 * DAY;
/// The calendar repeats after 400 years, which have this many days.
const CYCLE: i64 = 146_097;

fn within_range(integer: i128) -> Step<i64> {
    i64::try_from(integer).ok().filter(|integer| (-LAST..=LAST).contains(integer)).ok_or(Stop::NoValue)
}

/// The whole part of a number.
fn whole(context: Context<'_>, value: Value) -> Step<i64> {
    if let Some(integer) = value.as_small() {
        return Ok(integer);
    }
    within_range(Decimal::of(context.terms, value)?.trunc().as_integer().ok_or(Stop::NoValue)?)
}

/// The days from 1970 to the start of a month, which is counted from January of the year 0.
fn days_before(month: i64) -> i64 {
    // In years that begin in March, the leap day comes last and the months follow a steady pattern.
    let (year, month) = ((month - 2).div_euclid(12), (month - 2).rem_euclid(12));
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 - 719_468
}

/// The month, counted as for [`days_before`], in which a timestamp falls.
fn month_of(stamp: i64) -> i64 {
    let day = stamp.div_euclid(DAY);
    let guess = 1970 * 12 + (day * 400 * 12).div_euclid(CYCLE);
    guess - i64::from(days_before(guess) > day) + i64::from(days_before(guess + 1) <= day)
}

/// The time at which the query or action began, unless the settings fix it.
pub fn timestamp(context: Context<'_>, _: &[Value]) -> Outcome {
    Ok(Some(context.terms.integer(context.world.now())))
}

/// The timestamp of a year, month, day, hour, minute and second. Each rolls over into the one before it, and the
/// years 0 to 99 stand for 1900 to 1999.
pub fn maketimestamp(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("maketimestamp", || {
        let [year, month, day, hour, minute, second] = exactly(arguments)?.map(|part| whole(context, part));
        let year = year.map(|year| if (0..100).contains(&year) { year + 1900 } else { year })?;
        let days = i128::from(days_before(year * 12 + month? - 1) + day? - 1);
        let seconds = ((days * 24 + i128::from(hour?)) * 60 + i128::from(minute?)) * 60 + i128::from(second?);
        Decimal::from(i128::from(within_range(seconds * 1000)?)).value(context.terms)
    })
}

macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident: $part:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            let part: fn(i64) -> i64 = $part;
            outcome(stringify!($name), || {
                let [stamp] = exactly(arguments)?;
                Ok(context.terms.integer(part(whole(context, stamp)?)))
            })
        }
    )*};
}

parts! {
    /// The year of a timestamp.
    getyear: |stamp| month_of(stamp).div_euclid(12);
    /// The month of a timestamp, from 1 to 12.
    getmonth: |stamp| month_of(stamp).rem_euclid(12) + 1;
    /// The day of the month of a timestamp, from 1 to 31.
    getdate: |stamp| stamp.div_euclid(DAY) - days_before(month_of(stamp)) + 1;
    /// The hour of a timestamp, from 0 to 23.
    gethour: |stamp| stamp.rem_euclid(DAY) / 3_600_000;
    /// The minute of a timestamp, from 0 to 59.
    getminute: |stamp| stamp.rem_euclid(3_600_000) / 60_000;
    /// The second of a timestamp, from 0 to 59.
    getsecond: |stamp| stamp.rem_euclid(60_000) / 1000;
}
