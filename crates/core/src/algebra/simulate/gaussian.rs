//! Additive white Gaussian noise on signals of ±1, drawn in two parts. `channel` picks the bits
//! whose signs change, and here each bit gets the size of its LLR, given whether it is one of them.
//! So hard and soft decoders meet the same words, and the rare events that decide a trial have
//! their exact chances.
//!
//! `libm` rounds alike on every machine. As in `random`, no step may change.

use super::modem::SIGNS;
use super::random::{Key, Random};
use crate::algebra::Work;
use crate::algebra::code::Parameters;
use crate::algebra::work::Reservation;

/// Most bits take one of 2^12 equally likely sizes. Their table leaves half of the first-level cache
/// free.
const LEVEL_BITS: usize = 12;
const LEVELS: usize = 1 << LEVEL_BITS;
const LEVELS_PER_OUTPUT: usize = 64 / LEVEL_BITS;
/// The share at each end that is drawn without the table. Between them, a level is within 0.04
/// standard deviations of all that it stands for.
const TAIL: f64 = 1.0 / 1024.0;

#[derive(Clone, Copy)]
pub struct Gaussian {
    variance: f64,
}

impl Gaussian {
    /// A message bit has the energy of n/k signals.
    pub fn new(ebn0_db: f64, &Parameters { n, k, .. }: &Parameters) -> Self {
        Self { variance: n as f64 / (2.0 * k as f64 * libm::exp10(ebn0_db / 10.0)) }
    }

    /// The chance that the noise changes a signal's sign.
    pub fn flip_probability(self) -> f64 {
        libm::erfc((0.5 / self.variance).sqrt()) / 2.0
    }
}

/// The law of 2y/σ², where y = 1 + σz is what the signal +1 arrives as.
#[derive(Clone, Copy)]
struct Llr {
    mean: f32,
    deviation: f32,
    negative: f64,
}

impl Llr {
    /// The size of the positive LLR that has this share of the positive ones below it, or above it
    /// if the share is negative.
    #[inline]
    fn unflipped(self, share: f64) -> f32 {
        let (part, is_low) = (share.abs() * (1.0 - self.negative), share >= 0.0);
        let beyond = part + std::hint::select_unpredictable(is_low, self.negative, 0.0);
        let z = quantile(beyond) * (1.0f32).copysign(share as f32);
        positive(self.mean + self.deviation * z)
    }

    /// The size of the negative LLR that has this share of the negative ones below it.
    #[inline]
    fn flipped(self, share: f64) -> f32 {
        positive(-self.mean - self.deviation * quantile(share * self.negative))
    }
}

/// Rounding must not undo a bit's sign.
#[inline]
fn positive(size: f32) -> f32 {
    size.max(1e-30)
}

/// Draws the sizes of a word's LLRs.
pub struct Confidence {
    key: Key,
    llr: Llr,
    levels: Box<[f32; LEVELS]>,
    /// 1/log₂ of the chance that a bit is in neither tail.
    gap_scale: f32,
    _room: Reservation,
}

impl Confidence {
    pub fn new(key: Key, noise: Gaussian, work: &Work) -> Self {
        let llr = Llr {
            mean: (2.0 / noise.variance) as f32,
            deviation: (2.0 / noise.variance.sqrt()) as f32,
            negative: noise.flip_probability(),
        };
        let _room = work.reserve(size_of::<[f32; LEVELS]>(), "the channels");
        let share = |level: usize| TAIL + (1.0 - 2.0 * TAIL) * (level as f64 + 0.5) / LEVELS as f64;
        let levels = Box::new(std::array::from_fn(|level| llr.unflipped(share(level))));
        Self { key, llr, levels, gap_scale: 1.0 / libm::log2(1.0 - 2.0 * TAIL) as f32, _room }
    }

    /// A word's LLRs. `decisions` are its packed bits, of which the noise changed `flipped`.
    pub fn draw(&self, trial: u64, decisions: &[u8], flipped: &[usize], llrs: &mut [f32]) {
        let mut random = draw_levels(&self.levels, self.key.trial(trial), decisions, llrs);
        // The gaps between the bits that fall in a tail are geometric.
        let gap = |random: &mut Random| {
            (libm::log2f((1.0 - random.fraction()) as f32) * self.gap_scale) as usize
        };
        let mut bit = gap(&mut random);
        while let Some(llr) = llrs.get_mut(bit) {
            *llr = self.llr.unflipped(TAIL * (1.0 - 2.0 * random.fraction())).copysign(*llr);
            bit += 1 + gap(&mut random);
        }
        for &bit in flipped {
            llrs[bit] = self.llr.flipped(1.0 - random.fraction()).copysign(llrs[bit]);
        }
    }
}

/// It holds the generator by value, and so in registers.
#[inline(never)]
fn draw_levels(
    levels: &[f32; LEVELS],
    mut random: Random,
    decisions: &[u8],
    llrs: &mut [f32],
) -> Random {
    let level =
        |bits: u64, i: usize| levels[(bits >> (i * LEVEL_BITS)) as usize % LEVELS].to_bits();
    // Eight outputs serve a whole number of bytes, and the loops over those unroll.
    let (blocks, rest) = llrs.as_chunks_mut::<{ 8 * LEVELS_PER_OUTPUT }>();
    let (first_bytes, last_bytes) = decisions.split_at(blocks.len() * LEVELS_PER_OUTPUT);
    for (block, bytes) in blocks.iter_mut().zip(first_bytes.as_chunks::<LEVELS_PER_OUTPUT>().0) {
        let outputs: [u64; 8] = std::array::from_fn(|_| random.bits());
        for (at, group) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let signs = SIGNS[usize::from(bytes[at])];
            *group = std::array::from_fn(|i| {
                let bit = 8 * at + i;
                f32::from_bits(
                    level(outputs[bit / LEVELS_PER_OUTPUT], bit % LEVELS_PER_OUTPUT) | signs[i],
                )
            });
        }
    }
    let mut output = random.bits();
    for (bit, llr) in rest.iter_mut().enumerate() {
        let sign = SIGNS[usize::from(last_bytes[bit / 8])][bit % 8];
        *llr = f32::from_bits(level(output, bit % LEVELS_PER_OUTPUT) | sign);
        if (bit + 1).is_multiple_of(LEVELS_PER_OUTPUT) {
            output = random.bits();
        }
    }
    random
}

/// The z that a standard normal deviate stays below with the chance p.
///
/// As in Giles, "Approximating the erfinv function", z/(2p − 1) is a smooth function of the
/// logarithm of 4p(1 − p). This minimax fit of it needs no branch for the tails. It is within 10⁻⁴
/// for chances down to 10⁻¹⁰, and within 10⁻³ down to 10⁻²⁰.
#[inline]
pub fn quantile(p: f64) -> f32 {
    let w = -libm::log2f((4.0 * p * (1.0 - p)) as f32);
    let numerator =
        (((0.043_024_715 * w + 12.445_969) * w + 150.440_67) * w + 1_093.256_2) * w + 4_380.802;
    let denominator = ((w + 55.068_832) * w + 239.094_3) * w + 3_494.577_6;
    (2.0 * p - 1.0) as f32 * numerator / denominator
}
