//! The reduced Gröbner basis of a point set's ideal, in the lexicographic order with x < y.
//!
//! By Lazard's structure theorem there is one element for y-degree 0 and one for each size k of a
//! fibre. Its coefficient of y^k vanishes just where a fibre is larger, and divides the element.

use super::points::{Points, powers};
use super::{Grid, bytes_of, trim_rows};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, multiply_matrices};

pub struct LexBasis<S> {
    /// Monic, by rising leading monomial.
    pub elements: Vec<Vec<Poly<S>>>,
}

impl<S: Symbol> LexBasis<S> {
    pub fn new(cx: Cx<S>, points: &Points<S>) -> Self {
        let mut sizes = points.fibre_sizes.clone();
        sizes.sort_unstable();
        sizes.dedup();
        let mut basis = Self { elements: vec![vec![points.x_domain.vanishing(cx).poly().clone()]] };
        let mut rooms = Vec::new();
        for size in sizes {
            rooms.push(cx.reserve::<S>((size + 1) * (points.distinct_x() + 8), "a Gröbner basis"));
            let fibres = points.x_domain.points().iter().zip(&points.fibre_sizes);
            let above: Vec<S> =
                fibres.filter(|&(_, &other)| other > size).map(|(&x, _)| x).collect();
            let lead = Poly::from_roots(cx, &above);
            let lower = multiply_matrices(
                cx,
                &[vec![lead.neg(&cx)]],
                &[interpolate_power(cx, points, size, size)],
            )
            .swap_remove(0);
            let mut element = basis.remainder(cx, lower);
            element.resize(size, Poly::zero());
            element.push(lead);
            basis.elements.push(element);
        }
        basis
    }

    /// The element to multiply by a power of y for a least one of this y-degree (Solomatov, Lemma 3.21).
    fn element_for(&self, degree: usize) -> &[Poly<S>] {
        &self.elements[self.elements.partition_point(|element| element.len() <= degree + 1) - 1]
    }

    /// A triangular basis over F[x] of the ideal's elements with fewer rows than `height`.
    pub fn module_basis(&self, height: usize) -> Vec<Vec<Poly<S>>> {
        let row = |degree: usize| {
            let (element, mut row) = (self.element_for(degree), vec![Poly::zero(); height]);
            row[degree + 1 - element.len()..=degree].clone_from_slice(element);
            row
        };
        (0..height).map(row).collect()
    }

    pub fn remainder(&self, cx: Cx<S>, mut rows: Vec<Poly<S>>) -> Vec<Poly<S>> {
        for degree in (0..rows.len()).rev() {
            let (lead, lower) = self.element_for(degree).split_last().expect("a nonzero element");
            let quotient;
            (quotient, rows[degree]) = rows[degree].div_rem(cx, lead);
            if !quotient.is_zero() && !lower.is_empty() {
                let products =
                    multiply_matrices(cx, &[vec![quotient]], &[lower.to_vec()]).swap_remove(0);
                rows[degree - lower.len()..]
                    .iter_mut()
                    .zip(&products)
                    .for_each(|(row, product)| row.sub_assign(&cx, product));
            }
        }
        trim_rows(&mut rows);
        rows
    }

    pub fn bytes(&self) -> usize {
        self.elements.iter().map(|element| bytes_of(element)).sum()
    }
}

/// `height` rows of a polynomial that equals y^exponent on the fibres of at most `height` points.
pub fn interpolate_power<S: Symbol>(
    cx: Cx<S>,
    points: &Points<S>,
    exponent: usize,
    height: usize,
) -> Vec<Poly<S>> {
    let kept =
        (0..points.n()).filter(|&i| points.fibre_sizes[points.fibre_of[i] as usize] <= height);
    let (xs, ys): (Vec<S>, Vec<S>) = kept.map(|i| (points.xs[i], points.ys[i])).unzip();
    Grid::new(cx, &xs, &ys, height).interpolate(cx, &powers(cx, &ys, exponent))
}
