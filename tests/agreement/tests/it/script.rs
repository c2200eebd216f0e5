//! Random changes and queries.

use std::fmt;

use epilog_runtime::{Error, ErrorKind, Node, PredicateInfo, Text, Value};
use fastrand::Rng;

use crate::generator::setting;
use crate::subject::Subject;

/// One thing to do to a database.
#[derive(Clone, Debug)]
pub enum Step {
    Insert(String),
    /// Adds facts of one predicate in bulk.
    Extend(String),
    Remove(String),
    Clear,
    Begin,
    RollBack,
    /// Makes this many terms that nothing uses, and lets the database free such terms.
    Tidy(usize),
    /// Asks with only this many bytes to fill, which may cut the work off anywhere.
    Starve(String, usize),
    Fork,
    Query(String),
    Count(String),
    /// Asks for one answer only.
    First(String),
    Expand(String),
    Apply(String),
    Dataset,
}

pub type Outcome = Result<Vec<String>, Error>;

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").replace("(\"", " ").replace("\")", "").replace('\\', ""))
    }
}

impl Step {
    /// Whether it runs rules.
    fn asks(&self) -> bool {
        matches!(
            self,
            Self::Starve(..)
                | Self::Query(_)
                | Self::Count(_)
                | Self::First(_)
                | Self::Expand(_)
                | Self::Apply(_)
        )
    }

    /// The same with one fact at a time.
    pub fn split(&self) -> Vec<Self> {
        match self {
            Self::Insert(facts) | Self::Extend(facts) => {
                facts.split(' ').map(|fact| Self::Insert(fact.to_owned())).collect()
            }
            Self::Remove(facts) => facts.split(' ').map(|fact| Self::Remove(fact.to_owned())).collect(),
            _ => vec![self.clone()],
        }
    }

    pub fn run(&self, subject: &mut Subject) -> Outcome {
        let number = |count: usize| vec![count.to_string()];
        match self {
            Self::Insert(facts) => return Ok(number(subject.insert(facts))),
            Self::Remove(facts) => return Ok(number(subject.remove(facts))),
            Self::Query(goal) => return subject.query(goal),
            Self::Count(goal) => return subject.count(goal).map(number),
            Self::Expand(action) => return subject.expand(action),
            Self::Dataset => return Ok(subject.dataset()),
            Self::First(goal) => {
                let (predicate, pattern) = subject.goal(goal);
                return subject.database.select(predicate, &pattern, 1, &mut |_, _| {}).map(number);
            }
            Self::Extend(facts) => {
                let facts = subject.facts(facts);
                if let Some(&(predicate, _)) = facts.first() {
                    subject.database.extend(predicate, facts.into_iter().flat_map(|(_, row)| row).collect());
                }
            }
            Self::Apply(action) => subject.apply(action)?,
            Self::Clear => subject.database.clear(),
            Self::Begin => subject.database.begin(),
            Self::RollBack => {
                subject.database.roll_back();
                // As in a batch, where this frees the terms that came with the changes.
                subject.database.tidy();
            }
            Self::Tidy(litter) => {
                for n in 0..*litter {
                    subject.database.terms_mut().add(Node::Text(Text::String, &format!("{n:1000}")));
                }
                subject.database.tidy();
            }
            Self::Starve(goal, bytes) => {
                let settings = subject.database.settings().clone();
                subject.configure(|settings| settings.max_memory = *bytes);
                drop(subject.count(goal));
                subject.database.configure(settings);
            }
            Self::Fork => *subject = subject.fork(),
        }
        Ok(Vec::new())
    }
}

/// Random steps, and what each came to in a subject that gives up on long work. They end where it first does.
pub fn record(subject: &mut Subject, domain: &[String], seed: u64, length: usize) -> Vec<(Step, Outcome)> {
    let mut writer = Writer::new(domain, seed);
    let (mut script, mut changed) = (Vec::new(), false);
    for n in 0..length {
        let step = writer.step(subject, n);
        let asks = step.asks();
        // Compiled code may compute all of a view, however little the step asks for.
        if asks && changed && !can_compute_all(subject) {
            break;
        }
        changed = !asks || matches!(step, Step::Apply(_));
        let outcome = step.run(subject);
        match (&step, &outcome) {
            (_, Err(error)) if error.kind() == ErrorKind::Limit => break,
            (Step::Query(_), Ok(answers)) => {
                writer.answers.extend(writer.rng.choose_multiple(answers.iter().cloned(), 3));
            }
            _ => {}
        }
        script.push((step, outcome));
    }
    script
}

fn can_compute_all(subject: &Subject) -> bool {
    let mut copy = subject.database.fork();
    let predicates = subject.program.schema.predicates.iter().enumerate();
    predicates.filter(|(_, info)| info.view && info.given.is_empty()).all(|(n, info)| {
        !copy
            .count(n.into(), &vec![Value::ANY; info.arity])
            .is_err_and(|error| error.kind() == ErrorKind::Limit)
    })
}

struct Writer {
    rng: Rng,
    domain: Vec<String>,
    /// Terms beyond the constants of the rules, enough of which make storage change its form.
    extras: Vec<String>,
    recording: bool,
    rolled_back: bool,
    /// Answers seen so far, which make likelier questions than chance does.
    answers: Vec<String>,
}

impl Writer {
    /// Each seed in turn gets no extra terms, a few, or many: dense numbers, scattered ones or symbols.
    fn new(domain: &[String], seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let spelling = rng.usize(..3);
        let extra = |n: usize| match spelling {
            0 => (5 + n).to_string(),
            1 => (5 + 71 * n * (n % 50)).to_string(),
            _ => format!("k{n}"),
        };
        let extras = (0..[0, 3, 0, 12, 0, 70][seed as usize % 6] * setting("EPILOG_SCALE", 1) as usize)
            .map(extra)
            .collect();
        Self {
            rng,
            domain: domain.to_vec(),
            extras,
            recording: false,
            rolled_back: false,
            answers: Vec::new(),
        }
    }

    fn step(&mut self, subject: &Subject, n: usize) -> Step {
        let schema = &subject.program.schema;
        let is_target = |info: &&PredicateInfo| !info.view || info.stored && self.rng.u8(..8) == 0;
        let stored: Vec<_> = schema.predicates.iter().filter(is_target).collect();
        let target = *stored.get(n).unwrap_or(&stored[self.rng.usize(..stored.len())]);
        if n < stored.len() {
            let most = (self.domain.len() + self.extras.len()) * target.arity.clamp(1, 2);
            let count = self.rng.usize(2..most + 2);
            let facts = self.facts(target, count);
            return if target.arity > 0 && self.rng.bool() {
                Step::Extend(facts)
            } else {
                Step::Insert(facts)
            };
        }
        // A batch tidies after each request.
        if std::mem::take(&mut self.rolled_back) && self.rng.bool() {
            return Step::Tidy(0);
        }
        let (roll, several) = (self.rng.usize(..200), self.rng.usize(2..5 + self.extras.len()));
        match (roll, self.rng.choice(&schema.operations)) {
            (0..20, _) => Step::Insert(self.facts(target, 1)),
            (20..26, _) => Step::Insert(self.facts(target, 4)),
            (26..30, _) if target.arity > 0 => Step::Extend(self.facts(target, several)),
            (30..44, _) => Step::Remove(self.rng.choice(subject.dataset()).unwrap_or_default()),
            (44..47, _) => Step::Remove(self.rng.choose_multiple(subject.dataset(), several).join(" ")),
            (47..57, Some(operation)) => Step::Apply(self.atom(&operation.name, operation.arity, |_| false)),
            (57..65, Some(operation)) => Step::Expand(self.atom(&operation.name, operation.arity, |_| false)),
            (65..77, _) => {
                (self.rolled_back, self.recording) = (self.recording, !self.recording);
                if self.recording { Step::Begin } else { Step::RollBack }
            }
            (77, _) if self.recording => Step::Clear,
            (78 | 110..114, _) if !self.recording => Step::Tidy(self.rng.usize(..2) * 400),
            (114..118, _) => Step::Starve(self.goal(subject), self.rng.usize(..3000)),
            (79..82, _) if !self.recording => Step::Fork,
            (82..86, _) => Step::Dataset,
            (86..98, _) => Step::Count(self.goal(subject)),
            (98..110, _) => Step::First(self.goal(subject)),
            _ => Step::Query(self.goal(subject)),
        }
    }

    /// Half the time they share an argument, which makes one large group.
    fn facts(&mut self, info: &PredicateInfo, count: usize) -> String {
        let (hub, column) = (self.term(), self.rng.usize(..=2 * info.arity));
        let mut fact = |n: usize| {
            let shares = |place| info.arity > 1 && place == column && !n.is_multiple_of(3);
            let arguments =
                (0..info.arity).map(|place| if shares(place) { hub.clone() } else { self.term() });
            spell(&info.name, &arguments.collect::<Vec<_>>())
        };
        (0..count).map(&mut fact).collect::<Vec<_>>().join(" ")
    }

    fn term(&mut self) -> String {
        let terms = if self.rng.usize(..self.extras.len() + 10) < 10 { &self.domain } else { &self.extras };
        terms[self.rng.usize(..terms.len())].clone()
    }

    fn atom(&mut self, name: &str, arity: usize, blank: impl Fn(usize) -> bool) -> String {
        let argument = |n| if blank(n) { "_".to_owned() } else { self.term() };
        spell(name, &(0..arity).map(argument).collect::<Vec<_>>())
    }

    fn goal(&mut self, subject: &Subject) -> String {
        let predicates = &subject.program.schema.predicates;
        if !self.answers.is_empty() && self.rng.u8(..3) == 0 {
            let answer = self.answers[self.rng.usize(..self.answers.len())].clone();
            let given =
                predicates.iter().any(|info| answer.starts_with(&info.name) && !info.given.is_empty());
            return if given { answer } else { self.blank_out(&answer) };
        }
        let views: Vec<_> = predicates.iter().filter(|info| info.view || self.rng.u8(..8) == 0).collect();
        let info = self.rng.choice(views).unwrap_or(&predicates.raw[0]);
        let blanks = if self.rng.bool() { u32::MAX } else { self.rng.u32(..) };
        self.atom(&info.name, info.arity, |n| blanks >> (n % 32) & 1 == 1 && !info.given.contains(&n))
    }

    /// Replaces some constants of an answer with blanks, inside compound terms too.
    fn blank_out(&mut self, answer: &str) -> String {
        let mut pieces = answer.split_inclusive(['(', ')', '[', ']', ',', '!']);
        let mut goal = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let constant = piece.len() > 1 && !piece.ends_with('(');
            goal += &if constant && self.rng.u8(..3) == 0 {
                format!("_{}", &piece[piece.len() - 1..])
            } else {
                piece.to_owned()
            };
        }
        goal
    }
}

fn spell(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}
