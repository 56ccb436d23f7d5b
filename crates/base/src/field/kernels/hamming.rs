//! Hamming distances from a few words to a table of many, over any alphabet.
//!
//! A packed word holds, for each run of 64 positions, one `u64` for each bit of a symbol. Two symbols
//! differ if any bit does, so a distance needs no arithmetic in the field.

use super::Simd;

/// The words that are compared at once: four of the widest registers.
const LANES: usize = 32;
/// Neighbouring lanes count in counters of their own, so that no increment waits for the last.
pub const COUNTERS: usize = 16;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([u64; LANES]);

pub struct HammingTable {
    planes: usize,
    /// The length of a packed word.
    size: usize,
    len: usize,
    /// `size` of these for each block of words.
    lanes: Vec<Lanes>,
    counting: Counting,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Closest {
    pub probe: usize,
    pub entry: usize,
    pub distance: usize,
}

enum Question<'a> {
    ClosestBelow(usize, &'a mut Option<Closest>),
    Tally(&'a mut [[u64; COUNTERS]]),
}

/// The instructions that count bits.
#[derive(Clone, Copy)]
enum Counting {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Counting {
    fn at(simd: Simd) -> Self {
        assert!(simd.is_available(), "this CPU lacks {simd}");
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        match simd {
            Simd::Scalar | Simd::Neon => Self::Portable,
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 | Simd::Gfni if has!("avx512vpopcntdq") => Self::Avx512,
            #[cfg(target_arch = "x86_64")]
            _ if has!("popcnt") => Self::Avx2,
            _ => Self::Portable,
        }
    }
}

impl HammingTable {
    /// With room for `capacity` packed words of this `size`.
    pub fn new(simd: Simd, planes: usize, size: usize, capacity: usize) -> Self {
        assert!(size > 0 && size.is_multiple_of(planes));
        let lanes = Vec::with_capacity(capacity.div_ceil(LANES) * size);
        Self { planes, size, len: 0, lanes, counting: Counting::at(simd) }
    }

    pub fn bytes(size: usize, capacity: usize) -> usize {
        capacity.div_ceil(LANES).saturating_mul(size * size_of::<Lanes>())
    }

    /// Rough nanoseconds for each `u64` of a pair of words, for choosing plans.
    pub fn cost() -> f64 {
        match Counting::at(Simd::current()) {
            Counting::Portable if cfg!(target_arch = "aarch64") => 0.3,
            Counting::Portable => 0.7,
            #[cfg(target_arch = "x86_64")]
            Counting::Avx2 => 0.25,
            #[cfg(target_arch = "x86_64")]
            Counting::Avx512 => 0.06,
        }
    }

    pub fn push(&mut self, word: &[u64]) {
        let (start, lane) = (self.len / LANES * self.size, self.len % LANES);
        self.lanes.resize(start + self.size, Lanes([0; LANES]));
        for (lanes, &bits) in self.lanes[start..].iter_mut().zip(word) {
            lanes.0[lane] = bits;
        }
        self.len += 1;
    }

    /// The closest pair of a probe and one of the first `entries`, if it is nearer than `bound`.
    pub fn closest(&self, probes: &[u64], entries: usize, bound: usize) -> Option<Closest> {
        let (mut closest, bound) = (None, bound.min(64 * self.size + 1));
        self.answer(probes, entries, Question::ClosestBelow(bound, &mut closest));
        closest
    }

    /// Counts each pair of a probe and an entry in one of the counters of its distance.
    pub fn tally(&self, probes: &[u64], counts: &mut [[u64; COUNTERS]]) {
        self.answer(probes, self.len, Question::Tally(counts));
    }

    fn answer(&self, probes: &[u64], entries: usize, question: Question) {
        assert!(entries <= self.len);
        match self.counting {
            Counting::Portable => self.scan(probes, entries, question),
            // SAFETY of both: `Counting::at` found the CPU to have the features.
            #[cfg(target_arch = "x86_64")]
            Counting::Avx2 => unsafe { self.scan_avx2(probes, entries, question) },
            #[cfg(target_arch = "x86_64")]
            Counting::Avx512 => unsafe { self.scan_avx512(probes, entries, question) },
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,popcnt")]
    fn scan_avx2(&self, probes: &[u64], entries: usize, question: Question) {
        self.scan(probes, entries, question);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vpopcntdq")]
    fn scan_avx512(&self, probes: &[u64], entries: usize, question: Question) {
        self.scan(probes, entries, question);
    }

    /// Each block meets all the probes while it is in the first-level cache.
    #[inline(always)]
    fn scan(&self, probes: &[u64], entries: usize, mut question: Question) {
        let probes = probes.chunks_exact(self.size);
        for (first, block) in (0..entries).step_by(LANES).zip(self.lanes.chunks_exact(self.size)) {
            let used = LANES.min(entries - first);
            match &mut question {
                Question::ClosestBelow(bound, closest) => {
                    for (probe, word) in probes.clone().enumerate() {
                        let distances = distances(word, block, self.planes);
                        // AVX2 has no minimum of 64-bit lanes, so this gathers the signs.
                        let margins = distances.iter().map(|&d| d as i64 - *bound as i64);
                        if margins.fold(0, |signs, margin| signs | margin) >= 0 {
                            continue;
                        }
                        for (entry, &distance) in (first..).zip(&distances[..used]) {
                            if distance < *bound as u64 {
                                *bound = distance as usize;
                                **closest = Some(Closest { probe, entry, distance: *bound });
                            }
                        }
                    }
                }
                Question::Tally(counts) => {
                    for word in probes.clone() {
                        let distances = distances(word, block, self.planes);
                        let (groups, rest) = distances[..used].as_chunks::<COUNTERS>();
                        for group in groups {
                            (0..COUNTERS).for_each(|i| counts[group[i] as usize][i] += 1);
                        }
                        rest.iter().for_each(|&distance| counts[distance as usize][0] += 1);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn distances(word: &[u64], block: &[Lanes], planes: usize) -> [u64; LANES] {
    let (mut sums, mut differing, mut left) = ([0; LANES], [0; LANES], planes);
    for (bits, lanes) in word.iter().zip(block) {
        for (differing, other) in differing.iter_mut().zip(&lanes.0) {
            *differing |= bits ^ other;
        }
        left -= 1;
        if left == 0 {
            for (sum, differing) in sums.iter_mut().zip(&differing) {
                *sum += u64::from(differing.count_ones());
            }
            (differing, left) = ([0; LANES], planes);
        }
    }
    sums
}
