//! Rule files as editors save them.

use std::path::Path;
use std::{fs, io};

use crate::program::Source;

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
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => str::from_utf8(rest).map(str::to_owned).map_err(|error| {
            let line = 1 + rest[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            io::Error::new(
                io::ErrorKind::InvalidData,
                format!("line {line} is not UTF-8; save the file as UTF-8"),
            )
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> io::Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| {
        io::Error::new(io::ErrorKind::InvalidData, "it begins as UTF-16 but is not; save the file as UTF-8")
    })
}
