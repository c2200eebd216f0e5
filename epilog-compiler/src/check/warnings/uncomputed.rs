//! Arithmetic in a head, an effect or `same`, where it only builds a term.

use std::collections::HashSet;

use epilog_term::functions::{Keyword, Meaning, Sort};
use epilog_term::with_stack;

use crate::diagnostics::{Code, Diagnostic};
use crate::sources::Span;
use crate::syntax::{Phrase, PhraseKind, Sentence};

pub fn check(sentences: &[Sentence<'_>]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut constructors = Constructors::default();
    for sentence in sentences {
        constructors.sentence(sentence);
    }
    for &(name, span) in &constructors.built {
        if !constructors.data.contains(name) {
            let message = format!("only `evaluate` computes, so `{name}(...)` is left as it stands");
            let help = format!("add the subgoal `evaluate({name}(...),N)`, and write `N` here");
            warnings.push(Diagnostic::new(Code::NotComputed, span, message).help(help));
        }
    }
    warnings
}

/// Whether a term is a function of numbers applied to a number and something else, or to such a term.
///
/// A single plain argument is no evidence, since `floor(3)` and `round(2)` are ordinary data.
fn looks_computed(term: &Phrase<'_>) -> bool {
    let PhraseKind::Compound(name, arguments) = &term.kind else {
        return false;
    };
    let Some(Meaning::Function(function)) = Meaning::of(name) else {
        return false;
    };
    let takes_numbers = function.signature.parameters.iter().all(|&sort| sort == Sort::Number);
    let has_number = arguments.iter().any(|argument| matches!(argument.kind, PhraseKind::Number(_)));
    let is_evident =
        (has_number && arguments.len() > 1) || with_stack(|| arguments.iter().any(looks_computed));
    takes_numbers && function.signature.arity().allows(arguments.len()) && is_evident
}

/// How a program uses constructors.
#[derive(Default)]
struct Constructors<'a> {
    /// The name and place of each argument that the rules build, and that looks computed.
    built: Vec<(&'a str, Span)>,
    /// The constructors that facts hold or that rules take apart. A program about formulas has those of arithmetic.
    data: HashSet<&'a str>,
}

impl<'a> Constructors<'a> {
    fn sentence(&mut self, sentence: &Sentence<'a>) {
        match sentence {
            Sentence::Rule { head, body: Some(body), .. } => {
                self.build(head);
                self.subgoal(body);
            }
            Sentence::Operation { head, conditions, effects, .. } => {
                self.read(head);
                for condition in conditions {
                    self.subgoal(condition);
                }
                for effect in effects {
                    self.build(&effect.atom);
                }
            }
            Sentence::Rule { head, .. } | Sentence::Definition { head, .. } => self.read(head),
            Sentence::Declaration { .. } | Sentence::Allow(..) | Sentence::Dialect(..) => {}
        }
    }

    fn build(&mut self, atom: &Phrase<'a>) {
        for argument in arguments(atom) {
            if let PhraseKind::Compound(name, _) = argument.kind
                && looks_computed(argument)
            {
                self.built.push((name, argument.span));
            }
        }
    }

    fn read(&mut self, atom: &Phrase<'a>) {
        for argument in arguments(atom) {
            argument.visit(&mut |part| {
                if let PhraseKind::Compound(name, _) = part.kind {
                    self.data.insert(name);
                }
            });
        }
    }

    fn subgoal(&mut self, formula: &Phrase<'a>) {
        with_stack(|| match &formula.kind {
            PhraseKind::And(parts) | PhraseKind::Or(parts) => {
                for part in parts {
                    self.subgoal(part);
                }
            }
            PhraseKind::Prefixed(_, inner) => self.subgoal(inner),
            PhraseKind::Compound(name, _) => match Meaning::of(name) {
                Some(Meaning::Keyword(Keyword::Same | Keyword::Distinct)) => self.build(formula),
                Some(Meaning::Keyword(Keyword::Evaluate)) => {}
                // A comparison of arithmetic has a warning of its own.
                Some(Meaning::Test(test)) if test.signature.is_arithmetic() => {}
                _ => self.read(formula),
            },
            _ => {}
        });
    }
}

fn arguments<'t, 'a>(atom: &'t Phrase<'a>) -> &'t [Phrase<'a>] {
    atom.atom().map_or(&[], |atom| atom.arguments)
}
