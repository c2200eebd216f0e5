//! Effects.

use super::lowering::Lowering;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Effect, EffectKind};
use crate::syntax::{EffectSign, WrittenAtom, WrittenEffect};

impl<'a> Lowering<'_, 'a> {
    pub fn effects(&mut self, written: &[WrittenEffect<'a>]) -> Vec<Effect> {
        let mut effects = Vec::new();
        for effect in written {
            let (sign, atom) = self.names.read_effect(effect);
            if let Some(kind) = self.effect_kind(sign, atom) {
                effects.push(Effect { kind, arguments: self.patterns(atom.arguments) });
                self.places.effects.push(effect.atom.span);
            }
        }
        effects
    }

    fn effect_kind(&mut self, sign: EffectSign, atom: WrittenAtom<'_, 'a>) -> Option<EffectKind> {
        if self.is_action(sign, atom) {
            if sign == EffectSign::Negated {
                let message = format!("`{}` is an action, so it cannot be negated", atom.name);
                let help = "only a fact can be deleted; to hold an action back, give its rules a condition";
                self.diagnostics.push(Diagnostic::new(Code::Misuse, atom.span, message).help(help));
            }
            let operation = self.names.operation(self.program, atom);
            self.note_call(Callee::Operation(operation), atom.span);
            return Some(EffectKind::Perform(operation));
        }
        if self.names.is_reserved(atom) {
            let message = format!("`{}` is predefined, so it cannot be an effect", atom.name);
            self.refuse(Diagnostic::new(Code::Misuse, atom.span, message).help("conditions go before `==>`"));
            return None;
        }
        let predicate = self.names.predicates.find_atom(atom).expect("`define` enters what effects change");
        Some(if sign == EffectSign::Negated {
            EffectKind::Delete(predicate)
        } else {
            EffectKind::Add(predicate)
        })
    }

    /// Whether an effect names an action. In the EpilogJS dialect, `+p` is a fact whatever else `p` names, and such a
    /// fact can be deleted again.
    fn is_action(&self, sign: EffectSign, atom: WrittenAtom<'_, 'a>) -> bool {
        let is_fact = match sign {
            EffectSign::Unsigned => false,
            EffectSign::Plus => true,
            EffectSign::Negated => self.is_epilogjs() && self.names.is_predicate(atom),
        };
        !is_fact && self.names.is_operation(atom)
    }
}
