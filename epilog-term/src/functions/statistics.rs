//! Functions of a list of numbers. Only `sum` has a value for the empty list.

use super::decimal::Decimal;
use super::irrational::square_root;
use super::lists::items;
use super::{Context, Outcome, Step, Stop, exactly, outcome};
use crate::Value;

fn total(numbers: &[Decimal]) -> Decimal {
    numbers.iter().fold(0.into(), |total, number| total.plus(number))
}

fn count(numbers: &[Decimal]) -> Decimal {
    (numbers.len() as i128).into()
}

fn least(numbers: &[Decimal]) -> Step<&Decimal> {
    numbers.iter().min_by(|a, b| a.compare(b)).ok_or(Stop::NoValue)
}

fn greatest(numbers: &[Decimal]) -> Step<&Decimal> {
    numbers.iter().max_by(|a, b| a.compare(b)).ok_or(Stop::NoValue)
}

fn halfway(low: &Decimal, high: &Decimal) -> Step<Decimal> {
    low.plus(high).times(&Decimal::HALF)
}

fn middle(numbers: &mut [Decimal]) -> Step<Decimal> {
    numbers.sort_unstable_by(Decimal::compare);
    let last = numbers.len().checked_sub(1).ok_or(Stop::NoValue)?;
    halfway(&numbers[last / 2], &numbers[last.div_ceil(2)])
}

/// The variance, with a single division so that it is rounded at most once.
fn spread(numbers: &[Decimal]) -> Step<Decimal> {
    let squares: Vec<_> = numbers.iter().map(|number| number.times(number)).collect::<Step<_>>()?;
    let (count, sum) = (count(numbers), total(numbers));
    count.times(&total(&squares))?.minus(&sum.times(&sum)?).quotient(&count.times(&count)?)
}

fn statistic(
    name: &str,
    context: Context<'_>,
    arguments: &[Value],
    of: fn(&mut [Decimal]) -> Step<Decimal>,
) -> Outcome {
    outcome(name, || {
        let [list] = exactly(arguments)?;
        let numbers = items(context, list)?.into_iter().map(|item| Decimal::of(context.terms, item));
        of(&mut numbers.collect::<Step<Vec<_>>>()?)?.value(context.terms)
    })
}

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
    /// The middle number, or the mean of the middle two.
    median: middle;
    /// The mean of the squared distances from the mean.
    variance: |numbers| spread(numbers);
    /// The square root of the variance.
    stddev: |numbers| square_root(&spread(numbers)?);
}
