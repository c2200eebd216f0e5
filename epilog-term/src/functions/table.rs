//! What the compiler knows of each predefined name.

use super::{Context, Outcome};
use crate::Value;

/// A predefined function or test.
#[derive(Debug)]
pub struct Predefined {
    /// Its name in rules.
    pub name: &'static str,
    /// The name under which this module exports `call`, for generated code.
    pub item: &'static str,
    /// The least and the greatest number of arguments. `usize::MAX` stands for any number.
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

/// The predefined function or test with this name.
pub fn find(name: &str) -> Option<&'static Predefined> {
    ALL.iter().find(|predefined| predefined.name == name)
}

const MANY: usize = usize::MAX;

/// Most functions make new terms, and can overflow or run out of room.
const FUNCTION: Predefined = Predefined {
    name: "",
    item: "",
    arity: (0, 0),
    test: false,
    fallible: true,
    volatile: false,
    inventive: true,
    missing_feature: None,
    call: |_, _| Ok(None),
};
const INFALLIBLE: Predefined = Predefined { fallible: false, ..FUNCTION };
const CHOICE: Predefined = Predefined { inventive: false, ..INFALLIBLE };
const TEST: Predefined = Predefined { test: true, ..CHOICE };
const VOLATILE: Predefined = Predefined { volatile: true, ..INFALLIBLE };
const REGEX: Predefined =
    Predefined { missing_feature: if cfg!(feature = "regex") { None } else { Some("regex") }, ..FUNCTION };

macro_rules! table {
    ($($kind:ident $arity:tt: $($name:ident)+;)*) => {
        &[$($(Predefined {
            name: stringify!($name),
            item: stringify!($name),
            arity: $arity,
            call: super::$name,
            ..$kind
        },)+)*]
    };
}

/// Every predefined function and test.
pub static ALL: &[Predefined] = table! {
    TEST (2, 2): leq less symleq symless;
    TEST (1, MANY): mutex;
    CHOICE (1, MANY): min max;
    CHOICE (2, 2): stringmin;

    FUNCTION (1, MANY): plus minus times quotient remainder hypot;
    FUNCTION (1, 1): abs sign floor ceil trunc round sqrt cbrt fround bitnot clz32;
    FUNCTION (1, 1): exp expm1 log log1p log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh;
    FUNCTION (2, 2): pow atan2 imul bitand bitior bitxor bitlsh;
    FUNCTION (1, 1): sum minimum maximum range midrange mean median variance stddev;

    FUNCTION (1, MANY): append;
    FUNCTION (1, 1): reverse listify;
    FUNCTION (2, 2): revappend;
    INFALLIBLE (1, 1): length delistify;

    FUNCTION (1, MANY): stringappend;
    FUNCTION (1, 1): stringjoin stringify stringifyall readstring readstringall;
    INFALLIBLE (1, 1): symbolize newsymbolize hastype;
    REGEX (2, 2): matches submatches;

    FUNCTION (6, 6): maketimestamp;
    FUNCTION (1, 1): getyear getmonth getdate gethour getminute getsecond;
    VOLATILE (0, 0): timestamp random;
};
