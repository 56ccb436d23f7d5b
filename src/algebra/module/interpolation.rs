//! The basis of the vectors that meet vanishing conditions, by halves: a basis for the first half
//! of the conditions, a basis for what that one leaves of the second, and their product (Beckermann
//! and Labahn; Jeannerod, Neiger, Schost and Villard, "Computing minimal interpolation bases").

use std::borrow::Cow;

use super::conditions::{Action, Block};
use super::estimate::Layout;
use super::packed::{self, Factors, Packed};
use super::{Conditions, Goal, Row, Weights, estimate, koetter};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Domain;

/// The fewest points that are evaluated together.
const RUN: usize = 128;

/// A basis in weak Popov form of the vectors that meet `conditions`. Row i leads in column i.
pub fn interpolation_basis<S: Symbol>(
    cx: Cx<S>,
    conditions: &Conditions<S>,
    weights: &Weights,
) -> Vec<Row<S>> {
    let (blocks, mut values, _room) = conditions.sorted(cx);
    factors(cx, &blocks, &mut values, &mut weights.clone()).rows(cx)
}

pub(super) fn least<S: Symbol>(
    cx: Cx<S>,
    conditions: &Conditions<S>,
    weights: &Weights,
    goal: &Goal,
) -> Option<Row<S>> {
    let (blocks, mut values, _room) = conditions.sorted(cx);
    let mut degrees = weights.clone();
    let factors = factors(cx, &blocks, &mut values, &mut degrees);
    let index = goal.best(degrees.shifts.into_iter().zip(0..).map(Some))?;
    Some(factors.row(cx, index))
}

/// Leaves the degrees of the basis in `weights`, and spoils `values`.
fn factors<S: Symbol>(
    cx: Cx<S>,
    blocks: &[Block<S>],
    values: &mut [S],
    weights: &mut Weights,
) -> Factors<S> {
    let columns = weights.shifts.len();
    let count = values.len() / columns;
    let evaluations: usize = blocks
        .chunk_by(|a, b| a.root == b.root)
        .map(|blocks| blocks[0].len)
        .sum();
    let layout = Layout {
        block: count as f64 / blocks.len() as f64,
        evaluations: evaluations as f64 / count as f64,
    };
    if blocks.len() < 2 || !estimate::halving_pays(&cx, columns, count, layout) {
        let action = Action::new(blocks, koetter::ALIGNMENT);
        let times_x = |discrepancies: &mut [S], before: &[S], from| {
            action.apply(cx, discrepancies, before, from)
        };
        return Factors(vec![koetter::basis(
            cx,
            values,
            &action.roots[..count],
            &times_x,
            weights,
        )]);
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
fn apply<S: Symbol>(cx: Cx<S>, basis: &[Packed<S>], blocks: &[Block<S>], values: &mut [S]) {
    let columns = basis.len();
    let _room = cx.reserve::<S>(2 * values.len(), "an interpolation basis");
    let groups = packed::by_length(basis, columns);
    let on_group = |group: &Vec<usize>| {
        values_on(
            cx,
            &group.iter().map(|&i| &basis[i][..]).collect::<Vec<_>>(),
            columns,
            blocks,
            values,
        )
    };
    let parts: Vec<Vec<S>> = groups.iter().map(on_group).collect();
    if let [whole] = &parts[..] {
        return values.copy_from_slice(whole);
    }
    for (group, part) in groups.iter().zip(parts) {
        for (all, some) in values
            .chunks_exact_mut(columns)
            .zip(part.chunks_exact(group.len()))
        {
            group
                .iter()
                .zip(some)
                .for_each(|(&i, &value)| all[i] = value);
        }
    }
}

/// For each condition, its values on `rows`, from those on the unit vectors.
fn values_on<S: Symbol>(
    cx: Cx<S>,
    rows: &[&[S]],
    columns: usize,
    blocks: &[Block<S>],
    values: &[S],
) -> Vec<S> {
    let (height, lanes) = (rows.len(), rows.len() * columns);
    let width = rows.iter().map(|row| row.len()).max().unwrap_or(0);
    let terms = width / columns;
    let by_root: Vec<&[Block<S>]> = blocks.chunk_by(|a, b| a.root == b.root).collect();
    let run = terms.next_power_of_two().max(RUN).min(by_root.len());
    let _room = cx.reserve::<S>((2 * terms + run) * lanes, "an interpolation basis");

    // For each power of x, the transpose of its matrix of coefficients.
    let mut coefficients = vec![S::ZERO; height * width];
    coefficients
        .chunks_exact_mut(width)
        .zip(rows)
        .for_each(|(padded, row)| padded[..row.len()].copy_from_slice(row));
    coefficients = cx.transposed(&coefficients, width);
    let offsets: Vec<usize> = (0..lanes).step_by(height).collect();

    let (mut result, mut done) = (vec![S::ZERO; values.len() / columns * height], 0);
    for by_root in by_root.chunks(run) {
        let blocks = || {
            by_root
                .iter()
                .enumerate()
                .flat_map(|(point, blocks)| blocks.iter().map(move |block| (point, block.len)))
        };
        let evaluator = Evaluator::new(
            cx,
            by_root.iter().map(|blocks| blocks[0].root).collect(),
            terms,
        );
        let mut binomials = vec![S::ONE; terms];
        for order in 0..blocks().map(|(_, len)| len).max().unwrap_or(0).min(terms) {
            // The Hasse derivative of this order carries each condition that far along its block.
            let mut derivative = Cow::Borrowed(&coefficients[order * lanes..]);
            for i in (1..terms - order).filter(|_| order > 0) {
                binomials[i] = cx.add(binomials[i], binomials[i - 1]);
                cx.scale(&mut derivative.to_mut()[i * lanes..][..lanes], binomials[i]);
            }
            let (matrices, mut first) = (evaluator.evaluate(cx, &derivative, lanes), done);
            for (point, len) in blocks() {
                cx.check();
                if len > order {
                    let target = &mut result[(first + order) * height..(first + len) * height];
                    let source = &values[first * columns..(first + len - order) * columns];
                    cx.combine(target, height, source, &matrices[point * lanes..], &offsets);
                }
                first += len;
            }
        }
        done += blocks().map(|(_, len)| len).sum::<usize>();
    }
    result
}

/// Evaluation of many polynomials at a run of points.
enum Evaluator<S> {
    /// A row for each power, and a column for each point.
    Powers {
        table: Vec<S>,
        points: usize,
    },
    Fast(Box<Domain<S>>),
}

impl<S: Symbol> Evaluator<S> {
    fn new(cx: Cx<S>, points: Vec<S>, len: usize) -> Self {
        if len.min(points.len()) >= estimate::direct_evaluation_limit(&cx) {
            return Self::Fast(Box::new(Domain::new(cx, points)));
        }
        let _room = cx.reserve::<S>(2 * len * points.len(), "a table of powers");
        let mut table = vec![S::ONE; points.len()];
        for last in (0..len - 1).map(|power| power * points.len()) {
            table.extend_from_within(last..);
            cx.mul_slice(&mut table[last + points.len()..], &points);
        }
        Self::Powers {
            table,
            points: points.len(),
        }
    }

    /// A row of lanes for each point.
    fn evaluate(&self, cx: Cx<S>, coefficients: &[S], lanes: usize) -> Vec<S> {
        let (table, points) = match self {
            Self::Fast(domain) => return domain.evaluate_lanes(cx, coefficients, lanes),
            Self::Powers { table, points } => {
                (&table[..coefficients.len() / lanes * points], *points)
            }
        };
        cx.check();
        // The vectors run along whichever is longer.
        let mut values = vec![S::ZERO; points * lanes];
        if lanes >= points {
            cx.add_matrix_product(
                &mut values,
                &cx.transposed(table, points),
                coefficients,
                lanes,
            );
            return values;
        }
        cx.add_matrix_product(
            &mut values,
            &cx.transposed(coefficients, lanes),
            table,
            points,
        );
        cx.transposed(&values, points)
    }
}
