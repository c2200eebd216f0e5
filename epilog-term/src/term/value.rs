//! The 32-bit form of a term.

/// A term in 32 bits. Two values of one [`Terms`](super::Terms) are equal exactly when their terms are.
///
/// | Bits | Stand for |
/// |---|---|
/// | Below `0x8000_0000` | A *small* integer, biased so that these order as their bits do |
/// | From there | An entry of the table |
/// | From `0xff00_0000` | An argument that has no value, with the number of the rule that left it so |
/// | `0xffff_ffff` | [`Value::ANY`] |
///
/// `Ord` is the order of the bits, not the standard order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Value(pub u32);

/// The bits of the integer 0. Small integers reach this far to either side.
const BIAS: i64 = 1 << 30;
const FIRST_ENTRY: u32 = 1 << 31;
const FIRST_UNBOUND: u32 = 0xff00_0000;

/// How many entries have values.
const MOST_ENTRIES: usize = (FIRST_UNBOUND - FIRST_ENTRY) as usize;

crate::ids! {
    /// The place of a term in its table.
    pub(super) struct EntryId;
}

impl EntryId {
    /// The id of a new entry, after so many others.
    #[inline]
    pub(super) fn after(entries: usize) -> Self {
        assert!(entries < MOST_ENTRIES, "a table has a value for each of its terms");
        Self(entries as u32)
    }

    #[inline]
    pub(super) const fn value(self) -> Value {
        Value::entry(self.0)
    }
}

impl Value {
    /// A blank in a pattern, or a variable that nothing has bound yet.
    pub const ANY: Self = Self(u32::MAX);
    /// The empty list. It is a symbol spelled `[]`, which no rule can spell as a name.
    pub const NIL: Self = Self::entry(0);
    /// The constructor of `Head!Rest`. It is a symbol spelled `!`.
    pub const CONS: Self = Self::entry(1);

    /// The value of an integer, if it is small enough to need no table.
    #[inline]
    pub const fn small(integer: i64) -> Option<Self> {
        if -BIAS <= integer && integer < BIAS { Some(Self((integer + BIAS) as u32)) } else { None }
    }

    /// The integer, if this is a small one.
    #[inline]
    pub const fn as_small(self) -> Option<i64> {
        if self.is_small() { Some(self.0 as i64 - BIAS) } else { None }
    }

    /// Whether this is a small integer.
    #[inline]
    pub const fn is_small(self) -> bool {
        self.0 < FIRST_ENTRY
    }

    /// An argument that the rule with this number left unbound.
    #[inline]
    pub const fn left_by(rule: u32) -> Self {
        debug_assert!(rule < u32::MAX - FIRST_UNBOUND, "a rule's number fits in an unbound value");
        Self(FIRST_UNBOUND + rule)
    }

    /// The rule that left this argument unbound.
    #[inline]
    pub const fn leaving_rule(self) -> Option<u32> {
        if self.is_unbound() && self.0 != Self::ANY.0 { Some(self.0 - FIRST_UNBOUND) } else { None }
    }

    /// Whether this is [`Value::ANY`] or was made by [`Value::left_by`].
    #[inline]
    pub const fn is_unbound(self) -> bool {
        self.0 >= FIRST_UNBOUND
    }

    /// The value of the table's entry at this place.
    #[inline]
    pub const fn entry(index: u32) -> Self {
        Self(FIRST_ENTRY + index)
    }

    /// The place in the table. It is past the end of every table for a small integer or an unbound value, so one
    /// check of bounds tells entries from those.
    #[inline]
    pub const fn index(self) -> usize {
        self.entry_id().index()
    }

    /// As [`Value::index`].
    #[inline]
    pub(super) const fn entry_id(self) -> EntryId {
        EntryId(self.0 ^ FIRST_ENTRY)
    }
}
