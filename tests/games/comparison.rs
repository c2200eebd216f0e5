//! Seeded random games, played on a compiled position and on the interpreter and compared at every step.
//!
//! Unless the target has BMI2, moves are picked without `pdep`. `benches/games/run.py` checks the other path.

use std::sync::Arc;

use epilog_compiler::Source;
use epilog_interpreter::Interpreter;
use epilog_runtime::game::{Board, Dataset, Dice, Game, Playable, Position};
use epilog_runtime::{Rules, Term};

const SEED: u64 = 7;

fn interpreted<R: Rules>(roles: &[Term]) -> Dataset {
    let source = |&(name, text, first_line): &(&str, &str, usize)| Source {
        name: name.into(),
        text: text.into(),
        first_line,
    };
    let program =
        epilog_compiler::check(R::SOURCES.iter().map(source).collect(), R::DIALECT).program.unwrap();
    Dataset::new(Box::new(Interpreter::starting(Arc::new(program)).unwrap()), roles).unwrap()
}

/// How the compiled positions were held.
#[derive(Debug, PartialEq)]
pub enum Held {
    Bitboards,
    JoinLoops,
    /// Some game changed form, and none came back.
    EachInTurn,
    /// Some game left the bitboards and came back.
    Both,
}

fn compare<B: Board>(ours: &Position<B>, theirs: &Dataset, line: &str) {
    assert_eq!(ours.facts(), theirs.facts(), "facts after{line}");
    assert_eq!(ours.is_terminal(), theirs.is_terminal(), "the end after{line}");
    assert_eq!(ours.to_move(), theirs.to_move(), "control after{line}");
    let mut moves: Vec<Term> = ours.legal_moves().unwrap().map(|found| found.as_term().clone()).collect();
    moves.sort();
    assert_eq!(moves, theirs.legal_moves().unwrap().collect::<Vec<_>>(), "moves after{line}");
    for role in 0..ours.roles().len() {
        assert_eq!(ours.score(role), theirs.score(role), "the score of role {role} after{line}");
    }
    assert_eq!(*ours, Position::from_dataset(ours.to_dataset()), "the words after{line}");
}

pub fn play<B: Board>(games: u64) -> Held {
    let start = Position::<B>::new().unwrap();
    let reference = interpreted::<B::Rules>(start.roles());
    assert_eq!(start.roles(), reference.roles());
    let (mut forms, mut made) = (Vec::new(), 0);
    for game in 0..games {
        let (mut ours, mut theirs, mut line) = (start.clone(), reference.clone(), String::new());
        let (mut dice, mut form) = (Dice::new(SEED, game), Vec::new());
        loop {
            compare(&ours, &theirs, &line);
            form.push(ours.is_on_bitboards());
            let (mut quick, mut moves) = (ours.clone(), ours.legal_moves().unwrap());
            let played = quick.play_random(dice.clone().roll()).unwrap();
            let Some(chosen) = moves.nth(dice.pick(moves.len())) else { break assert!(!played) };
            line = format!("{line} {chosen}");
            ours.play(&chosen).unwrap();
            theirs.play(chosen.as_term()).unwrap();
            assert_eq!(quick, ours, "the random move of{line}");
            made += 1;
        }
        assert!(ours.is_terminal().unwrap(), "stuck after{line}");
        form.dedup();
        forms.push(form);
    }
    assert_eq!(start.playouts(SEED, 0..games, 1_000).unwrap().moves, made);
    match forms.iter().max_by_key(|form| form.len()).map(Vec::as_slice) {
        Some([true]) => Held::Bitboards,
        Some([false]) => Held::JoinLoops,
        Some([true, false, true, ..]) => Held::Both,
        _ => Held::EachInTurn,
    }
}
