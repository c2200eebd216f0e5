//! The flags that settle how an ambiguous file is read.

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

/// How to read data files.
#[derive(Args, Clone, Default)]
#[group(id = "tables")]
#[command(next_help_heading = "Reading tables")]
pub(crate) struct Options {
    /// The first row of each table, or of those named, is a header
    #[arg(long, global = true, value_name = "RELATIONS", num_args = 0.., require_equals = true, value_delimiter = ',')]
    pub(crate) header: Option<Vec<String>>,
    /// The first row of any other table is data
    #[arg(long, global = true)]
    pub(crate) no_header: bool,
    /// What stands between cells, as in ';' or tab [default: found from the file]
    #[arg(long, global = true, value_name = "CHARACTER", value_parser = separator)]
    pub(crate) separator: Option<u8>,
    /// The decimal mark of numbers [default: found from the file]
    #[arg(long, global = true, value_enum, value_name = "MARK")]
    pub(crate) decimal: Option<Decimal>,
    /// Skip a row with an empty cell, or read the cell as the empty text [default: an error]
    #[arg(long, global = true, value_enum, value_name = "HOW")]
    pub(crate) empty: Option<Empty>,
    /// The encoding of any data file without a byte-order mark, as in windows-1251 [default: found from the file]
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding)]
    pub(crate) encoding: Option<&'static Encoding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Empty {
    Skip,
    Text,
}

impl Options {
    /// Whether the table of this relation has a header, if a flag says.
    pub(super) fn has_header(&self, relation: &str) -> Option<bool> {
        match &self.header {
            Some(names) if names.is_empty() || names.iter().any(|name| name == relation) => Some(true),
            _ => self.no_header.then_some(false),
        }
    }
}

fn separator(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        &[byte] if byte.is_ascii_punctuation() && !b"\"_.".contains(&byte) => Ok(byte),
        _ => Err("write one sign, such as ',', ';' or '|', or the word tab".into()),
    }
}

fn encoding(name: &str) -> Result<&'static Encoding, String> {
    let label = match name.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "write a name such as utf-8, windows-1252, windows-1251, shift_jis or gbk".into())
}
