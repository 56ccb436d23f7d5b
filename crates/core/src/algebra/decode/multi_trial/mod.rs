//! Multi-trial Guruswami–Sudan: Nielsen, "List Decoding of Algebraic Codes", Algorithm 5.
//!
//! It raises s and ℓ, and stops as soon as Q proves a radius that holds a codeword. Each trial
//! refines the basis of the one before. A solver that reduces generators does so by Nielsen's
//! micro-steps, and `interpolation_basis` by meeting the conditions that a higher s adds. The other
//! solvers, and the forms of Q that have no such step, solve each trial afresh.

mod micro_steps;
mod path;

use micro_steps::MicroSteps;

use super::guruswami_sudan::{self, Interpolation, Trial, weights};
use super::parameters::{Parameters, first};
use super::{
    Algorithm, DecoderOptions, Formulation, Guarantee, Offer, Task, costs, hamming_distance,
};
use crate::algebra::curve::Function;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Reducer, Solver};
use crate::algebra::roots::RootFinder;
use crate::algebra::{Cx, Result};

/// Re-encoded trials cannot refine each other. They are the cheaper way once re-encoding spares
/// one place in this many.
const REENCODED_SHARE: usize = 4;

/// How each trial gets its Q from the one before.
enum Refinement {
    MicroSteps(Reducer),
    /// Trials of one list size share a basis.
    MoreConditions(Vec<Trial>),
    Afresh(Solver, Vec<Trial>),
}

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
    let trial = |parameters| Trial::new(cx, task, &counting, parameters, formulation);
    let trials =
        |path: Vec<Parameters>| reaching_further(task, path.into_iter().rev().map(trial).collect());
    let last_trial = trial(last);
    let is_reencoded = last_trial.reencoded_fibres * task.punctured.ring().rank() * REENCODED_SHARE
        >= task.punctured.n();
    let offer = |solver: Solver| {
        let may_refine = formulation == Formulation::Interpolation;
        let refinement = match solver.reducer() {
            Some(reducer) if may_refine && last.other_multiplicity == 0 => {
                Refinement::MicroSteps(reducer)
            }
            _ if may_refine && solver == Solver::InterpolationBasis && !is_reencoded => {
                Refinement::MoreConditions(trials(path::nested_trials(last)))
            }
            _ => Refinement::Afresh(solver, trials(path::separate_trials(last))),
        };
        // The worst case, when only the last trial finds anything.
        let estimate = |trial: Trial| {
            let interpolation = trial.problem(task, solver).estimate(cx.field, solver);
            costs::in_turn(interpolation, trial.root_finding(cx, task, finder))
        };
        let trials = match &refinement {
            Refinement::MicroSteps(_) => vec![last_trial.without_reencoding()],
            Refinement::MoreConditions(trials) => {
                trials.iter().map(|trial| trial.without_reencoding()).collect()
            }
            Refinement::Afresh(_, trials) => trials.clone(),
        };
        let cost = trials.into_iter().map(estimate).reduce(costs::in_turn).expect("the last trial");
        let plan =
            last_trial.plan(Algorithm::MultiTrial, radius, guarantee, (solver, finder), cost);
        let task = task.clone();
        let start = move |_: Cx<S>| {
            let decoder = MultiTrial { task: task.clone(), last, radius, refinement, finder };
            task.by_functions(move |cx, values| {
                let _room = cx.work.reserve(cost.bytes / 4, "multi-trial decoding");
                decoder.closest(cx, values)
            })
        };
        Offer { plan, start: Box::new(start) }
    };
    Ok(costs::solvers(options).map(offer).collect())
}

/// The last trial, and those before it that are sure of a radius that no earlier one is.
fn reaching_further<S: Symbol>(task: &Task<S>, mut trials: Vec<Trial>) -> Vec<Trial> {
    let (last, mut reached) = (trials.pop(), None);
    trials.retain(|trial| {
        let reach = first_unproven(task, trial.parameters, trial.space.bound as i128 - 1);
        reached.replace(reach.max(reached.unwrap_or(0))) < Some(reach)
    });
    trials.extend(last);
    trials
}

/// The least distance at which a codeword may fail to be a root of a Q with this many poles.
fn first_unproven<S: Symbol>(task: &Task<S>, parameters: Parameters, poles: i128) -> usize {
    let n = task.punctured.n();
    first(0, n as i128, |distance| parameters.zeros(n, distance as usize) <= poles) as usize
}

struct MultiTrial<'a, S> {
    task: Task<'a, S>,
    last: Parameters,
    radius: usize,
    refinement: Refinement,
    finder: RootFinder,
}

impl<S: Symbol> MultiTrial<'_, S> {
    fn closest(&self, cx: Cx<S>, values: &[S]) -> Vec<Function<S>> {
        // Every codeword at a distance below this has been seen.
        let (mut settled, mut seen) = (0, Vec::new());
        self.try_until(cx, values, &mut |parameters, found| {
            let proven = self.proven(cx, &found, parameters);
            if proven > settled || parameters == self.last {
                settled = settled.max(proven);
                let roots = found.roots(cx, &self.task.code.evaluation, self.finder).into_iter();
                seen.extend(roots.filter_map(|f| Some((self.distance(cx, &f, values)?, f))));
            }
            settled > self.radius || seen.iter().any(|(distance, _)| *distance < settled)
        });
        let least = seen.iter().map(|(distance, _)| *distance).min();
        seen.into_iter().filter(|(distance, _)| Some(*distance) == least).map(|(_, f)| f).collect()
    }

    /// Gives each trial's Q to `is_enough`, until it says so. Tells whether it did.
    fn try_until(
        &self,
        cx: Cx<S>,
        values: &[S],
        is_enough: &mut dyn FnMut(Parameters, Interpolation<S>) -> bool,
    ) -> bool {
        let task = &self.task;
        match &self.refinement {
            &Refinement::MicroSteps(reducer) => {
                let first = path::step(self.last, 1).multiplicity;
                let mut steps = MicroSteps::new(cx, task, values, first, self.last);
                (1..=self.last.list_size).map(|len| path::step(self.last, len)).any(|to| {
                    steps.advance(cx, to, reducer).is_some_and(|found| is_enough(to, found))
                })
            }
            Refinement::MoreConditions(trials) => {
                let share_a_basis =
                    |a: &Trial, b: &Trial| a.parameters.list_size == b.parameters.list_size;
                trials.chunk_by(share_a_basis).any(|trials| {
                    let last = &trials[trials.len() - 1];
                    let mut basis = last.unrefined_basis(cx, task);
                    trials.iter().any(|trial| {
                        is_enough(
                            trial.parameters,
                            trial.refine(cx, task, (last, &mut basis), values),
                        )
                    })
                })
            }
            Refinement::Afresh(solver, trials) => trials.iter().any(|trial| {
                let found = trial.interpolate(cx, task, *solver, values);
                found.is_some_and(|found| is_enough(trial.parameters, found))
            }),
        }
    }

    /// The least distance at which a codeword may fail to be a root of this Q.
    fn proven(&self, cx: Cx<S>, found: &Interpolation<S>, parameters: Parameters) -> usize {
        let ring = self.task.punctured.ring();
        let weights = weights(cx, &self.task, found.q.len() / ring.rank() - 1, found.twist);
        let (order, _) = weights.leading(&found.q).expect("a nonzero Q");
        let poles = i128::from(order + found.twist * ring.divisor_degree() as i64);
        first_unproven(&self.task, parameters, poles)
    }

    /// None if the function's word is no codeword.
    fn distance(&self, cx: Cx<S>, f: &Function<S>, values: &[S]) -> Option<usize> {
        let code = self.task.code;
        (!code.is_subcode() || code.contains(cx, &code.evaluation.word_of(cx, f)))
            .then(|| hamming_distance(&self.task.punctured.ring().evaluate(cx, f, 1), values))
    }
}
