//! The sizes of Wu's rational interpolation problems, and the s and ℓ that solve them.

use crate::algebra::decode::DecoderOptions;
use crate::algebra::decode::parameters::first;

/// A search tries this many list sizes in turn. Only parameters far beyond any machine lie further.
const SCAN: i128 = 1 << 12;
/// Keeps every count within 128 bits.
const MAX_PARAMETER: i128 = 1 << 46;

/// Asks for the fractions whose two degrees add up to `degree` at most, through `agreements` of the points.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub points: usize,
    pub agreements: usize,
    /// θ, which may be negative.
    pub degree: i64,
    /// With this many agreements fewer, both degrees are lower by one. Then ℓ ≥ `pace`·s finds
    /// those fractions too (Nielsen's Lemma 5.8).
    pub pace: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub question: Question,
    pub multiplicity: usize,
    pub list_size: usize,
    /// Whether these prove to find every fraction.
    pub is_complete: bool,
}

impl Question {
    /// Nielsen's Definition 5.5 and Lemma 5.8.
    fn is_solved_by(&self, s: i128, list_size: i128) -> bool {
        let (n, agreements, degree) =
            (self.points as i128, self.agreements as i128, i128::from(self.degree));
        let surplus = (list_size + 1) * (2 * s * agreements - list_size * degree) - s * (s + 1) * n;
        degree < 0 || surplus > 0 && list_size >= self.pace as i128 * s
    }

    /// The least s that does with this ℓ, or else the one that comes nearest.
    fn multiplicity_for(&self, list_size: i128) -> i128 {
        let best = ((list_size + 1) * self.agreements as i128 / self.points as i128)
            .min(list_size / self.pace as i128)
            .max(1);
        if self.is_solved_by(best, list_size) {
            first(1, best, |s| self.is_solved_by(s, list_size))
        } else {
            best
        }
    }

    /// The least ℓ that does with this s, or else the one that comes nearest.
    fn list_size_for(&self, s: i128) -> i128 {
        let agreements = self.agreements.max(1) as i128;
        let best = match self.degree {
            ..0 => 1,
            0 => (s + 1) * self.points as i128 / agreements,
            degree => s * agreements / i128::from(degree),
        };
        let best = best.min(MAX_PARAMETER).max(self.pace as i128 * s);
        if self.is_solved_by(s, best) {
            first(1, best, |list_size| self.is_solved_by(s, list_size))
        } else {
            best
        }
    }

    /// The least ℓ, then the least s, that do.
    fn least(&self) -> Option<(i128, i128)> {
        let (n, agreements, degree) =
            (self.points as i128, self.agreements as i128, i128::from(self.degree));
        let margin = agreements * agreements - n * degree;
        if degree >= 0 && (margin <= 0 || agreements < self.pace as i128 * degree) {
            return None;
        }
        // The least ℓ for an s rises with s, and the s of Proposition 5.7 is all but sure to do.
        let sure = if degree <= 0 { 1 } else { degree * (n - agreements).max(0) / margin + 1 };
        let with_list_size = |s| {
            Some((s, self.list_size_for(s)))
                .filter(|&(s, list_size)| self.is_solved_by(s, list_size))
        };
        (1..sure.min(SCAN))
            .chain(sure..sure + SCAN)
            .take_while(|&s| s < MAX_PARAMETER)
            .find_map(with_list_size)
    }

    /// Given parameters are kept even if they fall short. None if none are given and none would do.
    pub fn run(self, given: &DecoderOptions) -> Option<Run> {
        let (s, list_size) = match [given.multiplicity, given.list_size]
            .map(|value| value.map(|value| value as i128))
        {
            [Some(s), Some(list_size)] => (s, list_size),
            [Some(s), None] => (s, self.list_size_for(s)),
            [None, Some(list_size)] => (self.multiplicity_for(list_size), list_size),
            [None, None] => self.least()?,
        };
        Some(Run {
            question: self,
            multiplicity: s as usize,
            list_size: list_size as usize,
            is_complete: self.is_solved_by(s, list_size),
        })
    }
}
