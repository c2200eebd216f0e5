//! Finds the recursion in a program, and which of it might never end.

use epilog_compiler::ir::{EffectKind, Expression, Goal, Program, Rule};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::walk::{Part, builds};

/// What depends on what.
pub(crate) struct Analysis {
    /// For each predicate, a number shared by those that depend on each other.
    pub component: Vec<usize>,
    /// For each predicate, whether it depends on itself.
    pub recursive: Vec<bool>,
    /// For each predicate, whether its recursion might never end.
    pub endless: Vec<bool>,
    /// For each predicate, whether asking what its rules would need, and so on, might raise new questions for ever.
    /// That is so of `p(X) :- p(f(X))`, though its answers are finite.
    pub growing: Vec<bool>,
    /// For each rule, whether it takes part in recursion that might never end.
    pub timed: Vec<bool>,
    /// Whether any rule reads the clock or the random numbers.
    pub volatile: bool,
}

/// A predicate, a function or an operation.
#[derive(Default)]
struct Definition<'a> {
    rules: Vec<RuleUses<'a>>,
    /// Whether recursion through it can meet ever new terms.
    inventive: bool,
    /// The definitions that it calls with a term made from a variable.
    handed_new_terms: Vec<usize>,
}

struct RuleUses<'a> {
    rule: &'a Rule,
    /// The definitions that it calls, by their places in the list of all.
    callees: Vec<usize>,
}

impl Analysis {
    pub fn new(program: &Program) -> Self {
        let mut survey = Survey { program, volatile: false };
        let definitions = survey.definitions();
        let (component, components) = components(&definitions);
        let (mut recursive, mut inventive) = (vec![false; components], vec![false; components]);
        let recurs = |own: usize, uses: &RuleUses<'_>| uses.callees.iter().any(|&c| component[c] == own);
        for (definition, &own) in definitions.iter().zip(&component) {
            recursive[own] |= definition.rules.iter().any(|uses| recurs(own, uses));
            inventive[own] |= definition.inventive;
        }
        let mut timed = vec![false; program.labels.len()];
        for (definition, &own) in definitions.iter().zip(&component) {
            for uses in &definition.rules {
                timed[uses.rule.id.index()] = inventive[own] && recurs(own, uses);
            }
        }
        // Each component is numbered after those that it depends on.
        let (mut growing, mut order) =
            (vec![false; components], Vec::from_iter(definitions.iter().zip(&component)));
        order.sort_by_key(|&(_, own)| own);
        for (definition, &own) in order {
            growing[own] |= (recursive[own] && inventive[own])
                || definition.handed_new_terms.iter().any(|&callee| component[callee] == own)
                || definition
                    .rules
                    .iter()
                    .flat_map(|uses| &uses.callees)
                    .any(|&callee| growing[component[callee]]);
        }
        let component = component[..program.predicates.len()].to_vec();
        Self {
            recursive: component.iter().map(|&own| recursive[own]).collect(),
            endless: component.iter().map(|&own| recursive[own] && inventive[own]).collect(),
            growing: component.iter().map(|&own| growing[own]).collect(),
            component,
            timed,
            volatile: survey.volatile,
        }
    }

    /// Whether two predicates depend on each other, or are the same.
    pub fn together(&self, one: usize, other: usize) -> bool {
        self.component[one] == self.component[other]
    }
}

/// The strongly connected component of each definition, and how many there are.
fn components(definitions: &[Definition<'_>]) -> (Vec<usize>, usize) {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = definitions.iter().map(|_| graph.add_node(())).collect();
    for (definition, &node) in definitions.iter().zip(&nodes) {
        for &callee in definition.rules.iter().flat_map(|uses| &uses.callees) {
            graph.add_edge(node, nodes[callee], ());
        }
    }
    let groups = kosaraju_scc(&graph);
    let mut component = vec![0; definitions.len()];
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|node| component[node.index()] = number);
    }
    (component, groups.len())
}

struct Survey<'a> {
    program: &'a Program,
    volatile: bool,
}

impl<'a> Survey<'a> {
    /// The predicates, then the functions, then the operations.
    fn definitions(&mut self) -> Vec<Definition<'a>> {
        let program = self.program;
        let mut all = Vec::new();
        for (predicate, info) in program.predicates.iter().zip(&program.schema.predicates) {
            let mut definition = Definition::default();
            for rule in &predicate.rules {
                definition.inventive |= builds(&rule.head) && !rule.body.is_empty();
                self.add(&mut definition, rule, Part::Conjunction(&rule.body));
            }
            definition.inventive |= !info.given.is_empty();
            all.push(definition);
        }
        for function in &program.functions {
            let mut definition = Definition { inventive: true, ..Definition::default() };
            for epilog_compiler::ir::Definition { rule, value } in &function.definitions {
                self.add(&mut definition, rule, Part::Expression(value));
            }
            all.push(definition);
        }
        let first_operation = all.len();
        for rules in &program.operations {
            let mut definition = Definition::default();
            for operation in rules {
                let actions =
                    operation.effects.iter().filter(|effect| matches!(effect.kind, EffectKind::Perform(_)));
                definition.inventive |= actions.clone().any(|action| builds(&action.arguments));
                let rule = &operation.rule;
                let callees = self.add(&mut definition, rule, Part::Conjunction(&rule.body));
                callees.extend(actions.filter_map(|action| {
                    if let EffectKind::Perform(target) = action.kind {
                        Some(first_operation + target.index())
                    } else {
                        None
                    }
                }));
            }
            all.push(definition);
        }
        all
    }

    /// Adds a rule to a definition, and returns what it calls.
    fn add<'d>(&mut self, to: &'d mut Definition<'a>, rule: &'a Rule, part: Part<'_>) -> &'d mut Vec<usize> {
        let mut callees = Vec::new();
        part.walk(&mut |part| {
            to.inventive |= part.invents(self.program);
            self.volatile |= part.is_volatile();
            match part {
                Part::Goal(Goal::Atom(predicate, arguments)) => {
                    callees.push(predicate.index());
                    to.handed_new_terms.extend(builds(arguments).then_some(predicate.index()));
                }
                Part::Expression(Expression::Defined(function, _)) => {
                    callees.push(self.program.predicates.len() + function.index());
                }
                _ => {}
            }
        });
        let place = to.rules.len();
        to.rules.push(RuleUses { rule, callees });
        &mut to.rules[place].callees
    }
}
