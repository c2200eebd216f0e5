//! The context in which a rule runs, and the counting of its work.

use epilog_term::shapes::{CallId, RelationId, StratumId};
use epilog_term::{IdVec, RuleId};

use crate::engine::code::{CallSpec, CompiledProgram, SolvingRule};
use crate::engine::facts::FactBase;
use crate::engine::halt::{Flow, Halt};
use crate::engine::kept::{Memo, WholeViews};
use crate::engine::scratch::{
    Agenda, FinishedKeys, Out, PendingCalls, RecentAnswers, RuleProfile, RuleTimer, WorkMeter,
};
use crate::engine::spec::{RelationHome, StratumSpec};
use crate::functions::World;
use crate::relation::{Relation, Rows};
use crate::{Error, Fault, Terms};

/// All that changes while rules run. A reader has one, and each thread that helps it has another for the while.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) meter: WorkMeter,
    pub(crate) memo: Memo,
    pub(crate) recent: RecentAnswers,
    pub(crate) finished: FinishedKeys,
    pub(crate) recursion: RecursionRoom,
    pub(crate) profile: Option<Box<RuleProfile>>,
    /// There is one exactly while a [`Halt::Failed`] is on its way up.
    error: Option<Error>,
    /// The number of calls in progress.
    pub(crate) depth: usize,
    /// The work past which recursive calls give way to a try at the whole stratum.
    pub(crate) patience: usize,
    /// Whether the query keeps to calls, since a whole view has failed.
    pub(crate) only_calls: bool,
}

/// What recursive calls work in. Between queries it holds nothing but memory.
#[derive(Default)]
pub(crate) struct RecursionRoom {
    pub(crate) pending: PendingCalls<SolvingRule>,
    /// Empty agendas, whose memory can be used again.
    pub(crate) spare_agendas: Vec<Agenda<SolvingRule>>,
    /// For each call, the keys in progress in an unstratified recursion. It is empty until there is one.
    pub(crate) active_keys: IdVec<CallId, Rows>,
}

impl Workspace {
    /// Takes the error that goes with a [`Halt::Failed`].
    pub(crate) fn take_error(&mut self) -> Error {
        self.error.take().expect("a rule that has failed leaves an error")
    }

    /// Keeps an error, and returns the halt that goes with it.
    pub(crate) fn hold_error(&mut self, error: Error) -> Halt {
        self.error = Some(error);
        Halt::Failed
    }

    /// Lets a halt go no further, with its error if it has one.
    pub(crate) fn dismiss(&mut self, halt: Halt) {
        if halt == Halt::Failed {
            self.take_error();
        }
    }

    /// Starts timing a rule, if rules are being profiled.
    #[inline]
    pub(crate) fn start_timer(&self) -> Option<RuleTimer> {
        self.profile.as_deref().map(RuleProfile::start)
    }

    /// Ends the timing of a rule that derived so many tuples.
    #[inline]
    pub(crate) fn stop_timer(&mut self, timer: Option<RuleTimer>, rule: RuleId, tuples: usize) {
        if let (Some(profile), Some(timer)) = (&mut self.profile, timer) {
            profile.stop(timer, rule, tuples);
        }
    }
}

/// How one run of a rule went.
pub(crate) struct RuleEnd {
    pub(crate) flow: Flow,
    /// The number of new answers or effects.
    pub(crate) tuples: usize,
}

/// The context in which a compiled rule runs. Every relation stands still for as long as it lives.
pub struct Cx<'a> {
    pub(crate) program: &'static CompiledProgram,
    pub(crate) facts: &'a FactBase,
    pub(crate) views: &'a WholeViews,
    pub(crate) world: &'a World,
    pub(crate) workspace: &'a mut Workspace,
}

impl<'a> Cx<'a> {
    /// The table of terms.
    #[inline]
    pub fn terms(&self) -> &'a Terms {
        &self.facts.terms
    }

    /// A place for at most `limit` answers.
    #[inline]
    pub fn out(&self, width: usize, limit: usize) -> Out {
        Out::new(width, limit, self.facts.settings().max_memory)
    }

    #[inline(always)]
    pub(crate) fn relation_at(&self, home: RelationHome) -> &'a Relation {
        self.views.relation_at(self.facts, home)
    }

    #[inline]
    pub(crate) fn relation(&self, relation: RelationId) -> &'a Relation {
        self.views.relation(self.facts, relation)
    }

    #[inline(always)]
    pub(crate) fn call_spec(&self, call: CallId) -> &'static CallSpec {
        &self.program.calls[call]
    }

    #[inline(always)]
    pub(crate) fn stratum(&self, stratum: StratumId) -> &'static StratumSpec {
        &self.program.spec.strata[stratum]
    }

    /// The work of the query so far.
    #[inline(always)]
    pub(crate) fn work(&self) -> usize {
        self.workspace.meter.work
    }

    /// Counts work, and leaves the limits to a later [`Cx::spend`].
    #[inline(always)]
    pub(crate) fn count_work(&mut self, work: usize) {
        self.workspace.meter.work += work;
    }

    /// Counts work, and checks the limits now and then.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Flow {
        self.count_work(work);
        if self.workspace.meter.is_due() { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    pub(crate) fn check_limits(&mut self) -> Flow {
        let polled = self.workspace.meter.poll(self.facts.settings(), &self.facts.terms);
        polled.map_err(|fault| self.blame(fault, self.workspace.meter.culprit()))
    }

    /// The rule that is running. Only generated code, which always has one, may lead here.
    #[inline]
    pub(crate) fn running_rule(&self) -> RuleId {
        self.workspace.meter.rule.expect("generated code runs inside a rule")
    }

    /// Fails with a fault of the running rule.
    #[cold]
    pub(crate) fn fail(&mut self, fault: Fault) -> Halt {
        self.blame(fault, self.workspace.meter.rule)
    }

    /// Fails with a fault of some rule, or else of the facts.
    #[cold]
    pub(crate) fn blame(&mut self, fault: Fault, rule: Option<RuleId>) -> Halt {
        let label = rule.map_or("the facts", |rule| self.program.spec.labels[rule]);
        self.workspace.hold_error(fault.in_rule(label))
    }

    /// Turns a lack of room for tuples into an error of the running rule.
    #[inline]
    pub(crate) fn blame_if_full(&mut self, flow: Flow) -> Flow {
        if flow == Err(Halt::Full) { Err(self.fail(Fault::Memory)) } else { flow }
    }

    /// Does some work on the account of a rule. `endless` says whether the rule is in a recursion that may not end.
    #[inline]
    pub(crate) fn in_rule(
        &mut self,
        rule: RuleId,
        endless: bool,
        work: impl FnOnce(&mut Self) -> RuleEnd,
    ) -> Flow {
        let meter = &mut self.workspace.meter;
        let outer_rule = meter.rule.replace(rule);
        let outer_endless_rule = meter.endless_rule;
        if endless {
            meter.endless_rule = Some(rule);
        }

        let timer = self.workspace.start_timer();
        let RuleEnd { flow, tuples } = work(self);
        self.workspace.stop_timer(timer, rule, tuples);
        let flow = self.blame_if_full(flow).and_then(|()| self.spend(1 + tuples));

        self.workspace.meter.rule = outer_rule;
        self.workspace.meter.endless_rule = outer_endless_rule;
        flow
    }
}
