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
mod conditions;
mod demand_driven;
mod estimate;
mod factors;
mod gjv;
mod interpolation;
mod key_equations;
mod koetter;
mod linear_algebra;
mod packed;
mod prepared;
mod residual;
mod row_operations;
#[cfg(test)]
mod tests;
mod weights;

pub use conditions::Conditions;
pub use estimate::{Estimate, Size};
pub use interpolation::interpolation_basis;
pub use key_equations::KeyEquations;
pub use prepared::PreparedBasis;
pub use row_operations::popov;
pub use weights::{Goal, Weights};

use super::Cx;
use super::field::Symbol;
use super::poly::Poly;

pub type Row<S> = Vec<Poly<S>>;

/// A way to find a least vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Solver {
    InterpolationBasis,
    MuldersStorjohann,
    LeeOSullivan,
    Alekhnovich,
    Gjv,
    DemandDriven,
    LinearAlgebra,
}

/// A solver that starts from generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reducer {
    MuldersStorjohann,
    LeeOSullivan,
    Alekhnovich,
    Gjv,
}

impl Solver {
    pub const ALL: [Self; 7] = [
        Self::InterpolationBasis,
        Self::MuldersStorjohann,
        Self::LeeOSullivan,
        Self::Alekhnovich,
        Self::Gjv,
        Self::DemandDriven,
        Self::LinearAlgebra,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::InterpolationBasis => "interpolation_basis",
            Self::MuldersStorjohann => "mulders_storjohann",
            Self::LeeOSullivan => "lee_osullivan",
            Self::Alekhnovich => "alekhnovich",
            Self::Gjv => "gjv",
            Self::DemandDriven => "demand_driven",
            Self::LinearAlgebra => "linear_algebra",
        }
    }

    pub fn reducer(self) -> Option<Reducer> {
        match self {
            Self::MuldersStorjohann => Some(Reducer::MuldersStorjohann),
            Self::LeeOSullivan => Some(Reducer::LeeOSullivan),
            Self::Alekhnovich => Some(Reducer::Alekhnovich),
            Self::Gjv => Some(Reducer::Gjv),
            Self::InterpolationBasis | Self::DemandDriven | Self::LinearAlgebra => None,
        }
    }
}

/// A basis in weak Popov form of the module that `generators` span, by rising leading position.
///
/// GJV is defined for nonsingular square matrices only; Alekhnovich's algorithm takes the others.
pub fn reduce<S: Symbol>(
    cx: Cx<S>,
    generators: Vec<Row<S>>,
    weights: &Weights,
    reducer: Reducer,
) -> Vec<Row<S>> {
    let mut rows = match reducer {
        Reducer::MuldersStorjohann => row_operations::mulders_storjohann(cx, generators, weights),
        Reducer::LeeOSullivan => row_operations::lee_osullivan(cx, generators, weights),
        Reducer::Alekhnovich => alekhnovich::reduce(cx, generators, weights),
        Reducer::Gjv => gjv::reduce(cx, &generators, weights)
            .unwrap_or_else(|| alekhnovich::reduce(cx, generators, weights)),
    };
    rows.sort_by_cached_key(|row| weights.leading(row).map(|(_, position)| position));
    rows
}

/// The most coefficients that an entry has.
fn longest<S>(row: &[Poly<S>]) -> usize {
    row.iter().map(|entry| entry.len()).max().unwrap_or(0)
}

fn unit_row<S: Symbol>(columns: usize, position: usize, entry: Poly<S>) -> Row<S> {
    let mut row = vec![Poly::zero(); columns];
    row[position] = entry;
    row
}
