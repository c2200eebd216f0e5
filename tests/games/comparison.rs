//! Seeded random games, played on a compiled position and on the interpreter and compared at every step.

use std::sync::Arc;

use epilog_compiler::Source;
use epilog_interpreter::Interpreter;
use epilog_runtime::game::{BitSelector, Board, Dice, FactPosition, Game, Playable, Position};
use epilog_runtime::{Rules, Term};

const SEED: u64 = 7;
const MOVE_LIMIT: u64 = 1_000;

fn interpreted<R: Rules>(roles: &[Term]) -> FactPosition {
    let source = |&(name, text, first_line): &(&str, &str, usize)| Source {
        name: name.into(),
        text: text.into(),
        first_line,
    };
    let program =
        epilog_compiler::check(R::SOURCES.iter().map(source).collect(), R::DIALECT).program.unwrap();
    FactPosition::new(Box::new(Interpreter::starting(Arc::new(program)).unwrap()), roles).unwrap()
}

/// How the compiled positions were held.
#[derive(Debug, PartialEq)]
pub enum Holding {
    Bitboards,
    JoinLoops,
    /// Some game changed form, and none came back.
    EachInTurn,
    /// Some game left the bitboards and came back.
    Both,
}

fn compare<B: Board>(ours: &Position<B>, theirs: &FactPosition, line: &str) {
    assert_eq!(ours.facts(), theirs.facts(), "facts after{line}");
    assert_eq!(ours.is_terminal(), theirs.is_terminal(), "the end after{line}");
    assert_eq!(ours.to_move(), theirs.to_move(), "control after{line}");
    let mut moves: Vec<Term> = ours.legal_moves().unwrap().map(|found| found.as_term().clone()).collect();
    moves.sort();
    assert_eq!(moves, theirs.legal_moves().unwrap().collect::<Vec<_>>(), "moves after{line}");
    for role in 0..ours.roles().len() {
        assert_eq!(ours.score(role), theirs.score(role), "the score of role {role} after{line}");
    }
    assert_eq!(*ours, Position::from_facts(ours.to_facts()), "the words after{line}");
}

/// One random game.
#[derive(Default)]
struct GameRecord {
    moves: u64,
    /// Whether the position was on bitboards, at first and after each change of form.
    forms: Vec<bool>,
}

fn play_one<B: Board>(mut ours: Position<B>, mut theirs: FactPosition, mut dice: Dice) -> GameRecord {
    let mut record = GameRecord::default();
    let mut line = String::new();
    loop {
        compare(&ours, &theirs, &line);
        record.forms.push(ours.is_on_bitboards());

        let mut by_play_random = ours.clone();
        let has_moved = by_play_random.play_random(dice.clone().roll()).unwrap();
        let mut moves = ours.legal_moves().unwrap();
        assert_eq!(has_moved, moves.len() > 0, "whether there is a move after{line}");
        let Some(chosen) = moves.nth(dice.pick(moves.len())) else { break };

        line = format!("{line} {chosen}");
        ours.play(&chosen).unwrap();
        theirs.play(chosen.as_term()).unwrap();
        assert_eq!(by_play_random, ours, "the random move of{line}");
        record.moves += 1;
    }
    assert!(ours.is_terminal().unwrap(), "stuck after{line}");
    record.forms.dedup();
    record
}

/// Checks that a batch of playouts makes this many moves, whichever way this processor picks them.
fn compare_batches<B: Board>(start: &Position<B>, games: u64, moves: u64) {
    let tally = start.playouts(SEED, 0..games, MOVE_LIMIT).unwrap();
    assert_eq!(tally.moves, moves);
    for selector in BitSelector::pdep().into_iter().chain([BitSelector::TABLE]) {
        assert_eq!(
            start.playouts_by(selector, SEED, 0..games, MOVE_LIMIT).unwrap(),
            tally,
            "by {selector:?}"
        );
    }
}

pub fn play<B: Board>(games: u64) -> Holding {
    let start = Position::<B>::new().unwrap();
    let reference = interpreted::<B::Rules>(start.roles());
    assert_eq!(start.roles(), reference.roles());
    let records: Vec<GameRecord> =
        (0..games).map(|game| play_one(start.clone(), reference.clone(), Dice::new(SEED, game))).collect();
    compare_batches(&start, games, records.iter().map(|record| record.moves).sum());

    let most_changeable = records.iter().max_by_key(|record| record.forms.len()).unwrap();
    match most_changeable.forms[..] {
        [true] => Holding::Bitboards,
        [false] => Holding::JoinLoops,
        [true, false, true, ..] => Holding::Both,
        _ => Holding::EachInTurn,
    }
}
