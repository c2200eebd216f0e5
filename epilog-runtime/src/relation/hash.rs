//! The hash of a row or a key.

use crate::Value;

/// 2^64 over the golden ratio. Multiplying by it spreads neighbouring numbers evenly over the upper bits.
pub(super) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The first bits of pi after the point, so that zeros do not hash to zero.
const START: u64 = 0x243f_6a88_85a3_08d3;

/// A hash of some values, in which the lower and the upper half are both good.
#[inline]
pub(crate) fn hash(values: impl IntoIterator<Item = Value>) -> u64 {
    let mut hash = START;
    for value in values {
        let product = u128::from(hash ^ u64::from(value.0)) * u128::from(GOLDEN);
        hash = product as u64 ^ (product >> 64) as u64;
    }
    hash
}

#[inline]
pub(super) fn hash_row(row: &[Value]) -> u64 {
    hash(row.iter().copied())
}
