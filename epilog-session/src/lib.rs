//! Rules and their facts behind one request and reply.
//!
//! A [`Session`] takes a [`Request`] and gives a [`Reply`]. Every command of a checker, `batch` and the shell only
//! carry those two. Nothing here opens a file, prints, or reads a clock but `epilog_term::clock`, so the crate also
//! builds for WebAssembly.
//!
//! | To | Use |
//! |---|---|
//! | Read data files from their bytes | [`load`] |
//! | Reply to lines of JSON | [`batch`] |
//! | Write a reply as text, JSON, CSV or HTML | [`render`] |
//! | Search a game | [`game`] |
//!
//! ```
//! use epilog_compiler::{Source, check};
//! use epilog_session::{Assumptions, Finding, Inquiry, Request, RequestFacts, RuleSet, Session};
//! use epilog_term::{Dialect, Settings};
//!
//! let source = Source::new("policy", "covered(C) :- claim(C) & ~late(C)");
//! let program = check(vec![source], Dialect::Textbook).program.unwrap();
//! let mut session = Session::starting(RuleSet::interpreted(program), Settings::default())?;
//!
//! let facts = RequestFacts::Epilog(&["claim(c1) claim(c2) late(c2)"]);
//! let assuming = Assumptions { facts, ..Assumptions::default() };
//! let reply = session.reply(&Request::Ask { inquiry: Inquiry::Answers(&["covered(C)"]), assuming });
//! let Finding::Answers(answers) = reply.result? else { unreachable!() };
//! assert_eq!(answers.texts()?, ["covered(c1)"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The commands of a checker are promised to stay; the items of this crate are not.

#![cfg_attr(not(test), warn(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

mod ask;
pub mod atoms;
pub mod batch;
mod error;
pub mod game;
pub mod json;
mod knowledge;
pub mod load;
pub mod mistake;
pub mod render;
mod reply;
mod request;
mod rules;
mod session;
mod unmentioned;
mod warning;

pub use error::{SessionError, SessionErrorKind};
pub use reply::{DatasetChange, Finding, Reply};
pub use request::{Assumptions, Direction, Inquiry, Request, RequestFacts};
pub use rules::RuleSet;
pub use session::Session;
pub use warning::{DataPlace, Warning, WarningKind};
