//! Enters the names that a program's heads, declarations and effects bring in.

use std::collections::HashSet;

use epilog_term::{Dialect, PredicateId};

use super::builtin::is_core;
use super::table::{Names, Subject};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Program};
use crate::syntax::{Attribute, EffectSign, Parsed, Phrase, Sentence, WrittenAtom, WrittenEffect};

impl Names {
    /// Enters every name that the sentences define, declare or change.
    pub fn define(&mut self, program: &mut Program, parsed: &Parsed<'_>, diagnostics: &mut Vec<Diagnostic>) {
        self.damaged = parsed.damaged.iter().map(|&name| name.to_owned()).collect();
        let mut refused = HashSet::new();
        for sentence in &parsed.sentences {
            let Some(head) = sentence.head().and_then(Phrase::atom) else {
                continue;
            };
            let Some(refusal) = self.refusal(sentence, head) else {
                self.define_head(program, sentence, head);
                continue;
            };
            if refused.insert((head.name, refusal.code)) {
                diagnostics.push(refusal);
            }
        }
        for sentence in &parsed.sentences {
            if let Sentence::Operation { effects, .. } = sentence {
                self.define_changes(program, effects);
            }
        }
        if self.subject == Subject::Program && self.game(program).is_some() {
            for sentence in &parsed.sentences {
                self.define_by_convention(program, sentence);
            }
        }
    }

    /// What a sentence with this head defines, if that has been entered.
    fn head_id(&self, sentence: &Sentence<'_>, head: WrittenAtom<'_, '_>) -> Option<Callee> {
        match sentence {
            Sentence::Operation { .. } => self.operations.find_atom(head).map(Callee::Operation),
            Sentence::Definition { .. } => self.functions.find_atom(head).map(Callee::Function),
            _ => self.predicates.find_atom(head).map(Callee::Predicate),
        }
    }

    /// What a rule with this head defines, unless the head was refused.
    pub fn owner(&self, sentence: &Sentence<'_>, head: WrittenAtom<'_, '_>) -> Option<Callee> {
        self.head_id(sentence, head).filter(|owner| self.usage[owner].defined.is_some())
    }

    fn define_head(&mut self, program: &mut Program, sentence: &Sentence<'_>, head: WrittenAtom<'_, '_>) {
        let owner = match sentence {
            Sentence::Operation { .. } => Callee::Operation(self.operation(program, head)),
            Sentence::Definition { .. } => Callee::Function(self.function(program, head)),
            _ => Callee::Predicate(self.predicate(program, head)),
        };
        let usage = self.usage_mut(owner);
        usage.defined.get_or_insert(head.span);
        if let Sentence::Rule { body: Some(_), .. } = sentence {
            usage.rule.get_or_insert(head.span);
        }
        if let (Sentence::Declaration { attribute, columns, .. }, Callee::Predicate(predicate)) =
            (sentence, owner)
        {
            match attribute {
                Attribute::Base => usage.base = Some(head.span),
                Attribute::Given(_) => usage.given = Some(head.span),
            }
            declare(program, predicate, attribute, columns);
        }
    }

    /// Enters the predicates whose facts some effects add or delete.
    fn define_changes(&mut self, program: &mut Program, effects: &[WrittenEffect<'_>]) {
        for effect in effects {
            let (sign, atom) = self.read_effect(effect);
            // EpilogJS stores `+p` whatever else `p` names.
            let is_fact = sign == EffectSign::Plus || !self.is_operation(atom);
            if is_fact && !self.is_reserved(atom) {
                let predicate = self.predicate(program, atom);
                self.usage_mut(Callee::Predicate(predicate)).changes.push(atom.span);
            }
        }
    }

    /// The sign and the atom of an effect. EpilogJS also spells `+p` as `insert(p)` and `-p` as `delete(p)`, unless
    /// those are operations.
    pub fn read_effect<'t, 'a>(&self, effect: &'t WrittenEffect<'a>) -> (EffectSign, WrittenAtom<'t, 'a>) {
        let atom = effect.atom.atom().expect("the parser lets only atoms be effects");
        if self.dialect == Dialect::EpilogJs
            && effect.sign == EffectSign::Unsigned
            && !self.is_operation(atom)
            && let [argument] = atom.arguments
            && let Some(inner) = argument.atom()
        {
            match atom.name {
                "insert" => return (EffectSign::Plus, inner),
                "delete" => return (EffectSign::Negated, inner),
                _ => {}
            }
        }
        (effect.sign, atom)
    }

    /// In a game, `init` names predicates and `legal` names actions that no other rule may mention.
    fn define_by_convention(&mut self, program: &mut Program, sentence: &Sentence<'_>) {
        let Sentence::Rule { head, .. } = sentence else {
            return;
        };
        let Some(WrittenAtom { name, arguments: [argument], .. }) = head.atom() else {
            return;
        };
        let Some(inner) = argument.atom().filter(|&inner| !self.is_reserved(inner)) else {
            return;
        };
        if name == "init" {
            let predicate = self.predicate(program, inner);
            self.usage_mut(Callee::Predicate(predicate)).initial.push(inner.span);
        } else if name == "legal" && self.predicates.all(inner.name).next().is_none() {
            self.operation(program, inner);
        }
    }

    /// Why a sentence may not define its head, if it may not.
    fn refusal(&self, sentence: &Sentence<'_>, head: WrittenAtom<'_, '_>) -> Option<Diagnostic> {
        let name = head.name;
        if self.head_id(sentence, head).is_some_and(|owner| self.usage[&owner].is_imported) {
            let taken = Diagnostic::new(Code::Misuse, head.span, format!("the program already has `{name}`"));
            return Some(taken.help("give the query a name of its own, such as `answer`"));
        }
        let is_reserved = match sentence {
            Sentence::Definition { .. } => self.is_reserved_function(head),
            // An operation is never a subgoal, so only the core of the language stands in its way.
            Sentence::Operation { .. } => is_core(name),
            _ => self.is_reserved(head),
        };
        if !is_reserved {
            return None;
        }
        Some(match self.dialect {
            Dialect::Textbook => {
                let message = format!("`{name}` is part of the language and cannot be defined");
                Diagnostic::new(Code::Misuse, head.span, message).help("choose another name")
            }
            Dialect::EpilogJs => {
                let message = format!("`{name}` is predefined, so its rules here are ignored");
                Diagnostic::new(Code::Shadowed, head.span, message)
                    .help("to use your own rules, choose another name")
            }
        })
    }
}

/// Records in the schema what a declaration says. The first to name the columns counts.
fn declare(program: &mut Program, predicate: PredicateId, attribute: &Attribute, columns: &[&str]) {
    let info = &mut program.schema.predicates[predicate];
    if info.columns.is_empty() {
        info.columns = columns.iter().map(|&column| column.to_owned()).collect();
    }
    if let Attribute::Given(given) = attribute {
        info.given.extend(given);
        info.given.sort_unstable();
        info.given.dedup();
    }
}
