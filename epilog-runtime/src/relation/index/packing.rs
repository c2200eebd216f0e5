//! Packing a key of several columns into one value, as the digits of a number.

use crate::Value;
use crate::relation::range::ValueRange;
use crate::relation::rows::{Row, Rows};

/// The most columns that are packed.
const MOST_COLUMNS: usize = 4;

/// There are fewer packed keys than this, so that each is a ground value.
const MOST_KEYS: u32 = 1 << 31;

/// The values that one column of a key may have.
#[derive(Clone, Copy, Debug)]
struct KeyDigit {
    /// The value that is the digit 0.
    least: u32,
    /// How many digits there are.
    radix: u32,
}

impl KeyDigit {
    /// A digit that takes up no room.
    const UNUSED: Self = Self { least: 0, radix: 1 };

    fn of_column(rows: &Rows, column: usize) -> Self {
        let range = ValueRange::of(rows.iter().map(|row| row[column]));
        if range.is_empty() {
            Self::UNUSED
        } else {
            Self { least: range.least, radix: range.span() as u32 + 1 }
        }
    }
}

/// A way to pack the keys that a relation had when its index was built. Later keys may not fit.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeyPacking {
    /// The first column is the most significant.
    digits: [KeyDigit; MOST_COLUMNS],
}

impl KeyPacking {
    /// The packing for these columns of some rows, unless they are too many or their values lie too far apart.
    pub(super) fn fitting(rows: &Rows, columns: &[usize]) -> Option<Self> {
        if columns.len() > MOST_COLUMNS {
            return None;
        }
        let mut digits = [KeyDigit::UNUSED; MOST_COLUMNS];
        let mut keys = 1_u32;
        for (digit, &column) in digits.iter_mut().zip(columns) {
            *digit = KeyDigit::of_column(rows, column);
            keys = keys.checked_mul(digit.radix)?;
        }
        (keys < MOST_KEYS).then_some(Self { digits })
    }

    /// A key as one value, if it fits.
    #[inline(always)]
    pub(super) fn pack(&self, key: impl Iterator<Item = Value>) -> Option<Value> {
        let mut packed = 0;
        for (Value(bits), &KeyDigit { least, radix }) in key.zip(&self.digits) {
            let digit = bits.wrapping_sub(least);
            if digit >= radix {
                return None;
            }
            packed = packed * radix + digit;
        }
        Some(Value(packed))
    }

    /// Undoes [`KeyPacking::pack`], for a key of so many columns.
    pub(super) fn unpack(&self, Value(mut packed): Value, width: usize) -> Row {
        let mut key = Row::from_elem(Value::ANY, width);
        for column in (0..width).rev() {
            let KeyDigit { least, radix } = self.digits[column];
            key[column] = Value(least + packed % radix);
            packed /= radix;
        }
        key
    }
}
