//! A code as the generator matrix [I | A], on an information set that can be moved.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// What the cost of a question about a code depends on.
#[derive(Clone, Copy)]
pub struct Size {
    pub alphabet: u64,
    pub n: usize,
    pub k: usize,
}

impl Size {
    pub fn redundancy(self) -> usize {
        self.n - self.k
    }

    pub fn dual(self) -> Self {
        Self { k: self.redundancy(), ..self }
    }

    /// That of the code or of its dual, whichever has fewer words.
    pub fn smaller_side(self) -> Self {
        Self { k: self.k.min(self.redundancy()), ..self }
    }
}

/// A row of the generator matrix, and its coefficient in a codeword.
pub type Term<S> = (u32, S);

/// Callers reserve the memory of each one that they make.
#[derive(Clone)]
pub struct StandardForm<S> {
    /// The position of each column of I.
    pub(super) information: Vec<usize>,
    /// The position of each column of A.
    pub(super) redundancy: Vec<usize>,
    /// A.
    pub(super) parity: Matrix<S>,
}

impl<S: Symbol> StandardForm<S> {
    /// The code that the rows span, on its first information set.
    pub fn spanned_by(cx: Cx<S>, mut rows: Matrix<S>) -> Self {
        let information = rows.row_reduce(cx);
        let is_redundant = |position: &usize| information.binary_search(position).is_err();
        let redundancy: Vec<usize> = (0..rows.width()).filter(is_redundant).collect();
        let mut parity = Matrix::zero(information.len(), redundancy.len());
        for (i, row) in rows.rows().enumerate() {
            cx.check();
            parity.row_mut(i).iter_mut().zip(&redundancy).for_each(|(to, &j)| *to = row[j]);
        }
        Self { information, redundancy, parity }
    }

    pub fn size(&self, cx: Cx<S>) -> Size {
        let k = self.information.len();
        Size { alphabet: cx.order(), n: k + self.redundancy.len(), k }
    }

    pub fn bytes(size: Size) -> usize {
        size.k * size.redundancy() * size_of::<S>() + size.n * size_of::<usize>()
    }

    /// [−Aᵀ | I]
    pub fn dual(&self, cx: Cx<S>) -> Self {
        let mut entries = self.parity.transposed(&cx).into_entries();
        cx.scale(&mut entries, cx.neg(S::ONE));
        Self {
            information: self.redundancy.clone(),
            redundancy: self.information.clone(),
            parity: Matrix::new(self.redundancy.len(), self.information.len(), entries),
        }
    }

    /// Runs `job` on the code or on its dual, whichever has fewer words.
    pub(super) fn on_smaller_side<R>(&self, cx: Cx<S>, job: impl FnOnce(&Self) -> R) -> R {
        if self.information.len() <= self.redundancy.len() {
            return job(self);
        }
        let _room = cx.reserve::<u8>(Self::bytes(self.size(cx)), "the dual code");
        job(&self.dual(cx))
    }

    pub(super) fn codeword(&self, cx: Cx<S>, terms: &[Term<S>]) -> Vec<S> {
        let mut word = vec![S::ZERO; self.size(cx).n];
        let mut checks = vec![S::ZERO; self.redundancy.len()];
        for &(row, c) in terms {
            word[self.information[row as usize]] = c;
            cx.add_scaled(&mut checks, c, self.parity.row(row as usize));
        }
        self.redundancy.iter().zip(checks).for_each(|(&position, c)| word[position] = c);
        word
    }

    /// Brings a column of A into the information set, in place of a row that is not 0 there.
    pub(super) fn exchange(&mut self, cx: Cx<S>, row: usize, column: usize) {
        cx.check();
        let mut pivot = self.parity.row(row).to_vec();
        let entry = std::mem::replace(&mut pivot[column], S::ONE);
        cx.scale(&mut pivot, cx.inv(entry));
        for i in 0..self.parity.height() {
            let other = self.parity.row_mut(i);
            let factor = std::mem::replace(&mut other[column], S::ZERO);
            cx.add_scaled(other, cx.neg(factor), &pivot);
        }
        self.parity.row_mut(row).copy_from_slice(&pivot);
        std::mem::swap(&mut self.information[row], &mut self.redundancy[column]);
    }

    pub(super) fn exchange_cost(&self, cx: Cx<S>) -> f64 {
        self.information.len() as f64 * (8.0 + self.redundancy.len() as f64 * cx.symbol_cost())
    }

    /// Whether shifting by one position takes the code, and so its dual, to itself.
    pub(super) fn is_cyclic(&self, cx: Cx<S>) -> bool {
        self.on_smaller_side(cx, |form| {
            (0..form.information.len() as u32).all(|row| {
                cx.check();
                let mut word = form.codeword(cx, &[(row, S::ONE)]);
                word.rotate_right(1);
                let at = |positions: &[usize]| positions.iter().map(|&j| word[j]).collect();
                let (message, checks): (Vec<S>, Vec<S>) =
                    (at(&form.information), at(&form.redundancy));
                form.parity.apply(&cx, &message) == checks
            })
        })
    }
}

pub fn weight<S: Symbol>(word: &[S]) -> usize {
    word.iter().map(|symbol| usize::from(!symbol.is_zero())).sum()
}
