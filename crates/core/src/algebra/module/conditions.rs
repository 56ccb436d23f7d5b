//! Vanishing conditions at places, and the search for a least vector that meets them.

use super::blocks::{Action, Block};
use super::key_equations::KeyEquations;
use super::row::Row;
use super::solver::Solver;
use super::weights::{Goal, Weights};
use super::{interpolation, linear_algebra, packed};
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, multiply_matrices, translate_lanes};
use crate::algebra::work::Reservation;
use crate::algebra::{Arrange, Cx};

/// Linear conditions that cut a submodule out of F[x]^columns.
pub struct Conditions<S> {
    columns: usize,
    /// Each block, and the number of its first condition.
    blocks: Vec<(Block<S>, usize)>,
    /// For each condition, its value on each unit vector.
    values: Vec<S>,
    _room: [Reservation; 2],
}

impl<S: Symbol> Conditions<S> {
    /// No conditions yet, with room for `count`.
    pub fn new(cx: Cx<S>, columns: usize, count: usize) -> Self {
        let purpose = "the interpolation conditions";
        let _room = [
            cx.reserve::<S>(columns.saturating_mul(count), purpose),
            cx.reserve::<(Block<S>, usize)>(count, purpose),
        ];
        Self { columns, blocks: Vec::new(), values: Vec::with_capacity(columns * count), _room }
    }

    fn count(&self) -> usize {
        self.values.len() / self.columns
    }

    /// Σⱼ vⱼ(x)·values[j] = 0
    pub fn push_value(&mut self, x: S, values: &[S]) {
        assert_eq!(values.len(), self.columns);
        self.blocks.push((Block { root: x, len: 1 }, self.count()));
        self.values.extend_from_slice(values);
    }

    /// As [`Self::push_series`] where x = `root` + t. Row i of `terms` holds the images' terms in t^i.
    pub fn push_block(&mut self, root: S, terms: &[S]) {
        let len = terms.len() / self.columns;
        assert_eq!(terms.len(), len * self.columns);
        self.blocks.push((Block { root, len }, self.count()));
        self.values.extend_from_slice(terms);
    }

    /// Σⱼ vⱼ(x(t))·images[j](t) ≡ 0 mod t^precision, which is that many conditions.
    pub fn push_series(&mut self, cx: Cx<S>, x: &Poly<S>, precision: usize, images: &[Poly<S>]) {
        assert_eq!(images.len(), self.columns);
        cx.check();
        let (columns, root) = (self.columns, x.coefficient(0));
        let mut rows = vec![S::ZERO; precision * columns];
        for (j, image) in images.iter().enumerate() {
            image.iter().take(precision).enumerate().for_each(|(i, &c)| rows[i * columns + j] = c);
        }
        // With u = x − root of order e, the series tⁱ·uᵏ, i < e, are a basis in which x acts as
        // one Jordan block for each i.
        let u = x.sub(&cx, &Poly::constant(root)).truncated(precision);
        let ramification = u.valuation().unwrap_or(precision);
        if !u.is_zero() && u != Poly::monomial(S::ONE, ramification) {
            let mut power = Poly::one();
            for order in ramification..precision {
                cx.check();
                if order.is_multiple_of(ramification) {
                    power = power.mul_truncated(cx, &u, precision);
                }
                let terms = &power[order - order % ramification..];
                let (row, higher) = rows[order * columns..].split_at_mut(columns);
                cx.scale(row, cx.inv(terms[0]));
                for (other, &c) in higher.chunks_exact_mut(columns).zip(&terms[1..]) {
                    cx.add_scaled(other, cx.neg(c), row);
                }
            }
        }
        for first in 0..ramification {
            self.blocks.push((
                Block { root, len: (precision - first).div_ceil(ramification) },
                self.count(),
            ));
            for row in rows.chunks_exact(columns).skip(first).step_by(ramification) {
                self.values.extend_from_slice(row);
            }
        }
    }

    /// The vector that `goal` asks for, if there is one.
    pub fn least(
        &self,
        cx: Cx<S>,
        weights: &Weights,
        goal: &Goal,
        solver: Solver,
    ) -> Option<Row<S>> {
        let (blocks, mut values, _room) = self.sorted(cx);
        if solver == Solver::InterpolationBasis {
            let mut degrees = weights.clone();
            let factors = interpolation::factors(cx, &blocks, &mut values, &mut degrees);
            let index = goal.best(degrees.shifts.into_iter().zip(0..).map(Some))?;
            return Some(factors.row(cx, index));
        }
        // The module holds each unit vector times the minimal polynomial of x.
        let exponent = blocks.chunk_by(|a, b| a.root == b.root).map(|blocks| blocks[0].len).sum();
        let goal =
            goal.capped((0..self.columns).map(|column| weights.degree(exponent, column)).max()?);
        if solver == Solver::LinearAlgebra {
            let (action, images) = (Action::new(cx, &blocks), cx.transposed(&values, self.columns));
            let times_x = |image: &mut [S]| {
                let before = image.to_vec();
                action.shift(image, &before, 0);
                cx.add_products(image, &before, &action.roots);
            };
            return linear_algebra::least(cx, images, &times_x, weights, &goal);
        }
        // The other solvers take key equations, which have a right-hand side Ω. Weighing Ω above the
        // bound forces it to be zero.
        let equations = congruences(cx, &blocks, &values, self.columns);
        let mut weights = weights.clone();
        let heavy = goal.max_degree.max(*weights.shifts.iter().min()?) + 1;
        weights.shifts.resize(self.columns + equations.moduli.len(), heavy);
        let mut row = equations.least(cx, &weights, &goal, solver)?;
        row.truncate(self.columns);
        Some(row)
    }

    /// The blocks by rising root, then falling length, and their values in that order.
    pub(super) fn sorted(&self, cx: Cx<S>) -> (Vec<Block<S>>, Vec<S>, Reservation) {
        let room = cx.reserve::<S>(self.values.len(), "the interpolation conditions");
        let mut blocks = self.blocks.clone();
        blocks.arrange_by_key(|(block, _)| (block.root, usize::MAX - block.len));
        let mut values = Vec::with_capacity(self.values.len());
        for (block, first) in &blocks {
            values.extend_from_slice(
                &self.values[first * self.columns..][..block.len * self.columns],
            );
        }
        (blocks.into_iter().map(|(block, _)| block).collect(), values, room)
    }
}

/// A basis in weak Popov form of the vectors that meet `conditions`. Row i leads in column i.
pub fn interpolation_basis<S: Symbol>(
    cx: Cx<S>,
    conditions: &Conditions<S>,
    weights: &Weights,
) -> Vec<Row<S>> {
    let (blocks, mut values, _room) = conditions.sorted(cx);
    interpolation::factors(cx, &blocks, &mut values, &mut weights.clone()).rows(cx)
}

/// The same conditions as congruences: number c takes the c-th block of each root.
fn congruences<S: Symbol>(
    cx: Cx<S>,
    blocks: &[Block<S>],
    mut values: &[S],
    columns: usize,
) -> KeyEquations<S> {
    let mut layers: Vec<Vec<(Block<S>, &[S])>> = Vec::new();
    for blocks in blocks.chunk_by(|a, b| a.root == b.root) {
        layers.resize_with(layers.len().max(blocks.len()), Vec::new);
        for (layer, &block) in layers.iter_mut().zip(blocks) {
            layer.push((
                block,
                values.split_off(..block.len * columns).expect("values for each block"),
            ));
        }
    }
    let mut equations = KeyEquations { series: vec![Vec::new(); columns], moduli: Vec::new() };
    for layer in layers {
        let (numerators, modulus) = sum_of_fractions(cx, &layer, columns);
        equations
            .series
            .iter_mut()
            .zip(numerators)
            .for_each(|(row, numerator)| row.push(numerator));
        equations.moduli.push(modulus);
    }
    equations
}

/// Σ e(x − root) / (x − root)^len over blocks with distinct roots. A vector meets their conditions
/// just when its product with this sum has no pole.
fn sum_of_fractions<S: Symbol>(
    cx: Cx<S>,
    blocks: &[(Block<S>, &[S])],
    columns: usize,
) -> (Row<S>, Poly<S>) {
    if let [(block, values)] = blocks {
        let mut numerators = values.to_vec();
        translate_lanes(cx, &mut numerators, columns, cx.neg(block.root));
        return (
            packed::unpack(&cx, &numerators, columns),
            Poly::linear(&cx, block.root).pow(cx, block.len as u64),
        );
    }
    let (left, right) = blocks.split_at(blocks.len() / 2);
    let [(a, b), (c, d)] = [left, right].map(|half| sum_of_fractions(cx, half, columns));
    let denominator = b.mul(cx, &d);
    (multiply_matrices(cx, &[vec![d, b]], &[a, c]).swap_remove(0), denominator)
}
