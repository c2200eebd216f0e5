//! A rule and its parts.

use std::hash::{Hash, Hasher};

use epilog_term::functions::{Aggregate, Predefined};
use epilog_term::{IdVec, OperationId, PredicateId, RuleId, Value, with_stack};

use crate::sources::Span;

epilog_term::ids! {
    /// A function defined with `:=`, at one arity.
    pub struct FunctionId;
    /// A variable of one rule.
    pub struct VariableId;
}

/// What a rule defines, or what a subgoal, an expression or an effect calls on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Callee {
    /// A base relation or a view.
    Predicate(PredicateId),
    /// An operation.
    Operation(OperationId),
    /// A function defined with `:=`.
    Function(FunctionId),
}

/// A view rule, or the head and conditions of an operation rule or a definition.
///
/// Unless the rule is ordered, some order of its subgoals binds every variable before it is needed, given the
/// variables that its caller supplies: those of given arguments, or the whole head of an operation or a
/// definition. A variable local to a negation or an aggregate then occurs nowhere outside it, since `check`
/// numbers such variables apart. In an ordered rule, one name is one variable, and what is local is settled at
/// run time. Each `_` is a variable of its own.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// Its place among all the rules and definitions of the program.
    pub id: RuleId,
    /// The whole sentence.
    pub span: Span,
    /// The names of its variables.
    pub variables: IdVec<VariableId, String>,
    /// The arguments of its head.
    pub head: Vec<Pattern>,
    /// Its subgoals as written.
    pub body: Vec<Subgoal>,
}

/// An operation rule.
#[derive(Clone, Debug)]
pub struct OperationRule {
    /// Its head and conditions.
    pub rule: Rule,
    /// Its effects.
    pub effects: Vec<Effect>,
    /// As [`Predicate::ordered`](super::Predicate::ordered), for this rule alone.
    pub ordered: bool,
}

/// One effect of an operation rule.
#[derive(Clone, Debug)]
pub struct Effect {
    /// What it does.
    pub kind: EffectKind,
    /// The arguments.
    pub arguments: Vec<Pattern>,
}

/// What an effect does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EffectKind {
    /// Adds a fact.
    Add(PredicateId),
    /// Deletes a fact.
    Delete(PredicateId),
    /// Performs a further action.
    Perform(OperationId),
}

/// One `Head := Value`.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its head and variables. The body is empty.
    pub rule: Rule,
    /// What it computes.
    pub value: Expression,
}

/// A term that may hold variables.
#[derive(Debug, Eq)]
pub enum Pattern {
    /// A variable.
    Variable(VariableId),
    /// A term without variables, compound or not.
    Ground(Value),
    /// A constructor and arguments that hold a variable. A list is nested [`Value::CONS`].
    Compound(Value, Vec<Pattern>),
}

/// One conjunct of a body.
#[derive(Debug)]
pub struct Subgoal {
    /// What must hold.
    pub goal: Goal,
    /// Where it is written.
    pub span: Span,
}

/// What a subgoal asks.
#[derive(Clone, Debug)]
pub enum Goal {
    /// A predicate holds of the arguments.
    Atom(PredicateId, Vec<Pattern>),
    /// The conjunction has no solution. `false` is the negation of the empty conjunction; `true` is left out.
    Not(Vec<Subgoal>),
    /// One of the conjunctions holds.
    Or(Vec<Vec<Subgoal>>),
    /// The terms are identical. Either, once bound, binds the other.
    Same(Pattern, Pattern),
    /// The terms differ.
    Distinct(Pattern, Pattern),
    /// A predefined test such as `leq` or `mutex` holds of the terms, which are not evaluated.
    Test(&'static Predefined, Vec<Pattern>),
    /// The expression has a value, and it matches the pattern. Functions used as relations become this.
    Evaluate(Expression, Pattern),
    /// The pattern matches an item of the list that is the expression's value.
    Member(Pattern, Expression),
}

/// Something to evaluate. It has no value if one of its arguments has none or is not ground.
#[derive(Debug)]
pub enum Expression {
    /// A term as it stands. The value of a variable is never evaluated again.
    Term(Pattern),
    /// A constructor applied to the values of the arguments.
    Compound(Value, Vec<Expression>),
    /// A predefined function.
    Predefined(&'static Predefined, Vec<Expression>),
    /// A function defined with `:=`.
    Defined(FunctionId, Vec<Expression>),
    /// The distinct instances of a template for which a conjunction holds, summed up.
    Aggregate(&'static Aggregate, Pattern, Vec<Subgoal>),
    /// The value that goes with the first conjunction to have a solution. A conjunction may bind variables for
    /// its own value; of several solutions, the one whose values for those come first in the standard order counts.
    If(Vec<Case>),
    /// The list of the values of `each`, with the variable `item` bound to each item of `list` in turn.
    Map {
        /// A variable that occurs only in `each`.
        item: VariableId,
        /// What to compute for each item.
        each: Box<Expression>,
        /// The list.
        list: Box<Expression>,
    },
}

/// One condition of an `if`, with its value.
#[derive(Clone, Debug)]
pub struct Case {
    /// What must hold.
    pub condition: Vec<Subgoal>,
    /// The value if it does.
    pub value: Expression,
}

// A list nests a level for each item, so what `derive` would write could run out of stack.

impl Clone for Pattern {
    fn clone(&self) -> Self {
        match self {
            Self::Variable(variable) => Self::Variable(*variable),
            Self::Ground(value) => Self::Ground(*value),
            Self::Compound(constructor, inner) => Self::Compound(*constructor, with_stack(|| inner.clone())),
        }
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Variable(one), Self::Variable(other)) => one == other,
            (Self::Ground(one), Self::Ground(other)) => one == other,
            (Self::Compound(one, inner), Self::Compound(other, other_inner)) => {
                one == other && with_stack(|| inner == other_inner)
            }
            _ => false,
        }
    }
}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Variable(variable) => variable.hash(hasher),
            Self::Ground(value) => value.hash(hasher),
            Self::Compound(constructor, inner) => with_stack(|| (constructor, inner).hash(hasher)),
        }
    }
}

impl Clone for Subgoal {
    fn clone(&self) -> Self {
        Self { goal: with_stack(|| self.goal.clone()), span: self.span }
    }
}

impl Clone for Expression {
    fn clone(&self) -> Self {
        with_stack(|| match self {
            Self::Term(pattern) => Self::Term(pattern.clone()),
            Self::Compound(constructor, inner) => Self::Compound(*constructor, inner.clone()),
            Self::Predefined(function, inner) => Self::Predefined(function, inner.clone()),
            Self::Defined(function, inner) => Self::Defined(*function, inner.clone()),
            Self::Aggregate(aggregate, template, body) => {
                Self::Aggregate(aggregate, template.clone(), body.clone())
            }
            Self::If(cases) => Self::If(cases.clone()),
            Self::Map { item, each, list } => {
                Self::Map { item: *item, each: each.clone(), list: list.clone() }
            }
        })
    }
}
