//! Goals that are more than an atom, which the interpreter runs.

use crate::atoms::AtomGroup;
use crate::error::SessionError;
use crate::knowledge::KnowledgeBase;
use epilog_compiler::Program;
use std::sync::Arc;
#[derive(Default)]
pub(super) struct Queries {}
impl Queries {
    pub(super) fn program(&mut self, base: &KnowledgeBase) -> Result<Arc<Program>, SessionError> {
        base.intake.unmentioned.edition();
        base.rules.program()
    }
    pub(super) fn answer(
        &mut self,
        base: &mut KnowledgeBase,
        text: &str,
        answers: &mut AtomGroup,
    ) -> Result<(), SessionError> {
        let found =
            epilog_interpreter::Inquirer::new(base.rules.program()?).query(&mut *base.database, text)?;
        answers.reset(&found.name, found.arity);
        for row in found.rows() {
            answers.push(row);
        }
        Ok(())
    }
}
