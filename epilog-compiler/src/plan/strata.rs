//! Sorts relations and functions into strata, and finds what is true of each.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::catalog::Catalog;
use super::tables::{Storage, Stratum};
use super::uses::{self, Depth, Use};
use crate::ir::walk::{Part, builds};
use crate::ir::{EffectKind, Pattern, Program, Rule};

/// How many costly strata one stratum keeps track of sparing. It bounds the size of the tables.
const SPARED: usize = 8;

pub(super) struct Strata {
    /// Each comes after those that it depends on.
    pub list: Vec<Stratum>,
    /// The stratum of each relation, and then that of each function.
    places: Vec<usize>,
    relations: usize,
}

/// What the rules of one relation or function mention.
#[derive(Default)]
struct Node {
    edges: Vec<Edge>,
    volatile: bool,
}

/// A mention of another node, or of the same.
#[derive(Clone, Copy)]
struct Edge {
    to: usize,
    /// Whether it goes through a negation, an aggregate or a function.
    scoped: bool,
    /// Whether its rule can make new terms.
    inventive: bool,
}

impl Node {
    /// Notes a body or a value, and the relations in it, each with whether it is scoped.
    fn note(&mut self, catalog: &Catalog<'_>, part: Part<'_>, relations: Vec<(usize, bool)>, builds: bool) {
        let inventive = builds || part.any(|part| part.invents(catalog.program));
        let functions =
            uses::functions(part).into_iter().map(|function| (catalog.relations.len() + function, true));
        self.edges.extend(functions.chain(relations).map(|(to, scoped)| Edge { to, scoped, inventive }));
        self.volatile |= part.any(Part::is_volatile);
    }
}

fn nodes(catalog: &Catalog<'_>) -> Vec<Node> {
    let mut nodes = Vec::new();
    for (relation, rules) in catalog.relations.iter().zip(&catalog.rules) {
        let mut node = Node::default();
        node.edges.extend(relation.sources.iter().map(|&to| Edge { to, scoped: false, inventive: false }));
        for rule in rules {
            let atoms = uses::atoms(&rule.body)
                .iter()
                .map(|atom| (atom.relation, atom.depth == Depth::Scope))
                .collect();
            node.note(catalog, Part::Conjunction(&rule.body), atoms, builds(&rule.head));
        }
        nodes.push(node);
    }
    for function in &catalog.program.functions {
        let mut node = Node::default();
        for crate::ir::Definition { value, .. } in &function.definitions {
            let atoms =
                uses::relations(Part::Expression(value)).map(|(relation, _)| (relation, true)).collect();
            node.note(catalog, Part::Expression(value), atoms, true);
        }
        nodes.push(node);
    }
    nodes
}

/// The groups of nodes that depend on each other, each after those that it depends on, and the group of each node.
fn cycles(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> (Vec<Vec<usize>>, Vec<usize>) {
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.map(|(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    let (mut groups, mut places) = (Vec::new(), vec![0; count]);
    for group in kosaraju_scc(&graph) {
        group.iter().for_each(|node| places[node.index()] = groups.len());
        groups.push(sorted(group.into_iter().map(NodeIndex::index)));
    }
    (groups, places)
}

fn sorted(items: impl IntoIterator<Item = usize>) -> Vec<usize> {
    items.into_iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

impl Stratum {
    /// Whether the whole rules of other strata may read it, rather than call it.
    pub(super) fn is_readable(&self) -> bool {
        !self.only_called && !self.unbounded
    }
}

impl Strata {
    pub fn new(catalog: &Catalog<'_>) -> Self {
        let nodes = nodes(catalog);
        let edges =
            nodes.iter().enumerate().flat_map(|(from, node)| node.edges.iter().map(move |e| (from, e.to)));
        let (groups, places) = cycles(nodes.len(), edges);
        let mut strata = Self { list: Vec::new(), places, relations: catalog.relations.len() };
        let mut costly = Vec::new();
        for group in groups {
            let mut stratum = strata.describe(catalog, &nodes, &group);
            let rules = || stratum.members.iter().flat_map(|&member| &catalog.rules[member]);
            let spares = sorted(rules().flat_map(|rule| strata.spared_by(rule, &costly)));
            let mut own = sorted(stratum.reads.iter().flat_map(|&input| costly[input].iter().copied()));
            if stratum.recursive || rules().any(is_product) {
                own = vec![strata.list.len()];
            }
            stratum.spares = spares.into_iter().take(SPARED).collect();
            costly.push(own.into_iter().take(SPARED).collect::<Vec<_>>());
            strata.list.push(stratum);
        }
        strata
    }

    fn describe(&self, catalog: &Catalog<'_>, nodes: &[Node], group: &[usize]) -> Stratum {
        let own = self.list.len();
        let edges = || group.iter().flat_map(|&node| &nodes[node].edges);
        let cycles = || edges().filter(|edge| self.places[edge.to] == own);
        let inputs = sorted(edges().map(|edge| self.places[edge.to]).filter(|&input| input != own));
        let below = |test: fn(&Stratum) -> bool| inputs.iter().any(|&input| test(&self.list[input]));
        let members: Vec<_> = group.iter().copied().filter(|&node| node < self.relations).collect();
        let is = |storage| members.iter().any(|&member| catalog.relations[member].storage == storage);
        let (recursive, endless) = (cycles().next().is_some(), cycles().any(|edge| edge.inventive));
        let volatile = group.iter().any(|&node| nodes[node].volatile) || below(|input| input.volatile);
        let derived = !is(Storage::Stored) && !is(Storage::Fixed);
        let needs_caller = |&member: &usize| catalog.is_ordered(member) || !catalog.given(member).is_empty();
        Stratum {
            reads: inputs.iter().copied().filter(|&input| self.list[input].is_readable()).collect(),
            spares: Vec::new(),
            derived,
            recursive,
            unstratified: cycles().any(|edge| edge.scoped),
            endless,
            unbounded: (endless && !members.is_empty()) || below(|input| input.unbounded),
            volatile,
            only_called: derived
                && (volatile || members.len() < group.len() || members.iter().any(needs_caller)),
            changeable: is(Storage::Stored) || below(|input| input.changeable),
            members,
            inputs,
        }
    }

    /// The costly strata of which a rule may need only a part: those under an atom that something else narrows down.
    fn spared_by(&self, rule: &Rule, costly: &[Vec<usize>]) -> Vec<usize> {
        let under = |atom: &Use<'_>| costly.get(self.of(atom.relation)).map_or(&[][..], Vec::as_slice);
        let atoms = uses::atoms(&rule.body);
        let cheap = atoms.iter().filter(|atom| matches!(atom.depth, Depth::Top(_)) && under(atom).is_empty());
        let narrowing: Vec<_> =
            cheap.flat_map(|atom| Part::Terms(atom.arguments).variable_numbers()).collect();
        let narrowed = |argument: &Pattern| {
            Part::term(argument).variable_numbers().iter().all(|v| narrowing.contains(v))
        };
        let mut spared = Vec::new();
        for atom in &atoms {
            match self.list.get(self.of(atom.relation)).filter(|input| input.is_readable()) {
                Some(_) if atom.arguments.iter().any(narrowed) => spared.extend(under(atom)),
                Some(input) => spared.extend(&input.spares),
                None => {}
            }
        }
        spared
    }

    /// The stratum of a relation.
    pub fn of(&self, relation: usize) -> usize {
        self.places[relation]
    }

    pub fn of_function(&self, function: usize) -> usize {
        self.places[self.relations + function]
    }
}

/// Whether a rule pairs up the tuples of relations that share no variable.
fn is_product(rule: &Rule) -> bool {
    let atoms = uses::atoms(&rule.body).into_iter().filter(|atom| matches!(atom.depth, Depth::Top(_)));
    let variables: Vec<_> = atoms.map(|atom| Part::Terms(atom.arguments).variable_numbers()).collect();
    let head = Part::Terms(&rule.head).variable_numbers();
    let reaches_head =
        |group: &&Vec<usize>| group.iter().flat_map(|&atom| &variables[atom]).any(|v| head.contains(v));
    uses::components(&variables).iter().filter(reaches_head).count() > 1
}

/// For each operation, whether it can lead to itself with new terms.
pub(super) fn endless_operations(program: &Program) -> Vec<bool> {
    let actions = |operation: usize| {
        let effects = program.operations[epilog_term::OperationId::new(operation)]
            .iter()
            .flat_map(|rule| &rule.effects);
        effects.filter(|effect| matches!(effect.kind, EffectKind::Perform(_)))
    };
    let count = program.operations.len();
    let (groups, places) =
        cycles(count, (0..count).flat_map(|from| actions(from).map(move |to| (from, to.target()))));
    let recurs =
        |&operation: &usize| actions(operation).any(|action| places[action.target()] == places[operation]);
    let invents = |&operation: &usize| {
        let mut bodies = program.operations[epilog_term::OperationId::new(operation)]
            .iter()
            .map(|rule| Part::Conjunction(&rule.rule.body));
        actions(operation).any(|action| builds(&action.arguments))
            || bodies.any(|body| body.any(|part| part.invents(program)))
    };
    let endless: Vec<_> =
        groups.iter().map(|group| group.iter().any(recurs) && group.iter().any(invents)).collect();
    places.into_iter().map(|place| endless[place]).collect()
}
