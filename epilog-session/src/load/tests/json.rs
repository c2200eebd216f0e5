//! JSON files.

use super::{COSTS, DECLARED, PLAIN, Upload, check_encodings, upload};

const FILE: Upload = upload(PLAIN, "facts.JSON");

#[test]
fn any_encoding_and_line_end() {
    check_encodings(
        &FILE,
        "{\n\"cost\": [[\"c1\", 1250.5, \"José\"],\n[\"c2\", 30, \"Smith, J\"], [\"c3\", -7, \"bob\"]]}\n",
    );
}

#[test]
fn numbers_keep_their_spelling() {
    let numbers = r#"{"waived": [1.10, 1.1, "1.100", 123456789012345678901234567890, 1.5e3, 25E-3]}"#;
    let facts = "waived(0.025) waived(1.1) waived(1.10) waived(1.100) waived(1500) waived(123456789012345678901234567890)";
    FILE.gives(numbers, facts);
    FILE.refuses(r#"{"waived": [1e999999999]}"#, &["exponent"]);
}

#[test]
fn strings_are_never_parsed() {
    FILE.gives(
        r#"{"waived": [["f(a)"], ["X"], ["a\"\n"], [""]]}"#,
        r#"waived("") waived("X") waived(e"a\"\n") waived("f(a)")"#,
    );
    FILE.gives("{\"waived\": [\"Jose\u{301}\"]}", "waived(\"José\")");
}

#[test]
fn lists_truths_and_repeated_keys() {
    FILE.gives(
        r#"{"closed": true, "waived": [[["a", [1]]]], "waived": [false]}"#,
        "closed waived(false) waived([a,[1]])",
    );
    FILE.gives(r#"{"closed": false}"#, "");
    FILE.gives(r#"{"closed": [[]]}"#, "closed");
}

#[test]
fn rows_may_be_objects_when_the_columns_have_names() {
    let rows = r#"[{"full name": "José", "claim": "c1", "AMOUNT": 1250.5, "extra": {"a": null}},
        ["c2", 30, "Smith, J"], {"Claim": "c3", "Amount": -7, "full_name": "bob"}]"#;
    upload(DECLARED, "cost.json").gives(rows, COSTS);
    upload(DECLARED, "a.json").gives(format!("{{\"cost\": {rows}}}"), COSTS);
    upload(PLAIN, "cost.json").refuses(rows, &["cost.json:1:2", "#[base]"]);
    upload(DECLARED, "cost.json").refuses(r#"[{"claim": "c1", "amount": 1}]"#, &["`FullName`"]);
}

#[test]
fn mistakes_are_named_and_placed() {
    FILE.refuses("{\"waived\":\n[[null]]}", &["facts.JSON:2:3", "null"]);
    FILE.refuses(r#"{"waived": ["a",]}"#, &["comma"]);
    FILE.refuses("// export\n{}", &["comment"]);
    FILE.refuses(r#"{"waived": [["a", "b"]]}"#, &["1 argument"]);
    FILE.refuses(r#"{"dear": [["a"]]}"#, &["view"]);
    FILE.refuses(r#"{"no name": [["a"]]}"#, &["`no name`"]);
    FILE.refuses(format!("{{\"waived\": {}", "[".repeat(100_000)), &["nested"]);
    FILE.refuses("", &["end"]);
}

#[test]
fn a_value_on_each_line_is_named_as_json_lines() {
    let row = r#"{"claim": "c1", "amount": 1, "full name": "x"}"#;
    for text in
        [format!("{row}\n{row}\n"), format!("{row},\r\n{row}"), "[\"c1\",1,\"x\"]\n[\"c2\",2,\"y\"]".into()]
    {
        upload(DECLARED, "cost.json").refuses(text, &["cost.json:2:1", "JSON Lines", "one array"]);
    }
    FILE.refuses("{\"waived\": [1]}\n{\"waived\": [2]}", &["facts.JSON:2:1", "JSON Lines"]);
    upload(DECLARED, "cost.ndjson").refuses(format!("{row}\n{row}"), &["JSON Lines", "one array"]);
}

#[test]
fn a_curly_quote_is_named() {
    FILE.refuses("{“waived”: []}", &["facts.JSON:1:2", "curly", "straight"]);
}
