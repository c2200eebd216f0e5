//! Operations on the bits of integers, in two's complement.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::arithmetic::{fold, fold_small, folding_functions, unary};
use super::context::{Attempt, Context, MAX_WHOLE_DIGITS, Outcome, Setback};
use super::decimal::Decimal;
use crate::Value;

/// A digit takes less than four bits. So a shift by this many places moves every bit of any number out of range.
const MAX_SHIFT: u32 = 4 * MAX_WHOLE_DIGITS as u32;

folding_functions! {
    /// The bits that are set in both integers.
    bitand: |left, right| Some(left & right), and;
    /// The bits that are set in either integer.
    bitior: |left, right| Some(left | right), or;
    /// The bits that are set in just one integer.
    bitxor: |left, right| Some(left ^ right), xor;
    /// An integer shifted left, or right by a negative number of places.
    bitlsh: shift_small, shift;
    /// The product in 32 bits with a sign.
    imul: |left, right| Some((left as i32).wrapping_mul(right as i32).into()), wrapping_product;
}

/// An integer with every bit flipped.
pub fn bitnot(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("bitnot", context, arguments, |number| xor(number, &Decimal::from(-1)))
}

/// How many of the low 32 bits are leading zeros.
pub fn clz32(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("clz32", context, arguments, |number| Ok(i128::from(low_bits(number).leading_zeros()).into()))
}

fn integer(number: &Decimal) -> Attempt<BigInt> {
    number.as_big_integer().ok_or(Setback::NoValue)
}

fn and(left: &Decimal, right: &Decimal) -> Attempt<Decimal> {
    bitwise(left, right, |left, right| left & right, |left, right| left & right)
}

fn or(left: &Decimal, right: &Decimal) -> Attempt<Decimal> {
    bitwise(left, right, |left, right| left | right, |left, right| left | right)
}

fn xor(left: &Decimal, right: &Decimal) -> Attempt<Decimal> {
    bitwise(left, right, |left, right| left ^ right, |left, right| left ^ right)
}

/// Works on two integers, in the `short` way if both fit 128 bits.
fn bitwise(
    left: &Decimal,
    right: &Decimal,
    short: fn(i128, i128) -> i128,
    long: fn(BigInt, BigInt) -> BigInt,
) -> Attempt<Decimal> {
    if let Some(left) = left.as_integer()
        && let Some(right) = right.as_integer()
    {
        return Ok(short(left, right).into());
    }
    Ok(Decimal::long(long(integer(left)?, integer(right)?), 0))
}

/// A small integer has 31 bits, so it stays within an `i64`.
#[inline]
fn shift_small(number: i64, places: i64) -> Option<i64> {
    if (0..32).contains(&places) { Some(number << places) } else { None }
}

fn shift(number: &Decimal, places: &Decimal) -> Attempt<Decimal> {
    let number = integer(number)?;
    let places = integer(places)?;
    let distance = places.magnitude().to_u32().map_or(MAX_SHIFT, |distance| distance.min(MAX_SHIFT));
    let shifted = if places.is_negative() { number >> distance } else { number << distance };
    Ok(Decimal::long(shifted, 0))
}

fn wrapping_product(left: &Decimal, right: &Decimal) -> Attempt<Decimal> {
    let product = low_bits(left).wrapping_mul(low_bits(right)) as i32;
    Ok(i128::from(product).into())
}

/// The low 32 bits of the whole part, as JavaScript takes them.
fn low_bits(number: &Decimal) -> u32 {
    let low_bits = number.units_at(0) & BigInt::from(u32::MAX);
    low_bits.to_u32().expect("the mask leaves 32 bits and no sign")
}
