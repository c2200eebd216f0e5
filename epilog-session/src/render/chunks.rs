//! Text on its way to a writer.

use std::io::{self, Write};

const CHUNK: usize = 64 << 10;

/// A buffer in front of a writer. Unlike a `BufWriter`, it lets terms be printed straight into it.
pub(super) struct Chunks<'w> {
    pub(super) text: String,
    out: &'w mut dyn Write,
}

impl<'w> Chunks<'w> {
    pub(super) fn new(out: &'w mut dyn Write) -> Self {
        Self { text: String::new(), out }
    }

    /// Passes the text on if there is enough of it.
    #[inline]
    pub(super) fn send_if_full(&mut self) -> io::Result<()> {
        if self.text.len() >= CHUNK {
            self.out.write_all(self.text.as_bytes())?;
            self.text.clear();
        }
        Ok(())
    }

    /// Passes the rest on, and flushes the writer.
    pub(super) fn finish(self) -> io::Result<()> {
        self.out.write_all(self.text.as_bytes())?;
        self.out.flush()
    }
}
