epilog::epilog! {
    parent(art,bob)
}

fn main() {}
