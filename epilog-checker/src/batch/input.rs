//! Cutting the input into pieces of whole lines.

use std::io::{self, BufRead, BufReader, Read};

/// The rest of a longer line is dropped, and the line refused.
pub(super) const MAX_LINE: usize = 256 << 20;
/// The most that is read at once.
pub(super) const MAX_PIECE: usize = 128 << 10;

/// Some whole lines of the input.
#[derive(Default)]
pub(super) struct Piece {
    pub(super) lines: Vec<u8>,
    /// The number of its first line, counted from 1.
    pub(super) first: u64,
    /// The number of the line after its last.
    pub(super) end: u64,
}

/// The source in UTF-8, if it begins with the mark of UTF-16, as Windows PowerShell's files do.
pub(super) fn decoded(source: impl Read) -> impl Read {
    encoding_rs_io::DecodeReaderBytesBuilder::new().utf8_passthru(true).build(source)
}

pub(super) struct Input<R> {
    source: BufReader<R>,
    line: u64,
    ended: bool,
}

impl<R: Read> Input<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source: BufReader::with_capacity(MAX_PIECE, source), line: 1, ended: false }
    }

    /// Whether more input has been read already.
    pub(super) fn is_waiting(&self) -> bool {
        !self.source.buffer().is_empty()
    }

    /// Takes about `size` bytes, or says that none are left. It waits only until it has one line.
    pub(super) fn take(&mut self, size: usize, piece: &mut Piece) -> io::Result<bool> {
        let lines = &mut piece.lines;
        lines.clear();
        while !self.ended && lines.last() != Some(&b'\n') {
            let waiting = match self.source.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let cut = size.min(waiting.len());
            let last = memchr::memrchr(b'\n', &waiting[..cut]).or_else(|| memchr::memchr(b'\n', waiting));
            let length = last.map_or(waiting.len(), |last| last + 1);
            if last.is_some() || lines.len() < MAX_LINE {
                lines.extend_from_slice(&waiting[..length]);
            }
            self.source.consume(length);
            self.ended = length == 0;
        }
        if lines.last().is_some_and(|last| *last != b'\n') {
            lines.push(b'\n');
        }
        piece.first = self.line;
        self.line += memchr::memchr_iter(b'\n', lines).count() as u64;
        piece.end = self.line;
        Ok(!lines.is_empty())
    }
}
