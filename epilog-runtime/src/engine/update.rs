//! Bringing whole views up to date with a few changes, by deleting too much and deriving again.
//!
//! For each stratum, in order: with its inputs as they were, find every tuple that had a derivation through
//! something that changed; take those out; put back the ones that can still be derived; and go on from them and
//! from the new inputs. The same join loops serve each step, since they take any seeds.

use super::Engine;
use super::context::{Flow, Halt};
use super::spec::{Stratum, Variant};
use super::store::Status;
use super::waves::{Seeds, Target};
use super::whole::batches;
use crate::Value;
use crate::relation::{Batch, Layout, Relation};

/// How a relation differs from what the stale views were computed from.
pub(super) struct Change {
    added: Relation,
    removed: Relation,
}

impl Change {
    pub(super) fn new(layout: &'static Layout) -> Self {
        Self { added: Relation::new(layout), removed: Relation::new(layout) }
    }

    /// Notes that a tuple came or went. One that goes as it came leaves no trace.
    pub(super) fn record(&mut self, row: &[Value], added: bool) {
        let (same, opposite) =
            if added { (&mut self.added, &mut self.removed) } else { (&mut self.removed, &mut self.added) };
        if !opposite.remove(row) {
            same.insert(row);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.added.len() + self.removed.len()
    }

    /// Makes the change to a relation, or takes it back.
    fn apply(&self, relation: &mut Relation, forwards: bool) {
        let (come, go) = if forwards { (&self.added, &self.removed) } else { (&self.removed, &self.added) };
        go.for_each(&mut |row| _ = relation.remove(row));
        come.for_each(&mut |row| _ = relation.insert(row));
    }
}

impl Engine {
    /// Whether a change is so large beside its relation that starting again is cheaper than following it.
    pub(super) fn is_sweeping(&self, changed: usize, len: usize) -> bool {
        changed > 32 + len / 4 && !self.store.insists_on_whole()
    }

    /// Updates each stale stratum, or drops it to be computed again when it is next wanted.
    pub(super) fn update(&mut self) {
        let program = self.store.program;
        self.store.scans = (!self.stale.is_empty()).then(Box::default);
        while let Some(number) = self.stale.pop_first() {
            let stratum = &program.strata[number];
            let possible = !stratum.checks.is_empty()
                && stratum.reads.iter().all(|&s| self.store.status[s] == Status::Fresh);
            self.store.status[number] = Status::Fresh;
            // Answers found while a stratum is in flux must not be remembered.
            let memo = std::mem::take(&mut self.session.memo);
            let followed = possible && self.follow(stratum).is_ok();
            self.session.memo = memo;
            if followed {
                self.session.memo.watch(program, number);
            } else {
                // If it failed, the error comes again when the view is asked for.
                self.session.error = None;
                self.drop_stratum(number);
            }
        }
        self.changes.clear();
        self.store.past_scans += self.store.scans.take().map_or(0, |scans| scans.count());
    }

    fn follow(&mut self, stratum: &Stratum) -> Flow {
        let seeds = stratum.rules.iter().flat_map(|rule| rule.variants).filter_map(|variant| variant.seed);
        let mut inputs: Vec<_> =
            seeds.filter(|seed| self.changes.get(seed).is_some_and(|c| c.len() > 0)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.is_empty() {
            return Ok(());
        }
        let layouts = || stratum.members.iter().map(|&member| self.store.relations[member].layout());
        let mut changes: Vec<_> = layouts().map(Change::new).collect();
        let mut doubtful: Vec<_> = layouts().map(Relation::new).collect();
        let mut variants = stratum.rules.iter().flat_map(|rule| rule.variants);
        if variants.any(|variant| self.seeds_for(variant, false).len() > 0) {
            self.shift(&inputs, false);
            let flow = self.find_doubtful(stratum, &mut doubtful);
            self.shift(&inputs, true);
            flow?;
        }
        let mut fresh = self.retract(stratum, &doubtful, &mut changes)?;
        self.seed(stratum, true, None, &mut fresh)?;
        self.propagate(stratum, fresh, None, &mut |member, batch| {
            batch.for_each(changes[member].added.layout(), |row| changes[member].record(row, true));
            Ok(())
        })?;
        self.changes.extend(stratum.members.iter().copied().zip(changes));
        Ok(())
    }

    /// Moves the inputs to their old state, or on to their new one.
    fn shift(&mut self, inputs: &[usize], forwards: bool) {
        self.session.memo.reset();
        for input in inputs {
            self.changes[input].apply(&mut self.store.relations[*input], forwards);
        }
    }

    /// The changed tuples through which a variant may gain derivations, or else lose them.
    fn seeds_for(&self, variant: &Variant, gaining: bool) -> Batch {
        let Some(change) = variant.seed.and_then(|seed| self.changes.get(&seed)) else {
            return Batch::default();
        };
        let (same, opposite) =
            if gaining { (&change.added, &change.removed) } else { (&change.removed, &change.added) };
        let mut seeds = Batch::of(same);
        if variant.inner {
            seeds.append(&mut Batch::of(opposite));
        }
        seeds
    }

    /// Runs each variant on the changes to its seed.
    fn seed(
        &mut self,
        stratum: &Stratum,
        gaining: bool,
        mut instead: Option<&mut [Relation]>,
        fresh: &mut [Batch],
    ) -> Flow {
        for rule in stratum.rules {
            for variant in rule.variants {
                let seeds = self.seeds_for(variant, gaining);
                if let (1.., Some(seed), Some(head)) = (seeds.len(), variant.seed, stratum.member(rule.head))
                {
                    let instead = instead.as_deref_mut().map(|relations| &mut relations[head]);
                    let seeds = Seeds::Batch(&seeds, self.store.relation(seed).layout().arity);
                    self.run_variant(
                        rule,
                        variant,
                        seeds,
                        Target { instead, fresh: Some(&mut fresh[head]) },
                    )?;
                }
            }
        }
        Ok(())
    }

    fn find_doubtful(&mut self, stratum: &Stratum, doubtful: &mut [Relation]) -> Flow {
        let len: usize = stratum.members.iter().map(|&member| self.store.relations[member].len()).sum();
        let most = if self.store.insists_on_whole() { usize::MAX } else { 32 + len / 16 };
        let (mut fresh, mut count) = (batches(stratum), 0);
        self.seed(stratum, false, Some(doubtful), &mut fresh)?;
        self.propagate(stratum, fresh, Some(doubtful), &mut |_, batch| {
            count += batch.tuples();
            if count > most { Err(Halt::Spent) } else { Ok(()) }
        })
    }

    /// Takes out the doubtful tuples, and puts back and returns those that the rest still derive in one step.
    fn retract(
        &mut self,
        stratum: &Stratum,
        doubtful: &[Relation],
        changes: &mut [Change],
    ) -> Result<Vec<Batch>, Halt> {
        for ((&member, doubtful), change) in stratum.members.iter().zip(doubtful).zip(changes) {
            change.removed = doubtful.clone();
            change.apply(&mut self.store.relations[member], true);
        }
        let mut fresh = Vec::new();
        for ((&member, doubtful), &check) in stratum.members.iter().zip(doubtful).zip(stratum.checks) {
            let (mut kept, mut cx, mut flow) = (Relation::new(doubtful.layout()), self.cx(), Ok(()));
            doubtful.for_each(
                &mut |row| match flow.and_then(|()| cx.descend(check, row, &mut cx.out(0, 1))) {
                    Err(Halt::Enough) => _ = kept.insert(row),
                    other => flow = other,
                },
            );
            flow?;
            kept.for_each(&mut |row| _ = self.store.relations[member].insert(row));
            fresh.push(Batch::of(&kept));
        }
        Ok(fresh)
    }
}
