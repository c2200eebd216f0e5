//! Results, as text, JSON and CSV.

mod save;

use std::io::{self, BufWriter, Write};

use epilog_runtime::{Node, Terms, Text, Value};
pub(crate) use epilog_session::atoms::AtomGroup as Group;
use epilog_session::atoms::{self as items, Listing};
pub(crate) use save::{check_destination, save};

use crate::arguments::Format;
use crate::json;

/// Standard output, buffered. Flush it, or its last error is lost.
pub(crate) fn stdout() -> impl Write {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}

/// Prints items, which in JSON stand under `key`.
pub(crate) fn print(items: &Items, terms: &Terms, format: Format, key: &str) -> io::Result<()> {
    let mut out = stdout();
    write(items, terms, format, key, &mut out)?;
    out.flush()
}

pub(crate) fn write(
    items: &Items,
    terms: &Terms,
    format: Format,
    key: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut line, mut item) = (String::new(), String::new());
    if format == Format::Json {
        write!(out, "{{\"{key}\":[")?;
    }
    for (index, (group, row)) in items.iter().enumerate() {
        line.clear();
        match format {
            Format::Text | Format::Html => {
                group.write(terms, row, &mut line)?;
                line.push('\n');
            }
            Format::Json => {
                item.clear();
                group.write(terms, row, &mut item)?;
                line.push_str(if index == 0 { "" } else { "," });
                json::write_string(&item, &mut line);
            }
            Format::Csv => {
                line.push_str(if group.negated { "~" } else { "" });
                line.push_str(&group.name);
                row.iter().try_for_each(|&value| write_cell(terms, value, &mut item, &mut line))?;
                line.push('\n');
            }
        }
        out.write_all(line.as_bytes())?;
    }
    if format == Format::Json { out.write_all(b"]}\n") } else { Ok(()) }
}

/// Appends a comma and a cell that a spreadsheet will show, never run.
fn write_cell(terms: &Terms, value: Value, buffer: &mut String, line: &mut String) -> io::Result<()> {
    line.push(',');
    let text = match terms.node(value) {
        Node::Small(_) | Node::Text(Text::Number, _) => return Ok(items::write_term(terms, value, line)?),
        Node::Text(_, text) => text,
        Node::Compound(..) | Node::Unbound => {
            buffer.clear();
            items::write_term(terms, value, buffer)?;
            buffer
        }
    };
    let formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let quoted = text.is_empty() || text.contains([',', ';', '"', '\t', '\r', '\n']) || text.trim() != text;
    let quote = if quoted { "\"" } else { "" };
    line.push_str(quote);
    line.push_str(if formula { "'" } else { "" });
    for piece in text.split_inclusive('"') {
        line.push_str(piece);
        line.push_str(if piece.ends_with('"') { "\"" } else { "" });
    }
    line.push_str(quote);
    Ok(())
}

/// Atoms in the order in which they are printed.
pub(crate) struct Items(pub(crate) Vec<Group>);

impl Items {
    pub(crate) fn sorted(mut groups: Vec<Group>, terms: &Terms) -> Self {
        items::sort_groups(&mut groups, terms);
        Self(groups)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Group, &[Value])> {
        self.0.iter().flat_map(|group| group.rows().map(move |row| (group, row)))
    }

    pub(crate) fn texts(&self, terms: &Terms) -> io::Result<Vec<String>> {
        Ok(Listing { groups: &self.0, terms }.texts()?)
    }
}
