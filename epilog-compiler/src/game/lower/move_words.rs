//! Words that depend only on the move being made, such as the mask of the square that it fills.

use epilog_term::IdVec;

use super::fuel::Fuel;
use super::products::Product;
use super::slots::MoveSlots;
use crate::game::bits::{BitPlace, Lane, MoveSlot, shifted};
use crate::game::code::{WordBuilder, WordId, WordOp};

/// A word for each slot.
pub type SlotEntries = IdVec<MoveSlot, u64>;

/// Zero for every slot.
pub fn blank_entries(slots: &MoveSlots) -> SlotEntries {
    vec![0; slots.bit_count()].into()
}

/// Adds such words to a routine.
pub struct MoveWords<'r> {
    pub slots: &'r MoveSlots,
    pub words: &'r mut WordBuilder,
    pub fuel: &'r mut Fuel,
}

/// A way to get an entry from the move's own bit: shift that, and multiply by a pattern.
#[derive(Clone, Copy)]
struct Stencil {
    shift: i32,
    pattern: u64,
}

impl Stencil {
    /// The stencil that gives this entry, which is not zero, in this slot.
    fn fitted(slot: MoveSlot, entry: u64) -> Self {
        let lowest = entry.trailing_zeros();
        Self { shift: lowest as i32 - slot.lane().index() as i32, pattern: entry >> lowest }
    }

    fn entry(self, lane: Lane) -> u64 {
        shifted(lane.mask(), self.shift).wrapping_mul(self.pattern)
    }
}

impl MoveWords<'_> {
    /// The lanes of the products that count for the move.
    pub fn lanes_of(&mut self, products: &[Product]) -> WordId {
        let mut always = 0;
        let mut entries = blank_entries(self.slots);
        for product in products {
            let Some(moves) = &product.moves else {
                always |= product.lane.mask();
                continue;
            };
            for &id in moves.iter() {
                entries[self.slots.slot(id)] |= product.lane.mask();
            }
        }
        let always = self.words.constant(always);
        let sometimes = self.look_up(entries);
        self.words.or(always, sometimes)
    }

    /// The entry for the move's slot. Where that can be had from the move's own bit, nothing is loaded.
    pub fn look_up(&mut self, entries: SlotEntries) -> WordId {
        self.fuel.burn(entries.len() / 16);
        let filled = || entries.iter_enumerated().filter(|&(_, &entry)| entry != 0);
        let Some((first_slot, &first)) = filled().next() else { return WordId::ZERO };
        let stencil = Stencil::fitted(first_slot, first);
        let fits_stencil = filled().all(|(slot, &entry)| stencil.entry(slot.lane()) == entry);
        let is_uniform = filled().all(|(_, &entry)| entry == first);
        let support = union(&entries.raw);
        if !fits_stencil && !is_uniform {
            return self.words.add(WordOp::ByMoveSlot(entries.raw.into()), support);
        }

        let mut filled_slots = vec![0; self.slots.used.len()];
        for (slot, _) in filled() {
            filled_slots[slot.word()] |= slot.lane().mask();
        }
        if is_uniform && filled_slots == self.slots.used {
            return self.words.constant(first);
        }
        let bit = self.bit_if_among(filled_slots);
        if !fits_stencil {
            let is_filled = self.words.any(bit);
            return self.words.masked(is_filled, first);
        }
        let moved = self.words.shift(bit, stencil.shift);
        if stencil.pattern == 1 {
            moved
        } else {
            self.words.add(WordOp::Times(moved, stencil.pattern), support)
        }
    }

    /// The move's bit if its slot is among these, and otherwise zero.
    fn bit_if_among(&mut self, among: Vec<u64>) -> WordId {
        let bit = self.words.add(WordOp::MoveBit, union(&self.slots.used));
        let lanes = union(&among);
        let lane_decides = self.slots.used.iter().zip(&among).all(|(used, among)| used & lanes == *among);
        if lane_decides {
            return self.words.masked(bit, lanes);
        }
        let lanes_in_word = self.words.add(WordOp::ByMoveWord(among.into()), lanes);
        self.words.and(bit, lanes_in_word)
    }
}

fn union(words: &[u64]) -> u64 {
    words.iter().fold(0, |all, word| all | word)
}
