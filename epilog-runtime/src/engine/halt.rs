//! How a rule ends.

use epilog_term::shapes::StratumId;

/// Why a rule stopped short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The caller has all the answers that it wants.
    Enough,
    /// This stratum is wanted whole. The engine computes it and starts the query again.
    Need(StratumId),
    /// Calls into this stratum have cost so much that computing it whole may be cheaper. The engine tries that with
    /// an allowance of work, and starts the query again either way.
    Try(StratumId),
    /// Work on a whole stratum has used up its allowance.
    Spent,
    /// What the rule derives does not fit in memory. It becomes `Failed` as soon as there is a rule to blame.
    Full,
    /// There is an error, which the running thread's workspace holds.
    Failed,
}

/// The end of a rule that gives nothing back.
pub type Flow = Result<(), Halt>;
