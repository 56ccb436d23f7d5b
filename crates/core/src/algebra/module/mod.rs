//! Submodules of F[x]^m under weights: reduced bases, least vectors and normal forms.
//!
//! Vectors are rows. The term x^d in column j has *degree* `scale`·d + `shifts[j]`, and of two terms
//! of one degree the right one is greater. A row's degree and *leading position* are those of its
//! greatest term. Rows with distinct leading positions are in *weak Popov form*: they are a minimal
//! Gröbner basis, and each is least among the module's vectors with its leading position.
//!
//! A module is given by generators ([`reduce`]), by vanishing conditions ([`Conditions`]) or by
//! congruences ([`KeyEquations`]).

mod alekhnovich;
mod approximant;
mod blocks;
mod conditions;
mod demand_driven;
mod estimate;
mod factors;
mod generators;
mod gjv;
mod interpolation;
mod key_equations;
mod koetter;
mod linear_algebra;
mod packed;
mod prepared;
mod refinement;
mod residual;
mod row;
mod row_operations;
mod solver;
#[cfg(test)]
mod tests;
mod weights;

pub use approximant::least_approximant;
pub use conditions::{Conditions, interpolation_basis};
pub use estimate::{Estimate, Size, approximant_seconds};
pub use generators::reduce;
pub use key_equations::KeyEquations;
pub use prepared::PreparedBasis;
pub use refinement::RefinedBasis;
pub use row::Row;
pub use row_operations::popov;
pub use solver::{Reducer, Solver};
pub use weights::{Goal, Weights};
