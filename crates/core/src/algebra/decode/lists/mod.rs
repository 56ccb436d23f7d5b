//! List recovery: the codewords that take a listed symbol at all but a few positions.
//!
//! Guruswami–Sudan's Q passes s times through every listed symbol. With a agreements among N symbols
//! that is the count of unknowns and conditions for a word of length N with N − a errors.

mod enumeration;
mod guessing;
#[cfg(test)]
mod tests;

use super::candidates::Candidates;
use super::choice::shortfall;
use super::guruswami_sudan::{Triple, TripleDecoder, TripleSizes};
use super::parameters::{Counting, first};
use super::{Algorithm, Candidate, DecoderOptions, Formulation, Plan, Proposals, Received};
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::module::Estimate;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};
use guessing::Guessing;

/// A route this cheap is taken without planning the guesses, which would cost as much.
const NEGLIGIBLE_SECONDS: f64 = 1e-3;

/// Shows `visit` each codeword within the radius, by distance and then message, with the positions
/// at which it holds no listed symbol. There is a list for each position, and its symbols rise.
pub fn recover_from_lists<S: Symbol>(
    code: &Code<S>,
    lists: &[Vec<u32>],
    radius: usize,
    work: &Work,
    visit: &mut dyn FnMut(Candidate<S>, Vec<u32>),
) -> Result<Plan> {
    let (cx, sizes) = (code.cx(work), Sizes::of(lists));
    sizes.admit(radius, code.divisor_degree())?;
    let _room = cx.reserve::<Triple<S>>(sizes.symbols + lists.len(), "the lists");
    let firsts: Vec<S> = lists.iter().map(|list| S::new(*list.first().unwrap_or(&0))).collect();
    let erasures: Vec<usize> = (0..lists.len()).filter(|&at| lists[at].is_empty()).collect();
    let received = Received::Lists { lists, firsts: &firsts, erasures: &erasures };
    let route = Route::affordable(cx, code, lists, radius)?;
    let proposals = route.propose(cx, code, lists, sizes.lists - radius)?;
    for found in Candidates::check(cx, code, received, radius, proposals).of(0) {
        visit(found, received.error_positions(0, found.codeword));
    }
    Ok(route.plan)
}

#[derive(Clone, Copy)]
struct Sizes {
    /// Those that are not empty.
    lists: usize,
    symbols: usize,
}

impl Sizes {
    fn of(lists: &[Vec<u32>]) -> Self {
        let filled = lists.iter().filter(|list| !list.is_empty());
        Self { lists: filled.count(), symbols: lists.iter().map(Vec::len).sum() }
    }

    /// Refuses a radius that leaves no more than √(symbols·deg G) agreements.
    fn admit(self, radius: usize, degree: usize) -> Result<()> {
        let Self { lists, symbols } = self;
        let least = (symbols as u128 * degree as u128).isqrt() as usize + 1;
        let way_out = match lists.checked_sub(least) {
            Some(largest) if radius <= largest => return Ok(()),
            Some(largest) => format!("the largest radius within reach is {largest}"),
            None => "shorten the longest lists, or fill empty ones".into(),
        };
        let detail = format!(
            "with {symbols} symbols listed and deg G = {degree}, a codeword must match {least} lists \
             to be found, and radius {radius} leaves {} of the {lists} that are not empty; {way_out}",
            lists.saturating_sub(radius)
        );
        Err(Error::new(ErrorKind::RadiusOutOfReach, detail).at("/radius"))
    }
}

/// One way to propose the codewords.
struct Route<'a, S> {
    plan: Plan,
    method: Recovery<'a, S>,
}

enum Recovery<'a, S> {
    Interpolation { decoder: TripleDecoder<'a, S>, multiplicity: u32 },
    Enumeration,
    Guessing(Guessing),
}

impl<'a, S: Symbol> Route<'a, S> {
    /// With the least ℓ, and then the least s. None if they pass all bounds.
    fn interpolating(cx: Cx<S>, code: &'a Code<S>, sizes: Sizes, radius: usize) -> Option<Self> {
        let counting = Counting::through_points(cx, code.evaluation.ring(), sizes.symbols);
        let missed = sizes.symbols - (sizes.lists - radius);
        let parameters = counting.choose(&DecoderOptions::default(), missed)?;
        let (multiplicity, list_size) = (parameters.multiplicity, parameters.list_size);
        let (triples, s) = (sizes.symbols as f64, multiplicity as f64);
        let sizes = TripleSizes {
            list_size,
            multiplicity,
            triples,
            conditions: triples * s * (s + 1.0) / 2.0,
            order: counting.order_bound(parameters) as f64,
        };
        let decoder = TripleDecoder::new(cx, code, sizes, None, None);
        let Estimate { seconds, bytes } = decoder.estimate;
        let plan = Plan {
            multiplicity: Some(multiplicity),
            list_size: Some(list_size),
            solver: Some(decoder.solver),
            root_finder: Some(decoder.finder),
            formulation: Some(Formulation::Interpolation),
            ..Plan::plain(Algorithm::GuruswamiSudan, radius, seconds, bytes)
        };
        let method = Recovery::Interpolation { decoder, multiplicity: multiplicity as u32 };
        Some(Self { plan, method })
    }

    fn cheapest(cx: Cx<S>, code: &'a Code<S>, lists: &[Vec<u32>], radius: usize) -> Self {
        let sizes = Sizes::of(lists);
        let Estimate { seconds, bytes } = enumeration::estimate(code, sizes.symbols);
        let plan = Plan::plain(Algorithm::Enumeration, radius, seconds, bytes);
        let rank = |route: &Self| (!route.plan.is_affordable(cx.work), route.plan.seconds);
        let better = |best: Self, other: Option<Self>| {
            other.filter(|other| rank(other) < rank(&best)).unwrap_or(best)
        };
        let enumerating = Self { plan, method: Recovery::Enumeration };
        let best = better(enumerating, Self::interpolating(cx, code, sizes, radius));
        if best.plan.seconds < NEGLIGIBLE_SECONDS {
            return best;
        }
        let guessing = Guessing::quickest(cx, code, lists, radius);
        better(best, guessing.map(|(it, plan)| Self { plan, method: Recovery::Guessing(it) }))
    }

    fn affordable(cx: Cx<S>, code: &'a Code<S>, lists: &[Vec<u32>], radius: usize) -> Result<Self> {
        let route = Self::cheapest(cx, code, lists, radius);
        if route.plan.is_affordable(cx.work) {
            return Ok(route);
        }
        let is_refused = |radius: i128| {
            !Self::cheapest(cx, code, lists, radius as usize).plan.is_affordable(cx.work)
        };
        let way_out = match first(0, radius as i128, is_refused) {
            0 => "no radius would be served, so shorten the longest lists".into(),
            refused => format!("the largest radius that would be served is {}", refused - 1),
        };
        let (cost, limit) = shortfall(route.plan.seconds, route.plan.bytes, cx.work);
        let detail = format!(
            "radius {radius} with {} symbols listed would {cost}; {way_out}",
            Sizes::of(lists).symbols
        );
        Err(Error::new(ErrorKind::TooExpensive, detail).for_want_of(limit).at("/radius"))
    }

    fn propose(
        &self,
        cx: Cx<S>,
        code: &Code<S>,
        lists: &[Vec<u32>],
        agreements: usize,
    ) -> Result<Proposals<S>> {
        let (decoder, multiplicity) = match &self.method {
            Recovery::Interpolation { decoder, multiplicity } => (decoder, *multiplicity),
            Recovery::Enumeration => return Ok(enumeration::propose(cx, code, lists, agreements)),
            Recovery::Guessing(guessing) => return guessing.propose(cx, code, lists),
        };
        let (mut triples, mut proposals) = (Vec::new(), Proposals::default());
        for (place, list) in (0..).zip(lists) {
            let triple = |&symbol: &u32| Triple { place, value: S::new(symbol), multiplicity };
            triples.extend(list.iter().map(triple));
        }
        decoder.propose(cx, &triples, 0, &mut proposals);
        Ok(proposals)
    }
}
