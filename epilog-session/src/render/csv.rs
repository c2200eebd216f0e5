//! Atoms as rows that a spreadsheet will show, and never run.

use epilog_term::{Node, Terms, Text, Value};

use crate::atoms::{AtomGroup, TermTooLong, write_term};

/// Appends the name of an atom and a cell for each argument. `buffer` is for the text of a compound term.
pub(super) fn append_row(
    group: &AtomGroup,
    terms: &Terms,
    row: &[Value],
    buffer: &mut String,
    out: &mut String,
) -> Result<(), TermTooLong> {
    if group.negated {
        out.push('~');
    }
    out.push_str(&group.name);
    for &value in row {
        out.push(',');
        match terms.node(value) {
            Node::Small(_) | Node::Text(Text::Number, _) => write_term(terms, value, out)?,
            Node::Text(_, text) => append_text_cell(text, out),
            Node::Compound(..) | Node::Unbound => {
                buffer.clear();
                write_term(terms, value, buffer)?;
                append_text_cell(buffer, out);
            }
        }
    }
    Ok(())
}

fn append_text_cell(text: &str, out: &mut String) {
    let looks_like_formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let needs_quotes =
        text.is_empty() || text.contains([',', ';', '"', '\t', '\r', '\n']) || text.trim() != text;
    if needs_quotes {
        out.push('"');
    }
    if looks_like_formula {
        out.push('\'');
    }
    for part in text.split_inclusive('"') {
        out.push_str(part);
        if part.ends_with('"') {
            out.push('"');
        }
    }
    if needs_quotes {
        out.push('"');
    }
}
