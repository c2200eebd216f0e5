//! Division, which is the one operation of arithmetic that may have to round.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Decimal, power_of_ten};
use crate::functions::context::{Attempt, Setback};

/// A quotient that does not end keeps this many places, or this many significant digits if that is more.
const QUOTIENT_DIGITS: u32 = 28;

impl Decimal {
    /// The quotient: exact if it ends, and otherwise rounded to the nearest, which cannot be a tie.
    pub fn quotient(&self, divisor: &Self) -> Attempt<Self> {
        if divisor.is_zero() {
            return Err(Setback::NoValue);
        }
        let scale = self.scale.max(divisor.scale);
        if let Some(dividend) = self.short_at(scale)
            && let Some(divisor) = divisor.short_at(scale)
            && let Some(quotient) = short_exact_quotient(dividend, divisor)
        {
            return Ok(quotient);
        }
        let dividend = self.long_at(scale);
        let divisor = divisor.long_at(scale);
        Ok(long_exact_quotient(&dividend, &divisor).unwrap_or_else(|| rounded_quotient(&dividend, &divisor)))
    }

    /// A power, by repeated squaring. A negative one is a quotient.
    pub fn power(&self, exponent: &BigInt) -> Attempt<Self> {
        let mut power = Self::ONE;
        for bit in (0..exponent.bits()).rev() {
            power = power.times(&power)?;
            if exponent.magnitude().bit(bit) {
                power = power.times(self)?;
            }
        }
        if exponent.is_negative() { Self::ONE.quotient(&power) } else { Ok(power) }
    }
}

/// The quotient, if it ends and the work fits 128 bits.
///
/// A quotient ends, if at all, within as many places as the divisor has factors of two, or of five if those are more.
fn short_exact_quotient(dividend: i128, divisor: i128) -> Option<Decimal> {
    let twos = divisor.trailing_zeros();
    let mut other_factors = divisor >> twos;
    let mut fives = 0;
    while other_factors % 5 == 0 {
        other_factors /= 5;
        fives += 1;
    }
    let scale = twos.max(fives);
    let scaled = dividend.checked_mul(10_i128.checked_pow(scale)?)?;
    let ends = scaled.checked_rem(divisor)? == 0;
    ends.then(|| Decimal::short(scaled / divisor, scale))
}

/// The quotient, if it ends.
fn long_exact_quotient(dividend: &BigInt, divisor: &BigInt) -> Option<Decimal> {
    let twos = divisor.trailing_zeros().expect("the divisor is not zero");
    let odd_part = divisor >> twos;
    // Counting the fives would be slow. Each takes more than two bits.
    let most_fives = if (&odd_part % 5_u8).is_zero() { odd_part.bits() / 2 } else { 0 };
    let scale = twos.max(most_fives) as u32;
    let (units, rest) = (dividend * power_of_ten(scale)).div_rem(divisor);
    rest.is_zero().then(|| Decimal::long(units, scale))
}

/// A quotient that does not end, rounded to the nearest.
fn rounded_quotient(dividend: &BigInt, divisor: &BigInt) -> Decimal {
    let sign = dividend.sign() * divisor.sign();
    let divisor = divisor.magnitude();
    let FirstDigit { zeros, shifted_dividend } = find_first_digit(dividend.magnitude(), divisor);
    let scaled = shifted_dividend * power_of_ten(QUOTIENT_DIGITS - 1).magnitude();
    // Adding half the divisor rounds. Both are doubled, so that the half is whole.
    let units = (scaled * 2_u8 + divisor) / (divisor * 2_u8);
    Decimal::long(BigInt::from_biguint(sign, units), zeros + QUOTIENT_DIGITS)
}

/// Where the places of a quotient begin to count.
struct FirstDigit {
    /// How many zeros follow the point before the first digit. There are none if that comes before the point.
    zeros: u32,
    /// The dividend times ten to one more than that.
    shifted_dividend: BigUint,
}

fn find_first_digit(dividend: &BigUint, divisor: &BigUint) -> FirstDigit {
    // The guess is never too high, as 3/10 is less than the logarithm of two.
    let mut zeros = (divisor.bits().saturating_sub(dividend.bits() + 1) * 3 / 10) as u32;
    let mut shifted_dividend = dividend * power_of_ten(zeros + 1).magnitude();
    while &shifted_dividend < divisor {
        shifted_dividend *= 10_u8;
        zeros += 1;
    }
    FirstDigit { zeros, shifted_dividend }
}
