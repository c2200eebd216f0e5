//! Collections that keep the order of insertion, so that no plan depends on a hash.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Index;

use epilog_term::IdVec;
use foldhash::fast::FixedState;

pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, FixedState>;
pub type OrderedSet<T> = indexmap::IndexSet<T, FixedState>;

/// Distinct items, each with the id that it got when it first came.
pub struct Numbered<Id, T> {
    items: OrderedSet<T>,
    ids: PhantomData<Id>,
}

impl<Id: From<usize> + Into<usize>, T: Hash + Eq> Numbered<Id, T> {
    /// The id of an item, which is added if it is new.
    pub fn intern(&mut self, item: T) -> Id {
        let (index, _) = self.items.insert_full(item);
        Id::from(index)
    }

    pub fn id_of(&self, item: &T) -> Option<Id> {
        self.items.get_index_of(item).map(Id::from)
    }

    /// The id that the next new item will get.
    pub fn next_id(&self) -> Id {
        Id::from(self.len())
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Id, &T)> {
        self.items.iter().enumerate().map(|(index, item)| (Id::from(index), item))
    }

    /// A list with an entry for each id so far.
    pub fn parallel<V: Clone>(&self, entry: V) -> IdVec<Id, V> {
        vec![entry; self.len()].into()
    }

    pub fn into_list(self) -> IdVec<Id, T> {
        self.items.into_iter().collect()
    }
}

impl<Id, T> Default for Numbered<Id, T> {
    fn default() -> Self {
        Self { items: OrderedSet::default(), ids: PhantomData }
    }
}

impl<Id: Into<usize>, T> Index<Id> for Numbered<Id, T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.items[id.into()]
    }
}

/// Hands out 0, 1, 2 and so on for each key: how often the key has come before.
pub struct Arrivals<K>(OrderedMap<K, usize>);

impl<K: Hash + Eq> Arrivals<K> {
    pub fn new() -> Self {
        Self(OrderedMap::default())
    }

    pub fn next(&mut self, key: K) -> usize {
        let count = self.0.entry(key).or_default();
        *count += 1;
        *count - 1
    }
}
