//! A program written for the first release. Every later one must compile it without warnings, and run it.
//!
//! It is kept as it was written. `commands.toml`, beside it, does the same for the commands.
#![deny(warnings)]

include!("program.rs");

#[test]
fn the_program_of_the_first_release_passes() {
    main().unwrap();
}
