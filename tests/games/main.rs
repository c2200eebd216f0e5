//! Games on bitboards: their agreement with the interpreter, and the interface for Rust.
#![deny(clippy::pedantic)]

mod agreement;
mod comparison;
mod interface;

epilog::epilog! { pub mod tictactoe; include!("examples/tictactoe/rules.epilog"); }
epilog::epilog! { pub mod connectfour; include!("examples/connectfour/rules.epilog"); }
epilog::epilog! { pub mod breakthrough; include!("benches/games/breakthrough.epilog"); }
epilog::epilog! { pub mod bridge; include!("tests/games/rules/bridge.epilog"); }
epilog::epilog! { pub mod flood; include!("tests/games/rules/flood.epilog"); }
epilog::epilog! { pub mod hail; include!("tests/games/rules/hail.epilog"); }
epilog::epilog! { pub mod heap; include!("tests/games/rules/heap.epilog"); }
epilog::epilog! { pub mod meadow; include!("tests/games/rules/meadow.epilog"); }
epilog::epilog! { pub mod peace; include!("tests/games/rules/peace.epilog"); }
epilog::epilog! { pub mod raid; include!("tests/games/rules/raid.epilog"); }
epilog::epilog! { pub mod tables; include!("tests/games/rules/tables.epilog"); }
epilog::epilog! { pub mod words; include!("tests/games/rules/words.epilog"); }
