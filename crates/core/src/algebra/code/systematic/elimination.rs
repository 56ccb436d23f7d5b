//! Systematic forms by row reduction, kept as a table.

use super::form::{End, Form, ParityMap, Rows, complement};
use crate::algebra::Cx;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::{LinearMap, Matrix};

/// The rising positions with and without a pivot, given the pivots' columns counted from `end`.
pub(super) fn pivots_and_others(pivots: &[usize], n: usize, end: End) -> [Vec<u32>; 2] {
    let count = pivots.len();
    let pivots: Vec<u32> =
        (0..count).map(|i| end.nth(pivots[end.nth(i, count)], n) as u32).collect();
    let others = complement(&pivots, n);
    [pivots, others]
}

/// Row-reduces from `end`. Returns the positions with and without a pivot, and the part of the
/// result at the latter, with a row for each of the former.
pub(super) fn reduced<S: Symbol>(
    cx: Cx<S>,
    mut rows: Matrix<S>,
    end: End,
) -> ([Vec<u32>; 2], Matrix<S>) {
    let n = rows.width();
    if end == End::Last {
        (0..rows.height()).for_each(|i| rows.row_mut(i).reverse());
    }
    let [pivots, others] = pivots_and_others(&rows.row_reduce(cx), n, end);
    let _room = cx.reserve::<S>(3 * pivots.len() * others.len(), "the code's systematic form");
    let mut part = Matrix::zero(pivots.len(), others.len());
    for i in 0..pivots.len() {
        cx.check();
        let row = rows.row(end.nth(i, pivots.len()));
        part.row_mut(i)
            .iter_mut()
            .zip(&others)
            .for_each(|(entry, &j)| *entry = row[end.nth(j as usize, n)]);
    }
    ([pivots, others], part)
}

impl<S: Symbol> Form<S> {
    /// The code that the rows span.
    pub fn from_generator(cx: Cx<S>, rows: Matrix<S>, end: End) -> Self {
        let n = rows.width();
        let ([information, _], table) = reduced(cx, rows, end);
        Self::new(information, n, Box::new(LinearMap::new(&cx, table)))
    }

    /// The code that the rows are orthogonal to.
    pub(super) fn from_checks(cx: Cx<S>, checks: Matrix<S>, end: End) -> Self {
        let n = checks.width();
        // The checks' pivots are the parities, so they are sought from the other end.
        let ([_, information], part) = reduced(cx, checks, end.opposite());
        let _room = cx.reserve::<S>(2 * part.entries().len(), "the code's systematic form");
        let mut table = part.transposed(&cx);
        (0..table.height()).for_each(|i| cx.scale(table.row_mut(i), cx.neg(S::ONE)));
        Self::new(information, n, Box::new(LinearMap::new(&cx, table)))
    }

    /// The same form as a table.
    pub(super) fn tabulated(&self, cx: Cx<S>) -> Self {
        let (information, n) = (self.information().to_vec(), self.n());
        let entries = information.len() * (n - information.len());
        let _room = cx.reserve::<S>(2 * entries, "the code's systematic form");
        Self::new(information, n, Box::new(LinearMap::new(&cx, self.table(cx))))
    }
}

impl<S: Symbol> ParityMap<S> for LinearMap<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        self.apply(cx, messages)
    }

    fn encode_in_one_pass(&self, cx: Cx<S>, messages: &[S], words: &mut [S]) -> bool {
        self.apply_in_one_pass(cx, messages, words)
    }

    fn parity_rows(&self, cx: Cx<S>, shape: [usize; 2], rows: Rows<S>) {
        // Beside a table that is long on both sides, transposes cost nothing.
        let Some(transpose) = self.transpose() else {
            return rows.by_words(cx, shape, &|messages| self.apply(cx, messages));
        };
        let (messages, parities) = rows.scratch.split_at_mut(shape[0] * rows.lanes);
        (rows.load)(0, messages);
        parities.fill(S::ZERO);
        cx.add_matrix_product(parities, transpose.entries(), messages, rows.lanes);
        (rows.emit)(0, parities);
    }

    fn table(&self, _: Cx<S>, _: [usize; 2]) -> Matrix<S> {
        self.matrix().clone()
    }

    fn method(&self) -> EncodingMethod {
        EncodingMethod::Matrix
    }

    fn bytes(&self) -> usize {
        LinearMap::bytes(self)
    }
}
