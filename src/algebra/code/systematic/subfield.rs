//! The systematic form of a subfield subcode, from its parity checks over the prime field.

use super::elimination::{pivots_and_others, reduced};
use super::form::{End, Form, ParityMap};
use crate::algebra::Cx;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::matrix::{BitMatrix, LinearMap, Matrix};

impl<S: Symbol> Form<S> {
    /// The words over the prime field for which Σ cᵢ·scalesᵢ·pointsᵢ^j is 0 for each j below `powers`.
    /// The field must be a proper extension, so its characteristic fits a byte.
    pub fn from_subfield_checks(
        cx: Cx<S>,
        points: &[S],
        scales: &[S],
        powers: usize,
        end: End,
    ) -> Self {
        let (n, height, p) = (points.len(), powers * cx.degree(), cx.characteristic());
        let purpose = "the parity checks over the prime field";
        // The checks' pivots are the parities, so they are sought from the other end.
        let from = end.opposite();
        let for_each_check = |order: End, push: &mut dyn FnMut(&[S])| {
            let [points, mut row] = [points, scales]
                .map(|list| (0..n).map(|i| list[order.nth(i, n)]).collect::<Vec<S>>());
            for _ in 0..powers {
                cx.check();
                push(&row);
                cx.mul_slice(&mut row, &points);
            }
        };
        if p == 2 {
            let _room = cx.reserve::<u8>(BitMatrix::bytes(2 * height, n), purpose);
            let mut checks = BitMatrix::new(n);
            for_each_check(from, &mut |row| checks.push_bit_rows(row, cx.degree()));
            let [parities, information] = pivots_and_others(&checks.row_reduce(cx.work), n, from);
            let rows: Vec<_> = (0..parities.len()).map(|i| from.nth(i, parities.len())).collect();
            let columns: Vec<_> = information.iter().map(|&j| from.nth(j as usize, n)).collect();
            let table = checks.submatrix(cx.work, &rows, &columns);
            let bytes = BitMatrix::bytes(parities.len(), information.len());
            return Self::new(information, n, Box::new(Bits { table, bytes }));
        }
        let _room = cx.reserve::<u8>(height * n, purpose);
        let mut checks = Vec::with_capacity(height * n);
        for_each_check(End::First, &mut |row| {
            for unit in (0..cx.degree()).map(|digit| p.pow(digit as u32)) {
                checks.extend(row.iter().map(|c| (c.get() / unit % p) as u8));
            }
        });
        let field = Field::prime(p);
        let ([_, information], part) =
            reduced(Cx::new(&field, cx.work), Matrix::new(height, n, checks), from);
        let mut table = part.transposed(&field);
        (0..table.height()).for_each(|i| field.scale(table.row_mut(i), field.neg(1)));
        let table = LinearMap::new(&field, table);
        Self::new(information, n, Box::new(Digits { field, table }))
    }
}

/// A table over an odd prime field, whose own kernels are far quicker than its extension's.
struct Digits {
    field: Field<u8>,
    table: LinearMap<u8>,
}

fn widened<S: Symbol>(digits: &[u8]) -> Vec<S> {
    digits.iter().map(|&digit| S::new(digit.into())).collect()
}

impl<S: Symbol> ParityMap<S> for Digits {
    /// A symbol outside the prime field counts as another that is inside.
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let top = self.field.characteristic() - 1;
        let digits: Vec<u8> = messages.iter().map(|c| c.get().min(top) as u8).collect();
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
