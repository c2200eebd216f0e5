//! Semi-naive evaluation: running the recursive rules of a stratum on the new tuples, in rounds, until there are none.

use epilog_term::shapes::StratumId;
use epilog_term::{IdSlice, IdVec};

use super::seeds::SeedSource;
use super::waves::{DerivedTarget, is_nonlinear, run_variant};
use crate::engine::code::{VariantSpec, WholeRuleSpec};
use crate::engine::halt::Flow;
use crate::engine::reading::ReadAccess;
use crate::engine::spec::{MemberId, StratumSpec};
use crate::relation::{Batch, Relation};

/// Sees the new tuples of a member, each once. It may halt the rounds.
pub(super) type RoundObserver<'a> = dyn FnMut(MemberId, &Batch) -> Flow + 'a;

/// A variant whose seed is a member of its own stratum.
#[derive(Clone, Copy)]
struct RecursiveVariant {
    rule: &'static WholeRuleSpec,
    variant: &'static VariantSpec,
}

/// The variants that one member seeds.
#[derive(Clone, Default)]
struct SeededVariants {
    /// Those of rules that read the stratum once.
    linear: Vec<RecursiveVariant>,
    nonlinear: Vec<RecursiveVariant>,
}

/// Work on one stratum, with the tuples that are new and whose consequences are yet to be drawn.
pub(super) struct Rounds<'a> {
    id: StratumId,
    stratum: &'static StratumSpec,
    /// Relations that take what is derived, in place of the members. The rules still read the members.
    instead: Option<&'a mut IdSlice<MemberId, Relation>>,
    /// The tuples that no recursive rule has seen.
    pub(super) fresh: IdVec<MemberId, Batch>,
}

impl<'a> Rounds<'a> {
    /// Rounds that add to the members, or to other relations `instead`.
    pub(super) fn new(
        reading: &ReadAccess<'_>,
        id: StratumId,
        instead: Option<&'a mut IdSlice<MemberId, Relation>>,
    ) -> Self {
        let stratum = &reading.facts.spec.strata[id];
        Self { id, stratum, instead, fresh: empty_batches(stratum) }
    }

    /// Runs a variant of one of the stratum's rules, and notes what is new.
    pub(super) fn run(
        &mut self,
        reading: &mut ReadAccess<'_>,
        rule: &WholeRuleSpec,
        variant: &VariantSpec,
        seeds: SeedSource<'_>,
    ) -> Flow {
        let head = self.stratum.member(rule.head).expect("a rule derives a member of its stratum");
        let instead = self.instead.as_deref_mut().map(|relations| &mut relations[head]);
        run_variant(
            reading,
            rule,
            variant,
            seeds,
            DerivedTarget { instead, fresh: Some(&mut self.fresh[head]) },
        )
    }

    /// Runs the recursive rules on the fresh tuples, and on those that follow, until there are none.
    ///
    /// Linear rules go first, as far as they can. The others, which cost more, then get fewer and larger groups.
    pub(super) fn finish(mut self, reading: &mut ReadAccess<'_>, observe: &mut RoundObserver<'_>) -> Flow {
        let variants = self.seeded_variants(reading);
        let threads = reading.facts.threads();
        // The tuples that the linear rules have seen, and the others have not.
        let mut held = empty_batches(self.stratum);
        // Swapping with this one batch hands its memory on from round to round.
        let mut seeds = Batch::default();
        loop {
            let is_linear_round = has_tuples(&self.fresh);
            if !is_linear_round && !has_tuples(&held) {
                return Ok(());
            }
            for (member, seeded) in variants.iter_enumerated() {
                let waiting = if is_linear_round { &mut self.fresh[member] } else { &mut held[member] };
                if waiting.is_empty() {
                    continue;
                }
                std::mem::swap(&mut seeds, waiting);
                seeds.unite(threads);
                if is_linear_round {
                    observe(member, &seeds)?;
                    self.run_each(reading, &seeded.linear, member, &seeds)?;
                    if !seeded.nonlinear.is_empty() {
                        held[member].append(&mut seeds);
                    }
                } else {
                    self.run_each(reading, &seeded.nonlinear, member, &seeds)?;
                }
                seeds.clear(threads);
            }
        }
    }

    fn run_each(
        &mut self,
        reading: &mut ReadAccess<'_>,
        variants: &[RecursiveVariant],
        member: MemberId,
        seeds: &Batch,
    ) -> Flow {
        let seeds = SeedSource::batch(reading, self.stratum.members()[member], seeds);
        for &RecursiveVariant { rule, variant } in variants {
            self.run(reading, rule, variant, seeds)?;
        }
        Ok(())
    }

    fn seeded_variants(&self, reading: &ReadAccess<'_>) -> IdVec<MemberId, SeededVariants> {
        let mut all: IdVec<_, _> = vec![SeededVariants::default(); self.stratum.members.len()].into();
        for (rule, variant) in reading.caches.program.whole_forms[self.id].variants() {
            if let Some(member) = variant.seed.and_then(|seed| self.stratum.member(seed)) {
                let seeded: &mut SeededVariants = &mut all[member];
                let list =
                    if is_nonlinear(rule, self.stratum) { &mut seeded.nonlinear } else { &mut seeded.linear };
                list.push(RecursiveVariant { rule, variant });
            }
        }
        all
    }
}

fn empty_batches(stratum: &StratumSpec) -> IdVec<MemberId, Batch> {
    stratum.members.iter().map(|_| Batch::default()).collect()
}

fn has_tuples(batches: &IdSlice<MemberId, Batch>) -> bool {
    batches.iter().any(|batch| !batch.is_empty())
}
