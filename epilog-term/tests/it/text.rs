use std::io::{self, Read};

use epilog_term::text::{
    DecodeProblem, Utf8Stream, decode, decode_tolerating, describe, find_control, join_accents, look_alike,
};

fn little_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn big_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

/// The text in each form, with and without a mark.
fn in_every_form(text: &str) -> Vec<Vec<u8>> {
    let forms = |text: &str| [text.as_bytes().to_vec(), little_endian(text), big_endian(text)];
    [forms(text), forms(&format!("\u{feff}{text}"))].concat()
}

#[test]
fn the_form_is_found_whatever_the_script() {
    for text in [
        "a",
        "p(a)\n",
        "Иван\nОльга\n",
        "Иван",
        "Αθήνα,1\r\n",
        "محمد\nفاطمة",
        "สมชาย\n",
        "राम\nसीता\n",
        "上海\n北京市朝阳区\n",
        "やまだ\nさとう\n",
        "김철수\n",
        "😀,1\n",
        "% 这些规则说明哪些索赔可以得到赔偿\np(a)\n",
    ] {
        for bytes in in_every_form(text) {
            assert_eq!(decode(&bytes).as_deref(), Ok(text), "{bytes:x?}");
        }
    }
}

#[test]
fn zero_bytes_are_refused_with_their_line() {
    for start in ["flood\nriot", "flood\nriots", "flood\nw", "floods\nrévolte"] {
        for count in [1, 2, 3, 4, 5000] {
            for end in ["", "\nwar\n"] {
                let text = format!("{start}{}{end}", "\0".repeat(count));
                let error = decode(text.as_bytes()).unwrap_err();
                assert_eq!((error.line, error.problem), (2, DecodeProblem::Nul), "{text:?}");
            }
        }
    }
    assert_eq!(decode(&little_endian("flood\nriot\0\0")).unwrap_err().problem, DecodeProblem::Nul);
}

#[test]
fn invalid_bytes_are_placed() {
    let error = decode(b"a\r\nb\rp(Ren\xe9e)").unwrap_err();
    assert_eq!((error.line, error.column), (3, 6));
    assert!(matches!(error.problem, DecodeProblem::Invalid { word, .. } if word == "Ren\u{fffd}e"));
    let cut_short = &little_endian("\u{feff}one\ntwo")[..15];
    assert_eq!(decode(cut_short).unwrap_err().line, 2);
}

#[test]
fn invalid_bytes_may_be_tolerated() {
    let in_comment = |before: &str| before.contains('%');
    assert_eq!(decode_tolerating(b"p % \xe9t\xe9\nq", &in_comment).unwrap(), "p % \u{fffd}t\u{fffd}\nq");
    assert_eq!(decode_tolerating(b"% \xe9\nq(\xe9) %", &in_comment).unwrap_err().line, 2);
}

/// Gives one byte at a time, and fails where a pipe would wait for more.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

#[test]
fn a_stream_gives_each_character_without_waiting_for_the_next() {
    let text = "{\"é😀\":1}\n";
    for bytes in in_every_form(text) {
        let mut decoded = vec![0; text.len()];
        Utf8Stream::new(Trickle(&bytes)).read_exact(&mut decoded).unwrap();
        assert_eq!(decoded, text.as_bytes());
    }
}

#[test]
fn a_stream_passes_on_what_is_not_valid() {
    let mut decoded = Vec::new();
    Utf8Stream::new(&b"\xff\xfea\0\0\xd8\n\0b"[..]).read_to_end(&mut decoded).unwrap();
    assert_eq!(decoded, b"a\xff\n\xff");
}

#[test]
fn only_text_in_pieces_is_changed() {
    assert_eq!(join_accents("Zu\u{308}rich"), "Zürich");
    assert_eq!(join_accents("e\u{302}\u{323}"), join_accents("e\u{323}\u{302}"));
    assert_eq!(join_accents("\u{fa19}田"), "\u{fa19}田");
}

#[test]
fn odd_characters_have_names() {
    assert_eq!(describe('\u{a0}'), "a no-break space (U+00A0)");
    let meant = |character| look_alike(character).and_then(|like| like.meant);
    assert_eq!(['–', '＆', 'Х', 'ј', 'ж'].map(meant), [Some('-'), Some('&'), Some('X'), Some('j'), None]);
    assert_eq!(find_control(&format!("{}\t£\u{85}\u{9b}", " ".repeat(510))), Some((515, '\u{9b}')));
}
