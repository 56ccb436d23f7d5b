//! Reduction of a module that is given by generators.

use super::row::Row;
use super::solver::Reducer;
use super::weights::Weights;
use super::{alekhnovich, gjv, row_operations};
use crate::algebra::field::Symbol;
use crate::algebra::{Arrange, Cx};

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
    rows.arrange_by_key(|row| weights.leading(row).map(|(_, position)| position));
    rows
}
