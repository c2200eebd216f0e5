//! Plans a game on *bitboards*: a position is a few words with a bit for each fact, and the rules are shifts and masks.
//!
//! | Stage | Makes |
//! |---|---|
//! | `ground` | The facts that play can reach, and the rules as one `circuit` over them and the move |
//! | `cycles` | The same circuit, without the recursion that does not loop once it is ground |
//! | `phase` | A simpler circuit for each role's turn |
//! | `layout` | Candidates for the bit of each fact |
//! | `lower` | The `code` on words for one layout |
//! | `choice` | The layout whose code is cheapest |
//!
//! Grounding and lowering have budgets, counted in steps so that a build is the same on any machine. Past them, the
//! game keeps the *join loops*: the code that any program gets. A plan depends on the checked program alone, never
//! on its text or on a hash.
//!
//! # An example
//!
//! One player fills a row of four cells, and stops at two neighbours.
//!
//! ```text
//! role(solo)
//! next(1,2) next(2,3) next(3,4)
//! place(1) place(2) place(3) place(4)
//! legal(mark(N)) :- place(N) & ~cell(N)
//! mark(N) :: cell(N)
//! terminal :- cell(M) & next(M,N) & cell(N)
//! ```
//!
//! To *ground* the rules is to put values in place of their variables, in all the ways that play can bring about.
//! That finds four facts and four moves. What is stated of `next` and `place` is used up, and this circuit is left:
//!
//! ```text
//! mark(1) is legal    when  ~cell(1)                    and so on for 2, 3 and 4
//! cell(1) is added    when  the move is mark(1)         likewise
//! terminal            when  cell(1) & cell(2) | cell(2) & cell(3) | cell(3) & cell(4)
//! ```
//!
//! There is no `control`, so the game has one *phase*. The facts of `cell` are one *family*, and the *layout* gives
//! them one *plane*: the word `w`, with `cell(1)` in its lowest bit. A move's *slot* is its bit among the legal moves,
//! and `mark(N)` gets that of `cell(N)`, which its condition reads.
//!
//! To *lower* the circuit is to turn it into operations on words, each of which serves a gate in every *lane*, or bit.
//! The three conjunctions of `terminal` are shifts of one another, so one "and" computes them all:
//!
//! ```text
//! legal moves         !w & 0b1111
//! next position       w | the bit of the move
//! terminal            w & (w >> 1) != 0
//! ```

mod bits;
mod choice;
mod circuit;
mod code;
mod collections;
mod cycles;
mod graph;
mod ground;
mod ground_game;
mod ids;
mod layout;
mod lower;
mod network;
mod phase;
mod plan;
mod refusal;
mod spelling;
#[cfg(test)]
mod tests;

pub(crate) use self::bits::WORD_BITS;
use self::choice::LayoutSearch;
pub(crate) use self::code::{WordBlock, WordId, WordOp, WordRoutine};
pub(crate) use self::ids::PhaseId;
pub(crate) use self::lower::PhaseCode;
pub(crate) use self::network::{ConstraintNetwork, UnknownId};
pub(crate) use self::plan::{Bitboards, GamePlan};
use self::refusal::BitboardRefusal;
use crate::ir::Program;

/// Plans a program that is a game.
pub(crate) fn plan(program: &Program) -> GamePlan {
    match bitboards(program) {
        Ok(bitboards) => GamePlan::Bitboards(Box::new(bitboards)),
        Err(refusal) => GamePlan::JoinLoops(refusal),
    }
}

fn bitboards(program: &Program) -> Result<Bitboards, BitboardRefusal> {
    let conventions = program.game.expect("only a game is planned as one");
    let mut game = ground::ground(program, conventions)?;
    cycles::inline_definitions(&mut game);
    let phases = phase::split(&mut game, conventions.control);
    let families = layout::families(program, &game, &phases.control);
    let best = LayoutSearch { game: &game, phases: &phases, families: &families }.best()?;
    Ok(spelling::bitboards(&program.schema, &game, &phases, &families, best))
}
