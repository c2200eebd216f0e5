//! Operations on the bits of integers, in two's complement.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::arithmetic::{fold, fold_small, folds, unary};
use super::decimal::Decimal;
use super::{Context, MAX_WHOLE_DIGITS, Outcome, Step, Stop, outcome};
use crate::Value;

/// A shift by more places than this moves every bit of any number out of range.
const MAX_SHIFT: i128 = 4 * MAX_WHOLE_DIGITS as i128;

fn integer(number: &Decimal) -> Step<BigInt> {
    number.as_big_integer().ok_or(Stop::NoValue)
}

fn bitwise(
    a: &Decimal,
    b: &Decimal,
    short: fn(i128, i128) -> i128,
    long: fn(BigInt, BigInt) -> BigInt,
) -> Step<Decimal> {
    match a.as_integer().zip(b.as_integer()) {
        Some((a, b)) => Ok(short(a, b).into()),
        None => Ok(Decimal::long(long(integer(a)?, integer(b)?), 0)),
    }
}

fn shift(number: &Decimal, places: &Decimal) -> Step<Decimal> {
    let far = places.sign() * MAX_SHIFT;
    let (number, places) = (integer(number)?, integer(places)?.to_i128().unwrap_or(far));
    let distance = places.unsigned_abs().min(MAX_SHIFT.unsigned_abs());
    Ok(Decimal::long(if places < 0 { number >> distance } else { number << distance }, 0))
}

/// The low 32 bits of the whole part, as JavaScript takes them.
fn low_bits(number: &Decimal) -> Step<u32> {
    (integer(&number.trunc())? & BigInt::from(u32::MAX)).to_u32().ok_or(Stop::NoValue)
}

folds! {
    /// The bits that are set in both integers.
    bitand: |a, b| Some(a & b), |a, b| bitwise(a, b, |a, b| a & b, |a, b| a & b);
    /// The bits that are set in either integer.
    bitior: |a, b| Some(a | b), |a, b| bitwise(a, b, |a, b| a | b, |a, b| a | b);
    /// The bits that are set in just one integer.
    bitxor: |a, b| Some(a ^ b), |a, b| bitwise(a, b, |a, b| a ^ b, |a, b| a ^ b);
    /// An integer shifted left, or right by a negative number of places.
    bitlsh: |a, b| (0..32).contains(&b).then(|| a << b), shift;
    /// The product in 32 bits with a sign.
    imul: |a, b| Some((a as i32).wrapping_mul(b as i32).into()),
        |a, b| Ok(i128::from(low_bits(a)?.wrapping_mul(low_bits(b)?) as i32).into());
}

/// An integer with every bit flipped.
pub fn bitnot(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("bitnot", context, arguments, &|number| bitwise(&number, &(-1).into(), |a, b| a ^ b, |a, b| a ^ b))
}

/// How many of the low 32 bits are leading zeros.
pub fn clz32(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("clz32", context, arguments, &|number| Ok(i128::from(low_bits(&number)?.leading_zeros()).into()))
}
