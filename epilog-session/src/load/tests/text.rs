//! Files of Epilog facts, and slips in any file.

use super::{COSTS, Case, PLAIN, check_encodings};

const FACTS: Case = Case(PLAIN, "facts.txt");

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
    Case(PLAIN, "facts.txt --encoding cp1251").gives(&cyrillic, "closed waived(\"Иванов\")");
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
    Case(PLAIN, "cause.csv").warns(
        "c1,hail\nc2,Storm",
        "cause(c1,hail) cause(c2,\"Storm\")",
        &["cause.csv:2", "`storm`"],
    );
    Case(PLAIN, "a.json").warns("{\"cause\":\n[[1,\"strom\"]]}", "cause(1,strom)", &["a.json:2", "`storm`"]);
}

#[test]
fn other_constants_get_none() {
    let facts = "p(claim2) p(golf) p(plan_b) p(stream)";
    Case("q :- p(claim1) | p(gold) | p(plan_a) | p(storm)", "facts").gives(facts, facts);
}
