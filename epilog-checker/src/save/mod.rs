//! Saving a dataset, so that a file is either the old one or the whole new one, and nothing else is harmed.

mod destination;
mod ownership;
mod refusals;
mod replace;
mod signals;

use std::io::{self, Write};
use std::path::Path;

use destination::SaveDestination;
pub use refusals::check_destination;

use crate::failure::Failure;
use crate::progress;

/// Writes the dataset, in large chunks.
type Contents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// Saves under this name, and warns of whatever the old file had that the new one could not be given.
pub(crate) fn save(path: &Path, contents: Contents<'_>) -> Result<(), Failure> {
    let saved = SaveDestination::of(path).and_then(|destination| match destination {
        SaveDestination::Stream(mut stream) => contents(&mut stream).map(|()| Vec::new()),
        SaveDestination::File(file) => replace::replace(&file, contents),
    });
    let losses = saved.map_err(|error| Failure::new(format!("cannot save {}: {error}", path.display())))?;
    for loss in losses {
        progress::warn(format_args!("{} was saved, but {loss}", path.display()));
    }
    Ok(())
}
