epilog::epilog! {
    mod rules;
    child(Y) :- parent(_,Y)
}

fn main() {
    let _ = rules::child(19.99);
}
