//! The result of analysing a program: its graph, cut into groups that depend on each other.

use epilog_term::{IdVec, OperationId, PredicateId, RuleId};
use fixedbitset::FixedBitSet;
use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::{Callee, FunctionId};

epilog_term::ids! {
    /// A [`Component`]. Each comes after all those that it depends on.
    pub struct ComponentId;
}

/// Predicates, functions or operations that all depend on each other, or a single one that is in no such circle.
#[derive(Clone, Debug, Default)]
pub struct Component {
    /// Its predicates, in ascending order.
    pub predicates: Vec<PredicateId>,
    /// Its functions, in ascending order.
    pub functions: Vec<FunctionId>,
    /// Its operations, in ascending order. Only an operation can call one, so they have components of their own.
    pub operations: Vec<OperationId>,
    /// The other components that its rules call, in ascending order.
    pub inputs: Vec<ComponentId>,
    /// Whether it depends on itself.
    pub recursive: bool,
    /// Whether it depends on itself in a way that [`Component::is_paradox`].
    pub unstratified: bool,
    /// Whether one of its rules both recurs and can make new terms, so that its recursion may never end.
    pub endless: bool,
    /// Whether it, or a component under it, is a view that may have endlessly many answers.
    pub unbounded: bool,
    /// Whether asking what its rules need, and so on down, may raise new questions for ever. That is so of
    /// `p(X) :- p(f(X))`, although its answers are finite.
    pub questions_grow: bool,
    /// Whether it, or a component under it, reads the clock or the random numbers.
    pub volatile: bool,
}

impl Component {
    /// Whether a call from this component to itself needs a whole answer that is still being worked out.
    pub fn is_paradox(&self, within: Within) -> bool {
        match within {
            Within::Nothing => false,
            // Functions that call each other in the conditions of `if` are ordinary recursion.
            Within::Condition => !self.predicates.is_empty(),
            Within::Aggregate | Within::Negation => true,
        }
    }
}

/// What a call is written inside of, the strictest last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Within {
    /// Only conjunctions, disjunctions and expressions.
    Nothing,
    /// The condition of an `if`.
    Condition,
    /// An aggregate.
    Aggregate,
    /// A negation.
    Negation,
}

/// What depends on what in a program, and what follows from that.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// The components, each after those that it depends on.
    pub components: IdVec<ComponentId, Component>,
    /// An edge for each call, from the caller. The nodes are in the order of `Program::callees`.
    pub(super) graph: DiGraph<Callee, Within>,
    pub(super) first_function: usize,
    pub(super) first_operation: usize,
    /// The component of each node.
    pub(super) membership: Vec<ComponentId>,
    pub(super) endless_rules: FixedBitSet,
}

// The interpreter asks these at every call, and a checker builds this crate unoptimised: hence `#[inline]`.
impl Analysis {
    #[inline]
    pub(super) fn node(&self, callee: Callee) -> NodeIndex {
        let node = NodeIndex::new(match callee {
            Callee::Predicate(predicate) => predicate.index(),
            Callee::Function(function) => self.first_function + function.index(),
            Callee::Operation(operation) => self.first_operation + operation.index(),
        });
        debug_assert_eq!(self.graph[node], callee, "the analysis is of this program as it stands");
        node
    }

    /// The id of the component that something is in.
    #[inline]
    pub fn component_id(&self, callee: Callee) -> ComponentId {
        self.membership[self.node(callee).index()]
    }

    /// The component that something is in.
    #[inline]
    pub fn component(&self, callee: Callee) -> &Component {
        &self.components[self.component_id(callee)]
    }

    /// The component that a predicate is in.
    #[inline]
    pub fn of_predicate(&self, predicate: PredicateId) -> &Component {
        self.component(Callee::Predicate(predicate))
    }

    /// Whether two things are the same or depend on each other, so that a call from one to the other is recursive.
    #[inline]
    pub fn together(&self, one: Callee, other: Callee) -> bool {
        self.component_id(one) == self.component_id(other)
    }

    /// Whether a rule both recurs and can make new terms. Only the time spent in such rules is limited.
    #[inline]
    pub fn is_endless(&self, rule: RuleId) -> bool {
        self.endless_rules.contains(rule.index())
    }

    /// What the rules of something call, the last written first, once for each call.
    pub fn callees(&self, caller: Callee) -> impl Iterator<Item = Callee> {
        self.neighbours(caller, Direction::Outgoing)
    }

    /// Those whose rules call something, once for each call.
    pub fn callers(&self, callee: Callee) -> impl Iterator<Item = Callee> {
        self.neighbours(callee, Direction::Incoming)
    }

    fn neighbours(&self, callee: Callee, direction: Direction) -> impl Iterator<Item = Callee> {
        self.graph.neighbors_directed(self.node(callee), direction).map(|node| self.graph[node])
    }
}
