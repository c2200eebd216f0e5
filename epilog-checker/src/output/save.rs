//! Saving a dataset so that the file is either the old one or the whole new one.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use epilog_compiler::Source;
use epilog_runtime::reader::Reader;
use epilog_runtime::{Database, Terms};

use super::Items;
use crate::arguments::Format;
use crate::failure::{Failure, excerpt};
use crate::files::is_document;
use crate::load::Form;
use crate::rules::RuleSet as Rules;

/// Refuses a file that `--facts` would not read back as Epilog text, or that holds some of the rules.
pub(crate) fn check_destination(path: &Path, format: Format, rules: &Rules) -> Result<(), Failure> {
    if holds_rules(path, rules) {
        return Err(Failure::new(format!("cannot save {}: it is one of the rule files", path.display())));
    }
    if format == Format::Text && Form::of(path) == Form::Epilog && !is_document(path) {
        return Ok(());
    }
    Err(Failure::new(
        "a dataset is saved only as Epilog text, under a name such as facts.epilog; for JSON or CSV, \
         leave out `--output`, pass `--format` and redirect what is printed",
    ))
}

/// Whether a file is one of the program's, and holds more than facts.
fn holds_rules(path: &Path, rules: &Rules) -> bool {
    // A built checker may have moved, so it knows its files only by their last names.
    let name = |path: &Path| through_links(path).file_name().map(OsStr::to_owned);
    let own = path.is_file() && rules.names().iter().any(|own| name(own.as_ref()) == name(path));
    let Some(Ok(source)) = own.then(|| Source::read(path)) else { return false };
    let (mut reader, mut terms) = (Reader::new(rules.empty().schema().dialect), Terms::new());
    let mut facts = reader.facts(&source.text);
    loop {
        match facts.next(&mut terms) {
            Ok(Some(fact)) if fact.variable.is_none() => {}
            found => return !matches!(found, Ok(None)),
        }
    }
}

/// Replaces the file with these facts of the database.
pub(crate) fn save(path: &Path, items: &Items, database: &mut dyn Database) -> Result<(), Failure> {
    let write = |file: &File| write_checked(file, items, database);
    let result = match fs::metadata(path) {
        // A device or a pipe cannot be replaced.
        Ok(about) if !about.is_file() => File::create(path).and_then(|file| { write }(&file)),
        old => replace(&through_links(path), old.ok().map(|about| about.permissions()), write),
    };
    result.map_err(|error| Failure::new(format!("cannot save {}: {error}", path.display())))
}

/// The file that a link leads to, which need not exist.
fn through_links(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| fs::read_link(path).ok().map(|target| path.with_file_name("").join(target));
    std::iter::successors(Some(path.into()), follow).take(40).last().unwrap_or_default()
}

fn replace(
    path: &Path,
    permissions: Option<fs::Permissions>,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::other("the file is read-only"));
    }
    // The name is hidden, so a draft that a kill leaves behind is not read with its folder.
    let draft = path.with_file_name(format!(".epilog-{:016x}.tmp", RandomState::new().hash_one(0)));
    let file = File::create_new(&draft)?;
    let written = (permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions)))
        .and_then(|()| write(&file))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| _ = fs::remove_file(&draft))?;
    // This hastens the new name to the disk where the system allows it. The file is whole either way.
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Writes each fact, having seen that it reads back as itself.
fn write_checked(file: &File, items: &Items, database: &mut dyn Database) -> io::Result<()> {
    let (mut out, mut line) = (BufWriter::with_capacity(64 << 10, file), String::new());
    let mut reader = Reader::new(database.schema().dialect);
    for (group, row) in items.iter() {
        line.clear();
        group.write(database.terms(), row, &mut line)?;
        let reason = match reader.atom(&line, database.terms_mut()) {
            Ok(atom) if atom.name == group.name && atom.arguments == row => {
                writeln!(out, "{line}")?;
                continue;
            }
            Ok(_) => "it would be another fact".into(),
            Err(error) => error.message,
        };
        return Err(io::Error::other(format!("{} could not be read back: {reason}", excerpt(&line))));
    }
    out.flush()
}
