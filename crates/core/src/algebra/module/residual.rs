//! The values of vanishing conditions on the rows of a basis, from those on the unit vectors.

use std::borrow::Cow;

use super::blocks::Block;
use super::estimate;
use super::packed::{self, Packed};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Domain, Evaluator, Poly, multiply_lanes, padded_rows};

/// The fewest points that are evaluated together.
const RUN: usize = 128;

/// Replaces the values of the conditions on the unit vectors by those on the rows of `basis`.
pub fn apply<S: Symbol>(cx: Cx<S>, basis: &[Packed<S>], blocks: &[Block<S>], values: &mut [S]) {
    let columns = basis.len();
    let _room = cx.reserve::<S>(2 * values.len(), "an interpolation basis");
    let are_points =
        blocks.len() * columns == values.len() && blocks.is_sorted_by(|a, b| a.root < b.root);
    let on_group = |group: &Vec<usize>| {
        let rows: Vec<&[S]> = group.iter().map(|&i| &basis[i][..]).collect();
        let terms = rows.iter().map(|row| row.len() / columns).max().unwrap_or(0);
        if are_points && estimate::interpolating_pays(&cx, rows.len(), terms) {
            by_interpolation(cx, &rows, terms, blocks, values)
        } else {
            by_evaluation(cx, &rows, columns, blocks, values)
        }
    };
    let groups = packed::by_length(basis, columns);
    let parts: Vec<Vec<S>> = groups.iter().map(on_group).collect();
    if let [whole] = &parts[..] {
        return values.copy_from_slice(whole);
    }
    for (group, part) in groups.iter().zip(parts) {
        for (all, some) in values.chunks_exact_mut(columns).zip(part.chunks_exact(group.len())) {
            group.iter().zip(some).for_each(|(&i, &value)| all[i] = value);
        }
    }
}

/// For one condition at each of distinct points. The points go in runs of as many as the rows have
/// terms. On each run the values are interpolated to a vector of polynomials, the basis multiplies
/// all those vectors at once, and each product is evaluated on its run. That evaluates one
/// polynomial for each row, where [`by_evaluation`] has one for each entry.
fn by_interpolation<S: Symbol>(
    cx: Cx<S>,
    rows: &[&[S]],
    terms: usize,
    blocks: &[Block<S>],
    values: &[S],
) -> Vec<S> {
    let (columns, run) = (values.len() / blocks.len(), terms.min(blocks.len()));
    let (runs, len) = (blocks.len().div_ceil(run), terms + run - 1);
    let _room =
        cx.reserve::<S>((3 * runs * len + rows.len() * terms) * columns, "an interpolation basis");
    let points = || {
        blocks.chunks(run).map(|blocks| blocks.iter().map(|block| block.root).collect::<Vec<S>>())
    };

    let mut interpolants = Vec::with_capacity(runs * run * columns);
    for (points, values) in points().zip(values.chunks(run * columns)) {
        cx.check();
        let mut coefficients = Domain::new(cx, points).interpolate_lanes(cx, values, columns);
        coefficients.resize(run * columns, S::ZERO);
        interpolants.extend(cx.transposed(&coefficients, columns));
    }
    // An entry for each column, with the runs in its lanes.
    interpolants = cx.transposed(&interpolants, run * columns);
    let right: Vec<&[S]> = interpolants.chunks_exact(run * runs).collect();
    let entries: Vec<Poly<S>> =
        rows.iter().flat_map(|row| packed::unpack(&cx, row, columns)).collect();
    let left: Vec<&[S]> = entries.iter().map(|entry| &entry[..]).collect();
    let products = cx.transposed(&multiply_lanes(cx, &left, &right, runs).concat(), runs);

    let evaluate = |(points, products): (Vec<S>, &[S])| {
        Evaluator::new(cx, points, len).evaluate(cx, &cx.transposed(products, len), rows.len())
    };
    points().zip(products.chunks_exact(rows.len() * len)).map(evaluate).collect::<Vec<_>>().concat()
}

/// For any blocks: the matrix and its derivatives are evaluated at each root.
fn by_evaluation<S: Symbol>(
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
    let coefficients = cx.transposed(&padded_rows(rows, [height, width]), width);
    let offsets: Vec<usize> = (0..lanes).step_by(height).collect();

    let (mut result, mut done) = (vec![S::ZERO; values.len() / columns * height], 0);
    for by_root in by_root.chunks(run) {
        let blocks = || {
            by_root
                .iter()
                .enumerate()
                .flat_map(|(point, blocks)| blocks.iter().map(move |block| (point, block.len)))
        };
        let evaluator =
            Evaluator::new(cx, by_root.iter().map(|blocks| blocks[0].root).collect(), terms);
        let mut binomials = vec![S::ONE; terms];
        for order in 0..blocks().map(|(_, len)| len).max().unwrap_or(0).min(terms) {
            // By the product rule, condition i of a block gains this Hasse derivative of the matrix
            // times the old values of condition i − `order`.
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
