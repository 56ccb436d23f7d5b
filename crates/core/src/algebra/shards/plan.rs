//! Which shards to read for those wanted.
//!
//! Without a guesser, the sources of a reencoding are independent. So each wanted shard is a sum of
//! them in just one way, and none that has a part in one of those sums can be spared.

use std::sync::Arc;

use super::choice::{check_time, costs, is_mds, not_fixed};
use super::pattern::Pattern;
use super::recipe::Recipe;
use super::reencoding::Reencoding;
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Result, Work};

/// Rising positions of `have` that fix `want`, none of them needless, and from the fibres of `want`
/// if those are enough. Both lists must rise.
pub fn shards_to_read<S: Symbol>(
    code: &Code<S>,
    have: &[usize],
    want: &[usize],
    work: &Work,
) -> Result<Vec<usize>> {
    let (cx, k) = (code.cx(work), code.parameters.k);
    let _room = cx.reserve::<usize>(12 * code.parameters.n, "a plan for the shards");
    let is_wanted = |position: &usize| want.binary_search(position).is_ok();
    let (mut present, mut lost) = (want.to_vec(), want.to_vec());
    present.retain(|position| have.binary_search(position).is_ok());
    lost.retain(|position| have.binary_search(position).is_err());
    // Any k positions of such a code are independent.
    if is_mds(code) {
        if !lost.is_empty() && have.len() < k {
            return Err(not_fixed(code, have.len(), lost[0]));
        }
        let count = if lost.is_empty() { 0 } else { k.saturating_sub(present.len()) };
        present.truncate(k);
        present.extend(have.iter().filter(|position| !is_wanted(position)).take(count));
        present.sort_unstable();
        return Ok(present);
    }
    // Where P∞ has a position, the ring lacks it.
    let xs =
        Some(code.written_places().ring().x_values()).filter(|xs| xs.len() == code.parameters.n);
    let mut fibres: Vec<S> = xs.map_or(Vec::new(), |xs| lost.iter().map(|&it| xs[it]).collect());
    fibres.sort_unstable();
    let mut near = have.to_vec();
    near.retain(|it| is_wanted(it) || xs.is_some_and(|xs| fibres.binary_search(&xs[*it]).is_ok()));
    let may_be_enough = lost.is_empty() || (present.len() + 1..have.len()).contains(&near.len());
    if may_be_enough && let Ok(read) = needed(cx, code, &near, [&present, &lost]) {
        return Ok(read);
    }
    needed(cx, code, have, [&present, &lost]).map_err(|lost| not_fixed(code, have.len(), lost))
}

/// The wanted shards are those `present` in `have`, and those `lost`. The error is one not fixed.
fn needed<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    have: &[usize],
    [present, lost]: [&[usize]; 2],
) -> Result<Vec<usize>, usize> {
    let pattern = Pattern::new(cx, code, have, lost);
    let [set_up, word] = costs(cx, code, &pattern, pattern.missing.len());
    check_time(cx, set_up + have.len().min(code.parameters.k) as f64 * word);
    let reencoding = Arc::new(Reencoding::new(cx, code, &pattern, None)?);
    let recipe = Recipe { code, reencoding, table: None };
    let Reencoding { sources, surplus, .. } = &*recipe.reencoding;
    let is_present = |position: &usize| present.binary_search(position).is_ok();
    let mut is_read: Vec<bool> = sources.iter().map(is_present).collect();
    recipe.factors(cx, &mut |target, first, factors| {
        if target < lost.len() || is_present(&surplus[target - lost.len()]) {
            is_read[first..].iter_mut().zip(factors).for_each(|(read, c)| *read |= !c.is_zero());
        }
    });
    Ok(sources
        .iter()
        .zip(is_read)
        .filter_map(|(&position, read)| read.then_some(position))
        .collect())
}
