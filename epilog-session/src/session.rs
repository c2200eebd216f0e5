//! The session, and the course of a request through it.

use std::io::{self, Write};

use epilog_interpreter::Explanation;
use epilog_term::{Database, RuleCost, Schema, Settings, Terms};

use crate::ask::{self, GoalAnswerer};
use crate::atoms::{AtomGroup, Listing, add_to_groups, sort_groups};
use crate::error::{SessionError, SessionErrorKind};
use crate::game::GamePosition;
use crate::knowledge::KnowledgeBase;
use crate::load::{self, JsonFacts, Loader};
use crate::render;
use crate::reply::{DatasetChange, Finding, Reply};
use crate::request::{Assumptions, Inquiry, Request, RequestFacts};
use crate::rules::RuleSet;
use crate::warning::Warning;

/// Rules, compiled or interpreted, with a dataset.
pub struct Session {
    base: KnowledgeBase,
    /// As they were given. Those of the database may have the seed of one request.
    settings: Settings,
    goals: GoalAnswerer,
    json_facts: JsonFacts,
    /// The atoms of the last reply. Their buffers serve the next.
    listed: Vec<AtomGroup>,
    /// Whether an inquiry has left terms behind. Its reply needed them, so they go before the next piece of work.
    is_untidy: bool,
    /// Whether goals and actions are searched for variables that were meant as text.
    doubts_variables: bool,
}

/// A [`Finding`] whose atoms are in `Session::listed`, so that it borrows nothing while the session cleans up.
enum PendingFinding {
    Answers,
    Counts(Vec<usize>),
    ExplainedAnswers(Vec<Explanation>),
    Explanation(Explanation),
    Expansion,
    Dataset,
    Changes(Vec<DatasetChange>),
    Done,
}

impl PendingFinding {
    fn with(self, listing: Listing<'_>) -> Finding<'_> {
        match self {
            Self::Answers => Finding::Answers(listing),
            Self::Counts(counts) => Finding::Counts(counts),
            Self::ExplainedAnswers(explanations) => Finding::ExplainedAnswers(listing, explanations),
            Self::Explanation(explanation) => Finding::Explanation(explanation),
            Self::Expansion => Finding::Expansion(listing),
            Self::Dataset => Finding::Dataset(listing),
            Self::Changes(changes) => Finding::Changes(changes),
            Self::Done => Finding::Done,
        }
    }
}

impl Session {
    /// A session without facts.
    pub fn empty(rules: RuleSet, settings: Settings) -> Self {
        let database = rules.empty();
        Self::new(KnowledgeBase::new(rules, database), settings)
    }

    /// A session with the starting dataset, which for a game includes the `init` facts.
    ///
    /// # Errors
    ///
    /// The rules for `init` may fail.
    pub fn starting(rules: RuleSet, settings: Settings) -> Result<Self, SessionError> {
        let database = rules.starting()?;
        Ok(Self::new(KnowledgeBase::new(rules, database), settings))
    }

    fn new(mut base: KnowledgeBase, settings: Settings) -> Self {
        base.database.configure(settings.clone());
        Self {
            base,
            settings,
            goals: GoalAnswerer::default(),
            json_facts: JsonFacts::default(),
            listed: Vec::new(),
            is_untidy: false,
            doubts_variables: true,
        }
    }

    /// An independent copy, with random numbers of its own unless there is a seed.
    pub fn fork(&mut self) -> Self {
        self.clear_last_reply();
        Self { doubts_variables: self.doubts_variables, ..Self::new(self.base.fork(), self.settings.clone()) }
    }

    /// Readies it for any number of requests that a program writes.
    ///
    /// It forgets the facts that the rules never mention, since no term can be freed while those are kept. And it
    /// stops looking for variables that were meant as text, which is a slip of people.
    pub fn serve_programs(&mut self) {
        self.base.intake.ignore_unmentioned();
        self.doubts_variables = false;
    }

    /// The rules.
    pub fn rules(&self) -> &RuleSet {
        &self.base.rules
    }

    /// The relations and operations of the rules.
    pub fn schema(&self) -> &Schema {
        self.base.database.schema()
    }

    /// The terms of the rules and the facts.
    pub fn terms(&self) -> &Terms {
        self.base.database.terms()
    }

    /// The name and arity of each relation that only the facts mention.
    pub fn unmentioned_relations(&self) -> Vec<(&str, usize)> {
        self.base.intake.unmentioned.signatures()
    }

    /// The limits, clock and seed.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What reads data files into the dataset.
    pub fn loader<'a>(
        &'a mut self,
        options: &'a load::LoadOptions,
        warn: &'a mut dyn FnMut(Warning),
    ) -> Loader<'a> {
        self.clear_last_reply();
        Loader::new(&mut *self.base.database, &mut self.base.intake, options, warn)
    }

    /// Carries out a request.
    pub fn reply(&mut self, request: &Request<'_>) -> Reply<'_> {
        self.clear_last_reply();
        let found = match *request {
            Request::Ask { inquiry, ref assuming } => self.ask(inquiry, assuming),
            Request::Apply(action) => {
                self.doubt_variables(&[action]);
                ask::apply(&mut self.base, action).map(|()| PendingFinding::Done)
            }
            Request::ApplyAndList(actions) => {
                ask::apply_and_list(&mut self.base, actions).map(PendingFinding::Changes)
            }
            Request::Edit(direction, facts) => {
                ask::edit(&mut self.base, direction, facts).map(PendingFinding::Changes)
            }
        };
        let listing = Listing { groups: &self.listed, terms: self.base.database.terms() };
        Reply { result: found.map(|found| found.with(listing)), warnings: self.base.intake.warnings() }
    }

    /// Frees what only the last reply needed. Whatever may change the dataset or its terms begins with this.
    #[inline]
    fn clear_last_reply(&mut self) {
        // Tidying would free or renumber the terms of the facts that are kept outside the database.
        if self.is_untidy && self.base.intake.unmentioned.is_empty() {
            self.base.database.tidy();
        }
        self.is_untidy = false;
        self.base.intake.clear_warnings();
        self.base.accept_new_constants();
    }

    fn ask(
        &mut self,
        inquiry: Inquiry<'_>,
        assuming: &Assumptions<'_>,
    ) -> Result<PendingFinding, SessionError> {
        if let (Some(seed), Some(number)) = (self.settings.seed, assuming.number) {
            let mut settings = self.settings.clone();
            settings.seed = Some(scramble(scramble(seed) ^ number));
            self.base.database.configure(settings);
        }
        self.base.database.begin();
        self.base.intake.unmentioned.pause();
        let found = self.assume(assuming).and_then(|()| self.inquire(inquiry));
        self.base.intake.unmentioned.resume();
        self.base.database.roll_back();
        self.is_untidy = true;
        found
    }

    fn assume(&mut self, assuming: &Assumptions<'_>) -> Result<(), SessionError> {
        let KnowledgeBase { database, intake, reader, .. } = &mut self.base;
        let database: &mut dyn Database = &mut **database;
        match assuming.facts {
            RequestFacts::None => {}
            RequestFacts::Epilog(texts) => {
                for text in texts {
                    let read = intake.read_facts(database, reader, text);
                    read.map_err(|mistake| {
                        SessionError::new(SessionErrorKind::Facts, mistake.placed("facts", text))
                    })?;
                }
            }
            RequestFacts::Json(mut scanner) => {
                let read = self.json_facts.relations(intake, database, &mut scanner);
                read.map_err(|mistake| SessionError::in_request(SessionErrorKind::Facts, &mistake))?;
            }
        }
        for action in assuming.actions {
            ask::apply(&mut self.base, action)?;
        }
        Ok(())
    }

    fn inquire(&mut self, inquiry: Inquiry<'_>) -> Result<PendingFinding, SessionError> {
        match inquiry {
            Inquiry::Answers(goals) => {
                self.doubt_variables(goals);
                self.listed.resize_with(goals.len(), AtomGroup::default);
                for (goal, answers) in goals.iter().zip(&mut self.listed) {
                    self.goals.answer(&mut self.base, goal, answers)?;
                }
                Ok(PendingFinding::Answers)
            }
            Inquiry::Counts(goals) => {
                self.doubt_variables(goals);
                let counts = goals.iter().map(|goal| self.goals.count(&mut self.base, goal));
                counts.collect::<Result<_, _>>().map(PendingFinding::Counts)
            }
            Inquiry::ExplainedAnswers(goal) => {
                self.doubt_variables(&[goal]);
                self.listed.resize_with(1, AtomGroup::default);
                let explanations = self.goals.explain_each(&mut self.base, goal, &mut self.listed[0])?;
                Ok(PendingFinding::ExplainedAnswers(explanations))
            }
            Inquiry::Explanation(goal) => {
                self.doubt_variables(&[goal]);
                self.goals.explain(&mut self.base, goal).map(PendingFinding::Explanation)
            }
            Inquiry::Expansion(action) => {
                self.doubt_variables(&[action]);
                self.listed = ask::expand(&mut self.base, action)?;
                Ok(PendingFinding::Expansion)
            }
            Inquiry::Dataset => {
                self.listed = self.base.intake.unmentioned.whole_dataset(&*self.base.database);
                Ok(PendingFinding::Dataset)
            }
        }
    }

    #[inline]
    fn doubt_variables(&mut self, texts: &[&str]) {
        if self.doubts_variables {
            ask::doubt_variables(&mut self.base, texts);
        }
    }

    /// Writes the whole dataset as Epilog text, having seen that each fact reads back as itself.
    ///
    /// # Errors
    ///
    /// Those of `out`, and one for a fact that would not read back. Part of the dataset may have been written.
    pub fn save(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.clear_last_reply();
        let KnowledgeBase { database, intake, reader, .. } = &mut self.base;
        let dataset = intake.unmentioned.whole_dataset(&**database);
        render::write_for_saving(&dataset, database.terms_mut(), reader, out)
    }

    /// The position of a game whose facts are the dataset. It changes independently of the session.
    ///
    /// # Errors
    ///
    /// If the rules are not those of a game, or `role` cannot be evaluated.
    pub fn position(&mut self) -> Result<GamePosition, SessionError> {
        self.clear_last_reply();
        self.base.rules.position(self.base.database.fork())
    }

    /// The text of each fact of a position, and of each fact here that the rules never mention, in the standard
    /// order. Together they make a dataset from which to go on.
    ///
    /// # Errors
    ///
    /// If a term is too long to print.
    pub fn facts_at(&mut self, position: &GamePosition) -> Result<Vec<String>, SessionError> {
        self.clear_last_reply();
        let terms = self.base.database.terms_mut();
        let mut groups = self.base.intake.unmentioned.groups();
        for fact in position.facts() {
            let row: Vec<_> = fact.arguments().iter().map(|argument| terms.add_term(argument)).collect();
            add_to_groups(&mut groups, fact.name().expect("a fact has a name"), &row);
        }
        sort_groups(&mut groups, terms);
        Ok(Listing { groups: &groups, terms }.texts()?)
    }

    /// Starts measuring what each rule costs.
    pub fn start_profile(&mut self) {
        self.base.database.start_profile();
    }

    /// What each rule has cost since then, the dearest first.
    pub fn profile(&self) -> Vec<RuleCost> {
        self.base.database.profile()
    }
}

/// The finishing step of SplitMix64, which makes neighbouring numbers unrelated.
fn scramble(number: u64) -> u64 {
    let number = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ number >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ number >> 31
}
