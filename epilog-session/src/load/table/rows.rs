//! Splitting a table into rows and cells.
//!
//! The usual readers of CSV take a quote that never closes for one long cell, and miss a quote after padding.
//! Both would misread a file silently.

use std::borrow::Cow;

/// How many rows tell how a table is laid out.
pub(super) const LAYOUT_SAMPLE: usize = 30;

/// Why a table cannot be read.
#[derive(Clone, Debug)]
pub(super) struct TableError {
    pub(super) line: usize,
    pub(super) message: String,
}

impl TableError {
    pub(super) fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}

/// A row without its padding, its quotes or its empty cells at the end.
#[derive(Clone, Debug)]
pub(super) struct TableRow<'a> {
    /// The line on which it begins.
    pub(super) line: usize,
    /// The line after it.
    pub(super) next_line: usize,
    /// As it is written.
    pub(super) text: &'a str,
    pub(super) cells: Vec<Cow<'a, str>>,
    /// The number of cells, counting the empty ones at the end.
    pub(super) width: usize,
}

impl TableRow<'_> {
    /// The cell at a place, which is empty if the row ends before it.
    pub(super) fn cell(&self, place: usize) -> &str {
        self.cells.get(place).map_or("", |cell| cell)
    }

    /// The number of cells that hold something.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// Whether an empty line stands between this row and the next.
    pub(super) fn is_set_off_from(&self, next: &Self) -> bool {
        next.line > self.next_line
    }
}

/// The rows of a table that hold something. It ends after an error.
#[derive(Clone)]
pub(super) struct TableRows<'a> {
    pub(super) rest: &'a str,
    pub(super) separator: u8,
    /// The line on which `rest` begins.
    pub(super) line: usize,
}

impl<'a> TableRows<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        assert!(separator.is_ascii(), "a separator is a whole character");
        Self { rest: text, separator, line: 1 }
    }

    /// The next few rows, up to any error.
    pub(super) fn sample(&self) -> Vec<TableRow<'a>> {
        self.clone().map_while(Result::ok).take(LAYOUT_SAMPLE).collect()
    }

    fn row(&mut self) -> Result<TableRow<'a>, TableError> {
        let start = self.rest;
        let line = self.line;
        let mut cells = vec![self.cell()?];
        while self.rest.as_bytes().first() == Some(&self.separator) {
            self.rest = &self.rest[1..];
            cells.push(self.cell()?);
        }
        let text = &start[..start.len() - self.rest.len()];
        self.rest = match self.rest.as_bytes() {
            [] => "",
            [b'\r', b'\n', ..] => &self.rest[2..],
            _ => &self.rest[1..],
        };
        self.line += 1;
        let width = cells.len();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(TableRow { line, next_line: self.line, text, cells, width })
    }

    /// Takes what stands before the next separator or line end.
    fn bare(&mut self) -> &'a str {
        let end = memchr::memchr3(self.separator, b'\n', b'\r', self.rest.as_bytes());
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        cell
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, TableError> {
        let start = self.rest;
        let bare = self.bare().trim_end_matches(is_padding);
        let trimmed = bare.trim_start_matches(is_padding);
        if !trimmed.starts_with('"') {
            return Ok(inside_text_formula(trimmed).unwrap_or(trimmed).into());
        }
        let padding = bare.len() - trimmed.len();
        self.rest = &start[padding + 1..];
        let cell = self.quoted()?;
        if cell.chars().all(is_padding) {
            return Ok("".into());
        }
        if !cell.contains('"') {
            return Ok(cell.into());
        }
        let cell = cell.replace("\"\"", "\"");
        Ok(inside_text_formula(&cell).unwrap_or(&cell).to_owned().into())
    }

    /// Takes the rest of a cell after its opening quote, and gives what is inside, with its quotes still doubled.
    fn quoted(&mut self) -> Result<&'a str, TableError> {
        let inside = self.rest;
        let line = self.line;
        let mut end = 0;
        loop {
            let Some(length) = inside[end..].find('"') else {
                return Err(TableError::new(line, "a quote opens a cell and never closes"));
            };
            end += length;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.line += inside[..end].matches('\n').count();
        self.rest = &inside[end + 1..];
        if !self.bare().chars().all(is_padding) {
            let message = "a quoted cell goes on after its closing quote; write a quote inside a cell twice";
            return Err(TableError::new(line, message));
        }
        Ok(&inside[..end])
    }
}

impl<'a> Iterator for TableRows<'a> {
    type Item = Result<TableRow<'a>, TableError>;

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

/// The `007` of `="007"`, which exports write so that a spreadsheet keeps the zeros.
pub(super) fn inside_text_formula(cell: &str) -> Option<&str> {
    cell.strip_prefix("=\"")?.strip_suffix('"').filter(|inside| !inside.contains('"'))
}

/// Besides spaces: a byte-order mark left by joining files, a zero-width space, and the end-of-file mark of DOS.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
