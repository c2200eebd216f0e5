//! The commands of the shell, as they are typed.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ShellCommand {
    Query,
    Count,
    Why,
    Add,
    Remove,
    Expand,
    Apply,
    Undo,
    Facts,
    Save,
    Reload,
    Names,
    Help,
    Quit,
}

/// How a command is typed, and what it does.
pub(super) struct CommandUsage {
    pub(super) command: ShellCommand,
    pub(super) name: &'static str,
    /// What must follow the name, if anything.
    pub(super) takes: &'static str,
    pub(super) does: &'static str,
}

const fn usage(
    command: ShellCommand,
    name: &'static str,
    takes: &'static str,
    does: &'static str,
) -> CommandUsage {
    CommandUsage { command, name, takes, does }
}

pub(super) const COMMANDS: [CommandUsage; 14] = [
    usage(
        ShellCommand::Query,
        "query",
        "GOAL",
        "the answers to a goal, a conjunction or query rules; the word `query` is optional",
    ),
    usage(ShellCommand::Count, "count", "GOAL", "their number"),
    usage(ShellCommand::Why, "why", "FACT", "the proof, or why there is none"),
    usage(ShellCommand::Add, "add", "FACTS", "add facts"),
    usage(ShellCommand::Remove, "remove", "FACTS", "remove facts"),
    usage(ShellCommand::Expand, "expand", "ACTION", "what an action would do"),
    usage(ShellCommand::Apply, "apply", "ACTIONS", "perform actions in turn"),
    usage(ShellCommand::Undo, "undo", "", "take back the last add, remove or apply"),
    usage(ShellCommand::Facts, "facts", "", "the whole dataset"),
    usage(ShellCommand::Save, "save", "FILE", "save the dataset"),
    usage(ShellCommand::Reload, "reload", "", "read the files again, keeping the changes made here"),
    usage(ShellCommand::Names, "names", "", "the relations and operations of the rules"),
    usage(ShellCommand::Help, "help", "", "this list"),
    usage(ShellCommand::Quit, "quit", "", "leave, as Ctrl-D does"),
];

/// A command with what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShellLine<'a> {
    pub(super) command: ShellCommand,
    pub(super) rest: &'a str,
}

impl<'a> ShellLine<'a> {
    /// Reads a line, unless it is blank or a comment. One such as `count(X)` is a goal, whatever its name.
    pub(super) fn read(text: &'a str) -> Option<Self> {
        let text = text.trim();
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        let is_goal = rest.starts_with(['&', '|', ':']);
        let fits = |usage: &&CommandUsage| usage.name == word && (rest.is_empty() || !usage.takes.is_empty());
        let line = match COMMANDS.iter().find(fits) {
            Some(usage) if !is_goal => Self { command: usage.command, rest },
            _ => Self { command: ShellCommand::Query, rest: text },
        };
        match line.rest {
            _ if line.command != ShellCommand::Query => Some(line),
            "exit" => Some(Self { command: ShellCommand::Quit, rest: "" }),
            "?" => Some(Self { command: ShellCommand::Help, rest: "" }),
            goal if goal.is_empty() || goal.starts_with('%') => None,
            _ => Some(line),
        }
    }

    /// What to write, if something must follow the command and nothing does.
    pub(super) fn lack(self) -> Option<String> {
        let usage =
            COMMANDS.iter().find(|usage| usage.command == self.command).expect("each command is listed");
        let is_lacking = self.rest.is_empty() && !usage.takes.is_empty();
        is_lacking.then(|| format!("write `{} {}`", usage.name, usage.takes))
    }
}

/// Whether a text ends in a sign that more must follow, so that its command goes on on the next line.
pub(super) fn is_unfinished(text: &str) -> bool {
    let last_line = text.rsplit_once('\n').map_or(text, |(_, last)| last);
    let code = without_comment(last_line).trim_end();
    ["&", "|", ":-"].iter().any(|sign| code.ends_with(sign))
}

/// A line up to its first `%` outside quotes.
fn without_comment(line: &str) -> &str {
    let is_outside_quotes = |before: &&str| before.matches('"').count().is_multiple_of(2);
    line.match_indices('%').map(|(start, _)| &line[..start]).find(is_outside_quotes).unwrap_or(line)
}

/// The lines that `help` prints.
pub(super) fn help() -> Vec<String> {
    let line =
        |usage: &CommandUsage| format!("{:16}{}", format!("{} {}", usage.name, usage.takes), usage.does);
    COMMANDS.iter().map(line).collect()
}
