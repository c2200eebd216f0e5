//! The way that every fact takes into a database, from a file, a request or the shell.

use std::sync::Arc;

use epilog_term::reader::{ReadAtom, Reader};
use epilog_term::{Database, Dialect, IdVec, PredicateId, Schema, Terms, Text, Value};

use super::doubts::{
    ColumnChecks, DataColumn, Expectations, MAX_SIGHTINGS, NewTerms, TermFinding, may_have_twin, nearest,
    same_but_for_case,
};
use super::targets::{FactTarget, FactTargets, RecentPredicates, ShortName, predicate_names, wrong_arity};
use crate::mistake::{Mistake, excerpt};
use crate::rules::RuleSet;
use crate::unmentioned::UnmentionedFacts;
use crate::warning::{DataPlace, Warning, WarningKind};

/// How many warnings one file or request gets. One more is kept, to show that there were more.
pub(super) const MAX_WARNINGS: usize = 20;
/// How many unmentioned predicates are remembered when their facts are not kept.
const MAX_IGNORED: usize = 1000;

/// Takes facts into a database, checking them against its program.
///
/// An `offset` is the byte of the text being read to which a mistake or a warning is to point.
#[derive(Clone)]
pub(crate) struct Intake {
    targets: FactTargets,
    recent: RecentPredicates,
    pub(super) expectations: Arc<Expectations>,
    pub(super) new_terms: NewTerms,
    pub(super) columns: ColumnChecks,
    /// The facts that the rules never mention. Their values are those of the database.
    pub(crate) unmentioned: UnmentionedFacts,
    /// There is one while a file of facts or of JSON is read. Otherwise facts are stored singly.
    file: Option<FileFacts>,
    doubts: TextDoubts,
}

/// What one file has given.
#[derive(Clone)]
pub(super) struct FileFacts {
    /// The rows of each predicate, end to end. Storing them at once is quicker.
    waiting: IdVec<PredicateId, Vec<Value>>,
    pub(super) harvest: Harvest,
    pub(super) has_new_strings: bool,
    /// The values that may have twins, in the order of the text.
    pub(super) sightings: Vec<TextSighting>,
}

/// Whether a file was of any use. The later variants say more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Harvest {
    NoFacts,
    OnlyUnmentioned,
    Mentioned,
}

impl Harvest {
    #[inline]
    pub(super) fn of(target: FactTarget) -> Self {
        if let FactTarget::Stored(_) = target { Self::Mentioned } else { Self::OnlyUnmentioned }
    }
}

/// A value, and the byte of a text at which its fact begins.
#[derive(Clone)]
pub(super) struct TextSighting {
    pub(super) value: Value,
    pub(super) offset: usize,
}

/// The warnings about the text being read, for the caller to place and report.
#[derive(Clone, Default)]
struct TextDoubts {
    warnings: Vec<Warning>,
    /// The offset of each.
    offsets: Vec<usize>,
}

impl TextDoubts {
    fn add(&mut self, offset: usize, warning: Warning) {
        if self.warnings.len() <= MAX_WARNINGS {
            self.warnings.push(warning);
            self.offsets.push(offset);
        }
    }
}

impl Intake {
    /// `database` must have read no data yet.
    pub(crate) fn new(rules: &RuleSet, database: &dyn Database) -> Self {
        let expectations = Arc::new(Expectations::new(rules.clone(), database.schema(), database.terms()));
        Self {
            targets: FactTargets::new(database.schema()),
            recent: RecentPredicates::new(),
            new_terms: NewTerms::new(Arc::clone(&expectations)),
            columns: ColumnChecks::new(Arc::clone(&expectations)),
            expectations,
            unmentioned: UnmentionedFacts::default(),
            file: None,
            doubts: TextDoubts::default(),
        }
    }

    /// Forgets the facts that the rules never mention, and keeps no more.
    pub(crate) fn ignore_unmentioned(&mut self) {
        self.unmentioned.abandon();
        self.targets.ignore_unmentioned();
    }

    /// Where facts of this name and arity go, if the rules or earlier facts have them.
    #[inline]
    pub(crate) fn find(&self, name: &str, arity: usize) -> Option<FactTarget> {
        self.targets.find(name, arity)
    }

    /// Whether the rules or earlier facts have this name.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.targets.has_name(name)
    }

    /// Where facts of this name and arity go.
    ///
    /// # Errors
    ///
    /// If no dataset may hold them.
    #[inline]
    pub(crate) fn target(
        &mut self,
        schema: &Schema,
        name: &str,
        arity: usize,
        offset: usize,
    ) -> Result<FactTarget, Mistake> {
        match self.find(name, arity) {
            Some(FactTarget::View(_)) => Err(Mistake::new(
                offset,
                format!("`{name}` is a view: the rules define it, so the data cannot give facts for it"),
            )),
            Some(target) => Ok(target),
            None => self.admit(schema, name, arity, offset),
        }
    }

    /// Makes a target for facts that the rules never mention.
    #[cold]
    fn admit(
        &mut self,
        schema: &Schema,
        name: &str,
        arity: usize,
        offset: usize,
    ) -> Result<FactTarget, Mistake> {
        let doubt = match clash(schema, name, arity) {
            Some(clash) if schema.dialect == Dialect::Textbook => return Err(Mistake::new(offset, clash)),
            Some(clash) => Some(format!("{clash}; no rule will use such facts")),
            None => nearest(name, predicate_names(schema))
                .map(|meant| format!("the rules never mention `{name}`; did you mean `{meant}`?")),
        };
        if let Some(doubt) = doubt {
            self.doubts.add(offset, Warning::new(WarningKind::Relation, doubt));
        }
        let target = self.unmentioned.admit(name, arity).map_or(FactTarget::Ignored, FactTarget::Unmentioned);
        let has_room = self.targets.name_count() <= schema.predicates.len() + MAX_IGNORED;
        if has_room || target != FactTarget::Ignored {
            self.targets.insert(name, arity, target);
        }
        Ok(target)
    }

    /// The name of the relation that a file's name or a JSON key stands for.
    pub(super) fn relation(
        &mut self,
        schema: &Schema,
        label: &str,
        offset: usize,
    ) -> Result<String, Mistake> {
        let mut reader = Reader::new(schema.dialect);
        let is_name = reader.atom(label, &mut Terms::new()).is_ok_and(|atom| atom.name == label);
        if is_name {
            return Ok(label.into());
        }
        let shown = excerpt(label);
        let Some(meant) = same_but_for_case(label, predicate_names(schema)) else {
            let hint = match nearest(label, predicate_names(schema)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "a name is like `parent` or `claim_cost`".into(),
            };
            return Err(Mistake::new(offset, format!("{shown} cannot be the name of a relation; {hint}")));
        };
        let message = format!("{shown} was read as the relation `{meant}`");
        self.doubts.add(offset, Warning::new(WarningKind::Relation, message));
        Ok(meant.into())
    }

    /// Adds a warning of the caller's.
    pub(crate) fn warn(&mut self, warning: Warning) {
        self.doubts.add(0, warning);
    }

    /// The warnings since they were last cleared, without places. Their number is bounded.
    #[inline]
    pub(crate) fn warnings(&self) -> &[Warning] {
        &self.doubts.warnings
    }

    /// Forgets the warnings.
    #[inline]
    pub(crate) fn clear_warnings(&mut self) {
        self.doubts.warnings.clear();
        self.doubts.offsets.clear();
    }

    /// Clears the warnings, and gives each the place that `place_of` has for its offset.
    pub(super) fn take_warnings(&mut self, place_of: &dyn Fn(usize) -> DataPlace) -> Vec<Warning> {
        let TextDoubts { warnings, offsets } = std::mem::take(&mut self.doubts);
        warnings.into_iter().zip(offsets).map(|(warning, offset)| warning.at(place_of(offset))).collect()
    }

    /// Leaves the terms now in the table unchecked: they came from the rules, not from the user.
    #[inline]
    pub(crate) fn pass_over(&mut self, terms: &Terms) {
        self.new_terms.pass_over(terms);
    }

    /// Warns of slips in the terms that are new since the last call, and in the small integers among `values`.
    /// Says whether one of those terms is a string.
    #[inline]
    pub(crate) fn check_constants(&mut self, terms: &Terms, values: &[Value], offset: usize) -> bool {
        self.new_terms.has_work(terms) && self.check_new_terms(terms, values, offset)
    }

    fn check_new_terms(&mut self, terms: &Terms, values: &[Value], offset: usize) -> bool {
        let mut has_string = false;
        self.new_terms.check(
            terms,
            values,
            #[inline(always)]
            |value, finding| match finding {
                TermFinding::Doubt(warning) => self.doubts.add(offset, warning),
                TermFinding::Constant(kind, text) => {
                    // Only a string can be an amount or a date in a form that the rules cannot use.
                    has_string |= kind == Text::String;
                    if let Some(file) = &mut self.file
                        && may_have_twin(kind, text)
                        && file.sightings.len() < MAX_SIGHTINGS
                    {
                        file.sightings.push(TextSighting { value, offset });
                    }
                }
            },
        );
        has_string
    }

    /// Warns of the values in a fact that the rules cannot use.
    #[inline(never)]
    pub(crate) fn check_uses(
        &mut self,
        database: &dyn Database,
        predicate: PredicateId,
        row: &[Value],
        offset: usize,
    ) {
        for (place, &value) in row.iter().enumerate() {
            if let Some(doubt) = self.columns.doubt(database, DataColumn { predicate, place }, value) {
                self.doubts.add(offset, doubt);
            }
        }
    }

    #[inline(never)]
    fn check_date_parts(&mut self, terms: &Terms, predicate: PredicateId, row: &[Value], offset: usize) {
        if let Some(doubt) = self.columns.doubt_in_date_parts(terms, predicate, row) {
            self.doubts.add(offset, doubt);
        }
    }

    /// Takes one fact.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        database: &mut dyn Database,
        target: FactTarget,
        row: &[Value],
        offset: usize,
    ) {
        let has_new_string = self.check_constants(database.terms(), row, offset);
        if let Some(file) = &mut self.file {
            file.harvest = file.harvest.max(Harvest::of(target));
            file.has_new_strings |= has_new_string;
        }
        let predicate = match target {
            FactTarget::Stored(predicate) => predicate,
            FactTarget::Unmentioned(relation) => return self.unmentioned.push(relation, row),
            FactTarget::Ignored => return,
            FactTarget::View(_) => unreachable!("`target` refuses a view"),
        };
        // A file's first row of a relation stands for the rest, so that numbers need no look.
        let is_first_in_file = self.file.as_ref().is_some_and(|file| file.waiting[predicate].is_empty());
        if has_new_string || is_first_in_file {
            self.check_uses(database, predicate, row, offset);
        }
        if self.columns.may_have_date_parts(row.len()) {
            self.check_date_parts(database.terms(), predicate, row, offset);
        }
        match &mut self.file {
            Some(file) if !row.is_empty() => file.waiting[predicate].extend_from_slice(row),
            _ => {
                database.insert(predicate, row);
            }
        }
    }

    /// Takes the rows of a table, which has had its own checks.
    pub(super) fn add_all(&mut self, database: &mut dyn Database, target: FactTarget, rows: Vec<Value>) {
        match target {
            FactTarget::Stored(predicate) => database.extend(predicate, rows),
            FactTarget::Unmentioned(relation) => self.unmentioned.extend(relation, rows),
            FactTarget::Ignored => {}
            FactTarget::View(_) => unreachable!("`target` refuses a view"),
        }
    }

    /// Holds back the facts that are added from here until [`Intake::end_file`].
    pub(super) fn begin_file(&mut self, schema: &Schema) {
        let waiting = schema.predicates.iter().map(|_| Vec::new()).collect();
        self.file = Some(FileFacts {
            waiting,
            harvest: Harvest::NoFacts,
            has_new_strings: false,
            sightings: Vec::new(),
        });
    }

    /// Stores the facts that were held back.
    pub(super) fn end_file(&mut self, database: &mut dyn Database) -> FileFacts {
        let mut file = self.file.take().expect("a file has begun");
        for (predicate, rows) in std::mem::take(&mut file.waiting).into_iter_enumerated() {
            if !rows.is_empty() {
                database.extend(predicate, rows);
            }
        }
        file
    }

    /// Takes the facts of Epilog text.
    ///
    /// # Errors
    ///
    /// At the first that is not a fact, or that no dataset may hold. Those before it have been taken.
    pub(crate) fn read_facts(
        &mut self,
        database: &mut dyn Database,
        reader: &mut Reader,
        text: &str,
    ) -> Result<(), Mistake> {
        let mut facts = reader.facts(text);
        while let Some(fact) = facts.next(database.terms_mut())? {
            if let Some(variable) = fact.variable {
                let message = format!("this fact was skipped, since `{variable}` is a variable");
                self.doubts.add(fact.position, Warning::new(WarningKind::Row, message));
                continue;
            }
            let name = ShortName::of(&fact, text);
            let target = match name.and_then(|name| self.recent.find(name)) {
                Some(predicate) => FactTarget::Stored(predicate),
                None => self.find_and_remember(database.schema(), &fact, name)?,
            };
            self.add(database, target, fact.arguments, fact.position);
        }
        Ok(())
    }

    #[inline]
    fn find_and_remember(
        &mut self,
        schema: &Schema,
        fact: &ReadAtom<'_, '_>,
        name: Option<ShortName>,
    ) -> Result<FactTarget, Mistake> {
        let target = self.target(schema, fact.name, fact.arguments.len(), fact.position)?;
        if let Some(name) = name
            && let FactTarget::Stored(predicate) = target
        {
            self.recent.remember(name, predicate);
        }
        Ok(target)
    }
}

/// The complaint about facts whose name the rules have for something else.
fn clash(schema: &Schema, name: &str, arity: usize) -> Option<String> {
    let is_operation = schema.operations.iter().any(|info| info.name == name);
    match wrong_arity(schema, name, arity) {
        None if is_operation => Some(format!("`{name}` is an operation, so it cannot be a fact")),
        complaint => complaint,
    }
}
