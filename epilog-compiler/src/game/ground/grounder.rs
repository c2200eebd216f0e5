//! The state of the evaluator, its budget, and the ways in which it gives up.

use std::rc::Rc;

use epilog_term::functions::World;
use epilog_term::{IdVec, PredicateId, RuleId, Settings, Terms, Value, with_stack};

use super::guarded::GuardedTuples;
use super::order::SubgoalOrders;
use super::relation::{GroundRelation, PredicateMask};
use super::rules::RuleBook;
use crate::game::circuit::Circuit;
use crate::game::collections::{OrderedMap, OrderedSet};
use crate::game::refusal::BitboardRefusal;
use crate::ir::Program;

/// The steps that grounding may take. A step is about one row of one join.
pub const BUDGET: usize = 4_000_000;
/// The most rules that may be running inside one another.
const MAX_DEPTH: usize = 2_000;

/// Why an evaluation was abandoned.
pub enum GroundingStop {
    Refused(BitboardRefusal),
    /// A rule has too many instances to list. A caller that only tests it may still search for one.
    TooWide(BitboardRefusal),
    /// A call of this view led back to itself, so grounding must start again with atoms for its answers.
    Cycle(PredicateId),
}

impl GroundingStop {
    /// A refusal that is no one rule's fault.
    pub fn because(reason: impl Into<String>) -> Self {
        Self::Refused(BitboardRefusal::new(reason))
    }
}

pub type Grounded<T> = Result<T, GroundingStop>;

/// A predicate, and arguments that may hold blanks.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GroundCall {
    pub predicate: PredicateId,
    pub arguments: Vec<Value>,
}

/// What is known of a call.
pub enum CallStatus {
    Running,
    /// The answers last until a relation that the call read grows.
    Answered {
        answers: Rc<GuardedTuples>,
        reads: PredicateMask,
    },
}

/// Evaluates rules over the atoms that have been found so far.
pub struct Grounder<'p> {
    pub program: &'p Program,
    pub rules: &'p RuleBook<'p>,
    pub terms: Terms,
    pub world: World,
    pub circuit: Circuit,
    /// For each predicate, its stated facts and its atoms.
    pub relations: IdVec<PredicateId, GroundRelation>,
    /// The views that are evaluated whole, with an atom for each answer. A call of one only reads its relation.
    pub recursive: &'p OrderedSet<PredicateId>,
    pub calls: OrderedMap<GroundCall, CallStatus>,
    pub orders: SubgoalOrders<'p>,
    /// The views that have had too many answers to list.
    pub wide_views: OrderedSet<PredicateId>,
    /// The relations that the evaluation in hand has read.
    pub reads: PredicateMask,
    /// The rule that a refusal names.
    pub rule_in_hand: Option<RuleId>,
    depth: usize,
    steps: usize,
}

impl<'p> Grounder<'p> {
    pub fn new(
        program: &'p Program,
        rules: &'p RuleBook<'p>,
        recursive: &'p OrderedSet<PredicateId>,
    ) -> Self {
        Self {
            program,
            rules,
            terms: program.terms.clone(),
            world: World::new(program.schema.dialect, &Settings::default()),
            circuit: Circuit::new(),
            relations: program.predicates.iter().map(|_| GroundRelation::default()).collect(),
            recursive,
            calls: OrderedMap::default(),
            orders: SubgoalOrders::new(program, rules),
            wide_views: OrderedSet::default(),
            reads: PredicateMask::default(),
            rule_in_hand: None,
            depth: 0,
            steps: 0,
        }
    }

    pub fn is_view(&self, predicate: PredicateId) -> bool {
        self.program.schema.predicates[predicate].view
    }

    pub fn name(&self, predicate: PredicateId) -> &'p str {
        &self.program.schema.predicates[predicate].name
    }

    /// The steps taken so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn spend(&mut self, steps: usize) -> Grounded<()> {
        self.steps += steps;
        if self.steps > BUDGET { self.refuse("is where grounding ran past its budget") } else { Ok(()) }
    }

    /// Forgets enough of what was spent for this many steps to be left.
    pub fn grant_at_least(&mut self, steps: usize) {
        self.steps = self.steps.min(BUDGET - steps);
    }

    /// Words that name the rule in hand and go on with `complaint`.
    pub fn blame(&self, complaint: &str) -> BitboardRefusal {
        let label = self.rule_in_hand.map_or("a fact", |rule| &self.program.labels[rule]);
        BitboardRefusal::new(format!("{label} {complaint}"))
    }

    pub fn refuse<T>(&self, complaint: &str) -> Grounded<T> {
        Err(GroundingStop::Refused(self.blame(complaint)))
    }

    /// Refuses a function or an aggregate that reads the clock or the random numbers.
    pub fn refuse_volatile<T>(&self, name: &str) -> Grounded<T> {
        self.refuse(&format!("uses `{name}`, whose value changes from call to call"))
    }

    /// Does some work within a rule that the rule in hand calls.
    pub fn enter<T>(&mut self, rule: RuleId, work: impl FnOnce(&mut Self) -> Grounded<T>) -> Grounded<T> {
        if self.depth > MAX_DEPTH {
            return self.refuse("recurses too deeply to ground");
        }
        let caller = self.rule_in_hand.replace(rule);
        self.depth += 1;
        let result = with_stack(|| work(self));
        self.depth -= 1;
        self.rule_in_hand = caller;
        result
    }

    /// Does some work, and gives the relations that it read as well.
    pub fn tracking_reads<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<(T, PredicateMask)> {
        let earlier = std::mem::take(&mut self.reads);
        let result = work(self);
        let reads = self.reads;
        self.reads.insert_all(earlier);
        Ok((result?, reads))
    }

    /// Drops the answers that rest on any of these relations.
    pub fn forget_calls_that_read(&mut self, grown: PredicateMask) {
        self.calls.retain(|_, status| match status {
            CallStatus::Answered { reads, .. } => !reads.overlaps(grown),
            CallStatus::Running => panic!("relations grow only between calls"),
        });
    }
}
