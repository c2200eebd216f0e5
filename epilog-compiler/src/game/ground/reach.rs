//! Finds the atoms that play can reach, in rounds: each grounds the moves over the atoms so far, and admits the facts
//! that their effects add, until there are no new ones.

use std::rc::Rc;

use epilog_term::{IdVec, PredicateId, Value};

use super::actions::{ActionInstances, MoveEffects};
use super::atoms::{FoundAtoms, GameEnders};
use super::grounder::{BUDGET, Grounded, Grounder, GroundingStop};
use super::growth::{NumberBounds, gaps};
use super::guarded::when_any;
use super::matching::name_and_arguments;
use super::views::RecursiveViews;
use crate::game::circuit::Signal;
use crate::game::ground_game::{AtomKind, GameAtom, GroundGame, GroundMove, GroundScore};
use crate::game::ids::AtomId;
use crate::ir::{EffectKind, GameConventions};

/// After this many steps, the search for atoms guesses ahead.
const HURRY: usize = BUDGET / 16;
/// The steps that the scores get, however many the moves took.
const SCORING_STEPS: usize = BUDGET / 2;

/// Grounds a game, unless a view turns out to be recursive that the grounder does not take as such.
pub fn explore(grounder: Grounder<'_>, conventions: GameConventions) -> Grounded<GroundGame> {
    let mut reach = Reach {
        bounds: NumberBounds::new(grounder.program),
        grounder,
        conventions,
        found: FoundAtoms::default(),
        views: RecursiveViews::default(),
        actions: ActionInstances::default(),
        constants: Vec::new(),
        start: Vec::new(),
    };
    reach.store_stated_facts()?;
    reach.store_initial_facts()?;
    loop {
        let round = reach.round()?;
        if reach.found.grown.is_empty() {
            return reach.finish(round);
        }
    }
}

/// The state of the search for atoms.
struct Reach<'p> {
    grounder: Grounder<'p>,
    conventions: GameConventions,
    found: FoundAtoms,
    views: RecursiveViews,
    actions: ActionInstances<'p>,
    bounds: NumberBounds,
    /// The starting facts that no rule deletes, and the others.
    constants: Vec<GameAtom>,
    start: Vec<AtomId>,
}

/// What a round says of play over the atoms that it began with.
struct GroundingRound {
    terminal: Signal,
    enders: GameEnders,
    moves: Vec<GroundMove>,
}

/// The starting position.
impl Reach<'_> {
    fn store_stated_facts(&mut self) -> Grounded<()> {
        for (predicate, definition) in self.grounder.program.predicates.iter_enumerated() {
            for fact in &definition.facts {
                let arguments = fact.arguments[..].into();
                if self.grounder.is_view(predicate) {
                    self.grounder.relations[predicate].insert(arguments, Signal::TRUE);
                } else {
                    self.start_with(predicate, arguments)?;
                }
            }
        }
        Ok(())
    }

    /// Stores the facts that `init` gives. One for a relation that no rule names is dropped.
    fn store_initial_facts(&mut self) -> Grounded<()> {
        self.catch_up()?;
        let answers = match self.conventions.init {
            Some(init) => self.grounder.ask(init, vec![Value::ANY])?,
            None => Rc::default(),
        };
        for answer in answers.iter() {
            let Some((name, arguments)) = name_and_arguments(&self.grounder.terms, answer.item[0]) else {
                continue;
            };
            let Some(predicate) = self.grounder.program.schema.predicate(name, arguments.len()) else {
                continue;
            };
            if self.grounder.is_view(predicate) {
                return Err(GroundingStop::because(format!(
                    "`init` gives a fact for `{name}`, which has rules"
                )));
            }
            self.start_with(predicate, arguments.into())?;
        }
        // A constant fact has no atom, so what had already read its relation was not told of it.
        self.grounder.calls.clear();
        self.views.mark_all_stale();
        Ok(())
    }

    fn start_with(&mut self, predicate: PredicateId, arguments: Rc<[Value]>) -> Grounded<()> {
        if self.grounder.relations[predicate].contains(&arguments) {
            return Ok(());
        }
        let fact = GameAtom::fact(predicate, arguments);
        let mut effects = self.grounder.program.operations.iter().flatten().flat_map(|rule| &rule.effects);
        let can_be_deleted = effects.any(|effect| effect.kind == EffectKind::Delete(predicate));
        if can_be_deleted {
            self.start.push(self.found.admit(&mut self.grounder, fact)?);
        } else {
            self.grounder.relations[predicate].insert(fact.arguments.clone(), Signal::TRUE);
            self.constants.push(fact);
        }
        Ok(())
    }
}

/// The rounds.
impl Reach<'_> {
    fn round(&mut self) -> Grounded<GroundingRound> {
        self.catch_up()?;
        let round = self.terminal_and_moves()?;
        self.grounder.spend(round.moves.len() / 4)?;
        for ground_move in &round.moves {
            self.actions.meet_move(&mut self.grounder, &mut self.found, ground_move.action)?;
        }
        let additions =
            self.actions.refresh(&mut self.grounder, &mut self.found, &mut self.bounds, &round.enders)?;
        for fact in additions {
            self.admit_within_bounds(fact)?;
        }
        if self.grounder.steps() > HURRY {
            self.fill_gaps()?;
        }
        Ok(round)
    }

    /// Drops what the new atoms have made stale, and finds all the answers of the recursive views.
    fn catch_up(&mut self) -> Grounded<()> {
        loop {
            let grown = std::mem::take(&mut self.found.grown);
            self.grounder.spend((self.grounder.calls.len() + self.actions.len()) / 16)?;
            self.grounder.forget_calls_that_read(grown);
            self.actions.mark_stale_if_reading(grown);
            self.views.refresh(&mut self.grounder, &mut self.found, grown)?;
            if self.found.grown.is_empty() {
                return Ok(());
            }
        }
    }

    fn terminal_and_moves(&mut self) -> Grounded<GroundingRound> {
        let endings = self.grounder.ask(self.conventions.terminal, Vec::new())?;
        let legal = self.grounder.ask(self.conventions.legal, vec![Value::ANY])?;
        let circuit = &mut self.grounder.circuit;
        let terminal = when_any(circuit, &endings);
        let enders = GameEnders::of(circuit, terminal);
        let playable = legal.iter().filter(|answer| !enders.rule_out(circuit, answer.when));
        let moves =
            playable.map(|answer| GroundMove { action: answer.item[0], legal: answer.when }).collect();
        Ok(GroundingRound { terminal, enders, moves })
    }

    fn admit_within_bounds(&mut self, fact: GameAtom) -> Grounded<()> {
        let AtomKind::Base(predicate) = fact.kind else { panic!("an effect adds only facts") };
        let is_new = !self.grounder.relations[predicate].contains(&fact.arguments);
        if is_new && self.bounds.let_in(&self.grounder.terms, predicate, &fact.arguments) {
            self.found.admit(&mut self.grounder, fact)?;
        }
        Ok(())
    }

    /// Admits at once the facts that the growing relations seem to be on their way to, which saves rounds.
    fn fill_gaps(&mut self) -> Grounded<()> {
        let grown = self.found.grown;
        for predicate in self.grounder.relations.keys() {
            if grown.may_contain(predicate) && !self.grounder.is_view(predicate) {
                for arguments in gaps(&self.grounder.relations[predicate], self.found.room() / 4) {
                    self.found.admit(&mut self.grounder, GameAtom::fact(predicate, arguments))?;
                }
            }
        }
        Ok(())
    }
}

/// The result.
impl Reach<'_> {
    fn finish(mut self, last: GroundingRound) -> Grounded<GroundGame> {
        let GroundingRound { terminal, enders, mut moves } = last;
        moves.sort_by(|left, right| self.grounder.terms.compare(left.action, right.action));
        let moves = IdVec::from(moves);
        let roles = self.roles()?;
        let mut definitions = std::mem::take(&mut self.views.definitions);
        let MoveEffects { changes, escape } =
            self.actions.connect(&mut self.grounder, &self.found, &moves, &enders, &mut definitions);
        // The game can be played on words even if it must be scored on the join loops.
        let scores = match self.scores(&roles) {
            Ok(scores) => Ok(scores),
            Err(GroundingStop::Refused(refusal) | GroundingStop::TooWide(refusal)) => Err(refusal),
            Err(cycle @ GroundingStop::Cycle(_)) => return Err(cycle),
        };
        Ok(GroundGame {
            terms: self.grounder.terms,
            circuit: self.grounder.circuit,
            atoms: self.found.atoms,
            constants: self.constants,
            start: self.start,
            definitions,
            moves,
            changes,
            escape,
            terminal,
            scores,
        })
    }

    fn roles(&mut self) -> Grounded<Vec<Value>> {
        let answers = self.grounder.ask(self.conventions.role, vec![Value::ANY])?;
        if !answers.iter().all(|answer| answer.is_certain()) {
            return Err(GroundingStop::because("the roles may change during play"));
        }
        Ok(answers.iter().map(|answer| answer.item[0]).collect())
    }

    fn scores(&mut self, roles: &[Value]) -> Grounded<Vec<GroundScore>> {
        let Some(goal) = self.conventions.goal else { return Ok(Vec::new()) };
        self.grounder.grant_at_least(SCORING_STEPS);
        let mut scores = Vec::new();
        for &role in roles {
            let answers = self.grounder.ask(goal, vec![role, Value::ANY])?;
            let mut own: Vec<GroundScore> = answers
                .iter()
                .map(|answer| GroundScore { role, score: answer.item[1], holds: answer.when })
                .collect();
            own.sort_by(|left, right| self.grounder.terms.compare(left.score, right.score));
            scores.append(&mut own);
        }
        Ok(scores)
    }
}
