//! The functions whose values do not end. A result has the digits of a 64-bit float.
//!
//! An argument is an exact decimal, and floating point starts by rounding it. Mostly that is harmless. But near a
//! zero, a pole or the end of its domain, or far out, a function magnifies the difference, and `log(1.0000000001)`
//! would lose ten digits. The factor is the function's *gain* there, also called its condition number. Where the
//! gain is high, or a number is too close to zero for a float, the module `precise` takes over.

use std::f64::consts::{LN_2, LN_10};

use super::arithmetic::{fold_small, unary};
use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use super::decimal::Decimal;
use super::precise;
use crate::Value;

/// Floating point is trusted up to this gain, at which it loses one digit of its sixteen.
const MOST_GAIN: f64 = 10.0;

/// Anything larger is well clear of the floats that are not normal.
const TINY: f64 = 1e-300;

/// The two ways to compute a function of one number.
struct RealFunction {
    float: fn(f64) -> f64,
    /// The derivative, of which only the size counts.
    slope: fn(f64) -> f64,
    /// It also decides what is outside the domain.
    precise: fn(&Decimal) -> Attempt<Decimal>,
}

impl RealFunction {
    fn apply(&self, number: &Decimal) -> Attempt<Decimal> {
        let argument: f64 = number.to_float();
        let result = (self.float)(argument);
        let gain = (argument * (self.slope)(argument) / result).abs();
        let is_trusted = if number.is_zero() {
            result.is_finite()
        } else {
            argument.is_normal() && result.is_normal() && gain <= MOST_GAIN
        };
        if is_trusted { Decimal::from_float(result) } else { (self.precise)(number)?.rounded_as_float() }
    }
}

/// The precise way for a function whose gain is never above 1, and which near zero is the number itself.
fn itself_near_zero(number: &Decimal) -> Attempt<Decimal> {
    debug_assert!(number.to_float::<f64>().abs() < TINY, "floating point serves for any other number");
    Ok(number.clone())
}

/// Reads lines of `name: float, slope, precise;`.
macro_rules! real_functions {
    ($($(#[$doc:meta])* $name:ident: $float:expr, $slope:expr, $precise:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            const FUNCTION: RealFunction = RealFunction { float: $float, slope: $slope, precise: $precise };
            unary(stringify!($name), context, arguments, |number| FUNCTION.apply(number))
        }
    )*};
}

real_functions! {
    /// e to a power.
    exp: f64::exp, f64::exp, precise::exp;
    /// e to a power, less 1.
    expm1: f64::exp_m1, f64::exp, precise::expm1;
    /// The natural logarithm.
    log: f64::ln, |x| 1.0 / x, precise::log;
    /// The natural logarithm of 1 more than the number.
    log1p: f64::ln_1p, |x| 1.0 / (1.0 + x), precise::log1p;
    /// The logarithm to base 2.
    log2: f64::log2, |x| 1.0 / (x * LN_2), precise::log2;
    /// The logarithm to base 10.
    log10: f64::log10, |x| 1.0 / (x * LN_10), precise::log10;
    /// The sine of an angle in radians.
    sin: f64::sin, f64::cos, precise::sin;
    /// The cosine of an angle in radians.
    cos: f64::cos, f64::sin, precise::cos;
    /// The tangent of an angle in radians.
    tan: f64::tan, |x| x.cos().powi(-2), precise::tan;
    /// The inverse sine.
    asin: f64::asin, |x| 1.0 / (1.0 - x * x).sqrt(), precise::asin;
    /// The inverse cosine.
    acos: f64::acos, |x| 1.0 / (1.0 - x * x).sqrt(), precise::acos;
    /// The inverse tangent.
    atan: f64::atan, |x| 1.0 / (1.0 + x * x), itself_near_zero;
    /// The hyperbolic sine.
    sinh: f64::sinh, f64::cosh, precise::sinh;
    /// The hyperbolic cosine.
    cosh: f64::cosh, f64::sinh, precise::cosh;
    /// The hyperbolic tangent.
    tanh: f64::tanh, |x| x.cosh().powi(-2), itself_near_zero;
    /// The inverse hyperbolic sine.
    asinh: f64::asinh, |x| 1.0 / x.hypot(1.0), itself_near_zero;
    /// The inverse hyperbolic cosine.
    acosh: f64::acosh, |x| 1.0 / (x * x - 1.0).sqrt(), precise::acosh;
    /// The inverse hyperbolic tangent.
    atanh: odd_atanh, |x| 1.0 / (1.0 - x * x), precise::atanh;
}

/// The standard library's formula loses digits on the negative side.
fn odd_atanh(x: f64) -> f64 {
    x.abs().atanh().copysign(x)
}

/// The nearest 32-bit float.
pub fn fround(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("fround", context, arguments, |number| Decimal::from_float(number.to_float::<f32>().into()))
}

/// The root of this degree, which is exact if it ends. The gain of a root is below 1.
fn root(number: &Decimal, degree: u32, float_root: fn(f64) -> f64) -> Attempt<Decimal> {
    if let Some(root) = number.exact_root(degree) {
        return Ok(root);
    }
    let float: f64 = number.to_float();
    if float.is_normal() {
        Decimal::from_float(float_root(float))
    } else {
        precise::root(number, degree)?.rounded_as_float()
    }
}

pub(super) fn square_root(number: &Decimal) -> Attempt<Decimal> {
    root(number, 2, f64::sqrt)
}

/// The square root, which is exact if it ends.
pub fn sqrt(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("sqrt", context, arguments, square_root)
}

/// The cube root, which is exact if it ends.
pub fn cbrt(context: Context<'_>, arguments: &[Value]) -> Outcome {
    unary("cbrt", context, arguments, |number| root(number, 3, f64::cbrt))
}

/// The square root of the sum of the squares.
pub fn hypot(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("hypot", || {
        let mut squares = Decimal::ZERO;
        for &side in arguments {
            let side = Decimal::of(context.terms, side)?;
            squares = squares.plus(&side.times(&side)?);
        }
        square_root(&squares)?.value(context.terms)
    })
}

/// The angle of the point whose `y` and `x` are given, in that order.
pub fn atan2(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("atan2", || {
        let [y, x] = exactly(arguments)?;
        let y = Decimal::of(context.terms, y)?;
        let x = Decimal::of(context.terms, x)?;
        angle_of(&y, &x)?.value(context.terms)
    })
}

/// The gain of an angle is never above 1, so only numbers very close to zero need care.
fn angle_of(y: &Decimal, x: &Decimal) -> Attempt<Decimal> {
    let has_float = |number: &Decimal| number.is_zero() || number.to_float::<f64>().is_normal();
    // Moving the point along its ray, to about 1 from the origin, does not change its angle.
    let shift = if has_float(y) && has_float(x) { 0 } else { -y.abs().plus(&x.abs()).magnitude() };
    let angle = y.shifted(shift).to_float::<f64>().atan2(x.shifted(shift).to_float());
    if y.is_zero() || angle.abs() >= TINY {
        return Decimal::from_float(angle);
    }
    // So small an angle is its own tangent.
    y.quotient(x)?.rounded_as_float()
}

/// A power. It is exact if the exponent is an integer, but for a quotient that does not end.
pub fn pow(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("pow", || {
        let [base, exponent] = exactly(arguments)?;
        if let Some(power) =
            fold_small(arguments, |base, exponent| base.checked_pow(exponent.try_into().ok()?))
        {
            return Ok(power);
        }
        let base = Decimal::of(context.terms, base)?;
        let exponent = Decimal::of(context.terms, exponent)?;
        let power = match exponent.as_big_integer() {
            Some(exponent) => base.power(&exponent)?,
            None => fractional_power(&base, &exponent)?,
        };
        power.value(context.terms)
    })
}

/// A power whose exponent is no integer.
fn fractional_power(base: &Decimal, exponent: &Decimal) -> Attempt<Decimal> {
    if base.is_negative() || (base.is_zero() && exponent.is_negative()) {
        return Err(Setback::NoValue);
    }
    if base.is_zero() {
        return Ok(Decimal::ZERO);
    }
    let float_base: f64 = base.to_float();
    let float_exponent: f64 = exponent.to_float();
    let gain_from_base = float_exponent.abs();
    let gain_from_exponent = (float_exponent * float_base.ln()).abs();
    if float_base.is_normal() && gain_from_base + gain_from_exponent <= MOST_GAIN {
        Decimal::from_float(float_base.powf(float_exponent))
    } else {
        precise::pow(base, exponent)?.rounded_as_float()
    }
}
