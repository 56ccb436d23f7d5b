//! The decoder that only fills in erasures, by an [`ErasureSystem`].

use std::sync::Arc;

use super::erasure_system::ErasureSystem;
use super::{Algorithm, Offer, Plan, Proposals, Proposer, Task};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// It corrects no errors.
pub(super) fn offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    radius: usize,
) -> Option<Offer<'a, S>> {
    let entries = task.code.parameters.n * task.erasures.len();
    let seconds = 1e-9 * cx.symbol_cost() * entries as f64;
    let plan = Plan::plain(
        Algorithm::Unique,
        radius,
        seconds,
        task.erasures.len().pow(2) * size_of::<S>(),
    );
    let system = task.erasure_system.clone()?;
    let start = move |_: Cx<S>| Box::new(system) as _;
    (radius == 0).then(|| Offer { plan, start: Box::new(start) })
}

impl<S: Symbol> Proposer<S> for Arc<ErasureSystem<'_, S>> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        for (i, word) in words.chunks_exact(self.n()).enumerate() {
            proposals.push(i, &self.filled(cx, word));
        }
    }
}
