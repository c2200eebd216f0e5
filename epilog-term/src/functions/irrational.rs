//! The functions that need floating point. A result is the shortest decimal for its 64-bit float.

use super::arithmetic::unary;
use super::decimal::Decimal;
use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::Value;

/// An infinite logarithm is at a pole, where there is no value. Any other infinity is an overflow.
fn no_pole(result: f64) -> f64 {
    if result.is_finite() { result } else { f64::NAN }
}

macro_rules! floats {
    ($($(#[$doc:meta])* $name:ident: $function:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            let function: fn(f64) -> f64 = $function;
            unary(stringify!($name), context, arguments, &|n| Decimal::from_float(function(n.to_float()?)))
        }
    )*};
}

floats! {
    /// e to a power.
    exp: f64::exp;
    /// e to a power, less 1.
    expm1: f64::exp_m1;
    /// The natural logarithm.
    log: |x| no_pole(x.ln());
    /// The natural logarithm of 1 more than the number.
    log1p: |x| no_pole(x.ln_1p());
    /// The logarithm to base 2.
    log2: |x| no_pole(x.log2());
    /// The logarithm to base 10.
    log10: |x| no_pole(x.log10());
    /// The sine of an angle in radians.
    sin: f64::sin;
    /// The cosine of an angle in radians.
    cos: f64::cos;
    /// The tangent of an angle in radians.
    tan: f64::tan;
    /// The inverse sine.
    asin: f64::asin;
    /// The inverse cosine.
    acos: f64::acos;
    /// The inverse tangent.
    atan: f64::atan;
    /// The hyperbolic sine.
    sinh: f64::sinh;
    /// The hyperbolic cosine.
    cosh: f64::cosh;
    /// The hyperbolic tangent.
    tanh: f64::tanh;
    /// The inverse hyperbolic sine.
    asinh: f64::asinh;
    /// The inverse hyperbolic cosine.
    acosh: f64::acosh;
    /// The inverse hyperbolic tangent.
    atanh: |x| no_pole(x.atanh());
    /// The nearest 32-bit float.
    fround: |x| f64::from(x as f32);
}

pub(super) fn square_root(number: &Decimal) -> Step<Decimal> {
    number.exact_root(2).map_or_else(|| Decimal::from_float(number.to_float()?.sqrt()), Ok)
}

/// The square root, which is exact if it ends.
pub fn sqrt(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("sqrt", context, arguments, &|number| square_root(&number))
}

/// The cube root, which is exact if it ends.
pub fn cbrt(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("cbrt", context, arguments, &|number| {
        number.exact_root(3).map_or_else(|| Decimal::from_float(number.to_float()?.cbrt()), Ok)
    })
}

/// The square root of the sum of the squares.
pub fn hypot(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("hypot", || {
        let squares = arguments.iter().try_fold(Decimal::from(0), |sum, &side| {
            let side = Decimal::of(context.terms, side)?;
            Ok::<_, Stop>(sum.plus(&side.times(&side)?))
        })?;
        square_root(&squares)?.value(context.terms)
    })
}

/// The angle of the point whose `y` and `x` are given, in that order.
pub fn atan2(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("atan2", || {
        let [y, x] = exactly(arguments)?.map(|argument| Decimal::of(context.terms, argument)?.to_float());
        Decimal::from_float(y?.atan2(x?))?.value(context.terms)
    })
}
