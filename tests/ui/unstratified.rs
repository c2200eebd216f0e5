epilog::epilog! {
    mod rules;
    covered(C) :- claim(C) & ~excluded(C)
    excluded(C) :- covered(C) & late(C)
}

fn main() {}
