//! Compares a subject with the interpreter, and shrinks the steps on which they differ.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::generator::setting;
use epilog_runtime::{Dialect, ErrorKind};

use crate::script::{Outcome, Step, record};
use crate::subject::Subject;

/// The interpreter's steps for one query, past which a trial ends.
pub fn work() -> u64 {
    60_000 * setting("EPILOG_SCALE", 1)
}

/// A program, and what the interpreter made of some steps.
pub struct Trial {
    /// The seed of the steps.
    pub seed: u64,
    pub interpreted: Subject,
    /// Whether a rule may raise an error. Which engine meets it depends on where each stops early.
    pub may_fail: bool,
    script: Vec<(Step, Outcome)>,
}

/// The first step at which a subject went wrong, and how.
type Difference = (usize, String);

impl Trial {
    pub fn new(seed: u64, interpreted: &Subject, domain: &[String], may_fail: bool) -> Self {
        let script =
            record(&mut interpreted.bounded(work()), domain, seed, setting("EPILOG_STEPS", 100) as usize);
        Self { seed, interpreted: interpreted.fork(), may_fail, script }
    }

    /// For each query, whether it had answers.
    pub fn queries(&self) -> impl Iterator<Item = bool> {
        let queries = self.script.iter().filter(|(step, _)| matches!(step, Step::Query(_)));
        queries.map(|(_, outcome)| outcome.as_ref().is_ok_and(|answers| !answers.is_empty()))
    }

    pub fn is_textbook(&self) -> bool {
        self.interpreted.program.schema.dialect == Dialect::Textbook
    }

    pub fn text(&self) -> &str {
        &self.interpreted.program.sources.raw[0].text
    }

    /// Visits each query that had answers or none, with a subject in the state that it was asked in.
    pub fn for_each_query(&self, mut subject: Subject, mut visit: impl FnMut(&mut Subject, &str, &[String])) {
        for (step, outcome) in &self.script {
            match (step, outcome) {
                (Step::Query(goal), Ok(answers)) => visit(&mut subject, goal, answers),
                _ => drop(step.run(&mut subject)),
            }
        }
    }

    /// What to print if fresh subjects do not come to the same as the interpreter did.
    pub fn disagreement(&self, fresh: &dyn Fn() -> Subject) -> Option<String> {
        let (last, difference) = self.replay(&self.script, fresh())?;
        let steps = self.script[..=last].iter().map(|(step, _)| step.clone()).collect();
        let (mut steps, mut difference) = self.shrink(steps, difference, fresh);
        let single: Vec<Step> = steps.iter().flat_map(Step::split).collect();
        if let Some((_, again)) = self.retry(&single, fresh()) {
            (steps, difference) = self.shrink(single, again, fresh);
        }
        let (subject, steps) = (fresh(), steps.iter().map(Step::to_string).collect::<Vec<_>>().join("; "));
        let (schema, text) = (&subject.program.schema, &subject.program.sources.raw[0].text);
        Some(format!(
            "{}, {:?}, steps {}\n{text}% {steps}\n{difference}\n",
            subject.name, schema.dialect, self.seed
        ))
    }

    /// Leaves out ever shorter runs of steps, for as long as a difference remains.
    fn shrink(
        &self,
        mut steps: Vec<Step>,
        mut difference: String,
        fresh: &dyn Fn() -> Subject,
    ) -> (Vec<Step>, String) {
        let mut run = steps.len();
        while run > 1 {
            run = run.div_ceil(2);
            let mut start = 0;
            while start + 1 < steps.len() {
                let fewer = [&steps[..start], &steps[(start + run).min(steps.len() - 1)..]].concat();
                match self.retry(&fewer, fresh()) {
                    Some((last, again)) => (steps, difference) = (fewer[..=last].to_vec(), again),
                    None => start += run,
                }
            }
        }
        (steps, difference)
    }

    fn retry(&self, steps: &[Step], subject: Subject) -> Option<Difference> {
        let mut interpreted = self.interpreted.bounded(work());
        let script = steps.iter().map(|step| (step.clone(), step.run(&mut interpreted)));
        let ends = |outcome: &Outcome| !outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit);
        self.replay(&script.take_while(|(_, outcome)| ends(outcome)).collect::<Vec<_>>(), subject)
    }

    fn replay(&self, script: &[(Step, Outcome)], mut subject: Subject) -> Option<Difference> {
        for (n, (step, expected)) in script.iter().enumerate() {
            let Ok(found) = catch_unwind(AssertUnwindSafe(|| step.run(&mut subject))) else {
                return Some((n, "% panics".to_owned()));
            };
            let agree = match (expected, &found) {
                (Ok(expected), Ok(found)) => expected == found,
                // Where several rules are at fault, either may be named.
                (Err(expected), Err(found)) => expected.kind() == found.kind(),
                // Another order of subgoals may be too slow to compare.
                (Ok(_), Err(error))
                    if error.kind() == ErrorKind::Limit && subject.name == self.interpreted.name =>
                {
                    return None;
                }
                (Err(error), Ok(_)) | (Ok(_), Err(error)) => match step {
                    // The first answer to be found may or may not be one that is left unbound.
                    Step::First(_) if !self.is_textbook() && error.kind() == ErrorKind::Evaluation => true,
                    _ if !self.may_fail || error.kind() != ErrorKind::Evaluation => false,
                    Step::Apply(_) => return None,
                    _ => true,
                },
            };
            if !agree {
                return Some((n, format!("% expected {expected:?}\n% found    {found:?}")));
            }
        }
        None
    }
}
