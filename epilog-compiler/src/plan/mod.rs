//! Makes every decision about how a checked program runs, as plain data.
//!
//! 1. `catalog` lists the relations, and `rewrite` reshapes their rules.
//! 2. `strata` finds what depends on what.
//! 3. `calls` plans each view from the top down, once for each binding pattern, and `whole` from the bottom up.
//! 4. For both, `lower` orders the subgoals of a rule and turns them into `steps`, picking indexes as it goes.
//!
//! `game` plans bitboards apart from all this.

mod calls;
mod catalog;
mod lower;
mod rewrite;
mod show;
pub(crate) mod steps;
mod strata;
pub(crate) mod tables;
mod uses;
mod whole;

use epilog_term::Terms;

use self::catalog::Catalog;
use self::steps::Routine;
use self::strata::Strata;
use self::tables::{Call, Index, Operation, Relation, Stratum, Whole};
use crate::game;
use crate::ir::Program;

/// Enough stack for the most deeply nested rule that the parser lets through.
pub(crate) const STACK: usize = 256 << 20;

/// What to plan.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether a game gets its positions and moves.
    pub game: bool,
}

/// How a program runs. It displays as text for people.
pub struct Plan {
    pub(crate) relations: Vec<Relation>,
    /// For each relation, its indexes.
    pub(crate) indexes: Vec<Vec<Index>>,
    /// For each relation, the calls that answer it.
    pub(crate) entries: Vec<Vec<usize>>,
    pub(crate) strata: Vec<(Stratum, Whole)>,
    pub(crate) calls: Vec<Call>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) routines: Vec<Routine>,
    pub(crate) game: Option<game::GamePlan>,
    terms: Terms,
    labels: Vec<String>,
}

/// Plans a program.
pub fn plan(program: &Program, options: Options) -> Plan {
    stacker::grow(STACK, || {
        let mut catalog = Catalog::new(program);
        let mut strata = Strata::new(&catalog);
        if rewrite::fold_chains(&mut catalog, &strata) {
            strata = Strata::new(&catalog);
        }
        let mut planner = Planner::new(&catalog, &strata);
        planner.add_entries();
        let wholes: Vec<_> = (0..strata.list.len()).map(|stratum| planner.whole(stratum)).collect();
        let operations = planner.operations();
        planner.finish_calls();
        let Planner { indexes, entries, calls, routines, .. } = planner;
        Plan {
            relations: catalog.relations,
            indexes,
            entries,
            strata: strata.list.into_iter().zip(wholes).collect(),
            calls,
            operations,
            routines,
            game: (options.game && program.game.is_some()).then(|| game::plan(program)),
            terms: program.terms.clone(),
            labels: program.labels.raw.clone(),
        }
    })
}

/// A plan in the making.
struct Planner<'a> {
    catalog: &'a Catalog<'a>,
    strata: &'a Strata,
    indexes: Vec<Vec<Index>>,
    entries: Vec<Vec<usize>>,
    /// The first are the functions, in order.
    calls: Vec<Call>,
    routines: Vec<Routine>,
    /// How many steps so far have a [`steps::Key`].
    keys: usize,
}

impl<'a> Planner<'a> {
    fn new(catalog: &'a Catalog<'a>, strata: &'a Strata) -> Self {
        let standing = |relation: &Relation| match relation.arity {
            0 | 1 => Vec::new(),
            2 => vec![Index { key: vec![1 - relation.key], member: Some(relation.key) }],
            arity => (0..arity).map(|column| Index { key: vec![column], member: None }).collect(),
        };
        let indexes = catalog.relations.iter().map(standing).collect();
        let entries = vec![Vec::new(); catalog.relations.len()];
        Self { catalog, strata, indexes, entries, calls: Vec::new(), routines: Vec::new(), keys: 0 }
    }

    /// The number of an index of a relation, which is added if it is new.
    fn index(&mut self, relation: usize, index: Index) -> usize {
        let indexes = &mut self.indexes[relation];
        indexes.iter().position(|other| *other == index).unwrap_or_else(|| {
            indexes.push(index);
            indexes.len() - 1
        })
    }
}
