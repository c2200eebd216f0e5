//! Every layout of a relation, against a plain set of rows.

use std::collections::BTreeSet;

use epilog_term::shapes::IndexId;

use super::batch::Batch;
use super::layout::{IndexSpec, Layout};
use super::set::{Buffer, Set};
use super::sink::Sink;
use super::{ONLY, Relation};
use crate::threads::Threads;
use crate::{Halt, Value};

const fn rows_by(key: &'static [usize]) -> IndexSpec {
    IndexSpec { key, member: None }
}

const fn members_by(key: &'static [usize], member: usize) -> IndexSpec {
    IndexSpec { key, member: Some(member) }
}

static UNARY: Layout = Layout { arity: 1, key: 0, indexes: &[] };
static BY_FIRST: Layout = Layout { arity: 2, key: 0, indexes: &[members_by(&[1], 0)] };
static BY_SECOND: Layout = Layout { arity: 2, key: 1, indexes: &[members_by(&[0], 1)] };
static TERNARY: Layout =
    Layout { arity: 3, key: 0, indexes: &[rows_by(&[0]), rows_by(&[1]), rows_by(&[2]), rows_by(&[0, 2])] };
static LAYOUTS: [&Layout; 4] = [&UNARY, &BY_FIRST, &BY_SECOND, &TERNARY];

/// With three arguments, the first index after those by single columns.
const AFTER_THE_COLUMNS: IndexId = IndexId::new(3);

/// A linear congruential generator.
struct SeededDice {
    state: u64,
}

impl SeededDice {
    fn below(&mut self, bound: u32) -> u32 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.state >> 32) * u64::from(bound)) >> 32) as u32
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }
}

/// How many values a column has and how far apart they lie, which decides the layouts that arise.
struct ColumnSpread {
    values: u32,
    spacing: u32,
}

impl ColumnSpread {
    fn new(dice: &mut SeededDice) -> Self {
        Self { values: dice.one_of(&[3, 20, 100, 2000]), spacing: dice.one_of(&[1, 1, 9, 100_003]) }
    }

    fn value(&self, dice: &mut SeededDice) -> Value {
        let outlier = if dice.below(2000) == 0 { 1 << 31 } else { 0 };
        Value(outlier + dice.below(self.values) * self.spacing)
    }
}

fn selected(relation: &Relation, pattern: &[Value]) -> Vec<Vec<Value>> {
    let mut found = Vec::new();
    relation.select(pattern, &mut |row| {
        found.push(row.to_vec());
        true
    });
    found.sort();
    found
}

fn log_tuple(sink: &mut Sink, row: &[Value]) {
    let flow = match sink.layout().split(row) {
        Some(tuple) => sink.add(tuple.key, tuple.member),
        None => sink.add_row(row),
    };
    assert_eq!(flow, Ok(()));
}

/// A relation and a plain set, which go through the same random changes.
struct ModelCheck {
    seed: u64,
    dice: SeededDice,
    columns: Vec<ColumnSpread>,
    threads: Threads,
    relation: Relation,
    model: BTreeSet<Vec<Value>>,
}

impl ModelCheck {
    fn new(layout: &'static Layout, seed: u64) -> Self {
        let mut dice = SeededDice { state: seed };
        let columns = (0..layout.arity).map(|_| ColumnSpread::new(&mut dice)).collect();
        let threads = if seed.is_multiple_of(2) { Threads::ONE } else { Threads::eager() };
        Self { seed, dice, columns, threads, relation: Relation::new(layout), model: BTreeSet::new() }
    }

    fn random_row(&mut self) -> Vec<Value> {
        self.columns.iter().map(|column| column.value(&mut self.dice)).collect()
    }

    fn change(&mut self) {
        let count = self.dice.one_of(&[2, 30, 400]);
        let rows = (0..count).map(|_| self.random_row()).collect();
        match self.dice.below(5) {
            0 => self.insert(rows),
            1 => self.remove(rows),
            2 => self.extend(rows),
            _ => self.merge(rows),
        }
    }

    fn insert(&mut self, rows: Vec<Vec<Value>>) {
        for row in rows {
            assert_eq!(self.relation.insert(&row), self.model.insert(row), "seed {}", self.seed);
        }
    }

    /// Removes these rows, and most of those that are there.
    fn remove(&mut self, mut rows: Vec<Vec<Value>>) {
        rows.extend(self.model.iter().filter(|_| self.dice.below(4) > 0).cloned());
        for row in rows {
            assert_eq!(self.relation.remove(&row), self.model.remove(&row), "seed {}", self.seed);
        }
    }

    fn extend(&mut self, rows: Vec<Vec<Value>>) {
        self.relation.extend(rows.concat(), self.threads);
        self.model.extend(rows);
    }

    /// Three sinks that have these rows between them: as whole groups, and some again singly.
    fn sinks_with(&mut self, rows: &[Vec<Value>]) -> [Sink; 3] {
        let layout = self.relation.layout();
        let mut sinks = [(); 3].map(|()| Sink::new(layout, usize::MAX));
        let mut grouped = Relation::new(layout);
        grouped.extend(rows.concat(), self.threads);
        for (key, set) in grouped.groups() {
            assert_eq!(sinks[1].add_all(key, set), Ok(()));
        }
        let step = if layout.is_grouped() { 3 } else { 1 };
        for row in rows.iter().step_by(step) {
            log_tuple(&mut sinks[self.dice.below(3) as usize], row);
        }
        sinks
    }

    fn merge(&mut self, rows: Vec<Vec<Value>>) {
        let mut sinks = self.sinks_with(&rows);
        if self.dice.below(4) == 0 {
            assert_eq!(sinks[1].spill(), Ok(()));
        }
        let mut fresh = Batch::default();
        self.relation.merge_sinks(&mut sinks[..1], Some(&mut fresh), self.threads);
        self.relation.merge_sinks(&mut sinks[1..], Some(&mut fresh), self.threads);
        fresh.unite(self.threads);

        let mut found = Vec::new();
        fresh.for_each(self.relation.layout(), |row| found.push(row.to_vec()));
        found.sort();
        let mut new_rows = rows;
        new_rows.retain(|row| self.model.insert(row.clone()));
        new_rows.sort();
        assert_eq!(found, new_rows, "seed {}", self.seed);
        assert_eq!(fresh.tuples(), new_rows.len(), "seed {}", self.seed);
    }

    /// Asks both for a random pattern with each choice of blanks.
    fn compare(&mut self) {
        assert_eq!(self.relation.len(), self.model.len(), "seed {}", self.seed);
        for blanks in 0..1 << self.columns.len() {
            let mut pattern = self.random_row();
            for (column, value) in pattern.iter_mut().enumerate() {
                if blanks >> column & 1 == 1 {
                    *value = Value::ANY;
                }
            }
            let agrees = |row: &&Vec<Value>| {
                row.iter().zip(&pattern).all(|(&value, &known)| known == Value::ANY || known == value)
            };
            let expected: Vec<_> = self.model.iter().filter(agrees).cloned().collect();
            assert_eq!(selected(&self.relation, &pattern), expected, "seed {}", self.seed);
        }
    }
}

#[test]
fn relations_behave_as_sets_of_rows() {
    for seed in 0..100 {
        for layout in LAYOUTS {
            let mut check = ModelCheck::new(layout, seed);
            for _ in 0..12 {
                check.change();
                check.compare();
            }
        }
    }
}

#[test]
fn an_index_of_members_outlives_removals() {
    static LAYOUT: Layout = Layout {
        arity: 3,
        key: 0,
        indexes: &[rows_by(&[0]), rows_by(&[1]), rows_by(&[2]), members_by(&[0], 1)],
    };
    let mut dice = SeededDice { state: 1 };
    let mut relation = Relation::new(&LAYOUT);
    let mut model = BTreeSet::new();
    for step in 0..2000 {
        let row = [4, 4, 3].map(|bound| Value(dice.below(bound)));
        match dice.below(2) {
            0 => assert_eq!(relation.insert(&row), model.insert(row)),
            _ => assert_eq!(relation.remove(&row), model.remove(&row)),
        }
        assert_eq!(relation.has_index(AFTER_THE_COLUMNS), step > 0);
        let expected: BTreeSet<_> =
            model.iter().filter(|other| other[0] == row[0]).map(|other| other[1]).collect();
        assert_eq!(BTreeSet::from_iter(relation.lookup(AFTER_THE_COLUMNS, &row[..1]).iter()), expected);
    }
}

#[test]
fn an_index_keeps_its_members_when_a_key_no_longer_packs() {
    static LAYOUT: Layout = Layout {
        arity: 3,
        key: 0,
        indexes: &[rows_by(&[0]), rows_by(&[1]), rows_by(&[2]), members_by(&[0, 1], 2)],
    };
    let members = |relation: &Relation, key: [u32; 2]| {
        Vec::from_iter(relation.lookup(AFTER_THE_COLUMNS, &key.map(Value)).iter())
    };
    let mut relation = Relation::new(&LAYOUT);
    relation.extend([10, 20, 1, 11, 22, 2].map(Value).to_vec(), Threads::ONE);
    assert_eq!(members(&relation, [11, 22]), [Value(2)]);
    assert_eq!(members(&relation, [10, 25]), []);

    relation.insert(&[9, 900, 3].map(Value));
    assert_eq!(members(&relation, [9, 900]), [Value(3)]);
    assert_eq!(members(&relation, [10, 20]), [Value(1)]);
    assert_eq!(members(&relation, [11, 22]), [Value(2)]);
}

/// A set of any layout, and the same members in order.
fn random_set(dice: &mut SeededDice) -> (Set, BTreeSet<Value>) {
    let len = dice.one_of(&[1, 3, 6, 20, 200]);
    let spacing = dice.one_of(&[1, 1000]);
    let model: BTreeSet<_> = (0..len).map(|_| Value(60 + dice.below(2 * len + 4) * spacing)).collect();
    let mut set = Set::from_distinct(&Vec::from_iter(model.iter().copied()));
    if dice.below(2) == 0 {
        set.prepare_for_searches();
    }
    (set, model)
}

#[test]
fn sets_of_any_two_layouts_intersect() {
    let mut dice = SeededDice { state: 1 };
    for _ in 0..2000 {
        let (left, left_model) = random_set(&mut dice);
        let (right, right_model) = random_set(&mut dice);
        let mut common = left.intersection(&right, &mut Buffer::default()).to_vec();
        common.sort();
        assert_eq!(common, Vec::from_iter(left_model.intersection(&right_model).copied()));
        assert!(!left.plainly_covers(&right) || right_model.is_subset(&left_model));
    }
}

#[test]
fn a_sink_gathers_the_union_of_sets_of_any_layouts() {
    let mut dice = SeededDice { state: 2 };
    let mut sink = Sink::new(&BY_FIRST, usize::MAX);
    for _ in 0..500 {
        let mut expected = BTreeSet::new();
        let gathering = sink.gather();
        for _ in 0..dice.below(4) {
            let (set, model) = random_set(&mut dice);
            assert_eq!(gathering.add_all(ONLY, &set), Ok(()));
            expected.extend(model);
        }
        let gathered = sink.gathered();
        assert_eq!(gathered.len(), expected.len());
        assert_eq!(BTreeSet::from_iter(gathered.iter()), expected);
    }
}

#[test]
fn a_spill_that_passes_the_memory_limit_halts_the_rule() {
    let mut sink = Sink::new(&TERNARY, 1000);
    for first in 0..100 {
        log_tuple(&mut sink, &[first, 0, 0].map(Value));
    }
    assert_eq!(sink.spill(), Err(Halt::Full));
}

#[test]
fn links_lead_down_the_layers_or_round_a_cycle() {
    let mut links = Relation::new(&BY_FIRST);
    // 1 leads into the cycle of 2 and 3, which leads to 4 and on to 5. 6 leads straight to 5.
    links.extend([1, 2, 2, 3, 3, 2, 3, 4, 4, 5, 6, 5].map(Value).to_vec(), Threads::ONE);
    let layered = links.layers_by_key();
    assert!(layered.is_sorted_by_key(|key| key.layer));
    let mut found: Vec<_> = layered.iter().map(|key| [key.key.0, key.layer, key.leader.0]).collect();
    found.sort();
    assert_eq!(found, [[1, 2, 1], [2, 1, 2], [3, 1, 2], [4, 0, 4], [6, 0, 6]]);
}

#[test]
fn a_sink_gives_back_the_room_of_one_large_wave() {
    const USUAL: usize = 1 << 10;
    let mut relation = Relation::new(&TERNARY);
    let mut sink = Sink::new(&TERNARY, usize::MAX);
    let mut room_after_wave = |key: u32, rows: u32| {
        for row in 0..rows {
            log_tuple(&mut sink, &[key, row, 7].map(Value));
        }
        sink.trim_rows(USUAL);
        assert_eq!(relation.append_distinct(std::slice::from_mut(&mut sink), Threads::ONE), rows as usize);
        sink.log.values.capacity()
    };
    assert!(room_after_wave(0, 50_000) >= 150_000);
    assert!(room_after_wave(1, 100) <= USUAL);
    assert!(room_after_wave(2, 50_000) >= 150_000);
    for (key, rows) in [(0, 50_000), (1, 100), (2, 50_000)] {
        let expected: Vec<_> = (0..rows).map(|row| [key, row, 7].map(Value).to_vec()).collect();
        assert_eq!(selected(&relation, &[Value(key), Value::ANY, Value::ANY]), expected);
    }
}
