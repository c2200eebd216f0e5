//! Bringing whole views up to date with a few changes, by deleting too much and deriving again.
//!
//! For each stratum, in order:
//!
//! 1. With its inputs as they were, find the *doubtful* tuples: all that had a derivation through what has changed.
//! 2. Take those out, and put back the ones that can still be derived.
//! 3. Go on from those, and from the changes to the inputs.
//!
//! The same join loops serve each step, since they take any seeds.

use epilog_term::shapes::{RelationId, StratumId};
use epilog_term::{IdSlice, IdVec};

use super::rounds::Rounds;
use super::seeds::SeedSource;
use crate::engine::caches::Caches;
use crate::engine::calls::still_holds;
use crate::engine::code::{VariantSpec, WholeFormSpec};
use crate::engine::facts::{FactBase, FactEdit};
use crate::engine::halt::{Flow, Halt};
use crate::engine::kept::RelationChange;
use crate::engine::reading::ReadAccess;
use crate::engine::spec::{MemberId, RelationHome, StratumSpec};
use crate::relation::{Batch, Relation};

/// Updates each stale view, or else drops it, to be computed again when it is next wanted.
///
/// It gives up on a view once the count of work passes `allowance`. It needs the facts to itself, since it moves them
/// back for a moment, and it leaves them as it found them.
pub(crate) fn update(facts: &mut FactBase, caches: &mut Caches, allowance: usize) {
    let stale = caches.views.stale();
    if !stale.is_empty() {
        caches.views.begin_update();
        for id in stale {
            let stratum = &facts.spec.strata[id];
            let form = &caches.program.whole_forms[id];
            StratumUpdate { facts, caches, allowance, id, stratum, form }.follow_or_drop();
        }
        caches.views.end_update();
    }
    caches.changes.clear();
}

/// The update of one stale stratum, after that of all below it.
struct StratumUpdate<'a> {
    facts: &'a mut FactBase,
    caches: &'a mut Caches,
    allowance: usize,
    id: StratumId,
    stratum: &'static StratumSpec,
    form: &'static WholeFormSpec,
}

impl StratumUpdate<'_> {
    fn reading(&mut self) -> ReadAccess<'_> {
        ReadAccess { allowance: self.allowance, ..ReadAccess::new(self.facts, self.caches) }
    }

    fn follow_or_drop(&mut self) {
        let has_inputs = self.stratum.reads.iter().all(|&input| self.caches.views.is_fresh(input));
        if !has_inputs || !self.form.follows_changes() {
            return self.caches.views.forget(self.id);
        }
        // The calls that check doubtful tuples must read the stratum's relations, rather than recur.
        self.caches.views.mark_fresh(self.id);
        // Answers found while a stratum is in flux must not be remembered.
        let memo = std::mem::take(&mut self.caches.workspace.memo);
        let flow = self.follow();
        self.caches.workspace.memo = memo;
        match flow {
            Ok(()) => self.caches.keep_whole(self.id),
            Err(halt) => {
                // If it has failed, the error comes again when the view is asked for.
                self.caches.workspace.dismiss(halt);
                self.caches.views.forget(self.id);
            }
        }
    }

    /// Follows the changes to the inputs, and puts those to the members on record for the strata above.
    fn follow(&mut self) -> Flow {
        let inputs = self.changed_inputs();
        if inputs.is_empty() {
            return Ok(());
        }
        let doubtful = self.find_doubtful(&inputs)?;
        let mut changes = self.take_out(doubtful);

        let id = self.id;
        let stratum = self.stratum;
        let form = self.form;
        let reading = &mut self.reading();
        let mut rounds = Rounds::new(reading, id, None);
        for (member, change) in changes.iter_enumerated() {
            rounds.fresh[member] = put_back(reading, stratum, form, member, change.tuples(FactEdit::Remove))?;
        }
        run_on_changes(reading, form, &mut rounds, FactEdit::Add)?;
        rounds.finish(reading, &mut |member, new_tuples| {
            let change = &mut changes[member];
            let layout = change.tuples(FactEdit::Add).layout();
            new_tuples.for_each(layout, |row| change.record(row, FactEdit::Add));
            Ok(())
        })?;

        for (&member, change) in stratum.members.iter().zip(changes) {
            let layout = &self.facts.spec.relations[member].layout;
            *self.caches.changes.entry(member, layout) = change;
        }
        Ok(())
    }

    /// The relations that seed some variant, and have changed.
    fn changed_inputs(&self) -> Vec<RelationId> {
        let mut inputs = Vec::new();
        for (_, variant) in self.form.variants() {
            if let Some(seed) = variant.seed
                && self.caches.changes.get(seed).is_some()
                && !inputs.contains(&seed)
            {
                inputs.push(seed);
            }
        }
        inputs
    }

    /// For each member, the tuples that had a derivation through a change.
    fn find_doubtful(&mut self, inputs: &[RelationId]) -> Result<IdVec<MemberId, Relation>, Halt> {
        let relations = self.facts.spec.relations;
        let mut doubtful: IdVec<_, _> =
            self.stratum.members.iter().map(|&id| relations[id].empty()).collect();
        let may_lose = self
            .form
            .variants()
            .any(|(_, variant)| !changed_seeds(self.caches, variant, FactEdit::Remove).is_empty());
        if may_lose {
            self.shift(inputs, RelationChange::take_back);
            let flow = self.derive_doubtful(&mut doubtful);
            self.shift(inputs, RelationChange::make);
            flow?;
        }
        Ok(doubtful)
    }

    /// Moves the inputs back to their old state, or on to their new one. Nothing else here changes the facts.
    fn shift(&mut self, inputs: &[RelationId], shift: fn(&RelationChange, &mut Relation)) {
        self.caches.workspace.memo.reset();
        for &input in inputs {
            let change = self.caches.changes.get(input).expect("the input has changed");
            match self.facts.spec.relations[input].home {
                RelationHome::Stored(_) => self.facts.modify(input, |relation| shift(change, relation)),
                RelationHome::Derived(_) => shift(change, self.caches.views.relation_mut(input)),
                RelationHome::Fixed(_) => unreachable!("a fixed relation never changes"),
            }
        }
    }

    /// Derives, from the old inputs, all that goes through a change. It gives up if that is much of the stratum.
    fn derive_doubtful(&mut self, doubtful: &mut IdSlice<MemberId, Relation>) -> Flow {
        let id = self.id;
        let form = self.form;
        let members = self.stratum.members;
        let reading = &mut self.reading();
        let len: usize = members.iter().map(|&member| reading.relation(member).len()).sum();
        let most_doubtful =
            if reading.facts.strategy().insists_on_whole() { usize::MAX } else { 32 + len / 16 };
        let mut rounds = Rounds::new(reading, id, Some(doubtful));
        run_on_changes(reading, form, &mut rounds, FactEdit::Remove)?;
        let mut count = 0;
        rounds.finish(reading, &mut |_, new_tuples| {
            count += new_tuples.tuples();
            if count > most_doubtful { Err(Halt::Spent) } else { Ok(()) }
        })
    }

    /// Removes the doubtful tuples from the members, and returns that as the change to each.
    fn take_out(&mut self, doubtful: IdVec<MemberId, Relation>) -> IdVec<MemberId, RelationChange> {
        let changes: IdVec<_, _> = doubtful.into_iter().map(RelationChange::removal).collect();
        for (&member, change) in self.stratum.members.iter().zip(&changes) {
            change.make(self.caches.views.relation_mut(member));
        }
        changes
    }
}

/// Puts back, and returns, the doubtful tuples of a member that the remaining tuples derive in one step.
fn put_back(
    reading: &mut ReadAccess<'_>,
    stratum: &StratumSpec,
    form: &WholeFormSpec,
    member: MemberId,
    doubtful: &Relation,
) -> Result<Batch, Halt> {
    let check = form.checks[member.index()];
    let mut survivors = Relation::new(doubtful.layout());
    let mut cx = reading.cx();
    let mut flow = Ok(());
    doubtful.for_each(&mut |row| {
        if flow.is_ok() {
            flow = still_holds(&mut cx, check, row).map(|holds| {
                if holds {
                    survivors.insert(row);
                }
            });
        }
    });
    flow?;
    let relation = reading.caches.views.relation_mut(stratum.members()[member]);
    survivors.for_each(&mut |row| {
        relation.insert(row);
    });
    Ok(Batch::of(&survivors))
}

/// Runs each variant on the changes to its seed through which it may add tuples, or else remove them.
fn run_on_changes(
    reading: &mut ReadAccess<'_>,
    form: &WholeFormSpec,
    rounds: &mut Rounds<'_>,
    effect: FactEdit,
) -> Flow {
    for (rule, variant) in form.variants() {
        let seeds = changed_seeds(reading.caches, variant, effect);
        if let Some(seed) = variant.seed
            && !seeds.is_empty()
        {
            let source = SeedSource::batch(reading, seed, &seeds);
            rounds.run(reading, rule, variant, source)?;
        }
    }
    Ok(())
}

/// The changed tuples through which a variant may add tuples, or else remove them.
fn changed_seeds(caches: &Caches, variant: &VariantSpec, effect: FactEdit) -> Batch {
    let Some(change) = variant.seed.and_then(|seed| caches.changes.get(seed)) else {
        return Batch::default();
    };
    let mut seeds = Batch::of(change.tuples(effect));
    if variant.inner {
        // Under a negation or an aggregate, a change of either sort can work either way.
        seeds.append(&mut Batch::of(change.tuples(effect.opposite())));
    }
    seeds
}
