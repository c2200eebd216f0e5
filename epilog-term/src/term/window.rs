//! Reading text sixteen bytes at a time.
//!
//! A loop over bytes ends at a place that the processor cannot predict, which costs more than the rest of reading
//! a name. The code here has no such branch.

use super::value::Value;

/// The number of bytes in a window.
pub const WIDTH: usize = 16;

/// The bytes from `low` to `high`, which are ASCII.
#[derive(Clone, Copy)]
struct ByteRange {
    low: u8,
    high: u8,
}

impl ByteRange {
    const fn new(low: u8, high: u8) -> Self {
        Self { low, high }
    }

    const fn only(byte: u8) -> Self {
        Self { low: byte, high: byte }
    }
}

/// What can continue a name in any dialect.
const NAME_BYTES: [ByteRange; 5] = [
    ByteRange::new(b'a', b'z'),
    ByteRange::new(b'A', b'Z'),
    ByteRange::new(b'0', b'9'),
    ByteRange::only(b'_'),
    ByteRange::only(b'.'),
];

/// What cannot stand for itself in a JSON string.
const STRING_STOPS: [ByteRange; 3] = [ByteRange::new(0, 0x1f), ByteRange::only(b'"'), ByteRange::only(b'\\')];

/// A word with this byte in each of its eight places.
#[inline(always)]
const fn in_each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Sixteen bytes of a text, with zeros past its end. A name that is shorter fits in one, which then identifies it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window {
    /// The first byte is the lowest.
    bits: u128,
}

impl Window {
    /// The bytes from `start` on, which must not be past the end.
    #[inline(always)]
    pub fn at(bytes: &[u8], start: usize) -> Self {
        match bytes[start..].first_chunk() {
            Some(&whole) => Self { bits: u128::from_le_bytes(whole) },
            None => Self::near_end(bytes, start),
        }
    }

    #[cold]
    fn near_end(bytes: &[u8], start: usize) -> Self {
        let Some(&last) = bytes.last_chunk() else { return Self::of_short(&bytes[start..]) };
        let bytes_before_start = start + WIDTH - bytes.len();
        // At the very end the whole of the last window is shifted out.
        Self { bits: u128::from_le_bytes(last).checked_shr(8 * bytes_before_start as u32).unwrap_or(0) }
    }

    /// The window of fewer than sixteen bytes, from two loads that overlap.
    #[inline]
    pub fn of_short(bytes: &[u8]) -> Self {
        debug_assert!(bytes.len() < WIDTH, "the text is short");
        let len = bytes.len();
        let (head, tail, tail_start) = if let Some((head, tail)) = ends::<8>(bytes) {
            (u64::from_le_bytes(head), u64::from_le_bytes(tail), len - 8)
        } else if let Some((head, tail)) = ends::<4>(bytes) {
            (u32::from_le_bytes(head).into(), u32::from_le_bytes(tail).into(), len - 4)
        } else if let Some(&head) = bytes.first_chunk() {
            (u16::from_le_bytes(head).into(), bytes[len - 1].into(), len - 1)
        } else {
            (bytes.first().map_or(0, |&only| only.into()), 0, 0)
        };
        Self { bits: u128::from(head) | u128::from(tail) << (8 * tail_start) }
    }

    /// The first eight bytes.
    #[inline(always)]
    fn low_half(self) -> u64 {
        self.bits as u64
    }

    #[inline(always)]
    fn high_half(self) -> u64 {
        (self.bits >> 64) as u64
    }

    /// A bit for each byte that is in one of these ranges.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[allow(unsafe_code)]
    #[inline(always)]
    fn among<const N: usize>(self, ranges: [ByteRange; N]) -> u32 {
        use std::arch::x86_64 as arch;
        // SAFETY: these need only SSE2, which the target has, and any 128 bits are a vector. The compiler
        // does not find them in a loop over the bytes, with which `benches/law` runs 40% more instructions.
        unsafe {
            let bytes = std::mem::transmute::<u128, arch::__m128i>(self.bits);
            let mut found = arch::_mm_setzero_si128();
            for ByteRange { low, high } in ranges {
                let inside = if low == high {
                    arch::_mm_cmpeq_epi8(bytes, arch::_mm_set1_epi8(low as i8))
                } else {
                    // Only signed bytes can be compared, so slide the range to the bottom of those.
                    let slide = arch::_mm_set1_epi8(0x80_u8.wrapping_sub(low) as i8);
                    let end = arch::_mm_set1_epi8((0x81 + (high - low)) as i8);
                    arch::_mm_cmplt_epi8(arch::_mm_add_epi8(bytes, slide), end)
                };
                found = arch::_mm_or_si128(found, inside);
            }
            arch::_mm_movemask_epi8(found) as u32
        }
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    fn among<const N: usize>(self, ranges: [ByteRange; N]) -> u32 {
        self.among_anywhere(ranges)
    }

    /// As [`Window::among`], on any processor.
    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[inline(always)]
    fn among_anywhere<const N: usize>(self, ranges: [ByteRange; N]) -> u32 {
        let among_eight = |bytes: u64| {
            // Without their top bits, bytes can be added to without a carry from one into the next.
            let seven_bits = bytes & in_each_byte(0x7f);
            let mut inside = 0;
            for ByteRange { low, high } in ranges {
                let reaches_low = seven_bits + in_each_byte(0x80 - low);
                let passes_high = seven_bits + in_each_byte(0x7f - high);
                inside |= reaches_low & !passes_high;
            }
            let top_bits = inside & !bytes & in_each_byte(0x80);
            // This gathers the top bit of each byte in the highest byte.
            (top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
        };
        among_eight(self.low_half()) | among_eight(self.high_half()) << 8
    }

    /// How many bytes can continue a name in any dialect, before the first that cannot.
    #[inline(always)]
    pub fn name_length(self) -> usize {
        self.among(NAME_BYTES).trailing_ones() as usize
    }

    /// How many bytes can stand for themselves in a JSON string, before the first that cannot.
    #[inline(always)]
    pub fn string_length(self) -> usize {
        (self.among(STRING_STOPS) | 1 << WIDTH).trailing_zeros() as usize
    }

    /// The first `len` bytes alone, if those are fewer than sixteen.
    #[inline(always)]
    pub fn prefix(self, len: usize) -> Self {
        const MASKS: [u128; WIDTH] = {
            let mut masks = [0; WIDTH];
            let mut len = 0;
            while len < WIDTH {
                masks[len] = (1 << (8 * len)) - 1;
                len += 1;
            }
            masks
        };
        Self { bits: self.bits & MASKS[len % WIDTH] }
    }

    /// The length and value of the first digits, up to eight, unless there are none or they have a leading zero.
    #[inline(always)]
    pub fn short_integer(self) -> Option<(usize, Value)> {
        // Each digit becomes its own value, and any other byte 10 or more, which then carries into its top bit.
        let digits = self.low_half() ^ in_each_byte(b'0');
        let ten_or_more = ((digits & in_each_byte(0x7f)) + in_each_byte(0x80 - 10)) | digits;
        let length = (ten_or_more & in_each_byte(0x80)).trailing_zeros() as usize / 8;
        let has_leading_zero = digits as u8 == 0 && length > 1;
        if length == 0 || has_leading_zero {
            return None;
        }
        // Pad with zeros in front. Then join neighbouring digits into pairs, those into fours, and those into one.
        let padded = digits << (64 - 8 * length);
        let pairs = (padded.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        let integer = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
        Some((length, Value::small(integer as i64)?))
    }

    /// A hash whose upper bits are the best.
    #[inline(always)]
    pub fn hash(self, seeds: [u64; 2]) -> u32 {
        /// 2^64 over the golden ratio.
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        let product = u128::from(self.low_half() ^ seeds[0]) * u128::from(self.high_half() ^ seeds[1]);
        let folded = product as u64 ^ (product >> 64) as u64;
        (folded.wrapping_mul(GOLDEN) >> 32) as u32
    }
}

/// The first and the last `N` bytes, if there are so many.
#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
    Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
}

/// Where the bytes that can continue a name in any dialect end, from `start` on.
#[inline(always)]
pub fn name_end(bytes: &[u8], mut start: usize) -> usize {
    loop {
        let length = Window::at(bytes, start).name_length();
        start += length;
        if length < WIDTH {
            return start;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn window_of(byte_at: impl FnMut(usize) -> u8) -> Window {
        Window { bits: u128::from_le_bytes(std::array::from_fn(byte_at)) }
    }

    #[test]
    fn a_window_has_zeros_past_the_end() {
        let bytes: Vec<u8> = (1..40).collect();
        for end in 0..bytes.len() {
            for start in 0..=end {
                let expected = window_of(|place| bytes[start..end].get(place).copied().unwrap_or(0));
                assert_eq!(Window::at(&bytes[..end], start), expected);
            }
        }
    }

    #[test]
    fn any_processor_finds_the_same_bytes() {
        for first in 0..=u8::MAX {
            let window = window_of(|place| first.wrapping_add(place as u8 * 3));
            assert_eq!(window.among(NAME_BYTES), window.among_anywhere(NAME_BYTES));
            assert_eq!(window.among(STRING_STOPS), window.among_anywhere(STRING_STOPS));
        }
    }

    #[test]
    fn names_and_integers_end_at_any_other_byte() {
        for byte in 0..=u8::MAX {
            let goes_on = byte.is_ascii_alphanumeric() || b"_.".contains(&byte);
            for length in 1..20 {
                let digits = &"9876543210987654321"[..length];
                let text = [digits.as_bytes(), &[byte]].concat();
                assert_eq!(name_end(&text, 0), length + usize::from(goes_on));
                if length <= 8 && !byte.is_ascii_digit() {
                    let value = Value::small(digits.parse().unwrap()).unwrap();
                    assert_eq!(Window::at(&text, 0).short_integer(), Some((length, value)));
                }
            }
        }
    }
}
