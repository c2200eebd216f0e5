//! Runs the examples in the pages about the language.

use std::sync::Arc;

use epilog_compiler::{Checked, Source, check};
use epilog_interpreter::Interpreter;
use epilog_runtime::reader::Reader;
use epilog_runtime::{Database, Dialect, GroundAtom, Term, Value, functions};

const LANGUAGE: &str = include_str!("../../docs/language.md");
const EPILOGJS: &str = include_str!("../../docs/epilogjs.md");

fn checked(rules: &str, dialect: Dialect) -> Checked {
    check(vec![Source::new("example", rules)], dialect)
}

/// The atoms with a sign before each, in the standard order.
fn sorted<'a>(
    database: &dyn Database,
    sign: &str,
    atoms: impl Iterator<Item = (&'a str, &'a [Value])>,
) -> Vec<String> {
    let term = |(name, arguments)| database.terms().show_atom(name, arguments).parse::<Term>().unwrap();
    let mut terms: Vec<_> = atoms.map(term).collect();
    terms.sort();
    terms.iter().map(|term| format!("{sign}{term}")).collect()
}

/// What a checker prints for a command, on one line.
fn run(rules: &str, dialect: Dialect, command: &str, argument: &str) -> String {
    let checked = checked(rules, dialect);
    let program = checked.program.clone().unwrap_or_else(|| panic!("{}", checked.render()));
    let schema = program.schema.clone();
    let mut database = Interpreter::starting(Arc::new(program)).unwrap();
    let goal = Reader::new(dialect).goal(argument, database.terms_mut()).unwrap().unwrap();
    let operation = || schema.operation(&goal.name, goal.arguments.len()).unwrap();
    let (mut actions, mut facts, mut deletions) = (Vec::new(), Vec::new(), Vec::new());
    match command {
        "query" => {
            let predicate = schema.predicate(&goal.name, goal.arguments.len()).unwrap();
            let mut keep =
                |_: &_, row: &[Value]| facts.push(GroundAtom { id: predicate, arguments: row.to_vec() });
            database.select(predicate, &goal.arguments, usize::MAX, &mut keep).unwrap();
        }
        "expand" => {
            let expansion = database.expand(operation(), &goal.arguments).unwrap();
            (actions, facts, deletions) = (expansion.actions, expansion.additions, expansion.deletions);
        }
        "apply" => {
            database.apply(operation(), &goal.arguments).unwrap();
            for predicate in schema.predicates.keys() {
                database.facts(predicate, &mut |row| {
                    facts.push(GroundAtom { id: predicate, arguments: row.to_vec() })
                });
            }
        }
        _ => panic!("`{command}` is not a command"),
    }
    let actions = actions.iter().map(|action| (&*schema.operations[action.id].name, &action.arguments[..]));
    let mut lines = sorted(&database, "", actions);
    for (sign, facts) in [("", facts), ("~", deletions)] {
        let facts = facts.iter().map(|fact| (&*schema.predicates[fact.id].name, &fact.arguments[..]));
        lines.extend(sorted(&database, sign, facts));
    }
    lines.join(" ")
}

fn programs(page: &str) -> impl Iterator<Item = &str> {
    page.split("```epilog\n").skip(1).map(|rest| rest.split_once("```").unwrap().0)
}

/// The first two cells of each row of the tables with this first heading.
fn rows(heading: &str) -> Vec<(&'static str, &'static str)> {
    let tables = LANGUAGE.split("\n\n").filter(|block| block.starts_with(&format!("| {heading} |")));
    let cells = |row: &'static str| {
        let mut cells = row.split('|').skip(1).map(|cell| cell.trim().trim_matches('`'));
        (cells.next().unwrap(), cells.next().unwrap())
    };
    tables.flat_map(|table| table.lines().skip(2)).map(cells).collect()
}

#[test]
fn each_program_does_what_its_comments_say() {
    for (page, dialect) in [(LANGUAGE, Dialect::Textbook), (EPILOGJS, Dialect::EpilogJs)] {
        for rules in programs(page) {
            let comments: Vec<_> =
                rules.lines().filter_map(|line| line.strip_prefix("% ")?.split_once(' ')).collect();
            assert!(!comments.is_empty(), "{rules}");
            for (command, rest) in comments {
                if command == "error" {
                    let checked = checked(rules, dialect);
                    let errors = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
                    assert_eq!(errors.map(|error| error.code.name()).collect::<Vec<_>>(), [rest], "{rules}");
                } else {
                    let (argument, expected) = rest.split_once(" →").unwrap();
                    assert_eq!(run(rules, dialect, command, argument), expected.trim(), "{rules}");
                }
            }
        }
    }
}

#[test]
fn each_row_has_the_value_shown() {
    for (expression, value) in rows("Expression") {
        let rules = format!("value(V) :- evaluate({expression},V)");
        assert_eq!(
            run(&rules, Dialect::Textbook, "query", "value(V)"),
            format!("value({value})"),
            "{expression}"
        );
    }
    for (subgoal, holds) in rows("Subgoal") {
        let answer = run(&format!("yes :- {subgoal}"), Dialect::Textbook, "query", "yes");
        assert_eq!(if answer.is_empty() { "no" } else { &answer }, holds, "{subgoal}");
    }
}

#[test]
fn every_predefined_name_has_an_example() {
    let cells = [rows("Expression"), rows("Subgoal")].concat();
    let examples = cells.iter().map(|(example, _)| *example).chain(programs(LANGUAGE));
    let words: Vec<_> = examples.flat_map(|example| example.split(|c: char| !c.is_alphanumeric())).collect();
    let constructs = "true false same distinct member evaluate if map countofall setofall choose".split(' ');
    for name in functions::ALL.iter().map(|predefined| predefined.name).chain(constructs) {
        assert!(words.contains(&name), "`{name}` has no example in docs/language.md");
    }
}
