//! Replaces the atoms of views and actions by their definitions, except where these really form a cycle.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Map;
use super::circuit::{Circuit, Gate, Rewriting, Signal};
use super::ground::Grounding;

/// The strongly connected components of a graph on sorted numbers, each sorted and after those that it leads to.
pub fn components(nodes: &[usize], successors: impl Fn(usize) -> Vec<usize>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes.len(), nodes.len());
    let indices: Vec<NodeIndex> = nodes.iter().map(|_| graph.add_node(())).collect();
    for (&node, &from) in nodes.iter().zip(&indices) {
        for place in successors(node).iter().filter_map(|successor| nodes.binary_search(successor).ok()) {
            graph.add_edge(from, indices[place], ());
        }
    }
    let sorted = |component: Vec<NodeIndex>| {
        let mut component: Vec<usize> = component.into_iter().map(|index| nodes[index.index()]).collect();
        component.sort_unstable();
        component
    };
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// Leaves only the definitions that lie on a cycle and depend on the position or the move.
pub fn inline_definitions(grounding: &mut Grounding) {
    let roots: Vec<Signal> = signals(grounding).map(|signal| *signal).collect();
    let (circuit, definitions) = (&mut grounding.circuit, std::mem::take(&mut grounding.definitions));
    let components = components(&circuit.cone(roots, &definitions), |gate| {
        let defined = definition(circuit, &definitions, gate).map(|found| found.1);
        circuit.gate(Signal::of(gate)).inputs().iter().chain(&defined).map(|input| input.gate()).collect()
    });
    let mut rewriting = Rewriting::new(circuit);
    for component in components {
        let atoms: Vec<(usize, (usize, Signal))> = component
            .iter()
            .filter_map(|&gate| Some((gate, definition(circuit, &definitions, gate)?)))
            .collect();
        let gates: Vec<usize> = component
            .iter()
            .copied()
            .filter(|&gate| definition(circuit, &definitions, gate).is_none())
            .collect();
        if !settle(circuit, &mut rewriting, &atoms, &gates) {
            atoms.iter().for_each(|&(gate, _)| rewriting.set(gate, Signal::of(gate)));
            rewire(circuit, &mut rewriting, &gates);
            grounding
                .definitions
                .extend(atoms.iter().map(|&(_, (atom, signal))| (atom, rewriting.get(signal))));
        }
    }
    signals(grounding).for_each(|signal| *signal = rewriting.get(*signal));
}

fn definition(circuit: &Circuit, definitions: &Map<usize, Signal>, gate: usize) -> Option<(usize, Signal)> {
    let &Gate::Atom(atom) = circuit.gate(Signal::of(gate)) else { return None };
    Some((atom, *definitions.get(&atom)?))
}

fn rewire(circuit: &mut Circuit, rewriting: &mut Rewriting, gates: &[usize]) {
    for &gate in gates {
        let signal = rewriting.rewired(circuit, gate);
        rewriting.set(gate, signal);
    }
}

/// Tries to find the least solution of a component now, starting from falsehood. It goes on while the atoms are
/// constants or tests of the move. One atom alone is solved in one round, since it cannot support itself.
fn settle(
    circuit: &mut Circuit,
    rewriting: &mut Rewriting,
    atoms: &[(usize, (usize, Signal))],
    gates: &[usize],
) -> bool {
    atoms.iter().for_each(|&(gate, _)| rewriting.set(gate, Signal::FALSE));
    for round in 0.. {
        rewire(circuit, rewriting, gates);
        let mut changed = false;
        for &(gate, (_, definition)) in atoms.iter().filter(|_| atoms.len() > 1 || round == 0) {
            let signal = rewriting.get(definition);
            if atoms.len() > 1 && !matches!(circuit.gate(signal), Gate::True | Gate::Move(_)) {
                return false;
            }
            changed |= rewriting.get(Signal::of(gate)) != signal;
            rewriting.set(gate, signal);
        }
        if !changed {
            break;
        }
    }
    true
}

/// Every output of the game's circuit.
fn signals(grounding: &mut Grounding) -> impl Iterator<Item = &mut Signal> {
    let moves = grounding.moves.iter_mut().map(|found| &mut found.1);
    let changes = grounding.changes.iter_mut().flat_map(|change| [&mut change.add, &mut change.delete]);
    let goals = grounding.goals.iter_mut().flatten().map(|goal| &mut goal.2);
    moves.chain(changes).chain(goals).chain([&mut grounding.escape, &mut grounding.terminal])
}
