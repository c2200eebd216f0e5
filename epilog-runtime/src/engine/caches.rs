//! All that one reader of a dataset owns, and how it hears of changes to the facts.

use epilog_term::shapes::{RelationId, StratumId};

use super::code::CompiledProgram;
use super::facts::{FactBase, FactEdit};
use super::kept::{ChangeRecord, Freshness, WholeViews};
use super::rule::Workspace;
use crate::Value;
use crate::functions::World;
use crate::relation::Sink;

/// What one reader has derived from a [`FactBase`], and the room that it works in.
///
/// The contract between the two:
///
/// - Reading needs shared access to the facts, and exclusive access to one `Caches`: see
///   [`ReadAccess`](super::reading::ReadAccess). Readers share nothing else, so they need no lock among them.
/// - Whoever changes a stored relation tells every `Caches` over it, before that one reads again, by
///   [`Caches::note_edit`] or [`Caches::note_overhaul`]. Telling is cheap: it only marks whole views as stale.
/// - Calls never read a stale view. Before a reader computes a view whole, its stale ones must be updated or dropped.
///   [Updating](super::whole::update) goes back to the old facts for a moment, and so counts as writing.
/// - What is kept holds values from the facts' table of terms. Whoever frees terms calls [`Caches::forget_all`] first,
///   unless they are newer than all that is kept.
/// - Forgetting changes no answer.
pub(crate) struct Caches {
    pub(crate) program: &'static CompiledProgram,
    /// The clock and the random numbers. They are no cache, but each query moves them on, so they are the reader's.
    pub(crate) world: World,
    pub(crate) views: WholeViews,
    /// How the relations differ from what the stale views were computed from.
    pub(crate) changes: ChangeRecord,
    pub(crate) workspace: Workspace,
    /// Empty sinks, whose memory whole rules use again. They are dropped when the work on whole views ends.
    pub(crate) sinks: Vec<Sink>,
}

impl Caches {
    /// Empty caches for a dataset of a program.
    pub(crate) fn new(program: &'static CompiledProgram, facts: &FactBase, world: World) -> Self {
        assert!(std::ptr::eq(&program.spec, facts.spec), "the facts are of the same program");
        Self {
            program,
            world,
            views: WholeViews::new(facts),
            changes: ChangeRecord::default(),
            workspace: Workspace::default(),
            sinks: Vec::new(),
        }
    }

    /// Takes note that a stored relation has gained or lost a tuple.
    #[inline(always)]
    pub(crate) fn note_edit(
        &mut self,
        facts: &FactBase,
        relation: RelationId,
        row: &[Value],
        edit: FactEdit,
    ) {
        self.invalidate(facts, facts.spec.relations[relation].stratum);
        if self.views.has_computed() {
            self.record_edit(facts, relation, row, edit);
        }
    }

    #[inline(never)]
    fn record_edit(&mut self, facts: &FactBase, relation: RelationId, row: &[Value], edit: FactEdit) {
        let change = self.changes.entry(relation, facts.relation(relation).layout());
        change.record(row, edit);
        let is_worth_following = facts.is_large() && !facts.is_sweeping(relation, change.len());
        if !is_worth_following {
            self.note_overhaul(facts, relation);
        }
    }

    /// Takes note that a stored relation has changed in ways untold. The whole views that depend on it are dropped.
    #[inline(always)]
    pub(crate) fn note_overhaul(&mut self, facts: &FactBase, relation: RelationId) {
        let stratum = facts.spec.relations[relation].stratum;
        self.invalidate(facts, stratum);
        if self.views.has_computed() {
            self.forget_views_over(relation, stratum);
        }
    }

    #[inline(never)]
    fn forget_views_over(&mut self, relation: RelationId, changed: StratumId) {
        self.changes.remove(relation);
        for stratum in self.views.computed() {
            let is_lost =
                |&input: &StratumId| input == changed || self.views.freshness(input) == Freshness::Absent;
            let reads_lost_input = self.program.spec.strata[stratum].reads.iter().any(is_lost);
            // A stratum that cannot follow changes may make calls, and has no record of which inputs mattered.
            let is_beyond_repair = self.views.freshness(stratum) == Freshness::Stale
                && !self.program.whole_forms[stratum].follows_changes();
            if reads_lost_input || is_beyond_repair {
                self.views.forget(stratum);
            }
        }
        if !self.views.has_computed() {
            self.changes.clear();
        }
    }

    /// Drops the answers that rest on a stratum, at any remove, and marks such whole views as stale.
    #[inline]
    pub(crate) fn invalidate(&mut self, facts: &FactBase, stratum: StratumId) {
        if self.workspace.memo.is_watched(stratum) {
            self.invalidate_watched(facts, stratum);
        }
    }

    #[inline(never)]
    fn invalidate_watched(&mut self, facts: &FactBase, stratum: StratumId) {
        let mut waiting = vec![stratum];
        while let Some(stratum) = waiting.pop() {
            if self.workspace.memo.is_watched(stratum) {
                self.workspace.memo.forget(stratum);
                self.views.mark_stale(stratum);
                waiting.extend(&facts.loaded.dependents[stratum]);
            }
        }
    }

    /// Notes that a derived stratum is whole and current, and watches for what would end that.
    pub(crate) fn keep_whole(&mut self, stratum: StratumId) {
        self.views.mark_fresh(stratum);
        self.workspace.memo.watch(&self.program.spec, stratum);
    }

    /// Whether it has any whole view, or tuples of one on record.
    pub(crate) fn holds_derived_tuples(&self) -> bool {
        self.views.has_computed() || !self.changes.is_empty()
    }

    /// Forgets every view and answer.
    pub(crate) fn forget_all(&mut self) {
        for stratum in self.views.computed() {
            self.views.forget(stratum);
        }
        self.changes.clear();
        self.workspace.memo.reset();
        self.workspace.recursion = Default::default();
    }
}
