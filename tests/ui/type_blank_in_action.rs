epilog::epilog! {
    mod rules;
    adopt(X,Y) :: parent(X,Y)
}

fn main() {
    let _ = rules::State::new().apply(rules::adopt("art", ..));
}
