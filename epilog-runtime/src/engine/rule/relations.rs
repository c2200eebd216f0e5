//! How join loops read relations and derive tuples. Each way of reading counts the tuples that it may hand out.

use epilog_term::shapes::IndexId;

use super::context::Cx;
use crate::Value;
use crate::engine::halt::Flow;
use crate::engine::spec::RelationHome;
use crate::relation::{Buffer, Members, Set, Sink};

/// Among sets no larger than this the order does not matter, and would be a branch that is hard to predict.
const TINY_SET: usize = 4;

impl<'a> Cx<'a> {
    /// The group under a key, in a relation of one or two arguments.
    #[inline]
    pub fn group(&self, relation: RelationHome, key: Value) -> &'a Set {
        self.relation_at(relation).group(key)
    }

    /// The values that an index holds under a key.
    #[inline]
    pub fn lookup<const N: usize>(
        &self,
        relation: RelationHome,
        index: IndexId,
        key: &[Value; N],
    ) -> &'a Set {
        let relation = self.relation_at(relation);
        match relation.lookup_built(index, key) {
            Some(set) => set,
            None => self.views.lookup_unbuilt(relation, index, key),
        }
    }

    /// The members of a set.
    #[inline]
    pub fn members<'s>(&mut self, set: &'s Set) -> Members<'s> {
        self.count_work(1 + set.len());
        set.iter()
    }

    /// The values that are in all of two or more sets. It walks the smallest and probes the others.
    #[inline(always)]
    pub fn common<'b, const N: usize>(&mut self, mut sets: [&Set; N], buffer: &'b mut Buffer) -> &'b [Value] {
        for other in 1..N {
            let smallest = sets[0];
            if smallest.len() > TINY_SET && sets[other].len() < smallest.len() {
                sets[0] = sets[other];
                sets[other] = smallest;
            }
        }
        self.count_work(1 + sets[0].len());
        let mut values = sets[0].intersection(sets[1], buffer);
        for set in &sets[2..] {
            values = set.keep(values);
        }
        values
    }

    /// Every key and group of a relation of two arguments.
    #[inline]
    pub fn groups(&mut self, relation: RelationHome) -> impl Iterator<Item = (Value, &'a Set)> + use<'a> {
        let relation = self.relation_at(relation);
        self.count_work(relation.len());
        relation.groups()
    }

    /// Every row of a relation of more than two arguments.
    #[inline]
    pub fn scan<const N: usize>(&mut self, relation: RelationHome) -> &'a [[Value; N]] {
        let relation = self.relation_at(relation);
        self.count_work(relation.len());
        relation.rows().arrays()
    }

    /// The rows that have a key, among which there may be others.
    #[inline]
    pub fn rows(
        &mut self,
        relation: RelationHome,
        index: IndexId,
        key: &[Value],
    ) -> impl Iterator<Item = &'a [Value]> + use<'a> {
        let candidates = self.relation_at(relation).candidate_rows(index, key);
        self.count_work(1 + candidates.total());
        candidates
    }

    /// Whether a relation has a tuple.
    pub fn contains(&mut self, relation: RelationHome, row: &[Value]) -> bool {
        self.count_work(1);
        self.relation_at(relation).contains(row)
    }

    /// Derives a tuple for each member of a set, unless they are plainly known.
    pub fn derive_all(&self, sink: &mut Sink, key: Value, members: &Set) -> Flow {
        let are_known = sink.wary && self.relation(sink.head).group(key).plainly_covers(members);
        if are_known { Ok(()) } else { sink.add_all(key, members) }
    }
}
