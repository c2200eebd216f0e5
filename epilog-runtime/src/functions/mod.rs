//! The predefined functions and tests. Each is defined once, for the checks, generated code and the interpreter.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

use crate::{Dialect, Fault, Settings, Terms, Value};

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

/// The dialect, the clock and the random numbers of one state.
#[derive(Debug)]
pub struct World {
    dialect: Dialect,
    clock: Option<i64>,
    now: OnceLock<i64>,
    random: AtomicU64,
}

impl World {
    /// A world with the clock and seed of these settings.
    pub fn new(dialect: Dialect, settings: &Settings) -> Self {
        let seed = settings
            .seed
            .unwrap_or_else(|| std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0));
        Self { dialect, clock: settings.clock, now: OnceLock::new(), random: AtomicU64::new(seed) }
    }

    /// Starts a query or an action. The clock stands still until the next.
    #[inline]
    pub fn begin(&mut self) {
        self.now.take();
    }
}

/// A predefined function or test.
#[derive(Debug)]
pub struct Predefined {
    /// Its name in rules.
    pub name: &'static str,
    /// The name under which this module exports `call`, for generated code.
    pub item: &'static str,
    /// The least and the greatest number of arguments.
    pub arity: (usize, usize),
    /// Whether it is a relation such as `leq`, written as a subgoal, rather than a function.
    pub test: bool,
    /// Whether it can raise an error.
    pub fallible: bool,
    /// Whether it reads the clock or the random numbers.
    pub volatile: bool,
    /// Whether its value can be a term found in none of its arguments, so that recursion through it may not end.
    pub inventive: bool,
    /// The Cargo feature that it needs and that this build lacks.
    pub missing_feature: Option<&'static str>,
    /// Applies it to ground arguments.
    pub call: fn(Context<'_>, &[Value]) -> Outcome,
}
