//! Chooses a soft algorithm and estimates it, or else says what would be served.

use super::options::{SoftAlgorithm, SoftOptions, SoftPlan};
use super::search::POSITION_BYTES;
use super::{chase, gmd, koetter_vardy};
use crate::algebra::code::{Code, Parameters};
use crate::algebra::decode::choice::shortfall;
use crate::algebra::decode::parameters::first;
use crate::algebra::decode::{DecoderOptions, Plan, plan};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};

const DEFAULT_LIST_SIZE: usize = 4;
const DEFAULT_TEST_POSITIONS: usize = 4;
/// Kötter–Vardy costs tens of times as much as Chase, whose four positions mend only a few more
/// errors. It is worth that where lists reach this many errors beyond half the distance.
const LEAST_GAIN_FOR_LISTS: usize = 2;
/// Seconds to read a position's numbers, and to prepare for one pattern of erasures.
const POSITION_SECONDS: f64 = 1e-8;
const PATTERN_SECONDS: f64 = 1e-5;

/// What a request would do and cost, without doing it.
pub fn soft_plan<S: Symbol>(
    code: &Code<S>,
    options: &SoftOptions,
    work: &Work,
) -> Result<SoftPlan> {
    Planner::new(code, work)?.choose(options)
}

pub(super) struct Planner<'a, S> {
    cx: Cx<'a, S>,
    code: &'a Code<S>,
    hard: Plan,
}

impl<'a, S: Symbol> Planner<'a, S> {
    pub fn new(code: &'a Code<S>, work: &'a Work) -> Result<Self> {
        Ok(Self {
            cx: code.cx(work),
            code,
            hard: plan(code, &DecoderOptions::default(), &[], work)?,
        })
    }

    /// The same as [`soft_plan`], but refuses what the deadline or the budget cannot bear.
    pub fn affordable(&self, options: &SoftOptions) -> Result<SoftPlan> {
        let plan = self.choose(options)?;
        match plan.is_affordable(self.cx.work) {
            true => Ok(plan),
            false => Err(self.too_expensive(options, &plan)),
        }
    }

    fn choose(&self, options: &SoftOptions) -> Result<SoftPlan> {
        if let Some(algorithm) = implied_algorithm(options)? {
            return Ok(self.estimate(algorithm, options));
        }
        let parameters = &self.code.parameters;
        // Interpolation works in the enclosing code, and makes little of a subfield's few symbols.
        let suits_lists = parameters.alphabet == self.cx.order()
            && parameters.list_radius >= parameters.unique_radius() + LEAST_GAIN_FOR_LISTS;
        let by_lists = suits_lists.then(|| self.estimate(SoftAlgorithm::KoetterVardy, options));
        let by_lists = by_lists.filter(|plan| plan.is_affordable(self.cx.work));
        Ok(by_lists.unwrap_or_else(|| self.estimate(SoftAlgorithm::Chase, options)))
    }

    fn estimate(&self, algorithm: SoftAlgorithm, options: &SoftOptions) -> SoftPlan {
        let (Parameters { n, distance_bound, .. }, hard) = (&self.code.parameters, &self.hard);
        let mut plan = SoftPlan {
            algorithm,
            list_size: None,
            test_positions: None,
            solver: None,
            root_finder: None,
            seconds: hard.seconds + *n as f64 * POSITION_SECONDS,
            bytes: hard.bytes.saturating_add(3 * n * POSITION_BYTES),
        };
        match algorithm {
            SoftAlgorithm::KoetterVardy => {
                let list_size = options.list_size.unwrap_or(DEFAULT_LIST_SIZE);
                let decoder = koetter_vardy::interpolation(self.cx, self.code, options, list_size);
                (plan.solver, plan.root_finder) = (Some(decoder.solver), Some(decoder.finder));
                plan.list_size = Some(list_size);
                plan.seconds += decoder.estimate.seconds;
                plan.bytes = plan.bytes.saturating_add(decoder.estimate.bytes);
            }
            SoftAlgorithm::Chase => {
                let count = options.test_positions.unwrap_or(DEFAULT_TEST_POSITIONS).min(*n);
                plan.test_positions = Some(count);
                plan.seconds += ((count as f64).exp2() - 1.0) * hard.seconds;
                plan.bytes = plan.bytes.saturating_add(3 * chase::batch_bytes::<S>(*n));
            }
            SoftAlgorithm::Gmd => {
                let trials = gmd::erasure_counts(*distance_bound).len() as f64;
                plan.seconds += trials * (PATTERN_SECONDS + 2.0 * hard.seconds);
            }
        }
        plan
    }

    fn too_expensive(&self, options: &SoftOptions, plan: &SoftPlan) -> Error {
        let work = self.cx.work;
        let (name, given) = match (plan.list_size, plan.test_positions) {
            (Some(list_size), _) => ("list_size", Some(list_size)),
            (_, Some(count)) => ("test_positions", Some(count)),
            _ => ("algorithm", None),
        };
        let fails = |size: i128| {
            let size = Some(size as usize);
            let options = SoftOptions { list_size: size, test_positions: size, ..options.clone() };
            !self.estimate(plan.algorithm, &options).is_affordable(work)
        };
        let largest = given.map(|given| first(1, given as i128, fails) - 1).filter(|&it| it > 0);
        let chase = self.estimate(SoftAlgorithm::Chase, &SoftOptions::default());
        let advice = match largest {
            Some(largest) => format!("the largest `{name}` that would be served is {largest}"),
            None if chase.is_affordable(work) => "chase would be served".into(),
            None => "decode the hard decisions instead".into(),
        };
        let size = given.map_or(String::new(), |given| format!(" with `{name}` {given}"));
        let (cost, limit) = shortfall(plan.seconds, plan.bytes, work);
        let detail = format!("{}{size} would {cost}; {advice}", plan.algorithm.name());
        Error::new(ErrorKind::TooExpensive, detail).for_want_of(limit).at(format!("/{name}"))
    }
}

/// The algorithm that is named, or else the one that has a use for the options that are.
fn implied_algorithm(options: &SoftOptions) -> Result<Option<SoftAlgorithm>> {
    if options.list_size == Some(0) {
        let detail =
            format!("`list_size` is 0; give at least 1, or leave it out for {DEFAULT_LIST_SIZE}");
        return Err(Error::unsupported("/list_size", detail));
    }
    let uses = [
        ("list_size", options.list_size.is_some(), SoftAlgorithm::KoetterVardy),
        ("solver", options.solver.is_some(), SoftAlgorithm::KoetterVardy),
        ("root_finder", options.root_finder.is_some(), SoftAlgorithm::KoetterVardy),
        ("test_positions", options.test_positions.is_some(), SoftAlgorithm::Chase),
    ];
    let mut chosen = options.algorithm;
    for (option, _, user) in uses.into_iter().filter(|&(_, is_named, _)| is_named) {
        let algorithm = *chosen.get_or_insert(user);
        if algorithm != user {
            let detail = format!(
                "the algorithm {} has no use for `{option}`, which is an option of {}; leave it out",
                algorithm.name(),
                user.name()
            );
            return Err(Error::unsupported(format!("/{option}"), detail));
        }
    }
    Ok(chosen)
}
