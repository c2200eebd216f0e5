//! Plans a game on bitboards.
//!
//! 1. `ground` finds the atoms that play can reach, and turns the rules into circuits over them and the move.
//! 2. `cycles` unfolds recursion that does not loop once it is ground.
//! 3. `phase` specialises the circuits for each role's turn.
//! 4. `layout` proposes bits for the atoms, and `lower` turns circuits into operations on words.
//! 5. `choice` keeps the layout that needs the fewest.
//!
//! Each stage has a budget, counted in steps so that a build is the same on any machine. Past it, the game keeps
//! the join loops.

mod choice;
mod circuit;
mod cycles;
mod ground;
mod layout;
mod lower;
mod phase;
mod routine;
mod words;

use std::fmt;

use foldhash::fast::FixedState;

pub(crate) use self::circuit::Network;
use self::ground::{Atom, Grounding, Source};
pub(crate) use self::lower::Turn;
pub(crate) use self::routine::Routine;
pub(crate) use self::words::{Op, Word, rows};
use crate::ir::{Game, Program};

// These keep the order of insertion, so that the plan never depends on a hash.
type Map<K, V> = indexmap::IndexMap<K, V, FixedState>;
type Set<T> = indexmap::IndexSet<T, FixedState>;

/// Why a game, or its scoring, keeps the join loops.
#[derive(Clone, Debug)]
pub(crate) struct Refusal(String);

/// How a game is played.
#[derive(Clone, Debug)]
pub struct GamePlan {
    pub(crate) bitboards: Result<Bitboards, Refusal>,
}

/// A game as words. Facts and moves are spelled as in rules.
#[derive(Clone, Debug)]
pub(crate) struct Bitboards {
    pub words: usize,
    /// Each fact that a position may hold, with its bit.
    pub facts: Vec<(String, usize)>,
    /// The facts that every position holds.
    pub constants: Vec<String>,
    /// Every move, in the standard order.
    pub moves: Vec<String>,
    /// Whether no move can add a fact that has no bit.
    pub closed: bool,
    pub turns: Vec<Turn>,
    pub terminal: Routine,
    /// The facts of `goal` that may hold, and the code that gives a bit for each.
    pub goals: Result<(Vec<String>, Routine), Refusal>,
    /// The layout of each family and the name of each turn, for people.
    notes: (Vec<String>, Vec<String>),
}

/// Plans a game. It must be given the whole checked program.
pub fn plan(program: &Program) -> GamePlan {
    let game = program.game.ok_or_else(|| Refusal("the program is not a game".into()));
    GamePlan { bitboards: game.and_then(|game| bitboards(program, game)) }
}

fn bitboards(program: &Program, game: Game) -> Result<Bitboards, Refusal> {
    let mut grounding = ground::ground(program, game)?;
    cycles::inline_definitions(&mut grounding);
    let (control, phases) = phase::phases(&mut grounding, game.control.map(usize::from));
    let families = layout::families(program, &grounding, &control);
    let best =
        choice::Game { grounding: &grounding, control: &control, phases: &phases, families: &families }
            .best()?;

    let spell = |atom: &Atom| spell(program, &grounding, atom);
    let terms = &grounding.terms;
    let facts = grounding
        .atoms
        .iter()
        .enumerate()
        .filter_map(|(number, atom)| Some((spell(atom)?, best.layout.bit(number)?)));
    let goals = grounding.goals.clone().and_then(|goals| {
        let facts =
            goals.iter().map(|&(role, score, _)| terms.show_atom("goal", &[grounding.roles[role], score]));
        let routine =
            best.goals.ok_or_else(|| Refusal("`goal` would take too many operations on words".into()))?;
        Ok((facts.collect(), routine))
    });
    let layouts =
        families.iter().zip(&best.choices).map(|(family, &choice)| family.describe(program, choice));
    let turns =
        phases.iter().map(|phase| phase.holding.iter().filter_map(|&atom| spell(&grounding.atoms[atom])));
    Ok(Bitboards {
        words: best.layout.words,
        facts: facts.collect(),
        constants: grounding.constants.iter().filter_map(spell).collect(),
        moves: grounding.moves.iter().map(|found| terms.show(found.0)).collect(),
        closed: grounding.escape == circuit::Signal::FALSE,
        turns: best.turns,
        terminal: best.terminal,
        goals,
        notes: (layouts.collect(), turns.map(|facts| facts.collect::<Vec<_>>().join(" & ")).collect()),
    })
}

/// A base atom as it is written.
fn spell(program: &Program, grounding: &Grounding, atom: &Atom) -> Option<String> {
    let Source::Base(predicate) = atom.source else { return None };
    Some(grounding.terms.show_atom(
        &program.schema.predicates[epilog_term::PredicateId::new(predicate)].name,
        &atom.arguments,
    ))
}

impl fmt::Display for GamePlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let game = match &self.bitboards {
            Ok(game) => game,
            Err(Refusal(reason)) => return writeln!(f, "game: on the join loops, because {reason}"),
        };
        writeln!(
            f,
            "game: on bitboards; words: {}, facts: {}, moves: {}",
            game.words,
            game.facts.len(),
            game.moves.len()
        )?;
        for layout in &game.notes.0 {
            writeln!(f, "  {layout}")?;
        }
        for (turn, name) in game.turns.iter().zip(&game.notes.1) {
            let name = if name.is_empty() { "a move" } else { name };
            let (words, legal, next, ends) =
                (turn.legal.outputs.len(), turn.legal.cost(), turn.next.cost(), turn.ends.cost());
            writeln!(
                f,
                "  {name}: words of moves: {words}; operations: {legal} legal, {next} effects, {ends} terminal"
            )?;
        }
        match &game.goals {
            Ok((_, routine)) => writeln!(f, "  scores: operations: {}", routine.cost()),
            Err(Refusal(reason)) => writeln!(f, "  scores: on the join loops, because {reason}"),
        }
    }
}
