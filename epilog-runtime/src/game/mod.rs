//! Games: programs that define `role`, `legal` and `terminal`.
//!
//! A [`Position`] is a few words while its facts fit the layout that the compiler chose, and otherwise a
//! `FactPosition`, which queries the rules. It changes form by itself, so callers see only the [`Game`] trait.
//!
//! | Layer | Files |
//! |---|---|
//! | What any game offers | `interface`, `playable`, and for random games `dice` and `tally` |
//! | A game as facts | `facts` |
//! | A game as words | `board` and `tables`, which generated code fills in; `dictionary`, `selector`, `batch` |
//! | Both in one type | `position`, `moves` |

mod batch;
mod board;
mod dice;
mod dictionary;
mod facts;
mod interface;
mod moves;
mod playable;
mod position;
mod processor;
mod selector;
mod tables;
mod tally;

#[doc(hidden)]
pub use self::{
    board::{Bits, Board, MoveOutcome, any, only_bit},
    dice::Dice,
    dictionary::Dictionary,
    facts::FactPosition,
    interface::only_score,
    playable::{Playable, random_game},
    selector::BitSelector,
    tables::{BoardPhase, BoardTables, LegalBit},
    tally::{Ending, Sightings, Tally},
};
pub use self::{
    interface::Game,
    moves::{Move, Moves},
    position::Position,
};
