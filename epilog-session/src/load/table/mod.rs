//! Tables: CSV and TSV files, each of one relation.

mod layout;
mod numbers;
mod plain;
mod review;
mod rows;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use epilog_runtime::Value;
use layout::Layout;
use numbers::{Numbers, Reading, doubt_in_exponent};
use plain::Plain;
use review::Review;
use rows::Row;

use super::intake::MAX_WARNINGS;
use super::spelling::composed;
use super::{Decimal, Empty, Loader, Target, decode, stem};
use crate::mistake::{counted, excerpt};

/// How much of a file is read to find its layout. A file that is no larger is read with full care.
const HEAD: usize = 16 << 10;

/// A table that has been read.
struct Table {
    relation: String,
    /// The values of its rows, end to end.
    rows: Vec<Value>,
    /// The line of each row. Rows past the end of this list follow on consecutive lines.
    lines: Vec<usize>,
    /// Each begins with its line.
    doubts: Vec<String>,
}

impl Table {
    fn line(&self, row: usize) -> usize {
        let known = row.min(self.lines.len() - 1);
        self.lines[known] + (row - known)
    }
}

impl Loader<'_> {
    /// Streams a large table, and says whether it could: a table with anything unusual is left alone.
    pub(super) fn plain_table(&mut self, path: &Path, usual: u8) -> Result<bool, String> {
        let Some((head, mark, size)) = read_head(path).filter(|_| self.options.encoding.is_none()) else {
            return Ok(false);
        };
        let (relation, schema) = (stem(path), self.database.schema());
        let layout = Layout::find(&head, usual, &relation, schema, self.options);
        let Some(layout) = layout.ok().filter(|layout| layout.width > 0 && self.intake.knows(&relation))
        else {
            return Ok(false);
        };
        let plain = Plain {
            path,
            bytes: (mark + head.len() - layout.data.rest.len()) as u64..size,
            separator: layout.data.separator,
            width: layout.width,
            columns: &layout.columns,
            dialect: schema.dialect,
            heading: layout
                .header
                .as_ref()
                .and_then(|header| header.cells.get(layout.columns[0]))
                .map_or("", |cell| cell),
            decimal_point: self
                .options
                .decimal
                .map_or(layout.data.separator != b';', |mark| mark == Decimal::Point),
        };
        let parallel = self.database.settings().parallel;
        let Some(rows) = plain.read(self.database.terms_mut(), parallel) else { return Ok(false) };
        let table = Table { relation, rows, lines: vec![layout.data.line], doubts: Vec::new() };
        let target =
            self.table_target(&table.relation, &layout).map_err(|e| format!("{}:{e}", path.display()))?;
        self.store(path, target, &layout, table);
        Ok(true)
    }

    /// Reads any table.
    pub(super) fn any_table(&mut self, path: &Path, text: &str, usual: u8) -> Result<(), String> {
        // Where every line ends in a carriage return, so does one inside a cell, and it means no more there.
        let converted = text.matches('\n').count() == text.matches("\r\n").count();
        let text = if converted { decode::unix_lines(text) } else { text.into() };
        let origin = path.display();
        let relation = self.intake.relation(self.database.schema(), &stem(path), 0);
        let relation = relation.map_err(|mistake| {
            let (label, schema) = (stem(path).to_lowercase(), self.database.schema());
            let stored = schema.predicates.iter().filter(|info| info.stored).map(|info| &info.name);
            match stored.filter(|name| name.len() > 2 && label.contains(*name)).max_by_key(|name| name.len())
            {
                Some(name) => {
                    format!("{origin}: a table is named after its relation alone, as in `{name}.csv`")
                }
                None => format!("{origin}: a table is named RELATION.csv, and {}", mistake.message),
            }
        })?;
        let placed = |error| format!("{origin}:{error}");
        let layout =
            Layout::find(&text, usual, &relation, self.database.schema(), self.options).map_err(placed)?;
        let target = self.table_target(&relation, &layout).map_err(placed)?;
        let table = self.read_rows(relation, &layout).map_err(placed)?;
        self.store(path, target, &layout, table);
        Ok(())
    }

    fn table_target(&mut self, relation: &str, layout: &Layout<'_>) -> Result<Target, String> {
        let target = self.intake.target(self.database.schema(), relation, layout.columns.len(), 0);
        target.map_err(|mistake| format!("{}: {}", layout.data.line, mistake.message))
    }

    fn read_rows(&mut self, relation: String, layout: &Layout<'_>) -> Result<Table, String> {
        let mut numbers = Numbers::new(self.options.decimal, layout.data.separator);
        for row in layout.data.clone() {
            let row = row?;
            layout.columns.iter().filter_map(|&at| row.cells.get(at)).for_each(|cell| numbers.observe(cell));
        }
        let dialect = self.database.schema().dialect;
        let mut table = Table { relation, rows: Vec::new(), lines: Vec::new(), doubts: Vec::new() };
        let (mut ambiguous, mut rounded) = (false, false);
        for row in layout.data.clone() {
            let row = row?;
            let placed = |message| format!("{}: {message}", row.line);
            if !self.is_wanted(&row, layout, &table).map_err(placed)? {
                continue;
            }
            for cell in layout.columns.iter().map(|&at| row.cells.get(at).map_or("", |cell| cell)) {
                let text = match numbers.read(cell).map_err(placed)? {
                    Reading::Number(number) => {
                        if !rounded && let Some(doubt) = doubt_in_exponent(cell, &number) {
                            rounded = true;
                            table.doubts.push(placed(doubt));
                        }
                        number.into()
                    }
                    Reading::Doubtful(doubt) if !ambiguous => {
                        ambiguous = true;
                        table.doubts.push(placed(doubt));
                        cell.into()
                    }
                    Reading::AsSpelled | Reading::Doubtful(_) => composed(cell),
                };
                table.rows.push(self.database.terms_mut().add_text(&text, dialect));
            }
            table.lines.push(row.line);
        }
        Ok(table)
    }

    /// Whether a row is a fact rather than something to pass over.
    fn is_wanted(&self, row: &Row<'_>, layout: &Layout<'_>, table: &Table) -> Result<bool, String> {
        if layout.header.as_ref().is_some_and(|header| header.cells == row.cells) {
            return Ok(false);
        }
        let empty =
            layout.columns.iter().copied().find(|&at| row.cells.get(at).is_none_or(|cell| cell.is_empty()));
        let wrong_width =
            row.cells.len() > layout.width || (layout.header.is_none() && row.width < layout.width);
        let problem = match (empty, self.options.empty) {
            _ if wrong_width => {
                let found = counted(row.cells.len(), "cell");
                match layout.header {
                    Some(_) if !layout.is_direct() => {
                        format!("this row has {found}, but the header has {}", layout.width)
                    }
                    _ => format!(
                        "this row has {found}, but `{}` has {}",
                        table.relation,
                        counted(layout.width, "argument")
                    ),
                }
            }
            (None, _) | (_, Some(Empty::Text)) => return Ok(true),
            (_, Some(Empty::Skip)) => return Ok(false),
            (Some(at), None) => {
                let name = layout.header.as_ref().and_then(|header| header.cells.get(at));
                format!(
                    "the cell in column {} is empty",
                    name.map_or((at + 1).to_string(), |name| excerpt(name))
                )
            }
        };
        let remedy = match &row.cells[0] {
            first if first.starts_with("```") => "; remove the Markdown code fence",
            first if review::is_total(first) => "; if it is a row of totals, remove it",
            _ if row.cells.len() > layout.width && layout.data.separator == b',' && layout.width == 1 => {
                "; if the comma belongs to the cell, pass `--separator ';'`"
            }
            _ if row.cells.len() > layout.width => "",
            _ if table.lines.is_empty() && layout.header.is_none() && row.filled() == 1 && wrong_width => {
                "; if it is a title above a header, pass `--header`"
            }
            _ if wrong_width => "",
            _ if table.lines.is_empty() && layout.header.is_none() && row.filled() == 1 => {
                "; pass `--header` if this row is a title above a header, `--empty skip` to skip such rows, \
                 or `--empty text` to read the cell as \"\""
            }
            _ => "; pass `--empty skip` to skip such rows, or `--empty text` to read the cell as \"\"",
        };
        Err(problem + remedy)
    }

    /// Stores the rows, and warns of what is doubtful in them.
    fn store(&mut self, path: &Path, target: Target, layout: &Layout<'_>, mut table: Table) {
        let origin = path.display().to_string();
        let mut doubts = std::mem::take(&mut table.doubts);
        if let Some(line) = layout.skipped {
            doubts.push(format!("{line}: this row is above the header, so it was skipped as a title"));
        }
        if !table.rows.is_empty() {
            self.review(target, layout, &table, &mut doubts);
            self.intake.add_all(self.database, target, table.rows);
        }
        let about_name =
            self.intake.warnings.drain(..).map(|warning| format!("{origin}: {}", warning.message));
        let warnings = about_name.chain(doubts.iter().map(|doubt| format!("{origin}:{doubt}"))).collect();
        self.report(&origin, warnings);
    }

    fn review(&mut self, target: Target, layout: &Layout<'_>, table: &Table, doubts: &mut Vec<String>) {
        let (terms, arity) = (self.database.terms(), layout.columns.len());
        let assumes_point = self.options.decimal.is_none() && layout.data.separator != b';';
        let review = Review { terms, rows: &table.rows, arity, assumes_point };
        let flag = self.options.has_header(&table.relation);
        let suspect = flag != Some(false)
            && (layout.header.is_none() || flag == Some(true))
            && review.begins_with_header(self.database.schema(), &table.relation, self.intake);
        if suspect {
            let remedy = match layout.header {
                Some(_) => "remove it if it is a second one",
                None => "pass `--header` if it is one, or `--no-header` if it is not",
            };
            doubts.push(format!(
                "{}: this row looks like a header, but was read as a fact; {remedy}",
                table.line(0)
            ));
        }
        if let Target::Stored(predicate) = target {
            let unusable = |column, value| self.intake.uses.doubt(self.database, predicate, column, value);
            let found = review.doubts(usize::from(suspect || flag == Some(false)), unusable);
            doubts.extend(found.into_iter().map(|(row, doubt)| format!("{}: {doubt}", table.line(row))));
        }
        self.intake.constants.check(terms, &table.rows, |value, message| {
            if doubts.len() <= MAX_WARNINGS
                && let Some(at) = table.rows.iter().position(|found| *found == value)
            {
                doubts.push(format!("{}: {message}", table.line(at / arity)));
            }
        });
    }
}

/// The first lines of a large file in UTF-8, the length of its byte-order mark, and its size.
fn read_head(path: &Path) -> Option<(String, usize, u64)> {
    let size = path.metadata().ok().filter(|about| about.is_file() && about.len() > HEAD as u64)?.len();
    let mut bytes = vec![0; HEAD];
    File::open(path).and_then(|mut file| file.read_exact(&mut bytes)).ok()?;
    bytes.truncate(memchr::memrchr(b'\n', &bytes)? + 1);
    let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'))?;
    let head = text.strip_prefix('\u{feff}').unwrap_or(text);
    Some((head.into(), text.len() - head.len(), size))
}
