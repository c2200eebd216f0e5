//! Grounding: runs the rules on all positions at once, so that each answer comes with the signal that says when it
//! holds.
//!
//! The circuit is exact for every position made of the facts found. Nothing depends on having found them all: a move
//! that would add another fact *escapes*, and play goes on in the join loops.
//!
//! | Layer | Files |
//! |---|---|
//! | Values and rows | `guarded`, `variables`, `matching`, `relation` |
//! | Rules, made ready | `rules`, `order`, `unfolding` |
//! | The evaluator, which answers a call from the atoms found so far | `grounder`, and see below |
//! | The search for the atoms | `atoms`, `views`, `actions`, `growth`, and `reach`, which drives them |
//!
//! The evaluator is one recursion, with a file for each kind of thing that it evaluates: `calls`, `body`,
//! `expression`, `aggregate` and `search`.

mod actions;
mod aggregate;
mod atoms;
mod body;
mod calls;
mod expression;
mod grounder;
mod growth;
mod guarded;
mod matching;
mod order;
mod reach;
mod relation;
mod rules;
mod search;
mod unfolding;
mod variables;
mod views;

use self::grounder::{Grounder, GroundingStop};
use self::rules::RuleBook;
use super::collections::OrderedSet;
use super::ground_game::GroundGame;
use super::refusal::BitboardRefusal;
use crate::ir::{GameConventions, Program};

/// Grounds a game within the budget.
pub fn ground(program: &Program, conventions: GameConventions) -> Result<GroundGame, BitboardRefusal> {
    let rules = RuleBook::new(program);
    // Most recursion ends once it is ground, so a view counts as recursive only when a call of it has met itself.
    let mut recursive = OrderedSet::default();
    loop {
        match reach::explore(Grounder::new(program, &rules, &recursive), conventions) {
            Ok(game) => return Ok(game),
            Err(GroundingStop::Refused(refusal) | GroundingStop::TooWide(refusal)) => return Err(refusal),
            Err(GroundingStop::Cycle(view)) => {
                let is_new = recursive.insert(view);
                assert!(is_new, "a call of a recursive view reads its atoms, and so cannot meet itself");
            }
        }
    }
}
