//! Computing a transitive closure in one pass.
//!
//! If a view's only recursion hands groups along links, `r(K,M) :- link(K,J) & r(J,M)`, rounds would grow each group
//! once for each distance. Taking the keys from the far end of the links, a layer at a time, builds each group once.

use epilog_term::shapes::Closure;

use super::seeds::SeedSource;
use super::waves::{DerivedTarget, run_variant};
use crate::Value;
use crate::engine::code::{VariantSpec, WholeRuleSpec};
use crate::engine::halt::Flow;
use crate::engine::reading::ReadAccess;
use crate::engine::rule::Cx;
use crate::relation::{Batch, LayeredKey, Relation, Set, Sink};

/// A seed is an heir, with the keys that it inherits from. The heir gets the members of all their groups.
static INHERIT: VariantSpec = VariantSpec { seed: None, inner: false, cost: 1, indexes: &[], run: inherit };

fn inherit(cx: &mut Cx<'_>, heir: &[Value], givers: &Set, sink: &mut Sink) -> Flow {
    let view = cx.relation(sink.head);
    for giver in cx.members(givers) {
        sink.add_all(heir[0], view.group(giver))?;
    }
    Ok(())
}

/// Closes the head of a rule under it, once the other rules have run.
pub(super) fn close(reading: &mut ReadAccess<'_>, rule: &WholeRuleSpec, closure: Closure) -> Flow {
    let links = ClosureLinks::new(reading, rule, closure);
    let layered_keys = links.layered_keys(reading);
    reading.cx().spend(layered_keys.len())?;
    if reading.expects_changes && links.snapshot.is_none() {
        // An update follows the links both ways. Rounds would have left this index behind, too.
        reading.relation(closure.link).build_inverse();
    }
    let mut seeds = Batch::default();
    for layer in layered_keys.chunk_by(|left, right| left.layer == right.layer) {
        for &LayeredKey { key, .. } in layer {
            seeds.push_group(key, links.linked_to(reading, key).clone());
        }
        hand_on(reading, rule, &mut seeds)?;

        // All the keys on a cycle have one group. Their leader collects it, and hands it back.
        for cycle in layer.chunk_by(|left, right| left.leader == right.leader).filter(|keys| keys.len() > 1) {
            let keys: Vec<_> = cycle.iter().map(|on_cycle| on_cycle.key).collect();
            seeds.push_group(cycle[0].leader, Set::from_distinct(&keys));
        }
        hand_on(reading, rule, &mut seeds)?;

        for &LayeredKey { key, leader, .. } in layer {
            if key != leader {
                seeds.push_group(key, Set::from_distinct(&[leader]));
            }
        }
        hand_on(reading, rule, &mut seeds)?;
    }
    Ok(())
}

/// Runs [`INHERIT`] on the seeds, and empties them.
fn hand_on(reading: &mut ReadAccess<'_>, rule: &WholeRuleSpec, seeds: &mut Batch) -> Flow {
    if !seeds.is_empty() {
        let source = SeedSource::Batch { batch: seeds, arity: 2 };
        run_variant(reading, rule, &INHERIT, source, DerivedTarget::default())?;
    }
    seeds.clear(reading.facts.threads());
    Ok(())
}

/// The links along which groups are handed.
struct ClosureLinks {
    closure: Closure,
    /// A view that is joined with itself is the closure of the tuples that it starts with. These are those.
    snapshot: Option<Relation>,
}

impl ClosureLinks {
    fn new(reading: &ReadAccess<'_>, rule: &WholeRuleSpec, closure: Closure) -> Self {
        let is_own_link = closure.link == rule.head;
        Self { closure, snapshot: is_own_link.then(|| reading.relation(closure.link).clone()) }
    }

    fn relation<'a>(&'a self, reading: &'a ReadAccess<'_>) -> &'a Relation {
        self.snapshot.as_ref().unwrap_or_else(|| reading.relation(self.closure.link))
    }

    /// The keys that have links, from the far end.
    fn layered_keys(&self, reading: &ReadAccess<'_>) -> Vec<LayeredKey> {
        let links = self.relation(reading);
        if self.closure.inverse { links.layers_by_member() } else { links.layers_by_key() }
    }

    /// The keys that one is linked to.
    fn linked_to<'a>(&'a self, reading: &'a ReadAccess<'_>, key: Value) -> &'a Set {
        let links = self.relation(reading);
        if self.closure.inverse { links.keys_of(key) } else { links.group(key) }
    }
}
