//! The places of bits, in one word and in runs of words.

/// The bits in a word.
pub const WORD_BITS: usize = 64;

/// The place of a bit within one word. An operation on words does the same in all 64 lanes at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lane(u8);

impl Lane {
    pub const FIRST: Self = Self(0);

    pub fn new(index: usize) -> Self {
        assert!(index < WORD_BITS, "a lane lies within its word");
        Self(index as u8)
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The word with only this bit set.
    pub fn mask(self) -> u64 {
        1 << self.0
    }
}

/// The word with the bits of these lanes set.
pub fn mask_of(lanes: impl IntoIterator<Item = Lane>) -> u64 {
    lanes.into_iter().fold(0, |mask, lane| mask | lane.mask())
}

/// Shifts to the left, or by a negative distance to the right. Bits that leave the word are lost.
pub fn shifted(bits: u64, by: i32) -> u64 {
    if by >= 0 { bits.unbounded_shl(by.unsigned_abs()) } else { bits.unbounded_shr(by.unsigned_abs()) }
}

/// The place of a bit in a run of words.
pub trait BitPlace: Copy + From<usize> + Into<usize> {
    fn at(word: usize, lane: Lane) -> Self {
        Self::from(word * WORD_BITS + lane.index())
    }

    /// Which word of the run has it.
    fn word(self) -> usize {
        self.into() / WORD_BITS
    }

    fn lane(self) -> Lane {
        Lane::new(self.into() % WORD_BITS)
    }
}

epilog_term::ids! {
    /// A bit of a position, counted through all its words.
    pub struct PositionBit;
    /// A bit of a plane, or of another strip of bits that shifts as one.
    pub struct StripBit;
    /// A bit of the words of legal moves. In each phase, every move that can be legal has a slot of its own.
    pub struct MoveSlot;
}

impl BitPlace for PositionBit {}
impl BitPlace for StripBit {}
impl BitPlace for MoveSlot {}

impl StripBit {
    /// How far it lies to the left of another bit.
    pub fn offset_from(self, origin: Self) -> i32 {
        self.index() as i32 - origin.index() as i32
    }
}
