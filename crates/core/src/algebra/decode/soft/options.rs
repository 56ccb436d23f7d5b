//! What a user may ask of a soft decoder, and what is then done. `None` is `auto`, or the default.

use crate::algebra::Work;
use crate::algebra::decode::options::named;
use crate::algebra::decode::{RootFinder, Solver};

named!(SoftAlgorithm {
    KoetterVardy = "koetter_vardy",
    Chase = "chase",
    Gmd = "gmd",
});

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SoftOptions {
    pub algorithm: Option<SoftAlgorithm>,
    pub list_size: Option<usize>,
    pub test_positions: Option<usize>,
    pub solver: Option<Solver>,
    pub root_finder: Option<RootFinder>,
}

/// The options as used, where `None` does not apply, and the cost of a word that needs the whole
/// search.
#[derive(Clone, Debug, PartialEq)]
pub struct SoftPlan {
    pub algorithm: SoftAlgorithm,
    pub list_size: Option<usize>,
    pub test_positions: Option<usize>,
    pub solver: Option<Solver>,
    pub root_finder: Option<RootFinder>,
    pub seconds: f64,
    pub bytes: usize,
}

/// Centuries: what is refused even where there is no deadline.
const ENDLESS_SECONDS: f64 = 1e10;

impl SoftPlan {
    fn fits_time(&self, work: &Work) -> bool {
        self.seconds
            <= ENDLESS_SECONDS.min(work.time_left().map_or(f64::MAX, |left| left.as_secs_f64()))
    }

    /// Whether one word fits the time left and the memory budget.
    pub fn is_affordable(&self, work: &Work) -> bool {
        self.fits_time(work) && self.bytes <= work.memory_limit()
    }
}
