// The code that uses refused rules adds no errors of its own.
epilog::epilog! {
    pub mod family;
    grandparent(X,Z) :- parent(X,Y), parent(Y,Z)
    adopt(X,Y) :: ~parent(_,Y) ==> parent(X,Y)
    has.family :- parent(_,_)
}
use family::{State, adopt, grandparent, has_family, parent};

#[derive(Clone, Debug)]
struct Registry(State);

fn main() -> Result<(), epilog::Error> {
    let Registry(mut state) = Registry(State::new());
    state.insert(parent("art", "bob"));
    let changes = state.apply(adopt("bob", "cal"))?;
    assert!(state.holds(has_family())?);
    for [_, grandchild] in state.query(grandparent("art", ..))? {
        println!("{grandchild}");
    }
    state.undo(changes);
    Ok(())
}
