//! The values of one column of a family, in the order of their bits.

use epilog_term::{Terms, Value};

use crate::game::collections::{OrderedMap, OrderedSet};
use crate::ir::{Predicate, Program};

/// A place where the atoms of a family differ: an argument, or a constant inside a compound argument.
#[derive(Clone)]
pub struct FamilyColumn {
    domain: OrderedSet<Value>,
    /// Whether the values are numbers or follow one another in a stated relation. Rules then tend to step from
    /// one to the next, which is a shift.
    pub is_coordinate: bool,
}

impl FamilyColumn {
    pub fn new(program: &Program, terms: &Terms, mut domain: OrderedSet<Value>) -> Self {
        domain.sort_by(|&left, &right| terms.compare(left, right));
        if domain.iter().all(|value| value.as_small().is_some()) {
            return Self { domain, is_coordinate: true };
        }
        match program.predicates.iter().find_map(|predicate| path_through(predicate, &domain)) {
            Some(path) => Self { domain: path, is_coordinate: true },
            None => Self { domain, is_coordinate: false },
        }
    }

    /// How many values it has.
    pub fn size(&self) -> usize {
        self.domain.len()
    }

    /// The place of a value among them.
    pub fn rank(&self, value: Value) -> usize {
        self.domain.get_index_of(&value).expect("a column has the values of all its family's atoms")
    }

    /// Whether `wider` has all these values and at most two more, as a board has beside the squares that pawns reach.
    pub fn nearly_fills(&self, wider: &Self) -> bool {
        self.size() > 2 && wider.size() <= self.size() + 2 && self.domain.is_subset(&wider.domain)
    }
}

/// The domain in the order in which a predicate's stated pairs lead through it, if they are one path through it all.
fn path_through(predicate: &Predicate, domain: &OrderedSet<Value>) -> Option<OrderedSet<Value>> {
    let mut links = 0;
    let mut successors = OrderedMap::default();
    let mut reached = OrderedSet::default();
    for fact in &predicate.facts {
        if let [from, to] = fact.arguments[..]
            && domain.contains(&from)
            && domain.contains(&to)
        {
            links += 1;
            successors.insert(from, to);
            reached.insert(to);
        }
    }
    if links + 1 != domain.len() {
        return None;
    }
    let first = domain.iter().copied().find(|value| !reached.contains(value));
    let walk = std::iter::successors(first, |value| successors.get(value).copied());
    let path: OrderedSet<Value> = walk.take(domain.len()).collect();
    (path.len() == domain.len()).then_some(path)
}
