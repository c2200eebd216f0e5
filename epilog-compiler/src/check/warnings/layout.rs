//! Text that reads as one rule and parses as something else.

use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Program, Span};
use crate::syntax::{Kind, Sentence, Term};

pub fn check(program: &Program, sentences: &[Sentence<'_>]) -> Vec<Diagnostic> {
    let swallowed = sentences.iter().filter_map(|sentence| swallowed_fact(program, sentence));
    let stranded = sentences.windows(2).filter_map(|pair| {
        word_for_a_sign(program, &pair[0], &pair[1]).or_else(|| stranded_subgoal(program, &pair[0], &pair[1]))
    });
    swallowed.chain(stranded).collect()
}

/// How far a span is indented, if it begins its line.
fn margin(program: &Program, span: Span) -> Option<usize> {
    let before = &program.sources[span.source].text[..span.start];
    let line = before.trim_end_matches([' ', '\t']);
    (line.is_empty() || line.ends_with('\n')).then_some(before.len() - line.len())
}

fn has_empty_line(program: &Program, first: Span, second: Span) -> bool {
    let lines: Vec<&str> = program.sources[first.source].text[first.end..second.start].split('\n').collect();
    lines.len() > 2 && lines[1..lines.len() - 1].iter().any(|line| line.trim().is_empty())
}

fn has_variable(term: &Term<'_>) -> bool {
    let mut found = false;
    term.visit(&mut |part| found |= matches!(part.kind, Kind::Variable(_)));
    found
}

/// A last subgoal that stands apart like a fact: ground, after an empty line and in line with the head.
fn swallowed_fact(program: &Program, sentence: &Sentence<'_>) -> Option<Diagnostic> {
    let Sentence::Rule { head, body: Some(Term { kind: Kind::And(parts), .. }), .. } = sentence else {
        return None;
    };
    let [.., before, last] = &parts[..] else { return None };
    let apart =
        last.atom().is_some() && !has_variable(last) && has_empty_line(program, before.span, last.span);
    (apart && margin(program, last.span)? <= margin(program, head.span)?).then(|| {
        Diagnostic::new(Code::Layout, last.span, "this looks like a fact, but is a subgoal of the rule above")
            .also(before.span, "an `&` follows this")
            .help("remove that `&`, or indent this line")
    })
}

/// A fact that stands like a subgoal: directly under a rule, and indented further than its head.
fn stranded_subgoal(program: &Program, rule: &Sentence<'_>, fact: &Sentence<'_>) -> Option<Diagnostic> {
    let (Sentence::Rule { body: Some(_), span: rule, .. } | Sentence::Operation { span: rule, .. }) = *rule
    else {
        return None;
    };
    let Sentence::Rule { head, body: None, span: fact } = fact else { return None };
    let gap =
        program.sources[rule.source].text.get(rule.end..fact.start).filter(|_| rule.source == fact.source)?;
    if gap.trim_start_matches([' ', ')']).starts_with('.') || has_empty_line(program, rule, *fact) {
        return None;
    }
    let indented = match margin(program, *fact) {
        Some(own) => own > margin(program, rule)?,
        None => has_variable(head),
    };
    indented.then(|| {
        Diagnostic::new(Code::Layout, *fact, "this looks like a subgoal of the rule before it, but is a fact")
            .help("add `&` before it, or start it in line with the other sentences")
    })
}

/// A sentence that ends in a word such as `and`, and a fact that goes on from it: `due :- late and not paid`.
fn word_for_a_sign(program: &Program, before: &Sentence<'_>, fact: &Sentence<'_>) -> Option<Diagnostic> {
    let (Sentence::Rule { span: before, .. } | Sentence::Operation { span: before, .. }) = *before else {
        return None;
    };
    let Sentence::Rule { body: None, span: fact, .. } = *fact else { return None };
    let text = &program.sources[before.source].text;
    let gap = text.get(before.end..fact.start).filter(|_| before.source == fact.source)?;
    let word = text[before.start..before.end].rsplit([' ', '\t', '\n', '&', '|', '~', '-', '>']).next()?;
    let sign = match word {
        _ if gap.starts_with('.') || has_empty_line(program, before, fact) => return None,
        "and" => "&",
        "or" => "|",
        "not" => "~",
        "if" => ":-",
        "then" => "==>",
        "unless" => "& ~",
        _ => return None,
    };
    let message = format!("`{word}` is an ordinary name, so what follows it is a fact of its own");
    let place = Span { start: before.end - word.len(), ..before };
    Some(Diagnostic::new(Code::Layout, place, message).help(format!("write `{sign}` in its place")))
}
