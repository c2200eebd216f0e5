//! Splitting rows that have nothing unusual, many bytes at a time.
//!
//! Each function gives `None` at anything that the careful way might read differently, or would warn of.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use epilog_term::Value;
use epilog_term::reader::window::{Window, name_end};
use epilog_term::text::join_accents;

use super::later_header::HeaderWatch;
use super::layout::TableLayout;
use super::numbers::may_be_respelled;
use super::rows::{TableRows, inside_text_formula, is_padding};
use crate::load::options::DecimalMark;
use crate::load::spelling::after_plus_sign;

/// The wanted cells of some rows, in the order of the text.
#[derive(Default)]
pub(super) struct SplitRows {
    /// A value for each, which is [`Value::ANY`] until that of its word is found.
    pub(super) values: Vec<Value>,
    pub(super) words: Vec<CellWord>,
}

/// A cell that is not a small integer.
pub(super) struct CellWord {
    /// Its place among the values.
    pub(super) place: u32,
    pub(super) bytes: Range<u32>,
    /// Whether it is known to be a symbol.
    pub(super) is_symbol: bool,
}

/// Where a cell stands.
struct CellBounds {
    /// What is inside its quotes, if it has any.
    inside: Range<usize>,
    /// The byte after it.
    end: usize,
}

pub(super) struct RowSplitter<'a> {
    separator: u8,
    /// For each cell of a row, whether it is an argument.
    is_wanted: Vec<bool>,
    /// Whether `1.5` can only mean what it does in Epilog.
    has_decimal_point: bool,
    watch: &'a HeaderWatch,
    /// For each cell of a row, whether one like `+5` has stood there. It was read as text.
    has_had_plus_sign: Vec<AtomicBool>,
}

impl<'a> RowSplitter<'a> {
    pub(super) fn new(layout: &'a TableLayout<'_>, decimal: Option<DecimalMark>) -> Self {
        let separator = layout.data.separator;
        let cells = 0..layout.arrangement.width;
        Self {
            separator,
            is_wanted: cells.clone().map(|place| layout.arrangement.places.contains(&place)).collect(),
            has_decimal_point: decimal.map_or(separator != b';', |mark| mark == DecimalMark::Point),
            watch: &layout.watch,
            has_had_plus_sign: cells.map(|_| AtomicBool::new(false)).collect(),
        }
    }

    pub(super) fn has_had_plus_sign(&self, place: usize) -> bool {
        self.has_had_plus_sign[place].load(Ordering::Relaxed)
    }

    /// Splits the whole lines in a range of the text, which must have room for a [`Window`] after them.
    pub(super) fn split(&self, text: &str, lines: Range<usize>, rows: &mut SplitRows) -> Option<()> {
        let SplitRows { values, words } = rows;
        values.clear();
        words.clear();
        let bytes = text.as_bytes();
        let last_place = self.is_wanted.len() - 1;
        let mut at = lines.start;
        while at < lines.end {
            let line_start = at;
            for (place, &is_wanted) in self.is_wanted.iter().enumerate() {
                let end = match Window::at(bytes, at).short_integer() {
                    _ if !is_wanted => self.ignored_cell(text, at, line_start)?,
                    Some((length, value)) if self.ends_cell(bytes[at + length]) => {
                        values.push(value);
                        at + length
                    }
                    _ => {
                        let (cell, is_symbol) = self.word(text, at, place)?;
                        self.refuse_header(text, &cell, line_start)?;
                        let bytes = cell.inside.start as u32..cell.inside.end as u32;
                        words.push(CellWord { place: values.len() as u32, bytes, is_symbol });
                        values.push(Value::ANY);
                        cell.end
                    }
                };
                at = match bytes[end] {
                    found if place < last_place => Some(end + 1).filter(|_| found == self.separator)?,
                    b'\n' => end + 1,
                    b'\r' if bytes[end + 1] == b'\n' => end + 2,
                    _ => return None,
                };
            }
        }
        Some(())
    }

    #[inline(always)]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || byte == b'\r'
    }

    /// The end of a cell that is no argument.
    fn ignored_cell(&self, text: &str, start: usize, line_start: usize) -> Option<usize> {
        let cell = self.cell(text, start)?;
        self.refuse_header(text, &cell, line_start)?;
        Some(cell.end)
    }

    /// The cell at `start` if it means just what it spells, and whether it is known to be a symbol.
    #[inline(always)]
    fn word(&self, text: &str, start: usize, place: usize) -> Option<(CellBounds, bool)> {
        let bytes = text.as_bytes();
        let end = name_end(bytes, start);
        // Among digits, a point may not be a decimal point.
        let may_be_number = bytes[start].is_ascii_digit() && !self.has_decimal_point;
        if end > start && self.ends_cell(bytes[end]) && !may_be_number {
            // In one dialect `nil` is the empty list.
            let is_symbol = bytes[start].is_ascii_lowercase() && &bytes[start..end] != b"nil";
            return Some((CellBounds { inside: start..end, end }, is_symbol));
        }
        Some((self.other_word(text, start, place)?, false))
    }

    fn other_word(&self, text: &str, start: usize, place: usize) -> Option<CellBounds> {
        let cell = self.cell(text, start)?;
        let inside = &text[cell.inside.clone()];
        if after_plus_sign(inside).is_some() && !self.has_had_plus_sign(place) {
            self.has_had_plus_sign[place].store(true, Ordering::Relaxed);
        }
        Some(cell).filter(|_| self.means_what_it_spells(inside))
    }

    /// The cell at `start`, unless it begins with padding or its quotes hold a line end.
    fn cell(&self, text: &str, start: usize) -> Option<CellBounds> {
        let rest = &text.as_bytes()[start..];
        if let [b'"', inside @ ..] = rest {
            let length =
                memchr::memchr3(b'"', b'\n', b'\r', inside).filter(|&length| inside[length] == b'"')?;
            return Some(CellBounds { inside: start + 1..start + 1 + length, end: start + length + 2 });
        }
        let end = start + memchr::memchr3(self.separator, b'\n', b'\r', rest)?;
        if text[start..end].starts_with(is_padding) {
            None
        } else {
            Some(CellBounds { inside: start..end, end })
        }
    }

    fn means_what_it_spells(&self, cell: &str) -> bool {
        let is_padded = cell.starts_with(is_padding) || cell.ends_with(is_padding);
        let is_respelled_number = may_be_respelled(cell) && self.has_number_marks(cell);
        let is_rewritten = inside_text_formula(cell).is_some() || join_accents(cell) != cell;
        !(cell.is_empty() || is_padded || is_respelled_number || is_rewritten)
    }

    /// Whether a cell with digits at both ends has a character that would make it another number.
    fn has_number_marks(&self, cell: &str) -> bool {
        let is_mark = |c: char| !c.is_ascii() || matches!(c, ',' | '\'' | 'e' | 'E');
        // A plain space groups digits only before a fraction, and comes after a sign and three digits at the latest.
        let is_grouped_by_spaces = || cell.bytes().take(5).any(|byte| byte == b' ');
        cell.contains(is_mark) || (cell.contains('.') && (!self.has_decimal_point || is_grouped_by_spaces()))
    }

    /// Gives `None` if the cell is the name of a column, in a line that may be a second header.
    #[inline(always)]
    fn refuse_header(&self, text: &str, cell: &CellBounds, line_start: usize) -> Option<()> {
        let may_be_name = self.watch.may_be_name(&text.as_bytes()[cell.inside.clone()]);
        if may_be_name && self.is_in_header(text, cell, line_start) { None } else { Some(()) }
    }

    #[cold]
    fn is_in_header(&self, text: &str, cell: &CellBounds, line_start: usize) -> bool {
        if !self.watch.is_name(&text[cell.inside.clone()]) {
            return false;
        }
        match TableRows::new(&text[line_start..], self.separator).next() {
            Some(Ok(row)) => self.watch.has_names(&row),
            _ => true,
        }
    }
}
