//! The quick way through a large table that has nothing unusual: a block at a time, on all threads.

use std::ops::Range;

use epilog_term::reader::window::WIDTH;
use epilog_term::text::UnicodeForm;
use epilog_term::{Dialect, Node, Settings, Terms, Text, Value};

use super::plain_rows::{RowSplitter, SplitRows};
use crate::load::source::DataSource;

/// How much of a file is read to find its layout. A file that is no larger is read with full care.
const HEAD: usize = 16 << 10;
const BLOCK: u64 = 64 << 10;
/// A block reads this far past its end for the rest of its last line. A longer line is unusual.
const OVERHANG: u64 = 4 << 10;
/// How many words go to the table of terms at once.
const HANDFUL: usize = 128;

/// The first lines of a large file in UTF-8.
pub(super) struct FileHead {
    /// Without a byte-order mark.
    pub(super) text: String,
    /// The offset in the file at which they end.
    end: u64,
    file_size: u64,
}

impl FileHead {
    pub(super) fn read(source: &dyn DataSource) -> Option<Self> {
        let file_size = source.size().filter(|&size| size > HEAD as u64)?;
        let mut bytes = vec![0; HEAD];
        source.read_at(0, &mut bytes).ok()?;
        bytes.truncate(memchr::memrchr(b'\n', &bytes)? + 1);
        if UnicodeForm::of(&bytes) != UnicodeForm::Utf8 {
            return None;
        }
        let text = epilog_term::text::decode(&bytes).ok()?.into_owned();
        Some(Self { text, end: bytes.len() as u64, file_size })
    }

    /// The bytes of the file from where `rest`, the last part of the head, begins.
    pub(super) fn file_from(&self, rest: &str) -> Range<u64> {
        self.end - rest.len() as u64..self.file_size
    }
}

/// The rows of a table in a file, each on a line of its own.
pub(super) struct StreamedTable<'a> {
    pub(super) source: &'a dyn DataSource,
    pub(super) bytes: Range<u64>,
    pub(super) splitter: RowSplitter<'a>,
    /// For each argument, its cell in a row.
    pub(super) places: &'a [usize],
    pub(super) dialect: Dialect,
}

/// The lines that begin in one stretch of the file.
#[derive(Default)]
struct TableBlock {
    text: String,
    rows: SplitRows,
}

impl TableBlock {
    /// Gives the words the values that `find` has for them.
    fn resolve(&mut self, dialect: Dialect, find: &mut dyn FnMut(&[Node<'_>], &mut [Value])) {
        let mut nodes = [Node::Unbound; HANDFUL];
        let mut found = [Value::ANY; HANDFUL];
        for words in self.rows.words.chunks(HANDFUL) {
            for (node, word) in nodes.iter_mut().zip(words) {
                let text = &self.text[word.bytes.start as usize..word.bytes.end as usize];
                *node = if word.is_symbol {
                    Node::Text(Text::Symbol, text)
                } else {
                    Node::of_text(text, dialect)
                };
            }
            find(&nodes[..words.len()], &mut found[..words.len()]);
            for (word, &value) in words.iter().zip(&found) {
                self.rows.values[word.place as usize] = value;
            }
        }
    }
}

impl StreamedTable<'_> {
    /// The rows end to end, or nothing if the table needs more care.
    #[cfg_attr(not(feature = "threads"), expect(unused_variables))]
    pub(super) fn read(&self, terms: &mut Terms, settings: &Settings) -> Option<Vec<Value>> {
        #[cfg(feature = "threads")]
        if settings.parallel && self.is_worth_threads() {
            return self.read_in_parallel(terms);
        }
        let mut block = TableBlock::default();
        let mut values = Vec::new();
        for start in self.block_starts() {
            self.fill(&mut block, start)?;
            self.append(&mut block, terms, &mut values);
        }
        Some(values)
    }

    fn block_starts(&self) -> impl Iterator<Item = u64> {
        self.bytes.clone().step_by(BLOCK as usize)
    }

    /// Reads and splits the lines that begin in the block at `start`.
    fn fill(&self, block: &mut TableBlock, start: u64) -> Option<()> {
        // The byte before the block tells whether a line begins with it.
        let from = self.bytes.start.max(start.saturating_sub(1));
        let to = self.bytes.end.min(start + BLOCK + OVERHANG);
        let mut bytes = std::mem::take(&mut block.text).into_bytes();
        bytes.resize((to - from) as usize, 0);
        self.source.read_at(from, &mut bytes).ok()?;
        if to == self.bytes.end {
            // The last line gets one line end, whether it had none or empty lines after it.
            while bytes.pop_if(|byte| matches!(byte, b'\n' | b'\r')).is_some() {}
            bytes.push(b'\n');
        }
        let after_line = |at: usize| memchr::memchr(b'\n', &bytes[at..]).map(|length| at + length + 1);
        let block_length = bytes.len().min((start + BLOCK - from) as usize);
        let first = if from < start { after_line(0)? } else { 0 };
        let end = after_line(block_length - 1)?;
        // What is left of the line before may begin in the middle of a character.
        bytes[..first].fill(b' ');
        bytes.truncate(end);
        if memchr::memchr(0, &bytes).is_some() {
            return None;
        }
        // Room for a whole window at the last cell.
        bytes.extend([0; WIDTH]);
        block.text = String::from_utf8(bytes).ok()?;
        self.splitter.split(&block.text, first..end, &mut block.rows)
    }

    /// Adds the block's new words to the table of terms, and its rows to `values`.
    fn append(&self, block: &mut TableBlock, terms: &mut Terms, values: &mut Vec<Value>) {
        block.resolve(self.dialect, &mut |nodes, found| terms.add_all(nodes, found));
        if self.places.is_sorted() {
            values.extend_from_slice(&block.rows.values);
            return;
        }
        // A block has the wanted cells in the order of the file.
        let rank = |place| self.places.iter().filter(|&other| other < place).count();
        let ranks: Vec<_> = self.places.iter().map(rank).collect();
        for row in block.rows.values.chunks(ranks.len()) {
            values.extend(ranks.iter().map(|&rank| row[rank]));
        }
    }
}

#[cfg(feature = "threads")]
impl StreamedTable<'_> {
    fn is_worth_threads(&self) -> bool {
        self.bytes.end - self.bytes.start >= 2 << 20
    }

    /// Splits one wave of blocks on all threads while the last wave's new words go into the table in order. Then
    /// all threads look up the words that the table already has.
    fn read_in_parallel(&self, terms: &mut Terms) -> Option<Vec<Value>> {
        const BLOCKS_PER_THREAD: usize = 8;
        // More would only wait for the one thread that adds words.
        const MAX_THREADS: usize = 8;
        let starts: Vec<_> = self.block_starts().collect();
        let wave_size = BLOCKS_PER_THREAD * rayon_core::current_num_threads().min(MAX_THREADS);
        let mut ready: Vec<TableBlock> = Vec::new();
        let mut next: Vec<TableBlock> = Vec::new();
        let mut values = Vec::new();
        // Inside the pool, no wave has to be handed over to it.
        rayon_core::scope(|_| {
            let closing_wave: &[u64] = &[];
            for wave in starts.chunks(wave_size).chain([closing_wave]) {
                next.resize_with(wave.len(), TableBlock::default);
                let mut filled = vec![None; wave.len()];
                rayon_core::scope(|scope| {
                    for ((block, &start), filled) in next.iter_mut().zip(wave).zip(&mut filled) {
                        scope.spawn(move |_| *filled = self.fill(block, start));
                    }
                    for block in &mut ready {
                        self.append(block, terms, &mut values);
                    }
                });
                if filled.contains(&None) {
                    return None;
                }
                let terms = &*terms;
                rayon_core::scope(|scope| {
                    for block in &mut next {
                        scope.spawn(move |_| self.look_up_known_words(block, terms));
                    }
                });
                std::mem::swap(&mut ready, &mut next);
            }
            Some(())
        })?;
        Some(values)
    }

    fn look_up_known_words(&self, block: &mut TableBlock, terms: &Terms) {
        block.resolve(self.dialect, &mut |nodes, found| terms.find_all(nodes, found));
        let SplitRows { values, words } = &mut block.rows;
        words.retain(|word| values[word.place as usize] == Value::ANY);
    }
}
