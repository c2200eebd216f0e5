//! The operations that some outputs need, in the order in which they run.

use std::rc::Rc;

use super::cycles::components;
use super::words::{Op, Word};
use super::{Map, Set};

/// A constraint of a search that takes fewer operations than this is not worth putting off.
const TRIFLE: usize = 8;

/// A function from a position, and perhaps a move, to words.
#[derive(Clone, Debug)]
pub struct Routine {
    pub ops: Rc<[Op]>,
    /// What each [`Op::Derived`] equals.
    pub definitions: Map<Word, Word>,
    /// The operations in order. A block of several is a loop, which starts its derived words at zero and runs
    /// until they stop changing.
    pub blocks: Vec<Vec<Word>>,
    pub outputs: Vec<Word>,
    /// The constraints that a search computes only if it gets as far as needing them, as most searches do not.
    pub deferred: Map<Word, Routine>,
}

impl Routine {
    pub fn new(ops: Rc<[Op]>, definitions: Map<Word, Word>, outputs: Vec<Word>) -> Self {
        let mut routine = Self::eager(ops, definitions, outputs);
        if routine.definitions.is_empty() {
            routine.defer();
        }
        routine
    }

    fn eager(ops: Rc<[Op]>, definitions: Map<Word, Word>, outputs: Vec<Word>) -> Self {
        let mut routine = Self { ops, definitions, blocks: Vec::new(), outputs, deferred: Map::default() };
        routine.schedule();
        routine
    }

    fn schedule(&mut self) {
        let (mut live, mut next): (Set<Word>, _) = (self.outputs.iter().copied().collect(), 0);
        while let Some(&word) = live.get_index(next) {
            live.extend(self.reads(word));
            next += 1;
        }
        let mut live: Vec<Word> = live.into_iter().collect();
        live.sort_unstable();
        self.blocks = if self.definitions.is_empty() {
            live.iter().map(|&word| vec![word]).collect()
        } else {
            components(&live, |word| self.reads(word))
        };
    }

    /// Gives each constraint a routine of its own, unless that would repeat too much of what they share.
    fn defer(&mut self) {
        let constraints = self.blocks.iter().flatten().flat_map(|&word| match &self.ops[word] {
            Op::Search(_, operands) => &operands[1..],
            _ => &[],
        });
        let (mut deferred, mut allowance) = (Map::default(), 3 * self.size());
        for word in constraints.copied().collect::<Set<Word>>() {
            let part = Self::eager(self.ops.clone(), Map::default(), vec![word]);
            let Some(left) = allowance.checked_sub(part.size()) else { return };
            allowance = left;
            deferred.extend((part.cost() >= TRIFLE).then_some((word, part)));
        }
        if !deferred.is_empty() {
            self.deferred = deferred;
            self.schedule();
        }
    }

    /// The words that must be computed before one: its operands or its definition.
    pub fn reads(&self, word: Word) -> Vec<Word> {
        match &self.ops[word] {
            Op::Search(_, operands) => {
                let ready = operands[1..].iter().filter(|word| !self.deferred.contains_key(*word));
                operands[..1].iter().chain(ready).copied().collect()
            }
            op => self.definitions.get(&word).map_or_else(|| op.operands(), |&definition| vec![definition]),
        }
    }

    /// Roughly how many instructions it takes, if each loop runs a few times and each search stops early.
    pub fn cost(&self) -> usize {
        let cost = |block: &Vec<Word>| {
            let rounds = if block.len() > 1 { 4 } else { 1 };
            rounds * block.iter().map(|&word| self.ops[word].cost()).sum::<usize>()
        };
        self.blocks.iter().map(cost).sum::<usize>()
            + self.deferred.values().map(Self::cost).sum::<usize>() / 4
    }

    /// Roughly how much work it gives the Rust compiler.
    pub fn size(&self) -> usize {
        let size = |&word: &Word| match &self.ops[word] {
            Op::ByMove(table) => 1 + table.len() / 16,
            Op::Search(_, operands) => 4 * operands.len(),
            _ => 1,
        };
        self.blocks.iter().flatten().map(size).chain(self.deferred.values().map(Self::size)).sum()
    }
}
