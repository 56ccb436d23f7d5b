//! Searches a level over a large alphabet, by trying zeros in place of coefficients.
//!
//! A word of minimum weight is fixed, up to a scalar, by where it is 0. So among the combinations of
//! w rows, w − 1 independent zeros single it out: w − 2 are tried, and a pencil gives the last.

use super::Record;
use crate::algebra::Cx;
use crate::algebra::facts::pencil::{self, Pencil};
use crate::algebra::facts::{Size, StandardForm, binomial, tasks};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

pub fn cost(size: Size, level: usize, upper: usize) -> f64 {
    // The columns tried hold level − 2 zeros, and fewer than upper − level other symbols.
    let columns = size.redundancy().min(upper.saturating_sub(3));
    let pencils = binomial(columns, level - 2).max(1.0);
    binomial(size.k, level) * pencils * pencil::cost(size.redundancy() + level)
}

struct Search<'a, S> {
    cx: Cx<'a, S>,
    form: &'a StandardForm<S>,
    level: usize,
    record: &'a Record<'a>,
}

pub fn search<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>, level: usize, record: &Record) {
    let size = form.size(cx);
    let cost = cost(size, level, record.upper());
    let symbols = (level * level + 4) * (size.redundancy() + level);
    let _room = cx.reserve::<S>(cx.work.threads_for(cost) * symbols, "a search for codewords");
    let search = Search { cx, form, level, record };
    // A task takes the supports that end in two given rows. The longest come first.
    tasks::run_all(cx.work, cost, (size.k * size.k) as u64, &|task| {
        let [last, before] =
            [task as usize / size.k, task as usize % size.k].map(|i| size.k - 1 - i);
        if before < last {
            search.each_support(&mut vec![last, before]);
        }
    });
}

impl<S: Symbol> Search<'_, S> {
    /// Completes a falling list of rows in every way.
    fn each_support(&self, support: &mut Vec<usize>) {
        if self.record.is_settled() {
            return;
        }
        if let Some(more) = (self.level - support.len()).checked_sub(1) {
            for row in more..support[support.len() - 1] {
                support.push(row);
                self.each_support(support);
                support.pop();
            }
            return;
        }
        // The rows of A, and then those of I.
        let r = self.form.redundancy.len();
        let rows = support.iter().map(|&row| self.form.parity.row(row));
        let mut space = Matrix::from_rows(r + self.level, rows);
        (0..self.level).for_each(|i| space.row_mut(i)[r + i] = S::ONE);
        self.each_zero(support, &space, 0, self.level);
    }

    /// Tries each column from `start` on as the word's next zero. The word is then not 0 in the
    /// columns that were passed over, which with its support make `weight`.
    fn each_zero(&self, support: &[usize], space: &Matrix<S>, start: usize, mut weight: usize) {
        let (cx, r) = (self.cx, self.form.redundancy.len());
        cx.check();
        if space.height() == 2 {
            return self.offer_lightest(support, space.row(0), space.row(1));
        }
        let mut subspace = Matrix::zero(space.height() - 1, space.width());
        for column in start..r {
            if weight >= self.record.upper() {
                return;
            }
            let Some(pivot) = space.rows().position(|row| !row[column].is_zero()) else {
                continue;
            };
            let factor = cx.neg(cx.inv(space.row(pivot)[column]));
            for i in 0..subspace.height() {
                let (to, from) = (subspace.row_mut(i), space.row(i + usize::from(i >= pivot)));
                to.copy_from_slice(from);
                cx.add_scaled(to, cx.mul(factor, from[column]), space.row(pivot));
            }
            self.each_zero(support, &subspace, column + 1, weight);
            weight += 1;
        }
    }

    fn offer_lightest(&self, support: &[usize], u: &[S], v: &[S]) {
        let (cx, r) = (self.cx, self.form.redundancy.len());
        let pencil = Pencil::new(&cx, u, v);
        let words = pencil.lighter_words().map(|(c, weight)| (weight, [S::ONE, c]));
        let (weight, [a, b]) = words.fold((pencil.weight_of_v(), [S::ZERO, S::ONE]), Ord::min);
        if weight < self.record.upper() {
            let term =
                |(&row, j): (&usize, usize)| (row as u32, cx.add(cx.mul(a, u[j]), cx.mul(b, v[j])));
            let terms: Vec<_> = support.iter().zip(r..u.len()).map(term).collect();
            self.record.offer(&self.form.codeword(cx, &terms));
        }
    }
}
