//! Warnings about text that reads as one rule and parses as something else.

use super::tokens::{Lexed, TokenKind};
use super::tree::{Phrase, PhraseKind, Sentence};
use crate::diagnostics::{Code, Diagnostic};
use crate::sources::Span;

/// The warnings about the sentences of one source.
pub fn warnings(lexed: &Lexed<'_>, sentences: &[Sentence<'_>]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for sentence in sentences {
        warnings.extend(swallowed_fact(lexed, sentence));
    }
    for pair in sentences.windows(2) {
        if let Sentence::Rule { head: fact, body: None, .. } = &pair[1] {
            let before = &pair[0];
            warnings.extend(
                word_for_a_sign(lexed, before, fact).or_else(|| stranded_subgoal(lexed, before, fact)),
            );
        }
    }
    warnings
}

fn has_variable(phrase: &Phrase<'_>) -> bool {
    let mut found = false;
    phrase.visit(&mut |part| found |= matches!(part.kind, PhraseKind::Variable(_)));
    found
}

/// Whether a full stop or an empty line shows that a sentence is meant to end before the next.
fn is_set_apart(lexed: &Lexed<'_>, sentence: Span, next: Span) -> bool {
    let has_full_stop = lexed.tokens_from(sentence.end)[0].kind == TokenKind::Period;
    has_full_stop || lexed.has_empty_line(sentence, next)
}

/// A last subgoal that stands apart like a fact: ground, after an empty line and in line with the head.
fn swallowed_fact(lexed: &Lexed<'_>, sentence: &Sentence<'_>) -> Option<Diagnostic> {
    let Sentence::Rule { head, body: Some(body), .. } = sentence else { return None };
    let PhraseKind::And(subgoals) = &body.kind else { return None };
    let [.., before, last] = &subgoals[..] else { unreachable!("an `&` has two sides") };
    let could_be_fact = last.atom().is_some() && !has_variable(last);
    let stands_apart = lexed.has_empty_line(before.span, last.span);
    let is_in_line = lexed.margin(last.span.start)? <= lexed.margin(head.span.start)?;
    if !(could_be_fact && stands_apart && is_in_line) {
        return None;
    }
    let message = "this looks like a fact, but is a subgoal of the rule above";
    let warning = Diagnostic::new(Code::Layout, last.span, message).also(before.span, "an `&` follows this");
    Some(warning.help("remove that `&`, or indent this line"))
}

/// A fact that stands like a subgoal: directly under a rule and indented further, or beside it and with variables.
fn stranded_subgoal(lexed: &Lexed<'_>, before: &Sentence<'_>, fact: &Phrase<'_>) -> Option<Diagnostic> {
    let (_, rule) = before.as_rule()?;
    let looks_like_subgoal = match lexed.margin(fact.span.start) {
        Some(margin) => margin > lexed.margin(rule.start)?,
        None => has_variable(fact),
    };
    if !looks_like_subgoal || is_set_apart(lexed, rule, fact.span) {
        return None;
    }
    let message = "this looks like a subgoal of the rule before it, but is a fact";
    let help = "add `&` before it, or start it in line with the other sentences";
    Some(Diagnostic::new(Code::Layout, fact.span, message).help(help))
}

/// A sentence that ends in a word such as `and`, and a fact that goes on from it: `due :- late and not paid`.
fn word_for_a_sign(lexed: &Lexed<'_>, before: &Sentence<'_>, fact: &Phrase<'_>) -> Option<Diagnostic> {
    let (Sentence::Rule { span: before, .. } | Sentence::Operation { span: before, .. }) = *before else {
        return None;
    };
    let last_token = lexed.token_before(before.end).expect("a sentence has a token");
    let word = lexed.text_of(last_token.span);
    let sign = match word {
        "and" => "&",
        "or" => "|",
        "not" => "~",
        "if" => ":-",
        "then" => "==>",
        "unless" => "& ~",
        _ => return None,
    };
    if is_set_apart(lexed, before, fact.span) {
        return None;
    }
    let message = format!("`{word}` is an ordinary name, so what follows it is a fact of its own");
    Some(Diagnostic::new(Code::Layout, last_token.span, message).help(format!("write `{sign}` in its place")))
}
