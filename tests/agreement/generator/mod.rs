//! Seeded random programs that pass the checks and whose every query ends.

mod body;
pub mod games;
mod joins;
mod rules;

use fastrand::Rng;

/// A random program.
#[derive(Clone, Debug)]
pub struct Sample {
    /// Its rules.
    pub text: String,
    /// Whether it is in the EpilogJS dialect.
    pub dialect: bool,
    /// Whether a rule may raise an error. Which engine meets it depends on where each stops early.
    pub may_fail: bool,
    /// The terms that its data should be made of.
    pub domain: &'static [&'static str],
}

const DOMAINS: [&[&str]; 4] = [
    &["0", "1", "2", "3", "4"],
    &["a", "b", "c", "d", "e"],
    &["0", "1", "2", "a", "f(1)", "f(a)", "[1,2]", "g(1,2)"],
    &["1", "2", "1.0", "-3", "4000000000", "b", "\"b\"", "[]", "[b,1]", "f(f(2))"],
];

/// The program for a seed.
///
/// In the textbook's language, every `arrangement` of one seed has the same answers: they differ in the order of
/// the subgoals, and all but arrangement 0 add redundant ones.
pub fn sample(seed: u64, arrangement: u64) -> Sample {
    let mut rng = Rng::with_seed(seed);
    let dialect = rng.usize(..3) == 0;
    let mut generator = Generator {
        domain: DOMAINS[[0, 0, 0, 1, 1, 2, 2, 3][rng.usize(..8)]],
        wild: rng.usize(..5) == 0,
        plain: !dialect && rng.usize(..5) < 2,
        rng,
        arranger: Rng::with_seed(seed ^ arrangement.rotate_right(16) ^ 0x5eed),
        redundant: arrangement > 0,
        dialect,
        relations: Vec::new(),
        functions: 0,
        stratum: 0,
        variables: 0,
    };
    let text = generator.program();
    Sample { text, dialect, may_fail: generator.wild, domain: generator.domain }
}

/// Programs as deep and as long as rules may be, over the terms `0`, `1` and `2`.
pub fn extremes() -> [String; 4] {
    let chain = |length, link: &str| {
        let link = |n: usize| link.replace('X', &format!("A{n}")).replace('Y', &format!("A{}", n + 1));
        format!("v(A0,A{length}) :- {}\n", (0..length).map(link).collect::<Vec<_>>().join(" & "))
    };
    let term = format!("{}X{}", "f(".repeat(250), ")".repeat(250));
    [
        format!("w({term}) :- e(X,_)\nv(X) :- w({term})\n"),
        format!("v(X) :- e(X,_) & {}e(_,X){}\n", "~(e(X,X) & ".repeat(120), ")".repeat(120)),
        chain(100, "e(X,Y)"),
        chain(30, "(e(X,Y) | d(X,Y))"),
    ]
}

/// The number in an environment variable, or a default.
///
/// # Panics
///
/// If the variable is set to something else.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

#[derive(Clone)]
struct Relation {
    name: String,
    arity: usize,
    /// Base relations have stratum 0.
    stratum: usize,
    /// Whether callers must supply its first argument.
    given: bool,
}

struct Generator {
    /// Decides what the program says.
    rng: Rng,
    /// Decides how its conjunctions are arranged.
    arranger: Rng,
    redundant: bool,
    dialect: bool,
    /// Whether functions may overflow, and the dialect's negations may call their own stratum freely.
    wild: bool,
    /// Whether its views only join.
    plain: bool,
    domain: &'static [&'static str],
    relations: Vec<Relation>,
    /// How many functions have been defined.
    functions: usize,
    /// The stratum of the rule being written.
    stratum: usize,
    /// How many variables that rule has.
    variables: usize,
}

impl Generator {
    fn chance(&mut self, percent: usize) -> bool {
        self.rng.usize(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn constant(&mut self) -> String {
        self.pick(self.domain).to_owned()
    }

    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("X{}", self.variables)
    }

    /// Joins subgoals with `&`. Only the dialect cares for their order.
    fn join(&mut self, mut subgoals: Vec<String>) -> String {
        if !self.dialect {
            if self.redundant && self.arranger.bool() {
                subgoals.push(subgoals[self.arranger.usize(..subgoals.len())].clone());
            }
            if self.arranger.usize(..3) > 0 {
                self.arranger.shuffle(&mut subgoals);
            }
        }
        subgoals.join(" & ")
    }
}

fn apply(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}
