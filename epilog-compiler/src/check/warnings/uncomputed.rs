//! Arithmetic in a head, an effect or `same`, where it only builds a term.

use std::collections::HashSet;

use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::{Kind, Sentence, Term};

const ARITHMETIC: [&str; 7] = ["plus", "minus", "times", "quotient", "pow", "min", "max"];

pub fn check(sentences: &[Sentence<'_>]) -> Vec<Diagnostic> {
    let mut uses = Uses::default();
    for sentence in sentences {
        match sentence {
            Sentence::Rule { head, body: Some(body), .. } => {
                uses.build(head);
                uses.subgoal(body);
            }
            Sentence::Operation { head, conditions, effects, .. } => {
                uses.read(head);
                conditions.iter().for_each(|condition| uses.subgoal(condition));
                effects.iter().for_each(|(_, effect)| uses.build(effect));
            }
            Sentence::Rule { head, .. } | Sentence::Definition { head, .. } => uses.read(head),
            _ => {}
        }
    }
    let warning = |term: &&Term<'_>| {
        let name = term.atom().map(|atom| atom.name).filter(|name| !uses.data.contains(name))?;
        let message = format!("only `evaluate` computes, so `{name}(...)` is left as it stands");
        let help = format!("add the subgoal `evaluate({name}(...),N)`, and write `N` here");
        Some(Diagnostic::new(Code::NotComputed, term.span, message).help(help))
    };
    uses.sums.iter().filter_map(warning).collect()
}

#[derive(Default)]
struct Uses<'t, 'a> {
    /// The arguments that apply arithmetic to a number.
    sums: Vec<&'t Term<'a>>,
    /// The constructors that facts hold or that rules take apart. A program about formulas has those of arithmetic.
    data: HashSet<&'a str>,
}

impl<'t, 'a> Uses<'t, 'a> {
    fn build(&mut self, atom: &'t Term<'a>) {
        let Kind::Compound(_, arguments) = &atom.kind else { return };
        self.sums.extend(arguments.iter().filter(|argument| {
            argument.atom().is_some_and(|call| {
                ARITHMETIC.contains(&call.name)
                    && call.arguments.iter().any(|input| matches!(input.kind, Kind::Number(_)))
            })
        }));
    }

    fn read(&mut self, atom: &Term<'a>) {
        let Kind::Compound(_, arguments) = &atom.kind else { return };
        for argument in arguments {
            argument.visit(&mut |part| {
                if let Kind::Compound(name, _) = part.kind {
                    self.data.insert(name);
                }
            });
        }
    }

    fn subgoal(&mut self, formula: &'t Term<'a>) {
        match &formula.kind {
            Kind::And(parts) | Kind::Or(parts) => parts.iter().for_each(|part| self.subgoal(part)),
            Kind::Prefixed(_, inner) => self.subgoal(inner),
            Kind::Compound("same" | "distinct", _) => self.build(formula),
            Kind::Compound("evaluate" | "less" | "leq", _) => {}
            _ => self.read(formula),
        }
    }
}
