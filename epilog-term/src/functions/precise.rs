//! The irrational functions of an exact decimal, to some 20 significant digits or more.
//!
//! They are slow beside floating point, and serve where that would lose digits. No step here subtracts two rounded
//! numbers that may be nearly equal: such differences are taken of the exact argument.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::Zero;

use super::context::{Attempt, MAX_FRACTION_DIGITS, MAX_WHOLE_DIGITS, Setback};
use super::decimal::Decimal;

/// How many digits the steps keep.
const DIGITS: u32 = 30;

const LOG_OF_2: Decimal = Decimal::short(693_147_180_559_945_309_417_232_121_458_176_568, 36);
const LOG_OF_10: Decimal = Decimal::short(2_302_585_092_994_045_684_017_991_454_684_364_208, 36);

/// So many places of pi serve for all but huge angles and those that are extremely close to a multiple of it.
const USUAL_PLACES_OF_PI: u32 = 2 * DIGITS;

static PI: LazyLock<Decimal> = LazyLock::new(|| pi_to(USUAL_PLACES_OF_PI));

/// How the coefficient of a power series changes from one power to the next.
struct CoefficientRatio {
    numerator: u64,
    denominator: u64,
}

/// The sum of a power series in `x` that begins with 1, to about so many places. Its terms must shrink quickly.
///
/// `ratio(k)` leads from the coefficient of `x^(k-1)` to that of `x^k`.
fn sum_series(x: &Decimal, places: u32, ratio: fn(u64) -> CoefficientRatio) -> Decimal {
    let x_units = x.units_at(DIGITS);
    let x_one = Decimal::ONE.units_at(DIGITS);
    let mut term = Decimal::ONE.units_at(places);
    let mut sum = BigInt::zero();
    let mut power = 0;
    while !term.is_zero() {
        sum += &term;
        power += 1;
        let CoefficientRatio { numerator, denominator } = ratio(power);
        term = term * (&x_units * numerator) / (&x_one * denominator);
    }
    Decimal::long(sum, places)
}

/// `x` times a series in `y`. However small `x` is, the product has all its significant digits.
fn times_series(x: &Decimal, y: &Decimal, ratio: fn(u64) -> CoefficientRatio) -> Attempt<Decimal> {
    x.times(&sum_series(y, DIGITS, ratio))
}

/// For `(e^x - 1) / x` as a series in `x`.
fn expm1_ratio(k: u64) -> CoefficientRatio {
    CoefficientRatio { numerator: 1, denominator: k + 1 }
}

/// For `sin(x) / x` as a series in `-x^2`.
fn sin_ratio(k: u64) -> CoefficientRatio {
    CoefficientRatio { numerator: 1, denominator: 2 * k * (2 * k + 1) }
}

/// For `asin(x) / x` as a series in `x^2`.
fn asin_ratio(k: u64) -> CoefficientRatio {
    CoefficientRatio { numerator: (2 * k - 1).pow(2), denominator: 2 * k * (2 * k + 1) }
}

/// For `atanh(x) / x` as a series in `x^2`.
fn atanh_ratio(k: u64) -> CoefficientRatio {
    CoefficientRatio { numerator: 2 * k - 1, denominator: 2 * k + 1 }
}

fn double(x: &Decimal) -> Decimal {
    x.plus(x)
}

fn half(x: &Decimal) -> Attempt<Decimal> {
    x.times(&Decimal::HALF)
}

/// Pi, which is six times the angle whose sine is a half. The last five places may be wrong.
fn pi_to(places: u32) -> Decimal {
    let third = sum_series(&Decimal::short(25, 2), places, asin_ratio);
    double(&third).plus(&third)
}

/// The root of this degree.
pub fn root(x: &Decimal, degree: u32) -> Attempt<Decimal> {
    if x.is_zero() {
        return Ok(Decimal::ZERO);
    }
    let leading_zeros = x.magnitude().min(0).unsigned_abs().div_ceil(degree);
    x.root_to(degree, leading_zeros + DIGITS)
}

pub fn exp(x: &Decimal) -> Attempt<Decimal> {
    // Whole powers of ten only move the point.
    let tens = (x.to_float::<f64>() / std::f64::consts::LN_10).round();
    if tens > MAX_WHOLE_DIGITS as f64 + 1.0 {
        return Err(Setback::Overflow);
    }
    if tens < -(MAX_FRACTION_DIGITS as f64 + 1.0) {
        return Ok(Decimal::ZERO);
    }
    let rest = x.minus(&LOG_OF_10.times(&Decimal::from(tens as i128))?).round_to(DIGITS as i32);
    let power = times_series(&rest, &rest, expm1_ratio)?.plus(&Decimal::ONE);
    Ok(power.shifted(tens as i32))
}

pub fn expm1(x: &Decimal) -> Attempt<Decimal> {
    if x.abs().compare(&Decimal::ONE).is_lt() {
        times_series(x, x, expm1_ratio)
    } else {
        Ok(exp(x)?.minus(&Decimal::ONE))
    }
}

pub fn sinh(x: &Decimal) -> Attempt<Decimal> {
    half(&expm1(x)?.minus(&expm1(&x.negated())?))
}

pub fn cosh(x: &Decimal) -> Attempt<Decimal> {
    half(&exp(x)?.plus(&exp(&x.negated())?))
}

pub fn log(x: &Decimal) -> Attempt<Decimal> {
    if x.sign() <= 0 {
        return Err(Setback::NoValue);
    }
    // Taking out whole powers of ten leaves a number between a third and ten thirds. One near 1 stays as it is.
    let tens = double(x).plus(x).magnitude();
    let rest = x.shifted(-tens);
    // The logarithm is twice the inverse hyperbolic tangent of this.
    let tangent = rest.minus(&Decimal::ONE).quotient(&rest.plus(&Decimal::ONE))?.round_to_digits(DIGITS);
    let log_of_rest = double(&times_series(&tangent, &tangent.times(&tangent)?, atanh_ratio)?);
    Ok(LOG_OF_10.times(&Decimal::from(i128::from(tens)))?.plus(&log_of_rest))
}

pub fn log1p(x: &Decimal) -> Attempt<Decimal> {
    log(&x.plus(&Decimal::ONE))
}

pub fn log2(x: &Decimal) -> Attempt<Decimal> {
    log(x)?.quotient(&LOG_OF_2)
}

pub fn log10(x: &Decimal) -> Attempt<Decimal> {
    log(x)?.quotient(&LOG_OF_10)
}

/// A power of a positive number.
pub fn pow(base: &Decimal, exponent: &Decimal) -> Attempt<Decimal> {
    exp(&exponent.times(&log(base)?)?)
}

pub fn acosh(x: &Decimal) -> Attempt<Decimal> {
    // Below 1 there is no root, or else no logarithm.
    let sinh = root(&x.times(x)?.minus(&Decimal::ONE), 2)?;
    log(&x.plus(&sinh))
}

pub fn atanh(x: &Decimal) -> Attempt<Decimal> {
    half(&log1p(x)?.minus(&log1p(&x.negated())?))
}

pub fn sin(x: &Decimal) -> Attempt<Decimal> {
    sine_ahead(x, &Decimal::ZERO)
}

pub fn cos(x: &Decimal) -> Attempt<Decimal> {
    sine_ahead(x, &Decimal::HALF)
}

pub fn tan(x: &Decimal) -> Attempt<Decimal> {
    sin(x)?.quotient(&cos(x)?)
}

/// The sine of `x + lead * pi`.
fn sine_ahead(x: &Decimal, lead: &Decimal) -> Attempt<Decimal> {
    let mut pi = PI.clone();
    let mut places = USUAL_PLACES_OF_PI;
    loop {
        // Each half turn only changes the sign.
        let half_turns = x.quotient(&pi)?.plus(lead).round();
        let multiple = half_turns.minus(lead);
        let rest = x.minus(&multiple.times(&pi)?).round_to_digits(DIGITS);
        if is_beyond_doubt(&rest, &multiple, places) {
            let sine = times_series(&rest, &rest.times(&rest)?.negated(), sin_ratio)?;
            let is_odd = !half_turns.remainder(&Decimal::from(2))?.is_zero();
            return Ok(if is_odd { sine.negated() } else { sine });
        }
        // Pi is irrational, so enough places leave something of any decimal.
        places *= 2;
        pi = pi_to(places);
    }
}

/// Whether what is left of an angle keeps its digits, when a multiple of pi to so many places has been taken off.
fn is_beyond_doubt(rest: &Decimal, multiple: &Decimal, places: u32) -> bool {
    if multiple.is_zero() {
        return true;
    }
    let first_doubtful_digit = multiple.magnitude() - places as i32;
    !rest.is_zero() && rest.magnitude() > first_doubtful_digit + DIGITS as i32
}

pub fn asin(x: &Decimal) -> Attempt<Decimal> {
    if x.abs().compare(&Decimal::HALF).is_le() {
        return times_series(x, &x.times(x)?, asin_ratio);
    }
    let angle = half(&PI)?.minus(&acos(&x.abs())?);
    Ok(if x.is_negative() { angle.negated() } else { angle })
}

pub fn acos(x: &Decimal) -> Attempt<Decimal> {
    if x.compare(&Decimal::HALF).is_le() {
        return Ok(half(&PI)?.minus(&asin(x)?));
    }
    // Above 1 there is no root.
    let sine_of_half = root(&half(&Decimal::ONE.minus(x))?, 2)?;
    Ok(double(&asin(&sine_of_half)?))
}
