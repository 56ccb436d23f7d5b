//! From a word to its key equation, and from that to every error locator within the radius.

use super::rational::{self, Interpolation};
use super::runs::{Question, Run};
use crate::algebra::Cx;
use crate::algebra::decode::patterson::{Patterson, square_roots};
use crate::algebra::decode::syndrome::Corrector;
use crate::algebra::decode::{Formulation, Proposals, Proposer, Task};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Goal, KeyEquations, Reducer, Solver, Weights, reduce};
use crate::algebra::poly::Poly;
use crate::algebra::roots::RootFinder;

/// What the two variants share.
#[derive(Clone)]
pub struct Search {
    pub runs: Vec<Run>,
    pub formulation: Formulation,
    pub solver: Solver,
    pub finder: RootFinder,
    /// Of a question that takes interpolation. Constant fractions show in the points themselves,
    /// which is far quicker, unless the user named a way to find them.
    pub least_degree: i64,
}

impl Search {
    fn interpolation(&self, run: Run) -> Option<Interpolation> {
        (run.question.degree >= self.least_degree).then_some(Interpolation {
            run,
            solver: self.solver,
            finder: self.finder,
        })
    }

    pub fn interpolations(&self) -> impl Iterator<Item = Interpolation> {
        self.runs.iter().filter_map(|&run| self.interpolation(run))
    }

    /// Within half the distance the key equation's least solution is the only one, and any solver can find it.
    fn is_unique(&self) -> bool {
        self.runs[0].question.degree < 0
    }

    /// For the key equation, of which both rows are wanted.
    fn reducer(&self) -> Reducer {
        self.solver.reducer().unwrap_or(Reducer::MuldersStorjohann)
    }

    /// Locators among which are all those within the radius. `basis` is h₁ and h₂, and a
    /// locator that involves one has at least its entry of `degrees`.
    fn locators<S: Symbol>(
        &self,
        cx: Cx<S>,
        basis: &[Poly<S>; 2],
        degrees: [usize; 2],
        points: &dyn Fn() -> Vec<rational::Point<S>>,
    ) -> Vec<Poly<S>> {
        let (mut locators, mut known_points) = (Vec::new(), None);
        for &run in &self.runs {
            let Question { agreements, pace, .. } = run.question;
            // If either has no room, the locator is the other row alone.
            let [Some(above), Some(below)] =
                degrees.map(|degree| Some(agreements.checked_sub(degree)? / pace))
            else {
                continue;
            };
            let points = known_points.get_or_insert_with(points);
            let fractions = match self.interpolation(run) {
                Some(interpolation) => {
                    let _room =
                        cx.work.reserve(interpolation.estimate(cx).bytes / 4, "Wu's decoder");
                    interpolation.fractions(cx, points, [above, below])
                }
                None => rational::constants(points, agreements),
            };
            let term = |factor: &Poly<S>, row: &Poly<S>| factor.pow(cx, pace as u64).mul(cx, row);
            locators.extend(
                fractions.iter().map(|[p, q]| term(p, &basis[0]).add(&cx, &term(q, &basis[1]))),
            );
        }
        locators.extend_from_slice(basis);
        locators.retain(|locator| {
            locator.degree().is_some_and(|degree| degree <= self.runs[0].question.agreements)
        });
        locators
    }
}

pub struct OnGrs<'a, S: Symbol> {
    pub task: Task<'a, S>,
    pub corrector: Corrector<'a, S>,
    pub search: Search,
}

impl<S: Symbol> OnGrs<'_, S> {
    /// Λ·series ≡ Ω modulo a polynomial, with deg Ω < deg Λ + shift: the syndromes' equation, or Gao's.
    fn key_equation(&self, cx: Cx<S>, word: &[S], reduced: &[S]) -> ([Poly<S>; 2], usize) {
        let (code, checks) = (&self.task.punctured, self.corrector.checks_left());
        if self.search.formulation == Formulation::Syndrome {
            return ([Poly::from_slice(&reduced[..checks]), Poly::monomial(S::ONE, checks)], 0);
        }
        let kept: Vec<S> = self.task.kept().map(|i| word[i]).collect();
        let values = code.values_of(cx, &kept);
        let rows = [code.least_interpolant(cx, &values), code.vanishing(cx).row(cx, 0)];
        (rows.map(|mut row| row.swap_remove(0)), code.n() - checks)
    }

    fn locators(&self, cx: Cx<S>, word: &[S], reduced: &[S]) -> Vec<Poly<S>> {
        let ([series, modulus], shift) = self.key_equation(cx, word, reduced);
        let weights = Weights { scale: 1, shifts: vec![shift as i64, 0] };
        if self.search.is_unique() {
            let goal = Goal {
                leading: 0..1,
                max_degree: (self.search.runs[0].question.agreements + shift) as i64,
            };
            let least = KeyEquations { series: vec![vec![series]], moduli: vec![modulus] }.least(
                cx,
                &weights,
                &goal,
                self.search.solver,
            );
            return Vec::from_iter(least.map(|mut row| row.swap_remove(0)));
        }
        let rows = reduce(
            cx,
            vec![vec![Poly::one(), series], vec![Poly::zero(), modulus]],
            &weights,
            self.search.reducer(),
        );
        let degrees = [rows[0][0].len() - 1, rows[1][1].len().saturating_sub(shift)];
        let basis = [0, 1].map(|i| rows[i][0].clone());
        self.search.locators(cx, &basis, degrees, &|| {
            let [zs, ys] =
                [&basis[0].neg(&cx), &basis[1]].map(|poly| self.corrector.sums.evaluate(cx, poly));
            let points = rational::points(cx, self.corrector.sums.points(), &ys, &zs);
            self.task.kept().map(|i| points[i]).collect()
        })
    }
}

impl<S: Symbol> Proposer<S> for OnGrs<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let (corrector, mut scratch) = (&self.corrector, self.corrector.scratch());
        for (i, word) in words.chunks_exact(self.task.code.parameters.n).enumerate() {
            cx.check();
            let reduced = corrector.reduce(cx, corrector.sums.syndromes(cx, word), 1);
            for locator in self.locators(cx, word, &reduced) {
                let evaluator = corrector.evaluator(cx, &reduced, &locator);
                if let Some(errors) = corrector.errors(cx, &locator, &evaluator, &mut scratch) {
                    let mut corrected = word.to_vec();
                    errors.subtract_from(cx, &mut corrected);
                    proposals.push(i, &corrected);
                }
            }
        }
    }
}

pub struct OnGoppa<'a, S> {
    pub patterson: Patterson<'a, S>,
    pub search: Search,
}

impl<S: Symbol> Proposer<S> for OnGoppa<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let (sums, search) = (self.patterson.sums, &self.search);
        self.patterson.propose_with(cx, words, proposals, &|word| {
            if search.is_unique() {
                return Vec::from_iter(self.patterson.least(
                    cx,
                    word,
                    search.formulation,
                    search.solver,
                ));
            }
            let basis = self.patterson.basis(cx, word, search.formulation, search.reducer());
            let degrees = basis.each_ref().map(|poly| poly.len() - 1);
            search.locators(cx, &basis, degrees, &|| {
                let [zs, ys] = basis.each_ref().map(|poly| {
                    let mut values = sums.evaluate(cx, poly);
                    square_roots(cx, &mut values);
                    values
                });
                rational::points(cx, sums.points(), &ys, &zs)
            })
        });
    }
}
