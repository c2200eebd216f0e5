//! Every name that the language defines, with what the checks, the planner and the interpreter need to know of it.
//!
//! No other stage keeps a list of such names, or treats one of them specially: it asks for a property here.

use super::Sort::{Any, List, Number, Numbers, Regex, Spelling, String, Timestamp};
use super::{AGGREGATES, Aggregate, Arity, Context, Outcome, Signature};
use crate::Value;

/// What a predefined name means.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A function, such as `plus`.
    Function(&'static Predefined),
    /// A relation that only tests its arguments, such as `leq`.
    Test(&'static Predefined),
    /// An aggregate, such as `countofall`.
    Aggregate(&'static Aggregate),
    /// Something that the compiler has a construct of its own for.
    Keyword(Keyword),
}

/// The predefined names that bind variables or take formulas, and so are no plain functions of their arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the name that it spells")]
pub enum Keyword {
    True,
    False,
    Same,
    Distinct,
    Evaluate,
    Member,
    If,
    Map,
}

const KEYWORDS: [(&str, Keyword); 8] = [
    ("true", Keyword::True),
    ("false", Keyword::False),
    ("same", Keyword::Same),
    ("distinct", Keyword::Distinct),
    ("evaluate", Keyword::Evaluate),
    ("member", Keyword::Member),
    ("map", Keyword::Map),
    ("if", Keyword::If),
];

impl Meaning {
    /// The meaning of a name, if it is predefined.
    pub fn of(name: &str) -> Option<Self> {
        Self::all().find(|&(spelling, _)| spelling == name).map(|(_, meaning)| meaning)
    }

    fn of_predefined(predefined: &'static Predefined) -> Self {
        if predefined.is_test() { Self::Test(predefined) } else { Self::Function(predefined) }
    }

    /// Every predefined name with its meaning.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let functions = ALL.iter().map(|function| (function.name, Self::of_predefined(function)));
        let aggregates = AGGREGATES.iter().map(|aggregate| (aggregate.name, Self::Aggregate(aggregate)));
        let keywords = KEYWORDS.into_iter().map(|(name, keyword)| (name, Self::Keyword(keyword)));
        functions.chain(aggregates).chain(keywords)
    }

    /// How many arguments it takes.
    pub fn arity(self) -> Arity {
        match self {
            Self::Function(predefined) | Self::Test(predefined) => predefined.signature.arity(),
            Self::Keyword(Keyword::True | Keyword::False) => Arity::exactly(0),
            Self::Keyword(Keyword::If) => Arity::at_least(2),
            Self::Aggregate(_) | Self::Keyword(_) => Arity::exactly(2),
        }
    }

    /// Whether it belongs to the core of the language, so that no program may define the name.
    pub fn is_core(self) -> bool {
        match self {
            Self::Keyword(keyword) => !matches!(keyword, Keyword::Member | Keyword::If | Keyword::Map),
            Self::Function(predefined) | Self::Test(predefined) => predefined.is_core,
            Self::Aggregate(_) => false,
        }
    }

    /// Whether it has a value and belongs inside `evaluate`. If not, it is a subgoal.
    pub fn has_value(self) -> bool {
        matches!(self, Self::Function(_) | Self::Aggregate(_) | Self::Keyword(Keyword::If | Keyword::Map))
    }
}

/// A predefined function or test.
#[derive(Debug)]
pub struct Predefined {
    /// Its name in rules, under which [`functions`](super) also exports `call` for generated code.
    pub name: &'static str,
    /// What it takes and gives.
    pub signature: Signature,
    /// What else is known of its value.
    pub law: Option<Law>,
    /// Whether some arguments make it raise an error, so that the subgoals before it must run first.
    pub fallible: bool,
    /// Whether it reads the clock or the random numbers.
    pub volatile: bool,
    /// Whether its value can be a term found in none of its arguments, so that recursion through it may not end.
    pub inventive: bool,
    /// Whether no program may define the name.
    pub is_core: bool,
    /// The Cargo feature that it needs and that this build lacks.
    pub missing_feature: Option<&'static str>,
    /// Applies it to ground arguments.
    pub call: fn(Context<'_>, &[Value]) -> Outcome,
}

impl Predefined {
    /// Whether it is a relation such as `leq`, written as a subgoal, rather than a function.
    pub const fn is_test(&self) -> bool {
        self.signature.result.is_none()
    }
}

/// Something that is true of a function's value, and that a stage relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// It is the number of items of the list.
    CountsItems,
    /// It changes when an item of the list is repeated.
    WeighsRepeats,
    /// It is nearer to zero than a later argument, however large the first one grows.
    Bounded,
    /// It is the list of a match and its groups. As a relation in EpilogJS, the groups are the last arguments.
    ListsGroups,
    /// It is a list of matches. As a relation in EpilogJS, each match is an answer.
    ListsMatches,
}

/// The predefined function or test with this name.
pub fn find(name: &str) -> Option<&'static Predefined> {
    ALL.iter().find(|predefined| predefined.name == name)
}

/// Most functions make new terms, and can overflow or run out of room.
const FUNCTION: Predefined = Predefined {
    name: "",
    signature: Signature { parameters: &[], repeats: false, result: None },
    law: None,
    fallible: true,
    volatile: false,
    inventive: true,
    is_core: false,
    missing_feature: None,
    call: |_, _| unreachable!("each entry of the registry has its own function"),
};
const INFALLIBLE: Predefined = Predefined { fallible: false, ..FUNCTION };
/// It gives one of its arguments.
const CHOICE: Predefined = Predefined { inventive: false, ..INFALLIBLE };
const TEST: Predefined = CHOICE;
const CORE_TEST: Predefined = Predefined { is_core: true, ..TEST };
const VOLATILE: Predefined = Predefined { volatile: true, ..INFALLIBLE };
const REGEX: Predefined =
    Predefined { missing_feature: if cfg!(feature = "regex") { None } else { Some("regex") }, ..FUNCTION };

/// Reads lines of `KIND (parameters) -> result, where Law: names;`, in which `..` repeats the last parameter.
macro_rules! registry {
    ($($kind:ident $parameters:tt $(-> $result:ident)? $(, where $law:ident)? : $($name:ident)+;)*) => {
        registry!(@lines $($kind $parameters [$($result)?] [$(Law::$law)?] $($name)+;)*)
    };
    (@lines $($kind:ident $parameters:tt $result:tt $law:tt $($name:ident)+;)*) => {
        &[$($(Predefined {
            name: stringify!($name),
            signature: registry!(@signature $parameters $result),
            law: registry!(@option $law),
            call: super::$name,
            ..$kind
        },)+)*]
    };
    (@signature ($($sort:ident),*) $result:tt) => {
        Signature { parameters: &[$($sort),*], repeats: false, result: registry!(@option $result) }
    };
    (@signature ($($sort:ident),+ ..) $result:tt) => {
        Signature { parameters: &[$($sort),+], repeats: true, result: registry!(@option $result) }
    };
    (@option []) => { None };
    (@option [$value:expr]) => { Some($value) };
}

/// Every predefined function and test.
pub static ALL: &[Predefined] = registry! {
    TEST (Number, Number): leq less;
    TEST (Spelling, Spelling): symleq symless;
    CORE_TEST (Any..): mutex;
    CHOICE (Number..) -> Number: min max;
    CHOICE (Spelling, Spelling) -> Spelling: stringmin;

    FUNCTION (Number..) -> Number: plus minus times quotient;
    FUNCTION (Number..) -> Number, where Bounded: remainder;
    FUNCTION (Number..) -> Number: hypot;
    FUNCTION (Number) -> Number: abs sign floor ceil trunc round sqrt cbrt fround bitnot clz32;
    FUNCTION (Number) -> Number: exp expm1 log log1p log2 log10;
    FUNCTION (Number) -> Number: sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh;
    FUNCTION (Number, Number) -> Number: pow atan2 imul bitand bitior bitxor bitlsh;
    FUNCTION (Numbers) -> Number, where WeighsRepeats: sum mean median variance stddev;
    FUNCTION (Numbers) -> Number: minimum maximum range midrange;

    // The last argument of these two is the rest of the list, which may be any term.
    FUNCTION (Any..) -> Any: append;
    FUNCTION (List, Any) -> Any: revappend;
    FUNCTION (List) -> List: reverse;
    FUNCTION (Any) -> List: listify;
    INFALLIBLE (List) -> Number, where CountsItems: length;
    INFALLIBLE (List) -> Any: delistify;

    FUNCTION (Any..) -> String: stringappend;
    FUNCTION (List) -> String: stringjoin stringifyall;
    FUNCTION (Any) -> String: stringify;
    FUNCTION (Any) -> Any: readstring;
    FUNCTION (Any) -> List: readstringall;
    INFALLIBLE (Any) -> Spelling: symbolize newsymbolize hastype;
    REGEX (String, Regex) -> List, where ListsGroups: matches;
    REGEX (String, Regex) -> List, where ListsMatches: submatches;

    FUNCTION (Number, Number, Number, Number, Number, Number) -> Timestamp: maketimestamp;
    FUNCTION (Timestamp) -> Number: getyear getmonth getdate gethour getminute getsecond;
    VOLATILE () -> Timestamp: timestamp;
    VOLATILE () -> Number: random;
};
