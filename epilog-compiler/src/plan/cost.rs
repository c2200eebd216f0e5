//! Estimates the work of a join order, without knowing any sizes.
//!
//! The engine weighs this with the real number of seeds to pick among the variants of one rule. So only the ratios
//! matter, and above all that a scan inside a loop comes out far dearer than a lookup.

use epilog_term::with_stack;

use super::data::{LoopStep, PlanStep, Register, RowSource};

/// The unit: the work of one step that does not loop.
pub(super) const STEP: usize = 1;
/// The guess at how many values lie under one key. It is small, so that a few lookups in a row still beat one scan.
const FAN_OUT: usize = 4;
/// The guess at how many tuples a whole relation has.
const RELATION_SIZE: usize = 1000;
/// The work of fetching a set under no key. Such a set is a whole column, and so larger than a group.
const KEYLESS_FETCH: usize = FAN_OUT * STEP;
/// Estimates stop here, so that generated code can spell them for a 32-bit target.
const GREATEST: usize = 1 << 30;

/// An estimate of the work of some steps for each tuple that seeds them.
pub(super) fn for_each_seed(steps: &[PlanStep]) -> usize {
    let mut runs: usize = 1;
    let mut total = STEP;
    for step in steps {
        if let PlanStep::Loop(step) = step {
            runs = runs.saturating_mul(turns(step));
        }
        total = total.saturating_add(runs.saturating_mul(work(step)));
    }
    total.min(GREATEST)
}

/// How many times a loop runs the steps after it.
fn turns(step: &LoopStep) -> usize {
    match step {
        // Each member of the seed's group counts as a seed already.
        LoopStep::Members { sets, .. } if sets.contains(&Register::SEED) => 1,
        LoopStep::Members { sets, .. } => FAN_OUT.div_ceil(sets.len()),
        LoopStep::Groups { .. } | LoopStep::Rows { source: RowSource::Scan(_), .. } => RELATION_SIZE,
        LoopStep::Rows { source: RowSource::Call { key, .. }, .. } if key.is_empty() => RELATION_SIZE,
        LoopStep::Rows { .. } | LoopStep::Items { .. } => FAN_OUT,
    }
}

/// The work of running a step once, or of one turn of a loop.
fn work(step: &PlanStep) -> usize {
    match step {
        PlanStep::Gather { steps, .. } => STEP + with_stack(|| for_each_seed(steps)),
        PlanStep::Fetch { source, .. } if source.key.is_empty() => KEYLESS_FETCH,
        _ => STEP,
    }
}
