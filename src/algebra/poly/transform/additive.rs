//! The additive FFT in any characteristic p, on cosets of a subspace.
//!
//! With ŝᵢ = sᵢ / sᵢ(βᵢ), a polynomial is first *expanded* in the products of powers of the ŝᵢ (the
//! basis of Lin, Chung and Han), by sparse divisions. As ŝᵢ is constant on each coset of the span of
//! β₀, ..., βᵢ₋₁, each layer is then an evaluation of degree below p at t, t + 1, ..., t + p − 1.
//! The expansion does not depend on the coset, so it can be done before the data grows.

use super::{Layers, Subspace, replicate};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Fold, Symbol};

pub struct AdditiveFft<S> {
    p: usize,
    subspace: Subspace<S>,
    /// For each layer, the t of each block, coset after coset.
    twiddles: Vec<Vec<S>>,
    /// For each layer, the steps that expand one block: in rows, with their constants.
    expansions: Vec<Vec<(Fold, S)>>,
}

impl<S: Symbol> AdditiveFft<S> {
    /// Row `c · size + i` of a transform is the value at `shifts[c] + subspace.elements()[i]`.
    pub fn new(field: &Field<S>, subspace: Subspace<S>, shifts: &[S]) -> Self {
        let p = field.characteristic() as usize;
        let (mut twiddles, mut expansions) = (Vec::new(), Vec::new());
        for (level, part) in subspace
            .levels
            .iter()
            .zip(std::iter::successors(Some(1), |part| Some(part * p)))
        {
            let unit = field.inv(level.step);
            let normalised = |&point: &S| field.mul(unit, level.at(field, point));
            let starts: Vec<S> = subspace
                .elements()
                .iter()
                .step_by(part * p)
                .map(normalised)
                .collect();
            let cosets = shifts.iter().map(normalised);
            twiddles.push(
                cosets
                    .flat_map(|shift| starts.iter().map(move |&t| field.add(shift, t)))
                    .collect(),
            );
            expansions.push(expansion_steps(field, &level.vanishing, level.step, part));
        }
        Self {
            p,
            subspace,
            twiddles,
            expansions,
        }
    }

    pub fn subspace(&self) -> &Subspace<S> {
        &self.subspace
    }

    pub fn bytes(&self) -> usize {
        let twiddles = self.twiddles.iter().map(|layer| size_of_val(&layer[..]));
        let steps = self.expansions.iter().map(|steps| size_of_val(&steps[..]));
        self.subspace.bytes() + twiddles.chain(steps).sum::<usize>()
    }

    /// Evaluates at the first p^levels points of the first coset. Rows from `len` on must be zero.
    pub fn evaluate(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize, lanes: usize) {
        debug_assert_eq!(data.len(), self.p.pow(levels as u32) * lanes);
        self.expand_short(cx, levels, data, len, lanes);
        let levels = replicate(data, self.p, len, lanes);
        self.layers(cx, levels, 0, data, len, lanes);
    }

    pub fn interpolate(&self, cx: Cx<S>, levels: usize, data: &mut [S], lanes: usize) {
        self.inverse_layers(cx, levels, 0, data, lanes);
        self.contract(cx, levels, data, lanes);
    }

    /// Expands each block of p^levels coefficients.
    pub fn expand(&self, cx: Cx<S>, levels: usize, data: &mut [S], lanes: usize) {
        let apply = &|level: usize, _, data: &mut [S]| {
            for &(rows, c) in &self.expansions[level] {
                cx.fold(data, in_symbols(rows, lanes), c);
            }
        };
        Layers {
            radix: self.p,
            lanes,
            downwards: true,
            apply,
        }
        .run(cx, levels, 0, data);
    }

    /// Expands one block whose rows from `len` on are zero, and does no work on those.
    fn expand_short(&self, cx: Cx<S>, levels: usize, data: &mut [S], len: usize, lanes: usize) {
        let Some(top) = levels.checked_sub(1).filter(|_| len > 0) else {
            return;
        };
        for &(rows, c) in self.expansions[top]
            .iter()
            .filter(|(rows, _)| rows.from < len)
        {
            cx.check();
            cx.fold(
                data,
                in_symbols(
                    Fold {
                        len: rows.len.min(len - rows.from),
                        ..rows
                    },
                    lanes,
                ),
                c,
            );
        }
        let part = self.p.pow(top as u32);
        let (whole, rest) = data.split_at_mut(len / part * part * lanes);
        self.expand(cx, top, whole, lanes);
        if let Some(partial) = rest.get_mut(..part * lanes) {
            self.expand_short(cx, top, partial, len % part, lanes);
        }
    }

    /// Undoes [`AdditiveFft::expand`].
    pub fn contract(&self, cx: Cx<S>, levels: usize, data: &mut [S], lanes: usize) {
        let apply = &|level: usize, _, data: &mut [S]| {
            for &(rows, c) in self.expansions[level].iter().rev() {
                // A fold in place is a product by 1 + c.
                let undo = if rows.to == rows.from {
                    cx.div(c, cx.add(c, S::ONE))
                } else {
                    c
                };
                cx.fold(data, in_symbols(rows, lanes), cx.neg(undo));
            }
        };
        Layers {
            radix: self.p,
            lanes,
            downwards: false,
            apply,
        }
        .run(cx, levels, 0, data);
    }

    /// From expanded polynomials of `len` rows to values, on blocks of p^levels rows from number `first`.
    pub fn layers(
        &self,
        cx: Cx<S>,
        levels: usize,
        first: usize,
        data: &mut [S],
        len: usize,
        lanes: usize,
    ) {
        let apply = &|level: usize, first, data: &mut [S]| {
            let part = self.p.pow(level as u32);
            let twiddles = &self.twiddles[level][first..][..data.len() / (self.p * part * lanes)];
            if self.p == 2 {
                return cx.butterflies(data, part * lanes, twiddles);
            }
            let (terms, step) = (
                len.div_ceil(part).clamp(1, self.p),
                self.subspace.levels[level].step,
            );
            self.dense_layer(cx, data, terms, twiddles, |nodes, matrix| {
                matrix.resize(self.p * terms, S::ONE);
                nodes
                    .iter_mut()
                    .for_each(|node| *node = cx.mul(*node, step));
                for k in 1..terms {
                    for (row, &node) in matrix.chunks_exact_mut(terms).zip(&*nodes) {
                        row[k] = cx.mul(row[k - 1], node);
                    }
                }
            });
        };
        Layers {
            radix: self.p,
            lanes,
            downwards: true,
            apply,
        }
        .run(cx, levels, first, data);
    }

    /// Undoes [`AdditiveFft::layers`].
    pub fn inverse_layers(
        &self,
        cx: Cx<S>,
        levels: usize,
        first: usize,
        data: &mut [S],
        lanes: usize,
    ) {
        let apply = &|level: usize, first, data: &mut [S]| {
            let part = self.p.pow(level as u32);
            let twiddles = &self.twiddles[level][first..][..data.len() / (self.p * part * lanes)];
            if self.p == 2 {
                return cx.inverse_butterflies(data, part * lanes, twiddles);
            }
            // With step w, a node a has the Lagrange polynomial 1 − ((X − a)/w)^(p−1), and
            // (X − a)^(p−1) = Σ a^(p−1−k)·X^k.
            let step = self.subspace.levels[level].step;
            let lead = cx.neg(cx.inv(cx.pow(step, self.p as u64 - 1)));
            self.dense_layer(cx, data, self.p, twiddles, |nodes, matrix| {
                matrix.resize(self.p * self.p, lead);
                nodes
                    .iter_mut()
                    .for_each(|node| *node = cx.mul(*node, step));
                for k in (1..self.p).rev() {
                    let (row, above) = matrix[(k - 1) * self.p..].split_at_mut(self.p);
                    row.iter_mut()
                        .zip(&*above)
                        .zip(&*nodes)
                        .for_each(|((c, &above), &node)| *c = cx.mul(above, node));
                }
                matrix[..self.p]
                    .iter_mut()
                    .for_each(|c| *c = cx.add(*c, S::ONE));
            });
        };
        Layers {
            radix: self.p,
            lanes,
            downwards: false,
            apply,
        }
        .run(cx, levels, first, data);
    }

    /// Multiplies the first `terms` parts of each block by the matrix that `fill` makes of its nodes.
    fn dense_layer(
        &self,
        cx: Cx<S>,
        data: &mut [S],
        terms: usize,
        twiddles: &[S],
        fill: impl Fn(&mut [S], &mut Vec<S>),
    ) {
        let width = data.len() / twiddles.len() / self.p;
        let _room = cx.reserve::<S>(terms * width, "a transform");
        let offsets: Vec<usize> = (0..terms).map(|term| term * width).collect();
        let (mut nodes, mut matrix, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for (block, &t) in data.chunks_exact_mut(self.p * width).zip(twiddles) {
            nodes.clear();
            nodes.extend((0..self.p as u32).map(|i| cx.add(t, S::new(i))));
            matrix.clear();
            fill(&mut nodes, &mut matrix);
            block[..terms * width].clone_into(&mut parts);
            block.fill(S::ZERO);
            // About a millisecond's work between checks.
            let rows = ((1 << 23) / (terms * width)).max(1);
            for (block, matrix) in block
                .chunks_mut(rows * width)
                .zip(matrix.chunks(rows * terms))
            {
                cx.check();
                cx.combine(block, width, matrix, &parts, &offsets);
            }
        }
    }
}

fn in_symbols(
    Fold {
        block,
        to,
        from,
        len,
    }: Fold,
    lanes: usize,
) -> Fold {
    Fold {
        block: block * lanes,
        to: to * lanes,
        from: from * lanes,
        len: len * lanes,
    }
}

/// Writes a block of p parts in powers of s (of s / `step` if p = 2), where s has degree `part`: divides by s
/// in place, again and again, as many rows at a time as the gap below its leading term allows.
fn expansion_steps<S: Symbol>(
    field: &Field<S>,
    vanishing: &[S],
    step: S,
    part: usize,
) -> Vec<(Fold, S)> {
    let p = field.characteristic() as usize;
    let (block, gap) = (p * part, part - part / p);
    let lower = &vanishing[..vanishing.len() - 1];
    let mut steps = Vec::new();
    for quotient in (part..block).step_by(part) {
        for from in (quotient..block).step_by(gap).rev() {
            for (&c, i) in lower.iter().zip(0..).filter(|(c, _)| !c.is_zero()) {
                let rows = Fold {
                    block,
                    to: from - part + p.pow(i),
                    from,
                    len: gap.min(block - from),
                };
                steps.push((rows, field.neg(c)));
            }
        }
    }
    // A butterfly needs its nodes 1 apart; a dense layer takes any step.
    if p == 2 && step != S::ONE {
        steps.push((
            Fold {
                block,
                to: part,
                from: part,
                len: part,
            },
            field.sub(step, S::ONE),
        ));
    }
    steps
}
