//! Adding many runs of values, repeats and all, to one set.

use std::cell::RefCell;

use super::set::{Buffer, Members, Raw, Set};
use crate::Value;

/// The widest range of values for which there are marks: 4 MB of them.
const MARKS: u32 = 1 << 25;

/// Some values, as a list or as the words of a bitset from a given word on.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Values(&'a [Value]),
    Words(u32, &'a [u64]),
}

/// The first value and the number of words of marks that cover some values, unless those lie too far apart.
#[derive(Clone, Copy)]
pub(super) struct Extent(Option<(u32, usize)>);

impl Extent {
    pub(super) fn of<'a>(lists: impl Iterator<Item = &'a [Value]>) -> Self {
        let widen =
            |(least, greatest): (u32, u32), value: &Value| (least.min(value.0), greatest.max(value.0));
        let (least, greatest) = lists.fold((u32::MAX, 0), |bounds, list| list.iter().fold(bounds, widen));
        Self(
            greatest
                .checked_sub(least)
                .filter(|&span| span < MARKS)
                .map(|span| (least, span as usize / 64 + 1)),
        )
    }
}

/// Room to work in. Each thread keeps its own, since clearing the marks anew would cost more than a small merge.
#[derive(Default)]
pub(super) struct Union {
    /// A bit for each value of an extent. All are clear between uses.
    marks: Vec<u64>,
    values: Vec<Value>,
    words: Vec<u64>,
    buffer: Buffer,
}

impl Union {
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static UNION: RefCell<Union> = RefCell::default());
        UNION.with_borrow_mut(|union| {
            let result = work(union);
            if union.values.len() + union.words.len() > 1 << 20 {
                *union = Self::default();
            }
            result
        })
    }

    /// Adds pieces to a set. `extent` covers those that are lists. Returns the new members if they are `wanted`.
    #[inline]
    pub(super) fn add<'a>(
        &mut self,
        set: &mut Set,
        pieces: impl Iterator<Item = Piece<'a>> + Clone,
        extent: Extent,
        wanted: bool,
    ) -> Set {
        let (mut count, mut dense) = (0, false);
        pieces.clone().for_each(|piece| match piece {
            Piece::Values(values) => count += values.len(),
            Piece::Words(..) => dense = true,
        });
        if dense && let Some(fresh) = self.add_words(set, pieces.clone()) {
            return fresh;
        }
        let fresh = match extent.0 {
            Some(extent) if !dense && count > 1 => self.add_by_marks(set, pieces, count, extent),
            _ => self.add_singly(set, pieces),
        };
        if wanted { Set::from_distinct(fresh) } else { Set::new() }
    }

    /// Unites the pieces a word at a time, if they lie close together.
    fn add_words<'a>(
        &mut self,
        set: &mut Set,
        pieces: impl Iterator<Item = Piece<'a>> + Clone,
    ) -> Option<Set> {
        let (mut start, mut end, mut size) = (u32::MAX, 0, 0);
        for piece in pieces.clone() {
            match piece {
                Piece::Values(values) => {
                    size += values.len();
                    values.iter().for_each(|v| (start, end) = (start.min(v.0 / 64), end.max(v.0 / 64 + 1)));
                }
                Piece::Words(first, words) => {
                    size += words.len();
                    (start, end) = (start.min(first), end.max(first + words.len() as u32));
                }
            }
        }
        if (end - start) as usize > 16 * size {
            return None;
        }
        let all = &mut self.words;
        all.clear();
        all.resize((end - start) as usize, 0);
        pieces.for_each(|piece| match piece {
            Piece::Values(values) => {
                values.iter().for_each(|v| all[(v.0 / 64 - start) as usize] |= 1 << (v.0 % 64))
            }
            Piece::Words(first, words) => {
                all[(first - start) as usize..].iter_mut().zip(words).for_each(|(word, more)| *word |= more);
            }
        });
        set.strike_from(start, all);
        let fresh = Set::from_words(start, all);
        set.add_disjoint(&fresh);
        Some(fresh)
    }

    /// Weeds out repeats with a bit for each value, and so without a search or a branch.
    #[inline]
    fn add_by_marks<'a>(
        &mut self,
        set: &mut Set,
        pieces: impl Iterator<Item = Piece<'a>>,
        count: usize,
        (least, words): (u32, usize),
    ) -> &[Value] {
        self.marks.resize(self.marks.len().max(words), 0);
        self.values.resize(self.values.len().max(count), Value::ANY);
        let (marks, values) = (&mut self.marks[..words], &mut self.values[..]);
        let place = |value: &Value| {
            (value.0.wrapping_sub(least) as usize / 64, 1 << (value.0.wrapping_sub(least) % 64))
        };
        // Marking the old members pays only if they are not far more than the new.
        let old = match set.raw() {
            Raw::Values(old) if old.len() <= 128 + 16 * count => Some(old),
            _ => None,
        };
        for (word, bit) in old.unwrap_or_default().iter().map(place) {
            marks.get_mut(word).into_iter().for_each(|word| *word |= bit);
        }
        let mut kept = 0;
        for piece in pieces {
            let Piece::Values(run) = piece else { continue };
            for value in run {
                let (word, bit) = place(value);
                values[kept] = *value;
                kept += usize::from(marks[word] & bit == 0);
                marks[word] |= bit;
            }
        }
        for list in [old.unwrap_or_default(), &values[..kept]] {
            list.iter()
                .map(place)
                .for_each(|(word, _)| marks.get_mut(word).into_iter().for_each(|word| *word = 0));
        }
        let mut fresh = &values[..kept];
        if old.is_none() {
            set.prepare_for_probes();
            fresh = set.strangers(fresh, &mut self.buffer);
        }
        set.extend_disjoint(fresh);
        fresh
    }

    fn add_singly<'a>(&mut self, set: &mut Set, pieces: impl Iterator<Item = Piece<'a>>) -> &[Value] {
        let (values, mut kept) = (&mut self.values, 0);
        let mut add = |value| {
            if set.insert(value) {
                values.resize(values.len().max(kept + 1), value);
                values[kept] = value;
                kept += 1;
            }
        };
        pieces.for_each(|piece| match piece {
            Piece::Values(run) => run.iter().copied().for_each(&mut add),
            Piece::Words(first, words) => Members::of_words(first, words).for_each(&mut add),
        });
        &self.values[..kept]
    }
}
