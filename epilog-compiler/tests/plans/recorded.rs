//! What `epilog emit --plan` prints for a range of programs, so that no plan changes unnoticed.
//!
//! After a change that is meant, run the test with `UPDATE_EXPECT=1` and read the difference.

use std::fs;
use std::path::Path;

use epilog_compiler::{Source, check, plan};
use epilog_term::Dialect;

/// Where the programs are, from the root of the workspace.
const FOLDERS: [&str; 7] = [
    "benches/data/workloads",
    "benches/law",
    "epilog-compiler/tests/plans/rules",
    "examples/connectfour",
    "examples/insurance",
    "examples/tictactoe",
    "tests/games/rules",
];

#[test]
fn plans_are_as_recorded() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let snapshots = package.join("tests/plans/snapshots");
    let mut count = 0;
    for folder in FOLDERS {
        let folder = package.with_file_name(folder);
        for entry in fs::read_dir(&folder).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_none_or(|extension| extension != "epilog") {
                continue;
            }
            let source =
                Source::new(path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
            let program = check(vec![source], Dialect::Textbook).program.unwrap();
            let shown = plan::plan(&program, plan::PlanOptions { game: true }).to_string();
            let name = format!(
                "{}.{}.txt",
                folder.file_name().unwrap().display(),
                path.file_stem().unwrap().display()
            );
            expect_test::expect_file![snapshots.join(name)].assert_eq(&shown);
            count += 1;
        }
    }
    assert_eq!(count, fs::read_dir(snapshots).unwrap().count(), "a snapshot has no program");
}
