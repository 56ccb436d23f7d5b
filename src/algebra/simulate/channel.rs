//! What a trial sends, and what the channel does to it. As in `random`, no step may change.

use super::random::{Alphabet, Key, Random};
use crate::algebra::Work;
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
}

pub struct Sampler {
    key: Key,
    alphabet: Alphabet,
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
        (n, alphabet): (usize, u64),
        work: &Work,
    ) -> Self {
        let (label, (least_weight, cumulative)) = match channel {
            Channel::Errors(count) => ([0, count as u64], (count, Vec::new())),
            // Rounded, so that the key does not hang on how a decimal's last digit was parsed.
            Channel::Symmetric(p) => {
                ([1, (p.abs() as f32).to_bits().into()], binomial(n - erasures, p))
            }
        };
        Self {
            key: Key::new(&[seed, label[0], label[1], erasures as u64]),
            alphabet: Alphabet::new(alphabet),
            erasures,
            least_weight,
            _room: work.reserve(size_of_val(&cumulative[..]), "the channels"),
            cumulative,
        }
    }

    /// Writes a trial's message, and its error into a word of zeros. Returns its erasures, rising.
    ///
    /// The message is drawn last, so codes of one length and alphabet meet the same errors.
    pub fn draw<S: Symbol>(&self, trial: u64, message: &mut [S], error: &mut [S]) -> Vec<usize> {
        let (mut random, mut erased) = (self.key.trial(trial), Vec::new());
        let fraction = random.fraction();
        let weight = self.least_weight + self.cumulative.partition_point(|&sum| sum <= fraction);
        let values = self.alphabet.size - 1;
        if self.erasures == 0 {
            scatter(&mut random, error, weight, values);
        } else {
            let mut marks = vec![0u8; error.len()];
            scatter(&mut random, &mut marks, self.erasures, 1);
            let mut kept = vec![S::ZERO; error.len() - self.erasures];
            scatter(&mut random, &mut kept, weight, values);
            for (position, mark) in marks.into_iter().enumerate() {
                match mark {
                    0 => error[position] = kept[position - erased.len()],
                    _ => erased.push(position),
                }
            }
        }
        random.fill(message, &self.alphabet);
        erased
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
