epilog::epilog! {
    mod rules;
    claim.amount(c1,20)
    open(C) :- claim.amount(C)
}

fn main() {}
