//! Runs the same programs compiled and interpreted.

mod cases;
#[path = "../../generator/mod.rs"]
mod generator;
mod limits;
mod random;
mod script;
mod subject;
mod trial;
