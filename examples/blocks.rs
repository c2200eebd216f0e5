//! Finds a shortest plan in the blocks world. The rules say what can be done, and Rust searches.

use std::collections::{HashSet, VecDeque};

use epilog::{Action, Error};

epilog::epilog! {
    mod world;

    block(a) block(b) block(c) block(d) block(e)

    // The starting dataset. A block that is on no other stands on the table.
    on(c,a) on(a,b) on(e,d)

    clear(X) :- block(X) & ~on(_,X)
    possible(stack(X,Y)) :- clear(X) & clear(Y) & distinct(X,Y)
    possible(unstack(X)) :- clear(X) & on(X,_)
    solved :- on(a,b) & on(b,c) & on(c,d) & on(d,e)

    unstack(X) :: on(X,Y) ==> ~on(X,Y)
    stack(X,Y) :: unstack(X) & on(X,Y)
}

use world::{Rules, State, possible, solved};

/// A breadth-first search. States hash and compare by their facts.
fn plan(start: State) -> Result<Option<Vec<Action<Rules>>>, Error> {
    #[allow(clippy::mutable_key_type, reason = "only its cache of views changes behind `&self`")]
    let mut seen = HashSet::from([start.clone()]);
    let mut queue = VecDeque::from([(start, Vec::new())]);
    while let Some((state, steps)) = queue.pop_front() {
        if state.holds(solved())? {
            return Ok(Some(steps));
        }
        for [action] in state.query(possible(..))? {
            let (action, mut next) = (Action::try_from(action)?, state.clone());
            next.apply(&action)?;
            if seen.insert(next.clone()) {
                queue.push_back((next, [&steps[..], &[action]].concat()));
            }
        }
    }
    Ok(None)
}

fn main() -> Result<(), Error> {
    match plan(State::new())? {
        Some(steps) => steps.iter().for_each(|action| println!("{action}")),
        None => println!("there is no plan"),
    }
    Ok(())
}

#[test]
fn the_plan_is_short_and_works() -> Result<(), Error> {
    let (mut state, steps) = (State::new(), plan(State::new())?.unwrap_or_default());
    steps.iter().try_for_each(|action| state.apply(action).map(drop))?;
    assert!(state.holds(solved())?);
    // Each of a, b, c and d moves into place, after e and a have moved out of the way.
    assert_eq!(steps.len(), 6);
    Ok(())
}
