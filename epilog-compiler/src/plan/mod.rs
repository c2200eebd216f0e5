//! Makes every decision about how a checked program runs.

pub mod game;
