//! Rule files, as editors save them.

use std::io;

use epilog_compiler::diagnostics::Report;
use epilog_compiler::{Source, check};
use epilog_term::Dialect;

fn read(bytes: &[u8]) -> io::Result<String> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, bytes)?;
    Source::read(file.path()).map(|source| source.text)
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = "p(\"é\")\nq\n";
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for saved in
        [text.to_owned(), format!("\u{feff}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")]
    {
        for bytes in [saved.as_bytes(), &utf16(&saved, u16::to_le_bytes), &utf16(&saved, u16::to_be_bytes)] {
            assert_eq!(read(bytes).unwrap(), text);
        }
    }
}

#[test]
fn another_encoding_is_refused_except_in_a_comment() {
    assert_eq!(read(b"p(\"a\") % \xa7 3").unwrap(), "p(\"a\") % \u{fffd} 3");
    for bytes in [&b"q\np(\"5% caf\xe9\")"[..], b"% note\np(caf\xe9) % note"] {
        assert!(read(bytes).unwrap_err().to_string().contains("line 2 is not UTF-8"));
    }
}

#[test]
fn a_mistake_is_placed_in_its_own_file_by_characters() {
    let sources = vec![Source::new("one", "v(X) :- p(X) & p(a)"), Source::new("two", "\nw(\"é\") :- p(a,b)")];
    let checked = check(sources, Dialect::Textbook);
    assert_eq!(Report::new(&checked.sources).place(checked.diagnostics[0].span).to_string(), "two:2:11");
    assert!(checked.render().contains("one:1:9"), "{}", checked.render());
}
