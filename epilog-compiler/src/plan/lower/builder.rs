//! A routine in the making: it hands out registers, pieces and meetings, and asks the plan for indexes and calls.

use epilog_term::shapes::{CallId, IndexId, RelationId};
use epilog_term::{IdVec, PredicateId};

use super::block::{BlockDestination, MeetingId, OpenBlock, RestOfRule};
use super::context::RuleContext;
use super::meeting::Meeting;
use super::scope::{BlockScope, KnownValue, SameSides};
use crate::ir::VariableId;
use crate::plan::data::{
    Formula, IndexPlan, Operand, PieceId, PlanStep, Register, ReuseKey, RoutineId, RoutinePiece, RuleRoutine,
    UsedIndex,
};
use crate::plan::parts::PlanParts;

pub(super) struct RoutineBuilder<'a> {
    pub context: RuleContext<'a>,
    pub parts: &'a mut PlanParts,
    /// The indexes that the routine uses.
    pub used_indexes: Vec<UsedIndex>,
    /// A piece has no steps until its block has been lowered.
    pieces: IdVec<PieceId, Option<RoutinePiece>>,
    names: IdVec<Register, Option<String>>,
    /// The meetings that may still be reached, the innermost last.
    meetings: IdVec<MeetingId, Meeting<'a>>,
}

impl<'a> RoutineBuilder<'a> {
    pub fn new(context: RuleContext<'a>, parts: &'a mut PlanParts) -> Self {
        let mut builder = Self {
            context,
            parts,
            used_indexes: Vec::new(),
            pieces: IdVec::new(),
            names: IdVec::new(),
            meetings: IdVec::new(),
        };
        assert_eq!(builder.new_piece(), PieceId::FIRST, "the first piece is reserved");
        assert_eq!(builder.register(), Register::SEED, "the first register is reserved");
        builder
    }

    /// Adds the routine to the plan.
    pub fn finish(self) -> RoutineId {
        assert!(self.meetings.is_empty(), "each meeting has been left");
        let pieces = self.pieces.into_iter().map(|piece| piece.expect("each piece has been lowered"));
        self.parts.routines.push_and_get_key(RuleRoutine {
            rule: self.context.rule.id,
            role: self.context.role,
            pieces: pieces.collect(),
            names: self.names,
        })
    }

    /// A scope in which every variable of the rule is fresh.
    pub fn empty_scope(&self) -> BlockScope<'a> {
        BlockScope::new(self.context.rule.variables.len())
    }

    pub fn register(&mut self) -> Register {
        self.names.push_and_get_key(None)
    }

    pub fn registers(&mut self, count: usize) -> Vec<Register> {
        (0..count).map(|_| self.register()).collect()
    }

    /// Adds a step that puts the value of a formula into a new register.
    pub fn compute(&mut self, block: &mut OpenBlock<'a>, formula: Formula) -> Operand {
        let result = self.register();
        block.push(PlanStep::Let { result, formula });
        Operand::Register(result)
    }

    /// Gives a variable a value.
    pub fn assign(&mut self, scope: &mut BlockScope<'a>, variable: VariableId, value: KnownValue) {
        if let Operand::Register(register) = value.operand {
            self.name(register, variable);
        }
        scope.set(variable, value);
    }

    /// Calls a register after the first variable that it holds.
    fn name(&mut self, register: Register, variable: VariableId) {
        self.names[register].get_or_insert_with(|| self.context.rule.variables[variable].clone());
    }

    pub fn index(&mut self, relation: RelationId, index: IndexPlan) -> IndexId {
        let used = UsedIndex { relation, index: self.parts.indexes.find_or_add(relation, index) };
        if !self.used_indexes.contains(&used) {
            self.used_indexes.push(used);
        }
        used.index
    }

    /// The call to use for a view with these columns known. It may bind fewer.
    pub fn call(&mut self, view: PredicateId, known: Vec<usize>) -> CallId {
        self.parts.calls.for_view(self.context.catalog, view, known)
    }

    /// A new key for remembered work, of those of some variables that have values.
    pub fn reuse_key(
        &mut self,
        scope: &BlockScope<'a>,
        variables: impl IntoIterator<Item = VariableId>,
    ) -> ReuseKey {
        ReuseKey { step: self.parts.new_reuse_id(), inputs: scope.operands(&scope.having_values(variables)) }
    }

    pub fn new_piece(&mut self) -> PieceId {
        self.pieces.push_and_get_key(None)
    }

    pub fn fill_piece(&mut self, id: PieceId, piece: RoutinePiece) {
        assert!(self.pieces[id].is_none(), "a piece is lowered once");
        self.pieces[id] = Some(piece);
    }

    /// Sets up a meeting, and gives the destination that leads to it.
    pub fn open_meeting(
        &mut self,
        variables: Vec<VariableId>,
        sames: &[SameSides<'a>],
        piece: Option<PieceId>,
    ) -> BlockDestination<'a> {
        let meeting = self.meetings.push_and_get_key(Meeting::new(&variables, sames));
        BlockDestination::Meet { meeting, variables, piece }
    }

    /// Notes one way to a meeting, and gives the row that carries its scope there.
    pub fn arrive(&mut self, meeting: MeetingId, scope: &BlockScope<'a>) -> Vec<Operand> {
        self.meetings[meeting].arrive(scope)
    }

    /// Takes the innermost meeting, to which nothing more will lead.
    pub fn close_meeting(&mut self) -> Meeting<'a> {
        self.meetings.pop().expect("a meeting is opened before it is closed")
    }

    /// Takes what a meeting carries into a scope, and gives the registers of its row.
    pub fn depart(&mut self, meeting: Meeting<'a>, scope: &mut BlockScope<'a>) -> Vec<Register> {
        let row = self.registers(meeting.width());
        for (variable, &register) in meeting.variables().into_iter().zip(&row) {
            self.name(register, variable);
        }
        meeting.depart(&row, scope);
        row
    }

    /// Moves what is left of a block to another piece, which knows only what a meeting carries.
    pub fn cut(&mut self, block: &mut OpenBlock<'a>, meeting: Meeting<'a>, piece: PieceId) -> RestOfRule<'a> {
        assert!(!block.holds_set(), "a set cannot be carried to another piece");
        let mut scope = self.empty_scope();
        let inputs = self.depart(meeting, &mut scope);
        let pending = std::mem::take(&mut block.pending);
        RestOfRule { piece, inputs, block: OpenBlock::new(scope, pending, block.destination.clone()) }
    }
}
