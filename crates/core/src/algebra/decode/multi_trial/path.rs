//! The parameters that multi-trial decoding tries on the way to its last ones.

use std::iter::successors;

use crate::algebra::decode::parameters::Parameters;

/// ⌈value·numerator / denominator⌉
fn share(value: usize, numerator: usize, denominator: usize) -> usize {
    (value as u128 * numerator as u128).div_ceil(denominator as u128) as usize
}

/// The parameters at this list size: in the ratio of `last`, with s rising by at most 1 with ℓ.
pub fn step(last: Parameters, list_size: usize) -> Parameters {
    let in_ratio = |multiplicity| share(multiplicity, list_size, last.list_size);
    let one_each = (last.multiplicity + list_size).saturating_sub(last.list_size);
    Parameters {
        multiplicity: in_ratio(last.multiplicity).max(one_each),
        other_multiplicity: in_ratio(last.other_multiplicity + 1) - 1,
        list_size,
    }
}

/// For trials that share nothing, by falling size. Each has two thirds of the list size before it,
/// so together they cost less than twice the first.
pub fn separate_trials(last: Parameters) -> Vec<Parameters> {
    let list_sizes = successors(Some(last.list_size), |&len| (len > 1).then_some(2 * len / 3));
    list_sizes.map(|list_size| step(last, list_size)).collect()
}

/// For trials that refine a basis of one list size, by falling size. The list size halves from one
/// basis to the next, and each basis starts at the multiplicity where the smaller one ends.
pub fn nested_trials(last: Parameters) -> Vec<Parameters> {
    let mut trials = Vec::new();
    for list_size in successors(Some(last.list_size), |&len| (len > 1).then_some(len / 2)) {
        let top = step(last, list_size);
        let lowest = step(last, (list_size / 2).max(1)).multiplicity;
        let lower = |&s: &usize| (s > lowest).then_some((3 * s / 4).max(lowest));
        trials.extend(successors(Some(top.multiplicity), lower).map(|multiplicity| Parameters {
            multiplicity,
            other_multiplicity: share(top.other_multiplicity + 1, multiplicity, top.multiplicity)
                - 1,
            list_size,
        }));
    }
    trials
}
