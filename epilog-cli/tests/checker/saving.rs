//! `apply --output`.

use serde_json::json;

use crate::{FAMILY, Folder, mentions};

pub(crate) const SAVE: [&str; 6] = ["apply", "adopt(a,b)", "--facts", "facts", "--output", "facts"];

#[test]
fn it_keeps_facts_that_the_rules_never_mention() {
    let family = Folder::new(FAMILY).with("facts", "stranger(b) note(\"keep me\") urgent");
    family.run(&SAVE).prints(0, &[]);
    assert_eq!(family.read("facts"), "urgent\nnote(\"keep me\")\nparent(a,b)\n");
}

#[test]
fn any_text_survives() {
    let texts =
        ["say \"hi\"", "a\nb\r\n", "back\\slash", "% no comment", "", " ", "X", "é😀\0\u{feff}\u{2028}"];
    let family = Folder::new(FAMILY).with("in.json", json!({"stranger": texts}).to_string());
    family.run(&["apply", "--facts", "in.json", "--output", "saved"]).prints(0, &[]);
    let (before, after) =
        (family.run(&["apply", "--facts", "in.json"]), family.run(&["apply", "--facts", "saved"]));
    assert_eq!(before.out.lines().count(), texts.len());
    assert_eq!(before.out, after.out);
}

#[test]
fn a_failure_leaves_the_file_alone() {
    let family = Folder::new(FAMILY).with("facts", "stranger(b)");
    family.run(&[&SAVE[..], &["absent(b)"]].concat()).fails(&["`absent`"]);
    family.run(&[&SAVE[..], &["--format", "json"]].concat()).fails(&["Epilog text"]);
    family.run(&["apply", "--output", "facts.csv"]).fails(&["Epilog text"]);
    assert_eq!(family.read("facts"), "stranger(b)");
}

#[test]
fn it_replaces_neither_rules_nor_a_workbook() {
    let family = Folder::new(FAMILY);
    family.run(&["apply", "--output", "./rules.epilog"]).fails(&["one of the rule files"]);
    family.run(&["apply", "--output", "claims.xlsx"]).fails(&["Epilog text"]);
    assert_eq!(family.read("rules.epilog"), FAMILY);
    let only_facts = Folder::new("parent(a,b)");
    only_facts.run(&["apply", "--output", "rules.epilog"]).prints(0, &[]);
}

#[test]
fn saving_beside_the_other_files_of_a_folder_gets_a_warning() {
    let family = Folder::new(FAMILY).with("data/stranger.csv", "b\n").with("alone/facts", "stranger(b)");
    let save = |folder, file| family.run(&["apply", "adopt(a,b)", "--facts", folder, "--output", file]);
    mentions(&save("data", "data/facts").err, &["read it alone"]);
    save("data", "facts").prints(0, &[]);
    save("alone", "alone/facts").prints(0, &[]);
}
