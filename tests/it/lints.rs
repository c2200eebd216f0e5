//! Generated code under the strictest lints that a user is likely to set. CI runs Clippy on it.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::all, clippy::pedantic, clippy::nursery)]

epilog::epilog! {
    /// One of each construct, and names that Rust cannot spell.
    pub mod everything;

    #[given(N)] double(N,M)
    double(N,M) :- evaluate(twice(N),M)
    twice(N) := if(leq(0,N),times(N,2),true,0)
    path(X,Z) :- type(X,Z) | type(X,Y) & path(Y,Z)
    self(X,L) :- type(X,_) & evaluate(map(twice,setofall(Y,path(X,Y))),L) & ~type(X,X)
    claim.camelCase(f(X)) :- self(X,L) & member(4,L)
    move(X) :: type(X,Y) ==> ~type(X,Y) & move(Y)
}

epilog::epilog! {
    /// A game.
    pub mod toggle;

    role(one) init(control(one))
    legal(press) :- ~lit
    terminal :- lit
    goal(one,100) :- lit & control(one)
    press :: lit
}

#[test]
fn functions_have_the_nearest_names_that_rust_allows() -> Result<(), epilog::Error> {
    let mut state = everything::State::new();
    state.extend([everything::r#type(0, 1), everything::r#type(1, 2)]);
    assert_eq!(
        state.first(everything::self_(0, ..))?.map(|[_, list]| list.to_string()),
        Some("[2,4]".into())
    );
    assert_eq!(state.query(everything::claim_camelCase(..))?.len(), 2);
    state.apply(everything::r#move(0))?;
    assert!(state.is_empty());
    Ok(())
}
