//! Erasures that a subcode survives and its enclosing code does not, filled in by linear algebra.

use std::sync::Arc;

use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

pub(super) struct ErasureSystem<'a, S> {
    code: &'a Code<S>,
    erasures: Arc<[usize]>,
    /// The symbols of a syndrome that fix the erased values, and the map from the one to the other.
    pivots: Vec<usize>,
    solution: Matrix<S>,
}

impl<'a, S: Symbol> ErasureSystem<'a, S> {
    /// None if the erased columns of the parity-check matrix are dependent.
    pub fn new(cx: Cx<S>, code: &'a Code<S>, erasures: &Arc<[usize]>) -> Option<Self> {
        let (n, erased) = (code.parameters.n, erasures.len());
        let checks = Some(n - code.parameters.k).filter(|&checks| erased <= checks)?;
        let _room = cx.reserve::<S>(erased * (checks + 2 * erased), "the erased positions' checks");
        let mut system = Matrix::zero(erased, checks + erased);
        for (i, &position) in erasures.iter().enumerate() {
            let mut unit = vec![S::ZERO; n];
            unit[position] = S::ONE;
            system.row_mut(i)[..checks].copy_from_slice(&code.syndrome(&unit, cx.work));
            system.row_mut(i)[checks + i] = cx.neg(S::ONE);
        }
        let pivots = Some(system.row_reduce(code.alphabet_cx(cx.work)))
            .filter(|pivots| pivots.iter().all(|&pivot| pivot < checks))?;
        Some(Self {
            code,
            erasures: erasures.clone(),
            pivots,
            solution: Matrix::from_rows(erased, system.rows().map(|row| &row[checks..])),
        })
    }

    /// The word, which has 0 at the erased positions, with their symbols filled in.
    pub fn filled(&self, cx: Cx<S>, word: &[S]) -> Vec<S> {
        let (syndrome, mut word) = (self.code.syndrome(word, cx.work), word.to_vec());
        let known: Vec<S> = self.pivots.iter().map(|&pivot| syndrome[pivot]).collect();
        let values =
            self.erasures.iter().zip(self.solution.apply(&self.code.alphabet_cx(cx.work), &known));
        values.for_each(|(&position, value)| word[position] = value);
        word
    }

    pub fn n(&self) -> usize {
        self.code.parameters.n
    }
}
