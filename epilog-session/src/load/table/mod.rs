//! Tables: CSV and TSV files, each of one relation.
//!
//! `rows` splits the text, and `layout` finds from the first rows how they are to be read. Then there are two ways
//! to the values, which must agree. `careful` takes any table. `streamed` is much quicker and needs little memory,
//! but gives up at anything unusual. `review` looks for signs that the result is not what was meant.

mod careful;
mod header;
mod later_header;
mod layout;
mod numbers;
mod plain_rows;
mod quotes;
mod reader;
mod review;
mod rows;
mod separator;
mod shapes;
mod signs;
mod streamed;
mod values;

pub(super) use reader::TableReader;
