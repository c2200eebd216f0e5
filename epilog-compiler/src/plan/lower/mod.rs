//! *Lowers* one rule: turns it into the steps of a routine.
//!
//! The files form layers, and each imports only from its own and those listed after it.
//!
//! | Layer | Files |
//! |---|---|
//! | How each kind of routine starts | `routines` |
//! | The recursion over a rule | `conjunction`, `expression` |
//! | What runs next | `order`, which weighs single subgoals (`rank`) against parts of the body (`independence`) |
//! | The steps for one kind of subgoal | `reading`, `calling`, `disjunction` |
//! | Steps that those share | `conclusion`, `repeats`, `terms` |
//! | The state, from the widest to the narrowest | `builder`, `lookup`, `context`, `block`, `meeting`, `scope` |

mod block;
mod builder;
mod calling;
mod conclusion;
mod conjunction;
mod context;
mod disjunction;
mod expression;
mod independence;
mod lookup;
mod meeting;
mod order;
mod rank;
mod reading;
mod repeats;
mod routines;
mod scope;
mod terms;

pub(super) use self::routines::{called_rule, definition, operation_rule, variant};
