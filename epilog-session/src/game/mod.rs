//! Positions of games, and the searches on them.
//!
//! Each search is generic over the position, so that a built checker runs it on bitboards. [`GamePosition`] hides
//! that type, so callers are compiled once and a search is compiled with its game.

mod perft;
mod playouts;
mod position;
mod search;
mod solve;
mod tree;
mod workers;

pub use playouts::{GameFault, GameFaultKind, PlayoutReport, RoleScores};
pub use position::GamePosition;
pub use search::{SearchLimits, SearchProgress};
pub use solve::Solution;
pub use tree::Effort;
