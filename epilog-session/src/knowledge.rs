//! Rules with a dataset: what every part of a request works on.

use epilog_term::Database;
use epilog_term::reader::Reader;

use crate::load::Intake;
use crate::rules::RuleSet;

/// Rules, their dataset, and the means of reading text into it.
pub(crate) struct KnowledgeBase {
    pub(crate) rules: RuleSet,
    /// It is of the same kind as the rules, compiled or interpreted, for as long as it lives.
    pub(crate) database: Box<dyn Database>,
    pub(crate) intake: Intake,
    pub(crate) reader: Reader,
}

impl KnowledgeBase {
    /// `database` comes from these rules, and has read no data yet.
    pub(crate) fn new(rules: RuleSet, database: Box<dyn Database>) -> Self {
        let intake = Intake::new(&rules, &*database);
        let reader = Reader::new(database.schema().dialect);
        Self { rules, database, intake, reader }
    }

    /// An independent copy.
    pub(crate) fn fork(&self) -> Self {
        Self {
            rules: self.rules.clone(),
            database: self.database.fork(),
            intake: self.intake.clone(),
            reader: self.reader.clone(),
        }
    }

    /// Warns of slips in the constants that the user's text has just brought in.
    #[inline]
    pub(crate) fn check_new_constants(&mut self) {
        self.intake.check_constants(self.database.terms(), &[], 0);
    }

    /// Leaves the constants that are there now unchecked: the rules made them, not the user.
    #[inline]
    pub(crate) fn accept_new_constants(&mut self) {
        self.intake.pass_over(self.database.terms());
    }
}
