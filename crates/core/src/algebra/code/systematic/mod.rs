//! Systematic encoding: the generator matrix is the reduced row echelon form, so the message
//! stands at the first information set.

mod additive_grid;
mod by_syndromes;
mod choice;
mod costs;
mod elimination;
mod encoder;
mod fibres;
mod form;
mod information_set;
mod interpolation;
mod multiples;
mod one_more_position;
#[cfg(test)]
mod route_tests;
mod subcode;
mod subfield;
#[cfg(test)]
pub mod tests;
mod truncated;

pub use additive_grid::AdditiveGrid;
pub use encoder::Systematic;
pub use form::{End, Form, Rows, complement};
pub use interpolation::{extension_costs, least_extension};
