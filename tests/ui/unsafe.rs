epilog::epilog! {
    mod rules;
    childless(X) :- person(X) & ~parent(X,Y)
    adult(Age) :- leq(18,Age)
    adopt(X) :: person(X) ==> parent(X,Child)
}

fn main() {}
