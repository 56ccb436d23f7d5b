//! Checks that the families share, on the lists in a spec.

use super::spec::MAX_LENGTH;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::{Cx, Error, Result};

pub fn check_length(n: usize, pointer: &str) -> Result<()> {
    if (1..=MAX_LENGTH).contains(&n) {
        return Ok(());
    }
    Err(Error::invalid_spec(
        pointer,
        format!("the length would be {n}; it must be from 1 to {MAX_LENGTH}"),
    ))
}

/// The values as symbols. `pointer` names the one at an index.
pub fn symbols<S: Symbol>(
    field: &Field<S>,
    values: &[u32],
    pointer: impl Fn(usize) -> String,
) -> Result<Vec<S>> {
    let order = field.order();
    if let Some(i) = values.iter().position(|&value| u64::from(value) >= order) {
        let detail = format!(
            "{} is not a symbol of the field of {order} elements; symbols run from 0 to {}",
            values[i],
            order - 1
        );
        return Err(Error::invalid_spec(pointer(i), detail));
    }
    Ok(values.iter().map(|&value| S::new(value)).collect())
}

/// The first index whose value came before, after the index where it did.
pub fn first_repeat<S, T: Ord>(cx: Cx<S>, values: &[T]) -> Option<(usize, usize)> {
    let _room = cx.reserve::<u32>(2 * values.len(), "a search for repeats");
    let mut sorted: Vec<u32> = (0..values.len() as u32).collect();
    sorted.sort_by_key(|&i| {
        cx.check();
        &values[i as usize]
    });
    let pairs = sorted.windows(2).map(|pair| (pair[0] as usize, pair[1] as usize));
    pairs.filter(|&(i, j)| values[i] == values[j]).min_by_key(|&(_, j)| j)
}
