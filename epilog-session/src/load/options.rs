//! The choices that settle how an ambiguous file is read.

use encoding_rs::Encoding;

/// How to read data files. Whatever is left open is found from each file.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// The relations whose tables begin with a header. An empty list stands for all.
    pub header: Option<Vec<String>>,
    /// Whether the first row of any other table is data.
    pub no_header: bool,
    /// What stands between cells. It must be ASCII.
    pub separator: Option<u8>,
    /// The decimal mark of numbers in tables.
    pub decimal: Option<DecimalMark>,
    /// What an empty cell means. Without a choice it is an error.
    pub empty: Option<EmptyCells>,
    /// The encoding of any file without a byte-order mark.
    pub encoding: Option<NamedEncoding>,
}

/// What stands before the fraction of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in `1,250.5`.
    Point,
    /// As in `1.250,5`.
    Comma,
}

/// What to make of an empty cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyCells {
    /// Its row gives no fact.
    Skip,
    /// It is the empty string.
    Text,
}

/// An encoding of text, such as Windows-1251.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamedEncoding {
    pub(super) encoding: &'static Encoding,
}

impl NamedEncoding {
    /// The encoding that web pages or Windows know by this name.
    pub fn find(name: &str) -> Option<Self> {
        let label = match name.to_lowercase().as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            _ => name,
        };
        Encoding::for_label_no_replacement(label.as_bytes()).map(|encoding| Self { encoding })
    }
}

/// What the options say of the first row of one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FirstRow {
    Header,
    Data,
    Unknown,
}

impl LoadOptions {
    pub(super) fn first_row(&self, relation: &str) -> FirstRow {
        match &self.header {
            Some(names) if names.is_empty() || names.iter().any(|name| name == relation) => FirstRow::Header,
            _ if self.no_header => FirstRow::Data,
            _ => FirstRow::Unknown,
        }
    }
}
