//! The cases under `cases/`, whose answers are known.
//!
//! A case has `rules`, perhaps `facts` and a `dialect`, and any of these checks:
//!
//! | Check | Expects |
//! |---|---|
//! | `query."p(X)"` | the answers |
//! | `count."p(X)"` | their number |
//! | `value."f(3)"` | the value, or `""` for none |
//! | `expand."a(b)"` | the expansion |
//! | `apply."a(b) c"` | the dataset after those actions |
//! | `error."p(X)"` | words of the query's error |
//! | `domain` | terms from which [`crate::random`] makes datasets and goals |
//!
//! An expectation is a list in any order, or one string with spaces between the items.

use epilog_runtime::Error;
use toml::{Table, Value};

use crate::subject::{STRATEGIES, Subject, find, sorted};

#[test]
fn views() {
    run("views");
}

#[test]
fn operations() {
    run("operations");
}

#[test]
fn pitfalls() {
    run("pitfalls");
}

#[test]
fn vocabulary() {
    run("vocabulary");
}

#[test]
fn dialect() {
    run("dialect");
}

#[test]
fn contracts_and_games() {
    run("idioms");
}

#[test]
fn demand() {
    run("demand");
}

pub fn read(file: &str) -> Table {
    let path = format!("{}/cases/{file}.toml", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap().parse().unwrap()
}

fn run(file: &str) {
    let mut faults = Vec::new();
    for (name, case) in read(file) {
        let compiled = find(&format!("{file}.{name}"));
        let interpreted = Subject::interpreted(compiled.text, compiled.dialect);
        // A view that is forced to be whole meets the errors that a bound query passes by.
        let strategies = STRATEGIES.filter(|n| case.get("error").is_none() || n % 2 == 0);
        let mut subjects: Vec<Subject> =
            strategies.map(|n| interpreted.compiled(compiled, n, true)).collect();
        subjects.push(interpreted);
        for mut subject in subjects {
            if let Some(facts) = case.get("facts") {
                subject.database.clear();
                subject.insert(facts.as_str().unwrap());
            }
            let found = check(&mut subject, &case);
            faults.extend(found.iter().map(|fault| format!("{name} in {}: {fault}", subject.name)));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn check(subject: &mut Subject, case: &Value) -> Vec<String> {
    let mut faults = Vec::new();
    let mut expect = |what: &str, expected: Vec<String>, found: Result<Vec<String>, Error>| {
        if found.as_ref() != Ok(&expected) {
            faults.push(format!("{what}: expected {expected:?}, found {found:?}"));
        }
    };
    let checks = |kind| case.get(kind).and_then(Value::as_table).into_iter().flatten();
    for (goal, answers) in checks("query") {
        expect(goal, items(answers), subject.fork().query(goal));
        expect(&format!("{goal} after other queries"), items(answers), subject.query(goal));
        expect(&format!("{goal} ad hoc"), items(answers), subject.ask(goal));
    }
    for (goal, count) in checks("count") {
        expect(goal, items(count), subject.count(goal).map(|count| vec![count.to_string()]));
    }
    for (n, (term, value)) in checks("value").enumerate() {
        let answers = items(value).iter().map(|value| format!("value_{n}({value})")).collect();
        expect(term, answers, subject.query(&format!("value_{n}(V)")));
    }
    for (action, expansion) in checks("expand") {
        expect(action, items(expansion), subject.expand(action));
    }
    for (actions, dataset) in checks("apply") {
        let mut copy = subject.fork();
        expect(actions, items(dataset), copy.apply(actions).map(|()| copy.dataset()));
    }
    for (goal, words) in checks("error") {
        let found = subject.query(goal);
        if !found.as_ref().is_err_and(|error| error.to_string().contains(words.as_str().unwrap())) {
            faults.push(format!("{goal}: expected an error with {words:?}, found {found:?}"));
        }
    }
    faults
}

pub fn items(expectation: &Value) -> Vec<String> {
    sorted(match expectation {
        Value::String(text) => text.split_whitespace().map(str::to_owned).collect(),
        Value::Array(items) => items.iter().map(|item| item.as_str().unwrap().to_owned()).collect(),
        count => vec![count.as_integer().unwrap().to_string()],
    })
}
