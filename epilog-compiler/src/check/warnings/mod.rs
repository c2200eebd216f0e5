//! Things that are allowed but are probably slips.

mod endless;
mod functions;
mod numbers;
mod spelling;
mod uncomputed;
mod variables;

use super::draft::Draft;
use super::names::Names;
use crate::diagnostics::Diagnostic;
use crate::ir::Program;
use crate::syntax::Sentence;

pub fn check(
    program: &Program,
    sentences: &[Sentence<'_>],
    names: &Names,
    drafts: &[Draft],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let slips = variables::check(sentences, diagnostics);
    diagnostics.extend(slips);
    diagnostics.extend(spelling::check(program, names));
    diagnostics.extend(uncomputed::check(sentences));
    diagnostics.extend(functions::check(program, names));
    diagnostics.extend(endless::check(program, drafts));
    diagnostics.extend(numbers::check(program, drafts));
}
