//! Runs the same programs compiled and interpreted.

mod cases;
#[path = "../../../games/comparison.rs"]
mod comparison;
mod games;
#[expect(dead_code, reason = "the build script uses the rest")]
#[path = "../../generator/mod.rs"]
mod generator;
mod limits;
mod random;
mod script;
mod subject;
mod trial;
