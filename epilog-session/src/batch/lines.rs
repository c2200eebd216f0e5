//! Cutting a stream of requests into blocks of whole lines.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use epilog_term::text::Utf8Stream;

/// The rest of a longer line is dropped, and the line refused.
pub(super) const MAX_LINE: usize = 256 << 20;
/// The most bytes that are read at once.
pub const MAX_BLOCK: usize = 128 << 10;

/// Some whole lines of the stream.
#[derive(Default)]
pub struct LineBlock {
    /// Each ends in a line feed.
    bytes: Vec<u8>,
    numbers: Range<u64>,
}

impl LineBlock {
    /// The numbers of its lines, counted from 1.
    pub fn numbers(&self) -> Range<u64> {
        self.numbers.clone()
    }

    /// Its length in bytes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Each line without its end, after its number.
    pub(super) fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let mut start = 0;
        let lines = memchr::memchr_iter(b'\n', &self.bytes).map(move |end| {
            let line = &self.bytes[start..end];
            start = end + 1;
            line
        });
        self.numbers().zip(lines)
    }
}

/// A stream of requests, in UTF-8 or UTF-16.
pub struct RequestLines {
    source: BufReader<Utf8Stream<Box<dyn Read + Send>>>,
    next_line: u64,
    has_ended: bool,
}

impl RequestLines {
    /// Nothing is read from the source yet.
    pub fn new(source: Box<dyn Read + Send>) -> Self {
        let source = BufReader::with_capacity(MAX_BLOCK, Utf8Stream::new(source));
        Self { source, next_line: 1, has_ended: false }
    }

    /// Whether more input has arrived than has been taken.
    pub fn has_backlog(&self) -> bool {
        !self.source.buffer().is_empty()
    }

    /// Refills a block with about `size` bytes, and says whether any were left. It waits only until it has one line.
    ///
    /// # Errors
    ///
    /// Those of the source.
    pub fn take(&mut self, size: usize, block: &mut LineBlock) -> io::Result<bool> {
        let bytes = &mut block.bytes;
        bytes.clear();
        while !self.has_ended && bytes.last() != Some(&b'\n') {
            let arrived = match self.source.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let wanted = &arrived[..size.min(arrived.len())];
            let last_end = memchr::memrchr(b'\n', wanted).or_else(|| memchr::memchr(b'\n', arrived));
            let length = last_end.map_or(arrived.len(), |end| end + 1);
            if last_end.is_some() || bytes.len() < MAX_LINE {
                bytes.extend_from_slice(&arrived[..length]);
            }
            self.source.consume(length);
            self.has_ended = length == 0;
        }
        if bytes.last().is_some_and(|&last| last != b'\n') {
            bytes.push(b'\n');
        }
        let first = self.next_line;
        self.next_line += memchr::memchr_iter(b'\n', bytes).count() as u64;
        block.numbers = first..self.next_line;
        Ok(!bytes.is_empty())
    }
}
