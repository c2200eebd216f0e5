//! The JSON form of requests and replies: one object on a line for each.
//!
//! ```json
//! {"id": 1, "facts": "p(a) q(b)", "apply": ["act(a)"], "query": "goal(X)", "why": true}
//! {"id":1,"answers":["goal(a)"],"why":[...]}
//! ```
//!
//! [`Responder::reply_to_line`] is the whole protocol. The rest serves a stream of lines that threads share.

mod lines;
mod members;
mod responder;
mod warnings;

pub use lines::{LineBlock, MAX_BLOCK, RequestLines};
pub use responder::{BlockReplies, Responder};
pub use warnings::{FirstWarnings, LineWarning};
