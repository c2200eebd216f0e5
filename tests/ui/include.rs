epilog::epilog! {
    mod rules;
    include!(rules.epilog);
}

fn main() {}
