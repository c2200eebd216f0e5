//! In EpilogJS, `member` matches both ways: it can bind the variables of its list.

use epilog_term::Value;

use super::unmet::Unmet;
use crate::analysis::modes::Cause;
use crate::check::draft::Draft;
use crate::ir::walk_mut::PartMut;
use crate::ir::{Expression, Goal, Pattern, Subgoal};
use crate::sources::Span;

/// Turns each `member` whose written list may not be ground into a choice of `same`s. Says whether there was any.
pub fn match_both_ways(draft: &mut Draft, doubtful: &[Unmet]) -> bool {
    let lacking = doubtful.iter().filter(|unmet| unmet.need.cause == Cause::Member);
    let spans: Vec<Span> = lacking.map(|unmet| unmet.span).collect();
    if spans.is_empty() {
        return false;
    }
    let mut rewrite = |part: &mut PartMut<'_>| {
        if let PartMut::Subgoal(subgoal) = part
            && spans.contains(&subgoal.span)
            && let Goal::Member(item, Expression::Term(list @ Pattern::Compound(Value::CONS, _))) =
                &subgoal.goal
        {
            subgoal.goal = choice(item, list, subgoal.span);
        }
    };
    PartMut::Conjunction(&mut draft.rule.body).walk(&mut rewrite);
    if let Some(value) = &mut draft.value {
        PartMut::Expression(value).walk(&mut rewrite);
    }
    true
}

/// `member(X,[A,B])` as `same(X,A) | same(X,B)`. A rest that is ground or a variable stays a `member`.
fn choice(item: &Pattern, mut list: &Pattern, span: Span) -> Goal {
    let mut goals = Vec::new();
    while let Pattern::Compound(Value::CONS, parts) = list {
        goals.push(Goal::Same(item.clone(), parts[0].clone()));
        list = &parts[1];
    }
    if *list != Pattern::Ground(Value::NIL) {
        goals.push(Goal::Member(item.clone(), Expression::Term(list.clone())));
    }
    Goal::Or(goals.into_iter().map(|goal| vec![Subgoal { goal, span }]).collect())
}
