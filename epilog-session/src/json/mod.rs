//! JSON, read and written without building a tree.
//!
//! A general parser would lose the spelling of numbers, which tells constants apart, and the places that messages
//! name. It would also allocate for each batch request.

mod scanner;

use std::fmt::Write;

pub use scanner::{JsonKind, Scanner};

/// Appends text as a JSON string.
pub fn write_string(text: &str, out: &mut String) {
    out.push('"');
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..0x20)) {
        out.push_str(&rest[..at]);
        match rest.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            control => write!(out, "\\u{control:04x}").expect("a string takes any text"),
        }
        rest = &rest[at + 1..];
    }
    out.push_str(rest);
    out.push('"');
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accepts(text: &str) -> bool {
        let mut scanner = Scanner::new(text);
        scanner.skip().is_ok() && scanner.end().is_ok()
    }

    #[test]
    fn the_scanner_accepts_what_serde_json_does() {
        let sample = r#" {"a\u00e9\n":[1,-0.5e+3,true,null,{"b":"\ud83d\ude00 é"}],"c":[],"d":{}} "#;
        for (at, old) in sample.char_indices() {
            for new in ["", "\"", "\\", ",", ":", "0", "-", ".", "e", "[", "]", "{", "}", " ", "\t", "u", "é"]
            {
                let text = [&sample[..at], new, &sample[at + old.len_utf8()..]].concat();
                match serde_json::from_str::<serde_json::Value>(&text) {
                    Err(error) if error.to_string().contains("out of range") => {}
                    parsed => assert_eq!(accepts(&text), parsed.is_ok(), "{text}"),
                }
            }
        }
    }

    #[test]
    fn strings_survive_writing_and_reading() {
        let text: String = ('\0'..'\u{100}').chain("😀\\\"".chars()).collect();
        let mut written = String::new();
        write_string(&text, &mut written);
        assert_eq!(serde_json::from_str::<String>(&written).unwrap(), text);
        assert_eq!(Scanner::new(&written).string(&mut String::new()).unwrap(), text);
    }

    #[test]
    fn nesting_is_limited() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(accepts(&nested(128)));
        assert!(Scanner::new(&nested(1_000_000)).skip().unwrap_err().message.contains("128"));
    }
}
