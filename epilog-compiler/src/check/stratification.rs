//! Reports views that depend on themselves through a negation or an aggregate.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};

use super::draft::Draft;
use crate::analysis::{Analysis, CallSite, Within, visit_calls};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Program};
use crate::sources::Span;

/// How many calls of a cycle get an excerpt.
const CALLS_SHOWN: usize = 8;

/// Reports each unstratified component once, at the first call that makes it so.
pub fn check(program: &Program, analysis: &Analysis, drafts: &[Draft], diagnostics: &mut Vec<Diagnostic>) {
    let mut reported = HashSet::new();
    for draft in drafts.iter().filter(|draft| analysis.component(draft.owner).unstratified) {
        visit_calls(draft.as_rule(), &mut |call| {
            let is_paradox = analysis.together(draft.owner, call.callee)
                && analysis.component(draft.owner).is_paradox(call.within);
            if is_paradox && reported.insert(analysis.component_id(draft.owner)) {
                diagnostics.push(paradox(program, analysis, drafts, draft, call));
            }
        });
    }
}

fn paradox(
    program: &Program,
    analysis: &Analysis,
    drafts: &[Draft],
    draft: &Draft,
    call: CallSite,
) -> Diagnostic {
    let name = program.name(draft.owner);
    let through = match call.within {
        Within::Negation => "a negation",
        Within::Aggregate => "an aggregate",
        Within::Condition | Within::Nothing => "the condition of an `if`",
    };
    let sign = if call.within == Within::Negation { "~" } else { "" };
    let way_back = shortest_way(analysis, call.callee, draft.owner);
    let cycle: Vec<&str> = way_back.iter().map(|&callee| program.name(callee)).collect();
    let message =
        format!("`{name}` depends on itself through {through}: {name} -> {sign}{}", cycle.join(" -> "));

    let mut written = draft.places.calls.iter();
    let written = written.find(|written| written.what == call.callee && call.span.contains(written.span));
    let mut mistake =
        Diagnostic::new(Code::Unstratified, written.expect("each call is written").span, message)
            .label(format!("this must be wholly known before `{name}`"))
            .help(
                "break the cycle with a view that does not depend on it; if no call ever depends on itself, \
             the `epilogjs` dialect accepts it",
            );
    for pair in way_back.windows(2).take(CALLS_SHOWN) {
        let span = last_call(drafts, pair[0], pair[1]);
        mistake = mistake.also(span, format!("but it needs `{}`", program.name(pair[1])));
    }
    mistake
}

fn last_call(drafts: &[Draft], caller: Callee, callee: Callee) -> Span {
    let calls = drafts.iter().filter(|draft| draft.owner == caller).flat_map(|draft| &draft.places.calls);
    calls.rev().find(|written| written.what == callee).expect("each call is written").span
}

/// A shortest chain of calls between two members of a component, with both ends.
fn shortest_way(analysis: &Analysis, from: Callee, to: Callee) -> Vec<Callee> {
    let mut reached_from: HashMap<Callee, Option<Callee>> = HashMap::from([(from, None)]);
    let mut queue = VecDeque::from([from]);
    while !reached_from.contains_key(&to) {
        let caller = queue.pop_front().expect("each member of a component leads to every other");
        for callee in analysis.callees(caller) {
            if let Entry::Vacant(entry) = reached_from.entry(callee) {
                entry.insert(Some(caller));
                queue.push_back(callee);
            }
        }
    }
    let mut way: Vec<Callee> = std::iter::successors(Some(to), |callee| reached_from[callee]).collect();
    way.reverse();
    way
}
