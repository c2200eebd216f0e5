//! Atoms that read a relation: lookups, loops over indexes, and multiway joins.
//!
//! Where several atoms each allow a set of values for one variable, the loop walks the smallest and probes the
//! others. That keeps a cyclic body from listing pairs that its last atom would throw away.

use super::block::{OpenBlock, PendingGoal, PendingKind, SetMatch};
use super::builder::RoutineBuilder;
use super::context::RuleContext;
use super::lookup::AtomLookup;
use super::scope::ValueOrigin;
use super::{conclusion, repeats, terms};
use crate::ir::walk::Part;
use crate::ir::{Pattern, VariableId};
use crate::plan::data::{
    Conclusion, Condition, IndexPlan, LoopStep, Operand, Register, RoutineRole, RowSource, SetSource,
};

/// The ways of getting at the tuples of an atom.
enum AccessPath {
    /// Every argument is known, so one look will do.
    Probe,
    /// One column is open. Its values are a set.
    LastColumn(usize),
    /// Both columns of a relation of two are open, so the loop runs over its groups.
    Groups,
    /// This column closes a cycle. Its values are a set, and the atom stays pending for its other columns.
    CyclicColumn(usize),
    /// The loop runs over rows: those with the known arguments, or all.
    Rows,
}

fn access_path<'a>(context: &RuleContext<'a>, block: &OpenBlock<'a>, atom: &AtomLookup<'a>) -> AccessPath {
    if atom.open.is_empty() {
        return AccessPath::Probe;
    }
    let is_grouped = atom.member_column.is_some();
    let cyclic_column = cyclic_column(context, block, atom);
    if let Some(column) = atom.only_open_column() {
        // A wide relation needs an index of sets for this, which pays only if the set is used as a whole.
        let uses_whole_set = cyclic_column.is_some() || block.ends_in(&atom.arguments[column]);
        return if is_grouped || uses_whole_set { AccessPath::LastColumn(column) } else { AccessPath::Rows };
    }
    if is_grouped {
        return AccessPath::Groups;
    }
    cyclic_column.map_or(AccessPath::Rows, AccessPath::CyclicColumn)
}

/// The column in which an atom closes a cycle with the most pending ones, if it does in any. Of equals, the first.
fn cyclic_column<'a>(
    context: &RuleContext<'a>,
    block: &OpenBlock<'a>,
    atom: &AtomLookup<'a>,
) -> Option<usize> {
    if context.role != RoutineRole::Derive {
        return None;
    }
    let key = atom.key_variables();
    let others = block.pending.iter().filter_map(|goal| AtomLookup::of(context, &block.scope, goal));
    let partners: Vec<_> = others.filter(|other| other.closes_cycle_with(&key)).collect();
    let mut best = None;
    let mut most_cycles = 0;
    for &column in &atom.open {
        let Some(variable) = block.scope.fresh_variable(&atom.arguments[column]) else { continue };
        let cycles = partners.iter().filter(|other| other.column_of(variable).is_some()).count();
        if cycles > most_cycles {
            best = Some(column);
            most_cycles = cycles;
        }
    }
    best
}

/// Lowers an atom that has just been taken from `place` among the pending subgoals.
pub(super) fn read_atom<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    place: usize,
    goal: PendingGoal<'a>,
) {
    let atom = AtomLookup::of(&routine.context, &block.scope, &goal).expect("the subgoal reads a relation");
    match access_path(&routine.context, block, &atom) {
        AccessPath::Probe => {
            let row = terms::build_all(routine, block, atom.arguments);
            block.require(Condition::Contains { relation: atom.relation, row });
        }
        AccessPath::LastColumn(column) => read_column(routine, block, &atom, column),
        AccessPath::Groups => {
            let rest = read_groups(routine, block, &atom);
            block.pending.insert(place, rest);
        }
        AccessPath::CyclicColumn(column) => {
            block.pending.insert(place, goal);
            return read_column(routine, block, &atom, column);
        }
        AccessPath::Rows => read_rows(routine, block, &atom),
    }
    block.scope.trace(&Part::Terms(atom.arguments).variables(), ValueOrigin::Data);
}

fn read_column<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    atom: &AtomLookup<'a>,
    column: usize,
) {
    let set = fetch(routine, block, atom, column);
    let rest = SetMatch { pattern: &atom.arguments[column], set, key_variables: atom.key_variables() };
    read_set(routine, block, &rest);
}

/// Loops over the keys of a relation, and gives what is then left of the atom.
fn read_groups<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    atom: &AtomLookup<'a>,
) -> PendingGoal<'a> {
    let key_column = routine.context.catalog.relations[atom.relation].key_column;
    let key_pattern = &atom.arguments[key_column];
    let member_pattern = &atom.arguments[1 - key_column];
    let key = routine.register();
    let group = routine.register();
    block.push_loop(LoopStep::Groups { key, group, relation: atom.relation });
    terms::bind_ground(routine, block, key_pattern, key);
    PendingGoal::in_set(member_pattern, group, Part::term(key_pattern).variables())
}

fn read_rows<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, atom: &AtomLookup<'a>) {
    let relation = atom.relation;
    let key = build_key(routine, block, atom);
    let row = routine.registers(atom.arity());
    let source = if key.is_empty() {
        RowSource::Scan(relation)
    } else {
        let index = routine.index(relation, IndexPlan { key: atom.known.clone(), member: None });
        RowSource::Keyed { relation, index, key: key.clone() }
    };
    block.push_loop(LoopStep::Rows { row: row.clone(), source });
    // An index of rows may also give some with another key.
    for (&column, known) in atom.known.iter().zip(key) {
        block.require(Condition::Equal(known, Operand::Register(row[column])));
    }
    for &column in &atom.open {
        terms::bind_ground(routine, block, &atom.arguments[column], row[column]);
    }
}

fn build_key<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    atom: &AtomLookup<'a>,
) -> Vec<Operand> {
    terms::build_all(routine, block, atom.known.iter().map(|&column| &atom.arguments[column]))
}

/// The set of the values that an atom allows for a column.
fn fetch<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    atom: &AtomLookup<'a>,
    column: usize,
) -> Register {
    let index = if atom.member_column == Some(column) {
        None
    } else {
        Some(routine.index(atom.relation, IndexPlan { key: atom.known.clone(), member: Some(column) }))
    };
    let key = build_key(routine, block, atom);
    let set = routine.register();
    repeats::hoist_fetch(block, set, SetSource { relation: atom.relation, index, key });
    set
}

/// Matches a pattern with the members of a set.
pub(super) fn read_set<'a>(routine: &mut RoutineBuilder<'a>, block: &mut OpenBlock<'a>, goal: &SetMatch<'a>) {
    let SetMatch { pattern, set, .. } = *goal;
    if block.scope.is_ground(pattern) {
        let value = terms::build(routine, block, pattern);
        return block.require(Condition::Member { value, set });
    }
    if block.ends_in(pattern) {
        let key = conclusion::head_key(routine, block);
        return block.conclude(Conclusion::DeriveAll { key, set });
    }
    let mut sets = vec![set];
    if let Some(variable) = block.scope.fresh_variable(pattern)
        && !routine.context.is_ordered
    {
        sets.extend(other_sets(routine, block, variable, &goal.key_variables));
        // No set in a register is empty, so a member that nothing needs is not worth a loop.
        if sets.len() == 1 && !block.live().contains(&variable) {
            return;
        }
    }
    let member = routine.register();
    block.push_loop(LoopStep::Members { member, sets });
    terms::bind_ground(routine, block, pattern, member);
    block.scope.trace(&Part::term(pattern).variables(), ValueOrigin::Data);
}

/// The sets that the pending subgoals allow for a variable, which is to be walked under a key of `key_variables`.
/// A subgoal that asks nothing more is then no longer pending.
fn other_sets<'a>(
    routine: &mut RoutineBuilder<'a>,
    block: &mut OpenBlock<'a>,
    variable: VariableId,
    key_variables: &[VariableId],
) -> Vec<Register> {
    let mut sets = Vec::new();
    for goal in std::mem::take(&mut block.pending) {
        let mut is_settled = false;
        if let PendingKind::InSet(rest) = &goal.kind
            && *rest.pattern == Pattern::Variable(variable)
        {
            sets.push(rest.set);
            is_settled = true;
        } else if let Some(atom) = AtomLookup::of(&routine.context, &block.scope, &goal)
            && let Some(column) = atom.column_of(variable)
            && is_worth_intersecting(&routine.context, &atom, key_variables)
        {
            sets.push(fetch(routine, block, &atom, column));
            is_settled = atom.only_open_column().is_some();
        }
        if !is_settled {
            block.pending.push(goal);
        }
    }
    sets
}

fn is_worth_intersecting(
    context: &RuleContext<'_>,
    atom: &AtomLookup<'_>,
    key_variables: &[VariableId],
) -> bool {
    let is_stored_as_set = atom.only_open_column().is_some_and(|column| atom.member_column == Some(column));
    // A call may touch only a few tuples, too few to pay for a further index of a wide relation.
    let can_afford_index = atom.arity() == 2 || context.role == RoutineRole::Derive;
    is_stored_as_set || (can_afford_index && atom.closes_cycle_with(key_variables))
}
