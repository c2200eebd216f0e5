//! The interpreter's inquirer, which runs queries and explains facts on a database of either kind.

use epilog_interpreter::{Inquirer, SideRelation};
use epilog_term::Value;

use crate::error::SessionError;
use crate::knowledge::KnowledgeBase;

/// An [`Inquirer`] that is made when it is first needed, and again after the unmentioned facts have changed.
#[derive(Default)]
pub(super) struct CurrentInquirer {
    inquirer: Option<Inquirer>,
    /// The edition of the unmentioned facts that it has a copy of.
    edition: u64,
}

impl CurrentInquirer {
    pub(super) fn get(&mut self, base: &KnowledgeBase) -> Result<&mut Inquirer, SessionError> {
        let edition = base.intake.unmentioned.edition();
        if self.edition != edition {
            self.inquirer = None;
            self.edition = edition;
        }
        match &mut self.inquirer {
            Some(inquirer) => Ok(inquirer),
            missing => Ok(missing.insert(make(base)?)),
        }
    }
}

fn make(base: &KnowledgeBase) -> Result<Inquirer, SessionError> {
    let program = base.rules.program()?;
    let mut relations = Vec::new();
    for group in base.intake.unmentioned.groups() {
        let facts = group.rows().map(<[Value]>::to_vec).collect();
        relations.push(SideRelation { name: group.name, arity: group.arity, facts });
    }
    if relations.is_empty() {
        return Ok(Inquirer::new(program));
    }
    Ok(Inquirer::with_relations(&program, base.database.terms(), relations))
}
