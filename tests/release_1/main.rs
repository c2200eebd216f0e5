//! A program written for the first release. Every later one must compile it without warnings, and run it.
//!
//! It is kept as it was written. `commands.toml`, beside it, does the same for the commands.
#![deny(warnings)]
#![allow(clippy::mutable_key_type, reason = "no cache in a position changes its hash")]

include!("program.rs");

#[test]
fn the_program_of_the_first_release_passes() {
    main().unwrap();
}
