//! What rustc says of mistakes. `TRYBUILD=overwrite` rewrites the expected messages.

#[rustversion::attr(not(stable(1.95)), ignore = "rustc words its part of the messages anew in each release")]
#[test]
fn each_mistake_gets_its_message_and_no_other() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
