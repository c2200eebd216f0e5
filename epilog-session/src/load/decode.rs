//! From the bytes of a data file to its text: Unicode through [`epilog_term::text`], and the older encodings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use epilog_term::text::{self, DecodeError, DecodeProblem, UnicodeForm};

use super::error::LoadError;
use super::options::NamedEncoding;
use crate::mistake::excerpt;
use crate::warning::{DataPlace, Warning, WarningKind};

/// How the files of Excel and other archives begin.
const WORKBOOK_STARTS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub(super) struct DecodedFile<'a> {
    pub(super) text: Cow<'a, str>,
    /// There is one if the encoding was guessed.
    pub(super) doubt: Option<Warning>,
}

/// Decodes a file. A byte-order mark wins over `named`.
pub(super) fn decode<'a>(
    file: &str,
    bytes: &'a [u8],
    named: Option<NamedEncoding>,
) -> Result<DecodedFile<'a>, LoadError> {
    if WORKBOOK_STARTS.iter().any(|start| bytes.starts_with(start)) {
        let message = "this is a workbook or an archive, not text; save each sheet as RELATION.csv";
        return Err(LoadError::invalid(DataPlace::line(file, 1), message));
    }
    let is_marked = UnicodeForm::marked(bytes).is_some();
    let decoded = match named.filter(|_| !is_marked) {
        None => text::decode(bytes),
        Some(named) if named.encoding == UTF_8 => text::decode_as(bytes, UnicodeForm::Utf8),
        Some(named) => {
            let text = decode_named(file, bytes, named.encoding)?;
            text::refuse_nul(&text).map(|()| text)
        }
    };
    match decoded {
        Ok(text) => Ok(DecodedFile { text, doubt: None }),
        Err(_) if !is_marked && named.is_none() && looks_like_windows_1252(bytes) => {
            Ok(guess_windows_1252(file, bytes))
        }
        Err(error) => Err(not_text(file, &error)),
    }
}

fn decode_named<'a>(
    file: &str,
    bytes: &'a [u8],
    encoding: &'static Encoding,
) -> Result<Cow<'a, str>, LoadError> {
    let (text, has_faults) = encoding.decode_without_bom_handling(bytes);
    if !has_faults {
        return Ok(text);
    }
    let position = text.find(char::REPLACEMENT_CHARACTER).expect("each fault leaves this mark");
    let message = not_valid(text::word_at(&text, position), encoding.name());
    Err(LoadError::invalid(line_of(file, &text, position), message))
}

fn not_text(file: &str, error: &DecodeError) -> LoadError {
    let message = match &error.problem {
        DecodeProblem::Invalid { form, word } => not_valid(word, form.name()),
        DecodeProblem::Nul => {
            "this line holds a zero byte (NUL), which no text has; the file may be damaged or \
                               cut short, and if it is in UTF-16, `--encoding utf-16le` says so"
                .into()
        }
    };
    LoadError::invalid(DataPlace::line(file, error.line), message)
}

fn not_valid(word: &str, encoding: &str) -> String {
    let word = excerpt(word);
    format!("{word} is not valid {encoding}; save the file as UTF-8, or name its encoding with `--encoding`")
}

/// Whether accents stand among plain letters, and none of them is in UTF-8.
fn looks_like_windows_1252(bytes: &[u8]) -> bool {
    let mut runs = 0;
    let mut long_runs = 0;
    for run in bytes.split(u8::is_ascii).filter(|run| !run.is_empty()) {
        // In UTF-8, Latin letters with accents and typographic signs begin with these bytes.
        if matches!(run[0], 0xc2..=0xc5 | 0xe2) && str::from_utf8(run).is_ok() {
            return false;
        }
        runs += 1;
        long_runs += usize::from(run.len() > 3);
    }
    runs > 0 && 10 * long_runs <= runs && !bytes.contains(&0)
}

fn guess_windows_1252<'a>(file: &str, bytes: &'a [u8]) -> DecodedFile<'a> {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    let position = text.find(|character: char| !character.is_ascii()).expect("ASCII needs no guess");
    let message = format!(
        "the file is not UTF-8, so it was read as Windows-1252, which gives {}; `--encoding` settles its encoding",
        excerpt(text::word_at(&text, position))
    );
    let doubt = Warning::new(WarningKind::Encoding, message).at(line_of(file, &text, position));
    DecodedFile { text, doubt: Some(doubt) }
}

fn line_of(file: &str, text: &str, position: usize) -> DataPlace {
    let (line, _column) = text::line_and_column(text, position);
    DataPlace::line(file, line)
}
