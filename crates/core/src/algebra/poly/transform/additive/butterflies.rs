//! The layers of the additive FFT in characteristic 2 by themselves, for work that never leaves the
//! basis of Lin, Chung and Han, and so needs no expansion.

use std::ops::Range;

use super::{AdditiveFft, MOST_DEPTH};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Fold, Symbol};
use crate::algebra::poly::transform::layers::Layers;

/// Row p holds the coefficient of the product of the ŝᵢ for each bit i of p, or the value at point p.
pub struct Butterflies<S> {
    /// For each layer, the t of each block.
    twiddles: Vec<Vec<S>>,
    /// The derivative of each ŝᵢ in x, which is a constant.
    slopes: Vec<S>,
}

/// One pass of these layers over the widest one's blocks with these numbers.
pub(super) fn pass<S: Symbol>(
    cx: Cx<S>,
    layers: &[Vec<S>],
    blocks: Range<usize>,
    data: &mut [S],
    inverse: bool,
) {
    let mut twiddles = [&[][..]; MOST_DEPTH];
    for (i, (twiddles, layer)) in twiddles.iter_mut().zip(layers.iter().rev()).enumerate() {
        *twiddles = &layer[blocks.start << i..blocks.end << i];
    }
    cx.layers(data, &twiddles[..layers.len()], inverse);
}

impl<S: Symbol> Butterflies<S> {
    /// The transform in x on one coset, and then that in y, which has a coset for each x.
    pub fn of_plane(field: &Field<S>, in_x: AdditiveFft<S>, in_y: AdditiveFft<S>) -> Self {
        let slopes = in_x.subspace.levels.iter().map(|it| field.div(it.vanishing[0], it.step));
        let mut twiddles = in_y.twiddles;
        twiddles.extend(in_x.twiddles);
        Self { twiddles, slopes: slopes.collect() }
    }

    pub fn levels(&self) -> usize {
        self.twiddles.len()
    }

    /// That of the block of 2^(level + 1) rows with this number.
    pub fn twiddle(&self, level: usize, number: usize) -> S {
        self.twiddles[level][number]
    }

    /// The twiddles of this many layers, from the narrowest on.
    pub fn narrowest(&self, levels: usize) -> &[Vec<S>] {
        &self.twiddles[..levels]
    }

    pub fn bytes(&self) -> usize {
        size_of::<S>() << self.levels()
    }

    /// These layers, or their inverses, on the block of 2^`levels.end` rows with this number.
    pub fn run(
        &self,
        cx: Cx<S>,
        levels: Range<usize>,
        number: usize,
        data: &mut [S],
        inverse: bool,
    ) {
        let (layers, lanes) = (&self.twiddles[levels.clone()], data.len() >> levels.len());
        let apply = &|levels: Range<usize>, first: usize, data: &mut [S]| {
            let blocks = data.len() / (lanes << levels.end);
            pass(cx, &layers[levels], first..first + blocks, data, inverse);
        };
        let depth = cx.layer_depth().min(MOST_DEPTH);
        Layers { radix: 2, lanes, inverse, depth, apply }.run(cx, levels.len(), number, data);
    }

    /// These layers of a block, as far as its first `wanted` symbols depend on them.
    pub fn run_first(
        &self,
        cx: Cx<S>,
        levels: Range<usize>,
        number: usize,
        data: &mut [S],
        wanted: usize,
    ) {
        if wanted >= data.len() || levels.is_empty() {
            return self.run(cx, levels, number, data, false);
        }
        let (half, top) = (data.len() / 2, levels.end - 1);
        if wanted > half {
            self.run(cx, top..levels.end, number, data, false);
            self.run_first(cx, levels.start..top, 2 * number + 1, &mut data[half..], wanted - half);
        } else {
            let (low, high) = data.split_at_mut(half);
            cx.add_scaled(low, self.twiddle(top, number), high);
        }
        self.run_first(cx, levels.start..top, 2 * number, &mut data[..half], wanted);
    }

    /// The value at a point of the basis function that has this row.
    pub fn basis_value(&self, field: &Field<S>, row: usize, point: usize) -> S {
        let factor = |level: usize| {
            field
                .add(self.twiddle(level, point >> (level + 1)), S::new((point >> level) as u32 & 1))
        };
        let levels = (0..self.levels()).filter(|level| row >> level & 1 == 1);
        levels.fold(S::ONE, |product, level| field.mul(product, factor(level)))
    }

    /// Adds to coefficients those of their derivative in x.
    pub fn add_derivative(&self, cx: Cx<S>, data: &mut [S]) {
        let row = data.len() >> self.slopes.len();
        // By rising powers of x, each run is read before anything is added to it.
        for power in 1..1usize << self.slopes.len() {
            cx.check();
            let level = power.trailing_zeros() as usize;
            let len = row << level;
            let runs = Fold { block: 2 * len, to: 0, from: len, len };
            cx.fold(&mut data[power * row - len..][..2 * len], runs, self.slopes[level]);
        }
    }
}
