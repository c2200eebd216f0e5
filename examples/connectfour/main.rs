//! Connect Four: a search that knows only the trait `Game` plays against itself.
//!
//!     cargo run --release --example connectfour

mod search;

use epilog::{Error, Game};

epilog::epilog! {
    mod rules;

    include!("examples/connectfour/rules.epilog");
}
use rules::{Position, State, cell};

fn draw(position: &Position) -> Result<(), Error> {
    let state = State::from(position);
    for row in (1..=6).rev() {
        for column in 1..=7 {
            let disc = state.first(cell(column, row, ..))?;
            print!(" {}", disc.and_then(|[.., role]| role.to_string().chars().next()).unwrap_or('.'));
        }
        println!();
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let (mut position, mut search) = (Position::new()?, search::Search::new(1));
    while let Some(chosen) = search.best_move(&position, 2)? {
        let role = position.to_move()?.unwrap_or(0);
        println!("{} plays {chosen}", position.roles()[role]);
        position.play(&chosen)?;
    }
    draw(&position)?;
    for (number, role) in position.roles().iter().enumerate() {
        println!("{role} scores {}", position.score(number)?);
    }
    Ok(())
}
