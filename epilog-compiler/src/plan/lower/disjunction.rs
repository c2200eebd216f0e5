//! Disjunctions: where their branches lead, and how the block goes on from there.

use epilog_term::with_stack;

use super::block::{BlockDestination, OpenBlock, PendingGoal, RestOfRule};
use super::builder::RoutineBuilder;
use super::scope::{BlockScope, SameSides};
use crate::ir::{Goal, Subgoal, VariableId};
use crate::plan::data::{Expected, LoopStep, Operand, PieceId, PlanStep, Register, RowSource};

/// A disjunction whose branches have yet to be lowered.
pub(super) struct OpenDisjunction<'a> {
    /// Where the solutions of each branch go.
    pub destination: BlockDestination<'a>,
    sequel: DisjunctionSequel,
}

/// What follows the branches.
enum DisjunctionSequel {
    /// They bind nothing that is needed, so the block goes on once if any has a solution.
    Test,
    /// Nothing: each branch ends as the block would.
    Nothing,
    /// A branch waits on a recursive call, so the rest of the block is this piece, which each branch runs.
    Piece(PieceId),
    /// They fill this table, and the block goes on with each row. If there are `inputs`, they hold what was already
    /// known of the row.
    Table { table: Register, inputs: Vec<Operand> },
}

impl<'a> OpenDisjunction<'a> {
    /// Decides how to lower a disjunction that has just been taken from the pending subgoals.
    pub fn new(
        routine: &mut RoutineBuilder<'a>,
        block: &OpenBlock<'a>,
        goal: &PendingGoal<'a>,
        branches: &'a [Vec<Subgoal>],
    ) -> Self {
        let scope = &block.scope;
        let mut sames: Vec<_> = scope.postponed.iter().map(|same| same.sides).collect();
        if routine.context.is_ordered {
            add_open_sames(branches, scope, &mut sames);
        }
        let live = block.live();
        // A postponed `same` can hand a value to a variable that the branches do not mention.
        let in_sames: Vec<_> = sames.iter().flat_map(|sides| sides.variables()).collect();
        let may_learn = |variable: &VariableId| {
            let is_wanted = live.contains(variable) && goal.variables.contains(variable);
            !scope.is_bound(*variable) && (is_wanted || in_sames.contains(variable))
        };
        let outputs: Vec<_> = scope.variables().filter(may_learn).collect();
        let waits = goal.recurs && block.destination.can_wait();

        if outputs.is_empty() && !waits {
            return Self { destination: BlockDestination::Found, sequel: DisjunctionSequel::Test };
        }
        if block.pending.is_empty() {
            return Self { destination: block.destination.clone(), sequel: DisjunctionSequel::Nothing };
        }
        if waits {
            let mut carried = scope.having_values(live);
            carried.extend(outputs);
            carried.sort_unstable();
            carried.dedup();
            let piece = routine.new_piece();
            let destination = routine.open_meeting(carried, &sames, Some(piece));
            return Self { destination, sequel: DisjunctionSequel::Piece(piece) };
        }
        let mut inputs = scope.operands(&outputs);
        // A fresh variable is never ground beforehand, so every row is needed.
        if inputs.contains(&Operand::ANY) {
            inputs.clear();
        }
        let destination = routine.open_meeting(outputs, &sames, None);
        Self { destination, sequel: DisjunctionSequel::Table { table: routine.register(), inputs } }
    }

    /// Adds the steps of the branches to the block. That may close the block and leave the rest of it.
    pub fn finish(
        self,
        routine: &mut RoutineBuilder<'a>,
        block: &mut OpenBlock<'a>,
        branches: Vec<Vec<PlanStep>>,
    ) -> Option<RestOfRule<'a>> {
        let fork = PlanStep::Fork(branches);
        match self.sequel {
            DisjunctionSequel::Test => block.push_search(vec![fork], Expected::Holds),
            DisjunctionSequel::Nothing => {
                block.push(fork);
                block.close();
            }
            DisjunctionSequel::Piece(piece) => {
                let meeting = routine.close_meeting();
                let rest = routine.cut(block, meeting, piece);
                block.push(fork);
                block.close();
                return Some(rest);
            }
            DisjunctionSequel::Table { table, inputs } => {
                let meeting = routine.close_meeting();
                let row = routine.depart(meeting, &mut block.scope);
                block.push(PlanStep::NewTable { table, width: row.len() });
                block.push(PlanStep::Collect { table, inputs, steps: vec![fork] });
                block.push_loop(LoopStep::Rows { row, source: RowSource::Table(table) });
            }
        }
        None
    }
}

/// Adds each `same` in some branches that may have to be postponed.
fn add_open_sames<'a>(branches: &'a [Vec<Subgoal>], scope: &BlockScope<'a>, sames: &mut Vec<SameSides<'a>>) {
    for subgoal in branches.iter().flatten() {
        if let Goal::Same(left, right) = &subgoal.goal
            && !scope.is_ground(left)
            && !scope.is_ground(right)
        {
            sames.push(SameSides { left, right });
        } else if let Goal::Or(inner) = &subgoal.goal {
            with_stack(|| add_open_sames(inner, scope, sames));
        }
    }
}
