//! What follows the `::` of an operation rule.

use epilog_term::{Dialect, with_stack};

use super::mistakes::{Parse, syntax_error};
use super::tree::{EffectSign, Phrase, PhraseKind, WrittenEffect};

/// Effects, and the conditions under which they happen.
pub struct WrittenTransition<'a> {
    pub conditions: Vec<Phrase<'a>>,
    pub effects: Vec<WrittenEffect<'a>>,
}

/// Splits a formula into conditions and effects. In the EpilogJS dialect, each `==>` among the effects gives a
/// further transition, which has the outer conditions too.
pub fn transitions(dialect: Dialect, formula: Phrase<'_>) -> Parse<Vec<WrittenTransition<'_>>> {
    let mut transitions = Vec::new();
    add_transitions(dialect, Vec::new(), formula, &mut transitions)?;
    Ok(transitions)
}

fn add_transitions<'a>(
    dialect: Dialect,
    mut conditions: Vec<Phrase<'a>>,
    mut formula: Phrase<'a>,
    transitions: &mut Vec<WrittenTransition<'a>>,
) -> Parse<()> {
    if let PhraseKind::Transition(sides) = formula.kind {
        let [condition, effects] = *sides;
        conditions.push(condition);
        formula = effects;
    }
    let is_epilogjs = dialect == Dialect::EpilogJs;
    let mut effects = Vec::new();
    // The leftmost part that is still to be read is on top.
    let mut pending = vec![formula];
    while let Some(part) = pending.pop() {
        match part.kind {
            PhraseKind::And(parts) => pending.extend(parts.into_iter().rev()),
            PhraseKind::Compound("and", parts) if is_epilogjs => pending.extend(parts.into_iter().rev()),
            PhraseKind::Compound("not", mut parts) if is_epilogjs && parts.len() == 1 => {
                effects.push(effect(EffectSign::Negated, parts.remove(0))?);
            }
            PhraseKind::Prefixed('+', inner) => effects.push(effect(EffectSign::Plus, *inner)?),
            PhraseKind::Prefixed(_, inner) => effects.push(effect(EffectSign::Negated, *inner)?),
            PhraseKind::Transition(_) if is_epilogjs => {
                with_stack(|| add_transitions(dialect, conditions.clone(), part, transitions))?;
            }
            // `true` is how a rule says that it has no effect.
            PhraseKind::Name("true") => {}
            _ => effects.push(effect(EffectSign::Unsigned, part)?),
        }
    }
    transitions.push(WrittenTransition { conditions, effects });
    Ok(())
}

/// The effect, if the phrase is an atom.
fn effect(sign: EffectSign, phrase: Phrase<'_>) -> Parse<WrittenEffect<'_>> {
    let help = match phrase.kind {
        PhraseKind::Name(_) | PhraseKind::Compound(..) => return Ok(WrittenEffect { sign, atom: phrase }),
        PhraseKind::Or(_) | PhraseKind::Transition(_) => {
            "write a rule for each case, with its conditions before `==>`"
        }
        _ => "an effect is a fact to add, `~` and a fact to delete, or an action",
    };
    Err(syntax_error(phrase.span, "this cannot be an effect", help))
}
