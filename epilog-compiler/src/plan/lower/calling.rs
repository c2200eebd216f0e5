//! Atoms that are answered by a call.

use epilog_term::PredicateId;
use epilog_term::shapes::CallId;

use super::block::{BlockDestination, OpenBlock, RestOfRule};
use super::builder::RoutineBuilder;
use super::context::RuleContext;
use super::meeting::Meeting;
use super::scope::{KnownValue, ValueOrigin};
use super::terms;
use crate::ir::walk::Part;
use crate::ir::{Pattern, VariableId};
use crate::plan::data::{
    Conclusion, Condition, Groundness, LoopStep, Operand, Register, RowSource, RowsWanted,
};

/// The arguments of an atom that take the columns of each answer.
struct AnswerPatterns<'a> {
    /// There is none for a column that only repeats what was asked.
    columns: Vec<Option<&'a Pattern>>,
    /// A register for each column.
    row: Vec<Register>,
    groundness: Groundness,
}

impl<'a> AnswerPatterns<'a> {
    fn new(
        routine: &mut RoutineBuilder<'a>,
        columns: Vec<Option<&'a Pattern>>,
        groundness: Groundness,
    ) -> Self {
        Self { row: routine.registers(columns.len()), columns, groundness }
    }

    fn patterns(&self) -> impl Iterator<Item = &'a Pattern> {
        self.columns.iter().flatten().copied()
    }

    /// The variables that the patterns are, if each is a different one. They then accept any answer.
    fn distinct_variables(&self) -> Option<Vec<VariableId>> {
        let mut variables = Vec::new();
        for pattern in self.patterns() {
            match *pattern {
                Pattern::Variable(variable) if !variables.contains(&variable) => variables.push(variable),
                _ => return None,
            }
        }
        Some(variables)
    }

    /// Whether the patterns accept any answer, and nothing needs to know which.
    fn are_ignored(&self, context: &RuleContext<'a>, block: &OpenBlock<'a>) -> bool {
        let live = block.live();
        // An ordered rule hands what it knows of a variable to the call, so every answer fits that.
        let accepts_anything = |variable| {
            if context.is_ordered { !block.scope.is_bound(variable) } else { block.scope.is_fresh(variable) }
        };
        let is_ignored = |variable| accepts_anything(variable) && !live.contains(&variable);
        self.distinct_variables().is_some_and(|variables| variables.into_iter().all(is_ignored))
    }

    /// Whether each answer is, as it stands, an answer of the call in progress.
    fn are_the_rules_own(&self, block: &OpenBlock<'a>) -> bool {
        let BlockDestination::Answer(own) = &block.destination else { return false };
        let are_fresh = |variables: Vec<VariableId>| block.scope.having_values(variables).is_empty();
        block.pending.is_empty()
            && self.patterns().eq(own.iter().copied())
            && self.distinct_variables().is_some_and(are_fresh)
    }

    /// Matches the patterns with an answer in the row.
    fn bind(&self, routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>) {
        for (pattern, &register) in self.columns.iter().zip(&self.row) {
            if let Some(pattern) = pattern {
                terms::bind(routine, block, pattern, KnownValue::in_register(register, self.groundness));
            }
        }
    }
}

/// A call of a view, with its key built.
struct PreparedCall<'a> {
    call: CallId,
    key: Vec<Operand>,
    answers: AnswerPatterns<'a>,
    /// The variables of the atom.
    variables: Vec<VariableId>,
    /// Where the values in the answers come from.
    origin: ValueOrigin,
}

/// Lowers an atom of a view. If the call is recursive, that may close the block and leave the rest of it.
pub(super) fn call_view<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    view: PredicateId,
    arguments: &'a [Pattern],
) -> Option<RestOfRule<'a>> {
    let prepared = prepare(routine, block, view, arguments);
    let waits = routine.context.recurs(view) && block.destination.can_wait();
    if !waits {
        call_at_once(routine, block, prepared);
        return None;
    }
    if !routine.context.catalog.is_ordered(view) && prepared.answers.are_the_rules_own(block) {
        block.conclude(Conclusion::Forward { call: prepared.call, key: prepared.key });
        return None;
    }
    Some(subscribe(routine, block, prepared))
}

fn prepare<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    view: PredicateId,
    arguments: &'a [Pattern],
) -> PreparedCall<'a> {
    let catalog = routine.context.catalog;
    let is_known = |&column: &usize| {
        let argument = &arguments[column];
        block.scope.is_ground(argument) && !routine.context.grows(&block.scope, view, column, argument)
    };
    let known = (0..arguments.len()).filter(is_known).collect();
    let call = routine.call(view, known);

    let arguments_in =
        |columns: &[usize]| columns.iter().map(|&column| &arguments[column]).collect::<Vec<_>>();
    let bound = arguments_in(&routine.parts.calls[call].bound);
    let free = arguments_in(&routine.parts.calls[call].free);
    let key = terms::build_all(routine, block, bound);
    let answers = if catalog.is_ordered(view) {
        // Such a call repeats its key in each answer.
        AnswerPatterns::new(routine, unless_ground(block, free), Groundness::Unsure)
    } else {
        AnswerPatterns::new(routine, free.into_iter().map(Some).collect(), Groundness::Ground)
    };

    let variables = Part::Terms(arguments).variables();
    // A view with given arguments is a function in all but name.
    let is_function = !catalog.given(view).is_empty();
    let origin = if is_function { block.scope.origin_of(&variables).built_on() } else { ValueOrigin::Data };
    PreparedCall { call, key, answers, variables, origin }
}

/// The patterns, with none in place of each that has nothing to learn.
fn unless_ground<'a>(
    block: &OpenBlock<'a>,
    patterns: impl IntoIterator<Item = &'a Pattern>,
) -> Vec<Option<&'a Pattern>> {
    let if_open = |pattern| (!block.scope.is_ground(pattern)).then_some(pattern);
    patterns.into_iter().map(if_open).collect()
}

/// Runs the call to its end, and goes on with each answer.
fn call_at_once<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, prepared: PreparedCall<'a>) {
    let PreparedCall { call, key, answers, variables, origin } = prepared;
    if answers.are_ignored(&routine.context, block) {
        block.require(Condition::Holds { call, key });
    } else {
        block.push_loop(LoopStep::Rows { row: answers.row.clone(), source: RowSource::Call { call, key } });
        answers.bind(routine, block);
    }
    block.scope.trace(&variables, origin);
}

/// Cuts the block at the call. The rest waits on the call's table, and runs for each answer as that comes.
fn subscribe<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    prepared: PreparedCall<'a>,
) -> RestOfRule<'a> {
    let PreparedCall { call, key, answers, variables, origin } = prepared;
    let mut needed = block.live();
    needed.extend(answers.patterns().flat_map(|pattern| Part::term(pattern).variables()));
    let sames: Vec<_> = block.scope.postponed.iter().map(|same| same.sides).collect();
    let mut meeting = Meeting::new(&block.scope.having_values(needed), &sames);
    let saved = meeting.arrive(&block.scope);

    let piece = routine.new_piece();
    let mut rest = routine.cut(block, meeting, piece);
    block.conclude(Conclusion::Subscribe { call, key, saved, piece });

    let before = rest.block.scope.values().clone();
    rest.inputs.extend(&answers.row);
    answers.bind(routine, &mut rest.block);
    rest.block.scope.trace(&variables, origin);
    terms::retry_postponed(routine, &mut rest.block, &before);
    rest
}

/// Lowers an atom of a predicate that is not ordered, in a rule that cannot tell which arguments it knows. The engine
/// then picks the call or the index at run time.
pub(super) fn match_at_run_time<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    predicate: PredicateId,
    arguments: &'a [Pattern],
) {
    let pattern = terms::build_all(routine, block, arguments);
    let answers = AnswerPatterns::new(routine, unless_ground(block, arguments), Groundness::Ground);
    let wanted = if answers.are_ignored(&routine.context, block) { RowsWanted::One } else { RowsWanted::All };
    let source = RowSource::Matching { predicate, pattern, wanted };
    block.push_loop(LoopStep::Rows { row: answers.row.clone(), source });
    answers.bind(routine, block);
}
