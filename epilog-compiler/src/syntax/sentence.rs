//! Which sentence a chain of operands is, and whether its parts have the shapes that it needs.

use epilog_term::Dialect;

use super::build::{Chain, is_neck};
use super::{Attribute, Input, Kind, Parsed, Sentence, Term, scan};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Span;

type Read<T> = Result<T, Box<Diagnostic>>;

fn mistake<T>(span: Span, message: impl Into<String>, help: impl Into<String>) -> Read<T> {
    Err(Diagnostic::new(Code::Syntax, span, message).help(help).into())
}

/// Adds the sentences in `chain`. It holds several when a stray operator has joined one rule to the next.
pub fn read<'a>(input: Input<'a>, mut chain: Chain<'a>, parsed: &mut Parsed<'a>) -> Read<()> {
    if let Some(setting) = &chain.setting {
        return read_setting(setting, &mut parsed.sentences);
    }
    if let Some(mistake) = stranded(input, &chain, parsed) {
        return Err(mistake);
    }
    let mut swallowed = Vec::new();
    while let Some(index) = stray_operator(&chain) {
        let ((operator, span), rule) = chain.split_off(index);
        let stray = Diagnostic::new(
            Code::Syntax,
            span,
            format!("nothing follows this `{operator}` but the next rule"),
        )
        .also(rule.operands[0].span, "the next rule begins here")
        .help(format!("remove the `{operator}`, or write what should follow it"));
        parsed.mistakes.push(stray);
        swallowed.push(rule);
    }
    if swallowed.is_empty() {
        return read_clause(input, chain, &mut parsed.sentences);
    }
    // A rule that ends in a stray operator may lack a subgoal, so only the last is checked any further.
    let last = swallowed.swap_remove(0);
    let heads = swallowed.iter().chain([&chain]).filter_map(|rule| rule.operands[0].atom());
    parsed.damaged.extend(heads.map(|head| head.name));
    read_clause(input, last, &mut parsed.sentences)
}

/// The mistake of subgoals that directly follow a rule but are not joined to it. That rule is checked no further.
fn stranded<'a>(input: Input<'a>, chain: &Chain<'a>, parsed: &mut Parsed<'a>) -> Option<Box<Diagnostic>> {
    let (Sentence::Rule { head, body: Some(_), span } | Sentence::Operation { head, span, .. }) =
        parsed.sentences.last()?
    else {
        return None;
    };
    let first = chain.operands[0].span;
    let gap = input.text.get(span.end..first.start).filter(|_| span.source == input.source)?;
    let adjacent = scan::skip_gap(gap, gap.len() - gap.trim_start_matches([' ', ')']).len()) == gap.len();
    let joined =
        !chain.operators.is_empty() && !chain.operators.iter().any(|(operator, _)| is_neck(operator));
    if !adjacent
        || !joined
        || gap.matches('\n').count() > 1 && scan::indentation(input.text, first.start) == 0
    {
        return None;
    }
    let mistake = Diagnostic::new(
        Code::Syntax,
        chain.operands[0].atom().map_or(first, |atom| atom.span),
        "nothing joins this to the rule before it",
    )
    .also(head.atom()?.span, "that rule begins here")
    .help("add `&` before it");
    parsed.damaged.push(head.atom()?.name);
    parsed.sentences.pop();
    Some(mistake.into())
}

/// The operator before the last head, if that head is not the first.
fn stray_operator(chain: &Chain<'_>) -> Option<usize> {
    let last = chain.operators.iter().rposition(|(operator, _)| is_neck(operator))?;
    chain.operators[..last].iter().any(|(operator, _)| is_neck(operator)).then(|| last - 1)
}

fn read_clause<'a>(input: Input<'a>, mut chain: Chain<'a>, sentences: &mut Vec<Sentence<'a>>) -> Read<()> {
    let span = Span { end: chain.operands[chain.operands.len() - 1].span.end, ..chain.operands[0].span };
    let attributes = std::mem::take(&mut chain.attributes);
    let Some(&(operator, place)) = chain.operators.first() else {
        return read_atom(input, chain.operands.swap_remove(0), &attributes, sentences);
    };
    if !is_neck(operator) {
        return Err(headless(&chain, operator, place));
    }
    let (_, rest) = chain.split_off(0);
    let head = head(chain.operands.swap_remove(0))?;
    let mut arrows = rest.operators.iter().filter(|(operator, _)| *operator == "==>").map(|(_, span)| *span);
    if let Some(arrow) = arrows.nth(usize::from(operator == "::")) {
        let help = "an operation rule is `action :: conditions ==> effects`";
        return mistake(arrow, "this `==>` does not follow the conditions of an operation rule", help);
    }
    let Some(rest) = rest.into_formula() else { unreachable!("the rest has no neck and at most one arrow") };
    for attribute in &attributes {
        sentences.push(declaration(attribute, &head, Vec::new())?);
    }
    match operator {
        ":-" => sentences.push(Sentence::Rule { head, body: Some(rest), span }),
        ":=" => sentences.push(Sentence::Definition { head, value: rest, span }),
        _ => {
            let mut rules = Vec::new();
            transitions(input, Vec::new(), rest, &mut rules)?;
            sentences.extend(rules.into_iter().map(|(conditions, effects)| Sentence::Operation {
                head: head.clone(),
                conditions,
                effects,
                span,
            }));
        }
    }
    Ok(())
}

/// The mistake of a sentence whose first operator is not `:-`, `::` or `:=`.
fn headless(chain: &Chain<'_>, operator: &str, place: Span) -> Box<Diagnostic> {
    let has = |wanted: fn(&str) -> bool| chain.operators.iter().any(|(operator, _)| wanted(operator));
    let (message, help) = if has(is_neck) {
        (
            format!("`{operator}` cannot stand before the head of a rule"),
            "a rule has one head: write a rule for each",
        )
    } else if has(|operator| operator == "==>") {
        ("these conditions and effects have no action".into(), "write `action :: conditions ==> effects`")
    } else {
        (
            format!("`{operator}` joins subgoals that belong to no rule"),
            "if they continue the rule above, add `&` or `:-` before them; between facts, write nothing",
        )
    };
    Diagnostic::new(Code::Syntax, place, message).help(help).into()
}

/// Reads a sentence without operators: a fact, a declaration or a spelled-out definition.
fn read_atom<'a>(
    input: Input<'a>,
    term: Term<'a>,
    attributes: &[Term<'a>],
    sentences: &mut Vec<Sentence<'a>>,
) -> Read<()> {
    let (span, atom) = (term.span, head(term)?);
    for attribute in attributes {
        sentences.push(declaration(attribute, &atom, columns(&atom)?)?);
    }
    match &atom.kind {
        _ if !attributes.is_empty() => {}
        Kind::Compound("definition", parts) if parts.len() == 2 && input.dialect == Dialect::EpilogJs => {
            sentences.push(Sentence::Definition {
                head: head(parts[0].clone())?,
                value: parts[1].clone(),
                span,
            });
        }
        _ => sentences.push(Sentence::Rule { head: atom, body: None, span }),
    }
    Ok(())
}

fn head(term: Term<'_>) -> Read<Term<'_>> {
    let (message, help) = match &term.kind {
        Kind::Name(_) | Kind::Compound(..) => return Ok(term),
        Kind::Prefixed(..) => (
            "a fact or the head of a rule cannot be negated".to_owned(),
            "whatever no fact or rule gives is false; if this continues the rule above, add `&` before it",
        ),
        Kind::Variable(name) => (
            format!("a sentence cannot begin with the variable `{name}`"),
            "a predicate begins with a small letter, and a comment with `%`",
        ),
        _ => (
            "a sentence must begin with a predicate".to_owned(),
            "a fact is written like `parent(art,bob)`, and a comment starts with `%`",
        ),
    };
    mistake(term.span, message, help)
}

type Transition<'a> = (Vec<Term<'a>>, Vec<(bool, Term<'a>)>);

/// Splits what follows `::` into conditions and effects, with a further rule for each `==>` in brackets.
fn transitions<'a>(
    input: Input<'a>,
    mut conditions: Vec<Term<'a>>,
    mut rest: Term<'a>,
    rules: &mut Vec<Transition<'a>>,
) -> Read<()> {
    if let Kind::Transition(parts) = rest.kind {
        let [condition, effects] = *parts;
        conditions.push(condition);
        rest = effects;
    }
    let spelled = input.dialect == Dialect::EpilogJs;
    let (mut effects, mut pending) = (Vec::new(), vec![rest]);
    while let Some(term) = pending.pop() {
        match term.kind {
            Kind::And(parts) => pending.extend(parts.into_iter().rev()),
            Kind::Compound("and", parts) if spelled => pending.extend(parts.into_iter().rev()),
            Kind::Compound("not", mut parts) if spelled && parts.len() == 1 => {
                effects.push((true, effect(parts.swap_remove(0))?));
            }
            Kind::Prefixed(sign, inner) => effects.push((sign != '+', effect(*inner)?)),
            Kind::Transition(_) if spelled => transitions(input, conditions.clone(), term, rules)?,
            Kind::Name("true") => {}
            _ => effects.push((false, effect(term)?)),
        }
    }
    rules.push((conditions, effects));
    Ok(())
}

fn effect(term: Term<'_>) -> Read<Term<'_>> {
    let help = match term.kind {
        Kind::Name(_) | Kind::Compound(..) => return Ok(term),
        Kind::Or(_) | Kind::Transition(_) => "write a rule for each case, with its conditions before `==>`",
        _ => "an effect is a fact to add, `~` and a fact to delete, or an action",
    };
    mistake(term.span, "this cannot be an effect", help)
}

/// The one item between the square brackets of an attribute.
fn content<'t, 'a>(attribute: &'t Term<'a>) -> Option<super::Atom<'t, 'a>> {
    match &attribute.kind {
        Kind::List(items, None) if items.len() == 1 => items[0].atom(),
        _ => None,
    }
}

fn columns<'a>(atom: &Term<'a>) -> Read<Vec<&'a str>> {
    let mut columns = Vec::new();
    for argument in atom.atom().map_or(&[][..], |atom| atom.arguments) {
        match argument.kind {
            Kind::Variable(name) if name == "_" || !columns.contains(&name) => columns.push(name),
            _ => {
                let help = "write it like `#[base] parent(Parent,Child)`, and any facts after it";
                return mistake(
                    argument.span,
                    "a declaration names each argument with a different variable",
                    help,
                );
            }
        }
    }
    Ok(if columns.iter().all(|&name| name == "_") { Vec::new() } else { columns })
}

fn declaration<'a>(attribute: &Term<'a>, atom: &Term<'a>, columns: Vec<&'a str>) -> Read<Sentence<'a>> {
    let arguments = atom.atom().map_or(&[][..], |atom| atom.arguments);
    let position = |given: &Term<'a>| {
        let named = |argument: &Term<'a>| matches!((&argument.kind, &given.kind), (Kind::Variable(a), Kind::Variable(b)) if a == b && *a != "_");
        let help = "use the same variable in both, as in `#[given(N)] fibonacci(N,F)`";
        arguments
            .iter()
            .position(named)
            .map_or_else(|| mistake(given.span, "no argument has this name", help), Ok)
    };
    let attribute = match content(attribute).map(|content| (content.name, content.arguments)) {
        Some(("base", [])) => Attribute::Base,
        Some(("given", given @ [_, ..])) => {
            Attribute::Given(given.iter().map(position).collect::<Read<_>>()?)
        }
        Some((name @ ("allow" | "dialect"), _)) => {
            let help = format!("write `#![{name}(...)]`");
            return mistake(attribute.span, format!("`{name}` applies to the whole program"), help);
        }
        _ => {
            let help = "write `#[base] parent(Parent,Child)` or `#[given(N)] fibonacci(N,F)`";
            return mistake(attribute.span, "this is not a declaration", help);
        }
    };
    Ok(Sentence::Declaration { attribute, atom: atom.clone(), columns })
}

fn read_setting<'a>(setting: &Term<'a>, sentences: &mut Vec<Sentence<'a>>) -> Read<()> {
    match content(setting).map(|content| (content.name, content.arguments)) {
        Some(("dialect", [name])) => sentences.push(match name.kind {
            Kind::Name("epilogjs") => Sentence::Dialect(Dialect::EpilogJs, setting.span),
            Kind::Name("textbook") => Sentence::Dialect(Dialect::Textbook, setting.span),
            _ => {
                return mistake(
                    name.span,
                    "there is no such dialect",
                    "the dialects are `textbook` and `epilogjs`",
                );
            }
        }),
        Some(("allow", codes @ [_, ..])) => {
            let name = |code: &Term<'a>| if let Kind::Name(name) = code.kind { name } else { "" };
            sentences.extend(codes.iter().map(|code| Sentence::Allow(name(code), code.span)));
        }
        _ => {
            return mistake(
                setting.span,
                "this is not a setting",
                "write `#![dialect(epilogjs)]` or `#![allow(CODE)]`",
            );
        }
    }
    Ok(())
}
