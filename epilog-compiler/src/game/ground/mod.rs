//! Grounding: runs the rules on all positions at once, so that each answer comes with the circuit that says when
//! it holds.
//!
//! The circuits are exact for every dataset made of the atoms found. Nothing depends on having found them all: a
//! move that would add another atom sets [`Grounding::escape`], and play goes on in the join loops.

mod body;
mod expression;
mod growth;
mod network;
mod order;
mod reach;
mod relation;
mod table;

use std::rc::Rc;

use epilog_term::functions::World;
use epilog_term::{Settings, Terms, Value};

use self::order::{Order, OrderKey, Orderer};
use self::relation::Relation;
use super::circuit::{Circuit, Signal};
use super::{Map, Refusal, Set};
use crate::ir::{Game, Program};

/// The steps that grounding may take. A step is about one row of one join.
const BUDGET: usize = 4_000_000;

/// What a ground atom is an instance of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// A base relation: the atom is a bit of the position.
    Base(usize),
    /// A recursive view: the atom has a definition.
    View(usize),
    /// An operation: the atom says that the action is in the move's expansion, and has a definition.
    Operation(usize),
}

/// A ground atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub source: Source,
    pub arguments: Rc<[Value]>,
}

/// When a move adds a base atom and when it deletes it.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub atom: usize,
    pub add: Signal,
    pub delete: Signal,
}

/// A game without variables.
pub struct Grounding {
    pub terms: Terms,
    pub circuit: Circuit,
    pub atoms: Set<Atom>,
    /// The starting facts that no rule deletes. They need no bits.
    pub constants: Vec<Atom>,
    /// The other starting facts.
    pub start: Vec<usize>,
    /// When each atom of a view or an operation holds: the least solution of these equations.
    pub definitions: Map<usize, Signal>,
    pub roles: Vec<Value>,
    /// Every move in the standard order, and when it is legal.
    pub moves: Vec<(Value, Signal)>,
    pub changes: Vec<Change>,
    /// The move adds a fact that is not among the atoms.
    pub escape: Signal,
    pub terminal: Signal,
    /// Each role, by number, with a score and when it has it.
    pub goals: Result<Vec<(usize, Value, Signal)>, Refusal>,
}

/// Grounds a game within the budget.
pub fn ground(program: &Program, game: Game) -> Result<Grounding, Refusal> {
    let mut recursive = Set::default();
    loop {
        match Grounder::new(program, &recursive).run(game) {
            Ok(grounding) => return Ok(grounding),
            Err(Stop::Cycle(view)) => drop(recursive.insert(view)),
            Err(Stop::Refused(refusal) | Stop::Wide(refusal)) => return Err(refusal),
        }
    }
}

/// Why an evaluation was abandoned.
enum Stop {
    Refused(Refusal),
    /// A rule has too many instances to list.
    Wide(Refusal),
    /// A call of this view led back to itself, so grounding must start again with atoms for its answers.
    Cycle(usize),
}

type Grounded<T> = Result<T, Stop>;

/// Tuples, or values for a rule's variables, each with when it holds.
type Rows = Vec<(Vec<Value>, Signal)>;

/// A set of predicates, by their numbers modulo 128: a collision only makes for repeated work.
type Reads = u128;

fn read_of(predicate: usize) -> Reads {
    1 << (predicate % 128)
}

/// The answers to one call, which last until a relation that it read grows. There are none while it runs.
struct Table {
    answers: Option<Rc<Rows>>,
    reads: Reads,
}

struct Grounder<'p> {
    program: &'p Program,
    terms: Terms,
    world: World,
    circuit: Circuit,
    atoms: Set<Atom>,
    /// For each predicate, its stated facts and the atoms found so far.
    relations: Vec<Relation>,
    /// The views that are evaluated whole, with an atom for each answer.
    recursive: &'p Set<usize>,
    definitions: Map<usize, Signal>,
    tables: Map<(usize, Vec<Value>), Table>,
    orderer: Orderer<'p>,
    orders: Map<OrderKey, Rc<Order>>,
    /// The views that have had too many answers to list.
    wide: Set<usize>,
    /// What the evaluation in hand has read.
    reads: Reads,
    /// The number of the rule in hand.
    rule: usize,
    depth: usize,
    steps: usize,
}

impl<'p> Grounder<'p> {
    fn new(program: &'p Program, recursive: &'p Set<usize>) -> Self {
        Self {
            program,
            terms: program.terms.clone(),
            world: World::new(program.schema.dialect, &Settings::default()),
            circuit: Circuit::new(),
            atoms: Set::default(),
            relations: program.predicates.iter().map(|_| Relation::default()).collect(),
            recursive,
            definitions: Map::default(),
            tables: Map::default(),
            orderer: Orderer::new(program),
            orders: Map::default(),
            wide: Set::default(),
            reads: 0,
            rule: 0,
            depth: 0,
            steps: 0,
        }
    }

    fn spend(&mut self, steps: usize) -> Grounded<()> {
        self.steps += steps;
        if self.steps > BUDGET { self.refuse("is where grounding ran past its budget") } else { Ok(()) }
    }

    /// Words that name the rule in hand and go on with `complaint`.
    fn blame(&self, complaint: &str) -> Refusal {
        let label =
            self.program.labels.get(epilog_term::RuleId::new(self.rule)).map_or("a fact", String::as_str);
        Refusal(format!("{label} {complaint}"))
    }

    fn refuse<T>(&self, complaint: &str) -> Grounded<T> {
        Err(Stop::Refused(self.blame(complaint)))
    }

    /// Evaluates something within a rule that the rule in hand calls.
    fn enter<T>(&mut self, rule: usize, work: impl FnOnce(&mut Self) -> Grounded<T>) -> Grounded<T> {
        if self.depth > 2_000 {
            return self.refuse("recurses too deeply to ground");
        }
        let caller = std::mem::replace(&mut self.rule, rule);
        self.depth += 1;
        let result = epilog_term::with_stack(|| work(self));
        self.depth -= 1;
        self.rule = caller;
        result
    }

    /// Makes one row of those with the same values.
    fn merge(&mut self, rows: Rows) -> Rows {
        if rows.len() < 2 {
            return rows;
        }
        let mut merged: Map<Vec<Value>, Vec<Signal>> = Map::default();
        for (values, signal) in rows {
            merged.entry(values).or_default().push(signal);
        }
        merged.into_iter().map(|(values, signals)| (values, self.circuit.any(&signals))).collect()
    }

    /// When any of the rows holds.
    fn any_of<T>(&mut self, rows: &[(T, Signal)]) -> Signal {
        self.circuit.any(&rows.iter().map(|row| row.1).collect::<Vec<_>>())
    }
}
