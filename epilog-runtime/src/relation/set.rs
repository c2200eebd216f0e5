//! A set of values that picks its own layout.

use crate::Value;

/// Marks a free place. It is never a member, since relations hold only ground terms.
const FREE: Value = Value::ANY;
const FEW: usize = 7;
/// Up to this many members, comparing them all at once beats hashing.
const LISTED: usize = 32;

/// A set of values: inline while tiny, then a list, then a hash table, or a bitset whenever that is smaller.
#[derive(Clone, Debug)]
pub struct Set(Layout);

#[derive(Clone, Debug)]
enum Layout {
    Few {
        len: u8,
        items: [Value; FEW],
    },
    /// The members come first, and the capacity is a multiple of eight.
    List {
        len: u32,
        items: Box<[Value]>,
    },
    /// Linear probing, at most three quarters full. The capacity is a power of two.
    Hash {
        len: u32,
        items: Box<[Value]>,
    },
    /// Word `i` covers the 64 values from `64 * (first + i)`.
    Bits {
        len: u32,
        first: u32,
        words: Box<[u64]>,
    },
}

/// A set's storage, for copying in bulk.
pub(crate) enum Raw<'a> {
    Values(&'a [Value]),
    /// Members with [`Value::ANY`] between them.
    Scattered(&'a [Value]),
    Words(u32, &'a [u64]),
}

impl Default for Set {
    fn default() -> Self {
        Self::new()
    }
}

#[inline]
fn home(value: Value, capacity: usize) -> usize {
    (u64::from(value.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (capacity - 1)
}

/// The place of `value` in a hash table, or the free place where it belongs.
#[inline]
fn probe(items: &[Value], value: Value) -> usize {
    let mut place = home(value, items.len());
    while items[place] != value && items[place] != FREE {
        place = (place + 1) & (items.len() - 1);
    }
    place
}

/// A search without early exit, which compiles to vector instructions.
#[inline]
fn among<const N: usize>(items: &[Value; N], value: Value) -> bool {
    items.iter().fold(false, |found, &item| found | (item == value))
}

#[inline]
fn listed(items: &[Value], value: Value) -> bool {
    items.as_chunks::<8>().0.iter().any(|chunk| among(chunk, value))
}

impl Set {
    /// The empty set.
    pub const fn new() -> Self {
        Self(Layout::Few { len: 0, items: [FREE; FEW] })
    }

    /// The empty set, for as long as anyone needs it.
    #[inline]
    pub(crate) fn empty() -> &'static Self {
        static EMPTY: Set = Set::new();
        &EMPTY
    }

    /// An empty set laid out for `len` members between two values.
    fn with_room(len: usize, least: Value, greatest: Value) -> Self {
        let (first, words) = (least.0 / 64, (greatest.0 / 64 - least.0 / 64) as usize + 1);
        Self(if len <= FEW {
            return Self::new();
        } else if words <= len {
            Layout::Bits { len: 0, first, words: vec![0; words].into() }
        } else if len <= LISTED {
            Layout::List { len: 0, items: vec![FREE; len.next_multiple_of(8)].into() }
        } else {
            Layout::Hash { len: 0, items: vec![FREE; (len * 3 / 2).next_power_of_two()].into() }
        })
    }

    /// The set of these values, which may repeat.
    pub(crate) fn from_values(values: &[Value]) -> Self {
        let mut set = Self::new();
        set.reserve(values);
        for &value in values {
            set.insert(value);
        }
        set
    }

    /// The set of the bits in `words`, of which the first is word number `first`.
    pub(crate) fn from_words(first: u32, words: &[u64]) -> Self {
        let Some(start) = words.iter().position(|&word| word != 0) else { return Self::new() };
        let end = words.iter().rposition(|&word| word != 0).unwrap_or(start) + 1;
        let (first, words) = (first + start as u32, &words[start..end]);
        let len: u32 = words.iter().map(|word| word.count_ones()).sum();
        if len as usize > FEW && words.len() <= len as usize {
            return Self(Layout::Bits { len, first, words: words.into() });
        }
        let last = first + (words.len() as u32 - 1);
        let mut set = Self::with_room(len as usize, Value(first * 64), Value(last * 64));
        for value in Members::of_words(first, words) {
            set.insert(value);
        }
        set
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        match self.0 {
            Layout::Few { len, .. } => len as usize,
            Layout::List { len, .. } | Layout::Hash { len, .. } | Layout::Bits { len, .. } => len as usize,
        }
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes that it holds outside itself.
    pub(crate) fn bytes(&self) -> usize {
        match &self.0 {
            Layout::Few { .. } => 0,
            Layout::List { items, .. } | Layout::Hash { items, .. } => size_of_val(&**items),
            Layout::Bits { words, .. } => size_of_val(&**words),
        }
    }

    /// Whether a ground value is a member.
    #[inline]
    pub fn contains(&self, value: Value) -> bool {
        match &self.0 {
            Layout::Few { items, .. } => among(items, value),
            Layout::List { items, .. } => listed(items, value),
            Layout::Hash { items, .. } => items[probe(items, value)] == value,
            Layout::Bits { first, words, .. } => words
                .get((value.0 / 64).wrapping_sub(*first) as usize)
                .is_some_and(|word| word >> (value.0 % 64) & 1 != 0),
        }
    }

    /// Adds a value, and says whether it was new.
    #[inline]
    pub(crate) fn insert(&mut self, value: Value) -> bool {
        match &mut self.0 {
            Layout::Few { items, .. } if among(items, value) => return false,
            Layout::Few { len, items } if (*len as usize) < FEW => {
                items[*len as usize] = value;
                *len += 1;
            }
            Layout::List { items, .. } if listed(items, value) => return false,
            Layout::List { len, items } if (*len as usize) < items.len() => {
                items[*len as usize] = value;
                *len += 1;
            }
            Layout::Hash { len, items } => {
                let place = probe(items, value);
                if items[place] == value {
                    return false;
                } else if *len as usize * 4 >= items.len() * 3 {
                    self.grow(value);
                } else {
                    items[place] = value;
                    *len += 1;
                }
            }
            Layout::Bits { len, first, words } => {
                match words.get_mut((value.0 / 64).wrapping_sub(*first) as usize) {
                    Some(word) => {
                        let new = *word >> (value.0 % 64) & 1 == 0;
                        *word |= 1 << (value.0 % 64);
                        *len += u32::from(new);
                        return new;
                    }
                    None => self.grow(value),
                }
            }
            Layout::Few { .. } | Layout::List { .. } => self.grow(value),
        }
        true
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, value: Value) {
        self.make_room(self.len().max(1), value, value);
        self.insert(value);
    }

    /// Makes room for these values at once, if the set is small beside them.
    #[inline]
    pub(crate) fn reserve(&mut self, values: &[Value]) {
        let room = match &self.0 {
            Layout::Few { .. } => FEW,
            Layout::List { items, .. } => items.len(),
            Layout::Hash { items, .. } => items.len() * 3 / 4,
            Layout::Bits { .. } => return,
        };
        // Repeats cannot be told yet, so a long run is left to grow the set as it turns out to need.
        if self.len() + values.len() > room && (self.len()..=4096).contains(&values.len()) {
            let (least, greatest) = bounds(values.iter().copied());
            self.make_room(values.len(), least, greatest);
        }
    }

    /// Lays the set out anew, with room for `more` members between two values.
    fn make_room(&mut self, more: usize, least: Value, greatest: Value) {
        if let Layout::Bits { len, first, words } = &mut self.0 {
            let (old_end, slack) = (*first + words.len() as u32, words.len() as u32 / 4);
            let start = if least.0 / 64 < *first { (least.0 / 64).saturating_sub(slack) } else { *first };
            let end =
                if greatest.0 / 64 >= old_end { (greatest.0 / 64 + 1 + slack).min(1 << 26) } else { old_end };
            if (start, end) == (*first, old_end) {
                return;
            } else if (end - start) as usize <= 2 * (*len as usize + more) {
                let mut wider = vec![0; (end - start) as usize];
                wider[(*first - start) as usize..][..words.len()].copy_from_slice(words);
                (*first, *words) = (start, wider.into());
                return;
            }
        }
        let (least, greatest) = bounds(self.iter().chain([least, greatest]));
        let mut roomier = Self::with_room(self.len() + more, least, greatest);
        for value in self.iter() {
            roomier.insert(value);
        }
        *self = roomier;
    }

    /// Clears in `words` the bits of this set's members.
    pub(crate) fn strike_from(&self, from: u32, words: &mut [u64]) {
        if let Layout::Bits { first, words: own, .. } = &self.0 {
            let start = from.max(*first);
            let theirs = words.iter_mut().skip((start - from) as usize);
            theirs.zip(own.iter().skip((start - first) as usize)).for_each(|(word, own)| *word &= !own);
        } else if self.len() <= 64 * words.len() {
            for value in self.iter() {
                if let Some(word) = words.get_mut((value.0 / 64).wrapping_sub(from) as usize) {
                    *word &= !(1 << (value.0 % 64));
                }
            }
        } else {
            for (number, word) in (from..).zip(words) {
                for value in Members::of_words(number, &[*word]).filter(|&value| self.contains(value)) {
                    *word &= !(1 << (value.0 % 64));
                }
            }
        }
    }

    /// Adds the members of a set that has none in common with this one.
    pub(crate) fn add_disjoint(&mut self, other: &Self) {
        if let Layout::Bits { len: more, first: from, words: theirs } = &other.0 {
            if !matches!(self.0, Layout::Hash { len, .. } if len > *more) {
                self.make_room(
                    *more as usize,
                    Value(from * 64),
                    Value((from + (theirs.len() as u32 - 1)) * 64),
                );
            }
            if let Layout::Bits { len, first, words } = &mut self.0 {
                words[(from - *first) as usize..].iter_mut().zip(theirs).for_each(|(word, new)| *word |= new);
                *len += more;
                return;
            }
        }
        for value in other.iter() {
            self.insert(value);
        }
    }

    /// Removes a value, and says whether it was there.
    #[inline]
    pub(crate) fn remove(&mut self, value: Value) -> bool {
        if !self.contains(value) {
            return false;
        }
        match &mut self.0 {
            Layout::Few { len, items } => {
                unlist(&mut items[..*len as usize], value);
                *len -= 1;
            }
            Layout::List { len: 1, .. } | Layout::Hash { len: 1, .. } | Layout::Bits { len: 1, .. } => {
                *self = Self::new();
            }
            Layout::List { len, items } => {
                unlist(&mut items[..*len as usize], value);
                *len -= 1;
            }
            Layout::Hash { len, items } => {
                unhash(items, value);
                *len -= 1;
            }
            Layout::Bits { len, first, words } => {
                words[(value.0 / 64 - *first) as usize] &= !(1 << (value.0 % 64));
                *len -= 1;
            }
        }
        true
    }

    #[inline]
    pub(crate) fn raw(&self) -> Raw<'_> {
        match &self.0 {
            Layout::Few { len, items } => Raw::Values(&items[..*len as usize]),
            Layout::List { len, items } => Raw::Values(&items[..*len as usize]),
            Layout::Hash { items, .. } => Raw::Scattered(items),
            Layout::Bits { first, words, .. } => Raw::Words(*first, words),
        }
    }

    /// The members, in no particular order.
    #[inline]
    pub fn iter(&self) -> Members<'_> {
        match self.raw() {
            Raw::Values(items) | Raw::Scattered(items) => {
                Members { items: items.iter(), ..Members::below(0) }
            }
            Raw::Words(first, words) => Members::of_words(first, words),
        }
    }
}

fn bounds(values: impl Iterator<Item = Value>) -> (Value, Value) {
    values
        .fold((Value(u32::MAX), Value(0)), |(least, greatest), value| (least.min(value), greatest.max(value)))
}

#[inline]
fn unlist(items: &mut [Value], value: Value) {
    if let Some(place) = items.iter().position(|&item| item == value) {
        items[place] = items[items.len() - 1];
        items[items.len() - 1] = FREE;
    }
}

/// Takes a member out of a hash table, and puts back the run after it so that no probe meets a gap.
fn unhash(items: &mut [Value], value: Value) {
    let mut place = probe(items, value);
    items[place] = FREE;
    loop {
        place = (place + 1) & (items.len() - 1);
        let moved = std::mem::replace(&mut items[place], FREE);
        if moved == FREE {
            return;
        }
        items[probe(items, moved)] = moved;
    }
}

/// The members of a [`Set`]. One type walks every layout, so that a join loop is compiled once.
pub struct Members<'a> {
    items: std::slice::Iter<'a, Value>,
    word: u64,
    /// The value of the lowest bit of `word`.
    base: u32,
    words: std::slice::Iter<'a, u64>,
}

impl<'a> Members<'a> {
    /// The raw values below `count`, which is less than 64.
    #[inline]
    pub(crate) fn below(count: usize) -> Self {
        Self { items: [].iter(), word: (1 << count) - 1, base: 0, words: [].iter() }
    }

    #[inline]
    pub(crate) fn of_words(first: u32, words: &'a [u64]) -> Self {
        Self { items: [].iter(), word: 0, base: (first * 64).wrapping_sub(64), words: words.iter() }
    }
}

impl Iterator for Members<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        if let Some(&value) = self.items.find(|&&item| item != FREE) {
            return Some(value);
        }
        while self.word == 0 {
            self.word = *self.words.next()?;
            self.base = self.base.wrapping_add(64);
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(Value(self.base + bit))
    }
}
