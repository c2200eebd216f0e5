//! `play`: a person against the search, a line of standard input for each move.

use std::io::{self, BufRead, Write};

use epilog_runtime::Term;
use epilog_runtime::game::Dice;
use epilog_session::SessionErrorKind;
use epilog_session::game::{Effort, GamePosition, SearchLimits};
use epilog_session::mistake::excerpt;

use super::picture::{Picture, wrap};
use super::report::listed_by_role;
use crate::failure::{CommandResult, Failure, Verdict};
use crate::progress::ProgressLine;

/// How many positions of random games show which relations are boards.
const SAMPLES: usize = 600;

const HELP: &str = "Type a move or its number, or `hint`, `undo` or `quit`.";

/// The search, which plays the other roles and gives hints.
pub(super) struct Opponent {
    effort: Effort,
    limits: SearchLimits,
    dice: Dice,
}

impl Opponent {
    pub(super) fn new(effort: Effort, limits: SearchLimits, seed: u64) -> Self {
        Self { effort, limits, dice: Dice::new(seed, 0) }
    }

    fn choose(&mut self, position: &GamePosition) -> Result<String, Failure> {
        let line = match self.effort {
            Effort::Playouts(_) => ProgressLine::start("thinking"),
            Effort::Time(_) => ProgressLine::hidden(),
        };
        let chosen =
            position.choose(self.effort, self.limits, &mut self.dice, &|progress| line.follow(progress))?;
        chosen.ok_or_else(stuck)
    }
}

/// What the person wants.
enum Wish {
    Move(String),
    Undo,
    Quit,
}

/// Plays a game in which the person has the roles with these names, or else the first to move.
pub(super) fn run(
    mut position: GamePosition,
    role_names: &[String],
    mut opponent: Opponent,
) -> CommandResult {
    let roles = position.roles().to_vec();
    let mut own_roles =
        role_names.iter().map(|name| find_role(&roles, name)).collect::<Result<Vec<_>, _>>()?;
    if own_roles.is_empty() && !position.is_over()? {
        own_roles.push(position.mover()?);
    }
    let picture = find_boards(&position, &mut opponent.dice)?;
    let mut before_own_moves = Vec::new();
    let mut out = io::stdout();
    writeln!(out, "{HELP}")?;
    while !position.is_over()? {
        let mover = position.mover()?;
        if !own_roles.contains(&mover) {
            let chosen = opponent.choose(&position)?;
            writeln!(out, "{} plays {chosen}", roles[mover])?;
            position.play_offered(&chosen)?;
            continue;
        }
        writeln!(out, "\n{}", picture.draw(&position.facts()))?;
        match ask(&position, &roles[mover], &mut opponent)? {
            Wish::Move(chosen) => {
                before_own_moves.push(position.clone());
                position.play_offered(&chosen)?;
            }
            Wish::Undo => match before_own_moves.pop() {
                Some(before) => position = before,
                None => writeln!(out, "You have made no move yet.")?,
            },
            Wish::Quit => return Ok(Verdict::Yes),
        }
    }
    let scores = (0..roles.len()).map(|role| position.score(role)).collect::<Result<Vec<_>, _>>()?;
    writeln!(out, "\n{}", picture.draw(&position.facts()))?;
    writeln!(out, "The game is over: {}", listed_by_role(&roles, &scores))?;
    Ok(Verdict::Yes)
}

fn stuck() -> Failure {
    Failure::new("no move is legal, though the game is not over")
}

fn find_role(roles: &[Term], name: &str) -> Result<usize, Failure> {
    let names: Vec<_> = roles.iter().map(Term::to_string).collect();
    let unknown =
        || Failure::new(format!("there is no role {}; the roles are {}", excerpt(name), names.join(" ")));
    names.iter().position(|known| known == name).ok_or_else(unknown)
}

fn find_boards(start: &GamePosition, dice: &mut Dice) -> Result<Picture, Failure> {
    let mut position = start.clone();
    let mut samples = Vec::new();
    for _ in 0..SAMPLES {
        samples.push(position.facts());
        if !position.play_random(dice)? {
            position = start.clone();
        }
    }
    Ok(Picture::new(&samples, start.roles()))
}

/// Lists the legal moves, and asks until the answer makes sense.
fn ask(position: &GamePosition, role: &Term, opponent: &mut Opponent) -> Result<Wish, Failure> {
    let moves = position.legal_moves()?;
    if moves.is_empty() {
        return Err(stuck());
    }
    let numbered: Vec<_> = (1..).zip(&moves).map(|(number, text)| format!("{number}. {text}")).collect();
    let mut out = io::stdout();
    writeln!(out, "{}", wrap(&numbered, "  "))?;
    loop {
        write!(out, "{role}> ")?;
        out.flush()?;
        let Some(typed) = read_line()? else {
            writeln!(out)?;
            return Ok(Wish::Quit);
        };
        let as_move = position.respell(&typed);
        let by_text = moves.iter().find(|&legal| as_move.as_ref() == Ok(legal));
        let by_number = typed.parse::<usize>().ok().and_then(|number| moves.get(number.checked_sub(1)?));
        if let Some(chosen) = by_text.or(by_number) {
            return Ok(Wish::Move(chosen.clone()));
        }
        let is_unreadable = as_move.is_err_and(|error| error.kind() == SessionErrorKind::Syntax);
        match typed.as_str() {
            "quit" => return Ok(Wish::Quit),
            "undo" => return Ok(Wish::Undo),
            "hint" => writeln!(out, "Try {}.", opponent.choose(position)?)?,
            "" | "help" | "?" => writeln!(out, "{HELP}")?,
            _ if is_unreadable => writeln!(out, "{} is not a move. {HELP}", excerpt(&typed))?,
            _ => writeln!(out, "{} is not legal. {HELP}", excerpt(&typed))?,
        }
    }
}

/// The next line without the space round it, unless the input has ended.
fn read_line() -> Result<Option<String>, Failure> {
    let mut line = Vec::new();
    match io::stdin().lock().read_until(b'\n', &mut line) {
        Ok(0) => Ok(None),
        Ok(_) => Ok(Some(String::from_utf8_lossy(&line).trim().to_owned())),
        Err(error) => Err(Failure::new(format!("cannot read standard input: {error}"))),
    }
}
