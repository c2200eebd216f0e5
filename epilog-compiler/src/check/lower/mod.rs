//! From one sentence to a rule over numbered predicates, variables and values.

mod expression;
mod goal;
mod pattern;

use std::collections::HashMap;

use epilog_term::Dialect;

use super::draft::{Call, Draft, Owner, Within};
use super::names::Names;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Effect, EffectKind, Pattern, Program, Rule, Span};
use crate::syntax::{Sentence, Term};

/// The lowering of one sentence. One name is one variable; `scopes` numbers local variables apart later.
pub struct Lowering<'c, 'a> {
    program: &'c mut Program,
    names: &'c mut Names,
    diagnostics: &'c mut Vec<Diagnostic>,
    /// Whether the dialect is EpilogJS.
    spelled: bool,
    variables: Vec<String>,
    numbers: HashMap<&'a str, usize>,
    /// The variable of each `_` by its place, since a query's goal is lowered twice: as its head too.
    blanks: HashMap<usize, usize>,
    occurrences: Vec<(usize, Span)>,
    calls: Vec<Call>,
    within: Within,
    flawed: bool,
}

impl<'c, 'a> Lowering<'c, 'a> {
    pub fn new(program: &'c mut Program, names: &'c mut Names, diagnostics: &'c mut Vec<Diagnostic>) -> Self {
        Self {
            spelled: program.schema.dialect == Dialect::EpilogJs,
            program,
            names,
            diagnostics,
            variables: Vec::new(),
            numbers: HashMap::new(),
            blanks: HashMap::new(),
            occurrences: Vec::new(),
            calls: Vec::new(),
            within: Within::Nothing,
            flawed: false,
        }
    }

    /// The rule that a sentence is. A ground fact goes straight into the program.
    pub fn sentence(mut self, sentence: &Sentence<'a>) -> Option<Draft> {
        let (Sentence::Rule { head, span, .. }
        | Sentence::Operation { head, span, .. }
        | Sentence::Definition { head, span, .. }) = sentence
        else {
            return None;
        };
        let atom = head.atom()?;
        let owner = self.names.owner(sentence, atom)?;
        let arguments = self.patterns(atom.arguments);
        let (mut body, mut effects, mut effect_spans, mut value) = (Vec::new(), Vec::new(), Vec::new(), None);
        match (sentence, owner) {
            (Sentence::Rule { body: Some(formula), .. }, _) => self.conjunction(formula, &mut body),
            (Sentence::Rule { .. }, Owner::Predicate(number)) if self.variables.is_empty() => {
                self.program.predicates[epilog_term::PredicateId::new(number)]
                    .facts
                    .push(crate::ir::WrittenFact { arguments: pattern::ground(&arguments)?, span: *span });
                return None;
            }
            (Sentence::Operation { conditions, effects: written, .. }, _) => {
                conditions.iter().for_each(|condition| self.conjunction(condition, &mut body));
                let lower =
                    |(negated, term): &(bool, Term<'a>)| Some((self.effect(*negated, term)?, term.span));
                (effects, effect_spans) = written.iter().filter_map(lower).unzip();
            }
            (Sentence::Definition { value: term, .. }, _) => value = Some(self.expression(term, 0)),
            _ => {}
        }
        Some(Draft {
            owner,
            rule: Rule { id: 0.into(), span: *span, variables: self.variables.into(), head: arguments, body },
            effects,
            value,
            head: head.span,
            effect_spans,
            occurrences: self.occurrences,
            calls: self.calls,
            is_fact: matches!(sentence, Sentence::Rule { body: None, .. }),
            flawed: self.flawed,
            ordered: false,
            separated: None,
        })
    }

    fn effect(&mut self, negated: bool, term: &Term<'a>) -> Option<Effect> {
        let atom = term.atom()?;
        let name = atom.name;
        let kind = if self.names.is_operation(atom) {
            if negated {
                let message = format!("`{name}` is an action, so it cannot be negated");
                let help = "only a fact can be deleted; to hold an action back, give its rules a condition";
                self.diagnostics.push(Diagnostic::new(Code::Misuse, atom.span, message).help(help));
            }
            let target = self.names.operation(self.program, atom);
            self.call(Owner::Operation(target), atom.span);
            EffectKind::Perform(target.into())
        } else if self.names.is_reserved(atom) {
            let message = format!("`{name}` is predefined, so it cannot be an effect");
            self.refuse(Diagnostic::new(Code::Misuse, atom.span, message).help("conditions go before `==>`"));
            return None;
        } else {
            let target = self.names.changed(atom)?.into();
            if negated { EffectKind::Delete(target) } else { EffectKind::Add(target) }
        };
        Some(Effect { kind, arguments: self.patterns(atom.arguments) })
    }

    fn call(&mut self, target: Owner, span: Span) {
        self.calls.push(Call { target, within: self.within, span });
    }

    /// Lowers something that stands inside a negation, an aggregate or a condition.
    fn inside<T>(&mut self, within: Within, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.within;
        self.within = outer.max(within);
        let lowered = lower(self);
        self.within = outer;
        lowered
    }

    /// Reports a part that cannot be lowered.
    fn refuse(&mut self, mistake: Diagnostic) {
        self.flawed = true;
        self.diagnostics.push(mistake);
    }

    /// A variable that is written nowhere.
    fn fresh(&mut self) -> usize {
        self.variables.push("_".to_owned());
        self.variables.len() - 1
    }

    fn variable(&mut self, name: &'a str, span: Span) -> Pattern {
        let next = self.variables.len();
        let number = match name {
            "_" => *self.blanks.entry(span.start).or_insert(next),
            _ => *self.numbers.entry(name).or_insert(next),
        };
        if number == next {
            self.variables.push(name.to_owned());
        }
        self.occurrences.push((number, span));
        Pattern::Variable(number.into())
    }
}
