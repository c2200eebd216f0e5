//! The actions that moves lead to, and their effects.

use std::rc::Rc;

use epilog_term::{IdSlice, IdVec, OperationId, RuleId, Value};

use super::atoms::{FoundAtoms, GameEnders};
use super::grounder::{Grounded, Grounder};
use super::growth::NumberBounds;
use super::matching::{fill_all, name_and_arguments};
use super::relation::PredicateMask;
use super::rules::GroundingRule;
use super::variables::RowValues;
use crate::game::circuit::{Definitions, Signal};
use crate::game::collections::OrderedMap;
use crate::game::ground_game::{AtomChange, AtomKind, GameAtom, GroundMove};
use crate::game::ids::{AtomId, MoveId};
use crate::ir::EffectKind;

/// The steps that it takes to note an instance.
const INSTANCE_STEPS: usize = 8;

/// An effect with ground arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct GroundEffect {
    kind: EffectKind,
    arguments: Rc<[Value]>,
}

impl GroundEffect {
    /// The fact or the action that it is about.
    fn atom(&self) -> GameAtom {
        let kind = match self.kind {
            EffectKind::Add(predicate) | EffectKind::Delete(predicate) => AtomKind::Base(predicate),
            EffectKind::Perform(operation) => AtomKind::Operation(operation),
        };
        GameAtom { kind, arguments: self.arguments.clone() }
    }
}

/// An *instance*: an operation rule with values for those variables of its head that it uses. Many actions may share
/// one, as all moves share the rule that passes control.
struct RuleInstance<'p> {
    rule: &'p GroundingRule<'p>,
    /// The actions that it serves.
    actions: Vec<AtomId>,
    /// Each with its condition, given that one of the actions is performed.
    effects: Vec<(GroundEffect, Signal)>,
    reads: PredicateMask,
    /// Whether the effects must be worked out again, or for the first time.
    is_stale: bool,
}

/// All that can add or perform an atom, and all that can delete it.
#[derive(Clone, Default)]
struct AtomCauses {
    add: Vec<Signal>,
    delete: Vec<Signal>,
}

/// What a move does to the facts.
pub struct MoveEffects {
    pub changes: Vec<AtomChange>,
    pub escape: Signal,
}

/// The instances for every action that has been met.
#[derive(Default)]
pub struct ActionInstances<'p> {
    instances: OrderedMap<(RuleId, RowValues), RuleInstance<'p>>,
}

impl<'p> ActionInstances<'p> {
    pub fn len(&self) -> usize {
        self.instances.len()
    }

    pub fn mark_stale_if_reading(&mut self, grown: PredicateMask) {
        for instance in self.instances.values_mut() {
            instance.is_stale |= instance.reads.overlaps(grown);
        }
    }

    /// Meets the action that a move is. A move that names no operation changes nothing.
    pub fn meet_move(
        &mut self,
        grounder: &mut Grounder<'p>,
        found: &mut FoundAtoms,
        term: Value,
    ) -> Grounded<()> {
        match action_of(grounder, term) {
            Some((operation, arguments)) => self.meet(grounder, found, operation, arguments),
            None => Ok(()),
        }
    }

    /// If an action is new, gives it an atom and notes the instances of the rules that match it.
    fn meet(
        &mut self,
        grounder: &mut Grounder<'p>,
        found: &mut FoundAtoms,
        operation: OperationId,
        arguments: Rc<[Value]>,
    ) -> Grounded<()> {
        let next_id = found.atoms.next_id();
        let action = found.atoms.intern(GameAtom::action(operation, arguments.clone()));
        let is_new = action == next_id;
        if !is_new {
            return Ok(());
        }
        for rule in &grounder.rules.operations[operation] {
            grounder.rule_in_hand = Some(rule.id);
            let Some(mut values) = grounder.match_head(rule, &arguments)? else { continue };
            let used = rule.masks().body | rule.masks().effects;
            used.forget_others(&mut values);
            let instance = self.instances.entry((rule.id, values)).or_insert_with(|| RuleInstance::new(rule));
            instance.actions.push(action);
            grounder.spend(INSTANCE_STEPS)?;
        }
        Ok(())
    }

    /// Works out the effects of the stale instances, and of those that they lead to. Gives the facts that they add.
    pub fn refresh(
        &mut self,
        grounder: &mut Grounder<'p>,
        found: &mut FoundAtoms,
        bounds: &mut NumberBounds,
        enders: &GameEnders,
    ) -> Grounded<Vec<GameAtom>> {
        let mut additions = Vec::new();
        // The list grows as further actions are met.
        for place in 0.. {
            let Some(((_, values), instance)) = self.instances.get_index(place) else { break };
            if !instance.is_stale {
                continue;
            }
            let steps_before = grounder.steps();
            let (effects, reads) =
                grounder.tracking_reads(|grounder| effects(grounder, instance.rule, values))?;
            bounds.charge(reads, grounder.steps() - steps_before);
            for (effect, condition) in &effects {
                match effect.kind {
                    EffectKind::Perform(operation) => {
                        self.meet(grounder, found, operation, effect.arguments.clone())?;
                    }
                    EffectKind::Add(_) if !enders.rule_out(&grounder.circuit, *condition) => {
                        additions.push(effect.atom());
                    }
                    EffectKind::Add(_) | EffectKind::Delete(_) => {}
                }
            }
            let instance = &mut self.instances[place];
            instance.effects = effects;
            instance.reads = reads;
            instance.is_stale = false;
        }
        Ok(additions)
    }

    /// Joins moves, actions and effects into the circuit, and adds the definitions of the actions.
    pub fn connect(
        &self,
        grounder: &mut Grounder,
        found: &FoundAtoms,
        moves: &IdSlice<MoveId, GroundMove>,
        enders: &GameEnders,
        definitions: &mut Definitions,
    ) -> MoveEffects {
        let mut causes = found.atoms.parallel(AtomCauses::default());
        for (id, ground_move) in moves.iter_enumerated() {
            if let Some((operation, arguments)) = action_of(grounder, ground_move.action) {
                let action = found.atoms.id_of(&GameAtom::action(operation, arguments));
                let is_made = grounder.circuit.move_among(vec![id]);
                causes[action.expect("every move has been met")].add.push(is_made);
            }
        }
        let mut escapes = Vec::new();
        for instance in self.instances.values() {
            instance.add_causes(grounder, found, enders, &mut causes, &mut escapes);
        }

        let mut changes = Vec::new();
        for (atom, causes) in causes.iter_enumerated() {
            let add = grounder.circuit.any(&causes.add);
            let delete = grounder.circuit.any(&causes.delete);
            match found.atoms[atom].kind {
                AtomKind::Base(_) => changes.push(AtomChange { atom, add, delete }),
                AtomKind::Operation(_) => {
                    definitions.insert(atom, add);
                }
                AtomKind::View(_) => assert!(add == Signal::FALSE, "an effect on a view is refused"),
            }
        }
        MoveEffects { changes, escape: grounder.circuit.any(&escapes) }
    }
}

impl<'p> RuleInstance<'p> {
    fn new(rule: &'p GroundingRule<'p>) -> Self {
        Self {
            rule,
            actions: Vec::new(),
            effects: Vec::new(),
            reads: PredicateMask::default(),
            is_stale: true,
        }
    }

    /// Adds each effect to the causes of its atom, or if it adds a fact that has none, to the escapes.
    fn add_causes(
        &self,
        grounder: &mut Grounder,
        found: &FoundAtoms,
        enders: &GameEnders,
        causes: &mut IdVec<AtomId, AtomCauses>,
        escapes: &mut Vec<Signal>,
    ) {
        assert!(!self.is_stale, "effects are connected once no relation grows");
        let actions: Vec<Signal> = self.actions.iter().map(|&action| grounder.circuit.atom(action)).collect();
        let is_performed = grounder.circuit.any(&actions);
        for (effect, condition) in &self.effects {
            let happens = grounder.circuit.both(is_performed, *condition);
            match (effect.kind, found.atoms.id_of(&effect.atom())) {
                (EffectKind::Add(_) | EffectKind::Perform(_), Some(atom)) => causes[atom].add.push(happens),
                (EffectKind::Delete(_), Some(atom)) => causes[atom].delete.push(happens),
                (EffectKind::Add(predicate), None) => {
                    let is_constant = grounder.relations[predicate].contains(&effect.arguments);
                    if !is_constant && !enders.rule_out(&grounder.circuit, *condition) {
                        escapes.push(happens);
                    }
                }
                // No position on words has this fact.
                (EffectKind::Delete(_), None) => {}
                (EffectKind::Perform(_), None) => panic!("every further action has been met"),
            }
        }
    }
}

/// The operation that a term names, if any, and its arguments.
fn action_of(grounder: &Grounder, term: Value) -> Option<(OperationId, Rc<[Value]>)> {
    let (name, arguments) = name_and_arguments(&grounder.terms, term)?;
    let operation = grounder.program.schema.operation(name, arguments.len())?;
    Some((operation, arguments.into()))
}

/// The distinct effects of an instance, each with its condition.
fn effects<'p>(
    grounder: &mut Grounder<'p>,
    rule: &'p GroundingRule<'p>,
    values: &RowValues,
) -> Grounded<Vec<(GroundEffect, Signal)>> {
    grounder.rule_in_hand = Some(rule.id);
    let mut conditions: OrderedMap<GroundEffect, Vec<Signal>> = OrderedMap::default();
    for solution in grounder.solve(rule, rule.body, values, rule.masks().effects)? {
        for effect in rule.effects {
            let arguments = fill_all(&grounder.terms, &effect.arguments, &solution.item);
            if !arguments.iter().all(|&value| grounder.terms.is_ground(value)) {
                return grounder.refuse("leaves an argument of an effect without a value");
            }
            if let EffectKind::Add(predicate) | EffectKind::Delete(predicate) = effect.kind
                && grounder.is_view(predicate)
            {
                return grounder.refuse("changes a predicate that also has rules");
            }
            let effect = GroundEffect { kind: effect.kind, arguments: arguments.into() };
            conditions.entry(effect).or_default().push(solution.when);
        }
    }
    Ok(conditions.into_iter().map(|(effect, signals)| (effect, grounder.circuit.any(&signals))).collect())
}
