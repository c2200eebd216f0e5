epilog::epilog! {
    mod rules;
    r"
        childless(X) :- person(X) & ~parent(X,Y)
    "
}

fn main() {}
