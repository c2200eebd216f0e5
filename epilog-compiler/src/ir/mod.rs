//! A checked program: what `check` hands to the planner and the interpreter.

pub mod walk;

use epilog_term::functions::{Aggregate, Predefined};
use epilog_term::{IdVec, OperationId, PredicateId, RuleId, Schema, Terms, Value};

pub use crate::sources::{Source, Span};

epilog_term::ids! {
    /// A function defined with `:=`, at one arity.
    pub struct FunctionId;
    /// A variable of one rule.
    pub struct VariableId;
}

/// A program in which the checks found no error.
#[derive(Clone)]
pub struct Program {
    /// Where it came from.
    pub sources: Vec<Source>,
    /// Its dialect, predicates and operations.
    pub schema: Schema,
    /// The table of every value in the program. Each [`epilog_term::Database`] starts from a copy.
    pub terms: Terms,
    /// The facts and rules of each predicate in the schema.
    pub predicates: IdVec<PredicateId, Predicate>,
    /// The rules of each operation in the schema.
    pub operations: IdVec<OperationId, Vec<OperationRule>>,
    /// The functions defined with `:=`.
    pub functions: IdVec<FunctionId, Function>,
    /// For each rule, words such as "the rule for `owed` at flights.epilog:44".
    pub labels: IdVec<RuleId, String>,
    /// The predicates of the game conventions, if it is a game.
    pub game: Option<Game>,
}

/// What a program says of one predicate.
#[derive(Clone, Debug, Default)]
pub struct Predicate {
    /// Its ground facts among the rules: part of its definition if it is a view, else of the starting dataset.
    pub facts: Vec<WrittenFact>,
    /// Its rules. A fact with variables is a rule with an empty body.
    pub rules: Vec<Rule>,
    /// Whether its rules must run from left to right, with whatever each caller supplies.
    ///
    /// This is false throughout the default dialect. In the EpilogJS dialect it is false for a view whose answers
    /// are the textbook's however it is called: as written and with only its given arguments supplied, each rule
    /// binds every variable before it is needed, no variable is local to a negation or an aggregate at one point
    /// and used outside it at another, and the view is stratified and depends on nothing ordered.
    pub ordered: bool,
}

/// A ground fact among the rules.
#[derive(Clone, Debug)]
pub struct WrittenFact {
    /// Its arguments.
    pub arguments: Vec<Value>,
    /// Where it is written.
    pub span: Span,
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
    /// As [`Predicate::ordered`], for this rule alone.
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

/// A function defined with `:=`, at one arity.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its number of arguments.
    pub arity: usize,
    /// Its definitions in order.
    pub definitions: Vec<Definition>,
    /// As [`Predicate::ordered`].
    pub ordered: bool,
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// A variable.
    Variable(VariableId),
    /// A term without variables, compound or not.
    Ground(Value),
    /// A constructor and arguments that hold a variable. A list is nested [`Value::CONS`].
    Compound(Value, Vec<Pattern>),
}

/// One conjunct of a body.
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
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

/// The predicates that make a program a game.
#[derive(Clone, Copy, Debug)]
pub struct Game {
    /// `role/1`.
    pub role: PredicateId,
    /// `legal/1`.
    pub legal: PredicateId,
    /// `terminal/0`.
    pub terminal: PredicateId,
    /// `init/1`. Its answers join the starting dataset.
    pub init: Option<PredicateId>,
    /// `goal/2`.
    pub goal: Option<PredicateId>,
    /// `control/1`.
    pub control: Option<PredicateId>,
}
