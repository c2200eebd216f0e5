//! What every function takes and gives, and the ways in which it can fall short of a value.

use super::world::World;
use crate::{Fault, Terms, Value};

/// How many digits arithmetic allows before the point.
pub const MAX_WHOLE_DIGITS: usize = 100;
/// How many digits arithmetic allows after the point. Compound interest on a rounded rate needs thousands.
pub const MAX_FRACTION_DIGITS: usize = 20_000;

/// A result smaller than this is left to the evaluator's checks of the memory limit.
const UNCHECKED_BYTES: usize = 1 << 16;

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

impl Context<'_> {
    /// Checks that there is room for a result of about this size.
    pub(super) fn reserve(self, bytes: usize) -> Attempt<()> {
        let fits = bytes < UNCHECKED_BYTES
            || bytes.saturating_add(self.terms.young_bytes()) <= self.world.max_memory();
        if fits { Ok(()) } else { Err(Setback::Memory) }
    }
}

/// Why a function stops short of a value. Only the first is no error.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Setback {
    /// The function is not defined on these arguments, so its subgoal fails.
    NoValue,
    /// A number has too many digits.
    Overflow,
    /// The result would pass the memory limit.
    Memory,
    /// It cannot be computed, for this reason.
    Refused(String),
}

/// A step towards a function's value.
pub(super) type Attempt<T = Value> = Result<T, Setback>;

/// The outcome of the function `name`. Inside `work`, a `?` ends the function in any of the ways that it can end.
#[inline(always)]
pub(super) fn outcome(name: &str, work: impl FnOnce() -> Attempt) -> Outcome {
    match work() {
        Ok(value) => Ok(Some(value)),
        Err(setback) => setback.outcome(name),
    }
}

impl Setback {
    #[inline(never)]
    fn outcome(self, name: &str) -> Outcome {
        let fault = match self {
            Self::NoValue => return Ok(None),
            Self::Memory => Fault::Memory,
            Self::Refused(reason) => Fault::Function(format!("`{name}` failed: {reason}")),
            Self::Overflow => Fault::Function(format!(
                "overflow in `{name}`: a number may have {MAX_WHOLE_DIGITS} digits before the point and \
                 {MAX_FRACTION_DIGITS} after it"
            )),
        };
        Err(Box::new(fault))
    }
}

/// The arguments, if there are `N`. With any other number a function has no value.
#[inline]
pub(super) fn exactly<const N: usize>(arguments: &[Value]) -> Attempt<[Value; N]> {
    arguments.try_into().map_err(|_| Setback::NoValue)
}
