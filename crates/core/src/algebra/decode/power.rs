//! Power decoding, with multiplicities: Problem 4.7 of Solomatov, "Computational Aspects of Algebraic
//! Geometry Codes"; for s = 1, chapter 4 of Nielsen, "List Decoding of Algebraic Codes".
//!
//! It looks for an error locator Λ = φ₀ and functions φₜ in twist t that stand for Λ·f^t. At each
//! place, with r received there, Σⱼ C(t, j)·(−r)^(t − j)·φⱼ vanishes to order min(t, s), for t from 1
//! to ℓ. A row is φ₁, ..., φ_ℓ and then Λ, so that a tie in order leads in Λ.

use std::sync::Arc;

use super::costs::{self, Problem};
use super::jets::Jets;
use super::multiplicities::*;
use super::parameters::{Counting, Parameters};
use super::{Algorithm, DecoderOptions, Formulation, Guarantee, Offer, Plan, Task};
use crate::algebra::curve::{Function, FunctionRing, Twist, leading_order, quotient};
use crate::algebra::field::Symbol;
use crate::algebra::module::{
    Conditions, Estimate, Goal, KeyEquations, Row, Solver, Weights, reduce,
};
use crate::algebra::poly::Poly;
use crate::algebra::roots::solve_for_message;
use crate::algebra::{Cx, Error, Result};

pub(super) fn offers<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
    radius: usize,
) -> Result<Vec<Offer<'a, S>>> {
    if let Some(finder) = options.root_finder {
        let detail = format!(
            "Power decoding finds no roots, so it cannot run {}; leave `root_finder` out",
            finder.name()
        );
        return Err(Error::unsupported("/root_finder", detail));
    }
    let formulation = costs::formulation(task, options)?;
    let Some(Parameters { multiplicity, list_size, .. }) =
        Counting::power(cx, task.punctured.ring()).choose(options, radius)
    else {
        return Ok(Vec::new());
    };
    let offer = |solver: Solver| {
        let decoder = Power {
            task: task.clone(),
            // No condition has a higher order than ℓ.
            multiplicity: multiplicity.min(list_size),
            list_size,
            radius: radius.min(task.punctured.n()),
            formulation,
            solver,
        };
        let Estimate { seconds, bytes } = decoder.problem(cx).estimate(cx.field, solver);
        let plan = Plan {
            multiplicity: Some(multiplicity),
            list_size: Some(list_size),
            solver: Some(solver),
            formulation: Some(formulation),
            guarantee: Guarantee::Partial,
            ..Plan::plain(Algorithm::Power, radius, seconds, bytes)
        };
        let start = move |_: Cx<S>| {
            decoder.task.clone().by_functions(move |cx, values| {
                let _room = cx.work.reserve(bytes / 4, "Power decoding");
                decoder.decode(cx, values).into_iter().collect()
            })
        };
        Offer { plan, start: Box::new(start) }
    };
    Ok(costs::solvers(options).map(offer).collect())
}

struct Power<'a, S> {
    task: Task<'a, S>,
    multiplicity: usize,
    list_size: usize,
    radius: usize,
    formulation: Formulation,
    solver: Solver,
}

impl<S: Symbol> Power<'_, S> {
    fn ring(&self) -> &dyn FunctionRing<S> {
        self.task.punctured.ring()
    }

    /// G, whose roots are the values of x.
    fn vanishing(&self, cx: Cx<S>) -> Arc<Poly<S>> {
        x_vanishing_polynomial(cx, &self.task.punctured)
    }

    /// Some error locator has at most this order.
    fn locator_order(&self) -> i64 {
        (self.multiplicity * self.radius + self.ring().genus()) as i64
    }

    /// Whether the module can be written as key equations modulo G^s, which Demand-Driven is made for.
    fn is_by_key_equations(&self, cx: Cx<S>) -> bool {
        self.solver == Solver::DemandDriven && has_only_full_fibres(cx, &self.task.punctured)
    }

    fn problem(&self, cx: Cx<S>) -> Problem {
        let ring = self.ring();
        let [rank, n, s, len, genus] =
            [ring.rank(), ring.x_values().len(), self.multiplicity, self.list_size, ring.genus()]
                .map(|size| size as f64);
        // Demand-Driven keeps the unknowns alone, which are about as long as Λ.
        let degree = match self.solver {
            Solver::DemandDriven => s * self.radius as f64 + genus,
            _ => s * (n + 2.0 * genus),
        };
        let by_conditions = Problem {
            columns: (len + 1.0) * rank,
            conditions: n * s * (len - (s - 1.0) / 2.0),
            equations: len * rank,
            degree: s * (n + 2.0 * genus) / rank,
            pushed: n * len,
            products: 8.0 * rank * rank,
        };
        let by_products =
            Problem { pushed: 0.0, products: 8.0 * len * s * rank * rank, ..by_conditions };
        let by_key_equations =
            Problem { columns: (len + s) * rank, degree: degree / rank, ..by_products };
        match self.formulation {
            Formulation::Syndrome => {
                let spared = (len + 1.0) * ring.divisor_degree() as f64 / 2.0;
                Problem { conditions: len * (s * n - spared).max(s * n / 2.0), ..by_key_equations }
            }
            _ if self.is_by_key_equations(cx) => by_key_equations,
            _ if self.solver.reducer().is_some() => by_products,
            _ => by_conditions,
        }
    }

    fn decode(&self, cx: Cx<S>, values: &[S]) -> Option<Function<S>> {
        let [locator, product] = match self.formulation {
            Formulation::Syndrome => self.by_syndromes(cx, values)?,
            Formulation::Interpolation if self.is_by_key_equations(cx) => {
                self.by_key_equations(cx, values)?
            }
            Formulation::Interpolation => self.by_module(cx, values)?,
        };
        // Smaller rows with Λ = 0 leave φ₁ open, and then Λ still tells where the errors are.
        self.message(cx, &product, &locator).or_else(|| self.outside_zeros(cx, &locator, values))
    }

    /// The twist of each block of a row.
    fn twists(&self) -> impl Iterator<Item = Twist> + use<S> {
        (1..=self.list_size as Twist).chain([0])
    }

    /// Λ and φ₁.
    fn by_module(&self, cx: Cx<S>, values: &[S]) -> Option<[Function<S>; 2]> {
        let (rank, weights) = (self.ring().rank(), block_weights(cx, self.ring(), self.twists()));
        let last = self.list_size * rank;
        let goal = Goal { leading: last..last + rank, max_degree: self.locator_order() };
        let row = match self.solver.reducer() {
            Some(reducer) => {
                goal.pick(reduce(cx, self.generators(cx, values), &weights, reducer), &weights)?
            }
            None => self.conditions(cx, values).least(cx, &weights, &goal, self.solver)?,
        };
        Some([row[last..].to_vec(), row[..rank].to_vec()])
    }

    fn conditions(&self, cx: Cx<S>, values: &[S]) -> Conditions<S> {
        let len = self.list_size + 1;
        let twists: Vec<Twist> = self.twists().collect();
        let jets =
            Jets::of(cx, &self.task.punctured, self.ring().rank(), &twists, self.multiplicity);
        let orders: Vec<usize> = (1..len).map(|t| t.min(self.multiplicity)).collect();
        let mut table = vec![S::ZERO; len * len];
        jets.conditions(cx, &orders, |place, factors| {
            write_derivatives_of_powers(&cx, cx.neg(values[place]), &mut table, len);
            for (t, factors) in (1..).zip(factors.chunks_exact_mut(len)) {
                factors
                    .iter_mut()
                    .zip(&twists)
                    .for_each(|(factor, &j)| *factor = table[j as usize * len + t]);
            }
        })
    }

    /// With R through the word, φₜ = Σⱼ C(t, j)·ψⱼ·R^(t − j), where ψⱼ vanishes to order min(j, s).
    /// From j = s on, every term vanishes to order s alone.
    fn generators(&self, cx: Cx<S>, values: &[S]) -> Vec<Row<S>> {
        let (ring, rank, len) = (self.ring(), self.ring().rank(), self.list_size + 1);
        let modulus = self.vanishing(cx).pow(cx, self.multiplicity as u64);
        let powers = powers_modulo(
            cx,
            ring,
            &self.task.punctured.least_interpolant(cx, values),
            self.list_size,
            &modulus,
        );
        let binomials = derivatives_of_powers(&cx, S::ONE, len, len);
        let mut rows = vec![vec![Poly::zero(); len * rank]; len * rank];
        for (j, block) in rows.chunks_mut(rank).enumerate() {
            for t in j..if j < self.multiplicity { len } else { j + 1 } {
                cx.check();
                let products = vanishing_multiples(
                    cx,
                    &self.task.punctured,
                    (&powers[t - j], (t - j) as Twist),
                    j as Twist,
                    j.min(self.multiplicity),
                );
                for (row, product) in block.iter_mut().zip(products) {
                    for (entry, c) in row[(t + len - 1) % len * rank..].iter_mut().zip(product) {
                        *entry = if t == j {
                            c
                        } else {
                            c.rem(cx, &modulus).scaled(&cx, binomials[j * len + t])
                        };
                    }
                }
            }
        }
        rows
    }

    /// With ψⱼ = λⱼ·G^j, each φₜ is Σⱼ λⱼ·C(t, j)·G^j·R^(t − j) modulo G^s, over j < s. For s = 1 that is
    /// Gao's Λ·R^t ≡ φₜ: Nielsen's Corollary 4.3 and Theorem 4.21.
    fn by_key_equations(&self, cx: Cx<S>, values: &[S]) -> Option<[Function<S>; 2]> {
        let (ring, rank, s, len) =
            (self.ring(), self.ring().rank(), self.multiplicity, self.list_size + 1);
        let modulus = self.vanishing(cx).pow(cx, s as u64);
        let interpolant = self.task.punctured.least_interpolant(cx, values);
        let powers = powers_modulo(cx, ring, &interpolant, self.list_size, &modulus);
        let binomials = derivatives_of_powers(&cx, S::ONE, s, len);
        let mut series = vec![vec![Poly::zero(); self.list_size * rank]; s * rank];
        for (j, block) in series.chunks_mut(rank).enumerate() {
            for t in j.max(1)..len {
                cx.check();
                let products = vanishing_multiples(
                    cx,
                    &self.task.punctured,
                    (&powers[t - j], (t - j) as Twist),
                    j as Twist,
                    j,
                );
                for (row, product) in block.iter_mut().zip(products) {
                    for (entry, c) in row[(t - 1) * rank..].iter_mut().zip(product) {
                        *entry = c.scaled(&cx, binomials[j * len + t]);
                    }
                }
            }
        }
        // ψⱼ stands for Λ·(f − R)^j, which bounds its order. Λ comes first, so it needs 1 more to win ties.
        let excess =
            leading_order(&interpolant, &ring.orders(cx, 1)).map_or(0, |(order, _)| order.max(0));
        let mut weights = block_weights(cx, ring, (0..s as Twist).chain(1..len as Twist));
        for (j, block) in (0..s as i64).zip(weights.shifts.chunks_mut(rank)) {
            let extra = if j == 0 { 1 } else { j * (values.len() as i64 - excess) };
            block.iter_mut().for_each(|shift| *shift += extra);
        }
        let equations = KeyEquations { series, moduli: vec![modulus; self.list_size * rank] };
        let goal = Goal { leading: 0..rank, max_degree: self.locator_order() + 1 };
        let row = equations.least(cx, &weights, &goal, self.solver)?;
        Some([row[..rank].to_vec(), row[s * rank..][..rank].to_vec()])
    }

    /// In genus 0 (Nielsen's Corollary 4.8 when s = 1). With ψⱼ = λⱼ·G^j, the degree of φₜ bounds the
    /// fractional part of Σⱼ λⱼ·C(t, j)·G^j·R^(t − j) / G^s, and deg λⱼ ≤ deg Λ − j.
    fn by_syndromes(&self, cx: Cx<S>, values: &[S]) -> Option<[Function<S>; 2]> {
        let (code, s, len) = (&*self.task.punctured, self.multiplicity, self.list_size + 1);
        let (vanishing, modulus) = (&*self.vanishing(cx), self.vanishing(cx).pow(cx, s as u64));
        let powers = line_powers(cx, code, values, self.list_size, &modulus);
        let count = |t: usize| (s * code.n()).saturating_sub(t * code.ring().divisor_degree() + 1);
        let useful = (1..len).filter(|&t| count(t) > 0);
        let (mut series, mut denominator) = (Vec::new(), modulus);
        for (j, binomials) in derivatives_of_powers(&cx, S::ONE, s, len).chunks(len).enumerate() {
            let entry = |t: usize| {
                syndromes(
                    cx,
                    &powers[t.saturating_sub(j)].scaled(&cx, binomials[t]),
                    &denominator,
                    count(t),
                )
            };
            series.push(useful.clone().map(entry).collect());
            denominator = denominator.div(cx, vanishing);
        }
        let moduli: Vec<Poly<S>> = useful.map(|t| Poly::monomial(S::ONE, count(t))).collect();
        // Ties go right, so each of these bounds is strict.
        let shifts =
            (0..s as i64).map(|j| (j - 1).max(0)).chain(moduli.iter().map(|_| 0)).collect();
        let goal = Goal { leading: 0..1, max_degree: self.locator_order() };
        let row = KeyEquations { series, moduli }.least(
            cx,
            &Weights { scale: 1, shifts },
            &goal,
            self.solver,
        )?;
        let product = match s {
            1 => row[0].mul(cx, &powers[1]).rem(cx, vanishing),
            _ => row[0].mul(cx, &powers[1]).add(&cx, &row[1].mul(cx, vanishing)),
        };
        Some([vec![row[0].clone()], vec![product]])
    }

    /// The function of L(G) that gives `product` when multiplied by `locator`, if there is one.
    fn message(&self, cx: Cx<S>, product: &[Poly<S>], locator: &[Poly<S>]) -> Option<Function<S>> {
        let ring = self.ring();
        let f = quotient(cx, ring, product, locator);
        let is_message = leading_order(&f, &ring.orders(cx, 1)).is_none_or(|(order, _)| order <= 0);
        (is_message && ring.multiply(cx, (locator, 0), (&f, 1)) == product).then_some(f)
    }

    /// A function of L(G) that agrees with the word wherever the locator does not vanish.
    fn outside_zeros(&self, cx: Cx<S>, locator: &Function<S>, values: &[S]) -> Option<Function<S>> {
        let ring = self.ring();
        let mut conditions = Conditions::new(cx, ring.rank() + 1, values.len());
        for (place, _) in
            ring.evaluate(cx, locator, 0).iter().enumerate().filter(|(_, value)| !value.is_zero())
        {
            let mut row = ring.basis_values(cx, 1, place);
            row.push(cx.neg(values[place]));
            conditions.push_value(ring.x_values()[place], &row);
        }
        solve_for_message(cx, ring, &conditions)
    }
}
