//! A walk through a table of finite differences over GF(2), which notes where the values vanish.

use bytemuck::cast_slice_mut;

use super::Simd;
use super::register::Vector;

/// The rows of differences that one step adds up, lowest order first.
pub type Chain = [u16; Walker::MOST_ORDER];

/// A step, with a bit for each lane whose value is then zero.
pub type Hit = (u32, u64);

type Walk = unsafe fn(&mut [u16], &[Chain], usize, &mut [Hit]) -> usize;

/// The way that this CPU walks.
#[derive(Clone, Copy)]
pub struct Walker {
    walk: Walk,
    /// Rough nanoseconds for one step, order and lane.
    pub cost: f64,
}

impl Walker {
    /// The symbols in a row.
    pub const LANES: usize = 64;
    pub const MOST_ORDER: usize = 5;

    /// None without vectors.
    pub fn new(simd: Simd) -> Option<Self> {
        match simd {
            Simd::Scalar => None,
            #[cfg(target_arch = "x86_64")]
            _ if is_x86_feature_detected!("avx2") => Some(Self { walk: by_avx2, cost: 0.024 }),
            #[cfg(target_arch = "aarch64")]
            Simd::Neon => Some(Self { walk: by_neon, cost: 0.06 }),
            _ => None,
        }
    }

    /// The values start as the first of the [aligned](crate::field::Aligned) `rows`. Each step adds
    /// the row of this `order` in its chain to the one below, and so on down to the values. Returns
    /// the number of `hits`, which must have room for them.
    pub fn walk(self, rows: &mut [u16], chains: &[Chain], order: usize, hits: &mut [Hit]) -> usize {
        // SAFETY: `new` chose a function that the CPU has the instructions for.
        unsafe { (self.walk)(rows, chains, order, hits) }
    }
}

#[inline(always)]
fn walk<V: Vector, const N: usize>(
    rows: &mut [[V; N]],
    chains: &[Chain],
    order: usize,
    hits: &mut [Hit],
    zeros: impl Fn(&[V; N]) -> u64,
) -> usize {
    assert!((1..=Walker::MOST_ORDER).contains(&order));
    let (mut values, mut count) = (rows[0], 0);
    for (step, chain) in (0..).zip(chains) {
        let mut sums = rows[usize::from(chain[order - 1])];
        for &row in chain[..order - 1].iter().rev() {
            for (sum, entry) in sums.iter_mut().zip(&mut rows[usize::from(row)]) {
                *sum = sum.xor(*entry);
                *entry = *sum;
            }
        }
        for (value, sum) in values.iter_mut().zip(sums) {
            *value = value.xor(sum);
        }
        let mask = zeros(&values);
        if mask != 0 {
            hits[count] = (step, mask);
            count += 1;
        }
    }
    count
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn by_avx2(rows: &mut [u16], chains: &[Chain], order: usize, hits: &mut [Hit]) -> usize {
    use std::arch::x86_64::*;

    let zeros = |values: &[super::x86::Ymm; 4]| {
        let [a, b, c, d] = bytemuck::cast(*values);
        let least = _mm256_min_epu16(_mm256_min_epu16(a, b), _mm256_min_epu16(c, d));
        if _mm256_movemask_epi8(_mm256_cmpeq_epi16(least, _mm256_setzero_si256())) == 0 {
            return 0;
        }
        let half = |first, second| {
            // Packing saturates, so it makes no new zero, but it mixes the registers' parts.
            let narrow = _mm256_permute4x64_epi64::<0xd8>(_mm256_packs_epi16(first, second));
            u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(narrow, _mm256_setzero_si256())) as u32)
        };
        half(a, b) | half(c, d) << 32
    };
    walk(cast_slice_mut(rows).as_chunks_mut().0, chains, order, hits, zeros)
}

#[cfg(target_arch = "aarch64")]
fn by_neon(rows: &mut [u16], chains: &[Chain], order: usize, hits: &mut [Hit]) -> usize {
    let zeros = |values: &[super::neon::Quad; 8]| {
        let halves: &[[u16; 32]] = bytemuck::cast_slice(values);
        u64::from(super::zeros_among(&halves[0])) | u64::from(super::zeros_among(&halves[1])) << 32
    };
    walk(cast_slice_mut(rows).as_chunks_mut().0, chains, order, hits, zeros)
}
