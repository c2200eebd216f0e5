epilog::epilog! {
    mod rules;
    child(Y) :- parent(_,Y)
}

fn main() {
    let _ = rules::State::new().apply(rules::parent("art", "bob"));
}
