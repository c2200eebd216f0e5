epilog::epilog! {
    mod rules;
    child(Y) :- parent(_,Y)
}

fn main() {
    rules::State::new().insert(rules::parent("art", ..));
}
