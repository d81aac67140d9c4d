//! Hints that bring memory into the cache before it is used. They read nothing, and cannot fail.

use fearless_simd::Simd;

/// How far ahead of a loop's stores their memory is asked for. That is about what the loop writes
/// while one line arrives.
const AHEAD: usize = 2048;

/// Asks for the `lines` of memory from `address` on. It does nothing but on x86-64, since Rust has no
/// stable hint elsewhere.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, V>(simd: S, address: *const V, lines: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        /// The bytes of a cache line.
        const LINE: usize = 64;
        for line in 0..lines {
            hint(sse2, address.cast::<i8>().wrapping_add(line * LINE));
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, address, lines);
}

/// For a loop that writes about so many `lines` at `address` now, and goes on in order: asks for as
/// many further on.
#[inline(always)]
pub(crate) fn prefetch_after<S: Simd, V>(simd: S, address: *const V, lines: usize) {
    prefetch(simd, address.wrapping_byte_add(AHEAD), lines);
}
