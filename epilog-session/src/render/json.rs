//! Findings as JSON. A command prints, and a batch replies with, the same members.

use std::io;

use epilog_interpreter::{Explanation, Step};

use super::chunks::Chunks;
use crate::atoms::{Listing, TermTooLong};
use crate::json::write_string;
use crate::reply::Finding;

/// Where JSON goes: a string that grows, or one that is passed on as it fills.
trait JsonOutput {
    type Error: From<TermTooLong>;

    fn text(&mut self) -> &mut String;

    /// Called after each item of a list that may be very long.
    fn after_item(&mut self) -> Result<(), Self::Error>;
}

impl JsonOutput for String {
    type Error = TermTooLong;

    fn text(&mut self) -> &mut String {
        self
    }

    fn after_item(&mut self) -> Result<(), TermTooLong> {
        Ok(())
    }
}

impl JsonOutput for Chunks<'_> {
    type Error = io::Error;

    fn text(&mut self) -> &mut String {
        &mut self.text
    }

    fn after_item(&mut self) -> io::Result<()> {
        self.send_if_full()
    }
}

/// Writes a finding as an object on a line.
pub(super) fn write_object(finding: &Finding<'_>, chunks: &mut Chunks<'_>) -> io::Result<()> {
    chunks.text.push('{');
    write_members(finding, &mut String::new(), chunks)?;
    chunks.text.push_str("}\n");
    Ok(())
}

/// Appends the members of a finding's object, without its braces. `buffer` is for the text of one atom.
pub(crate) fn append_json_members(
    finding: &Finding<'_>,
    buffer: &mut String,
    out: &mut String,
) -> Result<(), TermTooLong> {
    write_members(finding, buffer, out)
}

fn write_members<O: JsonOutput>(
    finding: &Finding<'_>,
    buffer: &mut String,
    out: &mut O,
) -> Result<(), O::Error> {
    match finding {
        Finding::Answers(atoms) => write_atoms("\"answers\":[", *atoms, buffer, out)?,
        Finding::Expansion(atoms) => write_atoms("\"expansion\":[", *atoms, buffer, out)?,
        Finding::Dataset(atoms) => write_atoms("\"facts\":[", *atoms, buffer, out)?,
        Finding::ExplainedAnswers(atoms, explanations) => {
            write_atoms("\"answers\":[", *atoms, buffer, out)?;
            append_list(",\"why\":", explanations.len(), out.text(), &|index, out| {
                out.push('{');
                append_explanation_members(&explanations[index], out);
                out.push('}');
            });
        }
        Finding::Explanation(explanation) => append_explanation_members(explanation, out.text()),
        Finding::Counts(counts) => append_list("\"counts\":", counts.len(), out.text(), &|index, out| {
            out.push_str(&counts[index].to_string());
        }),
        Finding::Changes(changes) => append_list("\"changes\":", changes.len(), out.text(), &|index, out| {
            write_string(&changes[index].to_string(), out);
        }),
        Finding::Done => {}
    }
    Ok(())
}

fn write_atoms<O: JsonOutput>(
    opening: &str,
    listing: Listing<'_>,
    buffer: &mut String,
    out: &mut O,
) -> Result<(), O::Error> {
    out.text().push_str(opening);
    let mut is_first = true;
    for group in listing.groups {
        for row in group.rows() {
            if !is_first {
                out.text().push(',');
            }
            is_first = false;
            buffer.clear();
            group.write(listing.terms, row, buffer)?;
            write_string(buffer, out.text());
            out.after_item()?;
        }
    }
    out.text().push(']');
    Ok(())
}

/// Appends a key, as it is given, and an array whose items are known by their places.
fn append_list(key: &str, len: usize, out: &mut String, append_item: &dyn Fn(usize, &mut String)) {
    out.push_str(key);
    out.push('[');
    for index in 0..len {
        if index > 0 {
            out.push(',');
        }
        append_item(index, out);
    }
    out.push(']');
}

fn append_explanation_members(explanation: &Explanation, out: &mut String) {
    out.push_str("\"goal\":");
    append_json_text(explanation.goal(), out);
    out.push_str(if explanation.holds() { ",\"holds\":true" } else { ",\"holds\":false" });
    let steps = explanation.steps();
    append_list(",\"steps\":", steps.len(), out, &|index, out| append_step(&steps[index], out));
}

fn append_step(step: &Step, out: &mut String) {
    out.push_str("{\"depth\":");
    out.push_str(&step.depth.to_string());
    out.push_str(",\"goal\":");
    append_json_text(&step.goal, out);
    out.push_str(if step.holds { ",\"holds\":true" } else { ",\"holds\":false" });
    out.push_str(",\"reason\":");
    append_json_text(step.reason.name(), out);
    out.push_str(",\"note\":");
    append_json_text(&step.note, out);
    if let Some(place) = &step.place {
        out.push_str(",\"file\":");
        append_json_text(&place.file, out);
        out.push_str(",\"line\":");
        out.push_str(&place.line.to_string());
        out.push_str(",\"rule\":");
        append_json_text(&place.text, out);
    }
    if let Some(see) = step.see {
        out.push_str(",\"see\":");
        out.push_str(&see.to_string());
    }
    out.push('}');
}

/// Appends text as a JSON string, with every short escape that JSON has. It is for text that people read, such as a
/// rule with its tabs; answers go through the quicker [`write_string`].
pub fn append_json_text(text: &str, out: &mut String) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\u{8}' => out.push_str("\\b"),
            '\u{c}' => out.push_str("\\f"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\0'..' ' => out.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => out.push(character),
        }
    }
    out.push('"');
}
