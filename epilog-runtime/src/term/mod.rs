//! Terms: as 32-bit values in a state's table, and as owned trees for callers.

mod table;
mod value;

pub use table::{Node, Terms, Text};
pub use value::Value;
