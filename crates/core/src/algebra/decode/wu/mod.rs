//! Wu's list decoder: Algorithms 6 and 7 of Nielsen, "List Decoding of Algebraic Codes", the latter
//! in the parallel form of his Proposition 5.31.
//!
//! The key equation gives two polynomials h₁ and h₂ such that every error locator is p·h₁ + q·h₂, or
//! for a binary Goppa code p²·h₁ + q²·h₂, with p and q of low degree. At each error p/q then has a
//! known value, so rational interpolation finds it.

mod rational;
mod runs;
mod search;
#[cfg(test)]
mod tests;

use runs::{Question, Run};
use search::{OnGoppa, OnGrs, Search};

use super::costs::{self, in_turn};
use super::parameters::first;
use super::patterson::{self, Patterson, with_guesses};
use super::syndrome::{Corrector, euclid_cost};
use super::{Algorithm, DecoderOptions, Formulation, Guarantee, Offer, Plan, Proposer, Task};
use crate::algebra::code::PowerSums;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Estimate, Solver};
use crate::algebra::{Cx, Error, Result};

/// Nanoseconds a position to make the points and sort them.
const GROUPING: f64 = 30.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variant {
    /// On the GRS code that is, or encloses, the code.
    Grs,
    Goppa,
}

impl Variant {
    /// With erasures, puncturing a Goppa code's GRS code may reach further than guessing at them.
    fn all<S: Symbol>(task: &Task<S>) -> &'static [Self] {
        match task.code.construction.goppa_polynomial() {
            None => &[Self::Grs],
            Some(_) if task.erasures.is_empty() => &[Self::Goppa],
            Some(_) => &[Self::Goppa, Self::Grs],
        }
    }

    /// The one for the most errors comes first. None if the radius is out of reach.
    fn runs<S: Symbol>(
        self,
        task: &Task<S>,
        options: &DecoderOptions,
        radius: usize,
    ) -> Option<Vec<Run>> {
        let (n, distance) = (task.code.parameters.n, task.code.parameters.distance_bound);
        let questions = match self {
            Self::Grs => {
                let (points, distance) = (
                    task.punctured.n(),
                    distance.checked_sub(task.erasures.len()).filter(|&left| radius < left)?,
                );
                vec![Question {
                    points,
                    agreements: radius,
                    degree: 2 * radius as i64 - distance as i64,
                    pace: 1,
                }]
            }
            Self::Goppa => {
                let errors =
                    Some(with_guesses(task, radius)).filter(|&errors| errors < n.div_ceil(2))?;
                let question = |agreements| Question {
                    points: n,
                    agreements,
                    degree: agreements as i64 - (distance / 2 + 1) as i64,
                    pace: 2,
                };
                (errors.saturating_sub(1)..=errors).rev().map(question).collect()
            }
        };
        questions.into_iter().map(|question| question.run(options)).collect()
    }
}

/// The largest radius that the given s and ℓ reach.
pub(super) fn reach<S: Symbol>(task: &Task<S>, options: &DecoderOptions) -> usize {
    let reaches = |variant: &Variant, radius| {
        variant
            .runs(task, options, radius)
            .is_some_and(|runs| runs.iter().all(|run| run.is_complete))
    };
    let beyond = first(0, task.punctured.n() as i128, |radius| {
        !Variant::all(task).iter().any(|variant| reaches(variant, radius as usize))
    });
    (beyond as usize).saturating_sub(1)
}

pub(super) fn offers<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
    radius: usize,
) -> Result<Vec<Offer<'a, S>>> {
    let Some(line) = task.code.line(cx) else {
        let detail = "Wu's algorithm decodes only codes of genus 0, such as grs, reed_solomon, bch, goppa and alternant; use guruswami_sudan";
        return Err(Error::unsupported("/algorithm", detail));
    };
    let (n, checks) = (line.code.n(), line.code.n() - line.monomials().len());
    let key_equation = (4.0 * PowerSums::cost(cx, line)
        + 4.0 * euclid_cost(cx, checks, checks / 2)
        + GROUPING * n as f64)
        * 1e-9;
    let mut offers = Vec::new();
    for &variant in Variant::all(task) {
        let Some(runs) = variant.runs(task, options, radius) else {
            continue;
        };
        let is_named =
            options.solver.is_some() || options.root_finder.is_some() || options.has_parameters();
        let search = Search {
            runs,
            formulation: options.formulation.unwrap_or(Formulation::Syndrome),
            solver: options.solver.unwrap_or(Solver::MuldersStorjohann),
            finder: options.root_finder.unwrap_or_default(),
            least_degree: i64::from(!is_named),
        };
        let interpolates = search.interpolations().next().is_some();
        let solvers: Vec<Solver> =
            if interpolates { costs::solvers(options).collect() } else { vec![search.solver] };
        for solver in solvers {
            let search = Search { solver, ..search.clone() };
            let seconds = match variant {
                Variant::Grs => key_equation,
                Variant::Goppa => {
                    key_equation + 1e-9 * patterson::cost(cx, task).unwrap_or_default()
                }
            };
            let estimates = search.interpolations().map(|interpolation| interpolation.estimate(cx));
            let Estimate { mut seconds, bytes } =
                estimates.fold(Estimate { seconds, bytes: 16 * n * size_of::<S>() }, in_turn);
            if variant == Variant::Goppa && !task.erasures.is_empty() {
                seconds *= 2.0;
            }
            let plan = Plan {
                multiplicity: Some(search.runs[0].multiplicity),
                list_size: Some(search.runs[0].list_size),
                solver: Some(solver),
                root_finder: if interpolates { Some(search.finder) } else { options.root_finder },
                formulation: Some(search.formulation),
                guarantee: if search.runs.iter().all(|run| run.is_complete) {
                    Guarantee::Complete
                } else {
                    Guarantee::Partial
                },
                ..Plan::plain(Algorithm::Wu, radius, seconds, bytes)
            };
            let task = task.clone();
            let start = move |cx: Cx<S>| -> Box<dyn Proposer<S> + 'a> {
                match variant {
                    Variant::Grs => {
                        Box::new(OnGrs { corrector: Corrector::new(cx, &task), task, search })
                    }
                    Variant::Goppa => {
                        Box::new(OnGoppa { patterson: Patterson::new(cx, &task), search })
                    }
                }
            };
            offers.push(Offer { plan, start: Box::new(start) });
        }
    }
    Ok(offers)
}
