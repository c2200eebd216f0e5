//! The commands that ask one thing and print the result.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use epilog_runtime::{GroundAtom, RuleCost};

use crate::arguments::{Command, Format};
use crate::failure::{Failure, Outcome, Verdict, excerpt, told};
use crate::output::{self, Group, Items};
use crate::progress::{self, Task};
use crate::rules::RuleSet as Rules;
use crate::session::Session;
use crate::{explanation, files};

/// Refuses options that do not go with the command, before any work is done.
pub(crate) fn check(command: &Command, format: Format, rules: &Rules) -> Result<(), Failure> {
    match (command, format) {
        (Command::Apply { output: Some(path), .. }, _) => output::check_destination(path, format, rules),
        (Command::Why { .. }, Format::Csv) => Err(Failure::new("`why` prints text, JSON or HTML, not CSV")),
        (Command::Why { .. }, _) => Ok(()),
        (_, Format::Html) => Err(Failure::new("only `why` prints HTML")),
        (Command::Batch, Format::Csv) => Err(Failure::new("`batch` replies in JSON, not CSV")),
        _ => Ok(()),
    }
}

impl Session {
    /// Runs one step of a command, with its progress and warnings.
    fn step<T>(
        &mut self,
        text: &str,
        work: impl FnOnce(&mut Self, &str) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let _task = Task::start(text, None);
        self.intake.constants.pass_over(self.database.terms());
        let result = work(self, text);
        self.report_warnings();
        result
    }

    /// The same for a goal or an action as it was typed.
    fn ask<T>(
        &mut self,
        text: &str,
        work: impl FnOnce(&mut Self, &str) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.check_variables(text);
        self.step(text, work).inspect_err(|_| {
            if Path::new(text).is_file() {
                progress::warn(format_args!(
                    "{} is a file; each file of facts needs its own `--facts`",
                    excerpt(text)
                ));
            }
        })
    }

    /// Runs a command, and then reports the cost of its rules if the options ask for that.
    pub(crate) fn profiled(&mut self, command: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if !self.options.profile {
            return command(self);
        }
        self.database.start_profile();
        let outcome = command(self);
        report_profile(&self.database.profile());
        outcome
    }

    fn print(&self, items: &Items, key: &str) -> Result<(), Failure> {
        Ok(output::print(items, self.database.terms(), self.options.format, key)?)
    }
}

pub(crate) fn query(session: &mut Session, goals: &[String]) -> Outcome {
    let mut items = Items(vec![Group::default(); goals.len()]);
    for (goal, answers) in goals.iter().zip(&mut items.0) {
        session.ask(goal, |session, goal| session.answer(goal, answers))?;
    }
    told(items.iter().next().is_some(), session.print(&items, "answers"))
}

pub(crate) fn count(session: &mut Session, goals: &[String]) -> Outcome {
    let counts = goals.iter().map(|goal| session.ask(goal, Session::count)).collect::<Result<Vec<_>, _>>()?;
    let (texts, mut out) = (counts.iter().map(usize::to_string).collect::<Vec<_>>(), output::stdout());
    let written = match session.options.format {
        Format::Json => writeln!(out, "{{\"counts\":[{}]}}", texts.join(",")),
        _ => writeln!(out, "{}", texts.join("\n")),
    };
    told(counts.iter().any(|&count| count > 0), written.and_then(|()| out.flush()))
}

fn numbered<Id: Copy + Into<usize>>(atoms: &[GroundAtom<Id>]) -> Vec<(usize, Vec<epilog_runtime::Value>)> {
    atoms.iter().map(|atom| (atom.id.into(), atom.arguments.clone())).collect()
}

pub(crate) fn expand(session: &mut Session, text: &str) -> Outcome {
    let (action, mut expansion) = session.ask(text, |session, text| {
        let action = session.action(text)?;
        let expansion = session.database.expand(action.id, &action.arguments)?;
        Ok((action, expansion))
    })?;
    expansion.actions.retain(|further| *further != action);
    let (schema, terms) = (session.database.schema(), session.database.terms());
    let part = |facts: &[(usize, Vec<epilog_runtime::Value>)], name: &dyn Fn(usize) -> String, negated| {
        let mut groups = BTreeMap::new();
        for (number, row) in facts {
            let group = groups.entry(number).or_insert_with(|| Group::new(&name(*number), row.len()));
            group.negated = negated;
            group.push(row);
        }
        Items::sorted(groups.into_values().collect(), terms).0
    };
    let operation = |number: usize| schema.operations[epilog_runtime::OperationId::new(number)].name.clone();
    let predicate = |number: usize| schema.predicates[epilog_runtime::PredicateId::new(number)].name.clone();
    let parts = [
        part(&numbered(&[action]), &operation, false),
        part(&numbered(&expansion.actions), &operation, false),
        part(&numbered(&expansion.additions), &predicate, false),
        part(&numbered(&expansion.deletions), &predicate, true),
    ];
    session.print(&Items(parts.into_iter().flatten().collect()), "expansion")?;
    Ok(Verdict::Yes)
}

pub(crate) fn apply(session: &mut Session, actions: &[String], destination: Option<&Path>) -> Outcome {
    actions.iter().try_for_each(|action| session.ask(action, Session::perform))?;
    match destination {
        Some(path) => session.step("saving", |session, _| save(session, path))?,
        None => session.print(&session.dataset(), "facts")?,
    }
    Ok(Verdict::Yes)
}

fn save(session: &mut Session, path: &Path) -> Result<(), Failure> {
    output::save(path, &session.dataset(), &mut *session.database)?;
    if let Some(folder) = session.options.facts.iter().find(|folder| files::is_one_of_several(path, folder)) {
        progress::warn(format_args!(
            "{} holds the whole dataset, so read it alone: the other files in {} still have any fact that was deleted",
            path.display(),
            folder.display()
        ));
    }
    Ok(())
}

pub(crate) fn why(session: &mut Session, fact: &str) -> Outcome {
    let found = session.ask(fact, Session::explain)?;
    let mut out = output::stdout();
    told(
        found.holds(),
        explanation::write(&found, session.options.format, &mut out).and_then(|()| out.flush()),
    )
}

/// Reports what each rule cost, the dearest first.
fn report_profile(costs: &[RuleCost]) {
    let total = costs.iter().map(|cost| cost.time.as_secs_f64()).sum::<f64>().max(f64::MIN_POSITIVE);
    progress::say(format_args!("{:>10} {:>6} {:>12}  rule", "ms", "share", "tuples"));
    for RuleCost { rule, time, tuples } in costs {
        let (milliseconds, share) = (time.as_secs_f64() * 1e3, time.as_secs_f64() / total * 100.0);
        let rule = rule.strip_prefix("the rule for ").unwrap_or(rule);
        progress::say(format_args!("{milliseconds:10.3} {share:5.1}% {tuples:12}  {rule}"));
    }
}
