//! Curves, and the rings of functions that codes are made of.

mod cab;
mod cab_points;
mod cab_ring;
mod differentials;
mod function;
mod ideal_ring;
mod local;
mod partial_basis;
mod plane;
mod punctured;
mod quotient;
mod ring;
mod separated;
mod staircase;
mod vanishing;

pub use cab::CabCurve;
pub use cab_ring::CabRing;
pub use differentials::Differentials;
pub use function::{Expansion, Function, Twist};
pub use ideal_ring::IdealRing;
pub use local::{basis_function, expansions, is_translation, local_series};
pub use plane::{MAX_DEGREE, Semigroup};
pub use plane::{Named, Place, PlaneCurve, PlaneRing, Prime, Site, WrittenCurve};
pub use punctured::Punctured;
pub use quotient::quotient;
pub use ring::{
    FunctionRing, PlaneCoordinates, from_lanes, leading_order, multiples_within, to_lanes,
};
pub use staircase::{Staircase, fibre_sizes, narrow_footprint};
pub use vanishing::Vanishing;
