//! Builds the graph of calls, and cuts it into components.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::components::{Analysis, Component, ComponentId, Within};
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Callee, EffectKind, Expression, Goal, Program};
use crate::sources::Span;

impl Analysis {
    /// The graph and the components of these rules, with nothing yet known of their termination.
    pub(crate) fn of_dependencies(program: &Program, rules: &[AnyRule<'_>]) -> Self {
        let mut analysis = Self {
            first_function: program.predicates.len(),
            first_operation: program.predicates.len() + program.functions.len(),
            ..Self::default()
        };
        for callee in program.callees() {
            analysis.graph.add_node(callee);
        }
        for &rule in rules {
            let caller = analysis.node(rule.owner);
            visit_calls(rule, &mut |call| {
                analysis.graph.add_edge(caller, analysis.node(call.callee), call.within);
            });
        }
        analysis.membership = vec![ComponentId::default(); analysis.graph.node_count()];
        for members in kosaraju_scc(&analysis.graph) {
            analysis.add_component(members);
        }
        analysis
    }

    /// Adds a component, after all those that it depends on.
    fn add_component(&mut self, mut members: Vec<NodeIndex>) {
        let id = self.components.next_key();
        let mut component = Component::default();
        members.sort_unstable();
        for &member in &members {
            self.membership[member.index()] = id;
            match self.graph[member] {
                Callee::Predicate(predicate) => component.predicates.push(predicate),
                Callee::Function(function) => component.functions.push(function),
                Callee::Operation(operation) => component.operations.push(operation),
            }
        }
        for call in members.iter().flat_map(|&member| self.graph.edges(member)) {
            let called = self.membership[call.target().index()];
            if called == id {
                component.recursive = true;
                component.unstratified |= component.is_paradox(*call.weight());
            } else {
                component.inputs.push(called);
            }
        }
        component.inputs.sort_unstable();
        component.inputs.dedup();
        self.components.push(component);
    }
}

/// One call that a rule makes.
#[derive(Clone, Copy)]
pub(crate) struct CallSite {
    pub callee: Callee,
    /// The strictest thing that it is written inside of.
    pub within: Within,
    /// The innermost subgoal that it is in, or else the rule.
    pub span: Span,
}

/// Visits each call that a rule makes, in the order of the text.
pub(crate) fn visit_calls(rule: AnyRule<'_>, visit: &mut dyn FnMut(CallSite)) {
    let span = rule.rule.span;
    for part in rule.work() {
        visit_part(part, Within::Nothing, span, visit);
    }
    for effect in rule.effects {
        if let EffectKind::Perform(operation) = effect.kind {
            visit(CallSite { callee: Callee::Operation(operation), within: Within::Nothing, span });
        }
    }
}

fn visit_part(part: Part<'_>, within: Within, span: Span, visit: &mut dyn FnMut(CallSite)) {
    match part {
        Part::Conjunction(subgoals) => {
            for subgoal in subgoals {
                visit_part(Part::Goal(&subgoal.goal), within, subgoal.span, visit);
            }
            return;
        }
        Part::Terms(_) => return,
        Part::Goal(Goal::Atom(predicate, _)) => {
            visit(CallSite { callee: Callee::Predicate(*predicate), within, span })
        }
        Part::Expression(Expression::Defined(function, _)) => {
            visit(CallSite { callee: Callee::Function(*function), within, span });
        }
        _ => {}
    }
    part.children(&mut |child| {
        let boundary = match (part, child) {
            (Part::Goal(Goal::Not(_)), _) => Within::Negation,
            (Part::Expression(Expression::Aggregate(..)), _) => Within::Aggregate,
            (Part::Expression(Expression::If(_)), Part::Conjunction(_)) => Within::Condition,
            _ => Within::Nothing,
        };
        visit_part(child, within.max(boundary), span, visit);
    });
}
