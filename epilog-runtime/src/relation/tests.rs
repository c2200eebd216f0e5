//! Every layout of a relation, against a plain set of rows.

use std::collections::BTreeSet;

use super::*;

const fn index(key: &'static [usize], member: Option<usize>) -> IndexSpec {
    IndexSpec { key, member }
}

static LAYOUTS: [Layout; 4] = [
    Layout { arity: 1, key: 0, indexes: &[] },
    Layout { arity: 2, key: 0, indexes: &[index(&[1], Some(0))] },
    Layout { arity: 2, key: 1, indexes: &[index(&[0], Some(1))] },
    Layout {
        arity: 3,
        key: 0,
        indexes: &[index(&[0], None), index(&[1], None), index(&[2], None), index(&[0, 2], None)],
    },
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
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

/// The seed picks how many values each column has and how far apart they lie, and so which layouts arise.
fn exercise(layout: &'static Layout, seed: u64) {
    let mut random = Random(seed);
    let columns = [(); 3].map(|()| {
        ([3, 20, 100, 2000][random.below(4) as usize], [1, 1, 9, 100_003][random.below(4) as usize])
    });
    let value = |random: &mut Random, column: usize| {
        let outlier = if random.below(2000) == 0 { 1 << 31 } else { 0 };
        Value(outlier + random.below(columns[column].0) * columns[column].1)
    };
    let row = |random: &mut Random| (0..layout.arity).map(|column| value(random, column)).collect::<Vec<_>>();
    let (mut relation, mut model) = (Relation::new(layout), BTreeSet::new());
    let threads = if seed.is_multiple_of(2) { Threads::ONE } else { Threads::eager() };
    for _ in 0..12 {
        let rows: Vec<_> = (0..[2, 30, 400][random.below(3) as usize]).map(|_| row(&mut random)).collect();
        match random.below(5) {
            0 => rows.iter().for_each(|row| assert_eq!(relation.insert(row), model.insert(row.clone()))),
            1 => {
                let present: Vec<_> = model.iter().filter(|_| random.below(4) > 0).cloned().collect();
                rows.iter()
                    .chain(&present)
                    .for_each(|row| assert_eq!(relation.remove(row), model.remove(row)));
            }
            2 => {
                relation.extend(rows.concat(), threads);
                model.extend(rows);
            }
            _ => {
                let (mut other, mut fresh) = (Relation::new(layout), Batch::default());
                other.extend(rows.concat(), threads);
                let mut sinks = [(); 3].map(|()| Sink::new(layout, usize::MAX));
                other.groups().for_each(|(key, set)| sinks[1].add_all(key, set).unwrap());
                for row in rows.iter().step_by(if layout.arity == 3 { 1 } else { 3 }) {
                    match other.split(row) {
                        Some((key, member)) => sinks[random.below(3) as usize].add(key, member).unwrap(),
                        None => sinks[2].add_row(row).unwrap(),
                    }
                }
                relation.merge(&mut sinks[..1], Some(&mut fresh), false, threads);
                relation.merge(&mut sinks[1..], Some(&mut fresh), false, threads);
                fresh.unite(threads);
                let mut found = Vec::new();
                fresh.for_each(layout, |row| found.push(row.to_vec()));
                found.sort();
                let new: BTreeSet<_> = rows.into_iter().filter(|row| model.insert(row.clone())).collect();
                assert_eq!(found, Vec::from_iter(new), "seed {seed}");
            }
        }
        assert_eq!(relation.len(), model.len(), "seed {seed}");
        for blanks in 0..1 << layout.arity {
            let mut pattern = row(&mut random);
            (0..layout.arity).filter(|c| blanks >> c & 1 == 1).for_each(|c| pattern[c] = Value::ANY);
            let agrees =
                |row: &&Vec<Value>| row.iter().zip(&pattern).all(|(v, p)| *p == Value::ANY || p == v);
            assert_eq!(selected(&relation, &pattern), Vec::from_iter(model.iter().filter(agrees).cloned()));
        }
    }
}

#[test]
fn a_projection_outlives_removals() {
    static LAYOUT: Layout = Layout {
        arity: 3,
        key: 0,
        indexes: &[index(&[0], None), index(&[1], None), index(&[2], None), index(&[0], Some(1))],
    };
    let (mut random, mut relation, mut model) = (Random(1), Relation::new(&LAYOUT), BTreeSet::new());
    for step in 0..2000 {
        let row = [4, 4, 3].map(|bound| Value(random.below(bound)));
        match random.below(2) {
            0 => assert_eq!(relation.insert(&row), model.insert(row)),
            _ => assert_eq!(relation.remove(&row), model.remove(&row)),
        }
        assert_eq!(relation.has_index(3), step > 0);
        let members = model.iter().filter(|other| other[0] == row[0]).map(|other| other[1]);
        assert_eq!(BTreeSet::from_iter(relation.lookup(3, &row[..1]).iter()), members.collect());
    }
}

#[test]
fn relations_behave_as_sets_of_rows() {
    for seed in 0..100 {
        LAYOUTS.iter().for_each(|layout| exercise(layout, seed));
    }
}

#[test]
fn sets_of_any_two_layouts_intersect() {
    let mut random = Random(1);
    let mut sample = || {
        let (len, spacing) =
            ([1, 3, 6, 20, 200][random.below(5) as usize], [1, 1000][random.below(2) as usize]);
        let model: BTreeSet<_> = (0..len).map(|_| Value(60 + random.below(2 * len + 4) * spacing)).collect();
        let mut set = Set::from_distinct(&Vec::from_iter(model.iter().copied()));
        if random.below(2) == 0 {
            set.prepare_for_probes();
        }
        (set, model)
    };
    for _ in 0..2000 {
        let ((one, first), (other, second)) = (sample(), sample());
        let mut common = one.intersection(&other, &mut Buffer::default()).to_vec();
        common.sort();
        assert_eq!(common, Vec::from_iter(first.intersection(&second).copied()));
        assert!(!one.plainly_covers(&other) || second.is_subset(&first));
    }
}

#[test]
fn a_sink_gives_back_the_room_of_one_large_wave() {
    const USUAL: usize = 1 << 10;
    let layout = &LAYOUTS[3];
    let (mut relation, mut sink) = (Relation::new(layout), Sink::new(layout, usize::MAX));
    let mut wave = |key: u32, rows: u32| {
        (0..rows).for_each(|row| assert_eq!(sink.add_row(&[Value(key), Value(row), Value(7)]), Ok(())));
        sink.trim_rows(USUAL);
        assert_eq!(relation.merge(std::slice::from_mut(&mut sink), None, true, Threads::ONE), rows as usize);
        sink.values.capacity()
    };
    assert!(wave(0, 50_000) >= 150_000);
    assert!(wave(1, 100) <= USUAL);
    assert!(wave(2, 50_000) >= 150_000);
    for (key, rows) in [(0, 50_000), (1, 100), (2, 50_000)] {
        let expected: Vec<_> = (0..rows).map(|row| vec![Value(key), Value(row), Value(7)]).collect();
        assert_eq!(selected(&relation, &[Value(key), Value::ANY, Value::ANY]), expected);
    }
}
