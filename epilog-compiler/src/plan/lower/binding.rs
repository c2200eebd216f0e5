//! What is known of each variable, and the steps that match and build terms.

use epilog_term::Value;

use super::{Block, End, Lowerer, exists};
use crate::ir::Pattern;
use crate::ir::walk::Part;
use crate::plan::steps::{Condition, Formula, Operand, Step};

/// What a variable holds at some point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Fresh,
    Ground(Operand),
    /// A term that may be unbound, wholly or in part.
    Unsure(Operand),
}

/// Where the value of a variable comes from, from the most trusted to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// A tuple, or a function of tuples.
    Data,
    Caller,
    /// A function of the call. Handing it to a recursive call could ask ever new questions of a finite view.
    Invented,
    Unbound,
}

impl Origin {
    /// The origin of a new term made from one of this origin.
    pub fn built_on(self) -> Self {
        if self == Self::Caller { Self::Invented } else { self }
    }
}

/// A `same` of which neither side was sure to be bound. It is tried again whenever a side gains something.
#[derive(Clone, Copy)]
pub(super) struct Postponed<'a> {
    pub sides: [&'a Pattern; 2],
    /// Unbound if the branch of a disjunction that it stands in was not taken.
    pub active: Operand,
}

impl Postponed<'_> {
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.sides.iter().flat_map(|side| Part::term(side).variable_numbers())
    }
}

#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub slots: Vec<Slot>,
    pub origins: Vec<Origin>,
    pub postponed: Vec<Postponed<'a>>,
}

impl Scope<'_> {
    pub fn new(variables: usize) -> Self {
        Self {
            slots: vec![Slot::Fresh; variables],
            origins: vec![Origin::Unbound; variables],
            postponed: Vec::new(),
        }
    }

    pub fn is_bound(&self, variable: usize) -> bool {
        matches!(self.slots[variable], Slot::Ground(_))
    }

    pub fn is_fresh(&self, variable: usize) -> bool {
        self.slots[variable] == Slot::Fresh
    }

    pub fn is_unsure(&self, variable: usize) -> bool {
        matches!(self.slots[variable], Slot::Unsure(_))
    }

    pub fn bound(&self) -> Vec<bool> {
        (0..self.slots.len()).map(|variable| self.is_bound(variable)).collect()
    }

    pub fn is_ground(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Variable(variable) => self.is_bound(variable.index()),
            Pattern::Ground(_) => true,
            Pattern::Compound(_, inner) => inner.iter().all(|part| self.is_ground(part)),
        }
    }

    pub fn operand(&self, variable: usize) -> Operand {
        match self.slots[variable] {
            Slot::Fresh => Operand::ANY,
            Slot::Ground(operand) | Slot::Unsure(operand) => operand,
        }
    }

    pub fn forget(&mut self, variable: usize) {
        (self.slots[variable], self.origins[variable]) = (Slot::Fresh, Origin::Unbound);
    }

    /// The least trusted origin of those variables that have one.
    pub fn origin_of(&self, variables: &[usize]) -> Origin {
        let origins = variables.iter().map(|&variable| self.origins[variable]);
        origins.filter(|&origin| origin != Origin::Unbound).max().unwrap_or(Origin::Data)
    }

    /// Notes that those of these variables that have values could have come from this origin.
    pub fn trace(&mut self, variables: &[usize], origin: Origin) {
        for &variable in variables.iter().filter(|&&variable| self.slots[variable] != Slot::Fresh) {
            self.origins[variable] = self.origins[variable].min(origin);
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn compute(&mut self, block: &mut Block<'a>, formula: Formula) -> Operand {
        let result = self.register();
        block.steps.push(Step::Let(result, formula));
        Operand::Register(result)
    }

    pub(super) fn assign(&mut self, scope: &mut Scope<'a>, variable: usize, value: Operand, ground: bool) {
        if let Operand::Register(register) = value
            && self.routine.names[register.0].is_empty()
        {
            self.routine.names[register.0]
                .clone_from(&self.rule.variables[crate::ir::VariableId::new(variable)]);
        }
        scope.slots[variable] = if ground { Slot::Ground(value) } else { Slot::Unsure(value) };
    }

    /// Matches a pattern with a value, of which `ground` says whether it is sure to be so.
    pub(super) fn bind(&mut self, block: &mut Block<'a>, pattern: &Pattern, value: Operand, ground: bool) {
        let compare =
            |known| if ground { Condition::Equal(known, value) } else { Condition::Matches(known, value) };
        match *pattern {
            _ if value == Operand::ANY => {}
            Pattern::Ground(constant) => block.require(compare(Operand::Constant(constant))),
            Pattern::Variable(variable) => match block.scope.slots[variable.index()] {
                Slot::Fresh => self.assign(&mut block.scope, variable.index(), value, ground),
                Slot::Ground(known) => block.require(compare(known)),
                Slot::Unsure(old) if ground => {
                    block.require(Condition::Matches(old, value));
                    self.assign(&mut block.scope, variable.index(), value, true);
                }
                Slot::Unsure(old) => {
                    let merged = self.compute(block, Formula::Unify(old, value));
                    self.assign(&mut block.scope, variable.index(), merged, false);
                }
            },
            Pattern::Compound(constructor, ref inner) => {
                let parts = self.registers(inner.len());
                block.steps.push(Step::Unpack {
                    parts: parts.clone(),
                    term: value,
                    constructor,
                    open: !ground,
                });
                for (pattern, part) in inner.iter().zip(parts) {
                    self.bind(block, pattern, Operand::Register(part), ground);
                }
            }
        }
    }

    /// The term that a pattern stands for so far.
    pub(super) fn term(&mut self, block: &mut Block<'a>, pattern: &Pattern) -> Operand {
        match pattern {
            Pattern::Variable(variable) => block.scope.operand(variable.index()),
            Pattern::Ground(constant) => Operand::Constant(*constant),
            Pattern::Compound(constructor, inner) => {
                let parts = inner.iter().map(|part| self.term(block, part)).collect();
                self.compute(block, Formula::Compound(*constructor, parts))
            }
        }
    }

    /// The same, and failure unless it is ground.
    pub(super) fn ground_term(&mut self, block: &mut Block<'a>, pattern: &Pattern) -> Operand {
        for variable in Part::term(pattern).variable_numbers() {
            let value = block.scope.operand(variable);
            if !block.scope.is_bound(variable) {
                block.require(Condition::Ground(value));
                block.scope.slots[variable] = Slot::Ground(value);
            }
        }
        self.term(block, pattern)
    }

    /// The term that a pattern stands for as it leaves the rule.
    pub(super) fn result(&mut self, block: &mut Block<'a>, pattern: &Pattern) -> Operand {
        let value = self.term(block, pattern);
        if block.scope.is_ground(pattern) { value } else { self.compute(block, Formula::Leave(value)) }
    }

    pub(super) fn same(&mut self, block: &mut Block<'a>, left: &'a Pattern, right: &'a Pattern) {
        self.unify(block, Postponed { sides: [left, right], active: Operand::Constant(Value::NIL) });
    }

    fn unify(&mut self, block: &mut Block<'a>, same: Postponed<'a>) {
        let [left, right] = same.sides;
        let (left, right) = if block.scope.is_ground(left) { (right, left) } else { (left, right) };
        for (to, from) in [(left, right), (right, left), (left, right)] {
            let (mut value, ground) = (self.term(block, from), block.scope.is_ground(from));
            let certain = matches!(same.active, Operand::Constant(_));
            if !certain {
                value = self.compute(block, Formula::Provided(same.active, value));
            }
            self.bind(block, to, value, ground && certain);
            if ground {
                return;
            }
        }
        block.scope.postponed.push(same);
    }

    pub(super) fn distinct(&mut self, block: &mut Block<'a>, left: &'a Pattern, right: &'a Pattern) {
        let mut inner = Block::new(block.scope.clone(), Vec::new(), End::Found);
        self.same(&mut inner, left, right);
        self.wake(&mut inner, &block.scope);
        block.steps.push(exists(self.run(inner), false));
    }

    /// Tries again each postponed `same` that has gained something since `before`, and those that it leads to.
    pub(super) fn wake(&mut self, block: &mut Block<'a>, before: &Scope<'a>) {
        let mut seen = before.slots.clone();
        for _ in 0..block.scope.postponed.len() {
            let now = block.scope.slots.clone();
            for same in std::mem::take(&mut block.scope.postponed) {
                if same.variables().any(|variable| block.scope.slots[variable] != seen[variable]) {
                    self.unify(block, same);
                } else {
                    block.scope.postponed.push(same);
                }
            }
            seen = now;
        }
    }
}
