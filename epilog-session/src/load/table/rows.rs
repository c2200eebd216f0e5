//! Splitting a table into rows and cells.
//!
//! The usual readers of CSV take a quote that never closes for one long cell, and miss a quote after padding.
//! Both would misread a file silently.

use std::borrow::Cow;

/// The separators that a table is tried with.
pub(super) const SEPARATORS: [u8; 4] = *b",;\t|";

/// A row without its padding, its quotes or its empty cells at the end.
#[derive(Clone, Debug, Default)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<Cow<'a, str>>,
    /// The number of cells, counting the empty ones at the end.
    pub(super) width: usize,
}

impl Row<'_> {
    /// The number of cells that hold something.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// The rows of a table that hold something. An error begins with its line.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    pub(super) rest: &'a str,
    pub(super) separator: u8,
    pub(super) line: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: u8, line: usize) -> Self {
        Self { rest: text, separator, line }
    }

    fn row(&mut self) -> Result<Row<'a>, String> {
        let mut row = Row { line: self.line, ..Row::default() };
        loop {
            row.cells.push(self.cell()?);
            let (length, ended) = match self.rest.as_bytes() {
                [] => (0, true),
                [b'\r', b'\n', ..] => (2, true),
                [byte, ..] => (1, *byte != self.separator),
            };
            self.rest = &self.rest[length..];
            if ended {
                self.line += 1;
                row.width = row.cells.len();
                while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
                return Ok(row);
            }
        }
    }

    /// Takes what stands before the next separator or line end.
    fn bare(&mut self) -> &'a str {
        let end = memchr::memchr3(self.separator, b'\n', b'\r', self.rest.as_bytes());
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        cell
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, String> {
        let whole = self.rest;
        let bare = self.bare().trim_end_matches(is_padding);
        let trimmed = bare.trim_start_matches(is_padding);
        if !trimmed.starts_with('"') {
            return Ok(trimmed.into());
        }
        let inside = &whole[bare.len() - trimmed.len() + 1..];
        let (line, mut end) = (self.line, 0);
        loop {
            end += inside[end..]
                .find('"')
                .ok_or_else(|| format!("{line}: a quote opens a cell and never closes"))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let cell = &inside[..end];
        self.line += cell.matches('\n').count();
        self.rest = &inside[end + 1..];
        if !self.bare().chars().all(is_padding) {
            return Err(format!(
                "{line}: a quoted cell goes on after its closing quote; write a quote inside a cell twice"
            ));
        }
        Ok(match cell {
            _ if cell.chars().all(is_padding) => "".into(),
            _ if cell.contains('"') => cell.replace("\"\"", "\"").into(),
            _ => cell.into(),
        })
    }
}

/// Besides spaces: a byte-order mark left by joining files, a zero-width space, and the end-of-file mark of DOS.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, String>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.cells.is_empty() => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}
