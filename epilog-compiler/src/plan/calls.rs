//! Plans from the top down: views under binding patterns, functions and operations.

use epilog_term::shapes::CallKind;

use super::tables::{Call, Operation};
use super::{Planner, lower, strata};

/// How many binding patterns one view may have. A further one filters the answers of a freer one.
const PATTERNS: usize = 12;
/// The same for a view that may be endless, where a freer call may never return.
const UNBOUNDED_PATTERNS: usize = 40;
/// Up to this arity, outside callers get a pattern for each argument. Past it, only for the first.
const NARROW: usize = 4;

impl Planner<'_> {
    /// Adds the calls for callers from outside, who may use any pattern.
    pub(super) fn add_entries(&mut self) {
        let catalog = self.catalog;
        for (target, function) in catalog.program.functions.iter().enumerate() {
            self.calls.push(Call {
                kind: CallKind::Function,
                target,
                name: function.name.clone(),
                stratum: self.strata.of_function(target),
                bound: (0..function.arity).collect(),
                free: vec![function.arity],
                routines: Vec::new(),
            });
        }
        for view in (0..catalog.program.predicates.len()).filter(|&view| catalog.is_derived(view)) {
            let (arity, given) = (catalog.relations[view].arity, catalog.given(view));
            let with =
                |extra| (0..arity).filter(|&column| given.contains(&column) || column == extra).collect();
            self.call(view, (0..arity).collect());
            self.call(view, with(arity));
            (0..if arity <= NARROW { arity } else { 1 }).for_each(|column| _ = self.call(view, with(column)));
            if self.is_unbounded(view) {
                self.add_narrow_entries(view);
            }
        }
    }

    fn is_unbounded(&self, view: usize) -> bool {
        self.strata.list[self.strata.of(view)].unbounded
    }

    /// A query of an endless view may end only if all that it supplies is used. So such a view also gets a pattern
    /// for each run of leading arguments and, if it is narrow, for all but any one.
    fn add_narrow_entries(&mut self, view: usize) {
        let (arity, given) = (self.catalog.relations[view].arity, self.catalog.given(view));
        for edge in 0..arity {
            self.call(view, (0..arity).filter(|column| given.contains(column) || *column < edge).collect());
            if arity <= NARROW {
                self.call(
                    view,
                    (0..arity).filter(|column| given.contains(column) || *column != edge).collect(),
                );
            }
        }
    }

    /// The call to use for a view with these arguments known. It may bind fewer.
    pub(super) fn call(&mut self, view: usize, mut bound: Vec<usize>) -> usize {
        let (relation, ordered) = (&self.catalog.relations[view], self.catalog.is_ordered(view));
        if ordered {
            bound = (0..relation.arity).collect();
        }
        let known = &self.entries[view];
        let most = if self.is_unbounded(view) { UNBOUNDED_PATTERNS } else { PATTERNS };
        let usable =
            known.iter().filter(|&&call| self.calls[call].bound.iter().all(|column| bound.contains(column)));
        match usable.max_by_key(|&&call| self.calls[call].bound.len()) {
            Some(&best) if self.calls[best].bound == bound || known.len() >= most => return best,
            _ => self.entries[view].push(self.calls.len()),
        }
        self.calls.push(Call {
            kind: if ordered { CallKind::Ordered } else { CallKind::View(view) },
            target: view,
            name: relation.name.clone(),
            stratum: self.strata.of(view),
            free: (0..relation.arity).filter(|column| ordered || !bound.contains(column)).collect(),
            bound,
            routines: Vec::new(),
        });
        self.calls.len() - 1
    }

    /// Plans the rules of every call, and of those that they turn out to need.
    pub(super) fn finish_calls(&mut self) {
        let (catalog, mut number) = (self.catalog, 0);
        while let Some(call) = self.calls.get(number).cloned() {
            self.calls[number].routines = if call.kind == CallKind::Function {
                let function = &catalog.program.functions[crate::ir::FunctionId::new(call.target)];
                let definitions = function.definitions.iter();
                definitions
                    .map(|crate::ir::Definition { rule, value }| {
                        lower::definition(self, rule, value, function.ordered)
                    })
                    .collect()
            } else {
                catalog.rules[call.target].iter().map(|rule| lower::view(self, rule, number)).collect()
            };
            number += 1;
        }
    }

    pub(super) fn operations(&mut self) -> Vec<Operation> {
        let program = self.catalog.program;
        let operations = program.schema.operations.iter().zip(&program.operations);
        operations
            .zip(strata::endless_operations(program))
            .map(|((info, rules), endless)| Operation {
                name: info.name.clone(),
                endless,
                routines: rules.iter().map(|rule| lower::operation(self, rule)).collect(),
            })
            .collect()
    }
}
