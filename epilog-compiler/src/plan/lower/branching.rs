//! Disjunctions, and the carrying of variables to where their branches meet again.

use super::binding::{Origin, Postponed, Scope};
use super::literal::{Kind, Literal};
use super::{Block, End, Lowerer, exists};
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, Subgoal};
use crate::plan::steps::{Operand, Piece, Register, RowSource, Step};

/// A point that is reached from elsewhere, and what is true there whichever way it is reached.
pub(super) struct Meeting<'a> {
    carried: Vec<Carried>,
    /// Each `same` that may be postponed, and whether it ever is.
    sames: Vec<([&'a Pattern; 2], bool)>,
    /// The piece that goes on from it. Without one, rows go into a table.
    piece: Option<usize>,
}

struct Carried {
    variable: usize,
    ground: bool,
    origin: Origin,
}

impl<'a> Meeting<'a> {
    pub fn new(
        variables: impl IntoIterator<Item = usize>,
        sames: Vec<[&'a Pattern; 2]>,
        piece: Option<usize>,
    ) -> Self {
        let carried =
            variables.into_iter().map(|variable| Carried { variable, ground: true, origin: Origin::Data });
        Self {
            carried: carried.collect(),
            sames: sames.into_iter().map(|sides| (sides, false)).collect(),
            piece,
        }
    }

    pub fn variables(&self) -> Vec<usize> {
        self.carried.iter().map(|carried| carried.variable).collect()
    }

    pub fn width(&self) -> usize {
        self.carried.len() + self.sames.len()
    }

    /// The row that carries a scope here.
    pub fn pack(&mut self, scope: &Scope<'a>) -> Vec<Operand> {
        let mut row = Vec::new();
        for Carried { variable, ground, origin } in &mut self.carried {
            *ground &= scope.is_bound(*variable);
            *origin = scope.origin_of(&[*variable]).max(*origin);
            row.push(scope.operand(*variable));
        }
        for (sides, ever) in &mut self.sames {
            let same = scope.postponed.iter().find(|same| std::ptr::eq(same.sides[0], sides[0]));
            *ever |= same.is_some();
            row.push(same.map_or(Operand::ANY, |same| same.active));
        }
        row
    }

    pub fn arrive(&mut self, scope: &Scope<'a>) -> Step {
        let row = self.pack(scope);
        match self.piece {
            Some(piece) => Step::Jump(piece, row),
            None => Step::Keep(row),
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    /// Takes what a meeting carries into a scope, and returns the registers of its row.
    pub(super) fn unpack(&mut self, meeting: usize, scope: &mut Scope<'a>) -> Vec<Register> {
        let row = self.registers(self.meetings[meeting].width());
        let count = self.meetings[meeting].carried.len();
        for (place, &register) in row[..count].iter().enumerate() {
            let Carried { variable, ground, origin } = self.meetings[meeting].carried[place];
            self.assign(scope, variable, Operand::Register(register), ground);
            scope.origins[variable] = origin;
        }
        let sames = self.meetings[meeting].sames.iter().zip(&row[count..]).filter(|((_, ever), _)| *ever);
        scope.postponed =
            sames.map(|(&(sides, _), &flag)| Postponed { sides, active: Operand::Register(flag) }).collect();
        row
    }

    pub(super) fn meeting(&mut self, meeting: Meeting<'a>) -> usize {
        self.meetings.push(meeting);
        self.meetings.len() - 1
    }

    pub(super) fn new_piece(&mut self) -> usize {
        self.routine.pieces.push(Piece::default());
        self.routine.pieces.len() - 1
    }

    /// The rest of a block as it starts in another piece, with the registers that it is handed.
    pub(super) fn resume(&mut self, block: &mut Block<'a>, meeting: usize) -> (Block<'a>, Vec<Register>) {
        let mut scope = Scope::new(self.rule.variables.len());
        let inputs = self.unpack(meeting, &mut scope);
        (Block::new(scope, std::mem::take(&mut block.waiting), block.end), inputs)
    }

    /// Whether the block may be cut at a recursive call.
    pub(super) fn can_wait(&self, block: &Block<'a>) -> bool {
        match block.end {
            End::Meet(meeting) => self.meetings[meeting].piece.is_some(),
            end => matches!(end, End::Answer(_)),
        }
    }

    pub(super) fn disjunction(
        &mut self,
        block: &mut Block<'a>,
        literal: &Literal<'a>,
        branches: &'a [Vec<Subgoal>],
    ) {
        let cut = literal.recurs && self.can_wait(block);
        let (live, scope) = (self.live(block), &block.scope);
        let mut sames: Vec<_> = scope.postponed.iter().map(|same| same.sides).collect();
        if let (true, Kind::Goal(goal)) = (self.ordered, literal.kind) {
            open_sames(goal, scope, &mut sames);
        }
        let linked: Vec<_> =
            sames.iter().flatten().flat_map(|side| Part::term(side).variable_numbers()).collect();
        let may_change = |v: &usize| {
            !scope.is_bound(*v) && ((live[*v] && literal.variables.contains(v)) || linked.contains(v))
        };
        let outputs: Vec<_> = (0..live.len()).filter(may_change).collect();
        if outputs.is_empty() && !cut {
            let fork = self.fork(scope, branches, End::Found);
            return block.steps.push(exists(vec![fork], true));
        } else if block.waiting.is_empty() {
            let fork = self.fork(scope, branches, block.end);
            return block.close(fork);
        } else if cut {
            let saved = (0..live.len()).filter(|v| outputs.contains(v) || (live[*v] && !scope.is_fresh(*v)));
            let piece = self.new_piece();
            let meeting = self.meeting(Meeting::new(saved, sames, Some(piece)));
            let fork = self.fork(scope, branches, End::Meet(meeting));
            let (rest, inputs) = self.resume(block, meeting);
            self.routine.pieces[piece] = Piece { inputs, steps: self.run(rest) };
            return block.close(fork);
        }
        let inputs: Vec<_> = outputs.iter().map(|&variable| scope.operand(variable)).collect();
        let inputs = if inputs.contains(&Operand::ANY) { Vec::new() } else { inputs };
        let (meeting, table) = (self.meeting(Meeting::new(outputs, sames, None)), self.register());
        let steps = vec![self.fork(scope, branches, End::Meet(meeting))];
        let row = self.unpack(meeting, &mut block.scope);
        block.steps.extend([Step::Table(table, row.len()), Step::Collect { table, inputs, steps }]);
        block.steps.push(Step::Rows(row, RowSource::Table(table)));
    }

    fn fork(&mut self, scope: &Scope<'a>, branches: &'a [Vec<Subgoal>], end: End<'a>) -> Step {
        Step::Fork(branches.iter().map(|branch| self.nested(scope, branch, end)).collect())
    }
}

/// Adds the sides of each `same` in a disjunction that may have to be postponed.
fn open_sames<'a>(goal: &'a Goal, scope: &Scope<'a>, sames: &mut Vec<[&'a Pattern; 2]>) {
    match goal {
        Goal::Same(left, right) if !scope.is_ground(left) && !scope.is_ground(right) => {
            sames.push([left, right])
        }
        Goal::Or(branches) => {
            branches.iter().flatten().for_each(|subgoal| open_sames(&subgoal.goal, scope, sames))
        }
        _ => {}
    }
}
