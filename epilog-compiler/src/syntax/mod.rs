//! Text to sentences.
//!
//! Parsing never fails. A mistake spoils only its own sentence, so one pass finds them all, and [`Parsed`] holds
//! every good sentence and every comment beside the mistakes.
//!
//! | Step | File | Result |
//! |---|---|---|
//! | Split the text | `lexer` | Tokens and comments, whatever the text holds |
//! | Match the grammar, a sentence at a time | `parser` | A *chain*: operands with an operator between each two |
//! | Tell which sentence a chain is | `sentence`, `effects`, `attributes` | [`Sentence`]s |
//! | After a mistake | `mistakes`, `advice`, `disguises`, `recovery` | A message, and the place to go on from |
//! | Find what reads otherwise than it parses | `layout`, `hidden` | Warnings, mostly |
//!
//! # Grammar
//!
//! ```text
//! program   = (sentence "."?)*
//! sentence  = "#" "!" list | ("#" list)* chain
//! chain     = operand (operator operand)*
//! operand   = prefix* (string | word arguments? | list | "(" chain ")")
//! arguments = "(" chains? ")"
//! list      = "[" chains? "]"
//! chains    = chain ("," chain)*
//! operator  = ":-" | "::" | ":=" | "==>" | "|" | "&" | "!"
//! prefix    = "~"
//! ```
//!
//! `:-`, `::` and `:=` are *necks*: a rule has one, after its head, and none stands inside brackets. The other
//! operators are listed from the loosest to the tightest.
//!
//! Spaces and comments may stand between any two tokens. A comment runs from `%` to the end of its line.
//!
//! ```text
//! word      = (letter | "-" digit) (letter | "."+ letter)*    inside brackets, periods may also end it
//! letter    = "a".."z" | "A".."Z" | "0".."9" | "_"
//! string    = '"' [^"\n]* '"' | 'e"' ("\" [^\n] | [^"\n])* '"'
//! ```
//!
//! A word is a variable if it begins with a capital or `_`, a number if it is `-?digits(.digits)?`, and otherwise a
//! name, which cannot begin with `-`. Only a name takes arguments.
//!
//! The EpilogJS dialect adds `+` and `-` as prefixes, `+`, `-`, `*` and `/` as letters after a word's first, and
//! operands such as `.5` and `-.5`.

mod advice;
mod attributes;
mod chain;
mod disguises;
mod effects;
mod hidden;
mod layout;
mod lexer;
mod literals;
mod mentions;
mod mistakes;
mod parser;
mod program;
mod recovery;
mod sentence;
mod tokens;
mod tree;

pub use mentions::{Mention, mentions};
pub use parser::MAX_NESTING;
pub use program::{ParsedQuery, parse, parse_query};
pub use tree::{Attribute, EffectSign, Parsed, Phrase, PhraseKind, Sentence, WrittenAtom, WrittenEffect};
