//! The expansion of an action.

use epilog_term::OperationId;

use crate::Value;
use crate::engine::code::ExpandingRule;
use crate::engine::halt::Halt;
use crate::engine::rule::{Cx, RuleEnd};
use crate::engine::scratch::Effects;

/// Runs the rules of an action, and of each action that it leads to, once.
pub(crate) fn expand(cx: &mut Cx<'_>, operation: OperationId, arguments: &[Value]) -> Result<Effects, Halt> {
    let program = cx.program;
    let mut effects = Effects::of_action(operation, arguments, cx.facts.settings().max_memory);
    while let Some((operation, arguments)) = effects.next_action() {
        let endless = program.spec.operations[operation].endless;
        for rule in program.expansions[operation] {
            cx.in_rule(rule.rule, endless, |cx| run_rule(cx, rule, &arguments, &mut effects))?;
        }
    }
    Ok(effects)
}

fn run_rule(cx: &mut Cx<'_>, rule: &ExpandingRule, arguments: &[Value], effects: &mut Effects) -> RuleEnd {
    let effects_before = effects.len();
    let bytes_before = effects.bytes();
    let flow = (rule.expand)(cx, arguments, effects);
    cx.workspace.meter.bytes += effects.bytes() - bytes_before;
    RuleEnd { flow, tuples: effects.len() - effects_before }
}
