//! The commands of the shell.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use epilog_compiler::Source;
use epilog_runtime::{Dialect, Error, Value};

use super::COMMANDS;
use crate::arguments::{self, Format, Options};
use crate::failure::{Failure, Verdict};
use crate::rules::RuleSet as Rules;
use crate::session::Session;
use crate::{commands, output, progress};

/// The number of a predicate, and its arguments.
type Fact = (usize, Vec<Value>);

pub(super) struct Files {
    pub(super) rules: Vec<PathBuf>,
    pub(super) dialect: Dialect,
    pub(super) options: Options,
}

/// A fact that was really added, or else removed. As text, it outlives a reload.
struct Change {
    added: bool,
    fact: String,
}

pub(super) struct Explorer {
    pub(super) session: Session,
    files: Files,
    /// What each command changed, the oldest first.
    history: Vec<Vec<Change>>,
}

impl Files {
    fn open(&self) -> Result<Session, Failure> {
        let sources: Result<_, _> = self.rules.iter().map(|path| Source::read(path)).collect();
        let sources = sources.map_err(|error| error.to_string())?;
        let checked = epilog_compiler::check(sources, self.dialect);
        if !checked.diagnostics.is_empty() {
            progress::say(checked.render().trim_end());
        }
        let program =
            checked.program.ok_or_else(|| Failure::new("the rules have errors, and were not loaded"))?;
        let mut session = Session::open(Rules::Interpreted(Arc::new(program)), self.options.clone())?;
        session.adopt_unmentioned()?;
        Ok(session)
    }
}

impl Explorer {
    pub(super) fn open(files: Files) -> Result<Self, Failure> {
        Ok(Self { session: files.open()?, files, history: Vec::new() })
    }

    pub(super) fn execute(&mut self, command: &str, rest: &str) -> Result<(), Failure> {
        if let Some((_, takes, _)) = COMMANDS.iter().find(|found| found.0 == command && !found.1.is_empty())
            && rest.is_empty()
        {
            return Err(Failure::new(format!("write `{command} {takes}`")));
        }
        let session = &mut self.session;
        match command {
            "count" => session.profiled(|session| commands::count(session, &[rest.into()])).map(drop),
            "why" => commands::why(session, rest).map(drop),
            "expand" => commands::expand(session, rest).map(drop),
            "facts" => commands::apply(session, &[], None).map(drop),
            "save" => {
                let path = &file_name(rest);
                output::check_destination(path, Format::Text, &session.rules)?;
                commands::apply(session, &[], Some(path)).map(drop)
            }
            "add" | "remove" => {
                self.record(|explorer, changes| explorer.change(rest, command == "add", changes))
            }
            "apply" => self.record(|explorer, changes| explorer.apply(rest, changes)),
            "undo" => {
                let last = self.history.pop().ok_or_else(|| Failure::new("there is nothing to undo"))?;
                show(&self.take_back(&last)?)
            }
            "reload" => self.reload(),
            "names" => print([arguments::vocabulary(session.database.schema())]),
            "help" => {
                print(COMMANDS.map(|(name, takes, does)| format!("{:16}{does}", format!("{name} {takes}"))))
            }
            _ if session.profiled(|session| commands::query(session, &[rest.into()]))? == Verdict::No => {
                print(["no answers".into()])
            }
            _ => Ok(()),
        }
    }

    /// Makes changes that `undo` takes back together. If the work fails, none is left.
    fn record(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Vec<Change>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut changes = Vec::new();
        self.session.intake.constants.pass_over(self.session.database.terms());
        let result = work(self, &mut changes);
        self.session.report_warnings();
        if let Err(failure) = result {
            return self.take_back(&changes).and(Err(failure));
        }
        show(&changes)?;
        self.history.extend(Some(changes).filter(|changes| !changes.is_empty()));
        Ok(())
    }

    fn take_back(&mut self, changes: &[Change]) -> Result<Vec<Change>, Failure> {
        let mut reverse = Vec::new();
        changes.iter().rev().try_for_each(|change| self.change(&change.fact, !change.added, &mut reverse))?;
        Ok(reverse)
    }

    /// The text of each atom in a text.
    fn atoms(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let (terms, mut atoms) = (self.session.database.terms_mut(), Vec::new());
        let mut facts = self.session.reader.facts(text);
        while let Some(atom) = facts.next(terms)? {
            atoms.push(terms.show_atom(atom.name, atom.arguments));
        }
        Ok(atoms)
    }

    fn change(&mut self, text: &str, added: bool, changes: &mut Vec<Change>) -> Result<(), Failure> {
        for fact in self.atoms(text)? {
            let Session { database, intake, reader, .. } = &mut self.session;
            let atom = reader.atom(&fact, database.terms_mut()).map_err(Error::from)?;
            let (name, row) = (atom.name, atom.arguments.to_vec());
            intake.target(database.schema(), name, row.len(), 0).map_err(|mistake| mistake.message)?;
            intake.check_constants(database.terms(), &row, 0);
            self.session.adopt_unmentioned()?;
            if let Some(predicate) = self.session.intake.predicate(name, row.len()) {
                self.session.intake.check_uses(&*self.session.database, predicate, &row, 0);
                self.set(&(predicate, row), added, changes);
            }
        }
        Ok(())
    }

    fn set(&mut self, (predicate, row): &Fact, added: bool, changes: &mut Vec<Change>) {
        let database = &mut self.session.database;
        if if added {
            database.insert((*predicate).into(), row)
        } else {
            database.remove((*predicate).into(), row)
        } {
            let fact = database.terms().show_atom(
                &database.schema().predicates[epilog_runtime::PredicateId::new(*predicate)].name,
                row,
            );
            changes.push(Change { added, fact });
        }
    }

    fn apply(&mut self, text: &str, changes: &mut Vec<Change>) -> Result<(), Failure> {
        for action in self.atoms(text)? {
            let epilog_runtime::GroundAtom { id: operation, arguments } = self.session.action(&action)?;
            let mut expansion = self.session.database.expand(operation, &arguments)?;
            expansion.additions.sort();
            expansion.deletions.sort();
            expansion.deletions.retain(|fact| expansion.additions.binary_search(fact).is_err());
            expansion
                .deletions
                .iter()
                .for_each(|fact| self.set(&(fact.id.index(), fact.arguments.clone()), false, changes));
            expansion
                .additions
                .iter()
                .for_each(|fact| self.set(&(fact.id.index(), fact.arguments.clone()), true, changes));
        }
        Ok(())
    }

    fn reload(&mut self) -> Result<(), Failure> {
        self.session = self.files.open()?;
        for old in std::mem::take(&mut self.history) {
            let mut changes = Vec::new();
            for Change { added, fact } in old {
                if let Err(failure) = self.change(&fact, added, &mut changes) {
                    progress::warn(format_args!("the change to `{fact}` was dropped: {failure}"));
                }
            }
            self.history.extend(Some(changes).filter(|changes| !changes.is_empty()));
        }
        self.session.report_warnings();
        print(["reloaded".into()])
    }
}

/// A file's name as it is typed in other shells: perhaps in quotes, or after `~/`.
fn file_name(typed: &str) -> PathBuf {
    let quoted = ['"', '\''].into_iter().find_map(|quote| typed.strip_prefix(quote)?.strip_suffix(quote));
    let name = quoted.unwrap_or(typed);
    name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(name.into())
}

fn show(changes: &[Change]) -> Result<(), Failure> {
    match changes {
        [] => print(["nothing changed".into()]),
        _ => print(
            changes.iter().map(|change| format!("{} {}", if change.added { '+' } else { '-' }, change.fact)),
        ),
    }
}

fn print(lines: impl IntoIterator<Item = String>) -> Result<(), Failure> {
    let mut out = output::stdout();
    lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(out.flush()?)
}
