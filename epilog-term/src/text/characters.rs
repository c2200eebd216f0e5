//! Characters that cannot be seen, or that look like others.

use super::search::rare_bytes;

/// A character that word processors, web pages and other keyboards put in place of a plain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LookAlike {
    /// Its name with an article, as in "a no-break space".
    pub name: &'static str,
    /// The ASCII character that was probably meant. There is none for a character that cannot be seen.
    pub meant: Option<char>,
}

impl LookAlike {
    /// What to do about it, as in "write a plain hyphen, `-`".
    pub fn advice(&self) -> String {
        match self.meant {
            None => "delete it".into(),
            Some(' ') => "write a plain space".into(),
            Some('"') => "write straight double quotes, `\"`".into(),
            Some('\'') => "text goes in straight double quotes, `\"`".into(),
            Some('-') => "write a plain hyphen, `-`".into(),
            Some(plain) => format!("write a plain `{plain}`"),
        }
    }
}

/// What the character is, if it is easily taken for a plain one or for nothing.
pub fn look_alike(character: char) -> Option<LookAlike> {
    if let Some(name) = invisible_name(character) {
        return Some(LookAlike { name, meant: None });
    }
    let (name, meant) = match character {
        '\u{a0}' => ("a no-break space", ' '),
        '\u{202f}' => ("a narrow no-break space", ' '),
        '\u{2000}'..='\u{200a}' | '\u{205f}' => ("a typographic space", ' '),
        '\u{3000}' => ("a full-width space", ' '),
        '\u{2010}' => ("a typographic hyphen", '-'),
        '\u{2011}' => ("a no-break hyphen", '-'),
        '\u{2013}' => ("an en dash", '-'),
        '\u{2014}' => ("an em dash", '-'),
        '\u{2012}' | '\u{2015}' | '\u{fe58}' | '\u{fe63}' => ("a dash", '-'),
        '\u{2212}' => ("a typographic minus sign", '-'),
        '\u{201c}'..='\u{201f}' => ("a curly quote", '"'),
        '«' | '»' | '「' | '」' => ("a typographic quote", '"'),
        '\u{2033}' => ("a double prime", '"'),
        '\u{2018}'..='\u{201b}' | '\u{2bc}' => ("a curly apostrophe", '\''),
        '\u{2032}' => ("a prime", '\''),
        '´' => ("an acute accent", '\''),
        '\u{2236}' | '\u{a789}' => ("a sign like a colon", ':'),
        '\u{223c}' | '\u{2dc}' | '\u{301c}' => ("a sign like a tilde", '~'),
        '\u{2223}' | '\u{2502}' | '¦' => ("a sign like a bar", '|'),
        '\u{2044}' | '\u{2215}' => ("a sign like a slash", '/'),
        '\u{37e}' => ("a Greek question mark", ';'),
        '、' => ("an ideographic comma", ','),
        '\u{60c}' => ("an Arabic comma", ','),
        '。' => ("an ideographic full stop", '.'),
        '\u{ff01}'..='\u{ff5e}' => ("a full-width character", narrow(character)),
        '\u{391}'..='\u{3c9}' => ("a Greek letter", latin_twin(character)?),
        '\u{400}'..='\u{45f}' => ("a Cyrillic letter", latin_twin(character)?),
        _ => return None,
    };
    Some(LookAlike { name, meant: Some(meant) })
}

fn invisible_name(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{ad}' => "a soft hyphen",
        '\u{200b}' => "a zero-width space",
        '\u{200c}' => "a zero-width non-joiner",
        '\u{200d}' | '\u{2060}' => "a zero-width joiner",
        '\u{feff}' => "a byte-order mark",
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            "a mark of writing direction"
        }
        _ => return None,
    })
}

/// The full-width forms are in the order of ASCII.
fn narrow(full_width: char) -> char {
    let offset = u32::from(full_width) - u32::from('\u{ff01}');
    char::from(b'!' + offset as u8)
}

/// The Latin letter that a Greek or Cyrillic one is drawn like.
fn latin_twin(letter: char) -> Option<char> {
    const GREEK_AND_CYRILLIC: &str = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονАВЕКМНОРСТХЅІЈаеорсухѕіј";
    const LATIN: &str = "ABEZHIKMNOPTYXovABEKMHOPCTXSIJaeopcyxsij";
    let index = GREEK_AND_CYRILLIC.chars().position(|twin| twin == letter)?;
    LATIN.chars().nth(index)
}

/// The character in words, as in "a no-break space (U+00A0)", for a message in which showing it would not help.
pub fn describe(character: char) -> String {
    let code = u32::from(character);
    let name = match character {
        '\0' => "a zero byte",
        '\t' => "a tab",
        '\n' | '\r' | '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}' => "a line break",
        '\u{c}' => "a page break",
        ' ' => "a space",
        char::REPLACEMENT_CHARACTER => "the mark of a character that was lost",
        _ if character.is_control() => "a control character",
        _ => match look_alike(character) {
            Some(look_alike) => look_alike.name,
            None => return format!("`{character}` (U+{code:04X})"),
        },
    };
    format!("{name} (U+{code:04X})")
}

/// Whether it is a control character that has no place in text: any but the tab and the line breaks.
#[inline]
pub fn is_stray_control(character: char) -> bool {
    character.is_control() && !character.is_whitespace()
}

/// The byte at which the first [stray control character](is_stray_control) is, and that character.
pub fn find_control(text: &str) -> Option<(usize, char)> {
    // In UTF-8 the controls above ASCII begin with the byte C2.
    let may_begin_one =
        |byte: u8| (byte < b'\t') | (byte.wrapping_sub(0x0e) < 0x12) | (byte == 0x7f) | (byte == 0xc2);
    for position in rare_bytes(text, may_begin_one) {
        let character = text[position..].chars().next().expect("each of these bytes begins a character");
        if is_stray_control(character) {
            return Some((position, character));
        }
    }
    None
}
