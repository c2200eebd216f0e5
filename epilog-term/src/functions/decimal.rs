//! Exact decimal numbers: in 128 bits while they fit, and in big integers beyond.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Step, Stop};
use crate::term::spelling::Digits;
use crate::{Node, Terms, Text, Value};

/// How many digits arithmetic allows before the point.
pub const MAX_WHOLE_DIGITS: usize = 100;
/// How many digits arithmetic allows after the point. Compound interest on a rounded rate needs thousands.
pub const MAX_FRACTION_DIGITS: usize = 20_000;
/// A quotient that does not end keeps this many places, or this many significant digits if that is more.
const QUOTIENT_DIGITS: u32 = 28;
/// No number within the limits has more bits than this.
const MAX_BITS: u64 = (MAX_WHOLE_DIGITS + MAX_FRACTION_DIGITS) as u64 * 10 / 3;

/// A whole number of units, each `10^-scale`.
#[derive(Clone, Debug)]
pub(super) struct Decimal {
    units: Units,
    scale: u32,
}

/// `Long` only for what `Short` cannot hold.
#[derive(Clone, Debug)]
enum Units {
    Short(i128),
    Long(BigInt),
}

fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

impl From<i128> for Decimal {
    fn from(integer: i128) -> Self {
        Self::short(integer, 0)
    }
}

impl Decimal {
    pub const HALF: Self = Self::short(5, 1);

    const fn short(units: i128, scale: u32) -> Self {
        Self { units: Units::Short(units), scale }
    }

    pub fn long(units: BigInt, scale: u32) -> Self {
        Self { units: units.to_i128().map_or(Units::Long(units), Units::Short), scale }
    }

    /// The number that a value is. Its scale is the least possible.
    #[inline]
    pub fn of(terms: &Terms, value: Value) -> Step<Self> {
        match terms.node(value) {
            Node::Small(integer) => Ok(i128::from(integer).into()),
            Node::Text(Text::Number, text) => Self::parse(text),
            _ => Err(Stop::NoValue),
        }
    }

    pub fn parse(number: &str) -> Step<Self> {
        let Digits { negative, whole, fraction } = Digits::new(number);
        if whole.len() > MAX_WHOLE_DIGITS || fraction.len() > MAX_FRACTION_DIGITS {
            return Err(Stop::Overflow);
        }
        let scale = fraction.len() as u32;
        if whole.len() + fraction.len() <= i128::MAX.ilog10() as usize {
            let units =
                whole.bytes().chain(fraction.bytes()).fold(0, |n, digit| n * 10 + i128::from(digit - b'0'));
            return Ok(Self::short(if negative { -units } else { units }, scale));
        }
        let units: BigInt = [whole, fraction].concat().parse().map_err(|_| Stop::NoValue)?;
        Ok(Self::long(if negative { -units } else { units }, scale))
    }

    /// The shortest decimal that stands for a finite float.
    pub fn from_float(float: f64) -> Step<Self> {
        match float {
            _ if float.is_nan() => Err(Stop::NoValue),
            _ if float.is_infinite() => Err(Stop::Overflow),
            _ => Self::parse(&float.to_string()),
        }
    }

    /// The nearest float. A number too close to zero to have one is an overflow.
    pub fn to_float(&self) -> Step<f64> {
        let float = self.spelling().parse::<f64>().map_err(|_| Stop::NoValue)?;
        if float.is_normal() || self.sign() == 0 { Ok(float) } else { Err(Stop::Overflow) }
    }

    /// The value, spelled in the shortest way.
    pub fn value(&self, terms: &Terms) -> Step {
        if let Some(integer) = self.as_integer() {
            let small = i64::try_from(integer).ok().and_then(Value::small);
            return Ok(small.unwrap_or_else(|| {
                terms.intern(Node::Text(Text::Number, itoa::Buffer::new().format(integer)))
            }));
        }
        let text = self.spelling();
        let Digits { whole, fraction, .. } = Digits::new(&text);
        if whole.len() > MAX_WHOLE_DIGITS || fraction.len() > MAX_FRACTION_DIGITS {
            return Err(Stop::Overflow);
        }
        Ok(terms.intern(crate::term::spelling::constant(&text)))
    }

    fn spelling(&self) -> String {
        let (mut buffer, long);
        let digits = match &self.units {
            Units::Short(0) => return "0".to_owned(),
            Units::Short(units) => {
                buffer = itoa::Buffer::new();
                buffer.format(units.unsigned_abs())
            }
            Units::Long(units) => {
                long = units.magnitude().to_string();
                &long
            }
        };
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(self.scale as usize));
        let mut text = String::with_capacity(digits.len() + 8);
        text.push_str(if self.sign() < 0 { "-" } else { "" });
        text.push_str(if whole.is_empty() { "0" } else { whole });
        if let significant = fraction.trim_end_matches('0')
            && !significant.is_empty()
        {
            text.push('.');
            text.extend(std::iter::repeat_n('0', self.scale as usize - fraction.len()));
            text.push_str(significant);
        }
        text
    }

    /// The number, if it has no places and fits.
    pub fn as_integer(&self) -> Option<i128> {
        self.short_at(0)
    }

    /// The number, if it has no places.
    pub fn as_big_integer(&self) -> Option<BigInt> {
        (self.scale == 0).then(|| self.long_at(0))
    }

    pub fn sign(&self) -> i128 {
        match &self.units {
            Units::Short(units) => units.signum(),
            Units::Long(units) if units.is_negative() => -1,
            Units::Long(_) => 1,
        }
    }

    /// The units at a finer scale, if they fit.
    #[inline]
    fn short_at(&self, scale: u32) -> Option<i128> {
        match self.units {
            Units::Short(units) if scale == self.scale => Some(units),
            Units::Short(units) => units.checked_mul(10_i128.checked_pow(scale.checked_sub(self.scale)?)?),
            Units::Long(_) => None,
        }
    }

    /// The units at a finer scale.
    fn long_at(&self, scale: u32) -> BigInt {
        let factor = power_of_ten(scale - self.scale);
        match &self.units {
            Units::Short(units) => factor * units,
            Units::Long(units) => factor * units,
        }
    }

    /// Works on the units of both numbers at a common scale, in the `short` way unless that overflows.
    #[inline]
    pub fn combine(
        &self,
        other: &Self,
        short: impl FnOnce(i128, i128) -> Option<i128>,
        long: impl FnOnce(BigInt, BigInt) -> BigInt,
    ) -> Self {
        let scale = self.scale.max(other.scale);
        match self.short_at(scale).zip(other.short_at(scale)).and_then(|(a, b)| short(a, b)) {
            Some(units) => Self::short(units, scale),
            None => Self::long(long(self.long_at(scale), other.long_at(scale)), scale),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_add, |a, b| a + b)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_sub, |a, b| a - b)
    }

    pub fn negated(&self) -> Self {
        Self::from(0).minus(self)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).sign().cmp(&0)
    }

    pub fn times(&self, other: &Self) -> Step<Self> {
        let scale = self.scale + other.scale;
        let product = match (&self.units, &other.units) {
            (Units::Short(a), Units::Short(b)) => a.checked_mul(*b).map(|units| Self::short(units, scale)),
            _ => None,
        };
        let product = product
            .unwrap_or_else(|| Self::long(self.long_at(self.scale) * other.long_at(other.scale), scale));
        // This only keeps the work bounded. `value` applies the exact limits.
        let too_long = matches!(&product.units, Units::Long(units) if units.bits() > 4 * MAX_BITS);
        if too_long || scale as usize > 4 * MAX_FRACTION_DIGITS { Err(Stop::Overflow) } else { Ok(product) }
    }

    /// What is left after dividing towards zero.
    pub fn remainder(&self, divisor: &Self) -> Step<Self> {
        if divisor.sign() == 0 {
            return Err(Stop::NoValue);
        }
        Ok(self.combine(divisor, i128::checked_rem, |a, b| a % b))
    }

    /// The quotient: exact if it ends, and otherwise rounded to the nearest, which cannot be a tie.
    pub fn quotient(&self, divisor: &Self) -> Step<Self> {
        if divisor.sign() == 0 {
            return Err(Stop::NoValue);
        }
        let scale = self.scale.max(divisor.scale);
        let short = self.short_at(scale).zip(divisor.short_at(scale)).and_then(|(a, b)| short_quotient(a, b));
        Ok(short.unwrap_or_else(|| long_quotient(&self.long_at(scale), &divisor.long_at(scale))))
    }

    pub fn floor(&self) -> Self {
        let floor = |a: i128, one| a.checked_div_euclid(one);
        Self { scale: 0, ..self.combine(&1.into(), floor, |a, one| a.div_floor(&one)) }
    }

    pub fn ceil(&self) -> Self {
        self.negated().floor().negated()
    }

    pub fn trunc(&self) -> Self {
        if self.sign() < 0 { self.ceil() } else { self.floor() }
    }

    /// A power, by repeated squaring.
    pub fn power(&self, exponent: &BigInt) -> Step<Self> {
        let mut power = Self::from(1);
        for bit in (0..exponent.bits()).rev() {
            power = power.times(&power)?;
            if exponent.magnitude().bit(bit) {
                power = power.times(self)?;
            }
        }
        if exponent.is_negative() { Self::from(1).quotient(&power) } else { Ok(power) }
    }

    /// The root of this degree, if it is a decimal that ends.
    pub fn exact_root(&self, degree: u32) -> Option<Self> {
        let scale = self.scale.next_multiple_of(degree);
        let units = Some(self.long_at(scale)).filter(|units| degree % 2 == 1 || !units.is_negative())?;
        let root = units.nth_root(degree);
        (root.pow(degree) == units).then(|| Self::long(root, scale / degree))
    }
}

/// A quotient that ends, if the work fits 128 bits.
fn short_quotient(dividend: i128, divisor: i128) -> Option<Decimal> {
    let twos = divisor.trailing_zeros();
    let (mut rest, mut fives) = (divisor >> twos, 0);
    while rest % 5 == 0 {
        (rest, fives) = (rest / 5, fives + 1);
    }
    let scale = twos.max(fives);
    let scaled = dividend.checked_mul(10_i128.checked_pow(scale)?)?;
    (scaled.checked_rem(divisor)? == 0).then(|| Decimal::short(scaled / divisor, scale))
}

fn long_quotient(dividend: &BigInt, divisor: &BigInt) -> Decimal {
    // The quotient ends, if at all, once the powers of two and five in the divisor are used up.
    let twos = divisor.trailing_zeros().unwrap_or(0);
    let odd = divisor >> twos;
    let most_fives = if (&odd % 5_u8).is_zero() { odd.bits() / 2 } else { 0 };
    let scale = twos.max(most_fives) as u32;
    let (units, rest) = (dividend * power_of_ten(scale)).div_rem(divisor);
    if rest.is_zero() {
        return Decimal::long(units, scale);
    }
    let (a, b) = (dividend.magnitude(), divisor.magnitude());
    // The zeros that follow the point: first from below, as 3/10 is less than the logarithm of two.
    let mut zeros = (b.bits().saturating_sub(a.bits() + 1) * 3 / 10) as u32;
    let mut shifted = a * power_of_ten(zeros + 1).magnitude();
    while &shifted < b {
        (shifted, zeros) = (shifted * 10_u8, zeros + 1);
    }
    let units = (shifted * power_of_ten(QUOTIENT_DIGITS - 1).magnitude() * 2_u8 + b) / (b * 2_u8);
    Decimal::long(BigInt::from_biguint(dividend.sign() * divisor.sign(), units), zeros + QUOTIENT_DIGITS)
}
