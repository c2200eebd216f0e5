epilog::epilog! {
    mod rules;
    covered(C) :- claim(C) & approved(C) &
    refused(C) :- claim(C) & late(C)
    owed(C) :- claim(C), late(C)
}

fn main() {}
