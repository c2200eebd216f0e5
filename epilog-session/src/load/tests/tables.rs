//! CSV and TSV files.

use std::fmt::Write;

use super::{COSTS, Case, DECLARED, Loaded, PLAIN, check_encodings};

const BARE: Case = Case(PLAIN, "cost.csv");
const NAMED: Case = Case(DECLARED, "cost.CSV");
const HEADED: Case = Case(PLAIN, "cost.csv --header");
const PARENT: Case = Case(PLAIN, "parent.csv");
const ROWS: &str = "c1,1250.5,José\nc2,30,\"Smith, J\"\nc3,-7,bob\n";

#[test]
fn any_encoding_and_line_end() {
    check_encodings(&BARE, ROWS);
    check_encodings(&NAMED, &format!("Claim,Amount,Full name\n{ROWS}"));
}

#[test]
fn any_separator() {
    for separator in [";", "\t", "|"] {
        let text = "c1 1250.5 José\nc2 30 Smith,_J\nc3 -7 bob".replace(' ', separator).replace('_', " ");
        BARE.gives(&text, COSTS);
        Case(PLAIN, "cost.tsv").gives(&text, COSTS);
    }
    BARE.gives(format!("sep=,\r\n{ROWS}"), COSTS);
    PARENT.gives("a;x,b;y\nc;z,d", r#"parent("a;x","b;y") parent("c;z",d)"#);
    Case(PLAIN, "waived.csv").gives("a\nb;c\nd", r#"waived(a) waived(d) waived("b;c")"#);
    Case(PLAIN, "waived.csv").refuses("1,5\n2,5", &["waived.csv:1", "--separator"]);
    Case(PLAIN, "waived.csv --separator ;").gives("1,5\n2,5", "waived(1.5) waived(2.5)");
}

#[test]
fn decimal_commas_and_grouped_digits() {
    for amount in ["1250,5", "1.250,5", "1\u{a0}250,5", "1 250,5", "1 250.5", "1'250.5", "1,2505E+03"] {
        BARE.gives(format!("c1;{amount};José\nc2;30;Smith, J\nc3;-7;bob"), COSTS);
    }
    BARE.gives(ROWS.replace("1250.5", "\"1,250.5\"").replace("30", "3.0E+01"), COSTS);
    PARENT.gives("a;1,5\nb;2,250\nc;1.250", "parent(a,1.5) parent(b,2.250) parent(c,1250)");
    PARENT.gives(
        "a,1.250\nb,12e3\nc,10.100.100.100",
        "parent(a,1.250) parent(b,12e3) parent(c,10.100.100.100)",
    );
}

#[test]
fn an_ambiguous_number_names_its_flag() {
    PARENT.refuses("a;1\nb;1,250", &["parent.csv:2", "1250 or 1.250", "--decimal"]);
    PARENT.refuses("a,\"1,250\"", &["--decimal"]);
    PARENT.warns("a;1.250", "parent(a,1.250)", &["--decimal"]);
    PARENT.warns("a,15.000\nb,900", "parent(a,15.000) parent(b,900)", &["thousands", "--decimal"]);
    PARENT.gives("a,15.000\nb,0.125", "parent(a,15.000) parent(b,0.125)");
    PARENT.warns("a,\"12,5\"", "parent(a,\"12,5\")", &["--decimal comma"]);
    Case(PLAIN, "parent.csv --decimal comma").gives("a,\"1,250\"\nb,1.250", "parent(a,1.250) parent(b,1250)");
    Case(PLAIN, "parent.csv --decimal point").gives("a;1,250\nb;1.250", "parent(a,1250) parent(b,1.250)");
}

#[test]
fn quotes_and_padding() {
    BARE.gives("\"c1\",\"1250.5\",\"José\"\n c2 ,\t30 , \"Smith, J\" \nc3\u{a0},-7,bob,,", COSTS);
    BARE.gives(ROWS.replace('é', "e\u{301}"), COSTS);
    PARENT.gives(
        "a,\"say \"\"hi\"\"\nthere\"\r\nb,5\" disk",
        r#"parent(a,e"say \"hi\"\nthere") parent(b,e"5\" disk")"#,
    );
    PARENT.gives("a,f(1)\nb,=1+1", r#"parent(a,"f(1)") parent(b,"=1+1")"#);
    PARENT.refuses("a,b\nc,\"d\ne,f", &["parent.csv:2", "never closes"]);
    PARENT.refuses("a,\"b\nb\"\nc,\"d\"e", &["parent.csv:3", "closing quote"]);
}

#[test]
fn empty_rows_are_passed_over() {
    BARE.gives(format!("\n{}", ROWS.replace('\n', "\n\n,,\n \n")), COSTS);
}

#[test]
fn an_empty_cell_is_never_silently_a_value() {
    for text in ["a,b\nc,", "a,b\nc, ", "a,b\nc,\"\""] {
        PARENT.refuses(text, &["parent.csv:2", "column 2 is empty", "--empty"]);
        Case(PLAIN, "parent.csv --empty skip").gives(text, "parent(a,b)");
        Case(PLAIN, "parent.csv --empty text").gives(text, "parent(a,b) parent(c,\"\")");
    }
    NAMED.refuses("Claim,Amount,FullName\nc1,,x", &["cost.CSV:2", "`Amount`"]);
}

#[test]
fn a_declared_header_in_any_case_and_order() {
    NAMED.gives(ROWS, COSTS);
    NAMED.gives(format!("CLAIM , amount,full_name\n{ROWS}CLAIM , amount,full_name\n"), COSTS);
    NAMED.gives("Full Name,Note,Amount,Claim\nJosé,,1250.5,c1\n\"Smith, J\",x,30,c2\nbob,,-7,c3", COSTS);
    NAMED.refuses("Claim,FullName\nc1,x", &["no column `Amount`"]);
    NAMED.refuses("Sum,Claim,FullName\n5,c1,x", &["no column `Amount`"]);
    NAMED.refuses("Claim,Amount,Amount,FullName\nc1,1,2,x", &["two columns"]);
}

#[test]
fn a_title_above_the_header() {
    for title in ["Costs\n", "Costs,,\n,,\n", "# Exported: today\n# By: me\n\n"] {
        let text = format!("{title}Claim,Amount,FullName\n{ROWS}");
        NAMED.gives(&text, COSTS);
        HEADED.gives(&text, COSTS);
        BARE.refuses(&text, &["cost.csv:1", "--header"]);
    }
    NAMED.warns(format!("c0,1,x\nClaim,Amount,FullName\n{ROWS}"), COSTS, &["cost.CSV:1", "skipped"]);
    Case(PLAIN, "waived.csv --header").warns(
        "Waivers\n\nClaim\nc1",
        "waived(c1) waived(\"Claim\")",
        &["header"],
    );
    Case(PLAIN, "parent.csv --header").gives(",Child\nc,d", "parent(c,d)");
    Case(PLAIN, "waived.csv --header").gives("Claim\n\nc1\nc2", "waived(c1) waived(c2)");
    Case(PLAIN, "parent.csv --header").gives("A,B\n\nc,d\ne,f", "parent(c,d) parent(e,f)");
}

#[test]
fn an_undeclared_header_is_data_with_a_warning() {
    let words = ["parent.csv:1", "--header", "--no-header"];
    PARENT.warns("a,b\n1,2", "parent(1,2) parent(a,b)", &words);
    PARENT.warns("Mother,Son\nann,bob", "parent(ann,bob) parent(\"Mother\",\"Son\")", &words);
    PARENT.warns("elder,younger\nann,bob", "parent(ann,bob) parent(elder,younger)", &words);
    PARENT.gives("ann,bob\ncal,dot", "parent(ann,bob) parent(cal,dot)");
    PARENT.gives("Ann,Bob\nCal,Dot", r#"parent("Ann","Bob") parent("Cal","Dot")"#);
    Case(PLAIN, "parent.csv --header=parent").gives("a,b\n1,2", "parent(1,2)");
    Case(PLAIN, "parent.csv --header=cost --no-header").gives("a,b\n1,2", "parent(1,2) parent(a,b)");
}

#[test]
fn odd_cells_get_a_warning() {
    PARENT.warns(
        "a,1\nb,n/a\nc,3",
        r#"parent(a,1) parent(b,"n/a") parent(c,3)"#,
        &["parent.csv:2", "not a number"],
    );
    PARENT.warns("a,$5", r#"parent(a,"$5")"#, &["unit"]);
    PARENT.warns("a,5.0\nb,6.0", "parent(a,5.0) parent(b,6.0)", &["`.0`"]);
    PARENT.warns(
        "a,1\nb,2\nTotal,3",
        r#"parent(a,1) parent(b,2) parent("Total",3)"#,
        &["parent.csv:3", "totals"],
    );
}

#[test]
fn a_long_number_that_a_spreadsheet_rounded_gets_a_warning() {
    PARENT.warns("a,1.23457E+15", "parent(a,1234570000000000)", &["parent.csv:1", "last digits"]);
}

#[test]
fn a_typeset_minus_sign_is_a_sign() {
    PARENT.gives("a,−7\nb,−1.25", "parent(a,-7) parent(b,-1.25)");
}

#[test]
fn two_spellings_in_a_column_get_a_warning() {
    let facts = r#"parent(a,old_mill) parent(b,"Old Mill")"#;
    PARENT.warns("a,old_mill\nb,Old Mill", facts, &["parent.csv:2", "`old_mill`"]);
    PARENT.gives("bob,Bob\ncal,Cal", r#"parent(bob,"Bob") parent(cal,"Cal")"#);
}

#[test]
fn a_date_in_a_form_that_the_rules_lack_gets_one_warning() {
    for date in
        ["31/01/2024", "1/31/24", "2024/01/31", "31 Jan 2024", "31-Jan-24", "31-01-2024", "1/2/2024 9:30"]
    {
        PARENT.warns(format!("1,{date}"), &format!("parent(1,\"{date}\")"), &["parent.csv:1", date, "date"]);
    }
    PARENT.warns("a,1.2.2024\nb,2.2.2024", "parent(a,1.2.2024) parent(b,2.2.2024)", &["date"]);
    PARENT.gives(
        "a,2024-01-31\nb,1.2.3\nc,25/0314/77",
        r#"parent(a,"2024-01-31") parent(b,1.2.3) parent(c,"25/0314/77")"#,
    );
    for rules in [r#"q(X) :- p(X,"01/01/2000")"#, r#"q(M) :- p(_,D) & evaluate(matches(D,"(\d+)/(\d+)"),M)"#]
    {
        Case(rules, "p.csv").gives("a,31/01/2024", r#"p(a,"31/01/2024")"#);
    }
}

#[test]
fn tables_that_do_not_fit_the_rules() {
    PARENT.refuses("a,b\nc,d,e", &["parent.csv:2", "3 cells", "2 arguments"]);
    PARENT.refuses("a,b\n\nc", &["parent.csv:3", "1 cell"]);
    Case(PLAIN, "dear.csv").refuses("c1", &["dear.csv:1", "view"]);
    Case(PLAIN, "Parent.csv").warns("a,b", "parent(a,b)", &["`Parent`", "`parent`"]);
    Case(PLAIN, "parents.csv").warns("a,b", "parents(a,b)", &["did you mean `parent`"]);
    Case(PLAIN, "Book1.csv").refuses("a,b", &["`Book1`"]);
    Case(PLAIN, "Family-Parent(1).csv").refuses("a,b", &["`parent.csv`"]);
    Case(PLAIN, "parent.txt").refuses("Elder\tYounger", &["RELATION.tsv"]);
    Case(PLAIN, "parent.jsonl").refuses("[1,2]", &["`.json`"]);
}

/// Reads a table of several blocks from disk, and checks it against the careful reading of the same bytes.
#[track_caller]
fn streams(case: &Case, text: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let mut streamed = false;
    let Loaded(facts, warnings) = case.with(|loader, name| {
        std::fs::write(folder.path().join(name), text).unwrap();
        loader.plain_table(&folder.path().join(name), b',').map(|done| streamed = done)
    });
    let Loaded(careful, careful_warnings) = case.load(text);
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    let warnings: Vec<_> = warnings.iter().map(|warning| warning.replace(&prefix, "")).collect();
    assert!(
        !streamed || (facts == careful && warnings == careful_warnings),
        "{warnings:?} {careful_warnings:?}"
    );
    streamed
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
