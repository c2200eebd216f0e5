//! The flags that settle how an ambiguous file is read.

use encoding_rs::Encoding;

/// How to read data files.
#[derive(Clone, Default)]
pub struct Options {
    /// The first row of each table, or of those named, is a header
    pub header: Option<Vec<String>>,
    /// The first row of any other table is data
    pub no_header: bool,
    /// What stands between cells, as in ';' or tab [default: found from the file]
    pub separator: Option<u8>,
    /// The decimal mark of numbers [default: found from the file]
    pub decimal: Option<Decimal>,
    /// Skip a row with an empty cell, or read the cell as the empty text [default: an error]
    pub empty: Option<Empty>,
    /// The encoding of any data file without a byte-order mark, as in windows-1251 [default: found from the file]
    pub encoding: Option<&'static Encoding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Empty {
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

pub fn separator(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        &[byte] if byte.is_ascii_punctuation() && !b"\"_.".contains(&byte) => Ok(byte),
        _ => Err("write one sign, such as ',', ';' or '|', or the word tab".into()),
    }
}

pub fn encoding(name: &str) -> Result<&'static Encoding, String> {
    let label = match name.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "write a name such as utf-8, windows-1252, windows-1251, shift_jis or gbk".into())
}
