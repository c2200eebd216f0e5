epilog::epilog! {
    mod rules;
    #[base] parent(Parent,Child)
    grandparent(X,Z) :- parent(X,Y) & parnet(Y,Z)
}

fn main() {}
