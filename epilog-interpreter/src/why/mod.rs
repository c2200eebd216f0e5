//! Explains why a fact holds or does not.
//!
//! The database says what is true. Each *question*, one goal with its values, is explained by running its rules one
//! level deep, which gives a small *sketch* whose leaves are further questions. The sketches are then joined.
//!
//! | File | Job |
//! |---|---|
//! | `outline`, `join` | Choose the questions to follow, and list their sketches as one explanation |
//! | `proof`, `failure` | The sketch for a fact that holds, and for one that does not |
//! | `subgoal`, `value` | The steps for one subgoal, and for what it computes |
//! | `trace` | Runs a conjunction and keeps what held on the way |
//! | `text` | Spells goals with their values |

mod explainer;
mod explanation;
mod failure;
mod join;
mod outline;
mod proof;
mod sketch;
mod subgoal;
mod text;
mod trace;
mod value;

use epilog_term::{PredicateId, Value};
use explainer::Explainer;
pub use explanation::{Explanation, Place, Reason, Step};

use crate::Result;
use crate::solve::Solver;
use crate::tuples::Tuple;

/// The proof of an answer to a call, or why the call has none.
pub(crate) fn explain(
    solver: Solver<'_>,
    predicate: PredicateId,
    call: &[Value],
    answer: Option<&[Value]>,
) -> Result<Explanation> {
    let mut explainer = Explainer::new(solver);
    let root = explainer.question(predicate, Tuple::from_slice(call), answer.map(Tuple::from_slice));
    let sketches = explainer.outline(&root)?;
    Ok(join::join(explainer.question_text(&root), root, &sketches))
}
