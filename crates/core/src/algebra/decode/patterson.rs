//! Patterson's decoder for binary Goppa codes, as in section 5.3 of Nielsen, "List Decoding of
//! Algebraic Codes", extended to any squarefree polynomial g.
//!
//! The locator Λ = a² + x·b² has Λ·S ≡ Λ' = b² modulo g, where S = Σ rᵢ/(x − αᵢ). As g is squarefree,
//! square roots are unique, so with u = √S this is a·u + b·(√x·u + 1) ≡ 0. Let d = gcd(u, g) = s·u + t·g.
//! The solutions are spanned by (s + √x·d, d) and (g/d, 0), whether or not S has an inverse.

use std::sync::Arc;

use super::syndrome::euclid_cost;
use super::{Algorithm, Formulation, Offer, Plan, Proposals, Proposer, Task};
use crate::algebra::code::PowerSums;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Goal, KeyEquations, Reducer, Solver, Weights, reduce};
use crate::algebra::poly::{Poly, polys_bytes};
use crate::algebra::{Cx, Error, PartKind, Result};

const ROOT_OF_X: PartKind = PartKind { name: "root_of_x", purpose: "the square root of x" };

/// The key equation of a Goppa code, and the way from its solutions to codewords.
pub(super) struct Patterson<'a, S> {
    task: Task<'a, S>,
    pub sums: &'a PowerSums<S>,
    polynomial: &'a Poly<S>,
    /// √x modulo g
    root_of_x: Arc<Poly<S>>,
}

/// Takes the square root of each, in characteristic 2.
pub(super) fn square_roots<S: Symbol>(cx: Cx<S>, values: &mut [S]) {
    let mut copy = values.to_vec();
    for _ in 1..cx.degree() {
        copy.copy_from_slice(values);
        cx.mul_slice(values, &copy);
    }
}

/// (a, b) with `poly` = a² + x·b²
fn halves<S: Symbol>(cx: Cx<S>, poly: &[S]) -> [Poly<S>; 2] {
    let mut roots = poly.to_vec();
    square_roots(cx, &mut roots);
    [0, 1].map(|parity| Poly::new(roots.iter().skip(parity).step_by(2).copied().collect()))
}

/// a² + x·b²
fn joined<S: Symbol>(cx: Cx<S>, a: &Poly<S>, b: &Poly<S>) -> Poly<S> {
    a.mul(cx, a).add(&cx, &b.mul(cx, b).shifted(1))
}

/// The errors to look for once the erased bits are guessed: either all 0 or all 1 is right for half of them.
pub(super) fn with_guesses<S>(task: &Task<S>, radius: usize) -> usize {
    radius.saturating_add(task.erasures.len() / 2)
}

/// Rough nanoseconds for one guess at the erased bits. None unless the code is a Goppa code.
pub(super) fn cost<S: Symbol>(cx: Cx<S>, task: &Task<S>) -> Option<f64> {
    let degree = task.code.construction.goppa_polynomial()?.len() - 1;
    Some(2.0 * PowerSums::cost(cx, task.code.line(cx)?) + 8.0 * euclid_cost(cx, degree, degree))
}

impl<'a, S: Symbol> Patterson<'a, S> {
    pub fn new(cx: Cx<S>, task: &Task<'a, S>) -> Self {
        let (polynomial, sums) = task
            .code
            .construction
            .goppa_polynomial()
            .zip(task.code.power_sums(cx))
            .expect("a Goppa code");
        let root_of_x = task.code.evaluation.kept.get(cx, &ROOT_OF_X, &[], |cx| {
            // g = even² + x·odd², and odd² = g' is prime to g.
            let [even, odd] = halves(cx, polynomial);
            let [_, inverse, _] = odd.extended_gcd(cx, polynomial);
            let root = even.mul(cx, &inverse).rem(cx, polynomial);
            (polys_bytes([&root]), root)
        });
        Self { task: task.clone(), sums, polynomial, root_of_x }
    }

    /// S modulo g. Modulo g² it is the whole part of g² times the fraction of [`PowerSums`], which
    /// is also the word's interpolant over the support's vanishing polynomial.
    fn syndrome(&self, cx: Cx<S>, word: &[S], formulation: Formulation) -> Poly<S> {
        let g = self.polynomial;
        let square = g.mul(cx, g);
        let multiple = match formulation {
            Formulation::Syndrome => {
                Poly::product(cx, &square, &self.sums.syndromes(cx, word)).high(square.len() - 1)
            }
            Formulation::Interpolation => {
                let code = &self.task.code.evaluation;
                let interpolant =
                    code.least_interpolant(cx, &code.values_of(cx, word)).swap_remove(0);
                square.mul(cx, &interpolant).div(cx, &code.vanishing(cx).row(cx, 0)[0])
            }
        };
        multiple.rem(cx, g)
    }

    /// s + √x·d, d and g/d.
    fn key_equation(&self, cx: Cx<S>, word: &[S], formulation: Formulation) -> [Poly<S>; 3] {
        let g = self.polynomial;
        let [even, odd] = halves(cx, &self.syndrome(cx, word, formulation));
        let root = self.root_of_x.mul(cx, &odd).rem(cx, g).add(&cx, &even);
        let [common, inverse, _] = root.extended_gcd(cx, g);
        let (ratio, cofactor) =
            (self.root_of_x.mul(cx, &common).add(&cx, &inverse), g.div(cx, &common));
        [ratio.rem(cx, &cofactor), common, cofactor]
    }

    /// The only locator that can have degree at most that of g.
    pub fn least(
        &self,
        cx: Cx<S>,
        word: &[S],
        formulation: Formulation,
        solver: Solver,
    ) -> Option<Poly<S>> {
        let [ratio, common, cofactor] = self.key_equation(cx, word, formulation);
        // The unknowns are b/d and a.
        let weights = Weights { scale: 2, shifts: vec![2 * common.len() as i64 - 1, 0] };
        let goal = Goal { leading: 0..2, max_degree: self.polynomial.len() as i64 - 1 };
        let row = KeyEquations { series: vec![vec![ratio]], moduli: vec![cofactor] }
            .least(cx, &weights, &goal, solver)?;
        Some(joined(cx, &row[1], &row[0].mul(cx, &common)))
    }

    /// The least a² + x·b² of even and of odd degree. Their degrees add up to 2·deg g + 1, and every
    /// locator is p² times the first plus q² times the second.
    pub fn basis(
        &self,
        cx: Cx<S>,
        word: &[S],
        formulation: Formulation,
        reducer: Reducer,
    ) -> [Poly<S>; 2] {
        let [ratio, common, cofactor] = self.key_equation(cx, word, formulation);
        let weights = Weights { scale: 2, shifts: vec![0, 1] };
        let rows =
            reduce(cx, vec![vec![ratio, common], vec![cofactor, Poly::zero()]], &weights, reducer);
        [0, 1].map(|i| joined(cx, &rows[i][0], &rows[i][1]))
    }

    /// Proposes each word, under each guess at its erased bits, with the bits flipped where one of
    /// its `locators` has all its roots.
    pub fn propose_with(
        &self,
        cx: Cx<S>,
        words: &[S],
        proposals: &mut Proposals<S>,
        locators: &dyn Fn(&[S]) -> Vec<Poly<S>>,
    ) {
        let (n, erasures) = (self.sums.points().len(), &self.task.erasures);
        let guesses = &[S::ZERO, S::ONE][..if erasures.is_empty() { 1 } else { 2 }];
        for (i, word) in words.chunks_exact(n).enumerate() {
            let mut word = word.to_vec();
            for &guess in guesses {
                cx.check();
                erasures.iter().for_each(|&position| word[position] = guess);
                for locator in locators(&word) {
                    let values = self.sums.evaluate(cx, &locator);
                    if values.iter().filter(|value| value.is_zero()).count() + 1 == locator.len() {
                        let flipped = word
                            .iter()
                            .zip(values)
                            .map(|(bit, value)| S::new(bit.get() ^ u32::from(value.is_zero())));
                        proposals.push(i, &flipped.collect::<Vec<_>>());
                    }
                }
            }
        }
    }
}

impl<S: Symbol> Proposer<S> for Patterson<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        self.propose_with(cx, words, proposals, &|word| {
            Vec::from_iter(self.least(cx, word, Formulation::Syndrome, Solver::MuldersStorjohann))
        });
    }
}

/// None if the radius is beyond the polynomial's degree.
pub(super) fn offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    radius: usize,
) -> Result<Option<Offer<'a, S>>> {
    let Some(nanoseconds) = cost(cx, task) else {
        let detail = "Patterson's algorithm decodes only binary codes of the family goppa, with a squarefree polynomial; use `unique`, or leave `algorithm` out";
        return Err(Error::unsupported("/algorithm", detail));
    };
    let (task, parameters) = (task.clone(), &task.code.parameters);
    let reaches = with_guesses(&task, radius) <= parameters.unique_radius();
    let plan = Plan::plain(
        Algorithm::Patterson,
        radius,
        nanoseconds * 1e-9,
        8 * parameters.n * size_of::<S>(),
    );
    Ok(reaches.then(|| Offer {
        plan,
        start: Box::new(move |cx: Cx<S>| Box::new(Patterson::new(cx, &task)) as _),
    }))
}
