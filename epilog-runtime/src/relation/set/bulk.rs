//! Work on many members at once. Each loop is specialised to a layout and, where it can be, free of branches.

use once_cell::race::OnceBox;

use super::{
    FEW, FREE, Layout, Members, Raw, SCANNED, Set, among, bounds, hashed, listed, marked, probe, table_for,
    table_of,
};
use crate::Value;

/// Room for the members of an intersection, which one loop uses over and over.
pub struct Buffer {
    few: [Value; SCANNED],
    many: Vec<Value>,
}

impl Default for Buffer {
    #[inline]
    fn default() -> Self {
        Self { few: [FREE; SCANNED], many: Vec::new() }
    }
}

impl Buffer {
    #[inline]
    fn room(&mut self, len: usize) -> &mut [Value] {
        if len <= SCANNED {
            return &mut self.few;
        } else if len > self.many.len() {
            self.many.resize(len, FREE);
        }
        &mut self.many
    }
}

/// Copies the values that pass a test to the start of `out`, which has room for all, and returns their number.
#[inline(always)]
fn select(values: impl Iterator<Item = Value>, out: &mut [Value], test: impl Fn(Value) -> bool) -> usize {
    values.fold(0, |count, value| {
        out[count] = value;
        count + usize::from(test(value))
    })
}

fn mark(first: u32, words: &mut [u64], values: impl Iterator<Item = Value>) {
    values.for_each(|value| words[(value.0 / 64 - first) as usize] |= 1 << (value.0 % 64));
}

impl Set {
    /// The set of these values, which are distinct.
    #[inline]
    pub(crate) fn from_distinct(values: &[Value]) -> Self {
        let mut set = Self::new();
        set.extend_disjoint(values);
        set
    }

    /// The set of the bits in `words`, of which the first is word number `first`.
    pub(crate) fn from_words(first: u32, words: &[u64]) -> Self {
        let Some(start) = words.iter().position(|&word| word != 0) else { return Self::new() };
        let end = words.iter().rposition(|&word| word != 0).unwrap_or(start) + 1;
        let (first, words) = (first + start as u32, &words[start..end]);
        let len: u32 = words.iter().map(|word| word.count_ones()).sum();
        let mut members = Members::of_words(first, words);
        Self(if len as usize <= FEW {
            Layout::Few { len: len as u8, items: std::array::from_fn(|_| members.next().unwrap_or(FREE)) }
        } else if words.len() <= len as usize {
            Layout::Bits { len, first, words: words.into() }
        } else {
            let items = (0..len.next_multiple_of(8)).map(|_| members.next().unwrap_or(FREE)).collect();
            Layout::List { len, items, table: OnceBox::new() }
        })
    }

    /// Adds distinct values, none of which is a member.
    #[inline]
    pub(crate) fn extend_disjoint(&mut self, values: &[Value]) {
        match &mut self.0 {
            Layout::Few { len, items } if *len as usize + values.len() <= FEW => {
                // A loop of fixed length beats a call to `memcpy`.
                for (place, item) in items.iter_mut().enumerate() {
                    *item = values.get(place.wrapping_sub(*len as usize)).copied().unwrap_or(*item);
                }
                *len += values.len() as u8;
            }
            _ if values.is_empty() => {}
            _ => self.extend_many(values),
        }
    }

    fn extend_many(&mut self, values: &[Value]) {
        let (total, new) = (self.len() + values.len(), || values.iter().copied());
        match &mut self.0 {
            Layout::List { len, items, table } if total <= items.len() && table.get().is_none() => {
                items[*len as usize..total].copy_from_slice(values);
                *len = total as u32;
            }
            Layout::Hash { len, items } if total * 4 <= items.len() * 3 => {
                new().for_each(|value| items[probe(items, value)] = value);
                *len = total as u32;
            }
            _ => {
                let (least, greatest) = bounds(new());
                match self.widen(values.len(), least.0 / 64, greatest.0 / 64 + 1) {
                    Some((first, words)) => mark(first, words, new()),
                    None => self.lay_out(values, least, greatest),
                }
            }
        }
    }

    /// The words of a bitset, made to cover a range and counted as having `more` members, unless it would be sparse.
    fn widen(&mut self, more: usize, start: u32, end: u32) -> Option<(u32, &mut [u64])> {
        let Layout::Bits { len, first, words } = &mut self.0 else { return None };
        let (old_end, slack) = (*first + words.len() as u32, words.len() as u32 / 4);
        if start < *first || end > old_end {
            let start = if start < *first { start.saturating_sub(slack) } else { *first };
            let end = if end > old_end { (end + slack).min(1 << 26) } else { old_end };
            if (end - start) as usize > 2 * (*len as usize + more) {
                return None;
            }
            let mut wider = Vec::with_capacity((end - start) as usize);
            wider.resize((*first - start) as usize, 0);
            wider.extend_from_slice(words);
            wider.resize((end - start) as usize, 0);
            let words = std::mem::replace(words, wider.into());
            Self(Layout::Bits { len: *len, first: std::mem::replace(first, start), words }).retire();
        }
        *len += more as u32;
        Some((*first, words))
    }

    /// Lays the set out anew, with further values that lie between two bounds.
    fn lay_out(&mut self, values: &[Value], least: Value, greatest: Value) {
        let (total, all) = (self.len() + values.len(), || self.iter().chain(values.iter().copied()));
        let (old_least, old_greatest) = match self.raw() {
            Raw::Values(old) => bounds(old.iter().copied()),
            _ => bounds(self.iter()),
        };
        let (first, len) = (least.min(old_least).0 / 64, total as u32);
        let span = (greatest.max(old_greatest).0 / 64 - first) as usize + 1;
        let probed = match &self.0 {
            Layout::List { table, .. } => table.get().is_some(),
            layout => matches!(layout, Layout::Hash { .. }),
        };
        let layout = if span <= total.max(2 * self.len()) {
            let mut words: Box<[u64]> = std::iter::repeat_n(0, span).collect();
            mark(first, &mut words, all());
            Layout::Bits { len, first, words }
        } else if probed {
            Layout::Hash { len, items: table_of(all(), total) }
        } else {
            // A set that has grown before is likely to again.
            let capacity = total.max(3 * self.len()).next_multiple_of(8);
            let capacity = if total <= SCANNED { capacity.min(SCANNED) } else { capacity };
            let mut items = Vec::with_capacity(capacity);
            match self.raw() {
                Raw::Values(old) => items.extend_from_slice(old),
                _ => items.extend(self.iter()),
            }
            items.extend_from_slice(values);
            items.resize(capacity, FREE);
            Layout::List { len, items: items.into(), table: OnceBox::new() }
        };
        std::mem::replace(self, Self(layout)).retire();
    }

    /// Adds the members of a set that has none in common with this one.
    pub(crate) fn add_disjoint(&mut self, other: &Self) {
        match other.raw() {
            _ if self.is_empty() => self.clone_from(other),
            Raw::Values(values) => self.extend_disjoint(values),
            Raw::Words(from, theirs) => {
                match (self.len(), self.widen(other.len(), from, from + theirs.len() as u32)) {
                    (_, Some((first, words))) => {
                        words[(from - first) as usize..]
                            .iter_mut()
                            .zip(theirs)
                            .for_each(|(word, new)| *word |= new);
                    }
                    (len, None) if len < other.len() => {
                        let old = std::mem::replace(self, other.clone());
                        self.add_disjoint(&old);
                        old.retire();
                    }
                    (_, None) => self.extend_disjoint(&other.iter().collect::<Vec<_>>()),
                }
            }
            Raw::Scattered(_) => self.extend_disjoint(&other.iter().collect::<Vec<_>>()),
        }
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

    /// Whether it is quick to see that every member of another set is a member of this.
    #[inline]
    pub(crate) fn plainly_covers(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Layout::Bits { first, words, .. }, Layout::Few { items, .. }) => {
                items.iter().take_while(|&&item| item != FREE).all(|&item| marked(*first, words, item))
            }
            (Layout::Few { items: own, .. }, Layout::Few { len, items }) => {
                items[..*len as usize].iter().all(|&item| among(own, item))
            }
            (Layout::Bits { first, words, .. }, Layout::Bits { first: from, words: theirs, .. }) => {
                let own = |number: u32| words.get(number.wrapping_sub(*first) as usize).copied().unwrap_or(0);
                (*from..).zip(theirs).fold(0, |missing, (number, word)| missing | word & !own(number)) == 0
            }
            _ => false,
        }
    }

    /// Copies to `out` the values that are members, or else those that are not, and returns their number.
    #[inline(always)]
    fn sift(&self, values: impl Iterator<Item = Value>, out: &mut [Value], members: bool) -> usize {
        match &self.0 {
            Layout::Few { items, .. } => select(values, out, |value| among(items, value) == members),
            Layout::List { items, .. } if items.len() <= SCANNED => {
                select(values, out, |value| listed(items, value) == members)
            }
            Layout::List { len, items, table } => {
                let table = table_for(&items[..*len as usize], table);
                select(values, out, |value| hashed(table, value) == members)
            }
            Layout::Hash { items, .. } => select(values, out, |value| hashed(items, value) == members),
            Layout::Bits { first, words, .. } => {
                select(values, out, |value| marked(*first, words, value) == members)
            }
        }
    }

    /// The values that are not members.
    pub(crate) fn strangers<'b>(&self, values: &[Value], buffer: &'b mut Buffer) -> &'b [Value] {
        let out = buffer.room(values.len());
        let count = self.sift(values.iter().copied(), out, false);
        &out[..count]
    }

    /// The members that are also in another set, which should be the larger.
    #[inline(always)]
    pub(crate) fn intersection<'b>(&self, other: &Self, buffer: &'b mut Buffer) -> &'b mut [Value] {
        // The innermost loops of a multiway join meet tiny sets. A fixed number of probes has no branch to mispredict.
        let Layout::Few { len: ..=4, items: [a, b, c, d, ..] } = self.0 else {
            return self.larger_intersection(other, buffer);
        };
        let values = [a, b, c, d];
        let mut found = [0_u32; 4];
        match &other.0 {
            Layout::Few { items, .. } => {
                for item in items {
                    (0..4).for_each(|lane| found[lane] |= u32::from(values[lane].0 == item.0));
                }
                (0..4).for_each(|lane| found[lane] &= u32::from(values[lane] != FREE));
            }
            Layout::Bits { first, words, .. } => {
                found = values.map(|value| {
                    let place = (value.0 / 64).wrapping_sub(*first) as usize;
                    u32::from(place < words.len())
                        & (words[place.min(words.len() - 1)] >> (value.0 % 64)) as u32
                });
            }
            _ => return self.larger_intersection(other, buffer),
        }
        let mut count = 0;
        for (value, found) in values.into_iter().zip(found) {
            buffer.few[count] = value;
            count += (found & 1) as usize;
        }
        &mut buffer.few[..count]
    }

    fn larger_intersection<'b>(&self, other: &Self, buffer: &'b mut Buffer) -> &'b mut [Value] {
        let out = buffer.room(self.len());
        let count = match (self.raw(), other.raw()) {
            (Raw::Values(values), _) => other.sift(values.iter().copied(), out, true),
            (Raw::Words(first, words), Raw::Words(from, theirs)) => {
                let start = first.max(from);
                let pairs = words
                    .iter()
                    .skip((start - first) as usize)
                    .zip(theirs.iter().skip((start - from) as usize));
                let mut count = 0;
                for (number, mut word) in (start..).zip(pairs.map(|(own, their)| own & their)) {
                    while word != 0 {
                        out[count] = Value(number * 64 + word.trailing_zeros());
                        (count, word) = (count + 1, word & (word - 1));
                    }
                }
                count
            }
            _ => other.sift(self.iter(), out, true),
        };
        &mut out[..count]
    }

    /// Moves the values that are members to the front, and returns them.
    pub(crate) fn keep<'v>(&self, values: &'v mut [Value]) -> &'v mut [Value] {
        let mut count = 0;
        for place in 0..values.len() {
            values[count] = values[place];
            count += usize::from(self.contains(values[count]));
        }
        &mut values[..count]
    }
}
