//! Multi-trial Guruswami–Sudan: Nielsen, "List Decoding of Algebraic Codes", Algorithm 5.
//!
//! It raises ℓ one step at a time, and s with it, and stops as soon as Q proves a radius that holds
//! a codeword. A solver that reduces generators refines the last step's basis. The others, and the
//! forms of Q for which no such step is known, solve each trial afresh.

use super::guruswami_sudan::{
    self, Interpolation, Interpolator, Layer, Trial, Triples, generators, multiples, times_linear,
    weights,
};
use super::multiplicities::VanishingBases;
use super::parameters::{Parameters, first};
use super::{
    Algorithm, DecoderOptions, Formulation, Guarantee, Offer, Plan, Task, costs, hamming_distance,
};
use crate::algebra::curve::{Function, Twist, basis_function};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Estimate, Reducer, Row, Solver, reduce};
use crate::algebra::poly::Poly;
use crate::algebra::roots::Roots;
use crate::algebra::{Cx, Result};

pub(super) fn offers<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
    radius: usize,
) -> Result<Vec<Offer<'a, S>>> {
    let formulation = costs::formulation(task, options)?;
    let counting = guruswami_sudan::counting(cx, task);
    let Some(last) = counting.choose(options, radius) else {
        return Ok(Vec::new());
    };
    let finder = options.root_finder.unwrap_or_default();
    let guarantee =
        if counting.reaches(last, radius) { Guarantee::Closest } else { Guarantee::Partial };
    let may_refine = formulation == Formulation::Interpolation && last.other_multiplicity == 0;
    let trial = Trial::new(cx, task, &counting, last, formulation);
    let roots = trial.root_finding(cx, task, finder);
    let offer = |solver: Solver| {
        let reducer = solver.reducer().filter(|_| may_refine);
        // The worst case, when only the last trial finds anything. Costs grow about as ℓ⁴.
        let (trial, trials) = match reducer {
            Some(_) => (trial.without_reencoding(), 1.0),
            None => (trial, 1.0 + last.list_size as f64 / 5.0),
        };
        let Estimate { seconds, bytes } =
            costs::in_turn(trial.problem(task, solver).estimate(cx.field, solver), roots);
        let plan = Plan {
            multiplicity: Some(last.multiplicity),
            list_size: Some(last.list_size),
            solver: Some(solver),
            root_finder: Some(finder),
            formulation: Some(formulation),
            guarantee,
            ..Plan::plain(Algorithm::MultiTrial, radius, seconds * trials, bytes)
        };
        let task = task.clone();
        let start = move |_: Cx<S>| {
            let method = match reducer {
                Some(reducer) => NextBasis::Refine(reducer, VanishingBases::default()),
                None => NextBasis::Afresh(solver, formulation),
            };
            let decoder =
                MultiTrial { task: task.clone(), last, radius, method, roots: Roots::new(finder) };
            task.by_functions(move |cx, values| {
                let _room = cx.work.reserve(bytes / 4, "multi-trial decoding");
                decoder.closest(cx, values)
            })
        };
        Offer { plan, start: Box::new(start) }
    };
    // Left to choose, it takes a solver that can refine.
    let refines =
        |solver: &Solver| options.solver.is_some() || !may_refine || solver.reducer().is_some();
    Ok(costs::solvers(options).filter(refines).map(offer).collect())
}

/// The parameters at this list size on the way to `last`: in the same ratio, with s rising by at most 1.
fn step(last: Parameters, list_size: usize) -> Parameters {
    let in_ratio = (last.multiplicity * list_size).div_ceil(last.list_size);
    Parameters {
        multiplicity: in_ratio.max((last.multiplicity + list_size).saturating_sub(last.list_size)),
        other_multiplicity: last.other_multiplicity * list_size / last.list_size,
        list_size,
    }
}

enum NextBasis<S> {
    Refine(Reducer, VanishingBases<S>),
    Afresh(Solver, Formulation),
}

struct MultiTrial<'a, S> {
    task: Task<'a, S>,
    last: Parameters,
    radius: usize,
    method: NextBasis<S>,
    roots: Roots<S>,
}

impl<S: Symbol> MultiTrial<'_, S> {
    fn closest(&self, cx: Cx<S>, values: &[S]) -> Vec<Function<S>> {
        let mut refinement = None;
        // Every codeword at a distance below this has been seen.
        let (mut settled, mut seen) = (0, Vec::new());
        for list_size in 1..=self.last.list_size {
            let parameters = step(self.last, list_size);
            let found = match &self.method {
                &NextBasis::Afresh(solver, formulation) => {
                    let counting = guruswami_sudan::counting(cx, &self.task);
                    let trial = Trial::new(cx, &self.task, &counting, parameters, formulation);
                    Interpolator::new(self.task.clone(), trial, solver).interpolate(cx, values)
                }
                NextBasis::Refine(reducer, bases) => {
                    let start = || {
                        Refinement::new(
                            cx,
                            &self.task,
                            bases,
                            values,
                            parameters.multiplicity,
                            self.last,
                        )
                    };
                    refinement.get_or_insert_with(start).advance(cx, parameters, *reducer)
                }
            };
            let Some(found) = found else { continue };
            let proven = self.proven(cx, &found, parameters);
            if proven > settled || list_size == self.last.list_size {
                settled = settled.max(proven);
                let roots = found.roots(cx, &self.task, &self.roots).into_iter();
                seen.extend(roots.filter_map(|f| Some((self.distance(cx, &f, values)?, f))));
            }
            if settled > self.radius || seen.iter().any(|(distance, _)| *distance < settled) {
                break;
            }
        }
        let least = seen.iter().map(|(distance, _)| *distance).min();
        seen.into_iter().filter(|(distance, _)| Some(*distance) == least).map(|(_, f)| f).collect()
    }

    /// The least distance at which a codeword may fail to be a root of this Q.
    fn proven(&self, cx: Cx<S>, found: &Interpolation<S>, parameters: Parameters) -> usize {
        let (ring, n) = (self.task.punctured.ring(), self.task.punctured.n());
        let weights = weights(cx, &self.task, found.q.len() / ring.rank() - 1, found.twist);
        let (order, _) = weights.leading(&found.q).expect("a nonzero Q");
        let poles = i128::from(order + found.twist * ring.divisor_degree() as i64);
        first(0, n as i128, |distance| parameters.zeros(n, distance as usize) <= poles) as usize
    }

    /// None if the function's word leaves the alphabet.
    fn distance(&self, cx: Cx<S>, f: &Function<S>, values: &[S]) -> Option<usize> {
        let code = self.task.code;
        code.check_words(&code.evaluation.word_of(cx, f), code.parameters.n).ok()?;
        Some(hamming_distance(&self.task.punctured.ring().evaluate(cx, f, 1), values))
    }
}

/// The reduced basis for one word, as its parameters rise.
struct Refinement<'r, 'a, S> {
    task: &'r Task<'a, S>,
    bases: &'r VanishingBases<S>,
    interpolant: Function<S>,
    multiplicity: usize,
    /// (z − R)^s
    power: Row<S>,
    /// Of Q₀. It rises with s, and starts low enough to end at 0, where the parameters were counted.
    twist: Twist,
    rows: Vec<Row<S>>,
}

impl<'r, 'a, S: Symbol> Refinement<'r, 'a, S> {
    /// Starts at ℓ = 1.
    fn new(
        cx: Cx<S>,
        task: &'r Task<'a, S>,
        bases: &'r VanishingBases<S>,
        values: &[S],
        multiplicity: usize,
        last: Parameters,
    ) -> Self {
        let (code, ring) = (&*task.punctured, task.punctured.ring());
        let interpolant = code.least_interpolant(cx, values);
        let next = |power: Row<S>, t| times_linear(cx, ring, (&power, t), &interpolant);
        let power = (0..multiplicity as Twist).fold(basis_function(ring.rank(), 0), next);
        let twist = multiplicity as Twist - last.multiplicity as Twist;
        let rows = generators(
            cx,
            code,
            bases,
            Triples::of_layers(&[Layer { values: values.to_vec(), multiplicity }]),
            1,
            twist,
        );
        Self { task, bases, interpolant, multiplicity, power, twist, rows }
    }

    /// Takes one step, of Nielsen's type II if s rises and else of type I, and gives the least Q.
    fn advance(&mut self, cx: Cx<S>, to: Parameters, reducer: Reducer) -> Option<Interpolation<S>> {
        let (ring, list_size) = (self.task.punctured.ring(), to.list_size);
        let rank = ring.rank();
        if to.multiplicity > self.multiplicity {
            let lift = |row: &[Poly<S>], top| times_linear(cx, ring, (row, top), &self.interpolant);
            let lifted = self.rows.iter().map(|row| lift(row, self.twist));
            let vanishing = self.bases.get(cx, ring, self.twist + 1, to.multiplicity);
            self.rows = vanishing.iter().cloned().chain(lifted).collect();
            self.power = lift(&self.power, self.multiplicity as Twist);
            (self.multiplicity, self.twist) = (to.multiplicity, self.twist + 1);
        } else if list_size > 1 {
            let shifted =
                [&vec![Poly::zero(); (list_size - self.multiplicity) * rank][..], &self.power]
                    .concat();
            let top = list_size as Twist;
            self.rows.extend(multiples(cx, ring, self.bases, (&shifted, top), self.twist - top, 0));
        }
        self.rows.iter_mut().for_each(|row| row.resize((list_size + 1) * rank, Poly::zero()));
        let weights = weights(cx, self.task, list_size, self.twist);
        self.rows = reduce(cx, std::mem::take(&mut self.rows), &weights, reducer);
        let q = self.rows.iter().min_by_key(|row| weights.leading(row))?.clone();
        Some(Interpolation { q, twist: self.twist, offset: None })
    }
}
