//! Chooses how to decode.

use super::{DecoderOptions, Offer, Task, unique};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result};

/// The cheapest way to do what the options ask, affordable or not.
pub(super) fn choose<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
) -> Result<Offer<'a, S>> {
    let radius = options.radius.unwrap_or(task.unique_radius());
    let offers = unique::offer(cx, task, radius).into_iter();
    offers
        .min_by(|a, b| a.plan.seconds.total_cmp(&b.plan.seconds))
        .ok_or_else(|| {
            let detail = format!(
                "radius {radius} is out of reach; the largest is {}",
                task.unique_radius()
            );
            Error::new(ErrorKind::RadiusOutOfReach, detail).at("/radius")
        })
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
    let detail = format!(
        "radius {} would take about {:.0} s; ask for a smaller one",
        offer.plan.radius, offer.plan.seconds
    );
    Err(Error::new(ErrorKind::TooExpensive, detail).at("/radius"))
}
