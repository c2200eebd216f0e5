//! The names that the language gives a meaning, and when they win over a program's own.

use epilog_term::Dialect;
use epilog_term::functions::{self, Predefined};

use super::Names;
use crate::diagnostics::arguments;
use crate::syntax::Atom;

/// The functions whose arguments are not all evaluated first, with their least and greatest arities.
pub const FORMS: [(&str, (usize, usize)); 5] = [
    ("countofall", (2, 2)),
    ("setofall", (2, 2)),
    ("choose", (2, 2)),
    ("map", (2, 2)),
    ("if", (2, usize::MAX)),
];

/// The predefined meaning of a subgoal.
#[derive(Clone, Copy)]
pub enum Relation {
    True,
    False,
    Same,
    Distinct,
    Evaluate,
    Member,
    Test(&'static Predefined),
    /// `and`, `or` and `not`, spelled out.
    And,
    Or,
    Not,
    /// An aggregate or `map`, with its result last.
    Form,
    /// A function, with its result last.
    Function(&'static Predefined),
}

impl Relation {
    fn find(name: &str, dialect: Dialect) -> Option<Self> {
        let spelled = dialect == Dialect::EpilogJs;
        Some(match name {
            "true" => Self::True,
            "false" => Self::False,
            "same" => Self::Same,
            "distinct" => Self::Distinct,
            "evaluate" => Self::Evaluate,
            "member" => Self::Member,
            "and" if spelled => Self::And,
            "or" if spelled => Self::Or,
            "not" if spelled => Self::Not,
            "countofall" | "setofall" | "map" if spelled => Self::Form,
            _ => match functions::find(name)? {
                test if test.is_test() => Self::Test(test),
                function if spelled => Self::Function(function),
                _ => return None,
            },
        })
    }

    /// Its least and greatest number of arguments.
    pub fn arity(self) -> (usize, usize) {
        match self {
            Self::True | Self::False => (0, 0),
            Self::Not => (1, 1),
            Self::Same | Self::Distinct | Self::Evaluate | Self::Member => (2, 2),
            Self::Form => (3, 3),
            Self::And | Self::Or => (1, usize::MAX),
            Self::Test(test) => crate::check::names::bounds(test),
            Self::Function(function) if function.name == "matches" => (2, usize::MAX),
            Self::Function(function) => (
                crate::check::names::bounds(function).0 + 1,
                crate::check::names::bounds(function).1.saturating_add(1),
            ),
        }
    }

    pub fn fits(self, count: usize) -> bool {
        (self.arity().0..=self.arity().1).contains(&count)
    }
}

/// Whether no program may define this name.
pub fn is_core(name: &str) -> bool {
    matches!(name, "same" | "distinct" | "mutex" | "evaluate" | "true" | "false")
}

/// "2 arguments", "at least 1 argument", "1 to 3 arguments".
pub fn takes((least, most): (usize, usize)) -> String {
    match most {
        _ if least == most => arguments(least),
        _ if most >= usize::MAX - 1 => format!("at least {}", arguments(least)),
        _ => format!("{least} to {}", arguments(most)),
    }
}

impl Names {
    /// Whether the predefined meaning of this atom wins over any rules for it.
    pub fn is_reserved(&self, atom: Atom<'_, '_>) -> bool {
        let count = atom.arguments.len();
        is_core(atom.name)
            || self.dialect == Dialect::EpilogJs
                && count > 0
                && Relation::find(atom.name, self.dialect).is_some_and(|relation| relation.fits(count))
    }

    /// Whether the predefined meaning of this function wins over any definitions of it.
    pub(super) fn is_reserved_function(&self, head: Atom<'_, '_>) -> bool {
        let form = FORMS.iter().find(|(name, _)| *name == head.name).map(|&(_, arity)| arity);
        let function = functions::find(head.name)
            .filter(|function| !function.is_test())
            .map(|function| crate::check::names::bounds(function));
        match self.dialect {
            Dialect::Textbook => is_core(head.name),
            Dialect::EpilogJs => {
                form.or(function).is_some_and(|(least, most)| (least..=most).contains(&head.arguments.len()))
            }
        }
    }

    /// The predefined meaning of a subgoal, unless it is the program's own predicate. Its arity may be wrong.
    pub fn relation(&self, atom: Atom<'_, '_>) -> Option<Relation> {
        let own = self.is_predicate(atom) || atom.arguments.is_empty() || self.is_damaged(atom.name);
        Relation::find(atom.name, self.dialect).filter(|_| self.is_reserved(atom) || !own)
    }
}
