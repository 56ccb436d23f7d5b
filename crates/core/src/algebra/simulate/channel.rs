//! What a channel does to the hard decisions. As in `random`, no step may change.

use super::gaussian::Gaussian;
use super::random::{Key, Random};
use crate::algebra::Work;
use crate::algebra::code::Parameters;
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

/// Weights this much less likely than the likeliest lie beyond a 53-bit draw.
const NEGLIGIBLE: f64 = 1e-20;

/// What happens to the positions that are not erased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Channel {
    /// Exactly this many are wrong.
    Errors(usize),
    /// Each is wrong with this probability.
    Symmetric(f64),
    /// Each of their bits flips with this probability.
    BitFlips(f64),
    /// Their bits are sent as ±1, with Gaussian noise for this Eb/N0 in decibels.
    Gaussian(f64),
}

/// How errors fall on the hard decisions.
#[derive(Clone, Copy)]
pub enum Hits {
    Exactly(usize),
    Symbols(f64),
    Bits { p: f64, width: u32 },
}

impl Channel {
    /// Whether it carries bits, and so needs an alphabet of 2^b.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::BitFlips(_) | Self::Gaussian(_))
    }

    pub(super) fn hits(self, parameters: &Parameters) -> Hits {
        let width = parameters.alphabet.ilog2();
        match self {
            Self::Errors(count) => Hits::Exactly(count),
            Self::Symmetric(p) => Hits::Symbols(p),
            Self::BitFlips(p) => Hits::Bits { p, width },
            Self::Gaussian(db) => {
                Hits::Bits { p: Gaussian::new(db, parameters).flip_probability(), width }
            }
        }
    }

    /// What sets its trials apart from those of every other channel.
    fn label(self) -> [u64; 2] {
        // Rounded, so that the key does not hang on how a decimal's last digit was parsed. Adding 0
        // turns −0 into 0.
        let rounded = |value: f64| ((value + 0.0) as f32).to_bits().into();
        match self {
            Self::Errors(count) => [0, count as u64],
            Self::Symmetric(p) => [1, rounded(p)],
            Self::BitFlips(p) => [2, rounded(p)],
            Self::Gaussian(db) => [3, rounded(db)],
        }
    }
}

/// Draws the number of errors and then their places, so a clean position costs nothing.
pub struct Sampler {
    key: Key,
    hits: Hits,
    alphabet: u64,
    erasures: usize,
    least_weight: usize,
    /// The chance of at most `least_weight + i` errors, without the final 1.
    cumulative: Vec<f64>,
    _room: Reservation,
}

impl Sampler {
    pub fn new(
        seed: u64,
        channel: Channel,
        erasures: usize,
        parameters: &Parameters,
        work: &Work,
    ) -> Self {
        let (label, hits, kept) =
            (channel.label(), channel.hits(parameters), parameters.n - erasures);
        let (least_weight, cumulative) = match hits {
            Hits::Exactly(count) => (count, Vec::new()),
            Hits::Symbols(p) => binomial(kept, p),
            Hits::Bits { p, width } => binomial(kept * width as usize, p),
        };
        Self {
            key: Key::new(&[seed, label[0], label[1], erasures as u64]),
            hits,
            alphabet: parameters.alphabet,
            erasures,
            least_weight,
            _room: work.reserve(size_of_val(&cumulative[..]), "the channels"),
            cumulative,
        }
    }

    pub fn key(&self) -> &Key {
        &self.key
    }

    /// Writes a trial's error into a word of zeros. Returns its erasures, rising.
    #[inline]
    pub fn draw<S: Symbol>(&self, random: &mut Random, error: &mut [S]) -> Vec<usize> {
        let (fraction, mut erased) = (random.fraction(), Vec::new());
        let weight = self.least_weight + self.cumulative.partition_point(|&sum| sum <= fraction);
        if self.erasures == 0 {
            self.hit(random, error, weight);
        } else {
            let mut marks = vec![0u8; error.len()];
            scatter(random, &mut marks, self.erasures, 1);
            let mut kept = vec![S::ZERO; error.len() - self.erasures];
            self.hit(random, &mut kept, weight);
            for (position, mark) in marks.into_iter().enumerate() {
                match mark {
                    0 => error[position] = kept[position - erased.len()],
                    _ => erased.push(position),
                }
            }
        }
        erased
    }

    #[inline]
    fn hit<S: Symbol>(&self, random: &mut Random, word: &mut [S], weight: usize) {
        match self.hits {
            Hits::Bits { width, .. } => scatter_bits(random, word, weight, width.into()),
            _ => scatter(random, word, weight, self.alphabet - 1),
        }
    }
}

/// Puts a value from 1 to `values` at `count` positions of a word of zeros, by Floyd's algorithm.
#[inline]
fn scatter<S: Symbol>(random: &mut Random, word: &mut [S], count: usize, values: u64) {
    for last in word.len() - count..word.len() {
        let (drawn, value) = random.pair(last as u64 + 1, values);
        let is_free = word[drawn as usize].is_zero();
        word[std::hint::select_unpredictable(is_free, drawn as usize, last)] =
            S::from_u64(value + 1);
    }
}

/// Sets `count` bits of a word of zeros, whose symbols have `width` each, by the same algorithm.
fn scatter_bits<S: Symbol>(random: &mut Random, word: &mut [S], count: usize, width: u64) {
    let bits = word.len() as u64 * width;
    let place = |bit: u64| ((bit / width) as usize, 1 << (bit % width));
    for last in bits - count as u64..bits {
        let (mut position, mut mask) = place(random.pair(last + 1, 1).0);
        if word[position].to_u64() & mask != 0 {
            (position, mask) = place(last);
        }
        word[position] = S::from_u64(word[position].to_u64() | mask);
    }
}

/// The least likely-enough weight and the cumulative chances from there. Only the four operations
/// are used, since they alone round alike on every machine.
fn binomial(n: usize, p: f64) -> (usize, Vec<f64>) {
    let mode = (((n + 1) as f64 * p) as usize).min(n);
    let ratio = |weight: usize| (n - weight) as f64 * p / ((weight + 1) as f64 * (1.0 - p));
    let extend = |chance: &mut f64, factor: f64| {
        *chance *= factor;
        (*chance > NEGLIGIBLE).then_some(*chance)
    };
    let below = (0..mode).rev().map(|weight| 1.0 / ratio(weight));
    let mut chances: Vec<f64> = below.scan(1.0, extend).collect();
    let least = mode - chances.len();
    chances.reverse();
    chances.push(1.0);
    chances.extend((mode..n).map(ratio).scan(1.0, extend));

    let mut total = 0.0;
    for chance in &mut chances {
        total += *chance;
        *chance = total;
    }
    chances.pop();
    (least, chances.into_iter().map(|sum| sum / total).collect())
}
