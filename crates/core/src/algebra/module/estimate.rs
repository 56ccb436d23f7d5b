//! What each solver costs on one core, from the sizes alone.

use super::solver::Solver;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::{direct_evaluation_limit, product_seconds};

/// Nanoseconds to start one multiply-add.
const CALL: f64 = 16.0;
/// Nanoseconds that even the smallest problem takes.
const SETUP: f64 = 5e3;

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

/// How conditions lie, which sets the cost of applying a basis to them.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layout {
    /// The mean length of a block.
    pub block: f64,
    /// For each condition, how often the basis or one of its derivatives is evaluated.
    pub evaluations: f64,
}

impl Layout {
    /// The coefficients of power series, which take a product and no evaluation.
    pub const SERIES: Self = Self { block: 1.0, evaluations: 0.0 };
    /// One condition at each value of x.
    pub const POINTS: Self = Self { block: 1.0, evaluations: 1.0 };
}

/// Nanoseconds for Kötter's iteration. The product of the pivot by x costs about six rows.
fn iteration<S: Symbol>(field: &Field<S>, columns: usize, conditions: usize) -> f64 {
    let row = (conditions + columns + 64) as f64 * field.symbol_cost();
    conditions as f64 * (columns + 6) as f64 * (CALL + 1.3 * row)
}

/// Nanoseconds for each point to evaluate a square matrix with entries this long, and to apply it
/// by way of interpolation instead.
fn at_each_point<S: Symbol>(field: &Field<S>, size: usize, len: f64) -> [f64; 2] {
    let (m, symbol) = (size as f64, field.symbol_cost());
    let direct = len.min(direct_evaluation_limit(field) as f64);
    let entry = 0.5 + 1.5 * symbol * direct;
    [
        m * m * entry,
        5e3 / len
            + 60.0 * symbol * direct
            + m * (10.0 + 3.0 * entry)
            + product(field, size, len) / (m * len),
    ]
}

pub(super) fn interpolating_pays<S: Symbol>(field: &Field<S>, size: usize, len: usize) -> bool {
    let [evaluating, interpolating] = at_each_point(field, size, len as f64);
    interpolating < evaluating
}

/// Nanoseconds to join the bases of the two halves of these conditions.
fn joining<S: Symbol>(field: &Field<S>, columns: usize, conditions: usize, layout: Layout) -> f64 {
    let (half, m, symbol) = (conditions as f64 / 2.0, columns as f64, field.symbol_cost());
    let len = half / m + 1.0;
    let [evaluating, interpolating] = at_each_point(field, columns, len);
    let mut residual =
        3.0 * CALL + layout.block * m * (2.0 + symbol * m) + layout.evaluations * evaluating;
    if layout == Layout::POINTS {
        residual = residual.min(interpolating);
    }
    half * residual + 2.0 * product(field, columns, len)
}

pub(super) fn halving_pays<S: Symbol>(
    field: &Field<S>,
    columns: usize,
    conditions: usize,
    layout: Layout,
) -> bool {
    let saved =
        iteration(field, columns, conditions) - 2.0 * iteration(field, columns, conditions / 2);
    conditions >= 256 && saved > joining(field, columns, conditions, layout)
}

fn by_halves<S: Symbol>(
    field: &Field<S>,
    columns: usize,
    conditions: usize,
    layout: Layout,
) -> f64 {
    if !halving_pays(field, columns, conditions, layout) {
        return iteration(field, columns, conditions);
    }
    2.0 * by_halves(field, columns, conditions / 2, layout)
        + joining(field, columns, conditions, layout)
}

/// For a least approximant of this many series.
pub fn approximant_seconds<S: Symbol>(field: &Field<S>, columns: usize, order: usize) -> f64 {
    1e-9 * by_halves(field, columns, order, Layout::SERIES)
}

impl Solver {
    pub fn estimate<S: Symbol>(self, field: &Field<S>, size: &Size) -> Estimate {
        let (m, conditions, degree) =
            (size.columns as f64, size.conditions as f64, size.degree as f64 + 1.0);
        let (equations, symbol) = (size.equations.max(1) as f64, field.symbol_cost());
        // How far the sum of the row degrees has to fall.
        let defect = (m * degree - conditions).max(conditions) / 2.0;
        let (nanoseconds, symbols) = match self {
            Self::InterpolationBasis => {
                let block = (size.degree as f64 / field.order() as f64).max(1.0);
                let layout = Layout { block, evaluations: (degree / conditions).min(1.0) };
                (
                    by_halves(field, size.columns, size.conditions, layout),
                    12.0 * m * (conditions + m),
                )
            }
            Self::MuldersStorjohann | Self::LeeOSullivan => {
                (defect * m / 2.0 * m * (1.5 * CALL + 0.7 * symbol * degree), 2.0 * m * m * degree)
            }
            Self::Alekhnovich => {
                let levels = (degree / m).max(2.0).log2();
                (
                    0.8 * levels * product(field, size.columns, degree) * defect / degree,
                    12.0 * m * m * degree,
                )
            }
            Self::Gjv => {
                let lifting = (4.0 * m.log2() + 8.0) * product(field, size.columns, 1.5 * degree);
                let approximants = by_halves(
                    field,
                    2 * size.columns,
                    2 * size.columns * (size.degree + 1),
                    Layout::SERIES,
                );
                (0.7 * (lifting + approximants), 40.0 * m * m * degree)
            }
            Self::DemandDriven => {
                // The symbols of one Λ. A dot product is several times slower than a multiply-add.
                let lambda = (1.5 * (m - equations)).clamp(1.0, m.max(1.0)) * degree;
                (
                    (m + equations) * lambda / 2.0 * (4.0 * CALL + 5.0 * symbol * lambda),
                    m * (m + 2.0 * equations) * degree,
                )
            }
            Self::LinearAlgebra => (
                conditions.powi(2) * (10.0 + symbol * conditions),
                2.0 * conditions * (conditions + m),
            ),
        };
        Estimate {
            seconds: (SETUP + nanoseconds) * 1e-9,
            bytes: (symbols * size_of::<S>() as f64) as usize,
        }
    }
}
