//! What one subgoal needs and binds.

use std::rc::Rc;

use epilog_term::PredicateId;

use crate::ir::VariableId;
use crate::sources::Span;

/// A subgoal, or the head, a template or a value, reduced to what it does with variables.
#[derive(Debug, Default)]
pub struct Dataflow {
    /// The ways in which it can run. `same` has two, and everything else one.
    pub modes: Vec<Mode>,
    /// For a disjunction, its branches. It runs once each of them can, and binds what all of them bind.
    pub branches: Vec<Vec<Stage>>,
    /// The negations, aggregates and cases of `if` directly inside it.
    pub scopes: Vec<InnerScope>,
    /// Its variables, less those local to a scope inside it, in ascending order.
    pub variables: Vec<VariableId>,
}

impl Dataflow {
    /// The first of its modes that lacks nothing.
    pub fn ready_mode(&self, is_bound: &dyn Fn(VariableId) -> bool) -> Option<&Mode> {
        self.modes.iter().find(|mode| mode.needs.iter().all(|need| is_bound(need.variable)))
    }

    /// The mode to blame when none is ready.
    pub fn usual_mode(&self) -> &Mode {
        self.modes.first().expect("everything has a mode")
    }
}

/// One way in which a subgoal can run.
#[derive(Debug, Default)]
pub struct Mode {
    /// What must be bound first, in the order of the text.
    pub needs: Vec<Need>,
    /// What is bound afterwards, in ascending order.
    pub binds: Vec<VariableId>,
    /// Whether it may bind a term that none of the variables which it needs holds.
    pub builds: bool,
}

/// A variable that must be bound.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    /// Which.
    pub variable: VariableId,
    /// Why.
    pub cause: Cause,
}

/// Why a variable must be bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It is in a given argument of this view.
    Given(PredicateId),
    /// It is in an argument of the test with this name.
    Test(&'static str),
    /// It is in the list of `member`.
    Member,
    /// It is on one side of `same`.
    Same,
    /// It is evaluated.
    Evaluated,
    /// It comes into a scope from outside.
    Import(ScopeKind),
    /// It is in the template of an aggregate.
    Template,
    /// It is in the head.
    Head,
    /// It is in an effect.
    Effect,
}

/// One member of a conjunction, with where it is written.
#[derive(Clone, Debug)]
pub struct Stage {
    /// What it needs and binds.
    pub flow: Rc<Dataflow>,
    /// Its place.
    pub span: Span,
}

/// A conjunction with variables of its own, which nothing outside it sees.
#[derive(Debug)]
pub struct InnerScope {
    /// What it is.
    pub kind: ScopeKind,
    /// Its subgoals.
    pub body: Vec<Stage>,
    /// What each solution is used for: an aggregate's template, or the value of a case.
    pub result: Option<Rc<Dataflow>>,
    /// Its variables that belong to a scope around it.
    pub imports: Vec<VariableId>,
    /// Its own variables.
    pub locals: Vec<VariableId>,
    /// The items of the `map`s that it is directly inside of, which are bound when it runs.
    pub items: Vec<VariableId>,
}

impl InnerScope {
    /// Its subgoals and then its result, which is placed at `span`.
    pub fn stages(&self, span: Span) -> Vec<Stage> {
        let result = self.result.iter().map(|flow| Stage { flow: Rc::clone(flow), span });
        self.body.iter().cloned().chain(result).collect()
    }
}

/// The things that have variables of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// `~Body`.
    Negation,
    /// `countofall(Template,Body)` and its like.
    Aggregate,
    /// A condition of `if`, with its value.
    Case,
}
