//! Lowers a game's circuit to operations on words, under one layout.
//!
//! The aim is to *vectorise*: to compute up to 64 signals by one operation, each in its own lane of a word. That works
//! where the signals are shifts of one another, as "three in a row from here" is for all the squares of a board.
//!
//! | File | Job |
//! |---|---|
//! | `vacancy`, `placement` | Give gates places, so that the shifts show |
//! | `slots` | Gives each move its bit among the legal moves |
//! | `products`, `common_factors` | Write signals as sums of products, and find what the products share |
//! | `move_words` | Makes the words that depend only on the move |
//! | `vectoriser`, `sums` | Compute signals in words. Each calls the other, once for each level of the circuit |
//! | `routines` | Writes the routines of a game |

mod common_factors;
mod fuel;
mod move_words;
mod placement;
mod products;
mod routines;
mod slots;
mod sums;
mod vacancy;
mod vectoriser;

pub use self::fuel::Fuel;
pub use self::routines::{GameCode, PhaseCode, lower};
