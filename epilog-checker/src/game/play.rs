//! `play`: a person against the search, a line of standard input for each move.

use std::io::{self, BufRead, Write};

use epilog_runtime::game::{Dice, Playable};
use epilog_runtime::{ErrorKind, Term};

use super::picture::Picture;
use super::tree::{self, Effort};
use super::{mover, sorted_moves, texts};
use crate::failure::{Failure, Outcome, Verdict, excerpt};

/// How many positions of random games show which relations are boards.
const SAMPLES: usize = 600;

const HELP: &str = "Type a move or its number, or `hint`, `undo` or `quit`.";

/// What the person wants.
enum Wish<M> {
    Move(M),
    Undo,
    Quit,
}

pub(super) fn run<G: Playable>(mut position: G, names: &[String], effort: Effort, seed: u64) -> Outcome {
    let (roles, mut dice) = (position.roles().to_vec(), Dice::new(seed, 0));
    let mut own = names.iter().map(|name| role(&roles, name)).collect::<Result<Vec<_>, _>>()?;
    if own.is_empty() && !position.is_terminal()? {
        own.push(mover(&position)?);
    }
    let (picture, mut out, mut earlier) = (sample(&position, &mut dice)?, io::stdout(), Vec::new());
    writeln!(out, "{HELP}")?;
    while !position.is_terminal()? {
        let (role, stuck) =
            (mover(&position)?, || Failure::new("no move is legal, though the game is not over"));
        if !own.contains(&role) {
            let chosen = tree::choose(&position, effort, &mut dice)?.ok_or_else(stuck)?;
            writeln!(out, "{} plays {chosen}", roles[role])?;
            position.play_unchecked(&chosen)?;
            continue;
        }
        writeln!(out, "\n{}", picture.draw(&position.to_dataset().facts()))?;
        position.legal_moves()?.next().ok_or_else(stuck)?;
        match ask(&position, &roles[role], effort, &mut dice)? {
            Wish::Move(chosen) => {
                earlier.push(position.clone());
                position.play_unchecked(&chosen)?;
            }
            Wish::Undo => match earlier.pop() {
                Some(before) => position = before,
                None => writeln!(out, "You have made no move yet.")?,
            },
            Wish::Quit => return Ok(Verdict::Yes),
        }
    }
    let scores =
        roles.iter().enumerate().map(|(number, role)| Ok(format!("{role} {}", position.score(number)?)));
    let scores = scores.collect::<Result<Vec<_>, Failure>>()?.join(", ");
    writeln!(out, "\n{}\nThe game is over: {scores}", picture.draw(&position.to_dataset().facts()))?;
    Ok(Verdict::Yes)
}

fn role(roles: &[Term], name: &str) -> Result<usize, Failure> {
    texts(roles).iter().position(|role| role == name).ok_or_else(|| {
        Failure::new(format!("there is no role {}; the roles are {}", excerpt(name), texts(roles).join(" ")))
    })
}

fn sample<G: Playable>(start: &G, dice: &mut Dice) -> Result<Picture, Failure> {
    let (mut position, mut samples) = (start.clone(), Vec::new());
    for _ in 0..SAMPLES {
        samples.push(position.to_dataset().facts());
        if !position.play_random(dice.roll())? {
            position = start.clone();
        }
    }
    Ok(Picture::new(&samples, start.roles()))
}

/// Asks until the answer makes sense.
fn ask<G: Playable>(
    position: &G,
    role: &Term,
    effort: Effort,
    dice: &mut Dice,
) -> Result<Wish<G::Move>, Failure> {
    let (moves, mut out) = (sorted_moves(position)?, io::stdout());
    let numbered: Vec<_> = (1..).zip(&moves).map(|(number, chosen)| format!("{number}. {chosen}")).collect();
    writeln!(out, "{}", super::picture::wrap(&numbered, "  "))?;
    loop {
        write!(out, "{role}> ")?;
        out.flush()?;
        let mut line = Vec::new();
        let unreadable = |error| Failure::new(format!("cannot read standard input: {error}"));
        if io::stdin().lock().read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
            writeln!(out)?;
            return Ok(Wish::Quit);
        }
        let line = String::from_utf8_lossy(&line);
        let (text, parsed) = (line.trim(), line.trim().parse::<G::Move>());
        let by_number = text.parse::<usize>().ok().and_then(|number| moves.get(number.checked_sub(1)?));
        if let Some(chosen) = parsed.as_ref().ok().filter(|chosen| moves.contains(chosen)).or(by_number) {
            return Ok(Wish::Move(chosen.clone()));
        }
        let reply = match (text, parsed.map_err(|error| error.kind())) {
            ("quit", _) => return Ok(Wish::Quit),
            ("undo", _) => return Ok(Wish::Undo),
            ("hint", _) => format!("Try {}.", texts(tree::choose(position, effort, dice)?).concat()),
            ("" | "help" | "?", _) => HELP.to_owned(),
            (_, Err(ErrorKind::Syntax)) => format!("{} is not a move. {HELP}", excerpt(text)),
            _ => format!("{} is not legal. {HELP}", excerpt(text)),
        };
        writeln!(out, "{reply}")?;
    }
}
