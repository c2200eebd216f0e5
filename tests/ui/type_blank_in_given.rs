epilog::epilog! {
    mod rules;
    #[given(Age)] adult(Age)
    adult(Age) :- leq(18,Age)
}

fn main() {
    let _ = rules::State::new().holds(rules::adult(..));
}
