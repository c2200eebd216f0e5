//! What rustc says of mistakes. `TRYBUILD=overwrite` rewrites the expected messages.

#[test]
fn each_mistake_gets_its_message_and_no_other() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
