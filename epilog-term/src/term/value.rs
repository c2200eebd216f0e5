//! The 32-bit form of a term.

/// A term in 32 bits. Two values of one [`Terms`](super::Terms) are equal exactly when their terms are.
///
/// The lower half holds small integers, biased so that they order as the bits do. The upper half numbers the
/// entries of the table, and its last stretch stands for arguments that have no value. `Ord` is the order of
/// the bits, not the standard order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Value(pub u32);

const ZERO: i64 = 1 << 30;
const FIRST_ENTRY: u32 = 1 << 31;
const FIRST_UNBOUND: u32 = 0xff00_0000;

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
        if -ZERO <= integer && integer < ZERO { Some(Self((integer + ZERO) as u32)) } else { None }
    }

    /// The integer, if this is a small one.
    #[inline]
    pub const fn as_small(self) -> Option<i64> {
        if self.0 < FIRST_ENTRY { Some(self.0 as i64 - ZERO) } else { None }
    }

    /// An argument that the rule with this number left unbound.
    pub const fn left_by(rule: u32) -> Self {
        Self(FIRST_UNBOUND + rule)
    }

    /// The rule that left this argument unbound.
    pub const fn leaving_rule(self) -> Option<u32> {
        if self.is_unbound() && self.0 != u32::MAX { Some(self.0 - FIRST_UNBOUND) } else { None }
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

    /// The place in the table. It is past the end of every table for a small integer or an unbound value.
    #[inline]
    pub const fn index(self) -> usize {
        (self.0 ^ FIRST_ENTRY) as usize
    }
}
