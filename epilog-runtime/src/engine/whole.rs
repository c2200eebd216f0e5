//! Computing every tuple of a stratum, from the bottom up and semi-naively.

use super::Engine;
use super::context::{Cx, Flow, Halt};
use super::spec::{Stratum, Variant, WholeRule};
use super::store::{Status, Strategy};
use super::waves::{Seeds, Target};
use crate::relation::{Batch, ONLY, Relation, Set, Sink};
use crate::{Value, with_stack};

/// The loops of a rule that copies one relation into another that is stored the same way.
pub fn copy(_: &mut Cx<'_>, row: &[Value], group: &Set, sink: &mut Sink) -> Flow {
    match sink.layout().arity {
        1 => sink.add(ONLY, row[0]),
        2 => sink.add_all(row[0], group),
        _ => sink.add_row(row),
    }
}

/// An empty batch for each member of a stratum.
pub(super) fn batches(stratum: &Stratum) -> Vec<Batch> {
    stratum.members.iter().map(|_| Batch::default()).collect()
}

impl Stratum {
    /// The place of a relation among the members.
    pub(super) fn member(&self, relation: usize) -> Option<usize> {
        self.members.binary_search(&relation).ok()
    }
}

impl WholeRule {
    /// Whether it reads its own stratum more than once.
    pub(super) fn is_nonlinear(&self, stratum: &Stratum) -> bool {
        self.variants.iter().filter_map(|variant| stratum.member(variant.seed?)).count() > 1
    }
}

impl Engine {
    /// Acts on a halt that asks for a whole stratum, after which the halted work can start again.
    pub(super) fn oblige(&mut self, halt: Halt) -> Flow {
        match halt {
            Halt::Need(stratum) => self.ensure(stratum as usize),
            Halt::Try(stratum) => {
                self.try_whole(stratum as usize);
                Ok(())
            }
            _ => Err(halt),
        }
    }

    /// Gives the whole stratum as much work as calls have had. Taking turns with growing shares costs a small
    /// multiple of the better way, without knowing which that is.
    fn try_whole(&mut self, stratum: usize) {
        let (work, bytes) = (self.session.meter.work, self.session.meter.bytes);
        let allowance = self.allowance;
        self.allowance = allowance.min(work.saturating_mul(2));
        let flow = self.ensure(stratum);
        self.allowance = allowance;
        // An error in a part of the view that nobody asked for is no error of the query's.
        self.session.error = None;
        self.session.patience = match flow {
            Ok(()) | Err(Halt::Spent) => self.session.meter.work.saturating_mul(3),
            Err(_) => usize::MAX,
        };
        if flow.is_err() {
            self.session.meter.bytes = bytes;
        }
    }

    /// Makes the relations of a stratum whole and current.
    fn ensure(&mut self, number: usize) -> Flow {
        if self.store.status[number] != Status::Fresh {
            self.update();
        }
        if self.store.status[number] == Status::Fresh {
            return Ok(());
        }
        let stratum = &self.store.program.strata[number];
        with_stack(|| stratum.reads.iter().try_for_each(|&input| self.ensure(input)))?;
        loop {
            self.drop_stratum(number);
            let Err(halt) = self.compute(stratum) else { break };
            self.drop_stratum(number);
            with_stack(|| self.oblige(halt))?;
        }
        self.store.status[number] = Status::Fresh;
        self.whole.insert(number);
        self.session.memo.watch(self.store.program, number);
        Ok(())
    }

    /// Forgets the tuples of a stratum.
    pub(super) fn drop_stratum(&mut self, number: usize) {
        for &member in self.store.program.strata[number].members {
            self.store.relations[member] = Relation::new(&self.store.program.relations[member].layout);
        }
        self.store.status[number] = Status::Absent;
        self.whole.remove(&number);
        self.stale.remove(&number);
    }

    fn compute(&mut self, stratum: &Stratum) -> Flow {
        let mut fresh = batches(stratum);
        let closure = stratum.closure.filter(|_| self.store.strategy() != Strategy::Threads);
        for rule in stratum.rules {
            // A rule that must read its own stratum has nothing to go on yet.
            let recurs = |variant: &Variant| variant.seed.is_some_and(|seed| stratum.member(seed).is_some());
            if rule.variants.iter().any(|variant| !variant.inner && recurs(variant)) {
                continue;
            }
            let Some(variant) = self.cheapest(rule) else { continue };
            let fresh = stratum
                .member(rule.head)
                .filter(|_| stratum.recursive && closure.is_none())
                .map(|head| &mut fresh[head]);
            let target = Target { instead: None, fresh };
            match variant.seed.map(|seed| (seed, self.store.relation(seed))) {
                None => self.run_variant(rule, variant, Seeds::Once, target),
                Some((_, relation)) if relation.layout().arity == 1 => {
                    self.run_variant(rule, variant, Seeds::Batch(&Batch::of(relation), 1), target)
                }
                Some((seed, _)) => self.run_variant(rule, variant, Seeds::Relation(seed), target),
            }?;
        }
        match closure {
            Some(closure) => self.close(&stratum.rules[closure.rule], closure),
            None => self.propagate(stratum, fresh, None, &mut |_, _| Ok(())),
        }
    }

    /// The join order that suits the sizes that the relations now have, and the indexes that are there.
    fn cheapest<'r>(&self, rule: &'r WholeRule) -> Option<&'r Variant> {
        let mut variants = rule.variants.iter().filter(|variant| !variant.inner);
        if self.store.strategy() == Strategy::Threads {
            return variants.next_back();
        }
        variants.min_by_key(|variant| {
            let unbuilt =
                variant.indexes.iter().map(|&(relation, index)| (self.store.relation(relation), index));
            let building: usize =
                unbuilt.filter(|(r, index)| !r.has_index(*index)).map(|(r, _)| r.len()).sum();
            variant.seed.map_or(1, |seed| self.store.relation(seed).len()).saturating_mul(variant.cost)
                + 2 * building
        })
    }

    /// Runs the recursive rules on the `fresh` tuples, and on those that follow, until there are none.
    ///
    /// What they derive goes to the members, or to the relations `instead` of them. `observe` sees each new batch.
    pub(super) fn propagate(
        &mut self,
        stratum: &Stratum,
        mut fresh: Vec<Batch>,
        mut instead: Option<&mut [Relation]>,
        observe: &mut dyn FnMut(usize, &Batch) -> Flow,
    ) -> Flow {
        // Linear rules go first, as far as they can. The others, which cost more, then get fewer and larger groups.
        let mut uses = vec![[Vec::new(), Vec::new()]; stratum.members.len()];
        for (rule, variant) in
            stratum.rules.iter().flat_map(|rule| rule.variants.iter().map(move |v| (rule, v)))
        {
            if let (Some(seed), Some(head)) =
                (variant.seed.and_then(|s| stratum.member(s)), stratum.member(rule.head))
            {
                uses[seed][usize::from(rule.is_nonlinear(stratum))].push((rule, variant, head));
            }
        }
        let (mut seeds, mut held) = (Batch::default(), batches(stratum));
        let is_pending = |batches: &[Batch]| batches.iter().any(|batch| batch.len() > 0);
        while is_pending(&fresh) || is_pending(&held) {
            let linear = is_pending(&fresh);
            for (member, uses) in uses.iter().enumerate() {
                let source = if linear { &mut fresh[member] } else { &mut held[member] };
                if source.len() == 0 {
                    continue;
                }
                std::mem::swap(&mut seeds, source);
                seeds.unite(self.store.threads());
                if linear {
                    observe(member, &seeds)?;
                }
                let arity = self.store.relations[stratum.members[member]].layout().arity;
                for &(rule, variant, head) in &uses[usize::from(!linear)] {
                    let instead = instead.as_deref_mut().map(|relations| &mut relations[head]);
                    let target = Target { instead, fresh: Some(&mut fresh[head]) };
                    self.run_variant(rule, variant, Seeds::Batch(&seeds, arity), target)?;
                }
                if linear && !uses[1].is_empty() {
                    held[member].append(&mut seeds);
                }
                seeds.clear(self.store.threads());
            }
        }
        Ok(())
    }
}
