//! The value of `--clock`: a number of milliseconds, or a date and time of ISO 8601.

const MINUTE: i64 = 60_000;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

/// Milliseconds since 1970. A time without an offset is in UTC.
pub(super) fn timestamp(text: &str) -> Result<i64, &'static str> {
    let stamp = text.parse().ok().or_else(|| TimeText { rest: text }.timestamp());
    stamp.ok_or("write a time as in 2025-03-01 or 2025-03-01T09:30:00Z")
}

/// A date and time that is being read.
struct TimeText<'a> {
    rest: &'a str,
}

impl TimeText<'_> {
    fn timestamp(mut self) -> Option<i64> {
        let mut stamp = self.days_since_1970()? * DAY;
        if self.take(&['T', 't', ' ']) {
            stamp += self.time_of_day(23)?;
            stamp -= self.offset()?;
        }
        // The name of a zone may follow in brackets, but only the offset counts.
        let is_zone = self.rest.starts_with('[') && self.rest.ends_with(']');
        (self.rest.is_empty() || is_zone).then_some(stamp)
    }

    fn days_since_1970(&mut self) -> Option<i64> {
        let year = if self.take(&['-']) {
            -self.digits(6)?
        } else if self.take(&['+']) {
            self.digits(6)?
        } else {
            self.digits(4)?
        };
        let has_dashes = self.take(&['-']);
        let month = self.digits(2).filter(|month| (1..=12).contains(month))?;
        if self.take(&['-']) != has_dashes {
            return None;
        }
        let first = first_of_month(year, month);
        let length = first_of_month(year, month + 1) - first;
        let day = self.digits(2).filter(|day| (1..=length).contains(day))?;
        Some(first + day - 1)
    }

    /// Milliseconds, from hours that may be followed by minutes, seconds and a fraction.
    fn time_of_day(&mut self, last_hour: i64) -> Option<i64> {
        let hours = self.digits(2).filter(|&hours| hours <= last_hour)?;
        let mut time = hours * HOUR;
        if !self.has_field() {
            return Some(time);
        }
        time += self.digits(2).filter(|&minutes| minutes < 60)? * MINUTE;
        if !self.has_field() {
            return Some(time);
        }
        // A timestamp has no leap second.
        time += self.digits(2).filter(|&seconds| seconds <= 60)?.min(59) * 1000;
        if self.take(&['.', ',']) {
            time += self.fraction()?;
        }
        Some(time)
    }

    /// How far the time is ahead of UTC.
    fn offset(&mut self) -> Option<i64> {
        if self.take(&['+']) {
            return self.time_of_day(25);
        }
        if self.take(&['-']) {
            return Some(-self.time_of_day(25)?);
        }
        self.take(&['Z', 'z']);
        Some(0)
    }

    /// The whole thousandths in the digits after a decimal mark.
    fn fraction(&mut self) -> Option<i64> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let fraction = self.digits(length.clamp(1, 9))?;
        Some(fraction * 1000 / 10_i64.pow(length.min(9) as u32))
    }

    /// Whether minutes or seconds follow. It steps over their colon, which may be left out.
    fn has_field(&mut self) -> bool {
        self.take(&[':']) || self.rest.starts_with(|next: char| next.is_ascii_digit())
    }

    fn take(&mut self, signs: &[char]) -> bool {
        let Some(rest) = self.rest.strip_prefix(signs) else { return false };
        self.rest = rest;
        true
    }

    fn digits(&mut self, count: usize) -> Option<i64> {
        let (digits, rest) = self.rest.split_at_checked(count)?;
        self.rest = rest;
        if digits.bytes().all(|byte| byte.is_ascii_digit()) { digits.parse().ok() } else { None }
    }
}

/// The days from 1970 to the start of a month. The month 13 is the next January.
fn first_of_month(year: i64, month: i64) -> i64 {
    // In years that begin in March, the leap day comes last and the months follow a steady pattern.
    let months_from_march = year * 12 + month - 3;
    let year = months_from_march.div_euclid(12);
    let month = months_from_march.rem_euclid(12);
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 - 719_468
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_utc_unless_they_say_otherwise() {
        for (text, stamp) in [
            ("-5", -5),
            ("1970-01-02", DAY),
            ("1969-12-31T23", -HOUR),
            ("1970-01-01T01:00:00", HOUR),
            ("1970-01-01T01:00:00+01:00", 0),
            ("1970-01-01 00:00-0130", 90 * MINUTE),
            ("1970-01-01T01:00:00.25+01:00[Europe/Paris]", 250),
            ("19700101t000001,0019z", 1001),
            ("2024-02-29", 1_709_164_800_000),
            ("2025-03-01T09:30:00Z", 1_740_821_400_000),
        ] {
            assert_eq!(timestamp(text), Ok(stamp), "{text}");
        }
    }

    #[test]
    fn a_time_that_the_calendar_lacks_is_refused() {
        let dates = [
            "",
            "01/02/2024",
            "2023-02-29",
            "1900-02-29",
            "2024-13-01",
            "2024-04-31",
            "2024-1-1",
            "2024-0101",
        ];
        let times = ["T", "T24:00", "T12:60", "T12:", "T12:00:00.", "T12:00+", "T12:00Z+01", "Té", "Z"];
        for text in dates.map(String::from).into_iter().chain(times.map(|time| format!("2024-01-01{time}"))) {
            assert!(timestamp(&text).is_err(), "{text}");
        }
    }
}
