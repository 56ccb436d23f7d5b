//! Erasures that a subfield subcode survives and its GRS code does not, filled in by linear algebra.

use super::{Algorithm, Offer, Plan, Proposals, Proposer, Task};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

struct ErasureSystem<'a, S> {
    task: Task<'a, S>,
    /// The symbols of a syndrome that fix the erased values, and the map from the one to the other.
    pivots: Vec<usize>,
    solution: Matrix<S>,
}

impl<'a, S: Symbol> ErasureSystem<'a, S> {
    /// None if the erased columns of the parity-check matrix are dependent.
    fn new(cx: Cx<S>, task: &Task<'a, S>) -> Option<Self> {
        let (n, erased) = (task.code.parameters.n, task.erasures.len());
        let checks = Some(n - task.code.parameters.k).filter(|&checks| erased <= checks)?;
        let _room = cx.reserve::<S>(erased * (checks + 2 * erased), "the erased positions' checks");
        let mut system = Matrix::zero(erased, checks + erased);
        for (i, &position) in task.erasures.iter().enumerate() {
            let mut unit = vec![S::ZERO; n];
            unit[position] = S::ONE;
            system.row_mut(i)[..checks].copy_from_slice(&task.code.syndrome(&unit, cx.work));
            system.row_mut(i)[checks + i] = cx.neg(S::ONE);
        }
        let pivots = Some(system.row_reduce(cx))
            .filter(|pivots| pivots.iter().all(|&pivot| pivot < checks))?;
        Some(Self {
            task: task.clone(),
            pivots,
            solution: Matrix::from_rows(erased, system.rows().map(|row| &row[checks..])),
        })
    }
}

/// Whether the positions that are not erased fix the codeword.
pub(super) fn is_possible<S: Symbol>(cx: Cx<S>, task: &Task<S>) -> bool {
    ErasureSystem::new(cx, task).is_some()
}

/// It corrects no errors. The filling must be possible.
pub(super) fn offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    radius: usize,
) -> Option<Offer<'a, S>> {
    let entries = task.code.parameters.n * task.erasures.len();
    let seconds = 1e-9 * cx.symbol_cost() * entries as f64;
    let plan = Plan::plain(
        Algorithm::Unique,
        radius,
        seconds,
        task.erasures.len().pow(2) * size_of::<S>(),
    );
    let task = task.clone();
    let start =
        move |cx: Cx<S>| Box::new(ErasureSystem::new(cx, &task).expect("the task checked it")) as _;
    (radius == 0).then(|| Offer { plan, start: Box::new(start) })
}

impl<S: Symbol> Proposer<S> for ErasureSystem<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        for (i, word) in words.chunks_exact(self.task.code.parameters.n).enumerate() {
            let (syndrome, mut word) = (self.task.code.syndrome(word, cx.work), word.to_vec());
            let values = self
                .solution
                .apply(&cx, &self.pivots.iter().map(|&pivot| syndrome[pivot]).collect::<Vec<_>>());
            self.task
                .erasures
                .iter()
                .zip(values)
                .for_each(|(&position, value)| word[position] = value);
            proposals.push(i, &word);
        }
    }
}
