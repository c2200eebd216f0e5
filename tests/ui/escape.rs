epilog::epilog! {
    mod rules;
    note("say \"hi\"")
}

fn main() {}
