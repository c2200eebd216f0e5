//! Searching a large text for bytes that it seldom has.

/// A longer block is passed over sooner, and takes longer to search if it has such a byte.
const BLOCK: usize = 512;

/// The places of the bytes that pass a test, which must be simple enough to be made on many bytes at once.
#[inline]
pub(super) fn rare_bytes(text: &str, test: impl Fn(u8) -> bool + Copy) -> impl Iterator<Item = usize> {
    // An early exit from a block would keep the processor to one byte at a time.
    let has_one = move |block: &[u8]| block.iter().fold(0, |found, &byte| found | u8::from(test(byte))) != 0;
    let blocks = text.as_bytes().chunks(BLOCK).enumerate().filter(move |(_, block)| has_one(block));
    blocks.flat_map(move |(index, block)| {
        (0..block.len()).filter(move |&offset| test(block[offset])).map(move |offset| index * BLOCK + offset)
    })
}
