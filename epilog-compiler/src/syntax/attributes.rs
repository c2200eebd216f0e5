//! Declarations, `#[...]`, which describe one predicate, and settings, `#![...]`, which hold for the whole program.
//!
//! The grammar takes any formulas between their brackets, so a new one is a new case here.

use epilog_term::Dialect;

use super::mistakes::{Parse, syntax_error};
use super::parser::WrittenAttribute;
use super::tree::{Attribute, Phrase, PhraseKind, Sentence, WrittenAtom};

/// The one atom between the brackets of an attribute.
fn content<'t, 'a>(attribute: &'t WrittenAttribute<'a>) -> Option<WrittenAtom<'t, 'a>> {
    match &attribute.items[..] {
        [item] => item.atom(),
        _ => None,
    }
}

fn arguments<'t, 'a>(declared: &'t Phrase<'a>) -> &'t [Phrase<'a>] {
    declared.atom().expect("only an atom is declared").arguments
}

/// The names that a declaration gives to the arguments of its atom. There are none if all are `_`.
pub fn columns<'a>(declared: &Phrase<'a>) -> Parse<Vec<&'a str>> {
    let mut columns = Vec::new();
    for argument in arguments(declared) {
        match argument.kind {
            PhraseKind::Variable(name) if name == "_" || !columns.contains(&name) => columns.push(name),
            _ => {
                let message = "a declaration names each argument with a different variable";
                let help = "write it like `#[base] parent(Parent,Child)`, and any facts after it";
                return Err(syntax_error(argument.span, message, help));
            }
        }
    }
    if columns.iter().all(|&name| name == "_") {
        columns.clear();
    }
    Ok(columns)
}

/// What one attribute says of the atom after it.
pub fn declaration<'a>(
    written: &WrittenAttribute<'a>,
    declared: &Phrase<'a>,
    columns: Vec<&'a str>,
) -> Parse<Sentence<'a>> {
    let attribute = match content(written) {
        Some(WrittenAtom { name: "base", arguments: [], .. }) => Attribute::Base,
        Some(WrittenAtom { name: "given", arguments: given @ [_, ..], .. }) => {
            let positions = given.iter().map(|variable| position(variable, declared));
            Attribute::Given(positions.collect::<Parse<_>>()?)
        }
        Some(WrittenAtom { name: name @ ("allow" | "dialect"), .. }) => {
            let message = format!("`{name}` applies to the whole program");
            return Err(syntax_error(written.span, message, format!("write `#![{name}(...)]`")));
        }
        _ => {
            let help = "write `#[base] parent(Parent,Child)` or `#[given(N)] fibonacci(N,F)`";
            return Err(syntax_error(written.span, "this is not a declaration", help));
        }
    };
    Ok(Sentence::Declaration { attribute, atom: declared.clone(), columns })
}

/// Which argument of the declared atom a variable in an attribute names.
fn position(variable: &Phrase<'_>, declared: &Phrase<'_>) -> Parse<usize> {
    let is_named = |argument: &Phrase<'_>| match (&argument.kind, &variable.kind) {
        (PhraseKind::Variable(own), PhraseKind::Variable(wanted)) => own == wanted && *own != "_",
        _ => false,
    };
    let help = "use the same variable in both, as in `#[given(N)] fibonacci(N,F)`";
    let position = arguments(declared).iter().position(is_named);
    position.ok_or_else(|| syntax_error(variable.span, "no argument has this name", help))
}

/// Adds the sentences that a setting stands for.
pub fn add_setting<'a>(setting: &WrittenAttribute<'a>, sentences: &mut Vec<Sentence<'a>>) -> Parse<()> {
    match content(setting) {
        Some(WrittenAtom { name: "dialect", arguments: [name], .. }) => {
            sentences.push(Sentence::Dialect(dialect(name)?, setting.span));
        }
        Some(WrittenAtom { name: "allow", arguments: codes @ [_, ..], .. }) => {
            for code in codes {
                let name = if let PhraseKind::Name(name) = code.kind { name } else { "" };
                sentences.push(Sentence::Allow(name, code.span));
            }
        }
        _ => {
            let help = "write `#![dialect(epilogjs)]` or `#![allow(CODE)]`";
            return Err(syntax_error(setting.span, "this is not a setting", help));
        }
    }
    Ok(())
}

fn dialect(name: &Phrase<'_>) -> Parse<Dialect> {
    match name.kind {
        PhraseKind::Name("epilogjs") => Ok(Dialect::EpilogJs),
        PhraseKind::Name("textbook") => Ok(Dialect::Textbook),
        _ => Err(syntax_error(
            name.span,
            "there is no such dialect",
            "the dialects are `textbook` and `epilogjs`",
        )),
    }
}
