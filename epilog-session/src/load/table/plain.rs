//! The quick way through a large table that has nothing unusual: a block at a time, on all threads.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use epilog_runtime::reader::window::{WIDTH, Window, name_end};
use epilog_runtime::{Dialect, Node, Terms, Text, Value};
use rayon::prelude::*;

use super::numbers::is_candidate;
use super::rows::is_padding;
use crate::load::spelling::composed;

const BLOCK: u64 = 64 << 10;
/// A block reads this far past its end for the rest of its last line. A longer line is unusual.
const OVERHANG: u64 = 4 << 10;
/// A smaller table is not worth waking threads for.
const PARALLEL: u64 = 2 << 20;
const BLOCKS_PER_THREAD: usize = 8;
/// How many words go to the table of terms at once.
const HANDFUL: usize = 128;

/// The rows of a table in a file, each on a line of its own.
pub(super) struct Plain<'a> {
    pub(super) path: &'a Path,
    pub(super) bytes: Range<u64>,
    pub(super) separator: u8,
    /// The number of cells in a row.
    pub(super) width: usize,
    /// For each argument, its cell in a row.
    pub(super) columns: &'a [usize],
    pub(super) dialect: Dialect,
    /// A cell of the header, which is unusual anywhere below.
    pub(super) heading: &'a str,
    /// Whether `1.5` can only mean what it does in Epilog.
    pub(super) decimal_point: bool,
}

/// The lines that begin in one stretch of the file.
#[derive(Default)]
struct Block {
    text: String,
    values: Vec<Value>,
    /// The cells whose values are still to be found.
    words: Vec<Word>,
}

/// A cell that is not a small integer.
struct Word {
    /// Its place among the values.
    place: u32,
    text: Range<u32>,
    /// Whether it is known to be a symbol.
    symbol: bool,
}

impl Block {
    /// Gives the words the values that `find` has for them.
    fn resolve(&mut self, dialect: Dialect, mut find: impl FnMut(&[Node<'_>], &mut [Value])) {
        let (mut nodes, mut found) = ([Node::Unbound; HANDFUL], [Value::ANY; HANDFUL]);
        for words in self.words.chunks(HANDFUL) {
            for (node, word) in nodes.iter_mut().zip(words) {
                let text = &self.text[word.text.start as usize..word.text.end as usize];
                *node =
                    if word.symbol { Node::Text(Text::Symbol, text) } else { Node::of_text(text, dialect) };
            }
            find(&nodes[..words.len()], &mut found[..words.len()]);
            words.iter().zip(found).for_each(|(word, value)| self.values[word.place as usize] = value);
        }
    }
}

impl Plain<'_> {
    /// The rows end to end, or nothing if the table needs more care.
    pub(super) fn read(&self, terms: &mut Terms, parallel: bool) -> Option<Vec<Value>> {
        if parallel && self.bytes.end - self.bytes.start >= PARALLEL {
            return self.read_in_parallel(terms);
        }
        let (mut file, mut block, mut rows) = (File::open(self.path).ok()?, Block::default(), Vec::new());
        for start in self.bytes.clone().step_by(BLOCK as usize) {
            self.fill(&mut block, &mut file, start)?;
            self.append(&mut block, terms, &mut rows);
        }
        Some(rows)
    }

    /// Splits one wave of blocks on all threads while the last wave's new words go into the table in order. Then
    /// all threads look up the words that the table already has.
    fn read_in_parallel(&self, terms: &mut Terms) -> Option<Vec<Value>> {
        let starts: Vec<_> = self.bytes.clone().step_by(BLOCK as usize).collect();
        let size = BLOCKS_PER_THREAD * rayon::current_num_threads().min(8);
        let (mut ready, mut next, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        rayon::scope(|_| {
            for wave in starts.chunks(size).chain([&[][..]]) {
                next.resize_with(wave.len(), Block::default);
                let append = || ready.iter_mut().for_each(|block| self.append(block, terms, &mut rows));
                let fill = |(block, &start)| self.fill(block, &mut File::open(self.path).ok()?, start);
                rayon::join(append, || next.par_iter_mut().zip(wave).try_for_each(fill)).1?;
                next.par_iter_mut().for_each(|block| {
                    block.resolve(self.dialect, |nodes, values| terms.find_all(nodes, values));
                    block.words.retain(|word| block.values[word.place as usize] == Value::ANY);
                });
                std::mem::swap(&mut ready, &mut next);
            }
            Some(())
        })?;
        Some(rows)
    }

    fn append(&self, block: &mut Block, terms: &mut Terms, rows: &mut Vec<Value>) {
        block.resolve(self.dialect, |nodes, values| terms.add_all(nodes, values));
        if self.columns.is_sorted() {
            return rows.extend_from_slice(&block.values);
        }
        let rank = |column| self.columns.iter().filter(|&other| other < column).count();
        let order: Vec<_> = self.columns.iter().map(rank).collect();
        rows.extend(block.values.chunks(order.len()).flat_map(|row| order.iter().map(|&at| row[at])));
    }

    fn fill(&self, block: &mut Block, file: &mut File, start: u64) -> Option<()> {
        // The byte before the block tells whether a line begins with it.
        let from = self.bytes.start.max(start.saturating_sub(1));
        let to = self.bytes.end.min(start + BLOCK + OVERHANG);
        let mut bytes = std::mem::take(&mut block.text).into_bytes();
        bytes.resize((to - from) as usize, 0);
        file.seek(SeekFrom::Start(from)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
        if to == self.bytes.end {
            while bytes.pop_if(|byte| matches!(byte, b'\n' | b'\r')).is_some() {}
            bytes.push(b'\n');
        }
        let after_line = |at: usize| memchr::memchr(b'\n', &bytes[at..]).map(|length| at + length + 1);
        let first = if from < start { after_line(0)? } else { 0 };
        let end = after_line(((start + BLOCK - from) as usize).min(bytes.len()) - 1)?;
        bytes[..first].fill(b' ');
        bytes.truncate(end);
        // Room for a whole window at the last cell.
        bytes.extend([0; WIDTH]);
        block.text = String::from_utf8(bytes).ok()?;
        self.split(block, first..end)
    }

    fn split(&self, block: &mut Block, lines: Range<usize>) -> Option<()> {
        let Block { text, values, words } = block;
        values.clear();
        words.clear();
        let (bytes, mut at) = (text.as_bytes(), lines.start);
        let ends_cell = |byte| byte == self.separator || byte == b'\n' || byte == b'\r';
        let wanted: Vec<_> = (0..self.width).rev().map(|cell| self.columns.contains(&cell)).collect();
        while at < lines.end {
            for (left, &wanted) in wanted.iter().enumerate().rev() {
                let end = match Window::at(bytes, at).short_integer() {
                    _ if !wanted => self.cell(text, at)?.1,
                    Some((length, value)) if ends_cell(bytes[at + length]) => {
                        values.push(value);
                        at + length
                    }
                    _ => {
                        let (word, end) = self.word(text, at, values.len() as u32)?;
                        words.push(word);
                        values.push(Value::ANY);
                        end
                    }
                };
                at = match (left, bytes[end]) {
                    (0, b'\n') => end + 1,
                    (0, b'\r') if bytes[end + 1] == b'\n' => end + 2,
                    (1.., found) if found == self.separator => end + 1,
                    _ => return None,
                };
            }
        }
        Some(())
    }

    /// The cell at `start` and where it ends, if it means just what it spells.
    #[inline]
    fn word(&self, text: &str, start: usize, place: u32) -> Option<(Word, usize)> {
        let bytes = text.as_bytes();
        let mut end = name_end(bytes, start);
        let (mut inside, mut symbol) = (start..end, bytes[start].is_ascii_lowercase());
        // Among digits, a point may not be a decimal point.
        let may_be_number = bytes[start].is_ascii_digit() && !self.decimal_point;
        if may_be_number || bytes[end] != self.separator && bytes[end] != b'\n' && bytes[end] != b'\r' {
            ((inside, end), symbol) = (self.cell(text, start)?, false);
            self.is_ordinary(&text[inside.clone()]).then_some(())?;
        }
        let cell = &bytes[inside.clone()];
        let word =
            Word { place, text: inside.start as u32..inside.end as u32, symbol: symbol && cell != b"nil" };
        (!cell.is_empty() && cell != self.heading.as_bytes()).then_some((word, end))
    }

    /// The text of the cell at `start` and where it ends, unless it is padded or its quotes hold a line end.
    fn cell(&self, text: &str, start: usize) -> Option<(Range<usize>, usize)> {
        let rest = &text.as_bytes()[start..];
        if let [b'"', inside @ ..] = rest {
            let length = memchr::memchr3(b'"', b'\n', b'\r', inside).filter(|&at| inside[at] == b'"')?;
            return Some((start + 1..start + 1 + length, start + length + 2));
        }
        let end = start + memchr::memchr3(self.separator, b'\n', b'\r', rest)?;
        (!text[start..end].starts_with(is_padding)).then_some((start..end, end))
    }

    fn is_ordinary(&self, cell: &str) -> bool {
        let respelled = || {
            let special = |c: char| !c.is_ascii() || matches!(c, ',' | '\'' | 'e' | 'E');
            let spaced = || cell.bytes().take(5).any(|byte| byte == b' ');
            cell.contains(special) || (cell.contains('.') && (!self.decimal_point || spaced()))
        };
        !(cell.starts_with(is_padding)
            || cell.ends_with(is_padding)
            || (is_candidate(cell) && respelled())
            || composed(cell) != cell)
    }
}
