//! Data files, as the host supplies them.

use std::borrow::Cow;
use std::io;
use std::path::Path;

/// A data file, wherever its bytes are.
pub trait DataSource: Sync {
    /// Its name or path. Messages show it, and its last part tells the [`FileForm`] and a table's relation.
    fn name(&self) -> &str;

    /// All its bytes. This is called at most once.
    ///
    /// # Errors
    ///
    /// If the host cannot give them.
    fn read_all(&self) -> io::Result<Cow<'_, [u8]>>;

    /// Its length, if any part of it can be read at will. A large table is then never held in memory whole.
    fn size(&self) -> Option<u64>;

    /// Fills the buffer with the bytes from an offset on, which are within [`size`](Self::size).
    ///
    /// # Errors
    ///
    /// If the host cannot give them. The file is then asked for whole.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

/// A data file that is in memory.
#[derive(Clone, Copy, Debug)]
pub struct NamedBytes<'a> {
    /// A name such as `claim.csv`.
    pub name: &'a str,
    /// The contents.
    pub bytes: &'a [u8],
}

impl DataSource for NamedBytes<'_> {
    fn name(&self) -> &str {
        self.name
    }

    fn read_all(&self) -> io::Result<Cow<'_, [u8]>> {
        Ok(Cow::Borrowed(self.bytes))
    }

    fn size(&self) -> Option<u64> {
        Some(self.bytes.len() as u64)
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        buffer.copy_from_slice(&self.bytes[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

/// The form of a data file, which its name tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileForm {
    /// Facts as Epilog writes them.
    Epilog,
    /// Relations, or the rows of one, as JSON.
    Json,
    /// The rows of one relation.
    Table {
        /// The separator that the name suggests. The contents may show another.
        usual_separator: u8,
    },
}

impl FileForm {
    /// The form of a file with this name or path.
    pub fn of(name: impl AsRef<Path>) -> Self {
        let extension = name.as_ref().extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("csv") => Self::Table { usual_separator: b',' },
            Some("tsv") => Self::Table { usual_separator: b'\t' },
            Some("json") => Self::Json,
            _ => Self::Epilog,
        }
    }
}

/// The name of a file without its folder and its extension.
pub(super) fn stem(name: &str) -> &str {
    Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(name)
}
