//! Chooses how to decode: the strongest guarantee that the options allow, and then the least cost.

use super::parameters::{Counting, first};
use super::{
    Algorithm, DecoderOptions, Offer, Plan, Task, erasure_system, guruswami_sudan, multi_trial,
    patterson, power, short, syndrome, unique, wu,
};
use crate::algebra::error::Limit;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result};

/// A unique decoder this cheap is taken without asking the list decoders, which would cost as much.
const NEGLIGIBLE_SECONDS: f64 = 1e-3;

/// The cheapest way to do what the options ask, affordable or not.
pub(super) fn choose<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
) -> Result<Offer<'a, S>> {
    check_parameters(options)?;
    let radius = options.radius.unwrap_or_else(|| default_radius(cx, task, options));
    best_offer(cx, task, options, radius)?.ok_or_else(|| out_of_reach(cx, task, options, radius))
}

/// As [`choose`], but refuses what the deadline or the budget cannot bear.
pub(super) fn choose_affordable<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
) -> Result<Offer<'a, S>> {
    let offer = choose(cx, task, options)?;
    if offer.plan.is_affordable(cx.work) {
        return Ok(offer);
    }
    Err(too_expensive(cx, task, options, &offer.plan))
}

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
            without_options([erasure_system::offer(cx, task, radius), None])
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
    }
}

/// What s and ℓ reach if they are given, and otherwise half the distance.
fn default_radius<S: Symbol>(cx: Cx<S>, task: &Task<S>, options: &DecoderOptions) -> usize {
    match options.algorithm {
        _ if !options.has_parameters() => task.unique_radius(),
        Some(Algorithm::Power) => Counting::power(cx, task.punctured.ring()).reach(options),
        Some(Algorithm::Wu) => wu::reach(task, options),
        _ => guruswami_sudan::counting(cx, task).reach(options),
    }
}

fn best_offer<'a, S: Symbol>(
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
    let rank = |Offer { plan, .. }: &Offer<S>| (plan.guarantee, !plan.is_affordable(cx.work));
    Ok(all
        .into_iter()
        .min_by(|a, b| rank(a).cmp(&rank(b)).then(a.plan.seconds.total_cmp(&b.plan.seconds))))
}

fn first_list_option(options: &DecoderOptions) -> Option<&'static str> {
    let named = [
        ("multiplicity", options.multiplicity.is_some()),
        ("list_size", options.list_size.is_some()),
        ("solver", options.solver.is_some()),
        ("root_finder", options.root_finder.is_some()),
        ("formulation", options.formulation.is_some()),
    ];
    named.into_iter().find_map(|(name, is_named)| is_named.then_some(name))
}

fn check_parameters(options: &DecoderOptions) -> Result<()> {
    for (name, value) in [("multiplicity", options.multiplicity), ("list_size", options.list_size)]
    {
        if let Some(value) = value.filter(|&value| value == 0 || value > u32::MAX as usize) {
            let detail = format!(
                "`{name}` is {value}; give one from 1 to {}, or leave it out for the least that reaches the radius",
                u32::MAX
            );
            return Err(Error::unsupported(format!("/{name}"), detail));
        }
    }
    Ok(())
}

/// The largest radius whose best plan passes a test, with s and ℓ left to the planner.
fn largest_radius<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    options: &DecoderOptions,
    passes: impl Fn(&Plan) -> bool,
) -> Option<usize> {
    let options = DecoderOptions { multiplicity: None, list_size: None, ..options.clone() };
    let fails = |radius: i128| !matches!(best_offer(cx, task, &options, radius as usize), Ok(Some(offer)) if passes(&offer.plan));
    (first(0, task.punctured.n() as i128, fails) as usize).checked_sub(1)
}

/// The way out of a refusal.
fn advice<S: Symbol>(cx: Cx<S>, task: &Task<S>, options: &DecoderOptions) -> String {
    let served = |options| largest_radius(cx, task, options, |plan| plan.is_affordable(cx.work));
    let (as_asked, unnamed) = (served(options), DecoderOptions::default());
    let is_named = options.algorithm.is_some() || first_list_option(options).is_some();
    let otherwise = is_named.then(|| served(&unnamed)).flatten();
    let condition = match options.has_parameters() {
        true => "without `multiplicity` and `list_size`, ",
        false => "",
    };
    let largest = "the largest radius that would be served is";
    match (as_asked, otherwise) {
        (Some(radius), Some(more)) if more > radius => {
            format!("{condition}{largest} {radius}, or {more} with no other option named")
        }
        (Some(radius), _) => format!("{condition}{largest} {radius}"),
        (None, Some(radius)) => format!("with no other option named, {largest} {radius}"),
        (None, None) => "no radius would be served".into(),
    }
}

fn out_of_reach<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    options: &DecoderOptions,
    radius: usize,
) -> Error {
    let decoder = options.algorithm.map_or("any decoder with a complete list", Algorithm::name);
    let erasures = match task.erasures.len() {
        0 => String::new(),
        count => format!(" with {count} erased"),
    };
    let cause = format!("radius {radius} is beyond the reach of {decoder} on this code{erasures}");
    let limit = largest_radius(cx, task, options, |_| true)
        .map_or(String::new(), |reach| format!(", which ends at {reach}"));
    let detail = format!("{cause}{limit}; {}", advice(cx, task, options));
    Error::new(ErrorKind::RadiusOutOfReach, detail).at("/radius")
}

fn too_expensive<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    options: &DecoderOptions,
    plan: &Plan,
) -> Error {
    let parameters = match (plan.multiplicity, plan.list_size) {
        (Some(s), Some(list_size)) => format!(" at multiplicity {s} and list size {list_size}"),
        _ => String::new(),
    };
    let (cost, limit) = match cx
        .work
        .time_left()
        .map(|left| left.as_secs_f64())
        .filter(|&left| left < plan.seconds)
    {
        Some(left) => (
            format!(
                "take about {} s a word, and the deadline leaves {} s",
                rounded(plan.seconds),
                rounded(left)
            ),
            Limit::Time,
        ),
        None => (
            format!(
                "need about {} MiB, and the budget leaves {} MiB",
                plan.bytes.div_ceil(1 << 20),
                cx.work.memory_limit() >> 20
            ),
            Limit::Memory,
        ),
    };
    let advice = advice(cx, task, options);
    let detail = format!(
        "radius {} by {}{parameters} would {cost}; {advice}",
        plan.radius,
        plan.algorithm.name()
    );
    Error::new(ErrorKind::TooExpensive, detail).for_want_of(limit).at("/radius")
}

fn rounded(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.3}"),
        ..1e6 => format!("{seconds:.0}"),
        _ => format!("{seconds:.1e}"),
    }
}
