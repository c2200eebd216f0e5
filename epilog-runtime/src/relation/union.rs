//! Adding many values, repeats and all, to one set.

use std::cell::RefCell;

use super::range::ValueRange;
use super::set::bitset::{Bitset, WORD_BITS, mark, words_for};
use super::set::{Buffer, Members, Set, SetContents};
use crate::Value;

/// The widest range of values for which there are marks: 4 MB of them.
const MOST_MARKS: usize = 1 << 25;

/// A thread gives up its room to work in when that has grown past this many values and words.
const MOST_KEPT: usize = 1 << 20;

/// Going over a word or marking an old member is so cheap that it may be done this often for each value that comes.
const CHEAP_STEPS: usize = 16;

/// So many old members may be marked however few values come.
const ALWAYS_MARKED: usize = 128;

/// Some values to add to a set. They may repeat, and may be members already.
#[derive(Clone, Copy)]
pub(super) enum Addition<'a> {
    List(&'a [Value]),
    Bits(Bitset<'a>),
}

/// Whether the caller needs to know which members are new.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NewMembers {
    Wanted,
    Unwanted,
}

/// A stretch of values that is narrow enough to have a mark, which is a bit, for each.
#[derive(Clone, Copy)]
pub(super) struct MarkedRange {
    least: u32,
    words: usize,
}

impl MarkedRange {
    /// The stretch that covers a range, unless that is empty or too wide.
    pub(super) fn covering(range: ValueRange) -> Option<Self> {
        if range.is_empty() || range.span() >= MOST_MARKS {
            return None;
        }
        Some(Self { least: range.least, words: range.span() / WORD_BITS as usize + 1 })
    }

    /// The word of a value's mark. It is past the end of the marks for a value outside the stretch.
    #[inline(always)]
    fn word(self, Value(bits): Value) -> usize {
        (bits.wrapping_sub(self.least) / WORD_BITS) as usize
    }

    #[inline(always)]
    fn bit(self, Value(bits): Value) -> u64 {
        1 << (bits.wrapping_sub(self.least) % WORD_BITS)
    }

    /// Marks those of the values that lie in the stretch.
    #[inline(always)]
    fn mark(self, marks: &mut [u64], values: &[Value]) {
        for &value in values {
            if let Some(word) = marks.get_mut(self.word(value)) {
                *word |= self.bit(value);
            }
        }
    }

    /// Clears the marks of these values, and of their neighbours.
    #[inline(always)]
    fn wipe(self, marks: &mut [u64], values: &[Value]) {
        for &value in values {
            if let Some(word) = marks.get_mut(self.word(value)) {
                *word = 0;
            }
        }
    }
}

/// Room to work in. Each thread keeps its own, since clearing the marks anew would cost more than a small merge.
#[derive(Default)]
pub(super) struct UnionScratch {
    /// The marks of a [`MarkedRange`]. All are clear between uses.
    marks: Vec<u64>,
    values: Vec<Value>,
    words: Vec<u64>,
    buffer: Buffer,
}

impl UnionScratch {
    /// Lends out this thread's room.
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SCRATCH: RefCell<UnionScratch> = RefCell::default());
        SCRATCH.with_borrow_mut(|scratch| {
            let result = work(scratch);
            if scratch.values.len() + scratch.words.len() > MOST_KEPT {
                *scratch = Self::default();
            }
            result
        })
    }

    /// Adds values to a set. `marked`, if there is one, covers the additions that are lists.
    ///
    /// It returns the new members. If they are unwanted, it may return the empty set instead.
    #[inline]
    pub(super) fn add<'a>(
        &mut self,
        set: &mut Set,
        additions: impl Iterator<Item = Addition<'a>> + Clone,
        marked: Option<MarkedRange>,
        new_members: NewMembers,
    ) -> Set {
        let mut listed = 0;
        let mut has_bitset = false;
        for addition in additions.clone() {
            match addition {
                Addition::List(values) => listed += values.len(),
                Addition::Bits(_) => has_bitset = true,
            }
        }
        if has_bitset && let Some(fresh) = self.add_by_words(set, additions.clone()) {
            return fresh;
        }
        let fresh = match marked {
            Some(marked) if !has_bitset && listed > 1 => self.add_by_marks(set, additions, listed, marked),
            _ => self.add_singly(set, additions),
        };
        match new_members {
            NewMembers::Wanted => Set::from_distinct(fresh),
            NewMembers::Unwanted => Set::new(),
        }
    }

    /// Unites the additions a word at a time and returns the new members, unless they lie too far apart.
    fn add_by_words<'a>(
        &mut self,
        set: &mut Set,
        additions: impl Iterator<Item = Addition<'a>> + Clone,
    ) -> Option<Set> {
        let mut first = u32::MAX;
        let mut end = 0;
        let mut size = 0_usize;
        for addition in additions.clone() {
            let (numbers, len) = match addition {
                Addition::List(values) => (words_for(ValueRange::of_slice(values)), values.len()),
                Addition::Bits(bitset) => (bitset.numbers(), bitset.words.len()),
            };
            debug_assert!(len > 0, "an addition beside a bitset is a run, and no run is empty");
            first = first.min(numbers.start);
            end = end.max(numbers.end);
            size += len;
        }
        let word_count = (end - first) as usize;
        if word_count.div_ceil(CHEAP_STEPS) > size {
            return None;
        }
        let words = &mut self.words;
        words.clear();
        words.resize(word_count, 0);
        for addition in additions {
            match addition {
                Addition::List(values) => mark(first, words, values.iter().copied()),
                Addition::Bits(bitset) => bitset.mark_in(first, words),
            }
        }
        set.strike_from(first, words);
        let fresh = Set::from_bitset(Bitset { first, words });
        set.add_disjoint(&fresh);
        Some(fresh)
    }

    /// Adds lists of `listed` values in all, and returns the new members. A mark for each value weeds out the
    /// repeats without a search or a branch.
    #[inline]
    fn add_by_marks<'a>(
        &mut self,
        set: &mut Set,
        additions: impl Iterator<Item = Addition<'a>>,
        listed: usize,
        marked: MarkedRange,
    ) -> &[Value] {
        self.marks.resize(self.marks.len().max(marked.words), 0);
        self.values.resize(self.values.len().max(listed), Value::ANY);
        let marks = &mut self.marks[..marked.words];
        let unmarked = &mut self.values[..];

        let old_members = members_worth_marking(set, listed);
        if let Some(old_members) = old_members {
            marked.mark(marks, old_members);
        }
        let mut count = 0;
        for addition in additions {
            let Addition::List(values) = addition else { unreachable!("marks are used only for lists") };
            for &value in values {
                let word = &mut marks[marked.word(value)];
                unmarked[count] = value;
                count += usize::from(*word & marked.bit(value) == 0);
                *word |= marked.bit(value);
            }
        }
        let unmarked = &unmarked[..count];
        marked.wipe(marks, unmarked);

        let fresh = if let Some(old_members) = old_members {
            marked.wipe(marks, old_members);
            unmarked
        } else {
            set.prepare_for_searches();
            set.non_members(unmarked, &mut self.buffer)
        };
        set.extend_disjoint(fresh);
        fresh
    }

    /// Adds the values one by one, and returns the new members.
    fn add_singly<'a>(&mut self, set: &mut Set, additions: impl Iterator<Item = Addition<'a>>) -> &[Value] {
        // The list is written over and never cut, so that `add_by_marks` need not fill it again.
        let fresh = &mut self.values;
        let mut count = 0;
        let mut add = |value| {
            if set.insert(value) {
                fresh.resize(fresh.len().max(count + 1), value);
                fresh[count] = value;
                count += 1;
            }
        };
        for addition in additions {
            match addition {
                Addition::List(values) => {
                    for &value in values {
                        add(value);
                    }
                }
                Addition::Bits(bitset) => {
                    for value in Members::of_bitset(bitset) {
                        add(value);
                    }
                }
            }
        }
        &self.values[..count]
    }
}

/// The members of a set, if marking them is quicker than searching it for each of the values that come.
#[inline]
fn members_worth_marking(set: &Set, coming: usize) -> Option<&[Value]> {
    let SetContents::Packed(members) = set.contents() else { return None };
    let are_few = members.len().div_ceil(CHEAP_STEPS) <= ALWAYS_MARKED / CHEAP_STEPS + coming;
    are_few.then_some(members)
}
