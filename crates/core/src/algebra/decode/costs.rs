//! What the decoders share when they make offers: the options to weigh, and their costs.

use super::{DecoderOptions, Formulation, Task};
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::module::{Estimate, Size, Solver};
use crate::algebra::poly::product_seconds;
use crate::algebra::{Cx, Error, Result};

/// Seconds that any word takes.
const SETUP: f64 = 4e-5;
/// Seconds to write down one series of conditions, and for each of its columns.
const PUSH: f64 = 5e-8;
const PUSH_COLUMN: f64 = 5e-9;
/// Nanoseconds a symbol that a transform loses by having one word and not a batch.
const LONE_WORD: f64 = 4.0;
/// In odd characteristic, the short rows of one word's additive transform miss the vector kernels,
/// and it takes this many times as long.
const LONE_ODD_TRANSFORM: f64 = 6.0;
/// Nanoseconds to prepare one constant of a sum of products: in a large odd extension field, where
/// it is split into digits, and in the other fields whose symbols are wider than a byte.
const DIGITS_CONSTANT: f64 = 80.0;
const WIDE_CONSTANT: f64 = 8.0;
/// A basis of more symbols than this fits no machine, and its sizes may not fit an integer.
const HOPELESS_SYMBOLS: f64 = 1e14;

/// The named solver, or those that are the fastest somewhere.
pub fn solvers(options: &DecoderOptions) -> impl Iterator<Item = Solver> {
    let contenders = [Solver::InterpolationBasis, Solver::MuldersStorjohann, Solver::Alekhnovich];
    options.solver.as_ref().map_or(&contenders[..], std::slice::from_ref).to_vec().into_iter()
}

/// The named formulation if it applies, or else interpolation.
pub fn formulation<S: Symbol>(task: &Task<S>, options: &DecoderOptions) -> Result<Formulation> {
    let genus = task.punctured.ring().genus();
    if options.formulation == Some(Formulation::Syndrome) && task.punctured.ring().rank() > 1 {
        let detail = format!(
            "the syndrome formulation needs a curve of genus 0 on which x has a simple pole, and this one has genus {genus}; use interpolation"
        );
        return Err(Error::unsupported("/formulation", detail));
    }
    Ok(options.formulation.unwrap_or(Formulation::Interpolation))
}

/// A module problem and its setting up, in floating point because a request can make it vast.
pub struct Problem {
    /// These four as in [`Size`].
    pub columns: f64,
    pub conditions: f64,
    pub equations: f64,
    pub degree: f64,
    /// Series of conditions to write down.
    pub pushed: f64,
    /// Products of polynomials of that degree.
    pub products: f64,
}

impl Problem {
    pub fn estimate<S: Symbol>(&self, field: &Field<S>, solver: Solver) -> Estimate {
        let symbols = self.columns * (self.columns * (self.degree + 1.0)).max(self.conditions);
        if symbols > HOPELESS_SYMBOLS {
            let seconds = symbols * self.columns * field.symbol_cost() * 1e-9;
            return Estimate { seconds, bytes: (symbols * size_of::<S>() as f64) as usize };
        }
        let [columns, conditions, equations, degree] =
            [self.columns, self.conditions, self.equations, self.degree].map(|size| size as usize);
        // Given conditions, Demand-Driven makes a key equation of each series, with a column of its own.
        let has_right_sides = solver == Solver::DemandDriven && self.pushed > 0.0;
        let columns = columns + if has_right_sides { equations } else { 0 };
        let setup = Estimate {
            seconds: SETUP
                + self.pushed * (PUSH + PUSH_COLUMN * self.columns)
                + self.products * product_seconds(field, [1, 1, 1], [degree, degree]),
            bytes: 0,
        };
        in_turn(setup, solver.estimate(field, &Size { columns, conditions, equations, degree }))
    }
}

/// The cost of one step and then the other.
pub fn in_turn(first: Estimate, second: Estimate) -> Estimate {
    Estimate { seconds: first.seconds + second.seconds, bytes: first.bytes.max(second.bytes) }
}

/// Seconds to evaluate one function at the places, and to interpolate one word.
pub fn transform_seconds<S: Symbol>(cx: Cx<S>, task: &Task<S>) -> [f64; 2] {
    let ring = task.code.evaluation.ring();
    let (n, rank) = (ring.x_values().len(), ring.rank());
    // A short code and one with x and y exchanged do not decode on this grid, so it is not built.
    if let Some(monomials) = task.code.construction.monomials()
        && monomials.ring.rank() == rank
        && n > 2 * ring.genus()
    {
        let grid = monomials.ring.grid(cx);
        let (slots, len) = (grid.x_domain().slots(), grid.x_domain().points().len());
        let is_additive = cx.order().is_multiple_of(slots as u64);
        let is_lone = rank == 1 && is_additive && is_odd_extension(cx.field);
        let in_batch = grid.cost(cx) * if is_lone { LONE_ODD_TRANSFORM } else { 1.0 };
        let evaluation = 1e-9 * (in_batch + LONE_WORD * n as f64);
        // A transform that visits other points too leaves a division, which is two products.
        let products = if slots > len { 2.0 } else { 0.0 };
        let division = products * product_seconds(&cx, [1, 1, rank], [len, len]);
        return [evaluation, evaluation + division];
    }
    let (len, lanes) = (n.div_ceil(rank).max(2), rank.min(n).max(1));
    let tree = f64::from(len.ilog2()) * product_seconds(&cx, [1, 1, lanes], [len, len]);
    if ring.plane_model().is_some() {
        return [tree; 2];
    }
    let size = Size { columns: rank + 1, conditions: n, equations: rank, degree: len };
    [tree, Solver::InterpolationBasis.estimate(cx.field, &size).seconds]
}

/// Seconds to check one proposal, which is to unencode it.
pub fn check_seconds<S: Symbol>(cx: Cx<S>, task: &Task<S>) -> f64 {
    let ([evaluation, interpolation], code) = (transform_seconds(cx, task), task.code);
    if code.encoder.information_set().is_none() {
        return interpolation;
    }
    let parities = code.parameters.k as f64 * (code.parameters.n - code.parameters.k) as f64;
    let table = 1e-9 * parities * cx.symbol_cost() + constants_seconds(cx.field, code.parameters.k);
    table.min(evaluation + interpolation)
}

/// Seconds that a table spends on taking this many symbols as constants, besides their products.
pub fn constants_seconds<S: Symbol>(field: &Field<S>, count: usize) -> f64 {
    let each = match size_of::<S>() {
        1 => 0.0,
        _ if is_odd_extension(field) => DIGITS_CONSTANT,
        _ => WIDE_CONSTANT,
    };
    1e-9 * each * count as f64
}

fn is_odd_extension<S: Symbol>(field: &Field<S>) -> bool {
    field.characteristic() > 2 && field.degree() > 1
}
