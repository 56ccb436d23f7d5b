//! What a user may ask of a decoder, and what is then done. `None` is `auto`, or the default.

use crate::algebra::Work;
pub use crate::algebra::module::Solver;
pub use crate::algebra::roots::RootFinder;

/// Defines an enum with the names that the API gives its values. Those after a `;` appear in replies
/// alone, and are not among `ALL`.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$value_doc:meta])* $value:ident = $name:literal,)* $(; $reported:ident = $reported_name:literal,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $type { $($(#[$value_doc])* $value,)* $($reported,)? }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$value),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$value => $name,)* $(Self::$reported => $reported_name,)? }
            }
        }
    };
}
pub(super) use named;

named!(Algorithm {
    Unique = "unique",
    GuruswamiSudan = "guruswami_sudan",
    MultiTrial = "multi_trial",
    Wu = "wu",
    Power = "power",
    Patterson = "patterson",
    ; Enumeration = "enumeration",
});

named!(Formulation {
    Interpolation = "interpolation",
    Syndrome = "syndrome",
});

named!(
    /// Strongest first.
    Guarantee {
        /// Every codeword within the radius.
        Complete = "complete",
        /// Every closest one within it.
        Closest = "closest",
        Partial = "partial",
    }
);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DecoderOptions {
    pub radius: Option<usize>,
    pub algorithm: Option<Algorithm>,
    pub multiplicity: Option<usize>,
    pub list_size: Option<usize>,
    pub solver: Option<Solver>,
    pub root_finder: Option<RootFinder>,
    pub formulation: Option<Formulation>,
}

impl DecoderOptions {
    /// Whether s or ℓ is given.
    pub fn has_parameters(&self) -> bool {
        self.multiplicity.is_some() || self.list_size.is_some()
    }
}

/// The options as used, where `None` does not apply, and the cost of one word.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub radius: usize,
    pub algorithm: Algorithm,
    pub multiplicity: Option<usize>,
    pub list_size: Option<usize>,
    pub solver: Option<Solver>,
    pub root_finder: Option<RootFinder>,
    pub formulation: Option<Formulation>,
    pub guarantee: Guarantee,
    pub seconds: f64,
    pub bytes: usize,
}

impl Plan {
    /// Whether one word fits the time left and the memory budget.
    pub fn is_affordable(&self, work: &Work) -> bool {
        self.bytes <= work.memory_limit()
            && work.time_left().is_none_or(|left| self.seconds <= left.as_secs_f64())
    }

    /// A complete decoder with no further options.
    pub fn plain(algorithm: Algorithm, radius: usize, seconds: f64, bytes: usize) -> Self {
        Self {
            radius,
            algorithm,
            multiplicity: None,
            list_size: None,
            solver: None,
            root_finder: None,
            formulation: None,
            guarantee: Guarantee::Complete,
            seconds,
            bytes,
        }
    }
}
