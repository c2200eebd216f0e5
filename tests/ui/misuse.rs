epilog::epilog! {
    mod rules;
    closed(C) :- paid(C)
    settle(C) :: closed(C)
    done(C) :- settle(C)
}

fn main() {}
