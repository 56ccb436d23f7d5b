//! From powers of x to the basis of the additive FFT, and back.
//!
//! Let sᵢ vanish on the span of the subspace's first i basis vectors, and let βᵢ be the next one.
//! With ŝᵢ = sᵢ / sᵢ(βᵢ), that basis is the products of powers of the ŝᵢ (Lin, Chung and Han). Level
//! i writes blocks of p^(i + 1) coefficients in powers of sᵢ, by sparse divisions in place.
//!
//! In a basis of period k, sᵢ₊ₖ = sᵢ(x^K + x) for K = 2^k. So there the higher levels expand in
//! x^K + x, whose powers have only two terms, and then all is done again with K rows as one (Gao and
//! Mateer).

use std::ops::Range;

use super::layers::Layers;
use super::subspace::{Level, Subspace};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Fold, Symbol};

/// A division takes this much of its quotient at a time, so that all its terms find it in the cache.
const RUN_BYTES: usize = 4 << 10;
/// The levels that [`Field::cantor_levels`] does.
const CANTOR_LEVELS: usize = 4;
/// Its 16 rows, if they were wider, could evict one another from the cache.
const CANTOR_ROW_BYTES: usize = 1 << 10;

pub struct Expansion<S> {
    p: usize,
    divisors: Vec<Divisor<S>>,
    /// Whether the first levels are those of Cantor's basis in characteristic 2.
    is_cantor: bool,
    period: Option<usize>,
}

struct Divisor<S> {
    degree: usize,
    /// Each lower term, negated, and how far it lies below the leading one.
    terms: Vec<(S, usize)>,
    /// What the quotient is then multiplied by. In characteristic 2 that turns sᵢ into ŝᵢ, whose
    /// values on a block's halves differ by 1, as a butterfly needs. Other layers are matrices, and
    /// need none.
    scale: S,
}

impl<S: Symbol> Expansion<S> {
    pub fn new(field: &Field<S>, subspace: &Subspace<S>) -> Self {
        let p = field.characteristic() as usize;
        let divisor = |(level, i): (&Level<S>, u32)| {
            let lower = level.vanishing[..i as usize].iter().zip(0..).filter(|(c, _)| !c.is_zero());
            Divisor {
                degree: p.pow(i),
                terms: lower.map(|(&c, j)| (field.neg(c), p.pow(i) - p.pow(j))).collect(),
                scale: if p == 2 { level.step } else { S::ONE },
            }
        };
        let mut divisors: Vec<_> = subspace.levels.iter().zip(0..).map(divisor).collect();
        // Where each step is 1, each polynomial is s² + s for the one before it.
        let cantor =
            divisors.iter().take_while(|divisor| p == 2 && divisor.scale == S::ONE).count();
        if let Some(period) = subspace.period {
            for Divisor { degree, terms, scale } in divisors.iter_mut().skip(period) {
                (*terms, *scale) = (vec![(S::ONE, *degree - (*degree >> period))], S::ONE);
            }
        }
        Self { p, divisors, is_cantor: cantor >= CANTOR_LEVELS, period: subspace.period }
    }

    /// Expands each block of p^levels rows of coefficients, or undoes that. If `len` is less than
    /// p^levels, there must be one block, and its rows from `len` on count as zero. If in fact they
    /// are not all zero, undoing leaves at least one of them nonzero, so the caller can tell.
    pub fn apply(
        &self,
        cx: Cx<S>,
        levels: usize,
        data: &mut [S],
        [len, lanes]: [usize; 2],
        inverse: bool,
    ) {
        // The zero polynomial may come as no block at all.
        if data.is_empty() {
            return;
        }
        let once = |data: &mut [S], len: usize| match len < self.p.pow(levels as u32) {
            true => self.of_short(cx, levels, data, [len, lanes], inverse),
            false => self.of_blocks(cx, levels, data, lanes, inverse),
        };
        let Some(period) = self.period.filter(|&period| period < levels) else {
            return once(data, len);
        };
        let groups = len.div_ceil(1 << period);
        if !inverse {
            data[len * lanes..(groups << period) * lanes].fill(S::ZERO);
            once(data, groups << period);
        }
        self.apply(cx, levels - period, data, [groups, lanes << period], inverse);
        if inverse {
            once(data, groups << period);
        }
    }

    /// The divisions of all levels, on whole blocks.
    fn of_blocks(&self, cx: Cx<S>, levels: usize, data: &mut [S], lanes: usize, inverse: bool) {
        // One kernel may do the four lowest levels. They then count as a single level, on rows that
        // are eight times as wide.
        let at_once =
            self.is_cantor && levels >= CANTOR_LEVELS && lanes * size_of::<S>() <= CANTOR_ROW_BYTES;
        let skipped = if at_once { CANTOR_LEVELS - 1 } else { 0 };
        let apply = &|levels: Range<usize>, _, data: &mut [S]| match levels.start {
            0 if skipped > 0 => cx.cantor_levels(data, lanes, inverse),
            level => self.level(cx, skipped + level, data, [usize::MAX, lanes], inverse),
        };
        let layers = Layers { radix: self.p, lanes: lanes << skipped, inverse, depth: 1, apply };
        layers.run(cx, levels - skipped, 0, data);
    }

    /// The same on one block, leaving its rows from `len` on alone.
    fn of_short(
        &self,
        cx: Cx<S>,
        levels: usize,
        data: &mut [S],
        [len, lanes]: [usize; 2],
        inverse: bool,
    ) {
        let Some(top) = levels.checked_sub(1).filter(|_| len > 0) else {
            return;
        };
        if !inverse {
            self.level(cx, top, data, [len, lanes], false);
        }
        let part = self.divisors[top].degree;
        let (whole, rest) = data.split_at_mut(len / part * part * lanes);
        self.of_blocks(cx, top, whole, lanes, inverse);
        if let Some(partial) = rest.get_mut(..part * lanes) {
            self.of_short(cx, top, partial, [len % part, lanes], inverse);
        }
        if inverse {
            self.level(cx, top, data, [len, lanes], true);
        }
    }

    /// One level, on the first `len` rows of each block: divides again and again, as many rows at a
    /// time as the gap below the leading term allows.
    fn level(
        &self,
        cx: Cx<S>,
        level: usize,
        data: &mut [S],
        [len, lanes]: [usize; 2],
        inverse: bool,
    ) {
        let Divisor { degree, ref terms, scale } = self.divisors[level];
        let (block, end) = (self.p * degree, len.min(self.p * degree));
        if end <= degree || data.is_empty() {
            return;
        }
        let mut fold = |to: usize, from: usize, len: usize, c: S| {
            cx.check();
            let [block, to, from, len] = [block, to, from, len].map(|rows| rows * lanes);
            cx.fold(data, Fold { block, to, from, len }, c);
        };
        // A fold of a run onto itself multiplies it by 1 + c, which scales the quotient.
        if inverse && scale != S::ONE {
            fold(degree, degree, end - degree, cx.sub(cx.inv(scale), S::ONE));
        }
        let gap = terms.last().map_or(degree, |&(_, gap)| gap);
        let run = match terms.len() {
            ..=1 => gap,
            _ => gap.min(RUN_BYTES.div_ceil(lanes * size_of::<S>())),
        };
        let runs =
            (degree..end).step_by(degree).flat_map(|quotient| (quotient..end).step_by(run).rev());
        let mut divide = |from: usize| {
            for &(c, gap) in terms {
                fold(from - gap, from, run.min(end - from), if inverse { cx.neg(c) } else { c });
            }
        };
        match inverse {
            false => runs.for_each(&mut divide),
            true => runs.rev().for_each(&mut divide),
        }
        if !inverse && scale != S::ONE {
            fold(degree, degree, end - degree, cx.sub(scale, S::ONE));
        }
    }
}
