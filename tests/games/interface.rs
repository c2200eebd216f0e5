//! The trait `Game`, and the types of positions and moves.

use std::collections::HashSet;
use std::time::Duration;

use epilog::{ErrorKind, Game, Settings};

use crate::{breakthrough, connectfour, hail, tictactoe, words};

fn perft<G: Game>(position: &G, depth: u32) -> usize {
    let moves = position.legal_moves().unwrap();
    if depth == 1 {
        return moves.len();
    }
    let below = |chosen| {
        let mut next = position.clone();
        next.play(&chosen).unwrap();
        perft(&next, depth - 1)
    };
    moves.map(below).sum()
}

#[test]
fn sequences_are_counted_as_by_the_hand_written_engines() {
    assert_eq!(perft(&tictactoe::Position::new().unwrap(), 7), 148_176);
    assert_eq!(perft(&connectfour::Position::new().unwrap(), 7), 823_536);
    assert_eq!(perft(&breakthrough::Position::new().unwrap(), 4), 256_036);
}

#[test]
fn positions_with_the_same_facts_are_one() {
    let (mut seen, mut pending) = (HashSet::new(), vec![tictactoe::Position::new().unwrap()]);
    while let Some(position) = pending.pop() {
        if seen.insert(position.clone()) {
            for chosen in position.legal_moves().unwrap() {
                let mut next = position.clone();
                next.play_unchecked(&chosen).unwrap();
                pending.push(next);
            }
        }
    }
    assert_eq!(seen.len(), 5_478);
}

#[test]
fn an_illegal_move_is_an_error_and_changes_nothing() {
    let mut position = tictactoe::Position::new().unwrap();
    position.play(&tictactoe::mark(1, 1).into()).unwrap();
    let before = position.clone();
    for text in ["mark(1,1)", "mark(4,1)", "resign"] {
        let error = position.play(&text.parse().unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::IllegalMove);
        assert!(
            error.to_string().starts_with(&format!("`{text}` is not legal; the legal moves are mark(1,2) "))
        );
    }
    assert_eq!(position, before);

    let mut position = words::Position::new().unwrap();
    let say: words::Move = words::say("a").into();
    (0..2).for_each(|_| position.play(&say).unwrap());
    assert_eq!(position.play(&say).unwrap_err().to_string(), "`say(a)` is not legal; the game is over");
}

#[test]
fn a_state_converts_whether_or_not_it_fits_the_bitboards() {
    let mut state = tictactoe::State::new();
    state.apply(tictactoe::mark(2, 2)).unwrap();
    let position = tictactoe::Position::try_from(&state).unwrap();
    assert!(position.is_on_bitboards());
    assert_eq!((position.to_move(), tictactoe::State::from(&position)), (Ok(Some(1)), state.clone()));

    state.insert(tictactoe::cell(4, 4, "b"));
    let larger = tictactoe::Position::try_from(&state).unwrap();
    assert!(!larger.is_on_bitboards());
    assert_eq!((larger.legal_moves().unwrap().len(), tictactoe::State::from(larger)), (9, state));
}

epilog::epilog! {
    mod lottery;

    role(player)
    legal(draw) :- ~drawn
    draw :: drawn
    terminal :- drawn
    goal(player,Score) :- drawn & evaluate(plus(timestamp(),random()),Score)
}

#[test]
fn settings_stay_with_a_position_on_bitboards() {
    let (mut state, mut settings) = (lottery::State::new(), Settings::default());
    (settings.clock, settings.seed) = (Some(7), Some(1));
    state.configure(settings.clone());
    let mut position = lottery::Position::try_from(&state).unwrap();
    position.play(&lottery::draw().into()).unwrap();
    state.apply(lottery::draw()).unwrap();
    let [_, score] = state.first(lottery::goal("player", ..)).unwrap().unwrap();
    assert!(position.is_on_bitboards());
    assert_eq!(position.score(0).ok(), score.as_f64());
    assert_eq!(lottery::State::from(position).settings(), settings);
}

#[test]
fn settings_stay_with_a_position_that_leaves_the_bitboards() {
    let (mut state, mut settings) = (hail::State::new(), Settings::default());
    settings.max_time = Duration::from_secs(3_600);
    state.configure(settings.clone());
    let mut position = hail::Position::try_from(state).unwrap();
    while position.is_on_bitboards() {
        position.play(&hail::grow(3).into()).unwrap();
    }
    assert_eq!(hail::State::from(position).settings(), settings);
}

#[test]
fn two_scores_are_an_error() {
    let mut state = tictactoe::State::empty();
    state.load("cell(1,1,x) cell(1,2,x) cell(1,3,x) cell(2,1,o) cell(2,2,o) cell(2,3,o) control(x)").unwrap();
    let position = tictactoe::Position::try_from(state).unwrap();
    assert_eq!(position.score(0).unwrap_err().to_string(), "`goal` gives `x` two scores, 0 and 100");
    assert_eq!(position.score(2).unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn a_game_on_bitboards_allocates_nothing() {
    let mut position = breakthrough::Position::new().unwrap();
    assert!(size_of_val(&position) <= 40);
    let allocations = allocation_counter::measure(|| {
        while let Some(chosen) = position.legal_moves().unwrap().last() {
            position = position.clone();
            position.play(&chosen).unwrap();
            position.play_random(1 << 31).unwrap();
        }
        position.score(0).unwrap();
    });
    assert_eq!((allocations.count_total, position.is_terminal()), (0, Ok(true)));
}
