//! Lists of positions in a query, such as `3,200-231`.

use std::ops::RangeInclusive;

use crate::service::{ErrorCode, Result, excerpt};

/// The ranges in the value of the parameter `name`. The operation checks that they lie in the word.
pub fn ranges(name: &str, text: &str) -> Result<Vec<RangeInclusive<i64>>> {
    let range = |item: &str| {
        // A sign in front makes a position outside the word, not a range.
        let ends = item.split_once('-').filter(|(first, _)| !first.is_empty());
        let (first, last) = ends.unwrap_or((item, item));
        match (first.trim().parse::<i64>(), last.trim().parse()) {
            (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
            _ => Err(ErrorCode::MalformedRequest.because(format!(
                "the query's `{name}` holds `{}`; give positions and rising ranges, such as \
                 {name}=3,17,200-231",
                excerpt(item)
            ))),
        }
    };
    text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(range).collect()
}
