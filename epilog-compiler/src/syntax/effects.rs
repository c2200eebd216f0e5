//! What follows the `::` of an operation rule.

use epilog_term::{Dialect, with_stack};

use super::mistakes::{Parse, syntax_error};
use super::tree::{Phrase, PhraseKind};

/// Effects, and the conditions under which they happen.
pub struct WrittenTransition<'a> {
    pub conditions: Vec<Phrase<'a>>,
    pub effects: Vec<(bool, Phrase<'a>)>,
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
                effects.push((true, effect_atom(parts.remove(0))?));
            }
            PhraseKind::Prefixed(sign, inner) => effects.push((sign != '+', effect_atom(*inner)?)),
            PhraseKind::Transition(_) if is_epilogjs => {
                with_stack(|| add_transitions(dialect, conditions.clone(), part, transitions))?;
            }
            // `true` is how a rule says that it has no effect.
            PhraseKind::Name("true") => {}
            _ => effects.push((false, effect_atom(part)?)),
        }
    }
    transitions.push(WrittenTransition { conditions, effects });
    Ok(())
}

/// The phrase, if it is an atom.
fn effect_atom(phrase: Phrase<'_>) -> Parse<Phrase<'_>> {
    let help = match phrase.kind {
        PhraseKind::Name(_) | PhraseKind::Compound(..) => return Ok(phrase),
        PhraseKind::Or(_) | PhraseKind::Transition(_) => {
            "write a rule for each case, with its conditions before `==>`"
        }
        _ => "an effect is a fact to add, `~` and a fact to delete, or an action",
    };
    Err(syntax_error(phrase.span, "this cannot be an effect", help))
}
