//! Gives each atom a bit.
//!
//! A *family* is the atoms of one relation whose arguments have the same constructors, and its *columns* are the
//! places where they differ. Some columns pick the bit, and the rest pick the *plane*: a run of words that shifts as
//! one. So `cell(Row,Column,Piece)` may become a plane for each piece, with a bit for each square.

mod column;
mod family;
mod planes;

pub use self::family::{CandidateId, Family, FamilyId, families};
pub use self::planes::{BitLayout, CandidateChoices, PlaneBit};
