//! The text of a saved dataset.

use std::io::{self, Write};

use epilog_term::reader::Reader;
use epilog_term::{Dialect, Terms, text};

use super::chunks::Chunks;
use crate::atoms::AtomGroup;
use crate::mistake::excerpt;

/// Writes each fact on a line, having seen that it reads back as itself.
pub(crate) fn write_for_saving(
    dataset: &[AtomGroup],
    terms: &mut Terms,
    reader: &mut Reader,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut chunks = Chunks::new(out);
    for group in dataset {
        for row in group.rows() {
            let start = chunks.text.len();
            group.write(terms, row, &mut chunks.text)?;
            let line = &chunks.text[start..];
            match reader.atom(line, terms) {
                Ok(atom) if atom.name == group.name && atom.arguments == row => chunks.text.push('\n'),
                Ok(_) => return Err(unfaithful(line, "it would be another fact")),
                Err(error) => return Err(unfaithful(line, &error.message)),
            }
            chunks.send_if_full()?;
        }
    }
    chunks.finish()
}

#[cold]
fn unfaithful(line: &str, reason: &str) -> io::Error {
    io::Error::other(format!("{} could not be read back: {reason}", excerpt(line)))
}

/// Whether the contents of a file are facts and nothing else, so that a saved dataset may replace them.
pub fn holds_only_facts(contents: &[u8], dialect: Dialect) -> bool {
    // A rule file may have comments in any encoding.
    let text = text::decode(contents).unwrap_or_else(|_| String::from_utf8_lossy(contents));
    let mut reader = Reader::new(dialect);
    let mut terms = Terms::new();
    let mut facts = reader.facts(&text);
    loop {
        match facts.next(&mut terms) {
            Ok(Some(fact)) if fact.variable.is_none() => continue,
            Ok(None) => return true,
            Ok(Some(_)) | Err(_) => return false,
        }
    }
}
