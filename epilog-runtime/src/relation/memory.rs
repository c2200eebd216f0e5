//! Hints to the processor and the allocator. They change how fast things run, and never a result.

use crate::Value;

/// Asks the processor to fetch what is at an address. Merging waits mostly for memory, and this hides that.
#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
#[allow(unsafe_code)]
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: the target has the instruction, and it is only a hint: it cannot fault, whatever the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

/// Other processors get no hint.
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
#[inline(always)]
pub(super) fn prefetch<T>(_address: *const T) {}

/// Gives a list that `more` values make large so much room that allocators map it apart. Only the part in use then
/// takes memory, growing leaves no old copy behind, and shrinking returns memory to the system.
pub(super) fn map_apart(values: &mut Vec<Value>, more: usize) {
    const LARGE: usize = 1 << 15;
    const ALWAYS_MAPPED: usize = 9 << 20;
    // WebAssembly maps nothing, so there the spare room would be taken in earnest.
    let can_map = !cfg!(target_family = "wasm");
    if can_map && (LARGE..ALWAYS_MAPPED).contains(&(values.len() + more)) {
        // It is only a saving, so a refusal does no harm.
        values.try_reserve_exact(ALWAYS_MAPPED - values.len()).ok();
    }
}
