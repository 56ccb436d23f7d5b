//! Shards: a batch with a row for each position, of which some are at hand and others wanted.
//!
//! Every word lacks the same positions, so no decoder is needed. A [`recipe`] is made once for the
//! pattern, and then runs across the lanes of the shards as they lie. It also says what the shards
//! beyond the needed ones should hold, and only if they do not is a decoder asked which are corrupt.

mod choice;
mod corrupt;
mod guesser;
mod locator;
mod pattern;
mod plan;
mod rebuild;
mod recipe;
mod reencoding;
mod rows;
#[cfg(test)]
mod tests;

pub use plan::shards_to_read;
pub use rebuild::{Shards, rebuild};
