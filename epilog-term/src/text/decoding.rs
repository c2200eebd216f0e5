//! From the bytes of a file to its text.

use std::borrow::Cow;
use std::fmt;

use super::form::UnicodeForm;
use super::lines::line_and_column;
use super::search::rare_bytes;

/// Bytes that are not text. It displays as "line 3 is not UTF-8; save the file as UTF-8".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// The line of the first faulty byte, counted from 1.
    pub line: usize,
    /// Its column in characters, counted from 1.
    pub column: usize,
    /// What is wrong there.
    pub problem: DecodeProblem,
}

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecodeProblem {
    /// They spell no character.
    Invalid {
        /// The form that they were read in.
        form: UnicodeForm,
        /// The word that they are in, with U+FFFD in their place.
        word: String,
    },
    /// There is a zero byte, as in a file that is not text, or whose copy was cut short.
    Nul,
}

/// The text of a file in UTF-8 or UTF-16, with or without a byte-order mark. Line ends stay as they are.
///
/// # Errors
///
/// If the bytes are not valid in the form that they appear to have, or hold the character NUL.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    decode_as(bytes, UnicodeForm::of(bytes))
}

/// As [`decode`], for a file whose form is known.
///
/// # Errors
///
/// As for [`decode`].
pub fn decode_as(bytes: &[u8], form: UnicodeForm) -> Result<Cow<'_, str>, DecodeError> {
    decode_form(bytes, form, &|_| false)
}

/// As [`decode`], but bytes that are not UTF-8 become U+FFFD where they do no harm, as in a comment.
/// `is_harmless_after` is given what stands before them on their line.
///
/// # Errors
///
/// As for [`decode`].
pub fn decode_tolerating<'a>(
    bytes: &'a [u8],
    is_harmless_after: &dyn Fn(&str) -> bool,
) -> Result<Cow<'a, str>, DecodeError> {
    decode_form(bytes, UnicodeForm::of(bytes), is_harmless_after)
}

fn decode_form<'a>(
    bytes: &'a [u8],
    form: UnicodeForm,
    is_harmless_after: &dyn Fn(&str) -> bool,
) -> Result<Cow<'a, str>, DecodeError> {
    let bytes = bytes.strip_prefix(form.mark()).unwrap_or(bytes);
    let text = match form {
        UnicodeForm::Utf8 => from_utf8(bytes, is_harmless_after)?,
        UnicodeForm::Utf16Le | UnicodeForm::Utf16Be => Cow::Owned(from_utf16(bytes, form)?),
    };
    refuse_nul(&text)?;
    Ok(text)
}

fn from_utf8<'a>(
    bytes: &'a [u8],
    is_harmless_after: &dyn Fn(&str) -> bool,
) -> Result<Cow<'a, str>, DecodeError> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(Cow::Borrowed(text));
    }
    let text = String::from_utf8_lossy(bytes);
    let mut position = 0;
    let mut line_start = 0;
    let mut judged_line = None;
    for chunk in bytes.utf8_chunks() {
        if let Some(line_end) = chunk.valid().rfind(['\n', '\r']) {
            line_start = position + line_end + 1;
        }
        position += chunk.valid().len();
        if !chunk.invalid().is_empty() && judged_line != Some(line_start) {
            if !is_harmless_after(&text[line_start..position]) {
                return Err(invalid(&text, position, UnicodeForm::Utf8));
            }
            judged_line = Some(line_start);
        }
        position += char::REPLACEMENT_CHARACTER.len_utf8();
    }
    Ok(text)
}

fn from_utf16(bytes: &[u8], form: UnicodeForm) -> Result<String, DecodeError> {
    let mut text = String::with_capacity(bytes.len() / 2);
    let mut first_fault = None;
    for character in char::decode_utf16(form.units(bytes)) {
        if character.is_err() {
            first_fault.get_or_insert(text.len());
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    if bytes.len() % 2 == 1 {
        first_fault.get_or_insert(text.len());
        text.push(char::REPLACEMENT_CHARACTER);
    }
    match first_fault {
        Some(position) => Err(invalid(&text, position, form)),
        None => Ok(text),
    }
}

/// Checks text that was decoded in another way, as [`decode`] checks its own.
///
/// # Errors
///
/// If it holds the character NUL.
pub fn refuse_nul(text: &str) -> Result<(), DecodeError> {
    match rare_bytes(text, |byte| byte == 0).next() {
        Some(position) => Err(error_at(text, position, DecodeProblem::Nul)),
        None => Ok(()),
    }
}

/// The word or cell around a byte of the text, for a message.
pub fn word_at(text: &str, position: usize) -> &str {
    const BOUNDS: [char; 9] = [' ', '\t', '\n', '\r', ',', ';', '"', '(', ')'];
    let start = text[..position].rfind(BOUNDS).map_or(0, |bound| bound + 1);
    let end = text[position..].find(BOUNDS).map_or(text.len(), |bound| position + bound);
    &text[start..end]
}

fn invalid(text: &str, position: usize, form: UnicodeForm) -> DecodeError {
    let word = word_at(text, position).to_owned();
    error_at(text, position, DecodeProblem::Invalid { form, word })
}

fn error_at(text: &str, position: usize, problem: DecodeProblem) -> DecodeError {
    let (line, column) = line_and_column(text, position);
    DecodeError { line, column, problem }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line;
        match self.problem {
            DecodeProblem::Invalid { form: UnicodeForm::Utf8, .. } => {
                write!(f, "line {line} is not UTF-8; save the file as UTF-8")
            }
            DecodeProblem::Invalid { .. } => {
                write!(f, "it begins as UTF-16 but is not, at line {line}; save the file as UTF-8")
            }
            DecodeProblem::Nul => {
                write!(
                    f,
                    "line {line} holds a zero byte (NUL), so the file is damaged or is not text in UTF-8"
                )
            }
        }
    }
}

impl std::error::Error for DecodeError {}
