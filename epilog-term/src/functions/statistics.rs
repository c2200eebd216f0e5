//! Functions of a list of numbers. Only `sum` has a value for the empty list.

use super::context::{Attempt, Context, Outcome, Setback, exactly, outcome};
use super::decimal::Decimal;
use super::irrational::square_root;
use super::lists::items;
use crate::Value;

/// Reads lines of `name: function of the numbers;`.
macro_rules! statistics {
    ($($(#[$doc:meta])* $name:ident: $function:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(context: Context<'_>, arguments: &[Value]) -> Outcome {
            statistic(stringify!($name), context, arguments, $function)
        }
    )*};
}

statistics! {
    /// The sum.
    sum: |numbers| Ok(total(numbers));
    /// The least.
    minimum: |numbers| least(numbers).cloned();
    /// The greatest.
    maximum: |numbers| greatest(numbers).cloned();
    /// The greatest less the least.
    range: |numbers| Ok(greatest(numbers)?.minus(least(numbers)?));
    /// The number halfway between the least and the greatest.
    midrange: |numbers| halfway(least(numbers)?, greatest(numbers)?);
    /// The sum divided by the length.
    mean: |numbers| total(numbers).quotient(&count(numbers));
    /// The mean of the squared distances from the mean.
    variance: spread;
    /// The square root of the variance.
    stddev: |numbers| square_root(&spread(numbers)?);
}

/// The middle number, or the mean of the middle two.
pub fn median(context: Context<'_>, arguments: &[Value]) -> Outcome {
    outcome("median", || {
        let [list] = exactly(arguments)?;
        let mut items = items(context, list)?;
        // Every item must be a number, not only those in the middle.
        numbers_of(context, &items)?;
        let last = items.len().checked_sub(1).ok_or(Setback::NoValue)?;
        // The standard order has numbers by value.
        context.terms.sort_rows(&mut items, 1);
        let low = Decimal::of(context.terms, items[last / 2])?;
        let high = Decimal::of(context.terms, items[last.div_ceil(2)])?;
        halfway(&low, &high)?.value(context.terms)
    })
}

/// The outcome of a function of the numbers in a list.
#[inline(never)]
fn statistic(
    name: &str,
    context: Context<'_>,
    arguments: &[Value],
    function: fn(&[Decimal]) -> Attempt<Decimal>,
) -> Outcome {
    outcome(name, || {
        let [list] = exactly(arguments)?;
        let numbers = numbers_of(context, &items(context, list)?)?;
        function(&numbers)?.value(context.terms)
    })
}

fn numbers_of(context: Context<'_>, items: &[Value]) -> Attempt<Vec<Decimal>> {
    let mut numbers = Vec::with_capacity(items.len());
    for &item in items {
        numbers.push(Decimal::of(context.terms, item)?);
    }
    Ok(numbers)
}

fn total(numbers: &[Decimal]) -> Decimal {
    numbers.iter().fold(Decimal::ZERO, |total, number| total.plus(number))
}

fn count(numbers: &[Decimal]) -> Decimal {
    Decimal::from(numbers.len() as i128)
}

fn least(numbers: &[Decimal]) -> Attempt<&Decimal> {
    numbers.iter().min_by(|left, right| left.compare(right)).ok_or(Setback::NoValue)
}

fn greatest(numbers: &[Decimal]) -> Attempt<&Decimal> {
    numbers.iter().max_by(|left, right| left.compare(right)).ok_or(Setback::NoValue)
}

fn halfway(low: &Decimal, high: &Decimal) -> Attempt<Decimal> {
    low.plus(high).times(&Decimal::HALF)
}

/// The variance, with a single division so that it is rounded at most once.
fn spread(numbers: &[Decimal]) -> Attempt<Decimal> {
    let mut squares = Decimal::ZERO;
    for number in numbers {
        squares = squares.plus(&number.times(number)?);
    }
    let count = count(numbers);
    let sum = total(numbers);
    let dividend = count.times(&squares)?.minus(&sum.times(&sum)?);
    dividend.quotient(&count.times(&count)?)
}
