//! The engine that runs compiled rules over a dataset.
//!
//! A view can be computed in two ways. A *call* works from the top down, for the arguments that are known. The
//! *whole form* works from the bottom up, and derives every tuple of a *stratum*: some views that depend on each other.
//!
//! A query starts as a call, with every relation standing still. If it meets a view that is better computed whole, it
//! halts; the engine computes that view and starts the query again. Whole views and the answers of costly calls are
//! kept until something that they depend on changes.
//!
//! Each module imports only from those before it here, but that `code` and `rule::context` name each other's types.
//!
//! | Module | Holds |
//! |---|---|
//! | `halt`, `strategy`, `spec` | How a rule stops, what tests force, and the tables that describe a program |
//! | `facts` | The dataset, which any number of readers can share |
//! | `kept` | What one reader keeps between queries: whole views, and the answers of calls |
//! | `scratch` | What lasts for one query at most |
//! | `code`, `rule` | The tables of generated functions, and what those functions call on |
//! | `calls` | Evaluation from the top down, and the expansion of actions |
//! | `caches`, `reading` | All that one reader owns, and that reader at work on the facts |
//! | `whole` | Evaluation from the bottom up, and the updating of whole views |
//! | `journal`, `writing`, `tidying` | Changing the facts, taking changes back, and freeing terms |
//! | `database` | The facts with one reader, as a [`Database`](crate::Database) |

mod caches;
mod calls;
mod code;
mod database;
mod facts;
mod halt;
mod journal;
mod kept;
mod reading;
mod rule;
mod scratch;
mod spec;
mod strategy;
mod tidying;
mod whole;
mod writing;

pub use epilog_term::shapes::{CallId, CallKind, Closure, IndexId, RelationId, ReuseId, StratumId};
pub use epilog_term::{IdSlice, OperationId, PredicateId, RuleId};

pub use self::calls::Found;
pub use self::code::*;
pub(crate) use self::database::Engine;
pub(crate) use self::facts::FactEdit;
pub use self::halt::{Flow, Halt};
pub use self::rule::{Cx, Recalled};
pub use self::scratch::{Effects, Out};
pub use self::spec::RelationHome::{Derived, Fixed, Stored};
pub use self::spec::{OperationSpec, PredicateSpec, ProgramSpec, RelationHome, RelationSpec, StratumSpec};
pub use self::whole::copy;
