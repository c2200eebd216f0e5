//! One key with two spellings in two files.

use super::{DataSource, LoadOptions, NamedBytes, Warning, assert_one_warning, load};

const DUE: &str = "due(C) :- claim(C,_) & ~paid(C,_)";

/// `files` are the name and the text of each.
fn warnings(rules: &str, files: [[&str; 2]; 2]) -> Vec<Warning> {
    let sources = files.map(|[name, text]| NamedBytes { name, bytes: text.as_bytes() });
    let loaded =
        load(rules, &LoadOptions::default(), &sources.each_ref().map(|source| source as &dyn DataSource));
    assert!(loaded.facts.is_ok(), "{loaded:?}");
    loaded.warnings
}

#[test]
fn twins_in_columns_that_the_rules_match_get_a_warning() {
    for [one, other] in [
        ["c1", "C1"],
        ["12a", "12A"],
        ["old_mill_zone", "old_mill_Zone"],
        ["7", "007"],
        ["12.5", "12.50"],
        ["CL-1", "cl-1"],
        ["cl1", "CL-1"],
        ["old_mill", "Old Mill"],
        ["Old Mill", "Old\u{a0}Mill"],
        ["Muller", "Müller"],
        ["c1", "\u{441}1"],
        ["c1", "'c1'"],
    ] {
        for [claim, paid] in [[one, other], [other, one]] {
            let found =
                warnings(DUE, [["claim.csv", &format!("{claim},1")], ["paid.csv", &format!("{paid},1")]]);
            assert_one_warning(&found, &[".csv:1", one, other, "`claim`", "`paid`"]);
        }
    }
}

#[test]
fn twins_are_found_in_any_form_of_file() {
    let claims = ["claim.csv", "c1,1\nc2,1\nc3,1"];
    let found =
        warnings(DUE, [claims, ["more.json", "{\"paid\": [[\"c3\", 1],\n[\"C1\", 1], [\"C2\", 1]]}"]]);
    assert_one_warning(&found, &["more.json:2", "`\"C1\"` in `paid`", "`c1` in `claim`", "1 other value"]);
    let found = warnings(DUE, [["facts", "paid(9,1)\npaid(\"7\",1)"], ["claim.csv", "7,1"]]);
    assert_one_warning(&found, &["facts:2", "`\"7\"`", "`7`"]);
}

#[test]
fn columns_are_matched_in_many_ways() {
    for rules in [
        "due(C) :- claim(C,_) & ~settled(C)  settled(C) :- paid(C,_)",
        "due(C) :- claim(C,_) & paid(D,_) & distinct(C,D)",
        "due(C) :- claim(C,_) & paid(D,_) & same(C,D)",
        "due(C,N) :- claim(C,_) & evaluate(payments(C),N)  payments(C) := countofall(A,paid(C,A))",
    ] {
        assert_one_warning(
            &warnings(rules, [["claim.csv", "c1,1"], ["paid.csv", "C1,1"]]),
            &["paid.csv:1", "C1"],
        );
    }
}

#[test]
fn other_twins_get_none() {
    for [claims, payments] in [
        // The columns are not matched.
        ["bob,Bob", "bob,BOB"],
        ["c1,1200", "c1,1200.00"],
        // Each has its exact match.
        ["aB,1\nab,1", "aB,1"],
        // They are no twins.
        ["1-12,1", "11-2,1"],
        ["-5,1", "05,1"],
        ["C++,1", "c,1"],
    ] {
        assert_eq!(warnings(DUE, [["claim.csv", claims], ["paid.csv", payments]]), [], "{claims}");
    }
}
