//! Which sentence a chain is, and whether its parts have the shapes that it needs.

use epilog_term::Dialect;

use super::chain::{Chain, ChainLink};
use super::mistakes::{Parse, syntax_error};
use super::parser::{Outline, WrittenAttribute};
use super::tokens::{Lexed, Operator};
use super::tree::{Parsed, Phrase, PhraseKind, Sentence};
use super::{attributes, effects};
use crate::diagnostics::Diagnostic;

/// Adds the sentences that an outline stands for.
pub fn add<'a>(lexed: &Lexed<'a>, outline: Outline<'a>, parsed: &mut Parsed<'a>) -> Parse<()> {
    match outline {
        Outline::Setting(setting) => attributes::add_setting(&setting, &mut parsed.sentences),
        Outline::Clause { mut attributes, mut chain } => {
            refuse_stranded_subgoals(lexed, &chain, parsed)?;
            if let Some(last_rule) = split_run_on_rules(&mut chain, parsed) {
                // The attributes were the first rule's.
                attributes.clear();
                chain = last_rule;
            }
            if chain.links.is_empty() {
                add_atom(lexed.dialect, &attributes, chain.first.phrase, &mut parsed.sentences)
            } else {
                add_rule(lexed.dialect, &attributes, chain, &mut parsed.sentences)
            }
        }
    }
}

/// Refuses subgoals that directly follow a rule but are not joined to it. That rule is withdrawn, since it lacks them.
fn refuse_stranded_subgoals<'a>(lexed: &Lexed<'a>, chain: &Chain<'a>, parsed: &mut Parsed<'a>) -> Parse<()> {
    let are_subgoals = !chain.links.is_empty() && !chain.has_neck();
    let rule_before = parsed.sentences.last().and_then(Sentence::as_rule);
    let Some((head, rule)) = rule_before.filter(|(_, rule)| are_subgoals && rule.source == lexed.source)
    else {
        return Ok(());
    };
    let first = &chain.first.phrase;
    let start = first.span.start;
    let follows_directly = lexed.tokens_from(rule.end)[0].span.start == start;
    if !follows_directly {
        return Ok(());
    }
    let stands_apart = lexed.line_breaks(rule.end, start) > 1 && lexed.indentation(start) == 0;
    if stands_apart {
        return Ok(());
    }
    let head = head.atom().expect("the head of a rule is an atom");
    let place = first.atom().map_or(first.span, |atom| atom.span);
    let mistake = syntax_error(place, "nothing joins this to the rule before it", "add `&` before it")
        .also(head.span, "that rule begins here");
    parsed.damaged.push(head.name);
    parsed.sentences.pop();
    Err(Box::new(mistake))
}

/// If stray operators have joined several rules into one chain, reports them and returns the last rule.
///
/// The others may each lack a subgoal, so they count as damaged.
fn split_run_on_rules<'a>(chain: &mut Chain<'a>, parsed: &mut Parsed<'a>) -> Option<Chain<'a>> {
    let last_rule = split_off_last_rule(chain, &mut parsed.mistakes)?;
    while let Some(rule) = split_off_last_rule(chain, &mut parsed.mistakes) {
        parsed.damaged.extend(rule.first.phrase.atom().map(|head| head.name));
    }
    parsed.damaged.extend(chain.first.phrase.atom().map(|head| head.name));
    Some(last_rule)
}

/// If the chain has several necks, splits off the rule of the last and reports the operator before its head.
fn split_off_last_rule<'a>(chain: &mut Chain<'a>, mistakes: &mut Vec<Diagnostic>) -> Option<Chain<'a>> {
    let is_neck = |link: &ChainLink<'a>| link.operator.is_neck();
    let last_neck = chain.links.iter().rposition(is_neck)?;
    if !chain.links[..last_neck].iter().any(is_neck) {
        return None;
    }
    let stray = &chain.links[last_neck - 1];
    let operator = stray.operator.spelling();
    let message = format!("nothing follows this `{operator}` but the next rule");
    let help = format!("remove the `{operator}`, or write what should follow it");
    let next_head = stray.operand.phrase.span;
    mistakes
        .push(syntax_error(stray.operator_span, message, help).also(next_head, "the next rule begins here"));
    Some(chain.split_off(last_neck - 1))
}

/// Adds a sentence that has operators, of which at most one is a neck.
fn add_rule<'a>(
    dialect: Dialect,
    attributes: &[WrittenAttribute<'a>],
    mut chain: Chain<'a>,
    sentences: &mut Vec<Sentence<'a>>,
) -> Parse<()> {
    let neck = chain.links[0].operator;
    if !neck.is_neck() {
        return Err(headless(&chain));
    }
    let span = chain.span();
    let rest = chain.split_off(0);
    let head = head(chain.first.phrase)?;
    let arrows_allowed = if neck == Operator::OperationNeck { 1 } else { 0 };
    if let Some(arrow) = rest.arrows().nth(arrows_allowed) {
        let message = "this `==>` does not follow the conditions of an operation rule";
        let help = "an operation rule is `action :: conditions ==> effects`";
        return Err(syntax_error(arrow.operator_span, message, help));
    }
    let rest = rest.into_formula();
    for attribute in attributes {
        sentences.push(attributes::declaration(attribute, &head, Vec::new())?);
    }
    match neck {
        Operator::ViewNeck => sentences.push(Sentence::Rule { head, body: Some(rest), span }),
        Operator::FunctionNeck => sentences.push(Sentence::Definition { head, value: rest, span }),
        Operator::OperationNeck => {
            for effects::WrittenTransition { conditions, effects } in effects::transitions(dialect, rest)? {
                sentences.push(Sentence::Operation { head: head.clone(), conditions, effects, span });
            }
        }
        Operator::Arrow | Operator::Or | Operator::And | Operator::Cons => unreachable!("these are no necks"),
    }
    Ok(())
}

/// The mistake of a chain whose first operator is no neck.
fn headless(chain: &Chain<'_>) -> Box<Diagnostic> {
    let place = chain.links[0].operator_span;
    let operator = chain.links[0].operator.spelling();
    if chain.has_neck() {
        let message = format!("`{operator}` cannot stand before the head of a rule");
        syntax_error(place, message, "a rule has one head: write a rule for each")
    } else if chain.arrows().next().is_some() {
        let message = "these conditions and effects have no action";
        syntax_error(place, message, "write `action :: conditions ==> effects`")
    } else {
        let message = format!("`{operator}` joins subgoals that belong to no rule");
        let help =
            "if they continue the rule above, add `&` or `:-` before them; between facts, write nothing";
        syntax_error(place, message, help)
    }
}

/// Adds a sentence without operators: a declaration, a spelled-out definition or a fact.
fn add_atom<'a>(
    dialect: Dialect,
    attributes: &[WrittenAttribute<'a>],
    phrase: Phrase<'a>,
    sentences: &mut Vec<Sentence<'a>>,
) -> Parse<()> {
    let span = phrase.span;
    let atom = head(phrase)?;
    if !attributes.is_empty() {
        let columns = attributes::columns(&atom)?;
        for attribute in attributes {
            sentences.push(attributes::declaration(attribute, &atom, columns.clone())?);
        }
    } else if dialect == Dialect::EpilogJs
        && let PhraseKind::Compound("definition", parts) = &atom.kind
        && let [defined, value] = &parts[..]
    {
        sentences.push(Sentence::Definition { head: head(defined.clone())?, value: value.clone(), span });
    } else {
        sentences.push(Sentence::Rule { head: atom, body: None, span });
    }
    Ok(())
}

/// The phrase, if it can begin a sentence.
fn head(phrase: Phrase<'_>) -> Parse<Phrase<'_>> {
    match phrase.kind {
        PhraseKind::Name(_) | PhraseKind::Compound(..) => Ok(phrase),
        PhraseKind::Prefixed(..) => Err(syntax_error(
            phrase.span,
            "a fact or the head of a rule cannot be negated",
            "whatever no fact or rule gives is false; if this continues the rule above, add `&` before it",
        )),
        PhraseKind::Variable(name) => Err(syntax_error(
            phrase.span,
            format!("a sentence cannot begin with the variable `{name}`"),
            "a predicate begins with a small letter, and a comment with `%`",
        )),
        _ => Err(syntax_error(
            phrase.span,
            "a sentence must begin with a predicate",
            "a fact is written like `parent(art,bob)`, and a comment starts with `%`",
        )),
    }
}
