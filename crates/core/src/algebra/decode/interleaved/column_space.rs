//! Metzner and Kapturowski, "A General Decoding Technique Applicable to Replicated File Disagreement
//! Location and Concatenated Code Decoding". It needs nothing of a code but its parity checks.
//!
//! The syndromes lie in the span of the checks' columns at the errors. If the errors at t positions
//! are linearly independent they fill that span, and for t ≤ d − 2 no other column lies in it.

use crate::algebra::Cx;
use crate::algebra::decode::Task;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// Products that an elimination may take whatever the number of words: about a millisecond's.
const CHEAP_PRODUCTS: usize = 1 << 24;
/// With more checks than this for each word, their matrix would dwarf the words.
const MOST_CHECKS_A_WORD: usize = 4;
const PURPOSE: &str = "the span of the syndromes";

pub struct ColumnSpace {
    /// The words whose syndromes are independent, beyond what the erasures explain. Their errors
    /// cover the same positions as those of all the words.
    pub independent: Vec<usize>,
    /// Those that are not erased, and whose columns lie in the span.
    pub positions: Vec<usize>,
}

impl ColumnSpace {
    /// `syndromes` has a row for each word. The erased positions may hold anything.
    pub fn new<S: Symbol>(
        cx: Cx<S>,
        checks: &Matrix<S>,
        syndromes: &Matrix<S>,
        erasures: &[usize],
    ) -> Self {
        let (n, first) = (checks.width(), erasures.len() + syndromes.height());
        let _room = cx.reserve::<S>(3 * checks.height() * (first + n), PURPOSE);
        // Side by side: the erased columns, the syndromes, and all the columns.
        let mut system = Matrix::zero(0, first + n);
        for (check, syndromes) in checks.rows().zip(syndromes.transposed(&cx).rows()) {
            let at_erasures: Vec<S> = erasures.iter().map(|&at| check[at]).collect();
            system.push_row(&[&at_erasures, syndromes, check].concat());
        }
        let mut pivots = system.row_reduce(cx);
        pivots.retain(|&pivot| pivot < first);
        // The rows below those pivots are the checks that every word meets.
        let mut is_spanned = vec![true; n];
        for check in system.rows().skip(pivots.len()) {
            is_spanned.iter_mut().zip(&check[first..]).for_each(|(is, c)| *is &= c.is_zero());
        }
        erasures.iter().for_each(|&at| is_spanned[at] = false);
        Self {
            independent: pivots.iter().filter_map(|at| at.checked_sub(erasures.len())).collect(),
            positions: (0..n).filter(|&at| is_spanned[at]).collect(),
        }
    }

    /// None for a few words of a long code, whose errors cannot be independent beyond half the distance.
    pub(super) fn of_words<S: Symbol>(cx: Cx<S>, task: &Task<S>, words: &[S]) -> Option<Self> {
        let (n, k) = (task.code.parameters.n, task.code.parameters.k);
        let (r, count) = (n - k, words.len() / n);
        let products = r.saturating_mul(r).saturating_mul(n);
        if r == 0 || (products > CHEAP_PRODUCTS && r > MOST_CHECKS_A_WORD * count) {
            return None;
        }
        let _room = cx.reserve::<S>(2 * r * n + 2 * words.len(), PURPOSE);
        let cx = task.code.alphabet_cx(cx.work);
        let checks = task.code.parity_check_matrix(cx.work);
        let syndromes = Matrix::new(count, n, words.to_vec()).mul(cx, &checks.transposed(&cx));
        Some(Self::new(cx, &checks, &syndromes, &task.erasures))
    }
}
