//! Positions and searches.

use std::sync::Mutex;

use epilog_runtime::game::Dice;
use epilog_session::SessionErrorKind;
use epilog_session::game::{Effort, GameFaultKind, GamePosition, SearchLimits, SearchProgress};

use crate::{FAMILY, open};

/// Whoever takes the last of the pile wins, so multiples of three are lost.
const PILE: &str = "\
role(one) role(two) other(one,two) other(two,one)
init(control(one)) init(pile(7))
legal(take(N)) :- member(N,[1,2]) & pile(P) & leq(N,P)
take(N) :: pile(P) & evaluate(minus(P,N),L) & control(R) & other(R,Q) ==>
  ~pile(P) & pile(L) & ~control(R) & control(Q)
terminal :- pile(0)
goal(R,100) :- role(R) & terminal & ~control(R)
";

pub(crate) const LIMITS: SearchLimits = SearchLimits { threads: 2, max_moves: 100, max_memory: 1 << 20 };

fn pile() -> GamePosition {
    open(PILE).position().unwrap()
}

#[test]
fn a_position_takes_only_legal_moves() {
    let mut position = pile();
    assert_eq!(position.play("take(3)").unwrap_err().kind(), SessionErrorKind::IllegalMove);
    assert_eq!(position.play("take(").unwrap_err().kind(), SessionErrorKind::Syntax);
    let start = position.clone();
    position.play("take( 2 )").unwrap();
    assert_eq!(position.mover().unwrap(), 1);
    assert_eq!(start.mover().unwrap(), 0);
    assert_eq!(position.legal_moves().unwrap(), ["take(1)", "take(2)"]);
    assert!(open(FAMILY).position().is_err());
}

#[test]
fn the_searches_agree_on_the_winning_move() {
    let solution = pile().solve(LIMITS, &|_| {}).unwrap();
    assert_eq!(solution.values, [100.0, 0.0]);
    assert!(solution.is_constant_sum);
    assert_eq!(solution.line[0], "take(1)");
    let effort = Effort::Playouts(500.try_into().unwrap());
    let chosen = pile().choose(effort, LIMITS, &mut Dice::new(1, 0), &|_| {}).unwrap();
    assert_eq!(chosen.as_deref(), Some("take(1)"));
}

#[test]
fn perft_counts_no_moves_past_the_end() {
    let counts: Vec<_> = (0..9).map(|depth| pile().perft(depth, 2, &|_| {}).unwrap()).collect();
    assert_eq!(counts, [1, 2, 4, 8, 15, 16, 7, 1, 0]);
}

#[test]
fn playouts_report_their_progress_to_the_end() {
    let reports = Mutex::new(Vec::new());
    let games = pile().playouts(50, 1, LIMITS, &|progress| reports.lock().unwrap().push(progress)).unwrap();
    assert!(reports.into_inner().unwrap().contains(&SearchProgress { done: 50, total: Some(50) }));
    assert_eq!(games.scores[0].mean().unwrap() + games.scores[1].mean().unwrap(), 100.0);
    assert!(games.faults.is_empty());
}

#[test]
fn playouts_give_a_fault_with_the_moves_that_show_it() {
    let games = pile().playouts(10, 1, SearchLimits { max_moves: 3, ..LIMITS }, &|_| {}).unwrap();
    let [fault] = &games.faults[..] else { panic!("{:?}", games.faults) };
    assert_eq!(fault.kind, GameFaultKind::Endless);
    assert_eq!(fault.games.count, 10);
    assert_eq!(fault.moves.len(), 3);
}
