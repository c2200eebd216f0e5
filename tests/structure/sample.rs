//! Blocks with every kind of item that `epilog!` generates. `public_items.py` lists them.

epilog::epilog! {
    pub mod shop;

    #[base] price(Item,Amount)
    #[base] claim.state(Claim,State)
    #[given(Count)] cost(Item,Count,Total)

    cost(Item,Count,Total) :- price(Item,Each) & evaluate(times(Each,Count),Total)
    open :- price(_,_)
    double(X) := times(2,X)
    move(X) :: price(X,_) ==> claim.state(X,moved)
}

epilog::epilog! {
    pub mod arities;
    #![dialect(epilogjs)]

    total(N) :- countofall(C,total(C,_),N)
    total(C,N) :- parts(C,A,B) & plus(A,B,N)
}

epilog::epilog! {
    pub mod solitaire;

    role(solo) init(control(solo)) init(left(one))
    legal(take(N)) :- left(N)
    take(N) :: ~left(N)
    terminal :- ~left(one)
    goal(solo,100) :- terminal
}
