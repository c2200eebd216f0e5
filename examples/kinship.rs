//! Views over a family, and an operation that changes it.

epilog::epilog! {
    mod family;

    parent(ada,ben)   parent(ada,cleo)
    parent(ben,dev)   parent(cleo,esme)   parent(cleo,finn)

    sibling(X,Y) :- parent(P,X) & parent(P,Y) & distinct(X,Y)
    cousin(X,Y) :- parent(P,X) & sibling(P,Q) & parent(Q,Y)
    ancestor(X,Y) :- parent(X,Y)
    ancestor(X,Z) :- parent(X,Y) & ancestor(Y,Z)
    descendants(X,N) :- parent(X,_) & evaluate(countofall(Y,ancestor(X,Y)),N)

    adopt(X,Y) :: ~parent(_,Y) ==> parent(X,Y)
}

use family::{State, adopt, cousin, descendants};

fn main() -> Result<(), epilog::Error> {
    let mut state = State::new();
    for [_, other] in state.query(cousin("dev", ..))? {
        println!("{other} is a cousin of dev");
    }

    let changes = state.apply(adopt("ben", "gwen"))?;
    for fact in changes.added() {
        println!("the adoption added {fact}");
    }
    for [person, count] in state.query(descendants(.., ..))? {
        println!("{person} has {count} descendants");
    }

    state.undo(changes);
    println!("after undoing it, gwen has a cousin: {}", state.holds(cousin("gwen", ..))?);
    Ok(())
}
