//! `apply --output`.

use serde_json::json;

use crate::{FAMILY, Folder, mentions};

const SAVE: [&str; 6] = ["apply", "adopt(a,b)", "--facts", "facts", "--output", "facts"];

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

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::SAVE;
    use crate::{EPILOG, FAMILY, Folder, Run};

    /// Saves a large dataset over itself, while no file may grow past a few blocks.
    fn save_without_room(setup: &str) -> (Folder, Run) {
        let old: String = (0..5000).map(|n| format!("parent({n},{n})\n")).collect();
        let family = Folder::new(FAMILY).with("data/facts", &old);
        let save = "apply 'adopt(a,b)' --facts data --output data/facts";
        let script = format!("{setup}; ulimit -f 8; exec \"$0\" run rules.epilog -- {save}");
        let run = family.command("sh").args(["-c", &script, EPILOG]).output().unwrap().into();
        assert_eq!(family.read("data/facts"), old);
        (family, run)
    }

    #[test]
    fn a_full_disk_leaves_the_old_file_whole() {
        // With the signal ignored, a write fails as it does on a full disk.
        let (family, run) = save_without_room("trap '' XFSZ");
        run.fails(&["cannot save data/facts"]);
        assert_eq!(fs::read_dir(family.0.path().join("data")).unwrap().count(), 1);
    }

    #[test]
    fn a_kill_leaves_the_old_file_whole() {
        // The signal kills the process in the middle of a write, unless whatever runs the tests ignores it.
        let (family, run) = save_without_room("ulimit -c 0");
        let probe =
            family.command("sh").args(["-c", "ulimit -c 0; kill -s XFSZ $$; exit 2"]).status().unwrap();
        assert_eq!(run.status, probe.code());
        family.run(&["query", "parent(X,Y)", "--count", "--facts", "data"]).prints(0, &["5000"]);
    }

    #[test]
    fn links_and_permissions_stay() {
        let family = Folder::new(FAMILY).with("real", "stranger(b)");
        let path = |name| family.0.path().join(name);
        fs::set_permissions(path("real"), fs::Permissions::from_mode(0o600)).unwrap();
        symlink("real", path("facts")).unwrap();
        family.run(&SAVE).prints(0, &[]);
        assert_eq!(family.read("real"), "parent(a,b)\n");
        assert!(path("facts").is_symlink());
        assert_eq!(path("real").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}
