//! The least reliable positions of a word, and the proof that they give of the likeliest codeword.

use crate::algebra::decode::Candidate;
use crate::algebra::field::Symbol;

/// A position, ordered by its margin and then by its number.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Doubt {
    /// Floats that are not negative are in the order of their bits.
    margin_bits: u64,
    pub position: u32,
}

/// Picks the least reliable positions of one word after another.
pub(super) struct Picker {
    wanted: usize,
    /// The words of a batch are alike, so this margin from the last leaves few to sort.
    threshold: f64,
    gathered: Vec<Doubt>,
}

impl Picker {
    pub fn new(n: usize, wanted: usize) -> Self {
        Self { wanted, threshold: f64::INFINITY, gathered: vec![Doubt::default(); n] }
    }

    /// Rising.
    pub fn pick(&mut self, margins: &[f64]) -> &[Doubt] {
        let mut count = self.gather(margins, self.threshold);
        if count < self.wanted {
            count = self.gather(margins, f64::INFINITY);
        }
        let (least, last, _) = self.gathered[..count].select_nth_unstable(self.wanted - 1);
        least.sort_unstable();
        self.threshold = 1.5 * f64::from_bits(last.margin_bits);
        &self.gathered[..self.wanted]
    }

    /// It has no branch to mispredict.
    fn gather(&mut self, margins: &[f64], threshold: f64) -> usize {
        let mut count = 0;
        for (position, &margin) in (0..).zip(margins) {
            self.gathered[count] = Doubt { margin_bits: margin.to_bits(), position };
            count += usize::from(margin <= threshold);
        }
        count
    }
}

/// Taipale and Pursley's test. If a candidate has e errors, any other codeword differs from the
/// hard decisions in at least `distance` − e of the candidate's other positions, and each costs
/// its margin or more. `doubts` must hold `distance` positions.
pub(super) fn is_likeliest<S: Symbol>(
    candidate: Candidate<S>,
    decisions: &[S],
    doubts: &[Doubt],
    distance: usize,
) -> bool {
    let agrees = |doubt: &&Doubt| {
        candidate.codeword[doubt.position as usize] == decisions[doubt.position as usize]
    };
    let cheapest = doubts.iter().filter(agrees).take(distance.saturating_sub(candidate.distance));
    candidate.penalty < cheapest.map(|doubt| f64::from_bits(doubt.margin_bits)).sum()
}
