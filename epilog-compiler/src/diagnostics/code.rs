//! The kinds of error and warning.

/// The kind of a [`Diagnostic`](super::Diagnostic).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Code {
    /// Text that does not parse.
    Syntax,
    /// A variable that nothing binds.
    Unsafe,
    /// Recursion through a negation or an aggregate.
    Unstratified,
    /// The wrong number of arguments.
    Arity,
    /// A name used as what it is not.
    Misuse,
    /// A base predicate without `#[base]`, where others have it.
    Undeclared,
    /// A predefined function that needs a Cargo feature which is off.
    Feature,
    /// Warns of a name that is one slip away from another.
    Misspelled,
    /// Warns of a function or test whose input nothing binds.
    UnboundInput,
    /// Warns of an argument of a head or an effect that nothing binds.
    UnboundArgument,
    /// Warns of a name that is applied inside `evaluate` but is not a function.
    UnknownFunction,
    /// Warns of a function or a spelled operator written as a subgoal, where it is a base relation.
    FunctionAsRelation,
    /// Warns of a comparison of numbers with an argument that cannot be one.
    NotANumber,
    /// Warns of arithmetic outside `evaluate`.
    NotComputed,
    /// Warns of a `sum` or the like over a `setofall`, which counts equal amounts once.
    SumOfSet,
    /// Warns of recursion that builds new terms.
    Endless,
    /// Warns of a definition that a predefined name hides.
    Shadowed,
    /// Warns of text that suggests a missing or stray operator.
    Layout,
    /// Warns of a character that cannot be seen but changes what the rules mean or how they are shown.
    Invisible,
}

impl Code {
    /// The codes that `#![allow(CODE)]` silences.
    pub const WARNINGS: [Self; 12] = [
        Self::Misspelled,
        Self::UnboundInput,
        Self::UnboundArgument,
        Self::UnknownFunction,
        Self::FunctionAsRelation,
        Self::NotANumber,
        Self::NotComputed,
        Self::SumOfSet,
        Self::Endless,
        Self::Shadowed,
        Self::Layout,
        Self::Invisible,
    ];

    /// The code as messages and `#![allow(CODE)]` spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Unsafe => "unsafe",
            Self::Unstratified => "unstratified",
            Self::Arity => "arity",
            Self::Misuse => "misuse",
            Self::Undeclared => "undeclared",
            Self::Feature => "feature",
            Self::Misspelled => "misspelled",
            Self::UnboundInput => "unbound_input",
            Self::UnboundArgument => "unbound_argument",
            Self::UnknownFunction => "unknown_function",
            Self::FunctionAsRelation => "function_as_relation",
            Self::NotANumber => "not_a_number",
            Self::NotComputed => "not_computed",
            Self::SumOfSet => "sum_of_set",
            Self::Endless => "endless",
            Self::Shadowed => "shadowed",
            Self::Layout => "layout",
            Self::Invisible => "invisible",
        }
    }

    /// Whether it refuses the program.
    pub fn is_error(self) -> bool {
        !Self::WARNINGS.contains(&self)
    }
}
