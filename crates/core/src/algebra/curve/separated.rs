//! The points of a curve A(y) + B(x) = 0, from a table of A in place of root finding.

use super::cab::values_of_terms;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Whether no term (i, j, c) of an equation holds both x and y.
pub(super) fn is_separated<S>(terms: &[(usize, usize, S)]) -> bool {
    terms.iter().all(|&(i, j, _)| i == 0 || j == 0)
}

pub(super) struct SeparatedPoints<S> {
    /// The y with A(y) = v stand from `starts[v]` to `starts[v + 1]`.
    ys: Vec<S>,
    starts: Vec<u32>,
    /// −B at each x.
    targets: Vec<S>,
}

impl<S: Symbol> SeparatedPoints<S> {
    /// Those above the first `x_count` symbols. The terms must be separated.
    pub fn new(cx: Cx<S>, terms: &[(usize, usize, S)], x_count: usize) -> Self {
        let _room = cx.reserve::<u32>(5 * cx.order() as usize, "a table of the field");
        let elements: Vec<S> = cx.elements().collect();
        let (in_x, in_y): (Vec<_>, Vec<_>) = terms.iter().partition(|&&(_, j, _)| j == 0);
        let keys = values_of_terms(cx, &in_y, &elements, &elements);
        // A counting sort.
        let mut starts = vec![0u32; elements.len() + 1];
        keys.iter().for_each(|key| starts[key.index()] += 1);
        for v in 1..starts.len() {
            starts[v] += starts[v - 1];
        }
        let mut ys = elements.clone();
        for (key, &y) in keys.iter().zip(&elements).rev() {
            cx.check();
            starts[key.index()] -= 1;
            ys[starts[key.index()] as usize] = y;
        }
        let mut targets = values_of_terms(cx, &in_x, &elements[..x_count], &elements[..x_count]);
        cx.scale(&mut targets, cx.neg(S::ONE));
        Self { ys, starts, targets }
    }

    /// The y of the points with this x, rising.
    pub fn above(&self, x: S) -> &[S] {
        let target = self.targets[x.index()].index();
        &self.ys[self.starts[target] as usize..self.starts[target + 1] as usize]
    }
}
