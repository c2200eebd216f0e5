//! Terms, in two forms: a [`Value`] is 32 bits that stand for a term in a table of [`Terms`], and a [`Term`] is a
//! tree that a caller owns.
//!
//! Each layer uses only those before it:
//!
//! | Modules | Hold |
//! |---|---|
//! | `value`, `node`, `spelling`, `window` | Values, the outermost layer of a term, and how constants are spelled |
//! | `table`, `unify` | The table, and matching within it |
//! | `form`, `order`, `sort`, `print` | What is written once for both forms |
//! | `owned`, `convert`, `traits` | The owned form, and the ways to and from it |

mod convert;
mod form;
mod node;
mod order;
mod owned;
mod print;
mod sort;
pub(crate) mod spelling;
mod table;
mod traits;
mod unify;
mod value;
pub mod window;

pub use convert::Converter;
pub use node::{Node, Text};
pub(crate) use order::first_difference;
pub use owned::{Shape, Term};
pub use table::Terms;
pub use value::Value;
