//! The layers in odd characteristic: for each block, a product by a matrix of p rows.

use std::ops::Range;
use std::sync::OnceLock;

use crate::algebra::Cx;
use crate::algebra::field::{Aligned, Field, Symbol};

/// The most symbols that a layer keeps for each direction.
const KEPT_SYMBOLS: usize = 1 << 16;

/// Its methods take the layer's `twiddles`: block b is evaluated at step·(t + i) for t = `twiddles[b]`
/// and each i below p.
pub(super) struct DenseLayer<S> {
    p: usize,
    step: S,
    /// The square matrices of all the blocks, and their inverses, each made on first use.
    matrices: [OnceLock<Vec<S>>; 2],
}

impl<S: Symbol> DenseLayer<S> {
    pub fn new(p: usize, step: S) -> Self {
        Self { p, step, matrices: Default::default() }
    }

    fn keeps_matrices(&self, twiddles: &[S]) -> bool {
        self.p > 2 && self.p * self.p * twiddles.len() <= KEPT_SYMBOLS
    }

    /// Once the matrices that it keeps have been made.
    pub fn bytes(&self, twiddles: &[S]) -> usize {
        if self.keeps_matrices(twiddles) { 2 * self.p * self.p * size_of_val(twiddles) } else { 0 }
    }

    /// Multiplies the first `terms` parts of each of these blocks by its matrix.
    pub fn apply(
        &self,
        cx: Cx<S>,
        twiddles: &[S],
        blocks: Range<usize>,
        data: &mut [S],
        terms: usize,
        inverse: bool,
    ) {
        let (width, size) = (data.len() / blocks.len() / self.p, self.p * terms);
        let make = |number: usize| self.matrix(&cx, twiddles[number], terms, inverse);
        let kept = (terms == self.p && self.keeps_matrices(twiddles)).then(|| {
            let all = || (0..twiddles.len()).flat_map(make).collect();
            self.matrices[usize::from(inverse)].get_or_init(all)
        });
        let _room = cx.reserve::<S>(terms * width, "a transform");
        let offsets: Vec<usize> = (0..terms).map(|term| term * width).collect();
        let mut parts = Aligned::zeros(terms * width);
        for (block, number) in data.chunks_exact_mut(self.p * width).zip(blocks) {
            let matrix = match kept {
                Some(kept) => &kept[number * size..][..size],
                None => &make(number),
            };
            parts.copy_from_slice(&block[..terms * width]);
            block.fill(S::ZERO);
            // About a millisecond's work between checks.
            let rows = ((1 << 23) / (terms * width)).max(1);
            for (block, matrix) in block.chunks_mut(rows * width).zip(matrix.chunks(rows * terms)) {
                cx.check();
                cx.combine(block, width, matrix, &parts, &offsets);
            }
        }
    }

    fn matrix(&self, field: &Field<S>, t: S, terms: usize, inverse: bool) -> Vec<S> {
        let node = |i| field.mul(self.step, field.add(t, S::new(i)));
        let nodes: Vec<S> = (0..self.p as u32).map(node).collect();
        let mut matrix = vec![S::ZERO; self.p * terms];
        match inverse {
            false => vandermonde(field, &nodes, &mut matrix),
            true => lagrange(field, &nodes, &mut matrix),
        }
        matrix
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
