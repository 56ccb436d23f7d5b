//! What each solver costs on one core, from the sizes alone.

use super::Solver;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::product_seconds;

/// Nanoseconds to start one multiply-add.
const CALL: f64 = 8.0;

/// The sizes of a module of full rank.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub columns: usize,
    /// The number of linear conditions, which is the degree of the determinant.
    pub conditions: usize,
    /// The number of congruences, or of series at one value of x.
    pub equations: usize,
    /// The largest degree in x of a generator or a modulus.
    pub degree: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub seconds: f64,
    pub bytes: usize,
}

/// Nanoseconds for a product of square matrices with entries this long.
fn product<S: Symbol>(field: &Field<S>, size: usize, len: f64) -> f64 {
    1e9 * product_seconds(field, [size; 3], [len as usize + 1; 2])
}

/// Nanoseconds for Kötter's iteration.
fn iteration<S: Symbol>(field: &Field<S>, columns: usize, conditions: usize) -> f64 {
    let row = (conditions + columns + 64) as f64 * field.symbol_cost();
    conditions as f64 * (columns + 4) as f64 * (CALL + row)
}

/// Nanoseconds to join the two halves of these conditions, which come in blocks of this mean length.
fn joining<S: Symbol>(field: &Field<S>, columns: usize, conditions: usize, block: f64) -> f64 {
    let (half, lanes) = (conditions as f64 / 2.0, (columns * columns.next_multiple_of(32)) as f64);
    let residual = half * (4.0 * CALL + block * lanes * field.symbol_cost());
    residual + 1.5 * product(field, columns, half / columns as f64 + 1.0)
}

pub(super) fn halving_pays<S: Symbol>(field: &Field<S>, columns: usize, conditions: usize, block: f64) -> bool {
    let saved = iteration(field, columns, conditions) - 2.0 * iteration(field, columns, conditions / 2);
    conditions >= 256 && saved > joining(field, columns, conditions, block)
}

fn by_halves<S: Symbol>(field: &Field<S>, columns: usize, conditions: usize, block: f64) -> f64 {
    if !halving_pays(field, columns, conditions, block) {
        return iteration(field, columns, conditions);
    }
    2.0 * by_halves(field, columns, conditions / 2, block) + joining(field, columns, conditions, block)
}

impl Solver {
    pub fn estimate<S: Symbol>(self, field: &Field<S>, size: &Size) -> Estimate {
        let (m, conditions, degree) = (size.columns as f64, size.conditions as f64, size.degree as f64 + 1.0);
        let (equations, symbol) = (size.equations.max(1) as f64, field.symbol_cost());
        // How far the sum of the row degrees has to fall.
        let defect = (m * degree - conditions).max(conditions) / 2.0;
        let (nanoseconds, symbols) = match self {
            Self::InterpolationBasis => {
                let block = (degree / field.order() as f64).max(1.0);
                (by_halves(field, size.columns, size.conditions, block), 12.0 * m * (conditions + m))
            }
            Self::MuldersStorjohann | Self::LeeOSullivan => {
                (defect * m / 2.0 * m * (CALL + symbol * degree / 2.0), 2.0 * m * m * degree)
            }
            Self::Alekhnovich => {
                let levels = (degree / m).max(2.0).log2();
                (2.0 * m * levels * product(field, size.columns, degree) * defect / (m * degree), 12.0 * m * m * degree)
            }
            Self::Gjv => {
                let lifting = (4.0 * m.log2() + 8.0) * product(field, size.columns, 1.5 * degree);
                (lifting + by_halves(field, 2 * size.columns, 2 * size.columns * (size.degree + 1), 1.0), 40.0 * m * m * degree)
            }
            Self::DemandDriven => {
                (m * conditions * (4.0 * CALL + 4.0 * symbol * conditions), m * (m + 2.0 * equations) * degree)
            }
            Self::LinearAlgebra => (conditions.powi(3) * symbol / 2.0, 2.0 * conditions * (conditions + m)),
        };
        Estimate { seconds: nanoseconds * 1e-9, bytes: (symbols * size_of::<S>() as f64) as usize }
    }
}
