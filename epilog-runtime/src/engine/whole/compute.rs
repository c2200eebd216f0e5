//! Computing every tuple of a stratum, when a query halts for want of them.

use epilog_term::shapes::{ONLY, StratumId};
use epilog_term::with_stack;

use super::closure::close;
use super::rounds::Rounds;
use super::seeds::SeedSource;
use super::waves::{DerivedTarget, run_variant};
use crate::Value;
use crate::engine::code::{VariantSpec, WholeRuleSpec};
use crate::engine::halt::{Flow, Halt};
use crate::engine::kept::Freshness;
use crate::engine::reading::ReadAccess;
use crate::engine::rule::Cx;
use crate::engine::spec::StratumSpec;
use crate::engine::strategy::ForcedStrategy;
use crate::relation::{Batch, Set, Sink};

/// The loops of a rule that copies one relation into another that is stored the same way.
pub fn copy(_: &mut Cx<'_>, seed: &[Value], group: &Set, sink: &mut Sink) -> Flow {
    match sink.layout().arity {
        1 => sink.add(ONLY, seed[0]),
        2 => sink.add_all(seed[0], group),
        _ => sink.add_row(seed),
    }
}

/// Acts on a halt that asks for a whole stratum, after which the halted work can start again. Any other halt stands.
///
/// No view may be stale.
pub(crate) fn oblige(reading: &mut ReadAccess<'_>, halt: Halt) -> Flow {
    match halt {
        Halt::Need(stratum) => make_whole(reading, stratum),
        Halt::Try(stratum) => {
            try_whole(reading, stratum);
            Ok(())
        }
        Halt::Enough | Halt::Spent | Halt::Full | Halt::Failed => Err(halt),
    }
}

/// The count of work at which a try gives up, after so much work in all: it gets as much again.
pub(crate) fn allowance_for_try(work: usize) -> usize {
    work.saturating_mul(2)
}

/// Gives the whole form a turn. Taking turns with growing shares of work costs a small multiple of the better way,
/// without knowing which that is.
fn try_whole(reading: &mut ReadAccess<'_>, stratum: StratumId) {
    let bytes_before = reading.caches.workspace.meter.bytes;
    let outer_allowance = reading.allowance;
    reading.allowance = outer_allowance.min(allowance_for_try(reading.work()));
    let flow = make_whole(reading, stratum);
    reading.allowance = outer_allowance;

    let workspace = &mut reading.caches.workspace;
    workspace.patience = match flow {
        Ok(()) | Err(Halt::Spent) => workspace.meter.work.saturating_mul(3),
        Err(_) => usize::MAX,
    };
    if let Err(halt) = flow {
        // An error in a part of the view that nobody asked for is no error of the query's.
        workspace.dismiss(halt);
        workspace.meter.bytes = bytes_before;
    }
}

/// Makes the relations of a stratum whole, and first those that it reads.
fn make_whole(reading: &mut ReadAccess<'_>, stratum: StratumId) -> Flow {
    match reading.caches.views.freshness(stratum) {
        Freshness::Fresh => return Ok(()),
        Freshness::Absent => {}
        Freshness::Stale => panic!("stale views are updated or dropped before any is computed"),
    }
    for &input in reading.facts.spec.strata[stratum].reads {
        with_stack(|| make_whole(reading, input))?;
    }
    // Its rules may call other strata, and so halt for want of those.
    while let Err(halt) = compute(reading, stratum) {
        reading.caches.views.forget(stratum);
        with_stack(|| oblige(reading, halt))?;
    }
    reading.caches.keep_whole(stratum);
    Ok(())
}

/// Fills the empty relations of a stratum, whose inputs are whole.
fn compute(reading: &mut ReadAccess<'_>, id: StratumId) -> Flow {
    let stratum = &reading.facts.spec.strata[id];
    let form = &reading.caches.program.whole_forms[id];
    let is_empty = stratum.members.iter().all(|&member| reading.relation(member).is_empty());
    assert!(is_empty, "a stratum that is absent has no tuples");
    let closure = form.closure.filter(|_| reading.facts.strategy() != ForcedStrategy::Threads);
    let mut rounds = (stratum.recursive && closure.is_none()).then(|| Rounds::new(reading, id, None));
    for rule in form.rules.iter().filter(|rule| !must_read_own_stratum(rule, stratum)) {
        let variant = cheapest_variant(reading, rule);
        let mut spare_batch = Batch::default();
        let seeds = all_seeds(reading, variant, &mut spare_batch);
        match &mut rounds {
            Some(rounds) => rounds.run(reading, rule, variant, seeds)?,
            None => run_variant(reading, rule, variant, seeds, DerivedTarget::default())?,
        }
    }
    if let Some(closure) = closure {
        close(reading, &form.rules[closure.rule], closure)?;
    }
    if let Some(rounds) = rounds {
        rounds.finish(reading, &mut |_, _| Ok(()))?;
    }
    Ok(())
}

/// Whether a rule has nothing to go on while its stratum is empty.
fn must_read_own_stratum(rule: &WholeRuleSpec, stratum: &StratumSpec) -> bool {
    let has_own_seed =
        |variant: &VariantSpec| variant.seed.is_some_and(|seed| stratum.member(seed).is_some());
    rule.variants.iter().any(|variant| !variant.inner && has_own_seed(variant))
}

/// The seeds on which a variant computes all of its rule.
fn all_seeds<'a>(
    reading: &ReadAccess<'_>,
    variant: &VariantSpec,
    spare_batch: &'a mut Batch,
) -> SeedSource<'a> {
    let Some(seed) = variant.seed else { return SeedSource::Once };
    let spec = &reading.facts.spec.relations[seed];
    match spec.layout.arity {
        1 => {
            // Its single group could not be shared out.
            *spare_batch = Batch::of(reading.relation(seed));
            SeedSource::batch(reading, seed, spare_batch)
        }
        2 => SeedSource::Groups(spec.home),
        _ => SeedSource::Rows(spec.home),
    }
}

/// The join order that suits the sizes that the relations have, and the indexes that are built.
fn cheapest_variant<'r>(reading: &ReadAccess<'_>, rule: &'r WholeRuleSpec) -> &'r VariantSpec {
    let mut variants = rule.variants.iter().filter(|variant| !variant.inner);
    let chosen = if reading.facts.strategy() == ForcedStrategy::Threads {
        variants.next_back()
    } else {
        variants.min_by_key(|variant| estimated_work(reading, variant))
    };
    chosen.expect("every whole rule has a variant that computes all of it")
}

fn estimated_work(reading: &ReadAccess<'_>, variant: &VariantSpec) -> usize {
    let seeds = variant.seed.map_or(1, |seed| reading.relation(seed).len());
    let mut work = seeds.saturating_mul(variant.cost);
    for used in variant.indexes {
        let relation = reading.relation(used.relation);
        if !relation.has_index(used.index) {
            work = work.saturating_add(2 * relation.len());
        }
    }
    work
}
