//! The static tables in which generated code describes a program's names, relations and strata.
//!
//! The tables that point to generated functions are in [`code`](super::code).

use std::sync::OnceLock;

use epilog_term::shapes::{RelationId, StratumId};
use epilog_term::{IdSlice, IdVec, OperationId, PredicateId, RuleId, image};

use crate::relation::{Layout, Relation};
use crate::threads::Threads;
use crate::{Dialect, OperationInfo, PredicateInfo, Schema, Terms};

epilog_term::ids! {
    /// A relation, among the members of its stratum.
    pub(crate) struct MemberId;
}

/// What a compiled program consists of.
pub struct ProgramSpec {
    /// The dialect of its rules.
    pub dialect: Dialect,
    /// Its constants, as written by [`image::write_terms`].
    pub terms: &'static [u8],
    /// Its predicates.
    pub predicates: &'static IdSlice<PredicateId, PredicateSpec>,
    /// Its operations.
    pub operations: &'static IdSlice<OperationId, OperationSpec>,
    /// Its relations.
    pub relations: &'static IdSlice<RelationId, RelationSpec>,
    /// Its strata, each after those that it depends on.
    pub strata: &'static IdSlice<StratumId, StratumSpec>,
    /// How errors name each rule.
    pub labels: &'static IdSlice<RuleId, &'static str>,
    /// The predicate `init` of a game.
    pub init: Option<PredicateId>,
    /// What is built from all this on first use.
    pub loaded: OnceLock<LoadedSpec>,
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
    pub relation: RelationId,
    /// The relation that holds its facts in the dataset, if it may have any.
    pub stored: Option<RelationId>,
}

/// An operation.
pub struct OperationSpec {
    /// Its name.
    pub name: &'static str,
    /// Its number of arguments.
    pub arity: usize,
    /// Whether it can lead to itself with new terms.
    pub endless: bool,
}

/// A relation.
pub struct RelationSpec {
    /// Who holds its tuples.
    pub home: RelationHome,
    /// How it is stored.
    pub layout: Layout,
    /// The stratum that it belongs to.
    pub stratum: StratumId,
    /// Its facts among the rules, as written by [`image::write_facts`].
    pub facts: &'static [u8],
}

/// Who holds the tuples of a relation, and how many relations of the same kind come before it in the program.
///
/// Generated functions name a relation by its home, a constant, so that they find it without a table or a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelationHome {
    /// They are facts of a dataset.
    Stored(u32),
    /// Rules derive them, so each reader of a dataset has its own.
    Derived(u32),
    /// They are facts among the rules that nothing changes, so all datasets share them.
    Fixed(u32),
}

/// Views and functions that depend on each other, or a single relation that no rule defines.
pub struct StratumSpec {
    /// Its relations, in ascending order.
    pub members: &'static [RelationId],
    /// The other strata that it mentions.
    pub inputs: &'static [StratumId],
    /// The inputs that its whole form reads, and which must so be computed first. It calls the others.
    pub reads: &'static [StratumId],
    /// Costly strata of which it may need only a part. It is called, not computed whole, unless they are whole.
    pub spares: &'static [StratumId],
    /// Whether it has tuples only through rules.
    pub derived: bool,
    /// Whether it depends on itself.
    pub recursive: bool,
    /// Whether it depends on itself through a negation, an aggregate or a function.
    pub unstratified: bool,
    /// Whether its recursion makes new terms.
    pub endless: bool,
    /// Whether it or a stratum under it may have endlessly many tuples.
    pub unbounded: bool,
    /// Whether it reads the clock or the random numbers, at any remove.
    pub volatile: bool,
}

/// The parts of a program that are built at run time, once for all its datasets.
pub struct LoadedSpec {
    pub(crate) schema: Schema,
    /// The constants of the rules. Every dataset's table of terms starts as a copy.
    pub(crate) terms: Terms,
    /// The relations that are [`RelationHome::Stored`], in order.
    pub(crate) stored: Vec<&'static RelationSpec>,
    /// Those that are [`RelationHome::Derived`].
    pub(crate) derived: Vec<&'static RelationSpec>,
    /// The tuples of those that are [`RelationHome::Fixed`].
    pub(crate) fixed: Vec<Relation>,
    /// For each stratum, those that have it as an input.
    pub(crate) dependents: IdVec<StratumId, Vec<StratumId>>,
    /// The strata that are volatile.
    pub(crate) volatile: Vec<StratumId>,
}

impl RelationSpec {
    /// The relation with no tuples.
    pub(crate) fn empty(&'static self) -> Relation {
        Relation::new(&self.layout)
    }

    /// The relation with its facts among the rules.
    pub(crate) fn with_facts(&'static self) -> Relation {
        let mut relation = self.empty();
        let (count, values) = image::read_facts(self.facts);
        if count == 0 {
            return relation;
        }
        if self.layout.arity == 0 {
            relation.insert(&[]);
        } else {
            relation.extend(values, Threads::ONE);
        }
        relation
    }
}

impl StratumSpec {
    /// Its relations.
    pub(crate) fn members(&self) -> &'static IdSlice<MemberId, RelationId> {
        IdSlice::from_ref(self.members)
    }

    /// Which member a relation is, if it is one.
    pub(crate) fn member(&self, relation: RelationId) -> Option<MemberId> {
        self.members.binary_search(&relation).ok().map(MemberId::new)
    }
}

impl ProgramSpec {
    pub(crate) fn loaded(&'static self) -> &'static LoadedSpec {
        self.loaded.get_or_init(|| self.load())
    }

    /// The relations of the dataset, each with its predicate.
    pub(crate) fn stored_predicates(&'static self) -> impl Iterator<Item = (PredicateId, RelationId)> {
        self.predicates.iter_enumerated().filter_map(|(predicate, spec)| Some((predicate, spec.stored?)))
    }

    #[cold]
    fn load(&'static self) -> LoadedSpec {
        let mut loaded = LoadedSpec {
            schema: self.schema(),
            terms: image::read_terms(self.terms),
            stored: Vec::new(),
            derived: Vec::new(),
            fixed: Vec::new(),
            dependents: vec![Vec::new(); self.strata.len()].into(),
            volatile: Vec::new(),
        };
        for relation in self.relations {
            loaded.add_relation(relation);
        }
        for (id, stratum) in self.strata.iter_enumerated() {
            assert!(stratum.members.is_sorted(), "the members of a stratum are in ascending order");
            for &input in stratum.inputs {
                assert!(input < id, "a stratum comes after its inputs");
                loaded.dependents[input].push(id);
            }
            if stratum.volatile {
                loaded.volatile.push(id);
            }
        }
        loaded
    }

    fn schema(&self) -> Schema {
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

impl LoadedSpec {
    fn add_relation(&mut self, relation: &'static RelationSpec) {
        fn put<T>(list: &mut Vec<T>, place: u32, item: T) {
            assert_eq!(list.len(), place as usize, "the relations of each home are numbered in order");
            list.push(item);
        }
        match relation.home {
            RelationHome::Stored(place) => put(&mut self.stored, place, relation),
            RelationHome::Derived(place) => put(&mut self.derived, place, relation),
            RelationHome::Fixed(place) => put(&mut self.fixed, place, relation.with_facts()),
        }
    }
}
