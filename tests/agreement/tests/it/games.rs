//! Random games, played on bitboards and on the interpreter.

use std::panic::catch_unwind;

use epilog_agreement::generated;

use crate::comparison::{Holding, play};
use crate::generator::games::game;
use crate::generator::setting;

/// The seed of a game, and what plays it so many times.
type Player = (u64, fn(u64) -> Holding);

const PLAYERS: &[Player] = &include!(concat!(env!("OUT_DIR"), "/players.rs"));

#[test]
fn bitboards_agree_with_the_interpreter() {
    let mut on_join_loops = 0;
    for &(seed, play) in PLAYERS {
        let held = catch_unwind(|| play(2 * setting("EPILOG_ROUNDS", 2)));
        let held = held.unwrap_or_else(|_| panic!("game {seed} disagrees:\n{}", game(seed)));
        on_join_loops += usize::from(held == Holding::JoinLoops);
    }
    println!("{on_join_loops} of {} games kept the join loops", PLAYERS.len());
    assert!(2 * on_join_loops <= PLAYERS.len(), "agreement off the bitboards shows little");
}
