//! Products of polynomials over GF(2), 64 coefficients to a limb.

use super::Simd;

/// The way that this CPU multiplies limbs.
#[derive(Clone, Copy)]
pub struct Carryless(unsafe fn(&[u64], &[u64]) -> u128);

impl Carryless {
    pub fn new(simd: Simd) -> Self {
        Self(match simd {
            Simd::Scalar => bit_by_bit,
            #[cfg(target_arch = "x86_64")]
            _ if std::arch::is_x86_feature_detected!("pclmulqdq") => by_pclmulqdq,
            #[cfg(target_arch = "aarch64")]
            _ if std::arch::is_aarch64_feature_detected!("aes") => by_pmull,
            _ => bit_by_bit,
        })
    }

    /// Σ aᵢ·bᵢ, of equally long slices.
    #[inline]
    pub fn dot(self, a: &[u64], b: &[u64]) -> u128 {
        assert_eq!(a.len(), b.len());
        // SAFETY: `new` chose a function that the CPU has the instructions for.
        unsafe { (self.0)(a, b) }
    }
}

fn bit_by_bit(a: &[u64], b: &[u64]) -> u128 {
    // By Horner's rule on the bits of b, so that the inner loop has only masks and sums.
    (0..64).rev().fold(0, |sum, bit| {
        let term = |(a, b): (&u64, &u64)| a & (b >> bit & 1).wrapping_neg();
        sum << 1 ^ u128::from(a.iter().zip(b).map(term).fold(0, |sum, term| sum ^ term))
    })
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn by_pclmulqdq(a: &[u64], b: &[u64]) -> u128 {
    use std::arch::x86_64::{_mm_clmulepi64_si128, _mm_setzero_si128, _mm_xor_si128};

    use bytemuck::cast;

    let ((a_pairs, a_last), (b_pairs, b_last)) = (a.as_chunks::<2>(), b.as_chunks::<2>());
    let [mut even, mut odd] = [_mm_setzero_si128(); 2];
    for (&a, &b) in a_pairs.iter().zip(b_pairs) {
        even = _mm_xor_si128(even, _mm_clmulepi64_si128::<0x00>(cast(a), cast(b)));
        odd = _mm_xor_si128(odd, _mm_clmulepi64_si128::<0x11>(cast(a), cast(b)));
    }
    if let (&[a], &[b]) = (a_last, b_last) {
        even = _mm_xor_si128(even, _mm_clmulepi64_si128::<0x00>(cast([a, 0]), cast([b, 0])));
    }
    cast(_mm_xor_si128(even, odd))
}

#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon,aes")]
fn by_pmull(a: &[u64], b: &[u64]) -> u128 {
    let mut sum = 0;
    for (&a, &b) in a.iter().zip(b) {
        sum ^= std::arch::aarch64::vmull_p64(a, b);
    }
    sum
}
