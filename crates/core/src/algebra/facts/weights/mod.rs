//! The weight distribution: by counting the words of the code or of its dual, whichever has fewer.

mod enumeration;
mod identities;

use num_bigint::BigUint;

pub(super) use enumeration::cost as enumeration_cost;
pub use identities::of_mds_code;

use super::{Size, StandardForm};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};

/// Thirty years. Below it, no count of words overflows.
const MOST_SECONDS: f64 = 1e9;

/// The decimal digits of the largest count, at most.
pub fn digits(size: Size) -> usize {
    (size.k as f64 * (size.alphabet as f64).log10()) as usize + 1
}

/// Refuses a code whose words and whose dual's are both too many. It needs no matrix.
pub fn check_time(work: &Work, size: Size) -> Result<()> {
    let seconds = enumeration_cost(size.smaller_side()) / 1e9 / work.threads() as f64;
    let (q, k, r) = (size.alphabet, size.k, size.redundancy());
    let words = format!("the code has {q}^{k} words and its dual {q}^{r}, and counting the fewer");
    let way_out = "take a code with a smaller k or n − k, or ask for its minimum-distance";
    if seconds > MOST_SECONDS {
        let detail = format!("{words} would take decades or more; {way_out}");
        return Err(Error::new(ErrorKind::TooExpensive, detail));
    }
    work.check_time(seconds, words, way_out)
}

/// The number of codewords of each weight from 0 to n.
pub fn distribution<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> Result<Vec<BigUint>> {
    let size = form.size(cx);
    let counts = form.on_smaller_side(cx, |form| enumeration::count(cx, form));
    if size.k <= size.redundancy() {
        return Ok(counts.into_iter().map(BigUint::from).collect());
    }
    identities::check_time(cx.work, size, counts.iter().filter(|&&count| count > 0).count())?;
    Ok(identities::from_dual(cx.work, size, &counts).collect())
}

/// The minimum distance of a code of high rate, from all the words of its dual.
pub(super) fn distance_through_dual<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> usize {
    let size = form.size(cx);
    assert!(size.k > size.redundancy());
    let counts = form.on_smaller_side(cx, |dual| enumeration::count(cx, dual));
    let mut weights = identities::from_dual(cx.work, size, &counts).skip(1);
    1 + weights.position(|count| count != BigUint::ZERO).expect("a nonzero word")
}

/// The counts as text.
pub fn in_decimal(work: &Work, counts: Vec<BigUint>) -> Vec<String> {
    let spell = |count: BigUint| {
        work.check();
        count.to_string()
    };
    counts.into_iter().map(spell).collect()
}
