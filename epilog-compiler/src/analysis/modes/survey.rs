//! Works out the [`Dataflow`] of each piece of one rule.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use epilog_term::{Dialect, IdVec, Schema, with_stack};

use super::dataflow::{Cause, Dataflow, InnerScope, Mode, Need, ScopeKind, Stage};
use crate::ir::walk::{Part, builds};
use crate::ir::{AnyRule, Expression, Goal, Pattern, Subgoal, VariableId};

/// One rule, whose local variables are numbered apart, and what has been worked out about it so far.
pub(super) struct Survey<'r> {
    schema: &'r Schema,
    rule: AnyRule<'r>,
    /// How often each variable occurs in the whole rule.
    pub(super) occurrences: IdVec<VariableId, usize>,
    /// Goals are known by their addresses, which `'r` keeps from being used again.
    known: RefCell<HashMap<*const Goal, Rc<Dataflow>>>,
}

/// A [`Dataflow`] with one mode, in the making.
#[derive(Default)]
struct FlowBuilder {
    mode: Mode,
    scopes: Vec<InnerScope>,
}

impl FlowBuilder {
    fn need(&mut self, part: Part<'_>, cause: Cause) {
        let variables = part.written_variables().into_iter();
        self.mode.needs.extend(variables.map(|variable| Need { variable, cause }));
    }

    fn finish(self) -> Dataflow {
        let needed = self.mode.needs.iter().map(|need| need.variable);
        let variables = distinct(needed.chain(self.mode.binds.iter().copied()).collect());
        Dataflow { modes: vec![self.mode], branches: Vec::new(), scopes: self.scopes, variables }
    }
}

impl<'r> Survey<'r> {
    pub(super) fn new(schema: &'r Schema, rule: AnyRule<'r>) -> Self {
        let mut occurrences: IdVec<VariableId, usize> = vec![0; rule.rule.variables.len()].into();
        for variable in rule.parts().flat_map(Part::written_variables) {
            occurrences[variable] += 1;
        }
        Self { schema, rule, occurrences, known: RefCell::default() }
    }

    /// The variables of some parts, taken together, that also occur outside them, in ascending order.
    pub(super) fn shared(&self, parts: &[Part<'_>]) -> Vec<VariableId> {
        let mut occurrences: Vec<VariableId> =
            parts.iter().flat_map(|part| part.written_variables()).collect();
        occurrences.sort_unstable();
        let runs = occurrences.chunk_by(|one, other| one == other);
        runs.filter(|run| run.len() < self.occurrences[run[0]]).map(|run| run[0]).collect()
    }

    pub(super) fn conjunction(&self, body: &'r [Subgoal]) -> Vec<Stage> {
        body.iter().map(|subgoal| Stage { flow: self.goal(&subgoal.goal), span: subgoal.span }).collect()
    }

    pub(super) fn goal(&self, goal: &'r Goal) -> Rc<Dataflow> {
        let address = std::ptr::from_ref(goal);
        if let Some(flow) = self.known.borrow().get(&address) {
            return Rc::clone(flow);
        }
        let flow = Rc::new(with_stack(|| self.new_goal(goal)));
        self.known.borrow_mut().insert(address, Rc::clone(&flow));
        flow
    }

    fn new_goal(&self, goal: &'r Goal) -> Dataflow {
        let mut builder = FlowBuilder::default();
        match goal {
            Goal::Or(branches) => return self.disjunction(branches),
            Goal::Same(left, right) => return same(left, right),
            Goal::Atom(predicate, arguments) => {
                for &column in &self.schema.predicates[*predicate].given {
                    builder.need(Part::term(&arguments[column]), Cause::Given(*predicate));
                }
                builder.mode.binds = Part::Terms(arguments).variables();
                builder.mode.builds = true;
            }
            Goal::Not(body) => self.scope(ScopeKind::Negation, body, None, &mut builder),
            Goal::Distinct(..) => builder.need(Part::Goal(goal), Cause::Test("distinct")),
            Goal::Test(test, arguments) => builder.need(Part::Terms(arguments), Cause::Test(test.name)),
            Goal::Evaluate(value, pattern) | Goal::Member(pattern, value) => {
                match (goal, value) {
                    (Goal::Member(..), Expression::Term(list)) => {
                        builder.need(Part::term(list), Cause::Member)
                    }
                    _ => self.expression(value, &mut builder),
                }
                builder.mode.binds = Part::term(pattern).variables();
                builder.mode.builds = !matches!(value, Expression::Term(Pattern::Variable(_)));
            }
        }
        builder.finish()
    }

    fn disjunction(&self, branches: &'r [Vec<Subgoal>]) -> Dataflow {
        let branches: Vec<Vec<Stage>> = branches.iter().map(|branch| self.conjunction(branch)).collect();
        let variables = variables_of(branches.iter().flatten().map(|stage| &*stage.flow));
        Dataflow { modes: vec![Mode::default()], branches, scopes: Vec::new(), variables }
    }

    /// Terms that must be ground: a head, an effect or a template.
    pub(super) fn terms(terms: Part<'_>, cause: Cause) -> Rc<Dataflow> {
        let mut builder = FlowBuilder::default();
        builder.need(terms, cause);
        Rc::new(builder.finish())
    }

    /// An expression that stands alone: the value of a definition or of a case.
    pub(super) fn value(&self, value: &'r Expression) -> Rc<Dataflow> {
        let mut builder = FlowBuilder::default();
        self.expression(value, &mut builder);
        Rc::new(builder.finish())
    }

    fn expression(&self, value: &'r Expression, builder: &mut FlowBuilder) {
        with_stack(|| match value {
            Expression::Term(pattern) => builder.need(Part::term(pattern), Cause::Evaluated),
            Expression::Compound(_, arguments)
            | Expression::Predefined(_, arguments)
            | Expression::Defined(_, arguments) => {
                for argument in arguments {
                    self.expression(argument, builder);
                }
            }
            Expression::Aggregate(_, template, body) => {
                let template = Part::term(template);
                let result = (template, Self::terms(template, Cause::Template));
                self.scope(ScopeKind::Aggregate, body, Some(result), builder);
            }
            Expression::If(cases) => {
                for case in cases {
                    let result = (Part::Expression(&case.value), self.value(&case.value));
                    self.scope(ScopeKind::Case, &case.condition, Some(result), builder);
                }
            }
            Expression::Map { item, each, list } => {
                let scopes_before = builder.scopes.len();
                self.expression(each, builder);
                builder.mode.needs.retain(|need| need.variable != *item);
                for scope in &mut builder.scopes[scopes_before..] {
                    scope.items.push(*item);
                }
                self.expression(list, builder);
            }
        });
    }

    /// Adds a scope, which needs all that it imports. `result` is what each of its solutions is used for.
    fn scope(
        &self,
        kind: ScopeKind,
        body: &'r [Subgoal],
        result: Option<(Part<'r>, Rc<Dataflow>)>,
        builder: &mut FlowBuilder,
    ) {
        let (result_part, result) = result.unzip();
        let parts: Vec<Part<'r>> = [Part::Conjunction(body)].into_iter().chain(result_part).collect();
        let shared = self.shared(&parts);
        // In the textbook's language, only `_` can belong to a negation.
        let imports_all_names = kind == ScopeKind::Negation && self.schema.dialect == Dialect::Textbook;
        let is_imported = |variable: &VariableId| {
            shared.binary_search(variable).is_ok()
                || (imports_all_names && self.rule.rule.variables[*variable] != "_")
        };

        let body = self.conjunction(body);
        let variables = variables_of(body.iter().map(|stage| &*stage.flow).chain(result.as_deref()));
        let (imports, locals): (Vec<_>, Vec<_>) = variables.into_iter().partition(is_imported);
        builder
            .mode
            .needs
            .extend(imports.iter().map(|&variable| Need { variable, cause: Cause::Import(kind) }));
        builder.scopes.push(InnerScope { kind, body, result, imports, locals, items: Vec::new() });
    }
}

/// Either side of `same`, once bound, binds the other.
fn same(left: &Pattern, right: &Pattern) -> Dataflow {
    let variables = distinct([Part::term(left).variables(), Part::term(right).variables()].concat());
    let from = |side: &Pattern| {
        let mut builder = FlowBuilder::default();
        builder.need(Part::term(side), Cause::Same);
        Mode { needs: builder.mode.needs, binds: variables.clone(), builds: builds([side]) }
    };
    let modes = vec![from(left), from(right)];
    Dataflow { modes, variables, ..Dataflow::default() }
}

fn variables_of<'f>(flows: impl Iterator<Item = &'f Dataflow>) -> Vec<VariableId> {
    distinct(flows.flat_map(|flow| flow.variables.iter().copied()).collect())
}

fn distinct(mut variables: Vec<VariableId>) -> Vec<VariableId> {
    variables.sort_unstable();
    variables.dedup();
    variables
}
