//! What is worked out about rules before they run.

mod analysis;
mod order;

use std::cell::RefCell;
use std::sync::Arc;

pub(crate) use epilog_compiler::ir::walk;
use epilog_compiler::ir::{Effect, Expression, Program, Rule, Subgoal};
use epilog_term::PredicateId;
use epilog_term::Value;
use foldhash::HashMap;
use smallvec::SmallVec;

pub(crate) use analysis::Analysis;
pub(crate) use order::Purpose;

/// A rule of any kind, with what surrounds it.
#[derive(Clone, Copy)]
pub(crate) struct Sentence<'a> {
    pub rule: &'a Rule,
    /// Whether it must run from left to right.
    pub ordered: bool,
    /// The view that it defines.
    pub view: Option<usize>,
    /// Its effects, if it is an operation rule.
    pub effects: &'a [Effect],
    /// Its value, if it is a definition.
    pub value: Option<&'a Expression>,
}

impl<'a> Sentence<'a> {
    /// A rule of the view `predicate`.
    pub fn view(program: &Program, predicate: PredicateId, rule: &'a Rule) -> Self {
        let ordered = program.predicates[predicate].ordered;
        Self { rule, ordered, view: Some(predicate.index()), effects: &[], value: None }
    }
}

/// A sentence in a form that runs from left to right.
#[derive(Clone, Copy)]
pub(crate) struct Schedule<'a> {
    pub body: &'a [Subgoal],
    pub value: Option<&'a Expression>,
    /// The number of its variables.
    pub width: usize,
}

/// A rule's number, the purpose of running it, and a bit for each variable that its caller binds.
type Key = (usize, Purpose, SmallVec<[u64; 2]>);

/// The analysis of a program, and the orders found so far for its rules.
pub(crate) struct Prepared {
    pub analysis: Arc<Analysis>,
    places: RefCell<HashMap<Key, usize>>,
    orders: boxcar::Vec<order::Ordered>,
}

impl Prepared {
    pub fn new(analysis: Arc<Analysis>) -> Self {
        Self { analysis, places: RefCell::default(), orders: boxcar::Vec::new() }
    }

    pub fn of(program: &Program) -> Self {
        Self::new(Arc::new(Analysis::new(program)))
    }

    /// How to run a sentence whose variables start with these values.
    pub fn schedule<'a>(
        &'a self,
        program: &Program,
        sentence: Sentence<'a>,
        values: &[Value],
        purpose: Purpose,
    ) -> Schedule<'a> {
        let rule = sentence.rule;
        if sentence.ordered {
            return Schedule { body: &rule.body, value: sentence.value, width: rule.variables.len() };
        }
        let word = |chunk: &[Value]| chunk.iter().fold(0, |bits, v| bits << 1 | u64::from(v.is_unbound()));
        let key = (rule.id.index(), purpose, values.chunks(64).map(word).collect());
        let place = *self.places.borrow_mut().entry(key).or_insert_with(|| {
            self.orders.push(order::order(program, &self.analysis, sentence, values, purpose))
        });
        let order::Ordered { body, value, width } = &self.orders[place];
        Schedule { body, value: value.as_ref(), width: *width }
    }
}
