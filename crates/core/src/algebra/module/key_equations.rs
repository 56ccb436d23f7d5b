//! 2D key equations: Problem 2.31 of Nielsen, "List Decoding of Algebraic Codes".

use super::generators::reduce;
use super::row::{Row, unit_row};
use super::solver::Solver;
use super::weights::{Goal, Weights};
use super::{approximant, demand_driven, linear_algebra};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The vectors (Λ | Ω) with Σᵢ Λᵢ·`series[i][j]` ≡ Ωⱼ mod `moduli[j]` for each j.
///
/// The first type of problem asks for a least one. The second asks for a least one that leads in Λ.
pub struct KeyEquations<S> {
    pub series: Vec<Row<S>>,
    /// None is zero.
    pub moduli: Vec<Poly<S>>,
}

impl<S: Symbol> KeyEquations<S> {
    /// The vector that `goal` asks for, if there is one. `weights` cover Λ and then Ω.
    pub fn least(
        &self,
        cx: Cx<S>,
        weights: &Weights,
        goal: &Goal,
        solver: Solver,
    ) -> Option<Row<S>> {
        let (columns, symbols) =
            (weights.shifts.len(), self.moduli.iter().map(|modulus| modulus.len()).sum::<usize>());
        assert_eq!(columns, self.series.len() + self.moduli.len());
        let purpose = "the key equations";
        let _room = (
            cx.reserve::<S>(2 * self.series.len() * symbols, purpose),
            cx.reserve::<Poly<S>>(columns * columns, purpose),
        );
        let remainders = |row: &Row<S>| {
            row.iter().zip(&self.moduli).map(|(entry, modulus)| entry.rem(cx, modulus)).collect()
        };
        let equations = Self {
            series: self.series.iter().map(remainders).collect(),
            moduli: self.moduli.iter().map(|modulus| modulus.monic(&cx)).collect(),
        };
        let generators = equations.generators();
        let goal = &goal.capped(generators.iter().filter_map(|row| weights.leading(row)).max()?.0);
        match (solver, solver.reducer()) {
            (_, Some(reducer)) => goal.pick(reduce(cx, generators, weights, reducer), weights),
            (Solver::DemandDriven, _) => demand_driven::least(
                cx,
                &equations.series,
                &equations.moduli,
                generators,
                weights,
                goal,
            ),
            _ if self.moduli.is_empty() => goal.pick(generators, weights),
            (Solver::LinearAlgebra, _) => equations.by_linear_algebra(cx, weights, goal),
            _ => equations.by_approximants(cx, weights, goal),
        }
    }

    /// The basis [[I, S], [0, diag G]].
    fn generators(&self) -> Vec<Row<S>> {
        let (unknowns, columns) = (self.series.len(), self.series.len() + self.moduli.len());
        let upper = self
            .series
            .iter()
            .enumerate()
            .map(|(i, row)| [unit_row(unknowns, i, Poly::one()), row.clone()].concat());
        let lower = self
            .moduli
            .iter()
            .enumerate()
            .map(|(j, modulus)| unit_row(columns, unknowns + j, modulus.clone()));
        upper.chain(lower).collect()
    }

    /// The rows of S, then those of −I: a solution takes them to multiples of the moduli.
    fn both_sides(&self, cx: Cx<S>) -> impl Iterator<Item = Row<S>> {
        let (count, minus_one) = (self.moduli.len(), cx.neg(S::ONE));
        self.series
            .iter()
            .cloned()
            .chain((0..count).map(move |j| unit_row(count, j, Poly::constant(minus_one))))
    }

    fn by_linear_algebra(&self, cx: Cx<S>, weights: &Weights, goal: &Goal) -> Option<Row<S>> {
        let residues = |row: Row<S>| {
            row.into_iter()
                .zip(&self.moduli)
                .flat_map(|(entry, modulus)| entry.padded(modulus.len() - 1))
        };
        let times_x = |mut image: &mut [S]| {
            for modulus in self.moduli.iter().filter(|modulus| modulus.len() > 1) {
                let residue =
                    image.split_off_mut(..modulus.len() - 1).expect("a residue for each modulus");
                residue.rotate_right(1);
                let overflow = std::mem::replace(&mut residue[0], S::ZERO);
                cx.add_scaled(residue, cx.neg(overflow), &modulus[..modulus.len() - 1]);
            }
        };
        linear_algebra::least(
            cx,
            self.both_sides(cx).flat_map(residues).collect(),
            &times_x,
            weights,
            goal,
        )
    }

    /// An approximant basis solves congruences modulo powers of x. One modulo any other G is written
    /// as the equation Λ·S − Ω + q·G = 0, with a further unknown q that weighs too little ever to
    /// lead. The goal bounds its degree, so holding modulo a high enough power of x makes it exact.
    fn by_approximants(&self, cx: Cx<S>, weights: &Weights, goal: &Goal) -> Option<Row<S>> {
        let (unknowns, count) = (self.series.len(), self.moduli.len());
        let mut series = Vec::new();
        let mut degrees = Weights { scale: weights.scale, shifts: Vec::new() };
        let mut orders = Vec::new();
        for (j, modulus) in self.moduli.iter().enumerate() {
            let mut order = modulus.len() - 1;
            if modulus.valuation() != Some(order) {
                let shift = weights.shifts[..unknowns]
                    .iter()
                    .fold(weights.degree(order, unknowns + j), |a, &b| a.min(b));
                degrees.shifts.push(shift);
                order += degrees.terms_within(goal.max_degree, series.len());
                series.push(unit_row(count, j, modulus.clone()));
            }
            orders.push(order);
        }
        let (quotients, order) = (series.len(), *orders.iter().max()?);
        degrees.shifts.extend(&weights.shifts);
        let _room =
            cx.reserve::<S>(((unknowns + 2) * count).saturating_mul(order), "the key equations");
        series.extend(self.both_sides(cx));
        for (entry, own) in series.iter_mut().flat_map(|row| row.iter_mut().zip(&orders)) {
            *entry = entry.shifted(order - own);
        }
        let factors = approximant::basis(cx, &series, order, &mut degrees);
        let index = goal.best(degrees.shifts[quotients..].iter().copied().zip(0..).map(Some))?;
        Some(factors.row(cx, quotients + index).split_off(quotients))
    }
}
