//! Files of Epilog facts, and slips in any file.

use super::{
    COSTS, LoadOptions, NamedBytes, PLAIN, Upload, assert_one_warning, check_encodings, load, upload,
};

const FACTS: Upload = upload(PLAIN, "facts.txt");

#[test]
fn any_encoding_and_line_end() {
    check_encodings(
        &FACTS,
        "% costs\ncost(c1, 1250.5, \"José\").\n cost(c2,30,\"Smith, J\") \ncost(c3,-7,bob)\n",
    );
}

#[test]
fn other_code_pages_need_their_name() {
    let cyrillic = encoding_rs::WINDOWS_1251.encode("closed\nwaived(\"Иванов\")").0;
    FACTS.refuses(&cyrillic, &["facts.txt:2", "--encoding"]);
    upload(PLAIN, "facts.txt --encoding cp1251").gives(&cyrillic, "closed waived(\"Иванов\")");
    FACTS.refuses(b"waived(\"Jos\xc3\xa9\")\nwaived(\"Ren\xe9\")", &["facts.txt:2", "UTF-8"]);
    FACTS.refuses(b"PK\x03\x04", &["workbook"]);
}

#[test]
fn facts_that_do_not_fit_the_rules_are_errors() {
    FACTS.refuses(format!("{COSTS}\n dear(c1)"), &["facts.txt:2:2", "`dear` is a view"]);
    FACTS.refuses("\r\rcost(c1,5)", &["facts.txt:3:1", "3 arguments", "2 here"]);
    FACTS.refuses("close", &["operation"]);
    FACTS.refuses("waived(X)", &["facts.txt:1:", "variable"]);
}

#[test]
fn unmentioned_facts_are_kept() {
    FACTS.gives("note(b) waived(c1) note(a) note(b) urgent urgent", "urgent note(a) note(b) waived(c1)");
}

#[test]
fn a_predicate_that_nearly_matches_gets_a_warning() {
    for name in ["wiaved", "waive", "waivedd", "waiveD", "wayved"] {
        let facts = format!("{name}(c1) {name}(c2)");
        FACTS.warns(&facts, &facts, &["facts.txt:1:1", name, "`waived`"]);
    }
}

#[test]
fn a_constant_that_nearly_matches_gets_a_warning() {
    for slip in [
        "\"storm\"",
        "\"Storm\"",
        "\"STORM \"",
        "sTorm",
        "strom",
        "stom",
        "storms",
        "torm",
        "tsorm",
        "stoem",
        "\"ｓｔｏｒｍ\"",
        "storm.",
    ] {
        let facts = format!("cause(c1,{slip}) cause(c2,{slip})");
        FACTS.warns(&facts, &facts, &["facts.txt:1:1", slip, "`storm`"]);
    }
    FACTS.warns("zone(c1,12)", "zone(c1,12)", &["`12`", "`\"12\"`"]);
    FACTS.warns("age(c1,\"18\")", "age(c1,\"18\")", &["`\"18\"`", "`18`"]);
    upload(PLAIN, "cause.csv").warns(
        "c1,hail\nc2,Storm",
        "cause(c1,hail) cause(c2,\"Storm\")",
        &["cause.csv:2", "`storm`"],
    );
    upload(PLAIN, "a.json").warns(
        "{\"cause\":\n[[1,\"strom\"]]}",
        "cause(1,strom)",
        &["a.json:2", "`storm`"],
    );
}

#[test]
fn other_constants_get_none() {
    let facts = "p(claim2) p(golf) p(plan_b) p(stream)";
    upload("q :- p(claim1) | p(gold) | p(plan_a) | p(storm)", "facts").gives(facts, facts);
}

#[test]
fn a_difference_that_cannot_be_seen_is_named() {
    let rules =
        "listed(C) :- home(C,\"Old Mill\") | home(C,\"St John's\") | home(C,\"A\u{2013}1\") | home(C,c1)";
    for (cell, words) in [
        ("Old\u{a0}Mill", "the first has a no-break space"),
        ("Old Mi\u{200b}ll", "the first has a zero-width space"),
        ("St John’s", "the first has a curly apostrophe"),
        ("\u{41e}ld Mill", "the first has a Cyrillic letter"),
        ("\u{441}1", "the first has a Cyrillic letter"),
        ("A-1", "the second has an en dash"),
    ] {
        let warnings = upload(rules, "home.csv").load(format!("1,{cell}")).warnings;
        assert_one_warning(&warnings, &["home.csv:1", "is not the same as", words]);
    }
    let warnings = upload("p :- q(\"Москва\")", "q.csv").load("МОСКВА").warnings;
    assert!(warnings[0].message.ends_with("which the rules use"), "{warnings:?}");
}

#[test]
fn comments_and_strings_of_the_rules_are_not_their_words() {
    const RULES: &str =
        "p(X) :- knows(X,_) & ~said(\"Ann, 18 and Bob\") % As agreed with Ann and Bob, section 18";
    upload(RULES, "knows.csv").gives("Ann,Bob\nBob,Cal", r#"knows("Ann","Bob") knows("Bob","Cal")"#);
    upload(RULES, "facts").gives("knows(a,\"18\")", "knows(a,\"18\")");
    upload("p :- q(f([18]))", "facts").warns("q(\"18\")", "q(\"18\")", &["`18`"]);
}

#[test]
fn a_control_character_is_pointed_out_unless_it_is_written_as_an_escape() {
    FACTS.refuses("waived(a)\nwaived(b)\0\0", &["facts.txt:2", "zero byte"]);
    FACTS.warns("waived(\"a\u{7}\")", r#"waived(e"a\u0007")"#, &["facts.txt:1:10", "U+0007"]);
    FACTS.gives(r#"waived(e"a\u0000")"#, r#"waived(e"a\u0000")"#);
}

#[test]
fn a_file_of_no_use_gets_a_warning() {
    for (name, text, remark) in [
        ("facts", "% none", "holds no facts"),
        ("waived.csv", "", "holds no facts"),
        ("other.csv", "a", "mention none"),
    ] {
        let loaded = load(PLAIN, &LoadOptions::default(), &[&NamedBytes { name, bytes: text.as_bytes() }]);
        assert_one_warning(&loaded.warnings, &[name, remark]);
    }
}
