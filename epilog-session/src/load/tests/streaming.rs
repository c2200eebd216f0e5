//! Large tables, which are read in parts unless they have something unusual.

use std::borrow::Cow;
use std::fmt::Write;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use super::tables::{BARE, NAMED, PARENT};
use super::{DataSource, NamedBytes, Upload, load, options};

/// A file that notes whether it was asked for whole.
struct WatchedFile<'a> {
    file: NamedBytes<'a>,
    offers_parts: bool,
    was_read_whole: AtomicBool,
}

impl DataSource for WatchedFile<'_> {
    fn name(&self) -> &str {
        self.file.name
    }

    fn read_all(&self) -> io::Result<Cow<'_, [u8]>> {
        self.was_read_whole.store(true, Ordering::Relaxed);
        self.file.read_all()
    }

    fn size(&self) -> Option<u64> {
        self.file.size().filter(|_| self.offers_parts)
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.file.read_at(offset, buffer)
    }
}

/// Whether a table is read in parts. Either way, it must give what it does when it is read with full care.
#[track_caller]
fn streams(upload: &Upload, text: &str) -> bool {
    let file = NamedBytes { name: upload.name(), bytes: text.as_bytes() };
    let [in_parts, whole] = [true, false].map(|offers_parts| WatchedFile {
        file,
        offers_parts,
        was_read_whole: AtomicBool::new(false),
    });
    let [quick, careful] =
        [&in_parts, &whole].map(|source| load(upload.rules, &options(upload.command), &[source]));
    assert_eq!(quick.warnings, careful.warnings);
    assert!(
        quick.facts == careful.facts,
        "the facts differ, of a table that ends in {:?}",
        text.lines().last()
    );
    !in_parts.was_read_whole.into_inner()
}

fn large(rows: u64) -> String {
    (0..rows).fold(String::new(), |mut text, row| {
        let name = ["bob", "José", "a long_Name 12", "-1", "007", "1.50"][row as usize % 6];
        writeln!(text, "c{row},{},{name}", row * row * 7919 % 10_u64.pow(row as u32 % 12)).unwrap();
        text
    })
}

#[test]
fn a_large_plain_table_streams_to_the_same_facts() {
    let text = large(5000);
    assert!(streams(&BARE, &text));
    assert!(streams(&BARE, text.trim_end()));
    assert!(streams(&BARE, &text.replace(',', "\t")));
    assert!(streams(
        &NAMED,
        &format!("\u{feff}Costs\nClaim,Amount,FullName\n{text}c,none,x\n\n").replace('\n', "\r\n")
    ));
    for padding in 0..30 {
        // Moves the end of a block over every place in a line.
        let rows: String = (0..2800).map(|row| format!("a_rather_long_name_{row},1\r\n")).collect();
        assert!(streams(&PARENT, &format!("a{},1\r\n{rows}", "1".repeat(padding))));
    }
}

#[test]
fn a_large_table_streams_with_quotes_and_other_columns() {
    let row =
        |n: usize| format!("\"Smith, {n}\",{},\"{n}\",c{n}\r\n", ["", "\"a,b\"", "1.5E+3", "x y"][n % 4]);
    let text = format!("FullName,Note,Amount,Claim\r\n{}", (0..3000).map(row).collect::<String>());
    assert!(streams(&NAMED, &text));
    assert!(!streams(&NAMED, &(text + "a, \"b,1\",c\n")));
}

#[test]
fn a_large_table_streams_on_several_threads() {
    let filler = "x".repeat(500);
    let rows = (0..5000).map(|row| format!("{filler}{},c{}\n", row % 3000, row % 70));
    assert!(streams(&PARENT, &rows.collect::<String>()));
}

#[test]
fn anything_unusual_stops_the_stream() {
    let text = large(1000);
    let rows = [
        "a,1",
        "a,1,b,c",
        "a,,b",
        "",
        "a, 1,b",
        "\"a\"\"\",1,b",
        "\"a\nb\",1,b",
        "\"\",1,b",
        "a,\"1,250\",b",
        "a,1E+3,b",
        "a,1 250.5,b",
        "a,1,e\u{301}",
        "Claim,Amount,FullName",
        "amount,FULL NAME,claim",
        "Claim,Sum,FullName",
        "=\"007\",1,b",
        "a,+5,b",
        "a,1,b\0",
    ];
    for row in rows {
        assert!(!streams(&NAMED, &format!("Claim,Amount,FullName\n{text}{row}\nz,1,z\n")), "{row}");
    }
}

#[test]
fn a_cell_that_streams_is_read_as_with_care() {
    let pieces =
        ["", "1", "0", ".", ",", ";", "\"", "-", "−", "e", "E+", " ", "\r", "é", "nil", "1234567890123456"];
    let filler = format!("{}1;1\n", "x".repeat(2000)).repeat(9);
    let mut streamed = 0;
    for number in 0..400 {
        let cell: String = (0..3).map(|place| pieces[((number * 2731) >> (4 * place)) % 16]).collect();
        let cell = if number % 3 == 0 { format!("\"{cell}\"") } else { format!("1{cell}") };
        let separator = if number % 2 == 0 { ";" } else { "," };
        let text = format!("{}a{separator}{cell}\n", filler.replace(';', separator));
        streamed += usize::from(streams(&PARENT, &text));
    }
    assert!(streamed > 100, "{streamed}");
}

#[test]
fn what_only_looks_unusual_streams() {
    let text = large(1000);
    for row in ["a,1,+441234", "a,1,claim", "claim,1,Old\u{a0}Mill", "a,1,b\u{1b}c", "a,1,2023-02-29"] {
        assert!(streams(&NAMED, &format!("Claim,Amount,FullName\n{text}{row}\nz,1,z\n")), "{row}");
    }
}
