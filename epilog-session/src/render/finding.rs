//! Which form each finding takes in each format.

use std::fmt::Display;
use std::io::{self, Write};

use epilog_interpreter::Explanation;

use super::chunks::Chunks;
use super::html::Page;
use super::{csv, json};
use crate::atoms::Listing;
use crate::reply::Finding;

/// The form of the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OutputFormat {
    /// Epilog text, an atom or a step on each line.
    #[default]
    Text,
    /// One object on one line.
    Json,
    /// A row for each atom. Any other finding is written as text.
    Csv,
    /// A page for an explanation. Any other finding is written as text.
    Html,
}

/// Writes a finding, and flushes the writer.
///
/// # Errors
///
/// Those of the writer, and one for a term that is too long to print.
pub fn write(finding: &Finding<'_>, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
    let mut chunks = Chunks::new(out);
    if format == OutputFormat::Json {
        json::write_object(finding, &mut chunks)?;
        return chunks.finish();
    }
    match finding {
        Finding::Answers(atoms) | Finding::Expansion(atoms) | Finding::Dataset(atoms) => {
            write_atoms(*atoms, format, &mut chunks)?;
        }
        Finding::ExplainedAnswers(answers, explanations) => {
            write_atoms(*answers, format, &mut chunks)?;
            for explanation in explanations {
                write_explanation(explanation, OutputFormat::Text, &mut chunks);
            }
        }
        Finding::Explanation(explanation) => write_explanation(explanation, format, &mut chunks),
        Finding::Counts(counts) => write_lines(counts, &mut chunks),
        Finding::Changes(changes) => write_lines(changes, &mut chunks),
        Finding::Done => {}
    }
    chunks.finish()
}

fn write_atoms(listing: Listing<'_>, format: OutputFormat, chunks: &mut Chunks<'_>) -> io::Result<()> {
    let mut cell = String::new();
    for group in listing.groups {
        for row in group.rows() {
            if format == OutputFormat::Csv {
                csv::append_row(group, listing.terms, row, &mut cell, &mut chunks.text)?;
            } else {
                group.write(listing.terms, row, &mut chunks.text)?;
            }
            chunks.text.push('\n');
            chunks.send_if_full()?;
        }
    }
    Ok(())
}

fn write_explanation(explanation: &Explanation, format: OutputFormat, chunks: &mut Chunks<'_>) {
    let text =
        if format == OutputFormat::Html { Page(explanation).to_string() } else { explanation.to_string() };
    chunks.text.push_str(text.trim_end());
    chunks.text.push('\n');
}

fn write_lines(lines: &[impl Display], chunks: &mut Chunks<'_>) {
    for line in lines {
        chunks.text.push_str(&line.to_string());
        chunks.text.push('\n');
    }
}
