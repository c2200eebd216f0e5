//! Carrying a request to the session, and its reply to the terminal.

use std::io::{self, Write};
use std::path::Path;

use epilog_runtime::RuleCost;
use epilog_session::mistake::excerpt;
use epilog_session::{Finding, Inquiry, Request, RuleSet, Session, render};

use crate::arguments::CommonOptions;
use crate::failure::{CommandResult, Failure, Verdict};
use crate::progress::{self, ProgressLine};
use crate::{files, save};

/// A session whose findings go to standard output, and whose warnings and progress go to standard error.
pub struct Console {
    /// The rules and their dataset.
    pub session: Session,
    pub(crate) options: CommonOptions,
}

impl Console {
    /// A session with the facts that the options name, or else the starting dataset.
    pub fn open(rules: RuleSet, options: CommonOptions) -> Result<Self, Failure> {
        let mut session = if options.facts.is_empty() {
            Session::starting(rules, options.settings())?
        } else {
            Session::empty(rules, options.settings())
        };
        files::load_all(session.loader(&options.tables, &mut progress::warn), &options.facts)?;
        Ok(Self { session, options })
    }

    /// Prints the answers to each goal.
    pub fn query(&mut self, goals: &[&str]) -> CommandResult {
        self.print(Inquiry::Answers(goals), goals)
    }

    /// Prints the number of answers to each goal.
    pub fn count(&mut self, goals: &[&str]) -> CommandResult {
        self.print(Inquiry::Counts(goals), goals)
    }

    /// Prints all that an action leads to.
    pub fn expand(&mut self, action: &str) -> CommandResult {
        self.print(Inquiry::Expansion(action), &[action])
    }

    /// Prints the proof of a fact, or why there is none.
    pub fn why(&mut self, fact: &str) -> CommandResult {
        self.print(Inquiry::Explanation(fact), &[fact])
    }

    /// Prints all stored facts.
    pub fn print_dataset(&mut self) -> CommandResult {
        self.print(Inquiry::Dataset, &["sorting"])
    }

    /// Performs an action.
    pub fn apply(&mut self, action: &str) -> Result<(), Failure> {
        self.send(&Request::Apply(action), &[action])?;
        Ok(())
    }

    /// Saves the dataset in a file that has passed [`check_destination`](crate::check_destination).
    pub fn save(&mut self, path: &Path) -> CommandResult {
        let _progress = ProgressLine::start("saving");
        save::save(path, &mut |out| self.session.save(out))?;
        if let Some(folder) = self.options.facts.iter().find(|folder| files::is_one_of_several(path, folder))
        {
            progress::warn(format_args!(
                "{} holds the whole dataset, so read it alone: the other files in {} still have any fact that was \
                 deleted",
                path.display(),
                folder.display()
            ));
        }
        Ok(Verdict::Yes)
    }

    /// Sends a request, and shows its progress and its warnings. `typed` has its goals or actions as they were typed.
    pub fn send(&mut self, request: &Request<'_>, typed: &[&str]) -> Result<Finding<'_>, Failure> {
        let progress_line = ProgressLine::start(typed.join(" "));
        let reply = self.session.reply(request);
        drop(progress_line);
        for warning in reply.warnings {
            progress::warn(&warning.message);
        }
        if reply.result.is_err()
            && let Some(file) = typed.iter().find(|text| Path::new(text).is_file())
        {
            progress::warn(format_args!(
                "{} is a file; each file of facts needs its own `--facts`",
                excerpt(file)
            ));
        }
        Ok(reply.result?)
    }

    fn print(&mut self, inquiry: Inquiry<'_>, typed: &[&str]) -> CommandResult {
        let format = self.options.format;
        let finding = self.send(&Request::ask(inquiry), typed)?;
        let verdict = if finding.is_no() { Verdict::No } else { Verdict::Yes };
        match render::write(&finding, format, &mut io::stdout()).map_err(Failure::from) {
            // A reader that has seen enough does not turn a no into a yes.
            Err(Failure::ClosedPipe) if verdict == Verdict::No => Ok(verdict),
            printed => printed.map(|()| verdict),
        }
    }

    /// Runs a command, and then reports the cost of its rules if the options ask for that.
    pub fn profiled(&mut self, command: &mut dyn FnMut(&mut Self) -> CommandResult) -> CommandResult {
        if !self.options.profile {
            return command(self);
        }
        self.session.start_profile();
        let result = command(self);
        report_profile(&self.session.profile());
        result
    }
}

/// Prints a few lines on standard output.
pub fn print_lines(lines: &[String]) -> CommandResult {
    let mut out = io::stdout().lock();
    if !lines.is_empty() {
        writeln!(out, "{}", lines.join("\n"))?;
    }
    out.flush()?;
    Ok(Verdict::Yes)
}

fn report_profile(costs: &[RuleCost]) {
    let total_seconds = costs.iter().map(|cost| cost.time.as_secs_f64()).sum::<f64>().max(f64::MIN_POSITIVE);
    progress::say(format_args!("{:>10} {:>6} {:>12}  rule", "ms", "share", "tuples"));
    for RuleCost { rule, time, tuples } in costs {
        let milliseconds = time.as_secs_f64() * 1e3;
        let share = time.as_secs_f64() / total_seconds * 100.0;
        let rule = rule.strip_prefix("the rule for ").unwrap_or(rule);
        progress::say(format_args!("{milliseconds:10.3} {share:5.1}% {tuples:12}  {rule}"));
    }
}
