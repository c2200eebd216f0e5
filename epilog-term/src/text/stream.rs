//! Decoding text as it arrives.

use std::io::{self, Read};

use super::form::UnicodeForm;

/// The most that is asked of the source at once.
const BLOCK: usize = 16 << 10;

/// A byte that UTF-8 never has.
const NOT_UTF8: u8 = 0xff;

/// Gives a stream in UTF-8 or UTF-16, with or without a byte-order mark, as UTF-8 without one.
///
/// It waits for no more than it needs to give one character, so a dialogue through a pipe cannot stall. It checks
/// nothing: what is not valid in the source is not valid in the result, so that its reader can refuse one line
/// and go on.
pub struct Utf8Stream<R> {
    source: R,
    /// Known from the first read on.
    form: Option<UnicodeForm>,
    /// Bytes of the source that make no whole character yet.
    undecoded: Vec<u8>,
    decoded: io::Cursor<Vec<u8>>,
    has_ended: bool,
}

impl<R: Read> Utf8Stream<R> {
    /// Nothing is read from the source yet.
    pub fn new(source: R) -> Self {
        Self { source, form: None, undecoded: Vec::new(), decoded: io::Cursor::default(), has_ended: false }
    }

    fn read_block(&mut self) -> io::Result<()> {
        let mut block = [0; BLOCK];
        let length = self.source.read(&mut block)?;
        self.undecoded.extend_from_slice(&block[..length]);
        self.has_ended = length == 0;
        Ok(())
    }

    fn find_form(&mut self) -> io::Result<UnicodeForm> {
        while !self.has_ended && is_too_short_to_tell(&self.undecoded) {
            self.read_block()?;
        }
        // The start of a stream may be one short line of rubbish, which must not spoil the lines after it.
        let may_be_utf16 = self.undecoded.contains(&0) || UnicodeForm::marked(&self.undecoded).is_some();
        let form = if may_be_utf16 { UnicodeForm::of(&self.undecoded) } else { UnicodeForm::Utf8 };
        if self.undecoded.starts_with(form.mark()) {
            self.undecoded.drain(..form.mark().len());
        }
        self.form = Some(form);
        self.decode_whole_characters(form);
        Ok(form)
    }

    /// Replaces `decoded`, which has all been given out.
    fn decode_whole_characters(&mut self, form: UnicodeForm) {
        if form == UnicodeForm::Utf8 {
            self.decoded = io::Cursor::new(std::mem::take(&mut self.undecoded));
            return;
        }
        let mut units: Vec<u16> = form.units(&self.undecoded).collect();
        let awaits_second_half = units.last().is_some_and(|last| (0xd800..0xdc00).contains(last));
        if awaits_second_half && !self.has_ended {
            units.pop();
        }
        self.undecoded.drain(..2 * units.len());
        let mut decoded = Vec::with_capacity(units.len());
        for character in char::decode_utf16(units) {
            match character {
                Ok(character) => decoded.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => decoded.push(NOT_UTF8),
            }
        }
        if self.has_ended && self.undecoded.pop().is_some() {
            decoded.push(NOT_UTF8);
        }
        self.decoded = io::Cursor::new(decoded);
    }
}

fn is_too_short_to_tell(start: &[u8]) -> bool {
    start.len() < 2 || start == &UnicodeForm::Utf8.mark()[..2]
}

impl<R: Read> Read for Utf8Stream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let form = match self.form {
            Some(form) => form,
            None => self.find_form()?,
        };
        loop {
            let length = self.decoded.read(buffer)?;
            if length > 0 || buffer.is_empty() || self.has_ended {
                return Ok(length);
            }
            if form == UnicodeForm::Utf8 {
                return self.source.read(buffer);
            }
            self.read_block()?;
            self.decode_whole_characters(form);
        }
    }
}
