//! Guruswami–Sudan list decoding: interpolate a polynomial Q through the word with multiplicity s,
//! then find its roots. Nielsen, "List Decoding of Algebraic Codes", Algorithm 4; on any curve as in
//! chapter 5 of Solomatov, "Computational Aspects of Algebraic Geometry Codes".
//!
//! Qₜ is in twist −t, so Q(f) is in twist 0 and has no more zeros than Q's order. On a subfield
//! code Q also passes through the other symbols, with a lower multiplicity (Nielsen, section 5.3.2).

mod interpolation;
mod reencoding;
mod syndrome;
mod triples;

pub(super) use interpolation::{generators, multiples, times_linear};
pub(super) use triples::{Layer, Triples};

use super::costs::{self, Problem};
use super::jets::Jets;
use super::multiplicities::{block_weights, x_vanishing_polynomial};
use super::parameters::{Counting, Parameters};
use super::{Algorithm, DecoderOptions, Formulation, Guarantee, Offer, Plan, Task};
use crate::algebra::curve::{Function, Twist};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Estimate, Goal, RefinedBasis, Row, Solver, Weights, reduce};
use crate::algebra::poly::Poly;
use crate::algebra::roots::{RootFinder, RootProblem, Roots};
use crate::algebra::{Cx, Result};
use reencoding::Reencoding;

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
        let Estimate { seconds, bytes } =
            costs::in_turn(trial.problem(task, solver).estimate(cx.field, solver), roots);
        let plan = Plan {
            multiplicity: Some(parameters.multiplicity),
            list_size: Some(parameters.list_size),
            solver: Some(solver),
            root_finder: Some(finder),
            formulation: Some(formulation),
            guarantee,
            ..Plan::plain(Algorithm::GuruswamiSudan, radius, seconds, bytes)
        };
        let task = task.clone();
        let start = move |_: Cx<S>| {
            task.clone().by_functions(move |cx, values| {
                let _room = cx.work.reserve(bytes / 4, "Guruswami–Sudan decoding");
                let found = trial.interpolate(cx, &task, solver, values);
                found.map_or(Vec::new(), |found| found.roots(cx, &task, finder))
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
    /// Some Q has its order below this.
    pub bound: usize,
    /// The degree in z that such a Q can have.
    z_degree: usize,
    pub reencoded_fibres: usize,
    /// The basis functions that such a Q can hold. On a code that is short for its curve, they are few.
    width: usize,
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
        let z_degree = (bound - 1)
            .checked_div(ring.divisor_degree())
            .unwrap_or(usize::MAX)
            .min(parameters.list_size);
        let may_reencode =
            formulation == Formulation::Interpolation && parameters.other_multiplicity == 0;
        let reencoded_fibres = if may_reencode {
            reencoding::fibre_count(cx, &task.punctured, parameters.multiplicity)
        } else {
            0
        };
        let width = match ring.plane_model() {
            Some((curve, _)) if reencoded_fibres == 0 => {
                bound.div_ceil(curve.b().max(1)).min(curve.a())
            }
            _ => ring.rank(),
        };
        Self { parameters, formulation, bound, z_degree, reencoded_fibres, width }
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
        let (len, places) = (self.z_degree as f64 + 1.0, n - self.reencoded_fibres as f64 * rank);
        let (series, per_place) =
            (s + others * other, (s * (s + 1.0) + others * other * (other + 1.0)) / 2.0);
        // Generators need the whole basis, and conditions do not.
        let width = if solver.reducer().is_none() { self.width as f64 } else { rank };
        match self.formulation {
            Formulation::Interpolation => Problem {
                columns: len * width,
                conditions: places * per_place,
                equations: series * rank,
                degree: series * (places + 2.0 * ring.genus() as f64) / rank,
                pushed: if solver.reducer().is_none() { places * series } else { 0.0 },
                products: if solver.reducer().is_none() {
                    8.0 * s * width
                } else {
                    3.0 * len * len.min(2.0 * series) * rank * rank
                },
            },
            Formulation::Syndrome => {
                let excess =
                    if series == 1.0 { -(ring.divisor_degree() as f64) } else { self.bound as f64 };
                let conditions = n * per_place + series * excess;
                // Demand-Driven keeps Q alone.
                let degree =
                    if solver == Solver::DemandDriven { self.bound as f64 } else { s * n + excess };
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
        let ring = task.punctured.ring();
        let roots = RootProblem {
            rank: ring.rank(),
            divisor_degree: ring.divisor_degree(),
            degree: self.z_degree,
            order: self.bound,
        };
        finder.estimate(cx.field, roots)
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
        let Trial { parameters, bound, z_degree, reencoded_fibres, .. } = *self;
        let mut layers = self.layers(cx, task, values);
        if self.formulation == Formulation::Syndrome {
            let vanishing = &x_vanishing_polynomial(cx, code);
            let q = syndrome::interpolate(cx, code, vanishing, &layers, z_degree, bound, solver)?;
            return Some(Interpolation { q, twist: 0, offset: None });
        }
        let reencoding = (reencoded_fibres > 0)
            .then(|| Reencoding::of(cx, code, reencoded_fibres, parameters.multiplicity));
        let reencoding = reencoding.as_deref();
        let mut weights = weights(cx, task, z_degree, 0);
        let offset = reencoding.map(|reencoding| {
            reencoding.adjust(&mut weights);
            reencoding.subtract(cx, ring, &mut layers[0].values)
        });
        let goal = Goal { leading: 0..weights.shifts.len(), max_degree: bound as i64 - 1 };
        let _room = cx.reserve::<[usize; 3]>(layers.len() * code.n(), TRIPLES);
        let triples = Triples::of_layers(&layers);
        let mut q = match solver.reducer() {
            Some(reducer) => {
                let mut rows = generators(cx, code, triples, z_degree, 0);
                reencoding.inspect(|reencoding| {
                    rows.iter_mut().for_each(|row| reencoding.divide(cx, row))
                });
                goal.pick(reduce(cx, rows, &weights, reducer), &weights)?
            }
            None => {
                let jets = match reencoding {
                    Some(reencoding) => reencoding.jets(cx, code, &self.twists()),
                    None => Jets::of(cx, code, self.width, &self.twists(), parameters.multiplicity),
                };
                let conditions = interpolation::conditions(cx, &jets, &triples, z_degree);
                let weights = self.narrowed(weights);
                let goal = Goal { leading: 0..weights.shifts.len(), ..goal };
                self.widened(conditions.least(cx, &weights, &goal, solver)?, ring.rank())
            }
        };
        reencoding.inspect(|reencoding| reencoding.restore(cx, &mut q));
        Some(Interpolation { q, twist: 0, offset })
    }

    /// The basis that this trial, and those of lower multiplicity before it, refine in turn.
    pub fn unrefined_basis<S: Symbol>(&self, cx: Cx<S>, task: &Task<S>) -> RefinedBasis<S> {
        RefinedBasis::new(self.narrowed(weights(cx, task, self.z_degree, 0)))
    }

    /// As [`Self::interpolate`], from what earlier trials have made of the basis of `last`.
    pub fn refine<S: Symbol>(
        &self,
        cx: Cx<S>,
        task: &Task<S>,
        (last, basis): (&Self, &mut RefinedBasis<S>),
        values: &[S],
    ) -> Interpolation<S> {
        let jets =
            Jets::of(cx, &task.punctured, last.width, &last.twists(), last.parameters.multiplicity);
        let layers = self.layers(cx, task, values);
        let _room = cx.reserve::<[usize; 3]>(layers.len() * values.len(), TRIPLES);
        let conditions =
            interpolation::conditions(cx, &jets, &Triples::of_layers(&layers), last.z_degree);
        let q = last.widened(basis.refine(cx, &conditions), task.punctured.ring().rank());
        Interpolation { q, twist: 0, offset: None }
    }

    /// The weights of the first `width` columns of each coefficient.
    fn narrowed(&self, Weights { scale, shifts }: Weights) -> Weights {
        let blocks = shifts.chunks(scale).flat_map(|block| &block[..self.width]);
        Weights { scale, shifts: blocks.copied().collect() }
    }

    /// Q with zeros in the other columns.
    fn widened<S: Symbol>(&self, q: Row<S>, rank: usize) -> Row<S> {
        let rest = vec![Poly::zero(); rank - self.width];
        q.chunks(self.width).flat_map(|block| block.iter().chain(&rest).cloned()).collect()
    }

    /// The twist of each coefficient of Q.
    fn twists(&self) -> Vec<Twist> {
        (0..=self.z_degree as Twist).map(|t| -t).collect()
    }

    /// The word, and then each of its translates by a constant of the subfield.
    fn layers<S: Symbol>(&self, cx: Cx<S>, task: &Task<S>, values: &[S]) -> Vec<Layer<S>> {
        let Parameters { multiplicity, other_multiplicity, .. } = self.parameters;
        let mut layers = vec![Layer { values: values.to_vec(), multiplicity }];
        if other_multiplicity > 0 {
            let word = vec![S::ONE; values.len()];
            let ones = task.punctured.values_of(cx, &word);
            for constant in (1..task.code.parameters.alphabet).map(S::from_u64) {
                let mut values = values.to_vec();
                cx.add_scaled(&mut values, constant, &ones);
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
    /// Functions of L(G) that include Q's roots.
    pub fn roots(&self, cx: Cx<S>, task: &Task<S>, finder: RootFinder) -> Vec<Function<S>> {
        // The whole code's ring, as an erased place may be the best one to expand at.
        let (ring, kept) = (task.code.evaluation.ring(), &task.code.evaluation.kept);
        let q: Vec<Function<S>> = self.q.chunks(ring.rank()).map(<[_]>::to_vec).collect();
        let mut found = Roots::new(finder, ring, kept).candidates(cx, &q, self.twist);
        for (f, offset) in found.iter_mut().zip(self.offset.iter().cycle()) {
            f.iter_mut().zip(offset).for_each(|(a, b)| a.add_assign(&cx, b));
        }
        found
    }
}
