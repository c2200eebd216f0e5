//! Rule files as editors save them.

use std::path::Path;
use std::{fs, io};

use super::scan;
use crate::ir::Source;

impl Source {
    /// Rules that begin on the first line of the file `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), first_line: 1 }
    }

    /// Reads a file in UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is not such text. The message names the file.
    pub fn read(path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        match fs::read(path).and_then(|bytes| decode(&bytes)) {
            Ok(text) => Ok(Self::new(name, text.replace("\r\n", "\n").replace('\r', "\n"))),
            Err(error) => Err(io::Error::new(error.kind(), format!("cannot read {name}: {error}"))),
        }
    }
}

fn decode(bytes: &[u8]) -> io::Result<String> {
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => utf8(rest),
    }
}

/// Other encodings are let through in comments, where they cannot change the meaning.
fn utf8(bytes: &[u8]) -> io::Result<String> {
    let ends_line = |&byte: &u8| byte == b'\n' || byte == b'\r';
    let mut start = 0;
    for line in bytes.split(ends_line) {
        if line
            .utf8_chunks()
            .next()
            .is_some_and(|first| !first.invalid().is_empty() && !scan::has_comment(first.valid()))
        {
            let number = 1 + bytes[..start].iter().filter(|&&byte| byte == b'\n').count();
            let message = format!("line {number} is not UTF-8; save the file as UTF-8");
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        start += line.len() + 1;
    }
    Ok(String::from_utf8_lossy(bytes).into_owned())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> io::Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| {
        io::Error::new(io::ErrorKind::InvalidData, "it begins as UTF-16 but is not; save the file as UTF-8")
    })
}
