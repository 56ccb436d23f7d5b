//! A sequence of reshapers, each of which trades a third of a polynomial's y-degree for x-degree
//! and keeps its values: Solomatov, "Computational Aspects of Algebraic Geometry Codes", Algorithm 6.

use std::sync::Arc;

use super::points::Points;
use super::{bytes_of, reshaper, trim_rows, x_len};
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, padded_rows, product_seconds};
use crate::algebra::{Cx, Lazy};

/// Rows this many times longer than the number of distinct x are reduced, which bounds the growth
/// on unbalanced points. Balanced ones stay below it.
const LONGEST: usize = 4;

/// Takes a polynomial of `from` rows to one of `eta`.
struct Step<S> {
    from: usize,
    eta: usize,
    /// y^eta on the points, in `height` rows at most.
    reshaper: Lazy<Vec<Poly<S>>>,
}

/// A reshaper y^eta − g, and the x-degree that balanced points allow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReshaperReport {
    pub eta: usize,
    pub x_degree: usize,
    pub bound: usize,
}

impl ReshaperReport {
    pub fn meets_bound(&self) -> bool {
        self.x_degree <= self.bound
    }
}

/// Each reshaper is built on first use.
pub struct Sequence<S> {
    pub points: Arc<Points<S>>,
    steps: Vec<Step<S>>,
}

impl<S> Step<S> {
    fn height(&self) -> usize {
        2 * self.eta + 1 - self.from
    }
}

impl<S: Symbol> Sequence<S> {
    /// Takes at least `highest` rows down to `lowest`, which is no less than the largest fibre, by
    /// way of `through`. The steps are those of Lemma 3.10, for which reshapers exist.
    pub fn new(points: Arc<Points<S>>, [highest, through, lowest]: [usize; 3]) -> Self {
        let fixed = points.max_fibre - 1;
        let above = |&eta: &usize| (eta < highest).then(|| (3 * (eta - fixed) + 2) / 2 + fixed);
        let below =
            |&eta: &usize| (eta > lowest).then(|| (2 * (eta - fixed) / 3 + fixed).max(lowest));
        let mut degrees: Vec<usize> = std::iter::successors(Some(through), above).collect();
        degrees.reverse();
        degrees.extend(std::iter::successors(Some(through), below).skip(1));
        let step = |pair: &[usize]| Step { from: pair[0], eta: pair[1], reshaper: Lazy::default() };
        Self { steps: degrees.windows(2).map(step).collect(), points }
    }

    /// Those that a polynomial of this many rows goes through.
    fn steps_for(&self, rows: usize) -> impl Iterator<Item = &Step<S>> {
        self.steps.iter().filter(move |step| step.eta < rows)
    }

    fn reshaper<'a>(&self, cx: Cx<S>, step: &'a Step<S>) -> &'a [Poly<S>] {
        step.reshaper
            .get_or_build(cx, |cx| reshaper::least(cx, &self.points, step.eta, step.height()))
    }

    /// The reshapers for a polynomial of this many rows, which it builds.
    pub fn reports(&self, cx: Cx<S>, rows: usize) -> Vec<ReshaperReport> {
        let report = |step: &Step<S>| ReshaperReport {
            eta: step.eta,
            x_degree: x_len(self.reshaper(cx, step)).saturating_sub(1),
            bound: self.points.n() / step.height() + 1,
        };
        cx.work.map(self.steps_for(rows), report)
    }

    /// A polynomial with the same values and no more rows than the lowest degree.
    pub fn reshape(&self, cx: Cx<S>, mut rows: Vec<Poly<S>>) -> Vec<Poly<S>> {
        trim_rows(&mut rows);
        for step in &self.steps {
            if rows.len() <= step.eta {
                continue;
            }
            assert!(rows.len() <= step.from, "more rows than the sequence was made for");
            let (high, reshaper) = (rows.split_off(step.eta), self.reshaper(cx, step));
            // Kronecker's substitution y = x^stride.
            let stride = (x_len(&high) + x_len(reshaper)).max(2) - 1;
            let _room =
                cx.reserve::<S>((4 * step.eta).saturating_mul(stride), "a reshaped polynomial");
            let flat = |rows: &[Poly<S>]| Poly::new(padded_rows(rows, [rows.len(), stride]));
            let product = if reshaper.is_empty() {
                Poly::zero()
            } else {
                flat(&high).mul(cx, &flat(reshaper))
            };
            rows.iter_mut()
                .zip(product.chunks(stride))
                .for_each(|(row, terms)| row.add_term_multiple(&cx, S::ONE, 0, terms));
            if stride > LONGEST * self.points.distinct_x() {
                self.points.reduce_in_x(cx, &mut rows);
            }
            trim_rows(&mut rows);
        }
        rows
    }

    /// Rough seconds to build what a polynomial of this many rows still needs.
    pub fn building_seconds(&self, cx: Cx<S>, rows: usize) -> f64 {
        let missing = self.steps_for(rows).filter(|step| step.reshaper.get().is_none());
        missing.map(|step| reshaper::seconds(&cx, self.points.n(), step.height())).sum()
    }

    /// Rough seconds to reshape a polynomial of this many rows and powers of x.
    pub fn seconds(&self, cx: Cx<S>, rows: usize, mut len: usize) -> f64 {
        let seconds = |step: &Step<S>| {
            len += step.reshaper.get().map_or(self.points.n() / step.height(), |rows| x_len(rows));
            product_seconds(
                &cx,
                [1; 3],
                [step.from - step.eta, step.height()].map(|rows| rows * len),
            )
        };
        self.steps_for(rows).map(seconds).sum()
    }

    /// Those of the reshapers that are built.
    pub fn bytes(&self) -> usize {
        self.steps.iter().filter_map(|step| step.reshaper.get()).map(|rows| bytes_of(rows)).sum()
    }
}
