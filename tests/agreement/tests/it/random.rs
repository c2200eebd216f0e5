//! Random programs, and cases with a `domain`, with random changes between their queries.

use crate::generator::{sample, setting};
use epilog_agreement::{Compiled, PROGRAMS};
use epilog_interpreter::{Explanation, Reason};

use crate::cases;
use crate::subject::{STRATEGIES, Subject};
use crate::trial::{Trial, work};

fn random_trial(seed: u64, round: u64) -> Trial {
    let sample = sample(seed, 0);
    let domain: Vec<String> = sample.domain.iter().map(|&term| term.to_owned()).collect();
    let subject = Subject::interpreted(&sample.text, sample.dialect);
    Trial::new(seed + round, &subject, &domain, sample.may_fail)
}

fn compiled_trial(compiled: &Compiled, round: u64) -> Option<Trial> {
    let (file, name) = compiled.name.split_once('.')?;
    if file == "random" {
        return Some(random_trial(name.parse().ok()?, round));
    }
    let domain = match file {
        "extreme" => cases::items(&"0 1 2".into()),
        _ => cases::items(cases::read(file).get(name)?.get("domain")?),
    };
    let seed = setting("EPILOG_SEED", 0) + compiled.text.len() as u64 + round;
    Some(Trial::new(seed, &Subject::interpreted(compiled.text, compiled.dialect), &domain, false))
}

fn interpreted_trials() -> impl Iterator<Item = Trial> {
    let first = setting("EPILOG_SEED", 0);
    (first..first + setting("EPILOG_INTERPRETED", 24)).map(|seed| random_trial(seed, 0))
}

fn report(mut faults: Vec<String>) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} programs fail, the shortest first:\n\n{}",
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn compiled_code_agrees_with_the_interpreter() {
    let (mut faults, mut queries) = (Vec::new(), Vec::new());
    for compiled in PROGRAMS {
        let mut trials = (0..setting("EPILOG_ROUNDS", 2)).map_while(|round| compiled_trial(compiled, round));
        let fault = trials.find_map(|trial| {
            queries.extend(trial.queries());
            let mut settings = STRATEGIES.map(|n| (n, true)).chain([(3, false)]);
            settings.find_map(|(n, parallel)| {
                trial.disagreement(&|| trial.interpreted.compiled(compiled, n, parallel))
            })
        });
        faults.extend(fault.map(|fault| format!("% {} in {fault}", compiled.name)));
    }
    report(faults);
    let answered = queries.iter().filter(|&&answered| answered).count();
    println!("{} queries, {answered} with answers", queries.len());
    assert!(answered * 5 > queries.len(), "agreement on empty answers shows little");
}

#[test]
fn moving_or_repeating_subgoals_changes_no_answer() {
    let rearranged = |trial: Trial| {
        trial.disagreement(&|| Subject::interpreted(&sample(trial.seed, 1).text, false).bounded(work()))
    };
    report(interpreted_trials().filter(Trial::is_textbook).filter_map(rearranged).collect());
}

#[test]
fn a_bound_query_selects_from_the_whole_view() {
    for trial in interpreted_trials().filter(Trial::is_textbook) {
        trial.for_each_query(trial.interpreted.fork(), |subject, goal, answers| {
            let (predicate, pattern) = subject.goal(goal);
            let info = subject.program.schema.predicates[predicate].clone();
            let blank = |n| if info.given.contains(&n) { pattern[n] } else { epilog_runtime::Value::ANY };
            let (whole, mut selected) = ((0..info.arity).map(blank).collect::<Vec<_>>(), Vec::new());
            let mut select = |terms: &epilog_runtime::Terms, row: &[_]| {
                let fits = pattern.iter().zip(row).all(|(&wanted, &found)| terms.matches(wanted, found));
                selected.extend(fits.then(|| terms.show_atom(&info.name, row)));
            };
            let outcome = subject.database.select(predicate, &whole, usize::MAX, &mut select);
            if outcome.is_err() && trial.may_fail {
                return;
            }
            selected.sort();
            assert_eq!(selected, answers, "seed {}: {goal}\n{}", trial.seed, trial.text());
        });
    }
}

#[test]
fn explanations_are_sound_in_the_interpreter() {
    interpreted_trials().step_by(3).for_each(|trial| explain_all(&trial, trial.interpreted.fork()));
}

#[test]
fn explanations_are_sound_in_compiled_code() {
    for compiled in PROGRAMS {
        if let Some(trial) = compiled_trial(compiled, 0) {
            explain_all(&trial, trial.interpreted.compiled(compiled, 0, true));
        }
    }
}

fn explain_all(trial: &Trial, subject: Subject) {
    if trial.may_fail {
        return;
    }
    trial.for_each_query(subject, |subject, goal, answers| {
        let context = format!("seed {}: {goal}\n{}{:?}", trial.seed, trial.text(), subject.dataset());
        let explanation = subject.why(goal).unwrap_or_else(|error| panic!("{context}\n{error}"));
        let sound = explanation.holds() != answers.is_empty() && is_sound(&explanation, &subject.dataset());
        assert!(sound, "{context}\n{explanation}");
    });
}

/// Whether each proof rests only on steps that hold and in the end on given facts, and each failure on a failure.
fn is_sound(explanation: &Explanation, dataset: &[String]) -> bool {
    let steps = explanation.steps();
    steps.iter().enumerate().all(|(n, step)| {
        let below = steps[n + 1..].iter().take_while(|next| next.depth > step.depth);
        let mut children = below.filter(|next| next.depth == step.depth + 1);
        match step.reason {
            Reason::Given => dataset.contains(&step.goal),
            Reason::Missing => !dataset.contains(&step.goal),
            Reason::Rule => step.goal.contains(":=") || children.all(|child| child.holds),
            Reason::Attempt => {
                step.goal.contains(":=")
                    || step.note.contains("other answers")
                    || children.any(|child| !child.holds)
            }
            Reason::Circular => !step.holds,
            Reason::Repeated => {
                step.see.is_some_and(|earlier| earlier < n && steps[earlier].holds == step.holds)
            }
            _ => !step.note.contains("chance"),
        }
    })
}
