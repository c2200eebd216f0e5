//! Cycles among gates, and among operations on words.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components of a graph, each sorted and after those that it leads to.
///
/// The nodes must be sorted, and include all their successors.
pub fn components<N: Copy + Ord>(nodes: &[N], successors: impl Fn(N) -> Vec<N>) -> Vec<Vec<N>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes.len(), nodes.len());
    for _ in nodes {
        graph.add_node(());
    }
    for (from, &node) in nodes.iter().enumerate() {
        for successor in successors(node) {
            let to = nodes.binary_search(&successor).expect("every successor is a node");
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    let mut components = Vec::new();
    for indices in kosaraju_scc(&graph) {
        let mut component: Vec<N> = indices.iter().map(|index| nodes[index.index()]).collect();
        component.sort_unstable();
        components.push(component);
    }
    components
}
