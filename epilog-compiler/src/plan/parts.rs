//! The parts of a plan that grow as its rules are lowered.

use epilog_term::IdVec;
use epilog_term::shapes::ReuseId;

use super::calls::CallCatalog;
use super::catalog::Catalog;
use super::data::{RoutineId, RuleRoutine};
use super::indexes::IndexCatalog;

pub(super) struct PlanParts {
    pub indexes: IndexCatalog,
    pub calls: CallCatalog,
    pub routines: IdVec<RoutineId, RuleRoutine>,
    /// How many steps so far remember their work.
    reuse_count: usize,
}

impl PlanParts {
    pub fn new(catalog: &Catalog<'_>) -> Self {
        Self {
            indexes: IndexCatalog::new(&catalog.relations),
            calls: CallCatalog::new(catalog),
            routines: IdVec::new(),
            reuse_count: 0,
        }
    }

    pub fn new_reuse_id(&mut self) -> ReuseId {
        let id = ReuseId::new(self.reuse_count);
        self.reuse_count += 1;
        id
    }
}
