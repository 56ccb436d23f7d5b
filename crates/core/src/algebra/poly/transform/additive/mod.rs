//! The additive FFT in any characteristic p, on cosets of a subspace.
//!
//! A polynomial is first *expanded* in the products of powers of polynomials ŝᵢ. As ŝᵢ is constant on
//! each coset of the span of β₀, ..., βᵢ₋₁, each layer is then an evaluation of degree below p at t,
//! t + 1, ..., t + p − 1. The expansion does not depend on the coset, so it can be done before the
//! data grows.

mod butterflies;
mod dense;
mod narrow;
mod truncated;

use std::ops::Range;

pub use butterflies::Butterflies;
use dense::DenseLayer;

use super::expansion::Expansion;
use super::layers::{Layers, replicate};
use super::subspace::Subspace;
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// The most layers in one pass.
const MOST_DEPTH: usize = 4;

pub struct AdditiveFft<S> {
    p: usize,
    subspace: Subspace<S>,
    /// For each layer, the t of each block, coset after coset.
    twiddles: Vec<Vec<S>>,
    expansion: Expansion<S>,
    /// For each layer, in odd characteristic.
    dense: Vec<DenseLayer<S>>,
}

impl<S: Symbol> AdditiveFft<S> {
    /// Row `c · size + i` of a transform is the value at `shifts[c] + subspace.elements()[i]`.
    pub fn new(field: &Field<S>, subspace: Subspace<S>, shifts: &[S]) -> Self {
        let p = field.characteristic() as usize;
        let mut twiddles: Vec<Vec<S>> = Vec::new();
        for (level, part) in
            subspace.levels.iter().zip(std::iter::successors(Some(1), |part| Some(part * p)))
        {
            let unit = field.inv(level.step);
            let normalised = |&point: &S| field.mul(unit, level.at(field, point));
            let starts: Vec<S> =
                subspace.elements().iter().step_by(part * p).map(normalised).collect();
            let cosets = shifts.iter().map(normalised);
            twiddles.push(
                cosets.flat_map(|shift| starts.iter().map(move |&t| field.add(shift, t))).collect(),
            );
        }
        let dense = subspace.levels.iter().map(|level| DenseLayer::new(p, level.step)).collect();
        Self { p, twiddles, dense, expansion: Expansion::new(field, &subspace), subspace }
    }

    pub fn subspace(&self) -> &Subspace<S> {
        &self.subspace
    }

    /// The value of ŝ of this level on the first part of each of its layer's blocks.
    pub fn twiddles(&self, level: usize) -> &[S] {
        &self.twiddles[level]
    }

    pub fn bytes(&self) -> usize {
        let layers = self.twiddles.iter().zip(&self.dense);
        let bytes =
            layers.map(|(twiddles, dense)| size_of_val(&twiddles[..]) + dense.bytes(twiddles));
        self.subspace.bytes() + bytes.sum::<usize>()
    }

    /// Evaluates at the first p^levels points of the first coset. Rows from `len` on count as zero.
    pub fn evaluate(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize, lanes: usize) {
        self.expansion.apply(cx, levels, data, [len, lanes], false);
        let levels = if self.two_short_layers(cx, levels, data, len * lanes) {
            levels - 2
        } else if self.has_short_top(data, len, lanes) {
            self.short_top(cx, levels, data, len * lanes, false)
        } else {
            replicate(data, self.p, len, lanes)
        };
        self.layers(cx, levels, 0, data, [len, lanes], false);
    }

    /// Undoes [`AdditiveFft::evaluate`]. A lane of higher degree gets nonzero rows from `len` on,
    /// and is otherwise wrong.
    pub fn interpolate(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize, lanes: usize) {
        if self.has_short_top(data, len, lanes) {
            self.layers(cx, levels - 1, 0, data, [len, lanes], true);
            self.short_top(cx, levels, data, len * lanes, true);
        } else {
            self.layers(cx, levels, 0, data, [len, lanes], true);
        }
        self.expansion.apply(cx, levels, data, [len, lanes], true);
    }

    /// The two widest layers in one pass, if `len` symbols fill about half of a binary transform and
    /// the other layers make whole passes. Tells whether it has done them.
    fn two_short_layers(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize) -> bool {
        let quarter = data.len() / 4;
        let fits = self.p == 2 && levels >= 2 && (quarter + 1..=3 * quarter).contains(&len);
        if !fits || !(levels - 2).is_multiple_of(cx.layer_depth()) {
            return false;
        }
        let (end, narrow) = (len.max(2 * quarter), &self.twiddles[levels - 2]);
        data[len..end].fill(S::ZERO);
        cx.short_layers(data, end, [self.twiddles[levels - 1][0], narrow[0], narrow[1]])
    }

    /// Whether `len` rows reach only a little way into the second half of a binary transform.
    fn has_short_top(&self, data: &[S], len: usize, lanes: usize) -> bool {
        self.p == 2 && (data.len() / 2 + 1..data.len() / 4 * 3).contains(&(len * lanes))
    }

    /// The widest layer, on `len` symbols that reach just into the second half. Beyond them that
    /// half is zero, so most butterflies are copies. Returns the levels that are left.
    fn short_top(
        &self,
        cx: Cx<S>,
        levels: usize,
        data: &mut [S],
        len: usize,
        inverse: bool,
    ) -> usize {
        let (low, high) = data.split_at_mut(data.len() / 2);
        let (t, excess) = (self.twiddles[levels - 1][0], len - low.len());
        if inverse {
            cx.add_slice(high, low);
        }
        cx.add_scaled(low, t, &high[..excess]);
        if !inverse {
            cx.add_slice(high, &low[..excess]);
            high[excess..].copy_from_slice(&low[excess..]);
        }
        levels - 1
    }

    /// Expands each block of p^levels coefficients, or undoes that.
    pub fn expand(&self, cx: Cx<S>, levels: usize, data: &mut [S], lanes: usize, inverse: bool) {
        self.expansion.apply(cx, levels, data, [self.p.pow(levels as u32), lanes], inverse);
    }

    /// From expanded polynomials of `len` rows to values, or back, on blocks of p^levels rows
    /// from number `first`.
    pub fn layers(
        &self,
        cx: Cx<S>,
        levels: usize,
        first: usize,
        data: &mut [S],
        [len, lanes]: [usize; 2],
        inverse: bool,
    ) {
        // The layers that `narrow` takes are hidden from the others, which see wider rows instead.
        let is_narrow = self.p == 2 && lanes == 1 && levels >= narrow::LEVELS;
        let skipped = if is_narrow && narrow::pays(cx, data.len()) { narrow::LEVELS } else { 0 };
        let apply = &|levels: Range<usize>, first: usize, data: &mut [S]| {
            let level = skipped + levels.end - 1;
            let part = self.p.pow(level as u32);
            let blocks = data.len() / (self.p * part * lanes);
            if self.p > 2 {
                let terms = if inverse { self.p } else { len.div_ceil(part).clamp(1, self.p) };
                let (twiddles, blocks) = (&self.twiddles[level], first..first + blocks);
                return self.dense[level].apply(cx, twiddles, blocks, data, terms, inverse);
            }
            let layers = &self.twiddles[skipped + levels.start..=level];
            butterflies::pass(cx, layers, first..first + blocks, data, inverse);
        };
        let depth = cx.layer_depth().min(MOST_DEPTH);
        if skipped > 0 && inverse {
            narrow::layers(cx, &self.twiddles, first << (levels - skipped), data, true);
        }
        let layers = Layers { radix: self.p, lanes: lanes << skipped, inverse, depth, apply };
        layers.run(cx, levels - skipped, first, data);
        if skipped > 0 && !inverse {
            narrow::layers(cx, &self.twiddles, first << (levels - skipped), data, false);
        }
    }
}
