//! What the bits of a game mean, as generated code states it.

epilog_term::ids! {
    /// A phase: a setting of the facts of `control` that has code of its own. Most games have one for each role.
    pub struct BoardPhase;
    /// A move that the compiler found, by its place among them in the standard order.
    pub struct KnownMove;
    /// A bit of a position, counted through all its words.
    pub struct FactBit;
}

/// A bit of the words of legal moves. In each phase, it stands for at most one move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LegalBit {
    /// Which word has it.
    pub word: usize,
    /// That word with only this bit set.
    pub mask: u64,
}

impl LegalBit {
    /// The bit of a *slot*: 64 times the word, plus the place in it.
    #[inline(always)]
    pub(super) fn of_slot(slot: usize) -> Self {
        Self { word: slot / 64, mask: 1 << (slot % 64) }
    }

    /// Whether it is set among these legal moves.
    #[inline(always)]
    pub(super) fn is_in(self, legal: &[u64]) -> bool {
        legal[self.word] & self.mask != 0
    }
}

impl FactBit {
    #[inline]
    pub(super) fn is_in(self, words: &[u64]) -> bool {
        (words[self.index() / 64] >> (self.index() % 64)) & 1 == 1
    }

    pub(super) fn set_in(self, words: &mut [u64]) {
        words[self.index() / 64] |= 1 << (self.index() % 64);
    }
}

/// What the bits of a game mean. Each text holds Epilog terms, one a line, and the numbers are bare: rustc takes both
/// in more quickly than structures.
#[derive(Clone, Copy, Debug)]
pub struct BoardTables {
    /// The roles that the rules state, in order.
    pub roles: &'static str,
    /// The facts that a position may hold.
    pub facts: &'static str,
    /// The bit of each of those.
    pub fact_bits: &'static [u16],
    /// The facts that every position holds.
    pub constants: &'static str,
    /// Every move, in the standard order.
    pub moves: &'static str,
    /// For each phase, the number of the move in each slot, or [`Self::NO_MOVE`].
    pub slots: &'static [&'static [u32]],
    /// The fact of `goal` for each bit of the scores, unless scoring is left to the join loops.
    pub goals: Option<&'static str>,
    /// Whether no move can add a fact that has no bit.
    pub is_closed: bool,
    /// Whether `control` is a base relation, as it should be, rather than a view.
    pub stores_control: bool,
}

impl BoardTables {
    /// What stands in a slot that no move has.
    pub const NO_MOVE: u32 = u32::MAX;

    /// For a game that keeps the join loops.
    pub const NONE: Self = Self {
        roles: "",
        facts: "",
        fact_bits: &[],
        constants: "",
        moves: "",
        slots: &[],
        goals: None,
        is_closed: false,
        stores_control: true,
    };

    /// Whether the game has code for words at all.
    #[inline]
    pub(super) const fn has_bitboards(&self) -> bool {
        !self.slots.is_empty()
    }

    /// Whether that code gives the scores too.
    #[inline]
    pub(super) const fn has_scores(&self) -> bool {
        self.goals.is_some()
    }
}
