//! Files of rules, as a host supplies them.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::decode::decode;
use super::source::Source;

/// Where the bytes of files come from: a disk, an editor's unsaved buffers, or a web page.
///
/// A closure will do: `&mut |path: &Path| std::fs::read(path)`.
pub trait RuleFiles {
    /// The contents of a file.
    ///
    /// # Errors
    ///
    /// If there is no such file, or it cannot be read. The error need not name it.
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;
}

impl<F: FnMut(&Path) -> io::Result<Vec<u8>>> RuleFiles for F {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

impl Source {
    /// The rules in a file of UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is not such text. The message names the file.
    pub fn load(files: &mut dyn RuleFiles, path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        let cannot_read =
            |kind, cause: &dyn Display| io::Error::new(kind, format!("cannot read {name}: {cause}"));
        let bytes = files.read(path).map_err(|error| cannot_read(error.kind(), &error))?;
        let text = decode(&bytes).map_err(|error| cannot_read(io::ErrorKind::InvalidData, &error))?;
        Ok(Self::new(name, text))
    }

    /// The rules in a file that other rules name, relative to `folder`. The source keeps that name, so that neither
    /// messages nor generated code depend on where the folder is.
    ///
    /// # Errors
    ///
    /// As for [`Source::load`]. The message has the whole path.
    pub fn include(files: &mut dyn RuleFiles, folder: &Path, name: &str) -> io::Result<Self> {
        let source = Self::load(files, &folder.join(name))?;
        Ok(Self { name: name.to_owned(), ..source })
    }
}
