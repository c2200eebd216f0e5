macro_rules! with_fact {
    ($name:ident) => {
        epilog::epilog! {
            mod rules;
            person($name) % the only one
        }
    };
}

with_fact!(art);

fn main() {}
