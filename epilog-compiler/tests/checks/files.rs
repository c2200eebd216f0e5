//! Rule files, as editors save them.

use std::io;
use std::path::Path;

use epilog_compiler::diagnostics::Report;
use epilog_compiler::{Source, check};
use epilog_term::Dialect;

fn read(bytes: &[u8]) -> io::Result<String> {
    let source = Source::load(&mut |_: &Path| Ok(bytes.to_vec()), Path::new("rules.epilog"))?;
    Ok(source.text)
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
    assert_eq!(read(b"p(\"\\\",e\"\\\\\") % \xa7").unwrap(), "p(\"\\\",e\"\\\\\") % \u{fffd}");
    for bytes in [&b"q\np(\"5% caf\xe9\")"[..], b"% note\np(caf\xe9) % note", b"q\np(e\"\\\"% \xe9\")"] {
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

#[test]
fn a_mistake_ends_after_its_last_character() {
    let checked = check(vec![Source::new("rules", "p(a)\n~q(\"é\",\n  \"ü\") r")], Dialect::Textbook);
    let report = Report::new(&checked.sources);
    let span = checked.diagnostics[0].span;
    assert_eq!(report.place(span).to_string(), "rules:2:1");
    assert_eq!(report.end(span).to_string(), "rules:3:7");
}

#[test]
fn a_zeroed_stretch_is_refused_even_in_a_comment() {
    let refusal = read(b"p(a)\n% The exclu\0\0\0\0 are these.\n").unwrap_err().to_string();
    assert!(refusal.starts_with("cannot read rules.epilog: line 2 holds a zero byte"), "{refusal}");
}

#[test]
fn an_included_file_is_found_in_its_folder_and_keeps_its_name() {
    let folder = Path::new("policies");
    let mut files = |path: &Path| {
        if path == folder.join("parts/a.epilog") {
            Ok(b"p(a)\r\n".to_vec())
        } else {
            Err(io::ErrorKind::NotFound.into())
        }
    };
    let source = Source::include(&mut files, folder, "parts/a.epilog").unwrap();
    assert_eq!(source, Source::new("parts/a.epilog", "p(a)\n"));

    let error = Source::include(&mut files, folder, "b.epilog").unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::NotFound);
    assert!(error.to_string().starts_with(&format!("cannot read {}", folder.join("b.epilog").display())));
}
