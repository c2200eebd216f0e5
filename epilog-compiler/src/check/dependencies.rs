//! What depends on what: stratification, and how far the need for left-to-right order spreads.

use std::collections::{HashMap, HashSet, VecDeque};

use petgraph::Direction;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;

use super::draft::{Call, Draft, Owner, Within};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::Program;

/// The calls of the new rules, from caller to callee.
pub struct Dependencies {
    graph: DiGraph<Owner, Call>,
    nodes: HashMap<Owner, NodeIndex>,
    /// The strongly connected component of each node.
    components: Vec<usize>,
    /// Whether each component has a predicate in it.
    has_view: Vec<bool>,
}

impl Dependencies {
    pub fn new(drafts: &[Draft]) -> Self {
        let (mut graph, mut nodes) = (DiGraph::new(), HashMap::new());
        for draft in drafts {
            let mut node = |graph: &mut DiGraph<_, _>, owner| {
                *nodes.entry(owner).or_insert_with(|| graph.add_node(owner))
            };
            let caller = node(&mut graph, draft.owner);
            for &call in &draft.calls {
                let callee = node(&mut graph, call.target);
                graph.add_edge(caller, callee, call);
            }
        }
        let (mut components, mut has_view) = (vec![0; graph.node_count()], Vec::new());
        for members in kosaraju_scc(&graph) {
            members.iter().for_each(|member| components[member.index()] = has_view.len());
            has_view.push(members.iter().any(|&member| matches!(graph[member], Owner::Predicate(_))));
        }
        Self { graph, nodes, components, has_view }
    }

    /// Whether a call from `caller` to `callee` can lead back to `caller`.
    pub fn is_recursive(&self, caller: Owner, callee: Owner) -> bool {
        let component = |owner| self.nodes.get(&owner).map(|node| self.components[node.index()]);
        component(caller) == component(callee)
    }

    /// The calls that close a cycle through a negation or an aggregate.
    fn paradoxes(&self) -> impl Iterator<Item = EdgeReference<'_, Call>> {
        self.graph.edge_references().filter(|edge| {
            let component = self.components[edge.source().index()];
            // Functions that call each other in the conditions of `if` are ordinary recursion.
            let harmless = if self.has_view[component] { Within::Nothing } else { Within::Condition };
            component == self.components[edge.target().index()] && edge.weight().within > harmless
        })
    }

    /// Reports each group of views that depend on themselves through a negation or an aggregate.
    pub fn stratify(&self, program: &Program, diagnostics: &mut Vec<Diagnostic>) {
        let mut reported = HashSet::new();
        for edge in self.paradoxes().filter(|edge| reported.insert(self.components[edge.source().index()])) {
            let call = edge.weight();
            let (name, path) =
                (self.graph[edge.source()].name(program), self.path(edge.target(), edge.source()));
            let (through, sign) = match call.within {
                Within::Negation => ("a negation", "~"),
                Within::Aggregate => ("an aggregate", ""),
                Within::Condition | Within::Nothing => ("the condition of an `if`", ""),
            };
            let mut cycle = vec![name.to_owned(), format!("{sign}{}", call.target.name(program))];
            cycle.extend(path.iter().map(|step| step.target.name(program).to_owned()));
            let message = format!("`{name}` depends on itself through {through}: {}", cycle.join(" -> "));
            let mistake = Diagnostic::new(Code::Unstratified, call.span, message)
                .label(format!("this must be wholly known before `{name}`"))
                .help("break the cycle with a view that does not depend on it; if no call ever depends on itself, the `epilogjs` dialect accepts it");
            let step = |mistake: Diagnostic, step: &Call| {
                mistake.also(step.span, format!("but it needs `{}`", step.target.name(program)))
            };
            diagnostics.push(path.iter().take(8).fold(mistake, step));
        }
    }

    /// The calls on a shortest way from one node to another.
    fn path(&self, from: NodeIndex, to: NodeIndex) -> Vec<Call> {
        let (mut reached_by, mut queue) = (HashMap::new(), VecDeque::from([from]));
        while let Some(node) = queue.pop_front().filter(|&node| node != to) {
            for edge in self.graph.edges(node).filter(|edge| edge.target() != from) {
                reached_by.entry(edge.target()).or_insert_with(|| {
                    queue.push_back(edge.target());
                    edge
                });
            }
        }
        let edges = std::iter::successors(reached_by.get(&to), |edge| reached_by.get(&edge.source()));
        let mut path: Vec<Call> = edges.map(|edge| *edge.weight()).collect();
        path.reverse();
        path
    }

    /// Marks as ordered every view and function that is not stratified or that depends on an ordered one, and each
    /// operation rule whose conditions do.
    pub fn spread_order(&self, program: &mut Program, drafts: &mut [Draft]) {
        let own: HashSet<Owner> = drafts.iter().map(|draft| draft.owner).collect();
        let mut pending: Vec<NodeIndex> = self.paradoxes().map(|edge| edge.source()).collect();
        pending.extend(drafts.iter().filter(|draft| draft.ordered).map(|draft| self.nodes[&draft.owner]));
        pending.extend(
            self.graph
                .node_indices()
                .filter(|&node| flag(program, self.graph[node]).is_some_and(|flag| *flag)),
        );
        let mut seen = HashSet::new();
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            if let Some(flag) = flag(program, self.graph[node]) {
                *flag = true;
                pending.extend(self.graph.neighbors_directed(node, Direction::Incoming));
            }
            // An ordered rule may pass on an argument without a value, which a `#[given]` view must then cope with.
            pending.extend(self.graph.neighbors(node).filter(|&callee| {
                let callee = self.graph[callee];
                matches!(callee, Owner::Predicate(number) if own.contains(&callee) && !program.schema.predicates[epilog_term::PredicateId::new(number)].given.is_empty())
            }));
        }
        for draft in drafts {
            let mut ordered = |owner| flag(program, owner).is_some_and(|flag| *flag);
            draft.ordered |= ordered(draft.owner) || draft.calls.iter().any(|call| ordered(call.target));
        }
    }
}

/// Where a view or a function records that it is ordered. An operation's rules each record it for themselves.
fn flag(program: &mut Program, owner: Owner) -> Option<&mut bool> {
    match owner {
        Owner::Predicate(number) => {
            Some(&mut program.predicates[epilog_term::PredicateId::new(number)].ordered)
        }
        Owner::Function(number) => Some(&mut program.functions[crate::ir::FunctionId::new(number)].ordered),
        Owner::Operation(_) => None,
    }
}
