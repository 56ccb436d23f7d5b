//! The basis of the vectors that meet vanishing conditions, by halves: a basis for the first half
//! of the conditions, a basis for what that one leaves of the second, and their product (Beckermann
//! and Labahn; Jeannerod, Neiger, Schost and Villard, "Computing minimal interpolation bases").

use super::conditions::{Action, Block};
use super::packed::{self, Factors, Packed};
use super::{Conditions, Goal, Row, Weights, estimate, koetter};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Domain;

/// With fewer points or coefficients than this, a table of powers beats a fast evaluation.
const DIRECT_IN_EXTENSION: usize = 48;
const DIRECT_IN_PRIME_FIELD: usize = 512;
/// The fewest points that are evaluated together.
const RUN: usize = 128;

/// A basis in weak Popov form of the vectors that meet `conditions`. Row i leads in column i.
pub fn interpolation_basis<S: Symbol>(cx: Cx<S>, conditions: &Conditions<S>, weights: &Weights) -> Vec<Row<S>> {
    let (blocks, mut values, _room) = conditions.sorted(cx);
    factors(cx, &blocks, &mut values, &mut weights.clone()).rows(cx)
}

pub(super) fn least<S: Symbol>(cx: Cx<S>, conditions: &Conditions<S>, weights: &Weights, goal: &Goal) -> Option<Row<S>> {
    let (blocks, mut values, _room) = conditions.sorted(cx);
    let mut degrees = weights.clone();
    let factors = factors(cx, &blocks, &mut values, &mut degrees);
    let index = goal.best(degrees.shifts.into_iter().zip(0..).map(Some))?;
    Some(factors.row(cx, index))
}

/// Leaves the degrees of the basis in `weights`, and spoils `values`.
fn factors<S: Symbol>(cx: Cx<S>, blocks: &[Block<S>], values: &mut [S], weights: &mut Weights) -> Factors<S> {
    let columns = weights.shifts.len();
    let count = values.len() / columns;
    if blocks.len() < 2 || !estimate::halving_pays(&cx, columns, count, count as f64 / blocks.len() as f64) {
        let action = Action::new(blocks, koetter::ALIGNMENT);
        let times_x = |discrepancies: &mut [S], before: &[S], from| action.apply(cx, discrepancies, before, from);
        return Factors(vec![koetter::basis(cx, values, &action.roots[..count], &times_x, weights)]);
    }
    let (mut middle, mut taken) = (0, 0);
    while 2 * taken < count && middle + 1 < blocks.len() {
        (middle, taken) = (middle + 1, taken + blocks[middle].len);
    }
    let (first_values, second_values) = values.split_at_mut(taken * columns);
    let first = factors(cx, &blocks[..middle], first_values, weights).product(cx);
    let _room = packed::hold(cx, &first);
    apply(cx, &first, &blocks[middle..], second_values);
    let mut factors = factors(cx, &blocks[middle..], second_values, weights);
    factors.0.insert(0, first);
    factors
}

/// Replaces the values of the conditions on the unit vectors by those on the rows of `basis`.
fn apply<S: Symbol>(cx: Cx<S>, basis: &[Packed<S>], blocks: &[Block<S>], mut values: &mut [S]) {
    let (columns, lanes) = (basis.len(), basis.len().pow(2));
    let width = basis.iter().map(Vec::len).max().unwrap_or(0);
    let len = width / columns;
    let by_root: Vec<&[Block<S>]> = blocks.chunk_by(|a, b| a.root == b.root).collect();
    let run = len.next_power_of_two().max(RUN).min(by_root.len());
    let _room = cx.reserve::<S>((2 * len + run) * lanes + values.len(), "an interpolation basis");

    // For each power of x, the transpose of its matrix of coefficients.
    let mut coefficients = vec![S::ZERO; columns * width];
    coefficients.chunks_exact_mut(width).zip(basis).for_each(|(padded, row)| padded[..row.len()].copy_from_slice(row));
    coefficients = cx.transposed(&coefficients, width);
    let offsets: Vec<usize> = (0..lanes).step_by(columns).collect();

    for by_root in by_root.chunks(run) {
        let blocks = || by_root.iter().enumerate().flat_map(|(point, blocks)| blocks.iter().map(move |block| (point, block.len)));
        let after = values.split_off_mut(..blocks().map(|(_, len)| len * columns).sum()).expect("values for each block");
        let before = after.to_vec();
        after.fill(S::ZERO);
        let evaluator = Evaluator::new(cx, by_root.iter().map(|blocks| blocks[0].root).collect(), len);
        let mut binomials = vec![S::ONE; len];
        for order in 0..blocks().map(|(_, len)| len).max().unwrap_or(0).min(len) {
            // The Hasse derivative of this order carries each condition that far along its block.
            let mut derivative = coefficients[order * lanes..].to_vec();
            for i in 0..len - order {
                if order > 0 && i > 0 {
                    binomials[i] = cx.add(binomials[i], binomials[i - 1]);
                }
                cx.scale(&mut derivative[i * lanes..][..lanes], binomials[i]);
            }
            let matrices = evaluator.evaluate(cx, &derivative, lanes);
            let mut start = 0;
            for (point, len) in blocks() {
                cx.check();
                let (size, reached) = (len * columns, len.saturating_sub(order) * columns);
                let (target, source) = (&mut after[start + size - reached..][..reached], &before[start..][..reached]);
                cx.combine(target, columns, source, &matrices[point * lanes..], &offsets);
                start += size;
            }
        }
    }
}

/// Evaluation of many polynomials at a run of points.
enum Evaluator<S> {
    /// For each point, its first `len` powers.
    Powers { table: Vec<S>, len: usize },
    Fast(Box<Domain<S>>),
}

impl<S: Symbol> Evaluator<S> {
    fn new(cx: Cx<S>, points: Vec<S>, len: usize) -> Self {
        let direct = if cx.degree() > 1 { DIRECT_IN_EXTENSION } else { DIRECT_IN_PRIME_FIELD };
        if len.min(points.len()) >= direct {
            return Self::Fast(Box::new(Domain::new(cx, points)));
        }
        let _room = cx.reserve::<S>(2 * len * points.len(), "a table of powers");
        let mut table = vec![S::ONE; points.len()];
        for last in (0..len - 1).map(|power| power * points.len()) {
            table.extend_from_within(last..);
            cx.mul_slice(&mut table[last + points.len()..], &points);
        }
        Self::Powers { table: cx.transposed(&table, points.len()), len }
    }

    fn evaluate(&self, cx: Cx<S>, coefficients: &[S], lanes: usize) -> Vec<S> {
        match self {
            Self::Fast(domain) => domain.evaluate_lanes(cx, coefficients, lanes),
            Self::Powers { table, len } => {
                cx.check();
                let terms = coefficients.len() / lanes;
                let powers: Vec<&[S]> = table.chunks_exact(*len).map(|powers| &powers[..terms]).collect();
                let mut values = vec![S::ZERO; powers.len() * lanes];
                cx.add_matrix_product(&mut values, &powers.concat(), coefficients, lanes);
                values
            }
        }
    }
}
