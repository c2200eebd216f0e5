//! Decides claims under an insurance policy, settles those that are payable, and explains a refusal.
//!
//!     cargo run --example insurance --features why

use epilog::{Error, Why};

epilog::epilog! {
    mod rules;

    include!("examples/insurance/policy.epilog");
}
use rules::{State, claim, covered, item, payable, police_report, policy, remaining, settle};

fn main() -> Result<(), Error> {
    let mut state = State::new();
    state.insert(policy("p1", "Flat 4", "2025-01-01", "2025-12-31", 2000, 100));
    state.insert(claim("c1", "p1", "theft", "2025-03-14", "2025-03-15"));
    state.insert(item("c1", "laptop", "electronics", "2023-11-20", "1299.99"));
    state.load(r#"claim(c2,p1,leak,"2025-06-02","2025-06-20") item(c2,sofa,furniture,"2022-02-01",1900)"#)?;

    println!("Before the theft is reported to the police:\n{}", state.why(covered("c1"))?);
    state.insert(police_report("c1", "25/0314/77"));

    // Each payment lowers what is left of the limit, so the order matters.
    for id in ["c1", "c2"] {
        if let Some([_, amount]) = state.first(payable(id, ..))? {
            state.apply(settle(id))?;
            println!("{id} is paid {amount}");
        }
    }
    for [id, amount] in state.query(remaining(.., ..))? {
        println!("{id} has {amount} left");
    }
    Ok(())
}
