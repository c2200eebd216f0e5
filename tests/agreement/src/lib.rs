//! The programs that the tests run, compiled by the build script.
//!
//! | Variable | Meaning | Default |
//! |---|---|---|
//! | `EPILOG_SEED` | the seed of the first random program | 0 |
//! | `EPILOG_PROGRAMS` | how many random programs are compiled | 24 |
//! | `EPILOG_GAMES` | how many random games are compiled | 8 |
//! | `EPILOG_INTERPRETED` | how many are tried in the interpreter alone | 24 |
//! | `EPILOG_ROUNDS` | how many datasets each compiled program is tried on | 2 |
//! | `EPILOG_STEPS` | how many changes and queries each dataset goes through | 100 |
//! | `EPILOG_SCALE` | how many times larger the datasets are | 1 |
//! | `EPILOG_CASES` | the one file under `cases/` to compile, or `none` | all |
//!
//! A long hunt looks like this:
//!
//! ```text
//! EPILOG_SEED=1000 EPILOG_PROGRAMS=150 EPILOG_ROUNDS=6 EPILOG_CASES=none cargo test -p epilog-agreement random
//! ```

use epilog_runtime::{Database, Error};

/// A compiled program.
pub struct Compiled {
    /// `FILE.CASE` for a case, `extreme.NUMBER` or `random.SEED`.
    pub name: &'static str,
    /// Its rules.
    pub text: &'static str,
    /// Whether it is in the EpilogJS dialect.
    pub dialect: bool,
    /// Makes its starting dataset.
    pub starting: fn() -> Result<Box<dyn Database>, Error>,
}

/// All the programs.
pub static PROGRAMS: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/table.rs"));

#[doc(hidden)]
pub mod generated {
    include!(concat!(env!("OUT_DIR"), "/modules.rs"));
}
