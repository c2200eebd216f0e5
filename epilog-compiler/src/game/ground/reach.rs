//! Finds the atoms that play can reach, by grounding again until the effects add none.

use std::rc::Rc;

use epilog_term::{Node, Text, Value};

use super::growth::{Counters, gaps};
use super::order::{Scope, in_body, in_patterns};
use super::relation::fill_all;
use super::{Atom, Change, Grounded, Grounder, Grounding, Reads, Rows, Source, Stop, read_of};
use crate::game::circuit::Signal;
use crate::game::{Map, Refusal, Set};
use crate::ir::{EffectKind, Game};

/// The most atoms of base relations and recursive views.
const ATOMS: usize = 16_384;
/// After this many steps, the search for atoms guesses ahead.
const HURRY: usize = super::BUDGET / 16;

/// An operation rule with values for those variables of its head that it uses. Many actions may share one.
struct Instance {
    /// The atoms of the actions that it serves.
    actions: Vec<usize>,
    effects: Vec<(EffectKind, Atom, Signal)>,
    reads: Reads,
    stale: bool,
}

/// The state of the search for atoms.
#[derive(Default)]
struct Frontier {
    /// By operation, rule and values.
    instances: Map<(usize, usize, Vec<Value>), Instance>,
    /// The relations that have gained an atom since tables were last dropped.
    grown: Reads,
    /// The atoms that end the game by themselves. No move is made from a position that holds one.
    last: Set<Signal>,
    atoms: usize,
    counters: Counters,
    /// What the definition of each recursive view has read.
    views: Map<usize, Reads>,
}

impl Grounder<'_> {
    pub(super) fn run(mut self, game: Game) -> Grounded<Grounding> {
        let mut frontier = Frontier { counters: Counters::new(self.program), ..Frontier::default() };
        let (constants, start) = self.starting_facts(game, &mut frontier)?;
        let (terminal, mut moves) = loop {
            self.saturate(&mut frontier)?;
            let (terminal, moves) = (
                self.ask(game.terminal.index(), Vec::new())?,
                self.ask(game.legal.index(), vec![Value::ANY])?,
            );
            let terminal = self.any_of(&terminal);
            frontier.last = self.circuit.terms(terminal, |_| true).into_iter().collect();
            let moves: Rows =
                moves.iter().filter(|row| !self.after_the_end(row.1, &frontier)).cloned().collect();

            self.expand(&moves, &mut frontier)?;
            if self.steps > HURRY {
                self.fill_gaps(&mut frontier)?;
            }
            if frontier.grown == 0 {
                break (terminal, moves.iter().map(|row| (row.0[0], row.1)).collect::<Vec<_>>());
            }
        };
        moves.sort_by(|left, right| self.terms.compare(left.0, right.0));
        let roles = self.roles(game)?;
        let (changes, escape) = self.connect(&moves, &frontier);
        let goals = match self.goals(game, &roles) {
            Ok(goals) => Ok(goals),
            Err(Stop::Refused(refusal) | Stop::Wide(refusal)) => Err(refusal),
            Err(cycle) => return Err(cycle),
        };
        let Self { terms, circuit, atoms, definitions, .. } = self;
        Ok(Grounding {
            terms,
            circuit,
            atoms,
            constants,
            start,
            definitions,
            roles,
            moves,
            changes,
            escape,
            terminal,
            goals,
        })
    }

    /// Stores the stated facts and those of `init`. Gives the constant ones, and the atoms of the others.
    fn starting_facts(&mut self, game: Game, frontier: &mut Frontier) -> Grounded<(Vec<Atom>, Vec<usize>)> {
        let (program, mut start) = (self.program, (Vec::new(), Vec::new()));
        for (predicate, definition) in program.predicates.iter().enumerate() {
            for crate::ir::WrittenFact { arguments: tuple, .. } in &definition.facts {
                if program.schema.predicates[epilog_term::PredicateId::new(predicate)].view {
                    self.relations[predicate].insert(tuple[..].into(), Signal::TRUE);
                } else {
                    self.start_with(predicate, tuple[..].into(), &mut start, frontier)?;
                }
            }
        }
        self.saturate(frontier)?;
        for (fact, _) in
            game.init.map_or(Ok(Rc::default()), |init| self.ask(init.index(), vec![Value::ANY]))?.iter()
        {
            let Some((name, tuple)) = self.sentence(fact[0]) else { continue };
            match program.schema.predicate(name, tuple.len()) {
                Some(predicate) if program.schema.predicates[predicate].view => {
                    return Err(Stop::Refused(Refusal(format!(
                        "`init` gives a fact for `{name}`, which has rules"
                    ))));
                }
                Some(predicate) => self.start_with(predicate.index(), tuple.into(), &mut start, frontier)?,
                None => {}
            }
        }
        // The constant facts came without a word to what had already read their relations.
        self.tables.clear();
        frontier.views.clear();
        Ok(start)
    }

    fn start_with(
        &mut self,
        predicate: usize,
        arguments: Rc<[Value]>,
        (constants, start): &mut (Vec<Atom>, Vec<usize>),
        frontier: &mut Frontier,
    ) -> Grounded<()> {
        if self.relations[predicate].get(&arguments).is_some() {
            return Ok(());
        }
        let atom = Atom { source: Source::Base(predicate), arguments };
        let mut effects = self.program.operations.iter().flatten().flat_map(|rule| &rule.effects);
        if effects.any(|effect| effect.kind == EffectKind::Delete(predicate.into())) {
            start.push(self.admit(predicate, atom, frontier)?);
        } else {
            self.relations[predicate].insert(atom.arguments.clone(), Signal::TRUE);
            constants.push(atom);
        }
        Ok(())
    }

    /// The name and arguments of a term that stands for a fact or an action.
    fn sentence(&self, term: Value) -> Option<(&str, &[Value])> {
        let (name, arguments) = match self.terms.node(term) {
            Node::Compound(name, arguments) => (name, arguments),
            _ => (term, &[][..]),
        };
        if let Node::Text(Text::Symbol, name) = self.terms.node(name) {
            Some((name, arguments))
        } else {
            None
        }
    }

    fn roles(&mut self, game: Game) -> Grounded<Vec<Value>> {
        let answers = self.ask(game.role.index(), vec![Value::ANY])?;
        if answers.iter().any(|row| row.1 != Signal::TRUE) {
            return Err(Stop::Refused(Refusal("the roles may change during play".into())));
        }
        Ok(answers.iter().map(|row| row.0[0]).collect())
    }

    fn admit(&mut self, predicate: usize, atom: Atom, frontier: &mut Frontier) -> Grounded<usize> {
        frontier.atoms += 1;
        if frontier.atoms > ATOMS {
            let name = &self.program.schema.predicates[epilog_term::PredicateId::new(predicate)].name;
            return Err(Stop::Refused(Refusal(format!(
                "more than {ATOMS} facts could come to hold, some for `{name}`"
            ))));
        }
        let number = self.atoms.insert_full(atom.clone()).0;
        self.relations[predicate].insert(atom.arguments, self.circuit.atom(number));
        frontier.grown |= read_of(predicate);
        Ok(number)
    }

    /// Drops what the new atoms have made stale, and finds all answers of the recursive views.
    fn saturate(&mut self, frontier: &mut Frontier) -> Grounded<()> {
        loop {
            let grown = std::mem::take(&mut frontier.grown);
            self.spend((self.tables.len() + frontier.instances.len()) / 16)?;
            self.tables.retain(|_, table| table.reads & grown == 0);
            frontier
                .instances
                .values_mut()
                .for_each(|instance| instance.stale |= instance.reads & grown != 0);
            for &view in self.recursive {
                if frontier.views.get(&view).is_none_or(|reads| reads & grown != 0) {
                    let ((), reads) = self.tracking(|this| this.define(view, frontier))?;
                    frontier.views.insert(view, reads);
                }
            }
            if frontier.grown == 0 {
                return Ok(());
            }
        }
    }

    fn define(&mut self, view: usize, frontier: &mut Frontier) -> Grounded<()> {
        let info = &self.program.schema.predicates[epilog_term::PredicateId::new(view)];
        if self.program.predicates[epilog_term::PredicateId::new(view)].ordered || !info.given.is_empty() {
            let reason =
                format!("`{}` calls itself in a circle and depends on what its callers supply", info.name);
            return Err(Stop::Refused(Refusal(reason)));
        }
        let own =
            self.definitions.iter_mut().filter(|found| self.atoms[*found.0].source == Source::View(view));
        own.for_each(|found| *found.1 = Signal::FALSE);
        for (tuple, signal) in self.derive(view, &vec![Value::ANY; info.arity], Vec::new())? {
            if self.relations[view].get(&tuple) != Some(Signal::TRUE) {
                let atom = Atom { source: Source::View(view), arguments: tuple.into() };
                let number =
                    self.atoms.get_index_of(&atom).map_or_else(|| self.admit(view, atom, frontier), Ok)?;
                self.definitions.insert(number, signal);
            }
        }
        Ok(())
    }

    fn action(&self, term: Value) -> Option<Atom> {
        let (name, arguments) = self.sentence(term)?;
        let operation = self.program.schema.operation(name, arguments.len())?;
        Some(Atom { source: Source::Operation(operation.index()), arguments: arguments.into() })
    }

    /// Grounds the rules of every action that the moves lead to, and admits the facts that they add.
    fn expand(&mut self, moves: &Rows, frontier: &mut Frontier) -> Grounded<()> {
        self.spend(moves.len() / 4)?;
        for (term, _) in moves {
            if let Some(action) = self.action(term[0]) {
                self.meet(action, frontier)?;
            }
        }
        let (mut next, mut additions) = (0, Vec::new());
        while let Some((key, instance)) = frontier.instances.get_index(next) {
            if instance.stale {
                let before = self.steps;
                let (effects, reads) = self.tracking(|this| this.effects(key))?;
                frontier.counters.charge(reads, self.steps - before);
                for (kind, atom, signal) in &effects {
                    match kind {
                        EffectKind::Perform(_) => self.meet(atom.clone(), frontier)?,
                        EffectKind::Add(_) if !self.after_the_end(*signal, frontier) => {
                            additions.push(atom.clone())
                        }
                        EffectKind::Add(_) | EffectKind::Delete(_) => {}
                    }
                }
                let instance = &mut frontier.instances[next];
                (instance.effects, instance.reads, instance.stale) = (effects, reads, false);
            }
            next += 1;
        }
        for atom in additions {
            if let Source::Base(predicate) = atom.source
                && self.relations[predicate].get(&atom.arguments).is_none()
                && frontier.counters.allow(&self.terms, predicate, &atom.arguments)
            {
                self.admit(predicate, atom, frontier)?;
            }
        }
        Ok(())
    }

    /// Admits at once the atoms that the growing relations seem to be on their way to, which saves rounds.
    fn fill_gaps(&mut self, frontier: &mut Frontier) -> Grounded<()> {
        let grown = frontier.grown;
        for predicate in (0..self.relations.len()).filter(|&predicate| grown & read_of(predicate) != 0) {
            if !self.program.schema.predicates[epilog_term::PredicateId::new(predicate)].view {
                for arguments in gaps(&self.relations[predicate], (ATOMS - frontier.atoms) / 4) {
                    self.admit(predicate, Atom { source: Source::Base(predicate), arguments }, frontier)?;
                }
            }
        }
        Ok(())
    }

    fn after_the_end(&self, condition: Signal, frontier: &Frontier) -> bool {
        self.circuit.factors(condition).iter().any(|factor| frontier.last.contains(factor))
    }

    /// Notes the instances of the rules that match an action, if it is new.
    fn meet(&mut self, action: Atom, frontier: &mut Frontier) -> Grounded<()> {
        let (Source::Operation(operation), (atom, true)) =
            (action.source, self.atoms.insert_full(action.clone()))
        else {
            return Ok(());
        };
        for (place, rule) in
            self.program.operations[epilog_term::OperationId::new(operation)].iter().enumerate()
        {
            self.rule = rule.rule.id.index();
            let Some(mut values) = self.match_head(&rule.rule, &action.arguments)? else { continue };
            let used = rule
                .effects
                .iter()
                .fold(in_body(&rule.rule.body), |set, effect| set | in_patterns(&effect.arguments));
            values
                .iter_mut()
                .enumerate()
                .filter(|found| used >> found.0 & 1 == 0)
                .for_each(|found| *found.1 = Value::ANY);
            let fresh = || Instance { actions: Vec::new(), effects: Vec::new(), reads: 0, stale: true };
            frontier.instances.entry((operation, place, values)).or_insert_with(fresh).actions.push(atom);
            self.spend(8)?;
        }
        Ok(())
    }

    fn effects(&mut self, key: &(usize, usize, Vec<Value>)) -> Grounded<Vec<(EffectKind, Atom, Signal)>> {
        let rule = &self.program.operations[epilog_term::OperationId::new(key.0)][key.1];
        self.rule = rule.rule.id.index();
        let wanted = rule.effects.iter().fold(0, |set, effect| set | in_patterns(&effect.arguments));
        let scope = Scope { rule: &rule.rule, ordered: rule.ordered };
        let mut effects: Map<(bool, Atom), Vec<Signal>> = Map::default();
        for (values, signal) in self.solve(scope, &rule.rule.body, &key.2, wanted)? {
            for effect in &rule.effects {
                let arguments = fill_all(&self.terms, &effect.arguments, &values);
                if !arguments.iter().all(|&value| self.terms.is_ground(value)) {
                    return self.refuse("leaves an argument of an effect without a value");
                }
                let source = match effect.kind {
                    EffectKind::Perform(target) => Source::Operation(target.index()),
                    EffectKind::Add(target) | EffectKind::Delete(target)
                        if self.program.schema.predicates[target].view =>
                    {
                        return self.refuse("changes a predicate that also has rules");
                    }
                    EffectKind::Add(target) | EffectKind::Delete(target) => Source::Base(target.index()),
                };
                let atom = Atom { source, arguments: arguments.into() };
                effects.entry((matches!(effect.kind, EffectKind::Delete(_)), atom)).or_default().push(signal);
            }
        }
        let merged = effects.into_iter().map(|((delete, atom), signals)| {
            let kind = match atom.source {
                Source::Operation(target) => EffectKind::Perform(target.into()),
                Source::Base(target) | Source::View(target) if delete => EffectKind::Delete(target.into()),
                Source::Base(target) | Source::View(target) => EffectKind::Add(target.into()),
            };
            (kind, atom, self.circuit.any(&signals))
        });
        Ok(merged.collect())
    }

    /// Defines the atoms of the actions, and gives the changes and when a move escapes.
    fn connect(&mut self, moves: &[(Value, Signal)], frontier: &Frontier) -> (Vec<Change>, Signal) {
        // For each atom, what adds or performs it and what deletes it.
        let mut causes = vec![[Vec::new(), Vec::new()]; self.atoms.len()];
        let mut escapes = Vec::new();
        for (number, &(term, _)) in moves.iter().enumerate() {
            if let Some(atom) = self.action(term).and_then(|action| self.atoms.get_index_of(&action)) {
                causes[atom][0].push(self.circuit.moves(vec![number as u32]));
            }
        }
        for instance in frontier.instances.values() {
            let actions: Vec<Signal> = instance.actions.iter().map(|&atom| self.circuit.atom(atom)).collect();
            let performed = self.circuit.any(&actions);
            for (kind, atom, condition) in &instance.effects {
                let signal = self.circuit.both(performed, *condition);
                match (self.atoms.get_index_of(atom), atom.source) {
                    (Some(atom), _) => {
                        causes[atom][usize::from(matches!(*kind, EffectKind::Delete(_)))].push(signal)
                    }
                    (None, Source::Base(predicate)) if matches!(*kind, EffectKind::Add(_)) => {
                        let constant = self.relations[predicate].get(&atom.arguments).is_some();
                        escapes.extend(
                            (!constant && !self.after_the_end(*condition, frontier)).then_some(signal),
                        );
                    }
                    (None, _) => {}
                }
            }
        }
        let mut changes = Vec::new();
        for (atom, causes) in causes.into_iter().enumerate() {
            let [add, delete] = causes.map(|signals| self.circuit.any(&signals));
            match self.atoms[atom].source {
                Source::Base(_) => changes.push(Change { atom, add, delete }),
                Source::Operation(_) => drop(self.definitions.insert(atom, add)),
                Source::View(_) => {}
            }
        }
        (changes, self.circuit.any(&escapes))
    }

    fn goals(&mut self, game: Game, roles: &[Value]) -> Grounded<Vec<(usize, Value, Signal)>> {
        self.steps = self.steps.min(super::BUDGET / 2);
        let mut goals = Vec::new();
        for (number, &role) in roles.iter().enumerate() {
            let answers =
                game.goal.map_or(Ok(Rc::default()), |goal| self.ask(goal.index(), vec![role, Value::ANY]))?;
            let mut scores: Vec<_> = answers.iter().map(|row| (number, row.0[1], row.1)).collect();
            scores.sort_by(|left, right| self.terms.compare(left.1, right.1));
            goals.extend(scores);
        }
        Ok(goals)
    }
}
