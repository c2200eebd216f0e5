//! Explanations as text, JSON and HTML.

mod html;

use std::io::{self, Write};

use epilog_interpreter::Explanation;

use crate::arguments::Format;

pub(crate) fn write(explanation: &Explanation, format: Format, out: &mut impl Write) -> io::Result<()> {
    match format {
        Format::Html => html::write(explanation, out),
        Format::Json => writeln!(out, "{}", serde_json::to_string(explanation)?),
        Format::Text | Format::Csv => writeln!(out, "{}", explanation.to_string().trim_end()),
    }
}
