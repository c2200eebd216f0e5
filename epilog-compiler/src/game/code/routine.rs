//! The operations that some outputs need, in the order in which they run.

use std::rc::Rc;

use epilog_term::IdVec;

use super::op::{WordId, WordOp};
use crate::game::collections::{OrderedMap, OrderedSet};
use crate::game::graph::components;

/// A word of a constraint that takes fewer instructions than this is not worth putting off.
const MIN_DEFERRED_COST: usize = 8;
/// Deferred routines repeat what they share. Together they may be this many times the size of the whole.
const MAX_DEFERRED_GROWTH: usize = 3;
/// Guesses for the cost: how often a loop goes round, and one in how many deferred routines runs.
const USUAL_ROUNDS: usize = 4;
const DEFERRED_ODDS: usize = 4;

/// A stretch of a routine.
#[derive(Clone, Debug)]
pub enum WordBlock {
    Once(WordId),
    /// Words that depend on one another. The derived ones start at zero, and all are computed again until those
    /// stop changing.
    Fixpoint(Vec<WordId>),
}

impl WordBlock {
    pub fn words(&self) -> &[WordId] {
        match self {
            Self::Once(word) => std::slice::from_ref(word),
            Self::Fixpoint(words) => words,
        }
    }
}

/// A function from a position, and perhaps a move, to words.
#[derive(Clone, Debug)]
pub struct WordRoutine {
    /// It may have more than the outputs need.
    pub ops: Rc<IdVec<WordId, WordOp>>,
    /// What each [`WordOp::Derived`] equals.
    pub definitions: OrderedMap<WordId, WordId>,
    /// What the outputs need, each block after those that it reads.
    pub blocks: Vec<WordBlock>,
    pub outputs: Vec<WordId>,
    /// The words of constraints that a search computes only if it gets as far as needing them, as most do not.
    pub deferred: OrderedMap<WordId, WordRoutine>,
}

impl WordRoutine {
    pub fn new(
        ops: IdVec<WordId, WordOp>,
        definitions: OrderedMap<WordId, WordId>,
        outputs: Vec<WordId>,
    ) -> Self {
        let mut routine = Self::eager(Rc::new(ops), definitions, outputs);
        // A deferred routine would have to run every loop again.
        if routine.definitions.is_empty() {
            routine.defer_constraints();
        }
        routine
    }

    fn eager(
        ops: Rc<IdVec<WordId, WordOp>>,
        definitions: OrderedMap<WordId, WordId>,
        outputs: Vec<WordId>,
    ) -> Self {
        let mut routine =
            Self { ops, definitions, blocks: Vec::new(), outputs, deferred: OrderedMap::default() };
        routine.blocks = routine.schedule();
        routine
    }

    fn schedule(&self) -> Vec<WordBlock> {
        let needed = self.needed_words();
        if self.definitions.is_empty() {
            return needed.into_iter().map(WordBlock::Once).collect();
        }
        let block = |words: Vec<WordId>| match words[..] {
            [only] => WordBlock::Once(only),
            _ => WordBlock::Fixpoint(words),
        };
        components(&needed, |word| self.reads(word)).into_iter().map(block).collect()
    }

    /// The outputs and all that they read, in rising order.
    fn needed_words(&self) -> Vec<WordId> {
        let mut needed: OrderedSet<WordId> = self.outputs.iter().copied().collect();
        let mut next = 0;
        while let Some(&word) = needed.get_index(next) {
            needed.extend(self.reads(word));
            next += 1;
        }
        let mut needed: Vec<WordId> = needed.into_iter().collect();
        needed.sort_unstable();
        needed
    }

    /// Gives each word of a constraint a routine of its own, unless that would repeat too much of what they share.
    fn defer_constraints(&mut self) {
        let mut constraint_words = OrderedSet::default();
        for word in self.words() {
            if let WordOp::Search { allowed, .. } = &self.ops[word] {
                constraint_words.extend(allowed.iter().copied());
            }
        }
        let mut deferred = OrderedMap::default();
        let mut allowance = MAX_DEFERRED_GROWTH * self.size();
        for word in constraint_words {
            let part = Self::eager(self.ops.clone(), OrderedMap::default(), vec![word]);
            let Some(left) = allowance.checked_sub(part.size()) else { return };
            allowance = left;
            if part.cost() >= MIN_DEFERRED_COST {
                deferred.insert(word, part);
            }
        }
        if !deferred.is_empty() {
            self.deferred = deferred;
            self.blocks = self.schedule();
        }
    }

    /// The words that it computes, in order.
    pub fn words(&self) -> impl Iterator<Item = WordId> {
        self.blocks.iter().flat_map(WordBlock::words).copied()
    }

    /// The words that must be computed before one: its operands or its definition.
    pub fn reads(&self, word: WordId) -> Vec<WordId> {
        match &self.ops[word] {
            WordOp::Derived { .. } => vec![self.definitions[&word]],
            WordOp::Search { guard, allowed, .. } => {
                let eager = allowed.iter().filter(|word| !self.deferred.contains_key(*word));
                std::iter::once(guard).chain(eager).copied().collect()
            }
            op => op.operands(),
        }
    }

    /// Roughly how many instructions it takes, if each loop runs a few times and each search stops early.
    pub fn cost(&self) -> usize {
        let own: usize = self.blocks.iter().map(|block| self.cost_of(block)).sum();
        let deferred: usize = self.deferred.values().map(Self::cost).sum();
        own + deferred / DEFERRED_ODDS
    }

    fn cost_of(&self, block: &WordBlock) -> usize {
        let once: usize = block.words().iter().map(|&word| self.ops[word].cost()).sum();
        match block {
            WordBlock::Once(_) => once,
            WordBlock::Fixpoint(_) => USUAL_ROUNDS * once,
        }
    }

    /// Roughly how much work it gives the Rust compiler.
    pub fn size(&self) -> usize {
        let own: usize = self.words().map(|word| self.ops[word].size()).sum();
        let deferred: usize = self.deferred.values().map(Self::size).sum();
        own + deferred
    }
}
