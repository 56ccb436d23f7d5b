//! The number-theoretic transform, at the 2^levels-th roots of unity in bit-reversed order.

use std::ops::Range;

use super::layers::{Layers, replicate};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// Longer products split their coefficients into blocks, which keeps the tables small.
pub const MAX_LEVELS: usize = 19;

pub struct Ntt<S> {
    levels: usize,
    /// Block b of any layer holds a residue modulo x^(2h) − twiddles[b]².
    twiddles: Vec<S>,
    inverse_twiddles: Vec<S>,
}

impl<S: Symbol> Ntt<S> {
    pub fn new(field: &Field<S>, levels: usize) -> Self {
        let units = field.order() - 1;
        let mut candidates = field.elements().skip(2);
        let non_square =
            candidates.find(|&a| field.pow(a, units / 2) != S::ONE).expect("an odd field");
        let table = |base: S| {
            let mut twiddles = vec![S::ONE];
            for level in 2..=levels {
                let filled = twiddles.len();
                twiddles.extend_from_within(..);
                field.scale(&mut twiddles[filled..], field.pow(base, units >> level));
            }
            twiddles
        };
        Self { levels, twiddles: table(non_square), inverse_twiddles: table(field.inv(non_square)) }
    }

    pub fn point(&self, field: &Field<S>, slot: usize) -> S {
        let twiddle = self.twiddles[slot / 2];
        if slot % 2 == 1 { field.neg(twiddle) } else { twiddle }
    }

    pub fn evaluate(&self, cx: Cx<S>, data: &mut [S], len: usize, lanes: usize) {
        let apply = &|levels: Range<usize>, first, data: &mut [S]| {
            let half = lanes << levels.start;
            cx.butterflies(data, half, &self.twiddles[first..][..data.len() / (2 * half)]);
        };
        let levels = replicate(data, 2, len, lanes);
        Layers { radix: 2, lanes, inverse: false, depth: 1, apply }.run(cx, levels, 0, data);
    }

    pub fn interpolate(&self, cx: Cx<S>, data: &mut [S], lanes: usize) {
        let apply = &|levels: Range<usize>, first, data: &mut [S]| {
            let half = lanes << levels.start;
            cx.inverse_butterflies(
                data,
                half,
                &self.inverse_twiddles[first..][..data.len() / (2 * half)],
            );
        };
        Layers { radix: 2, lanes, inverse: true, depth: 1, apply }.run(cx, self.levels, 0, data);
        cx.scale(data, cx.inv(cx.integer(1 << self.levels)));
    }
}
