//! Running the rules of a call once, and reading the answers that a relation holds for one.

use epilog_term::shapes::RelationId;

use crate::Value;
use crate::engine::code::{CallSpec, SolvingRule};
use crate::engine::halt::{Flow, Halt};
use crate::engine::rule::{Cx, RuleEnd};
use crate::engine::scratch::Out;
use crate::relation::Row;

/// Adds a call's facts, and runs each of its rules. Their recursive calls are left pending.
#[inline(always)]
pub(super) fn run_all(cx: &mut Cx<'_>, call: &CallSpec, key: &[Value], out: &mut Out) -> Flow {
    let is_timed = cx.stratum(call.stratum).endless || cx.workspace.profile.is_some();
    if is_timed || !call.facts.is_empty() {
        return run_all_with_care(cx, call, key, out);
    }
    // Most calls take only nanoseconds, so this keeps the accounts once for all their rules.
    let outer_rule = cx.workspace.meter.rule;
    let answers_before = out.rows.len();
    let mut flow = Ok(());
    for rule in call.rules {
        cx.workspace.meter.rule = Some(rule.rule);
        flow = (rule.solve)(cx, key, out);
        if flow.is_err() {
            break;
        }
    }
    flow = match flow {
        Ok(()) | Err(Halt::Enough) => cx.spend(call.rules.len() + out.rows.len() - answers_before).and(flow),
        Err(_) => cx.blame_if_full(flow),
    };
    cx.workspace.meter.rule = outer_rule;
    flow
}

#[inline(never)]
fn run_all_with_care(cx: &mut Cx<'_>, call: &CallSpec, key: &[Value], out: &mut Out) -> Flow {
    for &relation in call.facts {
        read(cx, call, relation, key, out)?;
    }
    for &rule in call.rules {
        run_one(cx, call, rule, key, out)?;
    }
    Ok(())
}

/// Runs one rule of a call's stratum, or the rest of one.
#[inline]
pub(super) fn run_one(
    cx: &mut Cx<'_>,
    call: &CallSpec,
    rule: SolvingRule,
    input: &[Value],
    out: &mut Out,
) -> Flow {
    let endless = cx.stratum(call.stratum).endless;
    cx.in_rule(rule.rule, endless, |cx| {
        let answers_before = out.rows.len();
        let flow = (rule.solve)(cx, input, out);
        RuleEnd { flow, tuples: out.rows.len() - answers_before }
    })
}

/// Adds the answers that a relation holds for a call.
pub(super) fn read(
    cx: &mut Cx<'_>,
    call: &CallSpec,
    relation: RelationId,
    key: &[Value],
    out: &mut Out,
) -> Flow {
    let tuples = cx.relation(relation);
    if tuples.is_empty() {
        return Ok(());
    }
    let mut pattern = Row::from_elem(Value::ANY, tuples.layout().arity);
    for (&column, &value) in call.bound.iter().zip(key) {
        pattern[column] = value;
    }
    let mut flow = Ok(());
    select(cx, relation, &pattern, &mut |row| {
        let answer: Row = call.free.iter().map(|&column| row[column]).collect();
        flow = out.add_row(&answer);
        flow.is_ok()
    });
    cx.blame_if_full(flow)
}

/// Visits the tuples of a relation that fit a pattern, until `visit` returns false.
pub(super) fn select(
    cx: &mut Cx<'_>,
    relation: RelationId,
    pattern: &[Value],
    visit: &mut dyn FnMut(&[Value]) -> bool,
) {
    let terms = cx.terms();
    let tuples = cx.relation(relation);
    // A relation can look up only whole values, so a term with a blank inside is matched afterwards.
    let ground_part: Row =
        pattern.iter().map(|&value| if terms.is_ground(value) { value } else { Value::ANY }).collect();
    let work = if *ground_part == *pattern {
        tuples.select(pattern, visit)
    } else {
        tuples.select(&ground_part, &mut |row| {
            let fits = pattern.iter().zip(row).all(|(&wanted, &value)| terms.matches(wanted, value));
            if fits { visit(row) } else { true }
        })
    };
    cx.count_work(work);
}
