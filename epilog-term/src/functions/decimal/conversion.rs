//! Between decimals and terms, text and floats.

use std::str::FromStr;

use num_bigint::BigInt;

use super::{Decimal, DecimalUnits};
use crate::functions::context::{Attempt, MAX_FRACTION_DIGITS, MAX_WHOLE_DIGITS, Setback};
use crate::term::spelling::{self, Digits};
use crate::{Node, Terms, Text, Value};

/// Any number of so many digits fits in an `i128`.
const SHORT_DIGITS: usize = i128::MAX.ilog10() as usize;

/// The digits of a number, if it is within the limits of arithmetic.
#[inline]
fn digits_within_limits(number: &str) -> Attempt<Digits<'_>> {
    let digits = Digits::new(number);
    let fits = digits.whole.len() <= MAX_WHOLE_DIGITS && digits.fraction.len() <= MAX_FRACTION_DIGITS;
    if fits { Ok(digits) } else { Err(Setback::Overflow) }
}

impl Decimal {
    /// The number that a value is. Its scale is the least possible.
    #[inline]
    pub fn of(terms: &Terms, value: Value) -> Attempt<Self> {
        match terms.node(value) {
            Node::Small(integer) => Ok(i128::from(integer).into()),
            Node::Text(Text::Number, text) => Self::parse(text),
            _ => Err(Setback::NoValue),
        }
    }

    /// Reads a text that is known to be a number.
    fn parse(number: &str) -> Attempt<Self> {
        let Digits { negative, whole, fraction } = digits_within_limits(number)?;
        let scale = fraction.len() as u32;
        if whole.len() + fraction.len() <= SHORT_DIGITS {
            let digits = whole.bytes().chain(fraction.bytes());
            let units = digits.fold(0, |units, digit| units * 10 + i128::from(digit - b'0'));
            return Ok(Self::short(if negative { -units } else { units }, scale));
        }
        let units: BigInt = (whole.to_owned() + fraction).parse().expect("digits spell an integer");
        Ok(Self::long(if negative { -units } else { units }, scale))
    }

    /// The value, spelled in the shortest way.
    pub fn value(&self, terms: &Terms) -> Attempt {
        if let Some(integer) = self.as_integer() {
            return Ok(match i64::try_from(integer) {
                Ok(integer) => terms.integer(integer),
                Err(_) => terms.intern(Node::Text(Text::Number, itoa::Buffer::new().format(integer))),
            });
        }
        let text = self.spelling();
        digits_within_limits(&text)?;
        Ok(terms.intern(spelling::constant(&text)))
    }

    fn spelling(&self) -> String {
        match &self.units {
            DecimalUnits::Short(0) => "0".to_owned(),
            DecimalUnits::Short(units) => {
                self.with_sign_and_point(itoa::Buffer::new().format(units.unsigned_abs()))
            }
            DecimalUnits::Long(units) => self.with_sign_and_point(&units.magnitude().to_string()),
        }
    }

    /// The spelling, given the digits of the units.
    fn with_sign_and_point(&self, digits: &str) -> String {
        let places = self.scale as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        // Room for the sign, the point and a few zeros.
        let mut text = String::with_capacity(digits.len() + 8);
        if self.is_negative() {
            text.push('-');
        }
        text.push_str(if whole.is_empty() { "0" } else { whole });
        let significant = fraction.trim_end_matches('0');
        if !significant.is_empty() {
            text.push('.');
            text.extend(std::iter::repeat_n('0', places - fraction.len()));
            text.push_str(significant);
        }
        text
    }

    /// The shortest decimal that stands for a finite float.
    pub fn from_float(float: f64) -> Attempt<Self> {
        if float.is_nan() {
            Err(Setback::NoValue)
        } else if float.is_infinite() {
            Err(Setback::Overflow)
        } else {
            Self::parse(&float.to_string())
        }
    }

    /// The nearest `f64` or `f32`. Very close to zero it has few digits or none, and is then not *normal*.
    pub fn to_float<F: FromStr>(&self) -> F {
        self.spelling().parse().ok().expect("any decimal spells a float")
    }

    /// The number with the digits of its nearest float, even if it is too close to zero to have one.
    pub fn rounded_as_float(&self) -> Attempt<Self> {
        let float: f64 = self.to_float();
        if float.abs() >= f64::MIN_POSITIVE || self.is_zero() {
            return Self::from_float(float);
        }
        let magnitude = self.magnitude();
        let digits = Self::from_float(self.shifted(-magnitude).to_float())?;
        Ok(digits.shifted(magnitude).round_to(MAX_FRACTION_DIGITS as i32))
    }
}
