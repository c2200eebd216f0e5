//! CSV and TSV files.

use super::{COSTS, DECLARED, PLAIN, Upload, check_encodings, upload};

pub(super) const BARE: Upload = upload(PLAIN, "cost.csv");
pub(super) const NAMED: Upload = upload(DECLARED, "cost.CSV");
const HEADED: Upload = upload(PLAIN, "cost.csv --header");
pub(super) const PARENT: Upload = upload(PLAIN, "parent.csv");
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
        upload(PLAIN, "cost.tsv").gives(&text, COSTS);
    }
    BARE.gives(format!("sep=,\r\n{ROWS}"), COSTS);
    PARENT.gives("a;x,b;y\nc;z,d", r#"parent("a;x","b;y") parent("c;z",d)"#);
    upload(PLAIN, "waived.csv").gives("a\nb;c\nd", r#"waived(a) waived(d) waived("b;c")"#);
    upload(PLAIN, "waived.csv").refuses("1,5\n2,5", &["waived.csv:1", "--separator"]);
    upload(PLAIN, "waived.csv --separator ;").gives("1,5\n2,5", "waived(1.5) waived(2.5)");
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
    upload(PLAIN, "parent.csv --decimal comma")
        .gives("a,\"1,250\"\nb,1.250", "parent(a,1.250) parent(b,1250)");
    upload(PLAIN, "parent.csv --decimal point").gives("a;1,250\nb;1.250", "parent(a,1250) parent(b,1.250)");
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
        upload(PLAIN, "parent.csv --empty skip").gives(text, "parent(a,b)");
        upload(PLAIN, "parent.csv --empty text").gives(text, "parent(a,b) parent(c,\"\")");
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
    upload(PLAIN, "waived.csv --header").warns(
        "Waivers\n\nClaim\nc1",
        "waived(c1) waived(\"Claim\")",
        &["header"],
    );
    upload(PLAIN, "parent.csv --header").gives(",Child\nc,d", "parent(c,d)");
    upload(PLAIN, "waived.csv --header").gives("Claim\n\nc1\nc2", "waived(c1) waived(c2)");
    upload(PLAIN, "parent.csv --header").gives("A,B\n\nc,d\ne,f", "parent(c,d) parent(e,f)");
}

#[test]
fn an_undeclared_header_is_data_with_a_warning() {
    let words = ["parent.csv:1", "--header", "--no-header"];
    PARENT.warns("a,b\n1,2", "parent(1,2) parent(a,b)", &words);
    PARENT.warns("Mother,Son\nann,bob", "parent(ann,bob) parent(\"Mother\",\"Son\")", &words);
    PARENT.warns("elder,younger\nann,bob", "parent(ann,bob) parent(elder,younger)", &words);
    PARENT.gives("ann,bob\ncal,dot", "parent(ann,bob) parent(cal,dot)");
    PARENT.gives("Ann,Bob\nCal,Dot", r#"parent("Ann","Bob") parent("Cal","Dot")"#);
    upload(PLAIN, "parent.csv --header=parent").gives("a,b\n1,2", "parent(1,2)");
    upload(PLAIN, "parent.csv --header=cost --no-header").gives("a,b\n1,2", "parent(1,2) parent(a,b)");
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
        upload(rules, "p.csv").gives("a,31/01/2024", r#"p(a,"31/01/2024")"#);
    }
}

#[test]
fn tables_that_do_not_fit_the_rules() {
    PARENT.refuses("a,b\nc,d,e", &["parent.csv:2", "3 cells", "2 arguments"]);
    PARENT.refuses("a,b\n\nc", &["parent.csv:3", "1 cell"]);
    upload(PLAIN, "dear.csv").refuses("c1", &["dear.csv:1", "view"]);
    upload(PLAIN, "Parent.csv").warns("a,b", "parent(a,b)", &["`Parent`", "`parent`"]);
    upload(PLAIN, "parents.csv").warns("a,b", "parents(a,b)", &["did you mean `parent`"]);
    upload(PLAIN, "Book1.csv").refuses("a,b", &["`Book1`"]);
    upload(PLAIN, "Family-Parent(1).csv").refuses("a,b", &["`parent.csv`"]);
    upload(PLAIN, "parent.txt").refuses("Elder\tYounger", &["RELATION.tsv"]);
    upload(PLAIN, "parent.jsonl").refuses("[1,2]", &["`.json`"]);
}

#[test]
fn a_formula_that_keeps_text_is_its_text() {
    PARENT.gives(
        "=\"007\",a\n\"=\"\"0 8\"\"\",b\n =\"C9\" ,c",
        r#"parent(007,a) parent("0 8",b) parent("C9",c)"#,
    );
    PARENT.refuses("a,=\"\"", &["column 2 is empty"]);
    PARENT.warns("a,=ROUND(A1)", r#"parent(a,"=ROUND(A1)")"#, &["parent.csv:1", "formula"]);
    PARENT.warns("a,'007", r#"parent(a,"'007")"#, &["apostrophe"]);
    PARENT.gives("a,'90s\nb,'t Hooft", r#"parent(a,"'90s") parent(b,"'t Hooft")"#);
}

#[test]
fn markup_that_was_left_in_a_cell_gets_a_warning() {
    for cell in ["<b>storm</b>", "storm&nbsp;", "**storm**"] {
        upload(PLAIN, "cause.csv --separator ,").warns(
            format!("1,{cell}"),
            &format!("cause(1,\"{cell}\")"),
            &["markup"],
        );
    }
    PARENT.gives("1,A & B <5\n2,*****", r#"parent(1,"A & B <5") parent(2,"*****")"#);
}

#[test]
fn stray_quotes_that_swallow_rows_get_a_warning() {
    let noted = upload("#[base] claim(Claim,Amount)", "claim.csv");
    let words = ["claim.csv:2", "quote", "line 3"];
    for rows in [
        "Claim,Amount,Note\nc1,10,\"urgent\nc2,20,55\"",
        "Claim;Amount;Note\r\nc1;10;\"\r\nc2;20;\"",
        "Claim, Amount, Note\nc1, 10, \"urgent\nc2, 20, 55\"",
        "Note,Claim,Amount\n\"urgent,c0,5\n55\",c1,10",
        "Claim,Note,Amount\nc1,\"urgent,5\nc2,55\",10",
        "Claim,Amount,Note,More\nc1,10,\"urgent,x\nc2,20,y,55\"",
    ] {
        noted.warns(rows, "claim(c1,10)", &words);
    }
    noted.warns("Claim,Amount,\"Note\nc0,5,55\"\nc1,10,x", "claim(c1,10)", &["claim.csv:1", "quote"]);
    upload(PLAIN, "waived.csv").warns("\"c1\nc2\"", r#"waived(e"c1\nc2")"#, &["waived.csv:1", "quote"]);
}

#[test]
fn a_note_on_several_lines_gets_none() {
    let noted = upload("#[base] claim(Claim,Amount)", "claim.csv");
    for rows in [
        "Claim,Amount,Note\nc1,10,\"Flat 4\nHigh Street, Leeds, UK\"",
        "Claim,Amount,Note\nc1,10,\"Damaged:\nroof,door,window\"",
        "Claim,Amount,Note\nc1,10,\"Paid\n1,200 in March\n\nby cheque\"",
        "Note,Claim,Amount\n\"Flat 4\nLeeds\",c1,10",
        "Note,Claim,Amount\n\"Smith, J, and\nJones, K\",c1,10",
        "\"Free\ntext\",Claim,Amount\nx,c1,10",
    ] {
        noted.gives(rows, "claim(c1,10)");
    }
}

#[test]
fn damage_is_refused_or_pointed_out() {
    let list = upload(PLAIN, "waived.csv");
    list.refuses("flood\nriot\0\0\0\0", &["waived.csv:2", "zero byte"]);
    NAMED.refuses("Claim,Amount,FullName,Note\nc1,1,a,b\0\0\0\0c\n", &["cost.CSV:2", "zero byte"]);
    upload(PLAIN, "waived.csv --encoding cp1251").refuses("a\n\0b", &["waived.csv:2", "zero byte"]);
    list.warns("a\nri\u{1b}ot", r#"waived(a) waived(e"ri\u001bot")"#, &["waived.csv:2", "U+001B"]);
    list.warns("Z\u{fffd}rich", "waived(\"Z\u{fffd}rich\")", &["U+FFFD"]);
    list.warns("ZÃ¼rich", "waived(\"ZÃ¼rich\")", &["another encoding"]);
    list.gives("SÃO PAULO\nChâteau\r\n\u{1a}", r#"waived("Château") waived("SÃO PAULO")"#);
}

#[test]
fn utf_16_needs_no_mark_in_any_script() {
    let text = "Иван\nОльга\n";
    let facts = r#"waived("Иван") waived("Ольга")"#;
    upload(PLAIN, "waived.csv")
        .gives(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), facts);
    upload(PLAIN, "waived.csv")
        .gives(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), facts);
}
