//! The systematic form of a subfield subcode, from its parity checks over the subfield.

use super::elimination::{pivots_and_others, reduced};
use super::form::{End, Form, ParityMap};
use crate::algebra::Cx;
use crate::algebra::code::alphabet::Subfield;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::matrix::{BitMatrix, LinearMap, Matrix};

/// Gives each row in turn to its argument.
type Rows<'a, S> = &'a dyn Fn(&mut dyn FnMut(Vec<S>));

impl<S: Symbol> Form<S> {
    /// The words over the subfield for which Σ cᵢ·scalesᵢ·pointsᵢ^j is 0 for each j below `powers`.
    pub fn from_power_sums(
        cx: Cx<S>,
        subfield: &Subfield<S>,
        points: &[S],
        scales: &[S],
        powers: usize,
        end: End,
    ) -> Self {
        let digits = cx.order().ilog(subfield.field.order()) as usize;
        Self::from_coordinates(cx, subfield, [powers, points.len(), digits], end, &|push| {
            let mut row = scales.to_vec();
            for _ in 0..powers {
                let mut symbols = row.clone();
                subfield.to_symbols(&mut symbols);
                push(symbols);
                cx.mul_slice(&mut row, points);
            }
        })
    }

    /// The words of length `n` over the subfield that are orthogonal to each of the lowest `digits`
    /// digits, to the base of its order, of each of `count` rows.
    pub(super) fn from_coordinates(
        cx: Cx<S>,
        subfield: &Subfield<S>,
        [count, n, digits]: [usize; 3],
        end: End,
        for_each_row: Rows<S>,
    ) -> Self {
        let (height, base) = (count * digits, subfield.field.order() as u32);
        let purpose = "the parity checks over the subfield";
        // The checks' pivots are the parities, so they are sought from the other end.
        let from = end.opposite();
        if base == 2 {
            let _room = cx.reserve::<u8>(BitMatrix::bytes(2 * height, n), purpose);
            let mut checks = BitMatrix::new(n);
            for_each_row(&mut |mut row| {
                cx.check();
                if from == End::Last {
                    row.reverse();
                }
                checks.push_bit_rows(&row, digits);
            });
            let [parities, information] = pivots_and_others(&checks.row_reduce(cx.work), n, from);
            let rows: Vec<_> = (0..parities.len()).map(|i| from.nth(i, parities.len())).collect();
            let columns: Vec<_> = information.iter().map(|&j| from.nth(j as usize, n)).collect();
            let table = checks.submatrix(cx.work, &rows, &columns);
            let bytes = BitMatrix::bytes(parities.len(), information.len());
            return Self::new(information, n, Box::new(Bits { table, bytes }));
        }
        let _room = cx.reserve::<u8>(height * n, purpose);
        let mut checks = Vec::with_capacity(height * n);
        for_each_row(&mut |row| {
            cx.check();
            for unit in (0..digits).map(|digit| base.pow(digit as u32)) {
                checks.extend(row.iter().map(|c| (c.get() / unit % base) as u8));
            }
        });
        let field = subfield.narrow();
        let ([_, information], part) =
            reduced(Cx::new(&field, cx.work), Matrix::new(height, n, checks), from);
        let mut table = part.transposed(&field);
        (0..table.height()).for_each(|i| field.scale(table.row_mut(i), field.neg(1)));
        let table = LinearMap::new(&field, table);
        Self::new(information, n, Box::new(Digits { field, table }))
    }
}

/// The memory of a table over a subfield, with a row for each parity.
pub(super) fn table_bytes(subfield: &Field<u8>, [redundancy, k]: [usize; 2]) -> usize {
    if subfield.order() == 2 { BitMatrix::bytes(redundancy, k) } else { redundancy * k }
}

/// The map that has these weights of the message for each parity, as counted from one end.
pub(super) fn table_of_parities<S: Symbol>(
    cx: Cx<u8>,
    [redundancy, k]: [usize; 2],
    rows: &mut dyn Iterator<Item = Vec<u8>>,
    from: End,
) -> Box<dyn ParityMap<S>> {
    let bytes = table_bytes(&cx, [redundancy, k]);
    let _room = cx.reserve::<u8>(3 * bytes + 16 * k, "the code's systematic form");
    let order: Vec<usize> = (0..redundancy).map(|i| from.nth(i, redundancy)).collect();
    if cx.order() == 2 {
        let mut table = BitMatrix::new(k);
        rows.for_each(|row| table.push_bit_rows(&row, 1));
        let table = table.submatrix(cx.work, &order, &(0..k).collect::<Vec<_>>());
        return Box::new(Bits { table, bytes });
    }
    let mut table = Matrix::zero(redundancy, k);
    order.into_iter().zip(rows).for_each(|(i, row)| table.row_mut(i).copy_from_slice(&row));
    Box::new(Digits { field: cx.field.clone(), table: LinearMap::new(&cx, table.transposed(&cx)) })
}

/// A table over the subfield, whose own kernels are far quicker than its extension's.
struct Digits {
    field: Field<u8>,
    table: LinearMap<u8>,
}

/// A symbol outside the subfield counts as another that is inside.
pub(super) fn narrowed<S: Symbol>(subfield: &Field<u8>, symbols: &[S]) -> Vec<u8> {
    let top = subfield.order() as u32 - 1;
    symbols.iter().map(|c| c.get().min(top) as u8).collect()
}

pub(super) fn widened<S: Symbol>(digits: &[u8]) -> Vec<S> {
    digits.iter().map(|&digit| S::new(digit.into())).collect()
}

impl<S: Symbol> ParityMap<S> for Digits {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let digits = narrowed(&self.field, messages);
        widened(&self.table.apply(Cx::new(&self.field, cx.work), &digits))
    }

    fn table(&self, _: Cx<S>, [k, redundancy]: [usize; 2]) -> Matrix<S> {
        Matrix::new(k, redundancy, widened(self.table.matrix().entries()))
    }

    fn method(&self) -> EncodingMethod {
        EncodingMethod::Matrix
    }

    fn bytes(&self) -> usize {
        self.table.bytes()
    }
}

struct Bits {
    /// A row for each parity.
    table: BitMatrix,
    bytes: usize,
}

impl<S: Symbol> ParityMap<S> for Bits {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        self.table.apply(cx.work, messages)
    }

    fn cost(&self, _: Cx<S>, [k, redundancy]: [usize; 2]) -> f64 {
        redundancy as f64 * (2.0 + k as f64 / 256.0) + k as f64
    }

    fn table(&self, cx: Cx<S>, [k, redundancy]: [usize; 2]) -> Matrix<S> {
        let row = |i| (0..redundancy).map(move |j| S::new(self.table.get(j, i)));
        Matrix::new(k, redundancy, (0..k).inspect(|_| cx.check()).flat_map(row).collect())
    }

    fn method(&self) -> EncodingMethod {
        EncodingMethod::Matrix
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
