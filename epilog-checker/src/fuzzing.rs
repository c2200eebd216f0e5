//! The readers of data, open to fuzz targets. Each gives the facts read or the replies, and prints nothing.

use std::path::Path;
use std::sync::Arc;

use epilog_compiler::ir::Program;

use crate::arguments::Options;
use crate::batch::Worker;
use crate::load::Loader;
use crate::rules::RuleSet as Rules;
use crate::session::Session;

fn open(program: &Arc<Program>) -> Result<Session, String> {
    let options = Options { max_time: Some(std::time::Duration::from_millis(200)), ..Options::default() };
    Session::open(Rules::Interpreted(Arc::clone(program)), options).map_err(|failure| failure.to_string())
}

/// The dataset after reading a file with this name, such as `edge.csv` or `facts.json`, and these contents.
pub fn read_file(program: &Arc<Program>, name: &str, bytes: &[u8]) -> Result<Vec<String>, String> {
    let mut session = open(program)?;
    let Session { database, intake, options, .. } = &mut session;
    let mut loader = Loader { database: &mut **database, intake, options: &options.files.0, warn: &mut drop };
    loader.bytes(Path::new(name), bytes)?;
    session.dataset().texts(session.database.terms()).map_err(|error| error.to_string())
}

/// The replies to a batch.
pub fn batch(program: &Arc<Program>, requests: &[u8]) -> Result<String, String> {
    let mut session = open(program)?;
    let mut worker = Worker::new(&mut session);
    worker.reply_to_all(&[requests, b"\n"].concat(), 1);
    Ok(worker.replies)
}
