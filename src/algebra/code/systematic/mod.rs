//! Systematic encoding: the generator matrix is the reduced row echelon form, so the message
//! stands at the first information set.

mod elimination;
mod encoder;
mod fibres;
mod form;
mod subfield;
#[cfg(test)]
pub mod tests;

pub use encoder::Systematic;
pub use form::{End, Form};
