//! The subgoals that the language gives a meaning, and when that wins over a program's own.

use epilog_term::Dialect;
use epilog_term::functions::{Arity, Keyword, Law, Meaning};

use super::table::Names;
use crate::syntax::WrittenAtom;

/// The meaning of a subgoal that is no predicate of the program.
#[derive(Clone, Copy)]
pub enum Builtin {
    /// A predefined relation. In the EpilogJS dialect, also what has a value, written with its result last.
    Predefined(Meaning),
    /// `and(...)`, in the EpilogJS dialect.
    And,
    /// `or(...)`, likewise.
    Or,
    /// `not(...)`, likewise.
    Not,
}

impl Builtin {
    fn find(name: &str, dialect: Dialect) -> Option<Self> {
        if dialect == Dialect::Textbook {
            return Meaning::of(name).filter(|meaning| !meaning.has_value()).map(Self::Predefined);
        }
        match name {
            "and" => Some(Self::And),
            "or" => Some(Self::Or),
            "not" => Some(Self::Not),
            _ => match Meaning::of(name)? {
                Meaning::Keyword(Keyword::If) => None,
                Meaning::Aggregate(aggregate) if !aggregate.is_epilogjs_relation => None,
                meaning => Some(Self::Predefined(meaning)),
            },
        }
    }

    pub fn arity(self) -> Arity {
        match self {
            Self::And | Self::Or => Arity::at_least(1),
            Self::Not => Arity::exactly(1),
            Self::Predefined(Meaning::Function(function)) if function.law == Some(Law::ListsGroups) => {
                Arity::at_least(function.signature.parameters.len())
            }
            Self::Predefined(meaning) if meaning.has_value() => meaning.arity().with_result(),
            Self::Predefined(meaning) => meaning.arity(),
        }
    }
}

/// Whether no program may define this name.
pub fn is_core(name: &str) -> bool {
    Meaning::of(name).is_some_and(Meaning::is_core)
}

impl Names {
    /// Whether the predefined meaning of this atom wins over any rules for it.
    pub fn is_reserved(&self, atom: WrittenAtom<'_, '_>) -> bool {
        let count = atom.arguments.len();
        let fits_builtin =
            || Builtin::find(atom.name, self.dialect).is_some_and(|builtin| builtin.arity().allows(count));
        is_core(atom.name) || (self.dialect == Dialect::EpilogJs && count > 0 && fits_builtin())
    }

    /// Whether the predefined meaning of this function wins over any definitions of it.
    pub(super) fn is_reserved_function(&self, head: WrittenAtom<'_, '_>) -> bool {
        match self.dialect {
            Dialect::Textbook => is_core(head.name),
            Dialect::EpilogJs => Meaning::of(head.name)
                .is_some_and(|meaning| meaning.has_value() && meaning.arity().allows(head.arguments.len())),
        }
    }

    /// The predefined meaning of a subgoal, unless it is the program's own predicate. Its arity may be wrong.
    pub fn builtin(&self, atom: WrittenAtom<'_, '_>) -> Option<Builtin> {
        let builtin = Builtin::find(atom.name, self.dialect)?;
        let is_own = self.is_predicate(atom) || atom.arguments.is_empty() || self.damaged.contains(atom.name);
        (!is_own || self.is_reserved(atom)).then_some(builtin)
    }
}
