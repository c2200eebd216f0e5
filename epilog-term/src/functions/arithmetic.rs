//! Exact arithmetic.
//!
//! The commonest functions have two paths. One for small integers is copied into each rule that calls them. The other,
//! for any numbers, is compiled once, here.

use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use super::decimal::Decimal;
use crate::Value;

/// An operation on two numbers.
type DecimalOperation = fn(&Decimal, &Decimal) -> Attempt<Decimal>;

/// Folds small integers, if all the arguments and the result are such and no step fails.
#[inline(always)]
pub(super) fn fold_small(arguments: &[Value], step: impl Fn(i64, i64) -> Option<i64>) -> Option<Value> {
    let (first, others) = arguments.split_first()?;
    let mut result = first.as_small()?;
    for next in others {
        result = step(result, next.as_small()?)?;
    }
    Value::small(result)
}

/// Folds any numbers, from the left.
fn fold_decimals(context: Context<'_>, arguments: &[Value], step: DecimalOperation) -> Attempt<Decimal> {
    let (&first, others) = arguments.split_first().ok_or(Setback::NoValue)?;
    let mut result = Decimal::of(context.terms, first)?;
    for &next in others {
        result = step(&result, &Decimal::of(context.terms, next)?)?;
    }
    Ok(result)
}

/// The outcome of a function that folds its arguments.
#[inline(never)]
pub(super) fn fold(name: &str, context: Context<'_>, arguments: &[Value], step: DecimalOperation) -> Outcome {
    outcome(name, || fold_decimals(context, arguments, step)?.value(context.terms))
}

/// The outcome of a function of one number.
#[inline(never)]
pub(super) fn unary(
    name: &str,
    context: Context<'_>,
    arguments: &[Value],
    function: fn(&Decimal) -> Attempt<Decimal>,
) -> Outcome {
    outcome(name, || {
        let [number] = exactly(arguments)?;
        function(&Decimal::of(context.terms, number)?)?.value(context.terms)
    })
}

/// Reads lines of `name: step for small integers, step for any numbers;`.
macro_rules! folding_functions {
    ($($(#[$doc:meta])* $name:ident: $small:expr, $exact:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            #[inline(never)]
            fn exact(context: Context<'_>, arguments: &[Value]) -> Outcome {
                fold(stringify!($name), context, arguments, $exact)
            }
            match fold_small(arguments, $small) {
                Some(value) => Ok(Some(value)),
                None => exact(context, arguments),
            }
        }
    )*};
}
pub(super) use folding_functions;

folding_functions! {
    /// The sum.
    plus: i64::checked_add, |left, right| Ok(left.plus(right));
    /// The first argument less the others.
    minus: i64::checked_sub, |left, right| Ok(left.minus(right));
    /// The product.
    times: i64::checked_mul, Decimal::times;
    /// What is left after dividing towards zero by each further argument.
    remainder: i64::checked_rem, Decimal::remainder;
}

/// The first argument divided by the others. It is rounded once, and only if it does not end.
#[inline]
pub fn quotient(context: Context<'_>, arguments: &[Value]) -> Outcome {
    match fold_small(arguments, whole_quotient) {
        Some(value) => Ok(Some(value)),
        None => quotient_of_decimals(context, arguments),
    }
}

#[inline]
fn whole_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    if dividend.checked_rem(divisor)? == 0 { Some(dividend / divisor) } else { None }
}

#[inline(never)]
fn quotient_of_decimals(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("quotient", || {
        let (&dividend, divisors) = arguments.split_first().ok_or(Setback::NoValue)?;
        let divisor = match divisors {
            [] => Decimal::ONE,
            _ => fold_decimals(context, divisors, Decimal::times)?,
        };
        Decimal::of(context.terms, dividend)?.quotient(&divisor)?.value(context.terms)
    })
}

/// Applies a function to the only argument, if that and the result are small integers.
#[inline(always)]
fn map_small(arguments: &[Value], function: impl Fn(i64) -> i64) -> Option<Value> {
    Value::small(function(arguments.first()?.as_small()?))
}

/// Reads lines of `name: function of a small integer, function of any number;`.
macro_rules! unary_functions {
    ($($(#[$doc:meta])* $name:ident: $small:expr, $exact:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            #[inline(never)]
            fn exact(context: Context<'_>, arguments: &[Value]) -> Outcome {
                const FUNCTION: fn(&Decimal) -> Decimal = $exact;
                unary(stringify!($name), context, arguments, |number| Ok(FUNCTION(number)))
            }
            match map_small(arguments, $small) {
                Some(value) => Ok(Some(value)),
                None => exact(context, arguments),
            }
        }
    )*};
}

unary_functions! {
    /// The number without its sign.
    abs: i64::abs, Decimal::abs;
    /// -1, 0 or 1.
    sign: i64::signum, |number| number.sign().into();
    /// The next integer down.
    floor: std::convert::identity, Decimal::floor;
    /// The next integer up.
    ceil: std::convert::identity, Decimal::ceil;
    /// The next integer towards zero.
    trunc: std::convert::identity, Decimal::trunc;
    /// The nearest integer, with halves going up.
    round: std::convert::identity, Decimal::round;
}

/// A random number that is at least 0 and less than 1, with up to 16 places.
pub fn random(context: Context<'_>, _: &[Value]) -> Outcome {
    const PLACES: u32 = 16;
    let units = context.world.random_below(10_u64.pow(PLACES));
    outcome("random", || Decimal::short(units.into(), PLACES).value(context.terms))
}
