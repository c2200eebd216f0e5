//! Limits with their units.

use std::time::Duration;

/// A century is as good as for ever, and can still be added to the present.
const LONGEST_SECONDS: f64 = 3e9;

/// A positive number, and the unit after it in lower case.
struct Measure {
    amount: f64,
    unit: String,
}

impl Measure {
    fn read(text: &str) -> Option<Self> {
        let number = text.trim_end_matches(char::is_alphabetic);
        let amount = number.trim().parse().ok().filter(|amount| *amount > 0.0)?;
        Some(Self { amount, unit: text[number.len()..].to_lowercase() })
    }
}

pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    const ADVICE: &str = "write a duration as in 500ms, 90s, 5m or 2h";
    let Measure { amount, unit } = Measure::read(text).ok_or(ADVICE)?;
    let seconds = match unit.as_str() {
        "ms" => amount / 1000.0,
        "" | "s" => amount,
        "m" | "min" => amount * 60.0,
        "h" => amount * 3600.0,
        _ => return Err(ADVICE),
    };
    Ok(Duration::from_secs_f64(seconds.min(LONGEST_SECONDS)))
}

/// A number of bytes.
pub(super) fn size(text: &str) -> Result<usize, &'static str> {
    const ADVICE: &str = "write a size with its unit, as in 500M or 8G";
    let Measure { amount, unit } = Measure::read(text).ok_or(ADVICE)?;
    let power = match unit.as_str() {
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(ADVICE),
    };
    Ok((amount * 1024_f64.powi(power)) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_have_units() {
        assert_eq!(duration("1.5"), Ok(Duration::from_millis(1500)));
        assert_eq!(duration("2m"), Ok(Duration::from_secs(120)));
        assert_eq!(size("1.5GiB"), Ok(3 << 29));
        assert_eq!(size("500 MB"), Ok(500 << 20));
        assert!(duration("-1").is_err() && duration("nan").is_err() && size("500").is_err());
    }
}
