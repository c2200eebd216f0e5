//! Computing a transitive closure in one pass.
//!
//! If a view's only recursion hands groups along links, `r(K,M) :- link(K,J) & r(J,M)`, rounds would grow each group
//! once for each distance. Taking the keys from the far end of the links builds each group once.

use super::Engine;
use super::context::{Cx, Flow};
use super::spec::{Closure, Variant, WholeRule};
use super::waves::{Seeds, Target};
use crate::Value;
use crate::relation::{Batch, Set, Sink};

/// Gives each seed's key the groups of the seed's members.
static INHERIT: Variant = Variant { seed: None, inner: false, cost: 1, indexes: &[], run: inherit };

fn inherit(cx: &mut Cx<'_>, key: &[Value], others: &Set, sink: &mut Sink) -> Flow {
    cx.members(others).try_for_each(|other| sink.add_all(key[0], cx.group(sink.head, other)))
}

impl Engine {
    /// Closes the head of a rule under it, once the other rules have run.
    pub(super) fn close(&mut self, rule: &WholeRule, Closure { link, inverse, .. }: Closure) -> Flow {
        let link = link.index();
        // A view that is joined with itself is the closure of the tuples that it starts with.
        let own = (link == rule.head).then(|| self.store.relation(link).clone());
        let nodes = own.as_ref().unwrap_or(self.store.relation(link)).layers(inverse);
        self.cx().spend(nodes.len())?;
        if link != rule.head && (self.expects_changes || self.journal.open) {
            // An update follows the links both ways. Rounds would have left this index behind, too.
            self.store.relation(link).build_inverse();
        }
        let mut seeds = Batch::default();
        for layer in nodes.chunk_by(|a, b| a.layer == b.layer) {
            let links = own.as_ref().unwrap_or(self.store.relation(link));
            let links = |key| if inverse { links.lookup(0, &[key]) } else { links.group(key) };
            layer.iter().for_each(|node| seeds.push_group(node.key, links(node.key).clone()));
            self.inherit(rule, &mut seeds)?;
            // All the keys on a cycle have one group. Their leader collects it, and hands it back.
            for cycle in layer.chunk_by(|a, b| a.leader == b.leader).filter(|cycle| cycle.len() > 1) {
                let keys: Vec<_> = cycle.iter().map(|node| node.key).collect();
                seeds.push_group(cycle[0].leader, Set::from_distinct(&keys));
            }
            self.inherit(rule, &mut seeds)?;
            let followers = layer.iter().filter(|node| node.key != node.leader);
            followers.for_each(|node| seeds.push_group(node.key, Set::from_distinct(&[node.leader])));
            self.inherit(rule, &mut seeds)?;
        }
        Ok(())
    }

    /// Runs on the seeds, and empties them.
    fn inherit(&mut self, rule: &WholeRule, seeds: &mut Batch) -> Flow {
        if seeds.len() > 0 {
            self.run_variant(rule, &INHERIT, Seeds::Batch(seeds, 2), Target { instead: None, fresh: None })?;
        }
        seeds.clear(self.store.threads());
        Ok(())
    }
}
