//! From one sentence to a rule over ids and values.

mod effect;
mod expression;
mod goal;
mod lowering;
mod pattern;

use lowering::Lowering;

use super::draft::Draft;
use super::names::Names;
use crate::diagnostics::Diagnostic;
use crate::ir::{Callee, Program, Rule, WrittenFact};
use crate::syntax::Sentence;

/// The rule that a sentence is, if it is one. A ground fact goes straight into the program.
pub fn sentence(
    sentence: &Sentence<'_>,
    program: &mut Program,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Draft> {
    let span = sentence.span()?;
    let head = sentence.head()?;
    let atom = head.atom()?;
    let owner = names.owner(sentence, atom)?;
    let mut lowering = Lowering::new(program, names, diagnostics);
    lowering.places.head = head.span;
    let arguments = lowering.patterns(atom.arguments);

    let is_fact = matches!(sentence, Sentence::Rule { body: None, .. });
    if let Callee::Predicate(predicate) = owner
        && is_fact
        && let Some(arguments) = pattern::ground(&arguments)
    {
        program.predicates[predicate].facts.push(WrittenFact { arguments, span });
        return None;
    }

    let mut body = Vec::new();
    let mut effects = Vec::new();
    let mut value = None;
    match sentence {
        Sentence::Rule { body: Some(formula), .. } => lowering.conjunction(formula, &mut body),
        Sentence::Operation { conditions, effects: written, .. } => {
            for condition in conditions {
                lowering.conjunction(condition, &mut body);
            }
            effects = lowering.effects(written);
        }
        Sentence::Definition { value: written, .. } => value = Some(lowering.expression(written, 0)),
        _ => assert!(is_fact, "only rules, facts and definitions have a span"),
    }

    let Lowering { variables, places, is_flawed, .. } = lowering;
    let kind = if value.is_some() { "definition of" } else { "rule for" };
    let file = &program.sources[span.source].name;
    let label = format!("the {kind} `{}` at {file}:{}", program.name(owner), program.line(span));
    let rule = Rule { id: program.labels.push_and_get_key(label), span, variables, head: arguments, body };
    Some(Draft { owner, rule, effects, value, places, is_fact, is_flawed, is_ordered: false })
}
