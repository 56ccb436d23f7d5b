//! Codes: their families, parameters and encoders. A batch is whole words end to end.

mod affine;
mod ag;
mod alphabet;
mod any;
mod bases;
mod batches;
mod bch;
mod checks;
mod context;
mod cosets;
#[cfg(test)]
pub mod derived_tests;
mod differences;
mod dual;
mod encoder;
mod evaluation;
mod exchanged;
mod family;
mod goppa;
mod groebner;
mod grs;
pub mod inputs;
pub mod lanes;
mod monomial;
mod one_point;
mod packed;
mod parameters;
mod patterns;
mod power_sums;
mod reed_solomon;
mod reshaping;
mod roots;
mod selection;
mod short;
mod spec;
mod subfield;
pub mod systematic;
#[cfg(test)]
pub mod tests;

pub use ag::Divisor;
pub use alphabet::Subfield;
pub use any::AnyCode;
pub use context::{Checks, Code, Construction, PoleAmongPositions};
pub use cosets::{LANE_STEP, Zeros};
pub use encoder::{Encoder, EncodingMethod};
pub use evaluation::EvaluationCode;
pub use grs::grs_encoder;
pub use monomial::MonomialEncoder;
pub use packed::{Limbs, PackedCode, copy_bits, load_limb, store_limb};
pub use parameters::{Parameters, johnson_radius};
pub use power_sums::PowerSums;
pub use roots::Root;
pub use spec::*;
