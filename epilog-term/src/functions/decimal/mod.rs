//! Exact decimal numbers: in 128 bits while they fit, and in big integers beyond.
//!
//! This file has the operations whose results always end. `quotient` divides, and `conversion` leads to and from
//! terms and floats.

mod conversion;
mod quotient;

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::context::{Attempt, MAX_FRACTION_DIGITS, MAX_WHOLE_DIGITS, Setback};

/// On the way to a result, a number may be this many times as long as the limits allow. That only keeps the work
/// bounded: [`Decimal::value`] applies the limits themselves.
const LEEWAY: usize = 4;
/// A digit takes less than 10/3 bits.
const MOST_BITS: u64 = LEEWAY as u64 * ((MAX_WHOLE_DIGITS + MAX_FRACTION_DIGITS) as u64 * 10 / 3);
const MOST_PLACES: u32 = (LEEWAY * MAX_FRACTION_DIGITS) as u32;

/// A whole number of *units*, each `10^-scale`. So the *scale* is the number of places, some of which may be zeros.
#[derive(Clone, Debug)]
pub(super) struct Decimal {
    units: DecimalUnits,
    scale: u32,
}

/// `Long` only for what `Short` cannot hold.
#[derive(Clone, Debug)]
enum DecimalUnits {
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
    pub const ZERO: Self = Self::short(0, 0);
    pub const HALF: Self = Self::short(5, 1);
    pub const ONE: Self = Self::short(1, 0);

    pub const fn short(units: i128, scale: u32) -> Self {
        Self { units: DecimalUnits::Short(units), scale }
    }

    pub fn long(units: BigInt, scale: u32) -> Self {
        match units.to_i128() {
            Some(units) => Self::short(units, scale),
            None => Self { units: DecimalUnits::Long(units), scale },
        }
    }

    /// The number, if it has no places and fits.
    pub fn as_integer(&self) -> Option<i128> {
        self.short_at(0)
    }

    /// The number, if it has no places.
    pub fn as_big_integer(&self) -> Option<BigInt> {
        (self.scale == 0).then(|| self.long_at(0))
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i128 {
        match &self.units {
            DecimalUnits::Short(units) => units.signum(),
            DecimalUnits::Long(units) if units.is_negative() => -1,
            DecimalUnits::Long(_) => 1,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.sign() == 0
    }

    pub fn is_negative(&self) -> bool {
        self.sign() < 0
    }

    /// The power of ten that its first digit stands for. It must not be zero.
    pub fn magnitude(&self) -> i32 {
        let digits_after_first = match &self.units {
            DecimalUnits::Short(units) => units.unsigned_abs().ilog10() as usize,
            DecimalUnits::Long(units) => units.magnitude().to_string().len() - 1,
        };
        digits_after_first as i32 - self.scale as i32
    }

    /// The units at a scale, if that is no coarser than its own and they fit.
    #[inline]
    fn short_at(&self, scale: u32) -> Option<i128> {
        let DecimalUnits::Short(units) = self.units else { return None };
        if scale == self.scale {
            return Some(units);
        }
        let factor = 10_i128.checked_pow(scale.checked_sub(self.scale)?)?;
        units.checked_mul(factor)
    }

    /// The units at a scale that is no coarser than its own.
    fn long_at(&self, scale: u32) -> BigInt {
        let finer_by = scale.checked_sub(self.scale).expect("no digit is lost");
        let factor = power_of_ten(finer_by);
        match &self.units {
            DecimalUnits::Short(units) => factor * units,
            DecimalUnits::Long(units) => factor * units,
        }
    }

    /// The units at any scale. Further places are cut off.
    pub fn units_at(&self, scale: u32) -> BigInt {
        if scale >= self.scale {
            return self.long_at(scale);
        }
        self.long_at(self.scale) / power_of_ten(self.scale - scale)
    }

    /// Works on the units of both numbers at a common scale, in the `short` way unless that overflows.
    #[inline]
    fn combine(
        &self,
        other: &Self,
        short: impl FnOnce(i128, i128) -> Option<i128>,
        long: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        let scale = self.scale.max(other.scale);
        if let Some(left) = self.short_at(scale)
            && let Some(right) = other.short_at(scale)
            && let Some(units) = short(left, right)
        {
            return Self::short(units, scale);
        }
        self.combine_long(other, scale, long)
    }

    #[cold]
    fn combine_long(&self, other: &Self, scale: u32, long: fn(BigInt, BigInt) -> BigInt) -> Self {
        Self::long(long(self.long_at(scale), other.long_at(scale)), scale)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_add, |left, right| left + right)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_sub, |left, right| left - right)
    }

    pub fn negated(&self) -> Self {
        Self::ZERO.minus(self)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { self.negated() } else { self.clone() }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).sign().cmp(&0)
    }

    pub fn times(&self, other: &Self) -> Attempt<Self> {
        let scale = self.scale + other.scale;
        if scale > MOST_PLACES {
            return Err(Setback::Overflow);
        }
        if let DecimalUnits::Short(left) = self.units
            && let DecimalUnits::Short(right) = other.units
            && let Some(units) = left.checked_mul(right)
        {
            return Ok(Self::short(units, scale));
        }
        let units = self.long_at(self.scale) * other.long_at(other.scale);
        if units.bits() > MOST_BITS {
            return Err(Setback::Overflow);
        }
        Ok(Self::long(units, scale))
    }

    /// The number times ten to a power.
    pub fn shifted(&self, power: i32) -> Self {
        match self.scale.checked_add_signed(-power) {
            Some(scale) => Self { units: self.units.clone(), scale },
            None => Self::long(self.long_at(power.unsigned_abs()), 0),
        }
    }

    /// What is left after dividing towards zero.
    pub fn remainder(&self, divisor: &Self) -> Attempt<Self> {
        if divisor.is_zero() {
            return Err(Setback::NoValue);
        }
        Ok(self.combine(divisor, i128::checked_rem, |left, right| left % right))
    }

    pub fn floor(&self) -> Self {
        // At the common scale, `one` is the number of units in 1. So the quotient counts whole numbers.
        let quotient = self.combine(&Self::ONE, i128::checked_div_euclid, |units, one| units.div_floor(&one));
        Self { units: quotient.units, scale: 0 }
    }

    pub fn ceil(&self) -> Self {
        self.negated().floor().negated()
    }

    pub fn trunc(&self) -> Self {
        if self.is_negative() { self.ceil() } else { self.floor() }
    }

    /// The nearest integer, with halves going up.
    pub fn round(&self) -> Self {
        self.plus(&Self::HALF).floor()
    }

    /// The nearest number with at most so many places, with halves going up.
    pub fn round_to(&self, places: i32) -> Self {
        if self.scale as i32 <= places {
            return self.clone();
        }
        self.shifted(places).round().shifted(-places)
    }

    /// The nearest number with at most so many significant digits.
    pub fn round_to_digits(&self, digits: u32) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        self.round_to(digits as i32 - 1 - self.magnitude())
    }

    /// The root of this degree to so many places, with the rest cut off. A negative number has only odd roots.
    pub fn root_to(&self, degree: u32, places: u32) -> Attempt<Self> {
        if self.is_negative() && degree.is_multiple_of(2) {
            return Err(Setback::NoValue);
        }
        Ok(Self::long(self.units_at(places * degree).nth_root(degree), places))
    }

    /// The root of this degree, if there is one and it is a decimal that ends.
    pub fn exact_root(&self, degree: u32) -> Option<Self> {
        let places = self.scale.div_ceil(degree);
        let root = self.root_to(degree, places).ok()?;
        let is_exact = root.long_at(places).pow(degree) == self.long_at(places * degree);
        is_exact.then_some(root)
    }
}
