//! The state of one explanation.

use epilog_compiler::ir::{Callee, Program, Rule, Subgoal};
use epilog_term::{PredicateId, RuleId, Terms};
use foldhash::HashMap;

use super::sketch::WhyQuestion;
use crate::solve::{Bindings, Solver};
use crate::tuples::Tuple;

pub(super) struct Explainer<'a> {
    pub solver: Solver<'a>,
    pub program: &'a Program,
    /// What proves each question that has been proved.
    pub proofs: HashMap<WhyQuestion, Support<'a>>,
    /// All the instances of some rules, by head.
    pub whole_rules: HashMap<RuleId, HashMap<Tuple, Vec<Derivation<'a>>>>,
    /// How many subgoals have been tried, and ways found for them.
    pub work: usize,
    /// Whether sketches are made only to be followed, and need no text.
    pub is_skipping: bool,
}

/// What makes an answer true.
pub(super) enum Support<'a> {
    Fact,
    Rule(Derivation<'a>),
}

/// A rule, and the subgoals that held.
#[derive(Clone)]
pub(super) struct Derivation<'a> {
    pub rule: &'a Rule,
    pub trail: Box<[Held<'a>]>,
}

/// A subgoal that held. A disjunction is replaced by the subgoals of the branch that did.
#[derive(Clone)]
pub(super) struct Held<'a> {
    pub subgoal: &'a Subgoal,
    /// The arguments that it was called with, if it is an atom.
    pub call: Tuple,
    /// The values after it.
    pub bindings: Bindings<'a>,
}

impl<'a> Explainer<'a> {
    pub fn new(solver: Solver<'a>) -> Self {
        let program = solver.program;
        Self {
            solver,
            program,
            proofs: HashMap::default(),
            whole_rules: HashMap::default(),
            work: 0,
            is_skipping: false,
        }
    }

    pub fn terms(&self) -> &Terms {
        self.solver.terms()
    }

    /// The question of why a call has an answer, or has none.
    pub fn question(&self, predicate: PredicateId, call: Tuple, answer: Option<Tuple>) -> WhyQuestion {
        // Unless the view is ordered, an answer has the same proof however it was asked for.
        let call = answer.clone().filter(|_| !self.program.predicates[predicate].ordered).unwrap_or(call);
        WhyQuestion { predicate, call, answer }
    }

    pub fn has_rules(&self, predicate: PredicateId) -> bool {
        !self.program.predicates[predicate].rules.is_empty()
    }

    pub fn is_recursive(&self, predicate: PredicateId) -> bool {
        self.program.analysis.of_predicate(predicate).recursive
    }

    /// Whether two predicates are the same or depend on each other.
    pub fn together(&self, one: PredicateId, other: PredicateId) -> bool {
        self.program.analysis.together(Callee::Predicate(one), Callee::Predicate(other))
    }
}
