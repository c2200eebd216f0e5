//! Keeping to `--threads`.

use crate::arguments::{CommonOptions, cores};
use crate::failure::Failure;

/// The variables from which rayon takes the size of its pool.
const POOL_VARIABLES: [&str; 2] = ["RAYON_NUM_THREADS", "RAYON_RS_NUM_CPUS"];

/// Gives the process's pool the size that `--threads` asks for. Call it once, before any work.
pub fn limit_threads(options: &CommonOptions) -> Result<(), Failure> {
    let Some(threads) = options.threads else { return Ok(()) };
    // With one thread, the settings keep all work off the pool.
    let is_pool_used = threads.get() > 1;
    // Left alone, rayon starts its threads only when there is work for them, which a short command is quicker for.
    let is_size_right =
        threads.get() == cores() && POOL_VARIABLES.iter().all(|name| std::env::var_os(name).is_none());
    if !is_pool_used || is_size_right {
        return Ok(());
    }
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(threads.get()).build_global();
    pool.map_err(|error| Failure::new(format!("cannot start {threads} threads: {error}")))
}
