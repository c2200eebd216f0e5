//! The files that a dataset is never saved in.

use std::fs;
use std::path::Path;

use epilog_session::RuleSet;
use epilog_session::load::FileForm;
use epilog_session::render::{OutputFormat, holds_only_facts};

use super::destination::through_links;
use crate::failure::Failure;
use crate::files::is_document;

/// Refuses a file that `--facts` would not read back as Epilog text, or that holds some of the rules.
pub fn check_destination(path: &Path, format: OutputFormat, rules: &RuleSet) -> Result<(), Failure> {
    if holds_rules(path, rules) {
        return Err(Failure::new(format!("cannot save {}: it is one of the rule files", path.display())));
    }
    let reads_back = FileForm::of(path) == FileForm::Epilog && !is_document(path);
    if format == OutputFormat::Text && reads_back {
        return Ok(());
    }
    Err(Failure::new(
        "a dataset is saved only as Epilog text, under a name such as facts.epilog; for JSON or CSV, \
         leave out `--output`, pass `--format` and redirect what is printed",
    ))
}

/// Whether a file is one of the program's, and holds more than facts.
fn holds_rules(path: &Path, rules: &RuleSet) -> bool {
    // A built checker may have moved, so it knows its files only by their last names.
    let target = through_links(path);
    let has_same_name =
        |rule_file: &&str| through_links(rule_file.as_ref()).file_name() == target.file_name();
    let is_rule_file = path.is_file() && rules.file_names().iter().any(has_same_name);
    is_rule_file && fs::read(path).is_ok_and(|contents| !holds_only_facts(&contents, rules.dialect()))
}
