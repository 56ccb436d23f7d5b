//! The planner's choice for a request, or else a refusal. Whatever a refusal advises has been put
//! to the planner in the same way, so it would be served.

use super::parameters::first;
use super::planner::{self, first_list_option};
use super::pole_among_positions::ShorterCodes;
use super::{Algorithm, DecoderOptions, Offer, Plan, Task};
use crate::algebra::code::Construction;
use crate::algebra::error::Limit;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};

/// A code is decoded as it stands, or through the codes that its construction names.
pub(super) struct Choice<'c, 'a, S> {
    cx: Cx<'c, S>,
    task: Task<'a, S>,
    shorter: Option<ShorterCodes<'a, S>>,
}

impl<'c, 'a, S: Symbol> Choice<'c, 'a, S> {
    pub fn new(cx: Cx<'c, S>, task: Task<'a, S>) -> Result<Self> {
        let shorter = match &task.code.construction {
            Construction::PoleAmongPositions { pole, .. } if !task.outlasts_enclosing_code() => {
                Some(ShorterCodes::new(cx, &task, pole)?)
            }
            _ => None,
        };
        Ok(Self { cx, task, shorter })
    }

    /// The cheapest way to do what the options ask, affordable or not.
    pub fn cheapest(&self, options: &DecoderOptions) -> Result<Offer<'a, S>> {
        check_parameters(options)?;
        let radius = options.radius.unwrap_or_else(|| match &self.shorter {
            Some(shorter) => shorter.default_radius(self.cx, options),
            None => planner::default_radius(self.cx, &self.task, options),
        });
        self.best_offer(options, radius)?.ok_or_else(|| self.out_of_reach(options, radius))
    }

    /// The same, but refuses what the deadline or the budget cannot bear.
    pub fn affordable(&self, options: &DecoderOptions) -> Result<Offer<'a, S>> {
        let offer = self.cheapest(options)?;
        if offer.plan.is_affordable(self.cx.work) {
            return Ok(offer);
        }
        Err(self.too_expensive(options, &offer.plan))
    }

    fn best_offer(&self, options: &DecoderOptions, radius: usize) -> Result<Option<Offer<'a, S>>> {
        match &self.shorter {
            Some(shorter) => shorter.best_offer(self.cx, options, radius),
            None => planner::best_offer(self.cx, &self.task, options, radius),
        }
    }

    /// The largest radius whose best plan passes a test, with s and ℓ left to the planner.
    fn largest_radius(
        &self,
        options: &DecoderOptions,
        passes: &dyn Fn(&Plan) -> bool,
    ) -> Option<usize> {
        let options = DecoderOptions { multiplicity: None, list_size: None, ..options.clone() };
        let fails = |radius: i128| !matches!(self.best_offer(&options, radius as usize), Ok(Some(offer)) if passes(&offer.plan));
        (first(0, self.task.code.parameters.n as i128, fails) as usize).checked_sub(1)
    }

    /// The way out of a refusal.
    fn advice(&self, options: &DecoderOptions) -> String {
        let served =
            |options| self.largest_radius(options, &|plan| plan.is_affordable(self.cx.work));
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

    fn out_of_reach(&self, options: &DecoderOptions, radius: usize) -> Error {
        let decoder = options.algorithm.map_or("any decoder with a complete list", Algorithm::name);
        let erasures = match self.task.erasures.len() {
            0 => String::new(),
            count => format!(" with {count} erased"),
        };
        let cause =
            format!("radius {radius} is beyond the reach of {decoder} on this code{erasures}");
        let limit = self
            .largest_radius(options, &|_| true)
            .map_or(String::new(), |reach| format!(", which ends at {reach}"));
        let detail = format!("{cause}{limit}; {}", self.advice(options));
        Error::new(ErrorKind::RadiusOutOfReach, detail).at("/radius")
    }

    fn too_expensive(&self, options: &DecoderOptions, plan: &Plan) -> Error {
        let parameters = match (plan.multiplicity, plan.list_size) {
            (Some(s), Some(list_size)) => format!(" at multiplicity {s} and list size {list_size}"),
            _ => String::new(),
        };
        let (cost, limit) = shortfall(plan.seconds, plan.bytes, self.cx.work);
        let advice = self.advice(options);
        let detail = format!(
            "radius {} by {}{parameters} would {cost}; {advice}",
            plan.radius,
            plan.algorithm.name()
        );
        Error::new(ErrorKind::TooExpensive, detail).for_want_of(limit).at("/radius")
    }
}

/// What an unaffordable word would do, to follow "would", and the limit that it meets first.
pub(super) fn shortfall(seconds: f64, bytes: usize, work: &Work) -> (String, Limit) {
    let mut costs = Vec::new();
    if let Some(left) = work.time_left().filter(|left| left.as_secs_f64() < seconds) {
        let [needed, left] = [seconds, left.as_secs_f64()].map(rounded);
        costs.push(format!("take about {needed} s a word, and the deadline leaves {left} s"));
    }
    let limit = if costs.is_empty() { Limit::Memory } else { Limit::Time };
    if costs.is_empty() || bytes > work.memory_limit() {
        let [needed, left] = [bytes.div_ceil(1 << 20), work.memory_limit() >> 20];
        costs.push(format!("need about {needed} MiB, and the budget leaves {left} MiB"));
    }
    (costs.join("; it would also "), limit)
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

fn rounded(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.3}"),
        ..1e6 => format!("{seconds:.0}"),
        _ => format!("{seconds:.1e}"),
    }
}
