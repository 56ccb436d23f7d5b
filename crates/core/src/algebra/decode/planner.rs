//! Chooses how to decode: the strongest guarantee that the options allow, and then the least cost.

use super::parameters::Counting;
use super::{
    Algorithm, DecoderOptions, Offer, Task, costs, erasures_alone, guruswami_sudan, multi_trial,
    patterson, power, short, syndrome, unique, wu,
};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

/// A unique decoder this cheap is taken without asking the list decoders, which would cost as much.
const NEGLIGIBLE_SECONDS: f64 = 1e-3;

/// A list decoder must promise to be this many times quicker. Estimates are off by about so much,
/// and only a unique decoder gains from few errors and from a batch.
const LIST_HANDICAP: f64 = 3.0;

/// The algorithms that may run. `auto` takes those that give a complete list and have a use for
/// every option that is named; s and ℓ are then Guruswami–Sudan's.
fn algorithms(options: &DecoderOptions) -> &[Algorithm] {
    match &options.algorithm {
        Some(named) => std::slice::from_ref(named),
        None if options.has_parameters() => &[Algorithm::GuruswamiSudan],
        None if first_list_option(options).is_some() => &[Algorithm::GuruswamiSudan, Algorithm::Wu],
        None => &[Algorithm::Unique, Algorithm::GuruswamiSudan, Algorithm::Wu],
    }
}

/// Empty if the radius is out of the algorithm's reach, and an error if it does not apply at all.
fn offers<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    algorithm: Algorithm,
    options: &DecoderOptions,
    radius: usize,
) -> Result<Vec<Offer<'a, S>>> {
    let without_options = |offers: [Option<Offer<'a, S>>; 2]| match first_list_option(options) {
        Some(option) => {
            let detail = format!(
                "the algorithm {} has no use for `{option}`; leave it out, or name a list decoder",
                algorithm.name()
            );
            Err(Error::unsupported(format!("/{option}"), detail))
        }
        None => Ok(offers.into_iter().flatten().collect()),
    };
    match algorithm {
        Algorithm::Unique if task.outlasts_enclosing_code() => {
            without_options([erasures_alone::offer(cx, task, radius), None])
        }
        _ if task.outlasts_enclosing_code() => Ok(Vec::new()),
        Algorithm::Unique => {
            // A line is never short for its genus.
            let special =
                syndrome::offer(cx, task, radius).or_else(|| short::offer(cx, task, radius));
            without_options([special, unique::offer(cx, task, radius)])
        }
        Algorithm::Patterson => without_options([patterson::offer(cx, task, radius)?, None]),
        Algorithm::GuruswamiSudan => guruswami_sudan::offers(cx, task, options, radius),
        Algorithm::MultiTrial => multi_trial::offers(cx, task, options, radius),
        Algorithm::Power => power::offers(cx, task, options, radius),
        Algorithm::Wu => wu::offers(cx, task, options, radius),
        // Only list recovery runs it.
        Algorithm::Enumeration => Ok(Vec::new()),
    }
}

/// What s and ℓ reach if they are given, and otherwise half the distance.
pub(super) fn default_radius<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    options: &DecoderOptions,
) -> usize {
    match options.algorithm {
        _ if !options.has_parameters() => task.unique_radius(),
        Some(Algorithm::Power) => Counting::power(cx, task.punctured.ring()).reach(options),
        Some(Algorithm::Wu) => wu::reach(task, options),
        _ => guruswami_sudan::counting(cx, task).reach(options),
    }
}

/// The cheapest way to do what the options ask, affordable or not. None if none reaches the radius.
pub(super) fn best_offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
    radius: usize,
) -> Result<Option<Offer<'a, S>>> {
    let (mut all, mut refusals) = (Vec::new(), Vec::new());
    for &algorithm in algorithms(options) {
        match offers(cx, task, algorithm, options, radius) {
            Ok(offers) => all.extend(offers),
            Err(refusal) => refusals.push(refusal),
        }
        if algorithm == Algorithm::Unique
            && all.iter().any(|offer| {
                offer.plan.seconds < NEGLIGIBLE_SECONDS && offer.plan.is_affordable(cx.work)
            })
        {
            break;
        }
    }
    if refusals.len() == algorithms(options).len() {
        return Err(refusals.swap_remove(0));
    }
    let check = costs::check_seconds(cx, task);
    all.iter_mut().for_each(|offer| offer.plan.seconds += check);
    let rank = |Offer { plan, .. }: &Offer<S>| (plan.guarantee, !plan.is_affordable(cx.work));
    let cost = |Offer { plan, .. }: &Offer<S>| {
        plan.seconds * if plan.algorithm == Algorithm::Unique { 1.0 } else { LIST_HANDICAP }
    };
    Ok(all.into_iter().min_by(|a, b| rank(a).cmp(&rank(b)).then(cost(a).total_cmp(&cost(b)))))
}

pub(super) fn first_list_option(options: &DecoderOptions) -> Option<&'static str> {
    let named = [
        ("multiplicity", options.multiplicity.is_some()),
        ("list_size", options.list_size.is_some()),
        ("solver", options.solver.is_some()),
        ("root_finder", options.root_finder.is_some()),
        ("formulation", options.formulation.is_some()),
    ];
    named.into_iter().find_map(|(name, is_named)| is_named.then_some(name))
}
