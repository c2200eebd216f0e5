//! The one policy for the stack: a recursion asks for room as it goes down, and gets a fresh piece when little is left.
//!
//! Nothing reserves stack in advance for the worst input, so small programs run in little address space, and deep ones
//! on any thread.

/// The most that one level of any of our recursions may use, unoptimised, before it asks again.
const LEVEL: usize = 256 << 10;

/// The size of a fresh piece of stack.
pub const PIECE: usize = 8 << 20;

/// Runs one level of a recursion. Every recursion whose depth depends on a user's input goes through it.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(LEVEL, PIECE, work)
}

/// Whether [`with_stack`] would take a fresh [`PIECE`] here, for callers that count it against a limit on memory.
#[inline]
pub fn is_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < LEVEL)
}

/// Runs a recursion that cannot ask as it goes, such as a library's, with room for all its levels at once.
///
/// # Errors
///
/// If the process may not have that much more memory.
pub fn with_levels<T>(levels: usize, bytes_per_level: usize, work: impl FnOnce() -> T) -> Result<T, NoRoom> {
    let bytes = levels.saturating_mul(bytes_per_level).saturating_add(LEVEL);
    if stacker::remaining_stack().is_some_and(|left| left >= bytes) {
        return Ok(work());
    }
    // `stacker` panics if it cannot map a piece, so the allocator is asked first.
    let mut trial: Vec<u8> = Vec::new();
    trial.try_reserve_exact(bytes).map_err(|_| NoRoom { bytes })?;
    drop(std::hint::black_box(trial));
    Ok(stacker::grow(bytes, work))
}

/// There is not enough memory for the stack that deeply nested input needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoRoom {
    bytes: usize,
}

impl std::fmt::Display for NoRoom {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mebibytes = self.bytes.div_ceil(1 << 20);
        write!(
            formatter,
            "there is not enough memory for the {mebibytes} MiB of stack that this nesting needs"
        )
    }
}

impl std::error::Error for NoRoom {}

#[cfg(test)]
mod tests {
    use super::*;

    fn descend(levels: usize) -> usize {
        let ballast = std::hint::black_box([1_u8; 1024]);
        if levels == 0 { 0 } else { usize::from(ballast[0]) + descend(levels - 1) }
    }

    #[test]
    fn a_recursion_that_cannot_ask_gets_all_its_room() {
        assert_eq!(with_levels(20_000, 4096, || descend(20_000)), Ok(20_000));
    }

    #[test]
    fn room_that_cannot_be_had_is_an_error() {
        let refusal = with_levels(usize::MAX, 2, || ()).unwrap_err();
        assert!(refusal.to_string().contains("not enough memory"));
    }
}
