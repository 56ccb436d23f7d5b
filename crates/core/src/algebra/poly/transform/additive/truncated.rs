//! Transforms in characteristic 2 at any number of points, not only a power of two, after van der
//! Hoeven, "The truncated Fourier transform and applications".

use super::AdditiveFft;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::transform::layers::replicate;

/// A block of 2^levels rows, and its number among those of its size.
#[derive(Clone, Copy)]
struct Block {
    levels: usize,
    number: usize,
    lanes: usize,
}

impl Block {
    fn halves(self) -> [Self; 2] {
        [0, 1].map(|i| Self { levels: self.levels - 1, number: 2 * self.number + i, ..self })
    }
}

impl<S: Symbol> AdditiveFft<S> {
    /// As [`AdditiveFft::evaluate`] in characteristic 2, but only the first `points` rows get their
    /// values. They are at least `len`, and `data` holds zeros after the coefficients.
    pub fn evaluate_first(
        &self,
        cx: Cx<S>,
        data: &mut [S],
        [len, points]: [usize; 2],
        lanes: usize,
    ) {
        self.expansion.apply(cx, (data.len() / lanes).ilog2() as usize, data, [len, lanes], false);
        let size = len.next_power_of_two();
        let data = &mut data[..points.next_multiple_of(size) * lanes];
        let levels = replicate(data, 2, len, lanes);
        let (whole, rest) = data.split_at_mut(points / size * size * lanes);
        self.layers(cx, levels, 0, whole, [len, lanes], false);
        if !rest.is_empty() {
            let block = Block { levels, number: points / size, lanes };
            self.first_values(cx, block, rest, points % size * lanes);
        }
    }

    /// Undoes [`AdditiveFft::evaluate_first`] for `points` coefficients, given zeros after the values.
    pub fn interpolate_first(&self, cx: Cx<S>, data: &mut [S], points: usize, lanes: usize) {
        let levels = (data.len() / lanes).ilog2() as usize;
        self.first_coefficients(cx, Block { levels, number: 0, lanes }, data, points * lanes);
        data[points * lanes..].fill(S::ZERO);
        self.expansion.apply(cx, levels, data, [points, lanes], true);
    }

    fn whole(&self, cx: Cx<S>, block: Block, data: &mut [S], inverse: bool) {
        self.layers(cx, block.levels, block.number, data, [usize::MAX, block.lanes], inverse);
    }

    /// The layers, as far as the first `wanted` symbols depend on them.
    fn first_values(&self, cx: Cx<S>, block: Block, data: &mut [S], wanted: usize) {
        if wanted == data.len() {
            return self.whole(cx, block, data, false);
        } else if wanted == 0 {
            return;
        }
        let ([left, right], t) = (block.halves(), self.twiddles[block.levels - 1][block.number]);
        let (low, high) = data.split_at_mut(data.len() / 2);
        cx.add_scaled(low, t, high);
        if wanted > low.len() {
            cx.add_slice(high, low);
            self.first_values(cx, right, high, wanted - low.len());
        }
        self.first_values(cx, left, low, wanted.min(low.len()));
    }

    /// The first `known` symbols are values, and the others coefficients. Finds the coefficients of
    /// the first, and spoils the others.
    fn first_coefficients(&self, cx: Cx<S>, block: Block, data: &mut [S], known: usize) {
        if known == data.len() {
            return self.whole(cx, block, data, true);
        } else if known == 0 {
            return;
        }
        let ([left, right], t) = (block.halves(), self.twiddles[block.levels - 1][block.number]);
        let (low, high) = data.split_at_mut(data.len() / 2);
        let Some(known) = known.checked_sub(low.len()) else {
            cx.add_scaled(&mut low[known..], t, &high[known..]);
            self.first_coefficients(cx, left, low, known);
            return cx.add_scaled(low, t, &high[..known]);
        };
        self.whole(cx, left, low, true);
        // The left half has low + t·high, and the right half needs low + (t + 1)·high.
        cx.add_scaled(&mut low[known..], t, &high[known..]);
        cx.scale(&mut high[known..], cx.add(t, S::ONE));
        cx.add_slice(&mut high[known..], &low[known..]);
        self.first_coefficients(cx, right, high, known);
        cx.add_slice(high, &low[..known]);
        cx.add_scaled(low, t, &high[..known]);
    }
}
