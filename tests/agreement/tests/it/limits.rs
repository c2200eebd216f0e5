//! Endless work stops with an error, and long work does not. Each test runs in a process of its own, which the
//! system ends if it passes a cap on memory or on processor time.
//!
//! The ignored tests use the default limits and a million steps. They need `--release`.
#![cfg(unix)]

use std::process::Command;
use std::time::Duration;

use epilog_runtime::{Error, ErrorKind, Value};

use crate::subject::Subject;

/// The sizes that a test works at.
#[derive(Clone, Copy)]
struct Scale {
    /// The time and memory limits, unless they are the defaults.
    limits: Option<(Duration, usize)>,
    steps: i64,
    /// The cap on writable memory, in KiB.
    memory_cap: usize,
    /// The cap on processor time, in seconds.
    time_cap: usize,
}

const SMALL: Scale = Scale {
    limits: Some((Duration::from_millis(150), 12 << 20)),
    steps: 10_000,
    memory_cap: 1 << 20,
    time_cap: 60,
};
const FULL: Scale = Scale { limits: None, steps: 1_000_000, memory_cap: 4 << 20, time_cap: 30 };

/// Runs `work` for each engine, by running the current test again under the caps.
fn capped(scale: Scale, program: &str, work: fn(&mut Subject, Scale)) {
    if let Ok(engine) = std::env::var("EPILOG_CAPPED_ENGINE") {
        let mut subjects = Subject::both(&format!("limits.{program}"));
        return work(&mut subjects[usize::from(engine == "interpreted")], scale);
    }
    // Work that is huge but finite is stopped by memory alone, however long that takes to fill.
    let time_cap = if program == "huge" { 3 * scale.time_cap } else { scale.time_cap };
    let script = format!("ulimit -d {}; ulimit -t {time_cap}; exec \"$@\"", scale.memory_cap);
    for engine in ["interpreted", "compiled"] {
        let output = Command::new("sh")
            .args(["-c", &script, "sh"])
            .arg(std::env::current_exe().unwrap())
            .args(["--include-ignored", "--exact", std::thread::current().name().unwrap()])
            .envs([("EPILOG_CAPPED_ENGINE", engine), ("RAYON_NUM_THREADS", "2")])
            .output()
            .unwrap();
        let (printed, errors) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(printed.contains("1 passed"), "{engine}: {}\n{printed}{errors}", output.status);
    }
}

/// Makes a test at each scale.
macro_rules! limits {
    ($($name:ident in $program:literal: $work:expr;)*) => {
        mod small {
            use super::*;
            $(#[test] fn $name() { capped(SMALL, $program, $work) })*
        }
        mod full {
            use super::*;
            $(#[test] #[ignore = "needs --release"] fn $name() { capped(FULL, $program, $work) })*
        }
    };
}

limits! {
    endless_terms in "endless": |subject, scale| stops(subject, scale, &["nested"], |s| s.count("nested(X)"));
    endless_numbers in "endless": |subject, scale| stops(subject, scale, &["counter"], |s| s.count("counter(X)"));
    endless_through_another_view in "endless": |subject, scale| stops(subject, scale, &["successor", "walker"], |s| s.count("walker(X)"));
    doubling_text in "endless": |subject, scale| stops(subject, scale, &["text"], |s| s.count("text(X)"));
    endless_calls in "endless": |subject, scale| stops(subject, scale, &["climbs"], |s| s.count("climbs(0)"));
    endless_function in "endless": |subject, scale| stops(subject, scale, &["again"], |s| s.count("spins(X)"));
    exponential_function in "endless": |subject, scale| stops(subject, scale, &["fork"], |s| s.count("forks(X)"));
    endless_actions in "endless": |subject, scale| stops(subject, scale, &["tick"], |s| s.apply("tick(0)"));
    endless_effects in "endless": |subject, scale| stops(subject, scale, &["wrap"], |s| s.apply("wrap(z)"));
    huge_view in "huge": |subject, scale| stops(subject, scale, &["wide"], |s| s.count("wide(_,_,_,_,_,_,_,_,_,_,_,_)"));
    huge_aggregate in "huge": |subject, scale| stops(subject, scale, &["quadruples"], |s| s.count("quadruples(N)"));
    endless_ad_hoc_query in "endless": |subject, scale| stops(subject, scale, &["up"], |s| s.ask("up(z) up(s(X)) :- up(X)"));
    endless_ordered_calls in "endless_in_the_dialect": |subject, scale| stops(subject, scale, &["deeper"], |s| s.count("deeper(z)"));
    endless_negations in "endless_in_the_dialect": |subject, scale| stops(subject, scale, &["denies"], |s| s.count("denies(0)"));
    long_left_recursion in "long": |subject, scale| walks(subject, scale, "left");
    long_right_recursion in "long": |subject, scale| walks(subject, scale, "right");
    long_counting in "long": counts;
    long_lists in "long": measures_lists;
    deep_terms in "long": nests;
    long_expansion in "long": expands;
    long_explanations in "long": explains;
    long_negation in "long_in_the_dialect": negates;
}

/// Checks that some work ends in an error that names a rule and the setting, and that it changes nothing.
/// Where several `rules` take turns for ever, a limit may be passed in any of them.
fn stops<T>(
    subject: &mut Subject,
    scale: Scale,
    rules: &[&str],
    work: impl Fn(&mut Subject) -> Result<T, Error>,
) {
    if let Some(limits) = scale.limits {
        subject.configure(|settings| (settings.max_time, settings.max_memory) = limits);
    }
    subject.insert(&(0..1000).map(|n| format!("item(k{n}) ")).collect::<String>());
    let error = work(subject).err().expect("the work should not end");
    let message = error.to_string();
    assert_eq!(error.kind(), ErrorKind::Limit, "{message}");
    assert!(rules.iter().any(|rule| message.contains(&format!("`{rule}`"))), "{message}");
    assert!(message.contains("--max-"), "{message}");
    assert_eq!(subject.insert("item(new)"), 1);
    assert_eq!(subject.count("item(X)"), Ok(1001));
}

/// Links each number below `steps` to the next.
fn chain(subject: &mut Subject, steps: i64) {
    let link = subject.goal("link(X,Y)").0;
    subject.database.extend(link, (0..steps).flat_map(|n| [n, n + 1]).filter_map(Value::small).collect());
}

fn walks(subject: &mut Subject, Scale { steps, .. }: Scale, view: &str) {
    chain(subject, steps);
    assert_eq!(subject.count(&format!("{view}(0,X)")), Ok(steps as usize));
    assert_eq!(subject.count(&format!("{view}(X,{steps})")), Ok(steps as usize));
    assert_eq!(subject.count(&format!("{view}(0,{steps})")), Ok(1));
    assert_eq!(subject.count(&format!("{view}(0,nowhere)")), Ok(0));
}

fn counts(subject: &mut Subject, Scale { steps, .. }: Scale) {
    subject.insert(&format!("last({steps})"));
    assert_eq!(subject.count("counter(X)"), Ok(steps as usize + 1));
    let sum = steps * (steps + 1) / 2;
    assert_eq!(subject.query(&format!("triangle({steps},T)")).unwrap(), [format!("triangle({steps},{sum})")]);
}

fn measures_lists(subject: &mut Subject, Scale { steps, .. }: Scale) {
    chain(subject, steps);
    for view in ["by_view", "by_function", "by_list_functions"] {
        assert_eq!(subject.query(&format!("{view}(N)")).unwrap(), [format!("{view}({steps})")]);
    }
}

fn nests(subject: &mut Subject, Scale { steps, .. }: Scale) {
    subject.insert(&format!("last({steps})"));
    assert_eq!(subject.query("heights(L)").unwrap(), [format!("heights([{steps},{}])", steps + 1)]);
}

fn expands(subject: &mut Subject, Scale { steps, .. }: Scale) {
    chain(subject, steps);
    subject.apply("visit(0)").unwrap();
    assert_eq!(subject.count("seen(X)"), Ok(steps as usize));
}

fn explains(subject: &mut Subject, Scale { steps, .. }: Scale) {
    let steps = steps / 4;
    chain(subject, steps);
    subject.insert(&format!("last({steps})"));
    for (goal, end) in [
        (format!("right(0,{steps})"), format!("yes link({},{steps})", steps - 1)),
        (format!("left(0,{steps})"), "yes link(0,1)".to_owned()),
        (format!("counter({steps})"), "yes counter(0)".to_owned()),
        ("right(0,nowhere)".to_owned(), format!("no link({steps},Y)")),
    ] {
        let text = subject.why(&goal).unwrap().to_string();
        assert!(text.contains(&end) && text.lines().count() < 1100, "{text}");
    }
}

fn negates(subject: &mut Subject, Scale { steps, .. }: Scale) {
    // Each negation holds about 2 KiB until the innermost is settled.
    chain(subject, steps / 2);
    assert_eq!(subject.count("wins(0)"), Ok(0));
    assert_eq!(subject.count("wins(1)"), Ok(1));
}

#[test]
fn finite_work_is_not_timed() {
    for mut subject in Subject::both("limits.endless") {
        subject.configure(|settings| settings.max_time = Duration::ZERO);
        chain(&mut subject, 200);
        // In all but the first, a rule that does not recur makes new terms.
        for view in ["path", "shifted", "tagged"] {
            assert_eq!(
                subject.count(&format!("{view}(X,Y)")),
                Ok(200 * 201 / 2),
                "{view} in {}",
                subject.name
            );
        }
        assert_eq!(subject.apply("tour(0)"), Ok(()), "{}", subject.name);
    }
}

#[test]
fn faults_of_the_dialect_name_their_rule() {
    for mut subject in Subject::both("limits.endless_in_the_dialect") {
        subject.insert("item(a)");
        let paradox = subject.query("liar(X)").unwrap_err().to_string();
        assert!(
            paradox.contains("`liar(a)` depends on itself") && paradox.contains("rules.epilog:3"),
            "{paradox}"
        );
        for error in [subject.query("anything(X)").unwrap_err(), subject.apply("note").unwrap_err()] {
            assert!(error.to_string().contains("rules.epilog:4 leaves an argument"), "{error}");
        }
        // A query numbers its rules apart from the program's.
        let imported = subject.ask("item(Y) & anything(X)").unwrap_err().to_string();
        assert!(imported.contains("rules.epilog:4 leaves an argument"), "{imported}");
        let own = subject.ask("free(X,Y) :- item(X)").unwrap_err().to_string();
        assert!(own.contains("`free` at query:1 leaves an argument"), "{own}");
        assert_eq!(subject.dataset(), ["item(a)"]);
    }
}
