//! The tests of the whole, in one binary so that they link once.

mod blocks;
mod errors;
mod language;
mod lints;
mod reader;
mod state;
mod ui;
