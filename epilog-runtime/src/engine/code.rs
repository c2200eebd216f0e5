//! The static tables in which generated code lists its functions: one for each rule in each join order.

use epilog_term::shapes::{CallId, CallKind, Closure, IndexId, RelationId, StratumId};
use epilog_term::{IdSlice, OperationId, PredicateId, RuleId};

use super::halt::Flow;
use super::rule::Cx;
use super::scratch::{Effects, Out};
use super::spec::ProgramSpec;
use crate::relation::{Set, Sink};
use crate::{Schema, Value};

/// A compiled program.
pub struct CompiledProgram {
    /// What it consists of.
    pub spec: ProgramSpec,
    /// Its views under binding patterns, and its functions.
    pub calls: &'static IdSlice<CallId, CallSpec>,
    /// For each predicate, the calls that answer it. There are none if its relation always does.
    pub entries: &'static IdSlice<PredicateId, &'static [CallId]>,
    /// The whole form of each stratum.
    pub whole_forms: &'static IdSlice<StratumId, WholeFormSpec>,
    /// The rules of each operation.
    pub expansions: &'static IdSlice<OperationId, &'static [ExpandingRule]>,
}

impl CompiledProgram {
    /// The program's names.
    pub fn schema(&'static self) -> &'static Schema {
        &self.spec.loaded().schema
    }
}

/// A view under a binding pattern, or a function: a way to compute from the top down.
pub struct CallSpec {
    /// What is called.
    pub kind: CallKind,
    /// The name of the view or function.
    pub name: &'static str,
    /// Its stratum.
    pub stratum: StratumId,
    /// The columns that a caller knows. Their values are the call's *key*.
    pub bound: &'static [usize],
    /// The columns that make up each answer.
    pub free: &'static [usize],
    /// Relations whose tuples are answers too.
    pub facts: &'static [RelationId],
    /// Its rules.
    pub rules: &'static [SolvingRule],
}

/// A rule of a call, or the rest of one after a recursive call.
#[derive(Clone, Copy)]
pub struct SolvingRule {
    /// The rule.
    pub rule: RuleId,
    /// Its function.
    pub solve: SolveFn,
}

/// Adds the answers of one rule for a key, or of the rest of a rule for its saved variables and one answer.
pub type SolveFn = fn(&mut Cx<'_>, &[Value], &mut Out) -> Flow;

/// A rule of an operation.
pub struct ExpandingRule {
    /// The rule.
    pub rule: RuleId,
    /// Adds its effects, for the arguments of an action.
    pub expand: fn(&mut Cx<'_>, &[Value], &mut Effects) -> Flow,
}

/// How to compute every tuple of a stratum, from the bottom up.
pub struct WholeFormSpec {
    /// Its rules.
    pub rules: &'static [WholeRuleSpec],
    /// How to compute it in one pass, if it is a transitive closure.
    pub closure: Option<Closure>,
    /// For each member, the call with every argument bound, which tells whether a tuple has outlived a deletion.
    pub checks: &'static [CallId],
}

impl WholeFormSpec {
    /// That of a stratum which has no rules, or can only be called.
    pub const NONE: Self = Self { rules: &[], closure: None, checks: &[] };

    /// Whether the stratum can be computed whole.
    #[inline]
    pub(crate) fn exists(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Whether the stratum can be updated after a change. If not, it is computed afresh.
    pub(crate) fn follows_changes(&self) -> bool {
        !self.checks.is_empty()
    }

    /// Each join order of each rule.
    pub(crate) fn variants(
        &self,
    ) -> impl Iterator<Item = (&'static WholeRuleSpec, &'static VariantSpec)> + use<> {
        self.rules.iter().flat_map(|rule| rule.variants.iter().map(move |variant| (rule, variant)))
    }
}

/// A rule in the form that derives all its tuples.
pub struct WholeRuleSpec {
    /// The rule. There is none for the copying of a view's own facts.
    pub rule: Option<RuleId>,
    /// The relation that it derives.
    pub head: RelationId,
    /// Whether it is the only rule for its head and never derives a tuple twice.
    pub distinct: bool,
    /// Whether several threads may run it.
    pub parallel: bool,
    /// Its join orders, each starting from another subgoal.
    pub variants: &'static [VariantSpec],
}

/// The join loops of a rule, started from *seeds*: some or all of the tuples of one subgoal.
///
/// Seeded with all of that relation they compute the rule, and seeded with its new tuples they compute what follows
/// from those.
pub struct VariantSpec {
    /// The relation of that subgoal. Without one, the loops run once.
    pub seed: Option<RelationId>,
    /// Whether the subgoal is inside a negation or an aggregate, so that a seed only marks where to look again.
    pub inner: bool,
    /// The planner's estimate of the work for each seed, against that of the other variants.
    pub cost: usize,
    /// The indexes that it uses.
    pub indexes: &'static [IndexUse],
    /// The loops. A seed of two arguments is a key and its group; any other is a row.
    pub run: fn(&mut Cx<'_>, &[Value], &Set, &mut Sink) -> Flow,
}

/// One index of one relation.
pub struct IndexUse {
    /// The relation.
    pub relation: RelationId,
    /// Its index.
    pub index: IndexId,
}
