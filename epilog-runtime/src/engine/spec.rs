//! The tables in which generated code describes itself to the runtime. All numbers are places in these tables.

use std::sync::OnceLock;

use epilog_term::image;
pub use epilog_term::shapes::{CallKind, Closure, RelationId};

use super::Out;
use super::context::{Cx, Flow};
use super::expand::Effects;
use crate::relation::{Layout, Relation, Set, Sink};
use crate::threads::Threads;
use crate::{Dialect, OperationInfo, PredicateInfo, Schema, Terms, Value};

/// A compiled program.
pub struct Compiled {
    /// The dialect of its rules.
    pub dialect: Dialect,
    /// Its constants, as written by [`image::write_terms`].
    pub terms: &'static [u8],
    /// Its predicates, in the order of the schema.
    pub predicates: &'static [PredicateSpec],
    /// Its operations, in the order of the schema.
    pub operations: &'static [OperationSpec],
    /// First the relations of which each state has its own, then those that never change.
    pub relations: &'static [RelationSpec],
    /// How many relations each state has.
    pub changing: usize,
    /// Its strata, each after those that it depends on.
    pub strata: &'static [Stratum],
    /// Its views under binding patterns, and its functions.
    pub calls: &'static [Call],
    /// How errors name each rule.
    pub labels: &'static [&'static str],
    /// The predicate `init` of a game.
    pub init: Option<usize>,
    /// What all states share, made on first use.
    pub shared: OnceLock<Shared>,
}

/// A predicate.
pub struct PredicateSpec {
    /// Its name.
    pub name: &'static str,
    /// Whether it is a view.
    pub view: bool,
    /// The names of its arguments, if they are declared.
    pub columns: &'static [&'static str],
    /// The arguments that callers supply.
    pub given: &'static [usize],
    /// The relation that holds all its tuples once they are known.
    pub relation: usize,
    /// The relation that holds its facts in the dataset.
    pub stored: Option<usize>,
    /// The calls that answer it, or none if its relation always does.
    pub calls: &'static [usize],
}

/// An operation.
pub struct OperationSpec {
    /// Its name.
    pub name: &'static str,
    /// Its number of arguments.
    pub arity: usize,
    /// Whether it can lead to itself with new terms.
    pub endless: bool,
    /// Its rules, each with its number.
    pub rules: &'static [(u32, Expand)],
}

/// Adds the effects of one operation rule, for the arguments of an action.
pub type Expand = fn(&mut Cx<'_>, &[Value], &mut Effects) -> Flow;

/// A relation.
pub struct RelationSpec {
    /// How it is stored.
    pub layout: Layout,
    /// The stratum that it belongs to.
    pub stratum: usize,
    /// Its facts among the rules, as written by [`image::write_facts`].
    pub facts: &'static [u8],
}

/// Views and functions that depend on each other, or a single relation that no rule defines.
pub struct Stratum {
    /// The relations that its rules derive.
    pub members: &'static [usize],
    /// The other strata that it mentions.
    pub inputs: &'static [usize],
    /// The strata whose relations its whole rules read, and which must so be computed first.
    pub reads: &'static [usize],
    /// Costly strata of which it may need only a part. It is called, not computed whole, unless they are whole.
    pub spares: &'static [usize],
    /// Its rules for computing every tuple. There are none if it can only be called.
    pub rules: &'static [WholeRule],
    /// How to compute it in one pass, if it is a transitive closure.
    pub closure: Option<Closure>,
    /// For each member, the call with every argument bound. There are none if changes cannot be followed.
    pub checks: &'static [usize],
    /// Whether it has tuples only through rules.
    pub derived: bool,
    /// Whether it depends on itself.
    pub recursive: bool,
    /// Whether it depends on itself through a negation or an aggregate.
    pub unstratified: bool,
    /// Whether its recursion makes new terms.
    pub endless: bool,
    /// Whether it or a stratum under it may have endlessly many tuples.
    pub unbounded: bool,
    /// Whether it reads the clock or the random numbers, at any remove.
    pub volatile: bool,
}

/// A rule in the form that derives all its tuples.
pub struct WholeRule {
    /// Its number.
    pub number: u32,
    /// The relation that it derives.
    pub head: usize,
    /// Whether it is the only rule for its head and never derives a tuple twice.
    pub distinct: bool,
    /// Whether several threads may run it.
    pub parallel: bool,
    /// Its join loops, each starting from another subgoal.
    pub variants: &'static [Variant],
}

/// The join loops of a rule, started from one subgoal. Seeded with all of that relation they compute the rule, and
/// seeded with its new tuples they compute what follows from those.
pub struct Variant {
    /// The relation of that subgoal. Without one, the loops run once.
    pub seed: Option<usize>,
    /// Whether the subgoal is inside a negation or an aggregate, so that a seed only marks where to look again.
    pub inner: bool,
    /// The planner's estimate of the work for each seed, against that of the other variants.
    pub cost: usize,
    /// The indexes that it uses: a relation, and the number of its index.
    pub indexes: &'static [(usize, usize)],
    /// The loops. A seed of two arguments is a key and its group; any other is a row.
    pub run: fn(&mut Cx<'_>, &[Value], &Set, &mut Sink) -> Flow,
}

/// A view under a binding pattern, or a function.
pub struct Call {
    /// What is called.
    pub kind: CallKind,
    /// The name of the view or function.
    pub name: &'static str,
    /// Its stratum.
    pub stratum: usize,
    /// The arguments that make up the key.
    pub bound: &'static [usize],
    /// The arguments that make up each answer.
    pub free: &'static [usize],
    /// Relations whose facts are answers too.
    pub facts: &'static [usize],
    /// Its rules, each with its number.
    pub rules: &'static [(u32, Solve)],
}

/// Adds the answers of one rule for a key, or of the rest of a rule for its saved variables and one answer.
pub type Solve = fn(&mut Cx<'_>, &[Value], &mut Out) -> Flow;

/// The parts of a program that are built at run time, once.
pub struct Shared {
    pub(super) schema: Schema,
    pub(super) terms: Terms,
    pub(super) fixed: Vec<Relation>,
    /// For each stratum, those that have it as an input.
    pub(super) readers: Vec<Vec<usize>>,
    pub(super) volatile: Vec<usize>,
    /// For each call, whether it has a key of ground values, and answers that depend on the facts alone.
    pub(super) routine: Vec<bool>,
}

impl RelationSpec {
    pub(super) fn load(&'static self) -> Relation {
        let mut relation = Relation::new(&self.layout);
        let (count, values) = image::read_facts(self.facts);
        if count > 0 && self.layout.arity == 0 {
            relation.insert(&[]);
        } else if count > 0 {
            relation.extend(values, Threads::ONE);
        }
        relation
    }
}

impl Compiled {
    pub(super) fn shared(&'static self) -> &'static Shared {
        self.shared.get_or_init(|| {
            let mut readers = vec![Vec::new(); self.strata.len()];
            for (reader, stratum) in self.strata.iter().enumerate() {
                stratum.inputs.iter().for_each(|&input| readers[input].push(reader));
            }
            let routine = |call: &Call| {
                call.kind != CallKind::Ordered
                    && !call.bound.is_empty()
                    && !self.strata[call.stratum].volatile
            };
            Shared {
                routine: self.calls.iter().map(routine).collect(),
                schema: self.describe(),
                terms: image::read_terms(self.terms),
                fixed: self.relations[self.changing..].iter().map(RelationSpec::load).collect(),
                readers,
                volatile: (0..self.strata.len()).filter(|&stratum| self.strata[stratum].volatile).collect(),
            }
        })
    }

    /// The program's names.
    pub fn schema(&'static self) -> &'static Schema {
        &self.shared().schema
    }

    fn describe(&self) -> Schema {
        let predicate = |spec: &PredicateSpec| PredicateInfo {
            name: spec.name.to_owned(),
            arity: self.relations[spec.relation].layout.arity,
            view: spec.view,
            stored: spec.stored.is_some(),
            columns: spec.columns.iter().map(|&column| column.to_owned()).collect(),
            given: spec.given.to_vec(),
        };
        let operation =
            |spec: &OperationSpec| OperationInfo { name: spec.name.to_owned(), arity: spec.arity };
        Schema {
            dialect: self.dialect,
            predicates: self.predicates.iter().map(predicate).collect(),
            operations: self.operations.iter().map(operation).collect(),
        }
    }
}
