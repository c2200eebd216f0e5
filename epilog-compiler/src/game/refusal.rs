//! The reason for giving up on bitboards.

use std::fmt;

/// Why a game, or its scoring, keeps the join loops. It is worded to follow "because".
#[derive(Clone, Debug)]
pub struct BitboardRefusal(String);

impl BitboardRefusal {
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

impl fmt::Display for BitboardRefusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
