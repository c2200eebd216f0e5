//! The four kinds of routine, and how each starts.

use epilog_term::shapes::CallId;
use epilog_term::{OperationId, PredicateId};

use super::block::{BlockDestination, OpenBlock, PendingGoal};
use super::builder::RoutineBuilder;
use super::context::RuleContext;
use super::scope::{KnownValue, ValueOrigin};
use super::{conjunction, expression, terms};
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Definition, FunctionId, OperationRule, Pattern, Rule};
use crate::plan::catalog::Catalog;
use crate::plan::cost;
use crate::plan::data::{
    Conclusion, Groundness, LoopStep, PieceId, Register, RoutineId, RoutinePiece, RoutineRole, VariantPlan,
};
use crate::plan::mentions::{self, AtomMention, AtomPlacement};
use crate::plan::parts::PlanParts;

/// Plans a rule of a view for one of its calls.
pub(in crate::plan) fn called_rule(
    catalog: &Catalog<'_>,
    parts: &mut PlanParts,
    view: PredicateId,
    rule: &Rule,
    call: CallId,
) -> RoutineId {
    let head_in = |columns: &[usize]| columns.iter().map(|&column| &rule.head[column]).collect::<Vec<_>>();
    let key = head_in(&parts.calls[call].bound);
    let answer = head_in(&parts.calls[call].free);
    let context =
        RuleContext::new(catalog, AnyRule::of_view(catalog.program, view, rule), RoutineRole::Solve);
    let groundness = if context.is_ordered { Groundness::Unsure } else { Groundness::Ground };
    let mut start = RoutineStart::new(RoutineBuilder::new(context, parts), BlockDestination::Answer(answer));
    start.take_inputs(key, groundness);
    start.finish()
}

/// Plans one definition of a function.
pub(in crate::plan) fn definition(
    catalog: &Catalog<'_>,
    parts: &mut PlanParts,
    function: FunctionId,
    definition: &Definition,
) -> RoutineId {
    let rule = AnyRule::of_function(catalog.program, function, definition);
    let context = RuleContext::new(catalog, rule, RoutineRole::Solve);
    // A definition has no subgoals to ask what the destination needs, and it is concluded here.
    let mut start =
        RoutineStart::new(RoutineBuilder::new(context, parts), BlockDestination::Answer(Vec::new()));
    start.take_inputs(&definition.rule.head, Groundness::Ground);
    let value = expression::evaluate(&mut start.routine, &mut start.block, &definition.value);
    start.block.conclude(Conclusion::Answer(vec![value.operand]));
    start.finish()
}

/// Plans an operation rule.
pub(in crate::plan) fn operation_rule(
    catalog: &Catalog<'_>,
    parts: &mut PlanParts,
    operation: OperationId,
    rule: &OperationRule,
) -> RoutineId {
    let context = RuleContext::new(catalog, AnyRule::of_operation(operation, rule), RoutineRole::Expand);
    let mut start =
        RoutineStart::new(RoutineBuilder::new(context, parts), BlockDestination::Effects(&rule.effects));
    start.take_inputs(&rule.rule.head, Groundness::Ground);
    start.finish()
}

/// Plans a whole rule, started from the tuples of one of its atoms, or else from nothing.
pub(in crate::plan) fn variant(
    catalog: &Catalog<'_>,
    parts: &mut PlanParts,
    view: PredicateId,
    rule: &Rule,
    seed: Option<AtomMention<'_>>,
) -> VariantPlan {
    let context =
        RuleContext::new(catalog, AnyRule::of_view(catalog.program, view, rule), RoutineRole::Derive);
    assert!(!context.is_ordered, "an ordered view has no whole form");
    let key_column = catalog.relation(view).key_column;
    let destination = match &rule.head[..] {
        [member] => BlockDestination::Derive { key: None, member },
        both @ [_, _] => {
            BlockDestination::Derive { key: Some(&both[key_column]), member: &both[1 - key_column] }
        }
        row => BlockDestination::DeriveRow(row),
    };
    let mut start = RoutineStart::new(RoutineBuilder::new(context, parts), destination);
    if let Some(seed) = seed {
        start.take_seed(seed);
    }
    let builder = start.lower_body();
    let indexes = builder.used_indexes.clone();
    let routine = builder.finish();
    VariantPlan {
        seed: seed.map(|seed| catalog.relations.of(seed.predicate)),
        inner: seed.is_some_and(|seed| !seed.is_subgoal()),
        cost: cost::for_each_seed(&parts.routines[routine].pieces[PieceId::FIRST].steps),
        indexes,
        routine: Some(routine),
    }
}

/// The first piece of a routine, before its body is lowered.
struct RoutineStart<'a> {
    routine: RoutineBuilder<'a>,
    inputs: Vec<Register>,
    block: OpenBlock<'a>,
}

impl<'a> RoutineStart<'a> {
    fn new(routine: RoutineBuilder<'a>, destination: BlockDestination<'a>) -> Self {
        let body = routine.context.pending_goals(&routine.context.rule.body);
        let block = OpenBlock::new(routine.empty_scope(), body, destination);
        Self { routine, inputs: Vec::new(), block }
    }

    /// Gives the routine an input for each pattern, and matches the two.
    fn take_inputs(&mut self, patterns: impl IntoIterator<Item = &'a Pattern>, groundness: Groundness) {
        for pattern in patterns {
            let input = self.routine.register();
            self.inputs.push(input);
            terms::bind(
                &mut self.routine,
                &mut self.block,
                pattern,
                KnownValue::in_register(input, groundness),
            );
            self.block.scope.trace(&Part::term(pattern).variables(), ValueOrigin::Caller);
        }
    }

    /// Matches a seed with an atom. A seed of two arguments is a key and its group, and any other is a row.
    fn take_seed(&mut self, atom: AtomMention<'a>) {
        let mut inputs = atom.arguments;
        let mut member = None;
        if let both @ [_, _] = atom.arguments {
            let key_column = self.routine.context.catalog.relation(atom.predicate).key_column;
            inputs = std::slice::from_ref(&both[key_column]);
            member = Some(&both[1 - key_column]);
        }
        self.take_inputs(inputs, Groundness::Ground);
        match atom.placement {
            AtomPlacement::Subgoal(place) => self.replace_subgoal(place, inputs, member),
            AtomPlacement::Branch | AtomPlacement::Enclosed => self.keep_outer_variables(member),
        }
    }

    /// The seed stands for the subgoal at a place. All that is left of that is to walk its group, if it has one.
    fn replace_subgoal(&mut self, place: usize, inputs: &[Pattern], member: Option<&'a Pattern>) {
        let key_variables = Part::Terms(inputs).variables();
        self.block.scope.trace(&key_variables, ValueOrigin::Data);
        self.block.pending.remove(place);
        if let Some(member) = member {
            self.block.pending.insert(place, PendingGoal::in_set(member, Register::SEED, key_variables));
        }
    }

    /// The atom stays in the body, and the seed only tells which instances of the rule to look at. So it must give no
    /// value to a variable that is local to a negation or an aggregate.
    fn keep_outer_variables(&mut self, member: Option<&'a Pattern>) {
        let context = &self.routine.context;
        let outer = mentions::outer_variables(&context.modes, &context.rule.body);
        if let Some(pattern) = member {
            let variables = Part::term(pattern).variables();
            if variables.iter().any(|variable| outer.contains(variable)) {
                let member = self.routine.register();
                self.block.push_loop(LoopStep::Members { member, sets: vec![Register::SEED] });
                terms::bind_ground(&mut self.routine, &mut self.block, pattern, member);
                self.block.scope.trace(&variables, ValueOrigin::Caller);
            }
        }
        for variable in self.block.scope.variables() {
            if !outer.contains(&variable) {
                self.block.scope.forget(variable);
            }
        }
    }

    fn lower_body(mut self) -> RoutineBuilder<'a> {
        let steps = conjunction::lower(&mut self.routine, self.block);
        self.routine.fill_piece(PieceId::FIRST, RoutinePiece { inputs: self.inputs, steps });
        self.routine
    }

    fn finish(self) -> RoutineId {
        self.lower_body().finish()
    }
}
