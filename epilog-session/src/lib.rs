//! Rules and their facts behind one request and reply.
//!
//! The items of this crate are not promised to stay.

#![allow(missing_docs)]

pub mod atoms;
pub mod error;
pub mod json;
pub mod load;
pub mod mistake;
pub mod rules;
pub mod unmentioned;
