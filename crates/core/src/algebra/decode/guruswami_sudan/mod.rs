//! Guruswami–Sudan list decoding: interpolate a polynomial Q through the word with multiplicity s,
//! then find its roots. Nielsen, "List Decoding of Algebraic Codes", Algorithm 4; on any curve as in
//! chapter 5 of Solomatov, "Computational Aspects of Algebraic Geometry Codes".
//!
//! Qₜ is in twist −t, so Q(f) is in twist 0 and has no more zeros than Q's order. On a subfield
//! code Q also passes through the other symbols, with a lower multiplicity (Nielsen, section 5.3.2).

mod interpolation;
mod reencoding;
mod space;
mod syndrome;
mod through_triples;
mod triples;

pub(super) use interpolation::{generators, multiples, times_linear};
pub(super) use through_triples::{TripleDecoder, TripleSizes, monomials_below};
pub(super) use triples::{Layer, Triple, Triples};

use super::costs::{self, Problem};
use super::multiplicities::{block_weights, x_vanishing_polynomial};
use super::parameters::{Counting, Parameters};
use super::{Algorithm, DecoderOptions, Formulation, Guarantee, Offer, Plan, Task};
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, Twist};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Estimate, RefinedBasis, Row, Solver, Weights};
use crate::algebra::roots::{RootFinder, Roots};
use crate::algebra::{Cx, Result};
use reencoding::Reencoding;
use space::{Load, Space};

const TRIPLES: &str = "the points to pass through";

pub(super) fn counting<'a, S: Symbol>(cx: Cx<'a, S>, task: &'a Task<S>) -> Counting<'a, S> {
    let code = task.code;
    let subfield =
        code.construction.is_subfield_subcode().then_some(code.parameters.alphabet as usize);
    Counting::guruswami_sudan(cx, task.punctured.ring(), subfield)
}

pub(super) fn offers<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
    radius: usize,
) -> Result<Vec<Offer<'a, S>>> {
    let formulation = costs::formulation(task, options)?;
    let counting = counting(cx, task);
    let Some(parameters) = counting.choose(options, radius) else {
        return Ok(Vec::new());
    };
    let finder = options.root_finder.unwrap_or_default();
    let guarantee =
        if counting.reaches(parameters, radius) { Guarantee::Complete } else { Guarantee::Partial };
    let trial = Trial::new(cx, task, &counting, parameters, formulation);
    let roots = trial.root_finding(cx, task, finder);
    let offer = |solver: Solver| {
        let cost = costs::in_turn(trial.problem(task, solver).estimate(cx.field, solver), roots);
        let plan = trial.plan(Algorithm::GuruswamiSudan, radius, guarantee, (solver, finder), cost);
        let task = task.clone();
        let start = move |_: Cx<S>| {
            task.clone().by_functions(move |cx, values| {
                let _room = cx.work.reserve(cost.bytes / 4, "Guruswami–Sudan decoding");
                let found = trial.interpolate(cx, &task, solver, values);
                found.map_or(Vec::new(), |found| found.roots(cx, &task.code.evaluation, finder))
            })
        };
        Offer { plan, start: Box::new(start) }
    };
    Ok(costs::solvers(options).map(offer).collect())
}

/// One interpolation's sizes.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub parameters: Parameters,
    formulation: Formulation,
    pub space: Space,
    pub reencoded_fibres: usize,
}

impl Trial {
    pub fn new<S: Symbol>(
        cx: Cx<S>,
        task: &Task<S>,
        counting: &Counting<S>,
        parameters: Parameters,
        formulation: Formulation,
    ) -> Self {
        let ring = task.punctured.ring();
        let bound = usize::try_from(counting.order_bound(parameters)).unwrap_or(usize::MAX);
        let may_reencode =
            formulation == Formulation::Interpolation && parameters.other_multiplicity == 0;
        let reencoded_fibres = if may_reencode {
            reencoding::fibre_count(cx, &task.punctured, parameters.multiplicity)
        } else {
            0
        };
        let space = Space::new(ring, bound, parameters.list_size, reencoded_fibres > 0);
        Self { parameters, formulation, space, reencoded_fibres }
    }

    /// That of an algorithm whose largest interpolation is this one.
    pub fn plan(
        &self,
        algorithm: Algorithm,
        radius: usize,
        guarantee: Guarantee,
        (solver, finder): (Solver, RootFinder),
        cost: Estimate,
    ) -> Plan {
        Plan {
            multiplicity: Some(self.parameters.multiplicity),
            list_size: Some(self.parameters.list_size),
            solver: Some(solver),
            root_finder: Some(finder),
            formulation: Some(self.formulation),
            guarantee,
            ..Plan::plain(algorithm, radius, cost.seconds, cost.bytes)
        }
    }

    pub fn without_reencoding(self) -> Self {
        Self { reencoded_fibres: 0, ..self }
    }

    pub fn problem<S: Symbol>(&self, task: &Task<S>, solver: Solver) -> Problem {
        let ring = task.punctured.ring();
        let (rank, n) = (ring.rank() as f64, task.punctured.n() as f64);
        let (s, other) =
            (self.parameters.multiplicity as f64, self.parameters.other_multiplicity as f64);
        let others = task.code.parameters.alphabet as f64 - 1.0;
        let (Space { bound, z_degree, .. }, covered) = (self.space, self.reencoded_fibres);
        let (len, places) = (z_degree as f64 + 1.0, n - covered as f64 * rank);
        let (series, per_place) =
            (s + others * other, (s * (s + 1.0) + others * other * (other + 1.0)) / 2.0);
        match self.formulation {
            Formulation::Interpolation => {
                let load = Load { places, multiplicity: s, series, conditions: places * per_place };
                self.space.problem(ring, solver, load)
            }
            Formulation::Syndrome => {
                let excess =
                    if series == 1.0 { -(ring.divisor_degree() as f64) } else { bound as f64 };
                let conditions = n * per_place + series * excess;
                // Demand-Driven keeps Q alone.
                let degree =
                    if solver == Solver::DemandDriven { bound as f64 } else { s * n + excess };
                Problem {
                    columns: len + series,
                    conditions,
                    equations: series,
                    degree,
                    pushed: 0.0,
                    products: 8.0 * len * series,
                }
            }
        }
    }

    pub fn root_finding<S: Symbol>(
        &self,
        cx: Cx<S>,
        task: &Task<S>,
        finder: RootFinder,
    ) -> Estimate {
        finder.estimate(cx.field, self.space.root_problem(task.punctured.ring()))
    }
}

/// Q, in the variable z − `offset`.
pub(super) struct Interpolation<S> {
    pub q: Row<S>,
    /// Of Q₀.
    pub twist: Twist,
    pub offset: Option<Function<S>>,
}

impl Trial {
    pub fn interpolate<S: Symbol>(
        &self,
        cx: Cx<S>,
        task: &Task<S>,
        solver: Solver,
        values: &[S],
    ) -> Option<Interpolation<S>> {
        let (code, ring) = (&*task.punctured, task.punctured.ring());
        let Trial { parameters, space, reencoded_fibres, .. } = *self;
        let Space { bound, z_degree, .. } = space;
        let mut layers = self.layers(cx, task, values);
        if self.formulation == Formulation::Syndrome {
            let vanishing = &x_vanishing_polynomial(cx, code);
            let q = syndrome::interpolate(cx, code, vanishing, &layers, z_degree, bound, solver)?;
            return Some(Interpolation { q, twist: 0, offset: None });
        }
        let reencoding = (reencoded_fibres > 0)
            .then(|| Reencoding::of(cx, code, reencoded_fibres, parameters.multiplicity));
        let reencoding = reencoding.as_deref();
        let offset = reencoding.map(|reencoding| {
            let (offset, values) = reencoding.offset(cx, ring, &layers[0].values);
            cx.sub_slice(&mut layers[0].values, &values);
            offset
        });
        let _room = cx.reserve::<[usize; 3]>(layers.len() * code.n(), TRIPLES);
        let jets = |_: &Triples<S>| match reencoding {
            Some(reencoding) => reencoding.jets(cx, code, &space.twists()),
            None => space.jets(cx, code, parameters.multiplicity),
        };
        let q = space.least(cx, code, Triples::of_layers(&layers), solver, reencoding, &jets)?;
        Some(Interpolation { q, twist: 0, offset })
    }

    /// The basis that this trial, and those of lower multiplicity before it, refine in turn.
    pub fn unrefined_basis<S: Symbol>(&self, cx: Cx<S>, task: &Task<S>) -> RefinedBasis<S> {
        RefinedBasis::new(self.space.narrowed(weights(cx, task, self.space.z_degree, 0)))
    }

    /// As [`Self::interpolate`], from what earlier trials have made of the basis of `last`.
    pub fn refine<S: Symbol>(
        &self,
        cx: Cx<S>,
        task: &Task<S>,
        (last, basis): (&Self, &mut RefinedBasis<S>),
        values: &[S],
    ) -> Interpolation<S> {
        let jets = last.space.jets(cx, &task.punctured, last.parameters.multiplicity);
        let layers = self.layers(cx, task, values);
        let _room = cx.reserve::<[usize; 3]>(layers.len() * values.len(), TRIPLES);
        let conditions =
            interpolation::conditions(cx, &jets, &Triples::of_layers(&layers), last.space.z_degree);
        let q = last.space.widened(basis.refine(cx, &conditions), task.punctured.ring().rank());
        Interpolation { q, twist: 0, offset: None }
    }

    /// The word, and then each of its translates by a constant of the subfield.
    fn layers<S: Symbol>(&self, cx: Cx<S>, task: &Task<S>, values: &[S]) -> Vec<Layer<S>> {
        let Parameters { multiplicity, other_multiplicity, .. } = self.parameters;
        let mut layers = vec![Layer { values: values.to_vec(), multiplicity }];
        if other_multiplicity > 0 {
            for constant in (1..task.code.parameters.alphabet).map(S::from_u64) {
                let (mut values, word) = (values.to_vec(), vec![constant; values.len()]);
                cx.add_slice(&mut values, &task.punctured.values_of(cx, &word));
                layers.push(Layer { values, multiplicity: other_multiplicity });
            }
        }
        layers
    }
}

/// Under which a row's degree is the order of Q, when Q₀ is in this twist.
pub(super) fn weights<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    list_size: usize,
    twist: Twist,
) -> Weights {
    block_weights(cx, task.punctured.ring(), (0..=list_size as Twist).map(|t| twist - t))
}

impl<S: Symbol> Interpolation<S> {
    /// Functions of L(G) that include Q's roots. It takes the whole code, as an erased place may be
    /// the best one to expand at.
    pub fn roots(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        finder: RootFinder,
    ) -> Vec<Function<S>> {
        let (ring, kept) = (code.ring(), &code.kept);
        let q: Vec<Function<S>> = self.q.chunks(ring.rank()).map(<[_]>::to_vec).collect();
        let mut found = Roots::new(finder, ring, kept).candidates(cx, &q, self.twist);
        for (f, offset) in found.iter_mut().zip(self.offset.iter().cycle()) {
            f.iter_mut().zip(offset).for_each(|(a, b)| a.add_assign(&cx, b));
        }
        found
    }
}
