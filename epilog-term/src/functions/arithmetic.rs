//! Exact arithmetic. The commonest functions begin with an inline path for small integers.

use super::decimal::Decimal;
use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::Value;

/// Folds small integers, if all the arguments and the result are such and no step fails.
#[inline(always)]
pub(super) fn fold_small(arguments: &[Value], step: impl Fn(i64, i64) -> Option<i64>) -> Option<Value> {
    let (first, others) = arguments.split_first()?;
    Value::small(others.iter().try_fold(first.as_small()?, |result, next| step(result, next.as_small()?))?)
}

pub(super) fn fold(
    context: Context<'_>,
    arguments: &[Value],
    step: impl Fn(&Decimal, &Decimal) -> Step<Decimal>,
) -> Step<Decimal> {
    let mut numbers = arguments.iter().map(|&argument| Decimal::of(context.terms, argument));
    let first = numbers.next().ok_or(Stop::NoValue)??;
    numbers.try_fold(first, |result, next| step(&result, &next?))
}

/// The outcome of a function of one number.
pub(super) fn unary(
    name: &str,
    context: Context<'_>,
    arguments: &[Value],
    function: &dyn Fn(Decimal) -> Step<Decimal>,
) -> Outcome {
    outcome(name, || {
        let [number] = exactly(arguments)?;
        function(Decimal::of(context.terms, number)?)?.value(context.terms)
    })
}

macro_rules! folds {
    ($($(#[$doc:meta])* $name:ident: $small:expr, $exact:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            #[inline(never)]
            fn exact(context: Context<'_>, arguments: &[Value]) -> Outcome {
                outcome(stringify!($name), || fold(context, arguments, $exact)?.value(context.terms))
            }
            fold_small(arguments, $small).map_or_else(|| exact(context, arguments), |value| Ok(Some(value)))
        }
    )*};
}
pub(super) use folds;

folds! {
    /// The sum.
    plus: i64::checked_add, |a, b| Ok(a.plus(b));
    /// The first argument less the others.
    minus: i64::checked_sub, |a, b| Ok(a.minus(b));
    /// The product.
    times: i64::checked_mul, Decimal::times;
    /// What is left after dividing towards zero by each further argument.
    remainder: i64::checked_rem, Decimal::remainder;
}

/// The first argument divided by the others. It is rounded once, and only if it does not end.
#[inline]
pub fn quotient(context: Context<'_>, arguments: &[Value]) -> Outcome {
    let whole = fold_small(arguments, |a, b| (a.checked_rem(b)? == 0).then(|| a / b));
    whole.map_or_else(|| exact_quotient(context, arguments), |value| Ok(Some(value)))
}

fn exact_quotient(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("quotient", || {
        let (&dividend, divisors) = arguments.split_first().ok_or(Stop::NoValue)?;
        let divisor = if divisors.is_empty() { 1.into() } else { fold(context, divisors, Decimal::times)? };
        Decimal::of(context.terms, dividend)?.quotient(&divisor)?.value(context.terms)
    })
}

macro_rules! unaries {
    ($($(#[$doc:meta])* $name:ident: $small:expr, $exact:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            #[inline(never)]
            fn exact(context: Context<'_>, arguments: &[Value]) -> Outcome {
                unary(stringify!($name), context, arguments, &|number| Ok($exact(&number)))
            }
            match arguments.first().and_then(|number| number.as_small()).map($small).and_then(Value::small) {
                Some(value) => Ok(Some(value)),
                None => exact(context, arguments),
            }
        }
    )*};
}

unaries! {
    /// The number without its sign.
    abs: i64::abs, |n: &Decimal| if n.sign() < 0 { n.negated() } else { n.clone() };
    /// -1, 0 or 1.
    sign: i64::signum, |n: &Decimal| Decimal::from(n.sign());
    /// The next integer down.
    floor: std::convert::identity, Decimal::floor;
    /// The next integer up.
    ceil: std::convert::identity, Decimal::ceil;
    /// The next integer towards zero.
    trunc: std::convert::identity, Decimal::trunc;
    /// The nearest integer, with halves going up.
    round: std::convert::identity, |n: &Decimal| n.plus(&Decimal::HALF).floor();
}

/// A power. It is exact if the exponent is an integer, but for a quotient that does not end.
pub fn pow(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("pow", || {
        let [base, exponent] = exactly(arguments)?;
        if let Some(power) = fold_small(arguments, |a, b| a.checked_pow(b.try_into().ok()?)) {
            return Ok(power);
        }
        let (base, exponent) = (Decimal::of(context.terms, base)?, Decimal::of(context.terms, exponent)?);
        let power = match exponent.as_big_integer() {
            Some(exponent) => base.power(&exponent),
            None if base.sign() < 0 || (base.sign() == 0 && exponent.sign() < 0) => Err(Stop::NoValue),
            None => Decimal::from_float(base.to_float()?.powf(exponent.to_float()?)),
        };
        power?.value(context.terms)
    })
}

/// A random number that is at least 0 and less than 1, with up to 16 places.
pub fn random(context: Context<'_>, _: &[Value]) -> Outcome {
    const PLACES: u32 = 16;
    let units = (u128::from(context.world.random_bits()) * 10_u128.pow(PLACES)) >> 64;
    outcome("random", || Decimal::long(units.into(), PLACES).value(context.terms))
}
