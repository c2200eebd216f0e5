//! What a save leaves alone: streams, owners, links, and the old file when it is stopped.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;

use crate::saving::SAVE;
use crate::{EPILOG, FAMILY, Folder, Run, mentions};

const STARTING: &str = "parent(art,bob)\nparent(bob,cal)\nparent(bob,coe)\n";

impl Folder {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs a script in which `$checker` starts a checker's command line.
    fn script(&self, script: &str) -> Run {
        let mut shell = self.command("sh");
        shell.env("EPILOG", EPILOG).arg("-c");
        shell.arg(script.replace("$checker", "\"$EPILOG\" run rules.epilog --")).output().unwrap().into()
    }

    fn count_files(&self, folder: &str) -> usize {
        fs::read_dir(self.path(folder)).unwrap().count()
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }

    /// The owner, the group and the mode of a file.
    fn access(&self, name: &str) -> (u32, u32, u32) {
        let about = self.path(name).metadata().unwrap();
        (about.uid(), about.gid(), about.mode() & 0o7777)
    }
}

#[test]
fn an_open_descriptor_keeps_what_comes_before_and_after() {
    for script in [
        "echo before > log; $checker apply --output /dev/stdout >> log; echo after >> log",
        "{ echo before; $checker apply --output /dev/stdout; echo after; } > log",
        "exec 7> log; echo before >&7; $checker apply --output /dev/fd/7; echo after >&7",
        "ln -s /dev/stderr link; { echo before; $checker apply --output link; echo after; } > log 2>&1",
        "{ echo before; $checker apply --output /dev/stdout; echo after; } | cat > log",
    ] {
        let family = Folder::new(FAMILY);
        family.script(script).prints(0, &[]);
        assert_eq!(family.read("log"), format!("before\n{STARTING}after\n"), "{script}");
    }
}

#[test]
fn a_file_that_is_open_for_reading_is_not_replaced() {
    let family = Folder::new(FAMILY).with("facts", "stranger(b)");
    family.script("$checker apply --output /dev/stdin < facts").fails(&["cannot save /dev/stdin"]);
    assert_eq!(family.read("facts"), "stranger(b)");
}

#[test]
fn a_named_pipe_stays_a_pipe() {
    let family = Folder::new(FAMILY);
    family
        .script("mkfifo pipe; cat pipe > log & $checker apply --output pipe; wait; test -p pipe")
        .prints(0, &[]);
    assert_eq!(family.read("log"), STARTING);
}

#[test]
fn symbolic_links_and_permissions_stay() {
    let family = Folder::new(FAMILY).with("real", "stranger(b)");
    family.set_mode("real", 0o640);
    let access = family.access("real");
    symlink("real", family.path("facts")).unwrap();
    family.run(&SAVE).prints(0, &[]);
    assert_eq!(family.read("real"), "parent(a,b)\n");
    assert!(family.path("facts").is_symlink());
    assert_eq!(family.access("real"), access);
}

#[test]
fn a_hard_link_that_is_left_behind_gets_a_warning() {
    let family = Folder::new(FAMILY).with("facts", "stranger(b)");
    fs::hard_link(family.path("facts"), family.path("twin")).unwrap();
    mentions(&family.run(&SAVE).err, &["warning: facts was saved", "hard links"]);
    assert_eq!(family.read("twin"), "stranger(b)");
}

/// A folder whose facts belong to the user 1234 and the group 4321. Only an administrator can make one.
fn with_facts_of_others(mode: u32) -> Option<Folder> {
    let family = Folder::new(FAMILY).with("facts", "stranger(b)");
    family.set_mode("facts", mode);
    chown(family.path("facts"), Some(1234), Some(4321)).ok()?;
    Some(family)
}

#[test]
fn the_owner_and_the_group_stay() {
    let Some(family) = with_facts_of_others(0o660) else { return };
    family.run(&SAVE).prints(0, &[]);
    assert_eq!(family.access("facts"), (1234, 4321, 0o660));
}

#[test]
fn an_owner_or_a_group_that_cannot_stay_gets_a_warning() {
    let Some(family) = with_facts_of_others(0o664) else { return };
    family.set_mode(".", 0o777);
    family.set_mode("rules.epilog", 0o644);
    // The command's own folder may be closed to other users. A child copies it, so that no thread here holds it open.
    family.script("cp \"$EPILOG\" epilog; chmod 755 epilog").prints(0, &[]);
    let save_as = |user, group| {
        let mut command = family.command("./epilog");
        command.args(["run", "rules.epilog", "--"]).args(SAVE).uid(user).gid(group);
        Run::from(command.output().unwrap())
    };
    mentions(&save_as(1235, 4321).err, &["user 1234"]);
    assert_eq!(family.access("facts"), (1235, 4321, 0o664));
    mentions(&save_as(1235, 4322).err, &["group 4321"]);
    assert_eq!(family.access("facts"), (1235, 4322, 0o644));
}

fn many_facts(count: usize) -> String {
    (0..count).map(|number| format!("parent({number},{number})\n")).collect()
}

#[test]
fn a_full_disk_leaves_only_the_old_file() {
    let old = many_facts(5000);
    let family = Folder::new(FAMILY).with("data/facts", &old);
    let save = "ulimit -c 0; ulimit -f 8; exec $checker apply 'adopt(a,b)' --facts data --output data/facts";
    // With the signal of the limit ignored, a write fails as it does on a full disk.
    family.script(&format!("trap '' XFSZ; {save}")).fails(&["cannot save data/facts"]);
    assert_ne!(family.script(save).status, Some(0));
    assert_eq!(family.read("data/facts"), old);
    assert_eq!(family.count_files("data"), 1);
}

#[test]
fn a_signal_leaves_one_whole_file() {
    const FACTS: usize = 50_000;
    let old = many_facts(FACTS);
    for (signal, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let family = Folder::new(FAMILY).with("data/facts", &old);
        let mut save = family.checker(&["apply", "adopt(a,b)", "--facts", "data", "--output", "data/facts"]);
        let mut child = save.stderr(File::create(family.path("log")).unwrap()).spawn().unwrap();
        let mut has_ended = false;
        while !has_ended && family.count_files("data") == 1 {
            std::thread::yield_now();
            has_ended = child.try_wait().unwrap().is_some();
        }
        if !has_ended {
            family.script(&format!("kill -s {signal} {}", child.id()));
        }
        // The save may end first, or whatever runs the tests may have the signal ignored.
        let status = child.wait().unwrap();
        assert!(status.success() || status.signal() == Some(number), "{status}: {}", family.read("log"));
        let facts = family.read("data/facts");
        assert!(facts == old || facts.lines().count() == FACTS + 1);
        assert_eq!(family.count_files("data"), 1);
    }
}
