//! Reading text sixteen bytes at a time.
//!
//! A loop over bytes ends at a place that the processor cannot predict, which costs more than the rest of reading
//! a name. The code here has no such branch.

use super::Value;

/// The number of bytes in a window.
pub const WIDTH: usize = 16;
const ONES: u64 = u64::MAX / 255;
const NAME: [[u8; 2]; 5] = [*b"az", *b"AZ", *b"09", *b"__", *b".."];
const NOT_IN_STRINGS: [[u8; 2]; 3] = [[0, 0x1f], [b'"'; 2], [b'\\'; 2]];

/// Sixteen bytes of a text, with zeros past its end. A name that is shorter fits in one, which then identifies it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window(u128);

impl Window {
    /// The bytes from `start` on, which must not be past the end.
    #[inline(always)]
    pub fn at(bytes: &[u8], start: usize) -> Self {
        match bytes[start..].first_chunk() {
            Some(&whole) => Self(u128::from_le_bytes(whole)),
            None => Self::near_end(bytes, start),
        }
    }

    #[cold]
    fn near_end(bytes: &[u8], start: usize) -> Self {
        let Some(&last) = bytes.last_chunk() else { return Self::of_short(&bytes[start..]) };
        Self(u128::from_le_bytes(last).checked_shr(8 * (start + WIDTH - bytes.len()) as u32).unwrap_or(0))
    }

    /// The window of fewer than sixteen bytes, from two loads that overlap.
    #[inline]
    pub fn of_short(bytes: &[u8]) -> Self {
        let len = bytes.len();
        let (first, last, at) = match (
            bytes.first_chunk().zip(bytes.last_chunk()),
            bytes.first_chunk().zip(bytes.last_chunk()),
            bytes,
        ) {
            (Some((&first, &last)), ..) => (u64::from_le_bytes(first), u64::from_le_bytes(last), len - 8),
            (_, Some((&first, &last)), _) => {
                (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into(), len - 4)
            }
            (.., &[first, .., last]) => (u64::from(first) | u64::from(bytes[1]) << 8, last.into(), len - 1),
            _ => (bytes.first().map_or(0, |&only| only.into()), 0, 0),
        };
        Self(u128::from(first) | u128::from(last) << (8 * at))
    }

    /// A bit for each byte that is in one of these ranges.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[allow(unsafe_code)]
    #[inline(always)]
    fn among<const N: usize>(self, ranges: [[u8; 2]; N]) -> u32 {
        use std::arch::x86_64 as arch;
        // SAFETY: these need only SSE2, which the target has, and any 128 bits are a vector. The compiler
        // does not find them in a loop over the bytes, with which `benches/law` runs 40% more instructions.
        unsafe {
            let bytes = std::mem::transmute::<u128, arch::__m128i>(self.0);
            let mut found = arch::_mm_setzero_si128();
            for [low, high] in ranges {
                let inside = if low == high {
                    arch::_mm_cmpeq_epi8(bytes, arch::_mm_set1_epi8(low as i8))
                } else {
                    // Slide the range to the bottom of the signed bytes.
                    let slid =
                        arch::_mm_add_epi8(bytes, arch::_mm_set1_epi8(0x80_u8.wrapping_sub(low) as i8));
                    arch::_mm_cmplt_epi8(slid, arch::_mm_set1_epi8((0x81 + (high - low)) as i8))
                };
                found = arch::_mm_or_si128(found, inside);
            }
            arch::_mm_movemask_epi8(found) as u32
        }
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    fn among<const N: usize>(self, ranges: [[u8; 2]; N]) -> u32 {
        self.among_anywhere(ranges)
    }

    /// As [`Window::among`] on any processor, for ranges of ASCII.
    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[inline(always)]
    fn among_anywhere<const N: usize>(self, ranges: [[u8; 2]; N]) -> u32 {
        let [low, high] = self.halves().map(|half| {
            let seven = half & (ONES * 0x7f);
            let inside = |[low, high]: [u8; 2]| {
                (seven + ONES * u64::from(0x80 - low)) & !(seven + ONES * u64::from(0x7f - high))
            };
            let tops =
                ranges.into_iter().fold(0, |found, range| found | inside(range)) & !half & (ONES * 0x80);
            // This gathers the top bit of each byte in the highest byte.
            (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
        });
        low | high << 8
    }

    /// How many bytes can continue a name in any dialect, before the first that cannot.
    #[inline(always)]
    pub fn name_length(self) -> usize {
        self.among(NAME).trailing_ones() as usize
    }

    /// How many bytes can stand for themselves in a JSON string, before the first that cannot.
    #[inline(always)]
    pub fn string_length(self) -> usize {
        (self.among(NOT_IN_STRINGS) | 1 << WIDTH).trailing_zeros() as usize
    }

    /// The first `len` bytes alone, if those are fewer than sixteen.
    #[inline(always)]
    pub fn prefix(self, len: usize) -> Self {
        const MASKS: [u128; WIDTH] = {
            let (mut masks, mut len) = ([0; WIDTH], 0);
            while len < WIDTH {
                masks[len] = (1 << (8 * len)) - 1;
                len += 1;
            }
            masks
        };
        Self(self.0 & MASKS[len % WIDTH])
    }

    /// The length and value of the first digits, up to eight, unless there are none or they have a leading zero.
    #[inline(always)]
    pub fn short_integer(self) -> Option<(usize, Value)> {
        let digits = self.halves()[0] ^ (ONES * 0x30);
        let others = (((digits & (ONES * 0x7f)) + ONES * 0x76) | digits) & (ONES * 0x80);
        let length = others.trailing_zeros() as usize / 8;
        if length == 0 || (digits as u8 == 0 && length > 1) {
            return None;
        }
        // Join neighbouring digits into pairs, the pairs into fours, and the fours into one number.
        let pairs = ((digits << (64 - 8 * length)).wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        Some((length, Value::small((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64)?))
    }

    /// A hash whose upper bits are the best.
    #[inline(always)]
    pub fn hash(self, seeds: [u64; 2]) -> u32 {
        let [low, high] = self.halves();
        let product = u128::from(low ^ seeds[0]) * u128::from(high ^ seeds[1]);
        ((product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    #[inline(always)]
    fn halves(self) -> [u64; 2] {
        [self.0 as u64, (self.0 >> 64) as u64]
    }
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

    #[test]
    fn a_window_has_zeros_past_the_end() {
        let bytes: Vec<u8> = (1..40).collect();
        for (start, end) in (0..bytes.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
            let expected = std::array::from_fn(|at| bytes[start..end].get(at).copied().unwrap_or(0));
            assert_eq!(Window::at(&bytes[..end], start), Window(u128::from_le_bytes(expected)));
        }
    }

    #[test]
    fn any_processor_finds_the_same_bytes() {
        for first in 0..=255_u8 {
            let window =
                Window(u128::from_le_bytes(std::array::from_fn(|at| first.wrapping_add(at as u8 * 3))));
            assert_eq!(window.among(NAME), window.among_anywhere(NAME));
            assert_eq!(window.among(NOT_IN_STRINGS), window.among_anywhere(NOT_IN_STRINGS));
        }
    }

    #[test]
    fn names_and_integers_end_at_any_other_byte() {
        for (byte, length) in (0..=255_u8).flat_map(|byte| (1..20).map(move |length| (byte, length))) {
            let digits = &"9876543210987654321"[..length];
            let text = [digits.as_bytes(), &[byte]].concat();
            let goes_on = byte.is_ascii_alphanumeric() || b"_.".contains(&byte);
            assert_eq!(name_end(&text, 0), length + usize::from(goes_on));
            if length <= 8 && !byte.is_ascii_digit() {
                let value = Value::small(digits.parse().unwrap()).unwrap();
                assert_eq!(Window::at(&text, 0).short_integer(), Some((length, value)));
            }
        }
    }
}
