//! Errors and erasures from syndromes.
//!
//! Let Γ vanish at the f erasures and Λ at the t errors. From the syndrome's definition,
//! Λ·Γ·s ≡ q modulo V, where q = Σ eᵢ·V(ωᵢ)·ΛΓ/(x − ωᵢ) has degree below t + f. Euclid's algorithm
//! finds Λ and q while 2t + f ≤ r, and then eᵢ = q(ωᵢ) / (V(ωᵢ)·(ΛΓ)'(ωᵢ)). That fails in block 0,
//! where V vanishes, so the parity's errors are only counted.

use std::ops::Range;

use super::{FIELD, LongCode};
use crate::algebra::field::{Aligned, is_zero};
use crate::algebra::poly::{Poly, padded_rows};
use crate::algebra::{Cx, Work};

/// What to add to the positions past the parity, to make each lane a codeword.
#[derive(Default)]
pub struct Corrections {
    /// The erased positions, rising, and a row of lanes for each.
    erased: Vec<usize>,
    rows: Vec<u16>,
    /// By rising position.
    errors: Vec<WrongSymbol>,
    /// The checks that the worst lane needed: one for an erasure, and two for an error.
    pub checks_spent: usize,
}

struct WrongSymbol {
    position: u16,
    lane: u16,
    value: u16,
}

impl Corrections {
    pub fn touches(&self, positions: &Range<usize>) -> bool {
        !self.erased_in(positions).is_empty() || !self.errors_in(positions).is_empty()
    }

    /// Calls `add` with the position, the first lane and the values of each run that is to be added.
    pub fn for_each(&self, positions: &Range<usize>, add: &mut dyn FnMut(usize, usize, &[u16])) {
        for index in self.erased_in(positions) {
            let lanes = self.rows.len() / self.erased.len();
            add(self.erased[index], 0, &self.rows[index * lanes..][..lanes]);
        }
        for error in self.errors_in(positions) {
            add(error.position.into(), error.lane.into(), &[error.value]);
        }
    }

    fn erased_in(&self, positions: &Range<usize>) -> Range<usize> {
        let before = |end| self.erased.partition_point(|&position| position < end);
        before(positions.start)..before(positions.end)
    }

    fn errors_in(&self, positions: &Range<usize>) -> &[WrongSymbol] {
        let before = |end| self.errors.partition_point(|error| usize::from(error.position) < end);
        &self.errors[before(positions.start)..before(positions.end)]
    }
}

/// Λ, Λ' and q of each lane, in the transform's basis.
struct Solution {
    /// None where Λ = 1 in every lane.
    locators: Option<[Vec<u16>; 2]>,
    evaluators: Vec<u16>,
    /// The t of each lane.
    degrees: Vec<usize>,
}

impl LongCode {
    /// None if any lane has no codeword within reach. The `erased` positions rise, and are the
    /// same in all lanes, of which there are at most 2^16.
    pub fn correct(&self, work: &Work, syndromes: &[u16], erased: &[usize]) -> Option<Corrections> {
        let (cx, r) = (Cx::new(&*FIELD, work), self.checks());
        let lanes = syndromes.len() / r;
        if erased.len() > r {
            return None;
        } else if is_zero(syndromes) {
            return Some(Corrections::default());
        }
        let divisors = self.erasure_divisors(cx, erased);
        let mut reduced = syndromes.to_vec();
        if !erased.is_empty() {
            let mut on_parity = divisors[..r].to_vec();
            erased.iter().take_while(|&&i| i < r).for_each(|&i| on_parity[i] = 0);
            self.transform(cx, 0, &mut reduced, false);
            cx.scale_rows(&mut reduced, &on_parity);
            self.transform(cx, 0, &mut reduced, true);
        }
        // The transform's basis has one polynomial of each degree, so it shows the degree of Γ·s.
        let solution = match is_zero(&reduced[erased.len() * lanes..]) {
            true => Solution { locators: None, evaluators: reduced, degrees: vec![0; lanes] },
            false => self.solve(cx, reduced, erased.len())?,
        };
        self.evaluate(cx, &solution, erased, &divisors)
    }

    /// Γ at each position, with Γ' in its place at the erasures.
    fn erasure_divisors(&self, cx: Cx<u16>, erased: &[usize]) -> Vec<u16> {
        if erased.is_empty() {
            return vec![1; self.n];
        }
        let roots: Vec<u16> = erased.iter().map(|&i| self.point(i)).collect();
        let locator = Poly::from_roots(cx, &roots);
        let (size, levels) =
            (self.fft.subspace().elements().len(), self.fft.subspace().dimension());
        let values_of = |poly: &Poly<u16>| {
            // Only a code of no other positions can lose all its points, and then Γ is of no use.
            let mut values = poly.padded(size);
            self.fft.evaluate(cx, levels, &mut values, poly.len().min(size), 1);
            values
        };
        let (mut divisors, slopes) = (values_of(&locator), values_of(&locator.derivative(&cx)));
        erased.iter().for_each(|&i| divisors[i] = slopes[i]);
        divisors
    }

    fn solve(&self, cx: Cx<u16>, mut reduced: Vec<u16>, erasures: usize) -> Option<Solution> {
        let (r, lanes) = (self.checks(), reduced.len() >> self.levels);
        self.fft.expand(cx, self.levels, &mut reduced, lanes, true);
        let [mut locators, mut slopes, mut evaluators] = [(); 3].map(|()| Vec::new());
        for syndrome in cx.transposed(&reduced, lanes).chunks_exact(r) {
            let [locator, evaluator] = self.key_equation(cx, syndrome, erasures)?;
            slopes.push(locator.derivative(&cx));
            locators.push(locator);
            evaluators.push(evaluator);
        }
        let in_lanes = |polys: &[Poly<u16>]| {
            let mut rows = cx.transposed(&padded_rows(polys, [lanes, r]), r);
            self.fft.expand(cx, self.levels, &mut rows, lanes, false);
            rows
        };
        Some(Solution {
            locators: Some([in_lanes(&locators), in_lanes(&slopes)]),
            evaluators: in_lanes(&evaluators),
            degrees: locators.iter().map(|locator| locator.len() - 1).collect(),
        })
    }

    /// Λ and q for one Γ·s, a term of a quotient at a time, so that all products are by constants.
    fn key_equation(
        &self,
        cx: Cx<u16>,
        reduced: &[u16],
        erasures: usize,
    ) -> Option<[Poly<u16>; 2]> {
        let mut before = [Poly::zero(), self.vanishing.clone()];
        let mut pair = [Poly::one(), Poly::from_slice(reduced)];
        while pair[1].len() >= pair[0].len() + erasures {
            cx.check();
            let next_degree = self.vanishing.len() - pair[1].len();
            if 2 * next_degree + erasures > self.checks() {
                return None;
            }
            while let Some(shift) = before[1].len().checked_sub(pair[1].len()) {
                let factor = cx.div(before[1].lead(), pair[1].lead());
                for (sum, term) in before.iter_mut().zip(&pair) {
                    sum.add_term_multiple(&cx, factor, shift, term);
                }
            }
            std::mem::swap(&mut before, &mut pair);
        }
        Some(pair)
    }

    /// Chien's search and Forney's formula, by a transform on each block. None unless each Λ has
    /// all its roots at positions that are not erased, which proves the result a codeword.
    fn evaluate(
        &self,
        cx: Cx<u16>,
        solution: &Solution,
        erased: &[usize],
        divisors: &[u16],
    ) -> Option<Corrections> {
        let (r, lanes) = (self.checks(), solution.degrees.len());
        let mut found = Corrections::default();
        found.rows.reserve_exact(erased.len() * lanes);
        found.errors.reserve_exact(solution.degrees.iter().sum());
        let mut roots = vec![0; lanes];
        let [mut numerators, mut values, mut slopes] = [(); 3].map(|()| Aligned::zeros(r * lanes));
        let scale = |i: usize| cx.inv(cx.mul(self.vanishing_at(i), divisors[i]));
        let mut erased_left = erased.iter().copied().peekable();
        for block in 0..self.blocks() {
            let positions = block * r..self.n.min((block + 1) * r);
            let on_block = |poly: &[u16], values: &mut [u16]| {
                values.copy_from_slice(poly);
                self.transform(cx, block, values, false);
            };
            if let Some([locators, derivatives]) = &solution.locators {
                on_block(locators, &mut values);
                on_block(derivatives, &mut slopes);
            } else if erased_left.peek().is_none_or(|&i| i >= positions.end) {
                continue;
            }
            on_block(&solution.evaluators, &mut numerators);
            for (i, at) in positions.zip((0..).step_by(lanes)) {
                let (numerators, values) = (&mut numerators[at..][..lanes], &values[at..][..lanes]);
                if erased_left.next_if_eq(&i).is_some() {
                    if solution.locators.is_some() {
                        for (numerator, &value) in numerators.iter_mut().zip(values) {
                            *numerator = cx.div(*numerator, (value != 0).then_some(value)?);
                        }
                    }
                    if block > 0 {
                        cx.scale(numerators, scale(i));
                        found.erased.push(i);
                        found.rows.extend_from_slice(numerators);
                    }
                } else if solution.locators.is_some() {
                    for lane in (0..lanes).filter(|&lane| values[lane] == 0) {
                        roots[lane] += 1;
                        let slope = Some(slopes[at + lane]).filter(|&slope| slope != 0)?;
                        if block > 0 {
                            let value = cx.mul(cx.div(numerators[lane], slope), scale(i));
                            let (position, lane) = (i as u16, lane as u16);
                            found.errors.push(WrongSymbol { position, lane, value });
                        }
                    }
                }
            }
        }
        found.checks_spent = checks_spent(&found, erased.len(), &roots);
        (roots == solution.degrees).then_some(found)
    }
}

/// Where few of a lane's erased symbols were wrong, to count those as errors is the better bound.
fn checks_spent(found: &Corrections, erasures: usize, errors: &[usize]) -> usize {
    let mut wrong = vec![(erasures - found.erased.len()) as u32; errors.len()];
    for row in found.rows.chunks_exact(errors.len()) {
        wrong.iter_mut().zip(row).for_each(|(count, &value)| *count += u32::from(value != 0));
    }
    let of_lane = |(&wrong, errors): (&u32, &usize)| erasures.min(2 * wrong as usize) + 2 * errors;
    wrong.iter().zip(errors).map(of_lane).max().unwrap_or(0)
}
