//! Terms: as 32-bit values in a state's table, and as owned trees for callers.

mod convert;
mod order;
mod owned;
mod print;
mod slots;
pub(crate) mod spelling;
mod table;
mod traits;
mod tree;
mod unify;
mod value;
pub mod window;

pub use convert::Converter;
pub use owned::{Shape, Term};
pub use table::{Node, Terms, Text};
pub use value::Value;
