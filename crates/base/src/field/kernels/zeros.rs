//! Where a run of symbols is zero. The compiler does not reliably find the instruction that reads
//! off a comparison's mask.

use crate::field::Symbol;

/// A bit for each symbol, the first one lowest.
#[inline(always)]
pub fn zeros_among<S: Symbol>(values: &[S; 32]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if size_of::<S>() <= 2 {
        use std::arch::x86_64::*;

        let (bytes, mut mask): (&[u8], _) = (bytemuck::cast_slice(values), 0);
        let part = |i: usize| bytemuck::pod_read_unaligned::<__m128i>(&bytes[16 * i..][..16]);
        for half in 0..2 {
            // SAFETY: every x86-64 CPU has SSE2.
            let bits = unsafe {
                // Packing saturates, so it makes no new zero.
                let narrow = match size_of::<S>() {
                    1 => part(half),
                    _ => _mm_packs_epi16(part(2 * half), part(2 * half + 1)),
                };
                _mm_movemask_epi8(_mm_cmpeq_epi8(narrow, _mm_setzero_si128()))
            };
            mask |= (bits as u32) << (16 * half);
        }
        return mask;
    }
    // Most runs have no zero, and this test is vectorised everywhere.
    match values.iter().fold(false, |any, value| any | value.is_zero()) {
        true => values.iter().rev().fold(0, |mask, value| mask << 1 | u32::from(value.is_zero())),
        false => 0,
    }
}
