//! Builds the graph of calls, and cuts it into components.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::components::{Analysis, Component, ComponentId, Within};
use crate::ir::walk::Part;
use crate::ir::{AnyRule, Callee, EffectKind, Expression, Goal, Program};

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
            visit_calls(rule, &mut |callee, within| {
                analysis.graph.add_edge(caller, analysis.node(callee), within);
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

/// Visits each call that a rule makes, with the strictest thing that it is written inside of.
pub(super) fn visit_calls(rule: AnyRule<'_>, visit: &mut dyn FnMut(Callee, Within)) {
    for part in rule.work() {
        visit_part(part, Within::Nothing, visit);
    }
    for effect in rule.effects {
        if let EffectKind::Perform(operation) = effect.kind {
            visit(Callee::Operation(operation), Within::Nothing);
        }
    }
}

fn visit_part(part: Part<'_>, within: Within, visit: &mut dyn FnMut(Callee, Within)) {
    match part {
        Part::Goal(Goal::Atom(predicate, _)) => return visit(Callee::Predicate(*predicate), within),
        Part::Expression(Expression::Defined(function, _)) => visit(Callee::Function(*function), within),
        Part::Terms(_) => return,
        _ => {}
    }
    part.children(&mut |child| {
        let boundary = match (part, child) {
            (Part::Goal(Goal::Not(_)), _) => Within::Negation,
            (Part::Expression(Expression::Aggregate(..)), _) => Within::Aggregate,
            (Part::Expression(Expression::If(_)), Part::Conjunction(_)) => Within::Condition,
            _ => Within::Nothing,
        };
        visit_part(child, within.max(boundary), visit);
    });
}
