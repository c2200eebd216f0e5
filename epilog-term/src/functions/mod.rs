//! The predefined functions and tests. Each is defined once, for the checks, generated code and the interpreter.
//!
//! To add one, write it in the file for its kind, list it in `registry.rs`, and give it an example in
//! `docs/language.md`.

mod aggregates;
mod arithmetic;
mod bits;
mod comparisons;
mod decimal;
mod irrational;
mod lists;
mod patterns;
mod registry;
mod signature;
mod statistics;
mod text;
mod time;
mod world;

pub use aggregates::*;
pub use arithmetic::*;
pub use bits::*;
pub use comparisons::*;
pub use decimal::{MAX_FRACTION_DIGITS, MAX_WHOLE_DIGITS};
pub use irrational::*;
pub use lists::*;
pub use patterns::{check_pattern, matches, submatches};
pub use registry::{ALL, Keyword, Law, Meaning, Predefined, find};
pub use signature::{Arity, Signature, Sort};
pub use statistics::*;
pub use text::*;
pub use time::*;
pub use world::World;

use crate::{Fault, Terms, Value};

/// A function's value, if it has one. A test has the value [`Value::NIL`] when it holds, and none otherwise.
pub type Outcome = Result<Option<Value>, Box<Fault>>;

/// What functions read besides their arguments.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The table of the arguments and the result.
    pub terms: &'a Terms,
    /// The clock and the random numbers.
    pub world: &'a World,
}

/// Why a function stops short of a value.
#[derive(Debug, PartialEq, Eq)]
enum Stop {
    NoValue,
    Overflow,
    Memory,
    Refused(String),
}

/// A step towards a function's value.
type Step<T = Value> = Result<T, Stop>;

/// The outcome of the function `name`, which is kept out of line so that its callers' quick paths stay small.
#[inline(never)]
fn outcome(name: &str, work: impl FnOnce() -> Step) -> Outcome {
    work().map(Some).or_else(|stop| stop.outcome(name))
}

impl Stop {
    fn outcome(self, name: &str) -> Outcome {
        Err(Box::new(match self {
            Self::NoValue => return Ok(None),
            Self::Memory => Fault::Memory,
            Self::Refused(reason) => Fault::Function(format!("`{name}` failed: {reason}")),
            Self::Overflow => Fault::Function(format!(
                "overflow in `{name}`: a number may have {MAX_WHOLE_DIGITS} digits before the point and \
                 {MAX_FRACTION_DIGITS} after it"
            )),
        }))
    }
}

/// The arguments, if there are `N`.
fn exactly<const N: usize>(arguments: &[Value]) -> Step<[Value; N]> {
    arguments.try_into().map_err(|_| Stop::NoValue)
}

impl Context<'_> {
    /// Checks that there is room for a result of about this size. Small results are left to the evaluator's checks.
    fn reserve(self, bytes: usize) -> Step<()> {
        let fits = bytes < 1 << 16 || bytes.saturating_add(self.terms.young_bytes()) <= self.world.max_memory;
        if fits { Ok(()) } else { Err(Stop::Memory) }
    }
}
