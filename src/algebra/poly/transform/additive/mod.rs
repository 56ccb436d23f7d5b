//! The additive FFT in any characteristic p, on cosets of a subspace.
//!
//! A polynomial is first *expanded* in the products of powers of polynomials ŝᵢ. As ŝᵢ is constant on
//! each coset of the span of β₀, ..., βᵢ₋₁, each layer is then an evaluation of degree below p at t,
//! t + 1, ..., t + p − 1. The expansion does not depend on the coset, so it can be done before the
//! data grows.

mod narrow;
mod truncated;

use std::ops::Range;

use truncated::Block;

use super::expansion::Expansion;
use super::{Layers, Subspace, replicate};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

pub struct AdditiveFft<S> {
    p: usize,
    subspace: Subspace<S>,
    /// For each layer, the t of each block, coset after coset.
    twiddles: Vec<Vec<S>>,
    expansion: Expansion<S>,
}

impl<S: Symbol> AdditiveFft<S> {
    /// Row `c · size + i` of a transform is the value at `shifts[c] + subspace.elements()[i]`.
    pub fn new(field: &Field<S>, subspace: Subspace<S>, shifts: &[S]) -> Self {
        let p = field.characteristic() as usize;
        let mut twiddles = Vec::new();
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
        Self { p, twiddles, expansion: Expansion::new(field, &subspace), subspace }
    }

    pub fn subspace(&self) -> &Subspace<S> {
        &self.subspace
    }

    pub fn bytes(&self) -> usize {
        let twiddles = self.twiddles.iter().map(|layer| size_of_val(&layer[..]));
        self.subspace.bytes() + twiddles.sum::<usize>()
    }

    /// Evaluates at the first p^levels points of the first coset. Rows from `len` on count as zero.
    pub fn evaluate(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize, lanes: usize) {
        self.expansion.apply(cx, levels, data, [len, lanes], false);
        let levels = replicate(data, self.p, len, lanes);
        self.layers(cx, levels, 0, data, [len, lanes], false);
    }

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

    /// Undoes [`AdditiveFft::evaluate`]. A lane of higher degree gets nonzero rows from `len` on,
    /// and is otherwise wrong.
    pub fn interpolate(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize, lanes: usize) {
        self.layers(cx, levels, 0, data, [len, lanes], true);
        self.expansion.apply(cx, levels, data, [len, lanes], true);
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
        let is_narrow = self.p == 2 && lanes == 1 && levels >= narrow::LEVELS;
        let skipped = if is_narrow && narrow::pays(cx, data.len()) { narrow::LEVELS } else { 0 };
        let apply = &|levels: Range<usize>, first: usize, data: &mut [S]| {
            let level = skipped + levels.end - 1;
            let part = self.p.pow(level as u32);
            let twiddles = &self.twiddles[level][first..][..data.len() / (self.p * part * lanes)];
            match (self.p, inverse) {
                (2, _) if levels.len() == 2 => {
                    let narrow = &self.twiddles[level - 1][2 * first..][..2 * twiddles.len()];
                    cx.two_layers(data, [twiddles, narrow], inverse);
                }
                (2, false) => cx.butterflies(data, part * lanes, twiddles),
                (2, true) => cx.inverse_butterflies(data, part * lanes, twiddles),
                (p, false) => self.dense_layer(
                    cx,
                    level,
                    data,
                    twiddles,
                    len.div_ceil(part).clamp(1, p),
                    vandermonde,
                ),
                (p, true) => self.dense_layer(cx, level, data, twiddles, p, lagrange),
            }
        };
        let depth = if self.p == 2 { 2 } else { 1 };
        if skipped > 0 && inverse {
            self.narrow_layers(cx, first << (levels - skipped), data, true);
        }
        let layers = Layers { radix: self.p, lanes: lanes << skipped, inverse, depth, apply };
        layers.run(cx, levels - skipped, first, data);
        if skipped > 0 && !inverse {
            self.narrow_layers(cx, first << (levels - skipped), data, false);
        }
    }

    /// Multiplies the first `terms` parts of each block by the matrix that `fill` makes of its nodes.
    fn dense_layer(
        &self,
        cx: Cx<S>,
        level: usize,
        data: &mut [S],
        twiddles: &[S],
        terms: usize,
        fill: fn(&Field<S>, &[S], &mut [S]),
    ) {
        let (width, step) =
            (data.len() / twiddles.len() / self.p, self.subspace.levels[level].step);
        let _room = cx.reserve::<S>(terms * width, "a transform");
        let offsets: Vec<usize> = (0..terms).map(|term| term * width).collect();
        let (mut nodes, mut matrix, mut parts) =
            (Vec::new(), vec![S::ZERO; self.p * terms], Vec::new());
        for (block, &t) in data.chunks_exact_mut(self.p * width).zip(twiddles) {
            nodes.clear();
            nodes.extend((0..self.p as u32).map(|i| cx.mul(step, cx.add(t, S::new(i)))));
            fill(&cx, &nodes, &mut matrix);
            block[..terms * width].clone_into(&mut parts);
            block.fill(S::ZERO);
            // About a millisecond's work between checks.
            let rows = ((1 << 23) / (terms * width)).max(1);
            for (block, matrix) in block.chunks_mut(rows * width).zip(matrix.chunks(rows * terms)) {
                cx.check();
                cx.combine(block, width, matrix, &parts, &offsets);
            }
        }
    }
}

/// A row of powers for each node.
fn vandermonde<S: Symbol>(field: &Field<S>, nodes: &[S], matrix: &mut [S]) {
    let terms = matrix.len() / nodes.len();
    matrix.fill(S::ONE);
    for k in 1..terms {
        for (row, &node) in matrix.chunks_exact_mut(terms).zip(nodes) {
            row[k] = field.mul(row[k - 1], node);
        }
    }
}

/// The inverse of [`vandermonde`], for p nodes a step w apart. A node a has the Lagrange polynomial
/// 1 − ((X − a)/w)^(p−1), and (X − a)^(p−1) = Σ a^(p−1−k)·X^k.
fn lagrange<S: Symbol>(field: &Field<S>, nodes: &[S], matrix: &mut [S]) {
    let (p, step) = (nodes.len(), field.sub(nodes[1], nodes[0]));
    matrix.fill(field.neg(field.inv(field.pow(step, p as u64 - 1))));
    for k in (1..p).rev() {
        let (row, above) = matrix[(k - 1) * p..].split_at_mut(p);
        row.iter_mut()
            .zip(&*above)
            .zip(nodes)
            .for_each(|((c, &above), &node)| *c = field.mul(above, node));
    }
    matrix[..p].iter_mut().for_each(|c| *c = field.add(*c, S::ONE));
}
