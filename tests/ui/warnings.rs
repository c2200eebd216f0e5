#![deny(deprecated)]

epilog::epilog! {
    mod rules;
    #![allow(endless)]
    number(s(X)) :- number(X)
    grandparent(X,Z) :- parent(X,Y) & parnet(Y,Z)
    total(T) :- evaluate(sum(setofall(A,cost(_,A))),T)
    note("one\ntwo")
}

fn main() {}
