//! Tic-tac-toe: a game played through `State`, and then every game there is, counted on bitboards.
//!
//!     cargo run --example tictactoe

use epilog::{Error, Game};

epilog::epilog! {
    mod rules;

    include!("examples/tictactoe/rules.epilog");
}
use rules::{Position, State, goal, mark, terminal};

/// Adds up the games from a position that x wins, that are drawn, and that o wins.
fn count(position: &Position, totals: &mut [u32; 3]) -> Result<(), Error> {
    if position.is_terminal()? {
        let (x, o) = (position.score(0)?, position.score(1)?);
        totals[usize::from(x <= o) + usize::from(x < o)] += 1;
    }
    for chosen in position.legal_moves()? {
        let mut next = position.clone();
        next.play(&chosen)?;
        count(&next, totals)?;
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let mut state = State::new();
    for (row, column) in [(2, 2), (1, 2), (1, 1), (3, 3), (3, 1), (2, 1), (1, 3)] {
        state.apply(mark(row, column))?;
    }
    println!("{state}");
    println!("over: {}", state.holds(terminal())?);
    for [role, score] in state.query(goal(.., ..))? {
        println!("{role} scores {score}");
    }

    let mut totals = [0; 3];
    count(&Position::new()?, &mut totals)?;
    let [won, drawn, lost] = totals;
    println!("of {} games, x wins {won}, o wins {lost} and {drawn} are drawn", won + drawn + lost);
    Ok(())
}
