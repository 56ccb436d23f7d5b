//! The minimum distance. Enumeration raises the lower bound, and random information sets find light
//! words for the upper one, until the two meet or the work is cancelled.

mod brouwer_zimmermann;
mod by_table;
mod by_zeros;
mod divisibility;
mod level;
mod lines;
mod random_sets;
mod record;
#[cfg(test)]
mod tests;

use brouwer_zimmermann::{Enumeration, Step};
use divisibility::PossibleWeights;
pub use lines::product_of_lines;
use random_sets::RandomSets;
pub use record::{Bounds, Record};

use super::{StandardForm, weights};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Work of a greater cost, thirty years, is never begun.
const HOPELESS: f64 = 1e18;
/// A proof is begun even if its estimate is this many times the time left, as estimates are rough.
const OPTIMISM: f64 = 2.0;

enum Proof {
    Enumerate(Step),
    /// Counts the dual's words, which gives the distance but no word.
    ThroughDual {
        cost: f64,
    },
}

impl Proof {
    fn cost(&self) -> f64 {
        match *self {
            Self::Enumerate(Step { cost, .. }) | Self::ThroughDual { cost } => cost,
        }
    }
}

/// Narrows the bounds in `record` until they meet.
pub fn settle<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>, record: &Record) {
    level::search(cx, form, 1, record);
    if record.is_settled() {
        return;
    }
    let possible = PossibleWeights::of(cx, form);
    record.prove(possible.at_least(record.lower()));
    let is_cyclic = form.is_cyclic(cx);
    let mut enumeration = Enumeration::new(cx, form, is_cyclic);
    let mut random_sets = RandomSets::new(cx, form, is_cyclic);
    let (mut spent_on_proof, mut is_lower_exact) = (0.0, false);
    while !record.is_settled() {
        cx.check();
        let proof = next_proof(cx, form, &enumeration, possible, record);
        let Some(proof) = proof.filter(|_| !is_lower_exact) else {
            random_sets.search(f64::INFINITY, record);
            continue;
        };
        // A lighter word shortens the proof, and makes it needless if the lower bound is tight.
        if let Some(budget) = random_sets.budget_beside(spent_on_proof + proof.cost()) {
            random_sets.search(budget, record);
            continue;
        }
        spent_on_proof += proof.cost();
        match proof {
            Proof::Enumerate(step) => {
                enumeration.take(step, record);
                record.prove(possible.at_least(enumeration.bound()));
            }
            Proof::ThroughDual { .. } => {
                record.prove(weights::distance_through_dual(cx, form));
                is_lower_exact = true;
            }
        }
    }
}

/// The cheapest way towards settling the distance in time, or else towards a better lower bound.
fn next_proof<S: Symbol>(
    cx: Cx<S>,
    form: &StandardForm<S>,
    enumeration: &Enumeration<S>,
    possible: PossibleWeights,
    record: &Record,
) -> Option<Proof> {
    let left = cx.work.time_left().map_or(f64::INFINITY, |left| left.as_nanos() as f64);
    let affordable = HOPELESS.min(OPTIMISM * left * cx.work.threads() as f64);
    let (size, upper) = (form.size(cx), record.upper());
    let through_dual = (size.k > size.redundancy()).then(|| weights::enumeration_cost(size.dual()));
    let through_dual = through_dual.filter(|&cost| cost < affordable);
    let settling = possible.below(upper) + 1;
    let step = enumeration.next_step(settling, upper, through_dual.unwrap_or(affordable));
    step.map(Proof::Enumerate).or(through_dual.map(|cost| Proof::ThroughDual { cost })).or_else(
        || enumeration.next_step(record.lower() + 1, upper, affordable).map(Proof::Enumerate),
    )
}
