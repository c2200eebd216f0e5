//! The sections of a plan: its relations, whole forms, calls and operations.

use std::fmt::{self, Formatter};

use epilog_term::shapes::{CallId, CallKind, RelationId, StratumId};

use super::phrases::{call_pattern, list};
use super::routine::write_routine;
use crate::plan::data::{Plan, Storage};

impl fmt::Display for Plan {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for relation in self.relations.keys() {
            write_relation(out, self, relation)?;
        }
        for stratum in self.strata.keys() {
            write_whole_form(out, self, stratum)?;
        }
        for call in self.calls.keys() {
            write_call(out, self, call)?;
        }
        for operation in &self.operations {
            writeln!(out, "\noperation {}", operation.name)?;
            for &routine in &operation.routines {
                write_routine(out, self, routine, None)?;
            }
        }
        if let Some(game) = &self.game {
            write!(out, "\n{game}")?;
        }
        Ok(())
    }
}

fn write_relation(out: &mut Formatter<'_>, plan: &Plan, id: RelationId) -> fmt::Result {
    let relation = &plan.relations[id];
    let storage = match relation.storage {
        Storage::Stored => "in the dataset",
        Storage::Fixed => "fixed",
        Storage::Derived => "derived",
    };
    write!(out, "relation {}/{}: {storage}", relation.name, relation.arity)?;
    if relation.arity == 2 {
        write!(out, ", grouped by argument {}", relation.key_column + 1)?;
    }
    // Every relation can be looked up by any single column.
    for index in plan.indexes[id].iter().filter(|index| index.key.len() > 1) {
        let arguments = index.key.iter().map(|column| (column + 1).to_string());
        write!(out, ", indexed by {}", list(arguments))?;
    }
    writeln!(out)
}

fn write_whole_form(out: &mut Formatter<'_>, plan: &Plan, id: StratumId) -> fmt::Result {
    let stratum = &plan.strata[id];
    let form = &plan.whole_forms[id];
    if form.rules.is_empty() {
        return Ok(());
    }
    let names = list(stratum.members.iter().map(|&member| plan.relations[member].name.clone()));
    let recursion = match form.closure {
        Some(_) => ", as a closure in one pass",
        None if stratum.recursive => ", semi-naively",
        None => "",
    };
    let upkeep =
        if form.checks.is_empty() { "computed again after a change" } else { "updated after a change" };
    writeln!(out, "\nwhole {names}{recursion}; {upkeep}")?;
    for variant in form.rules.iter().flat_map(|rule| &rule.variants) {
        if let Some(routine) = variant.routine {
            write_routine(out, plan, routine, variant.seed)?;
        }
    }
    Ok(())
}

fn write_call(out: &mut Formatter<'_>, plan: &Plan, id: CallId) -> fmt::Result {
    let call = &plan.calls[id];
    let key = vec!["given".to_owned(); call.bound.len()];
    let order = if call.kind == CallKind::Ordered { ", from left to right" } else { "" };
    writeln!(out, "\ncall {}{order}", call_pattern(plan, id, key))?;
    for &routine in &call.routines {
        write_routine(out, plan, routine, None)?;
    }
    Ok(())
}
