//! Alekhnovich, "Linear Diophantine Equations over Polynomials and Soft Decoding of Reed–Solomon
//! Codes": the first row operations of a reduction depend only on the top levels of each row, so
//! they can be found by halves, as in a half-gcd.
//!
//! Rows are read from the top level down, as power series in z. Cancelling a leading term is then a
//! constant row operation, and a row that loses a level is divided by z.

use super::packed::{self, Packed};
use super::row::Row;
use super::weights::Weights;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Single operations win up to this many symbols of a row, or this many levels for each row.
const DIRECT_SYMBOLS: usize = 512;
const DIRECT_LEVELS_PER_ROW: usize = 2;

/// The rows become `matrix` × rows / z^`depth`.
struct Transformation<S> {
    matrix: Vec<Packed<S>>,
    depth: usize,
    /// Whether that reaches weak Popov form. If not, some row falls by `depth` levels or more.
    is_final: bool,
}

struct Reduction<'a, S> {
    cx: Cx<'a, S>,
    falling_columns: Vec<usize>,
    /// The level at which each row's series starts.
    row_levels: Vec<i64>,
}

pub fn reduce<S: Symbol>(cx: Cx<S>, mut rows: Vec<Row<S>>, weights: &Weights) -> Vec<Row<S>> {
    let (columns, levels) = (weights.shifts.len(), weights.levels());
    let lowest = levels.iter().copied().min().unwrap_or(0);
    loop {
        rows.retain(|row| weights.leading(row).is_some());
        let row_levels: Vec<i64> =
            rows.iter().filter_map(|row| Some(weights.level(weights.leading(row)?.0))).collect();
        // At this depth every term of every row is in view. More would only lengthen the
        // transformation.
        let Some(depth) = row_levels.iter().map(|level| (level - lowest + 1) as usize).max() else {
            return rows;
        };
        let _room =
            cx.reserve::<S>((2 * rows.len() * columns).saturating_mul(depth), "a row reduction");
        let reverse =
            |(row, &level): (Row<S>, &i64)| packed::pack_reversed(&cx, &row, level, &levels);
        let series: Vec<Packed<S>> = rows.into_iter().zip(&row_levels).map(reverse).collect();
        let mut reduction =
            Reduction { cx, falling_columns: weights.falling_columns(), row_levels };
        let transformation = reduction.run(&series, depth);
        let restore = |(row, &level): (Packed<S>, &i64)| {
            packed::reversed(&packed::unpack(&cx, &row, columns), level, &levels)
        };
        rows = reduction
            .apply(&transformation, &series, depth)
            .into_iter()
            .zip(&reduction.row_levels)
            .map(restore)
            .collect();
        if transformation.is_final {
            return rows;
        }
    }
}

impl<S: Symbol> Reduction<'_, S> {
    /// Transforms the first `depth` levels of the rows.
    fn apply(
        &self,
        transformation: &Transformation<S>,
        series: &[Packed<S>],
        depth: usize,
    ) -> Vec<Packed<S>> {
        let columns = self.falling_columns.len();
        let tops: Vec<&[S]> =
            series.iter().map(|row| packed::truncated(row, depth, columns)).collect();
        let mut product = packed::multiply(self.cx, &transformation.matrix, &tops, columns);
        packed::divide(&mut product, transformation.depth, columns);
        product
    }

    /// All the reduction that the first `depth` levels determine.
    fn run(&mut self, series: &[Packed<S>], depth: usize) -> Transformation<S> {
        if depth
            <= (DIRECT_SYMBOLS / self.falling_columns.len())
                .max(DIRECT_LEVELS_PER_ROW * series.len())
        {
            return self.run_directly(series, depth);
        }
        let first = self.run(series, depth / 2);
        if first.is_final {
            return first;
        }
        let rest = self.apply(&first, series, depth);
        let _room = [packed::hold(self.cx, &first.matrix), packed::hold(self.cx, &rest)];
        let second = self.run(&rest, depth - first.depth);
        let matrix = packed::multiply(self.cx, &second.matrix, &first.matrix, series.len());
        Transformation { matrix, depth: first.depth + second.depth, is_final: second.is_final }
    }

    /// As [`Self::run`], by single row operations. A row stops once its known levels are used up.
    fn run_directly(&mut self, series: &[Packed<S>], depth: usize) -> Transformation<S> {
        let (cx, columns, height) = (self.cx, self.falling_columns.len(), series.len());
        // Each level holds a row's terms, then those of its row of the transformation.
        let width = columns + height;
        let _room = cx.reserve::<S>(height * width * (depth + 1), "a row reduction");
        let augment = |(i, row): (usize, &Packed<S>)| {
            let mut both = vec![S::ZERO; (depth + 1) * width];
            let terms = row.chunks_exact(columns).take(depth);
            both.chunks_exact_mut(width)
                .zip(terms)
                .for_each(|(level, terms)| level[..columns].copy_from_slice(terms));
            both[depth * width + columns + i] = S::ONE;
            both
        };
        let mut rows: Vec<Vec<S>> = series.iter().enumerate().map(augment).collect();
        let (mut known_levels, mut leaders) = (vec![depth; height], vec![None; columns]);
        for mut i in 0..height {
            while known_levels[i] > 0 {
                cx.check();
                let Some(&column) =
                    self.falling_columns.iter().find(|&&column| !rows[i][column].is_zero())
                else {
                    rows[i].copy_within(width.., 0);
                    rows[i][depth * width..].fill(S::ZERO);
                    known_levels[i] -= 1;
                    self.row_levels[i] -= 1;
                    continue;
                };
                let leader = leaders[column].get_or_insert(i);
                if *leader == i {
                    break;
                }
                if self.row_levels[i] < self.row_levels[*leader] {
                    std::mem::swap(&mut i, leader);
                }
                let [row, pivot] = rows.get_disjoint_mut([i, *leader]).expect("two rows");
                let factor = cx.neg(cx.div(row[column], pivot[column]));
                cx.add_scaled(row, factor, pivot);
                known_levels[i] = known_levels[i].min(known_levels[*leader]);
            }
        }
        let transformation = |row: &Vec<S>| {
            row.chunks_exact(width).flat_map(|level| &level[columns..]).copied().collect()
        };
        Transformation {
            matrix: rows.iter().map(transformation).collect(),
            depth,
            is_final: !known_levels.contains(&0),
        }
    }
}
