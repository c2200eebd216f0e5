//! From the bytes of a file to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::mistake::excerpt;

/// The text of a file, and a doubt about it.
pub(super) type Decoded<'a> = (Cow<'a, str>, Option<String>);

/// Decodes a file. A byte-order mark wins over `named`. An error or a doubt begins with its line.
pub(super) fn decode<'a>(bytes: &'a [u8], named: Option<&'static Encoding>) -> Result<Decoded<'a>, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("1: this is a workbook or an archive, not text; save each sheet as RELATION.csv".into());
    }
    let (encoding, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (named.or_else(|| unmarked_utf16(bytes)), bytes),
    };
    match encoding {
        Some(encoding) => strictly(bytes, encoding).map(|text| (text, None)),
        None => strictly(bytes, UTF_8).map(|text| (text, None)).or_else(|error| guess(bytes, error)),
    }
}

fn strictly<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>, String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let (text, _) = encoding.decode_without_bom_handling(bytes);
        let (line, word) = place(&text, |character| character == char::REPLACEMENT_CHARACTER);
        let name = encoding.name();
        format!("{line}: {word} is not valid {name}; save the file as UTF-8, or name its encoding with `--encoding`")
    })
}

/// Text in UTF-16 is mostly ASCII here, so every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0] | [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255] | [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Reads as Windows-1252 what looks like it: accents stand among plain letters, and none is in UTF-8.
fn guess(bytes: &[u8], error: String) -> Result<Decoded<'_>, String> {
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let long = runs().filter(|run| run.len() > 3).count();
    let in_utf8 = runs().any(|run| matches!(run[0], 0xc2..=0xc5 | 0xe2) && str::from_utf8(run).is_ok());
    if in_utf8 || long * 10 > runs().count() || bytes.contains(&0) {
        return Err(error);
    }
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    let (line, word) = place(&text, |character| !character.is_ascii());
    let doubt = format!(
        "{line}: the file is not UTF-8, so it was read as Windows-1252, which gives {word}; \
         `--encoding` settles its encoding"
    );
    Ok((text, Some(doubt)))
}

/// The line and the word of the first such character.
fn place(text: &str, wanted: fn(char) -> bool) -> (usize, String) {
    let (index, line) = text.lines().enumerate().find(|(_, line)| line.contains(wanted)).unwrap_or_default();
    let word = line.split([' ', '\t', ',', ';', '"', '(', ')']).find(|word| word.contains(wanted));
    (index + 1, excerpt(word.unwrap_or_default()))
}

/// The text with each line ending in a line feed.
pub(super) fn unix_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}
