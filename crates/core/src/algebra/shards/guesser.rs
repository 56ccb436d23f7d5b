//! Transforms that fill in many missing message symbols at once, or all but a few dimensions of them.

use std::sync::Arc;

use super::locator::Locator;
use super::rows::Strip;
use crate::algebra::code::Code;
use crate::algebra::code::systematic::{AdditiveGrid, extension_costs, least_extension};
use crate::algebra::curve::Vanishing;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::{Cx, PartKind};

const GRID: PartKind = PartKind { name: "shard_grid", purpose: "a plan for the points" };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuesserKind {
    /// For points on an additive grid.
    Locator,
    /// For any evaluation code: interpolate, reduce by the basis that vanishes on the known
    /// positions, and evaluate.
    Interpolation,
}

pub enum Guesser<S> {
    Locator(Box<Locator<S>>),
    Interpolation { vanishing: Box<Vanishing<S>>, known: Vec<usize>, filled: Vec<usize> },
}

/// Whether the code's symbols are the values of functions of `code.evaluation`, at all positions.
fn is_evaluated<S: Symbol>(code: &Code<S>) -> bool {
    !code.construction.is_subfield_subcode() && code.evaluation.n() == code.parameters.n
}

fn grid<S: Symbol>(cx: Cx<S>, code: &Code<S>) -> Option<Arc<AdditiveGrid<S>>> {
    let ring = &code.construction.monomials()?.ring;
    let build = |cx: Cx<S>| {
        let grid = AdditiveGrid::new(cx, ring).map(Arc::new);
        (grid.as_ref().map_or(0, |grid| grid.bytes()), grid)
    };
    Option::clone(&code.evaluation.kept.get(cx, &GRID, &[], build))
}

impl GuesserKind {
    /// Rough nanoseconds for the set-up and for each word, and the dimensions left in doubt. None if
    /// it does not apply.
    pub fn estimate<S: Symbol>(
        self,
        cx: Cx<S>,
        code: &Code<S>,
        known: &[usize],
        filled: usize,
    ) -> Option<([f64; 2], usize)> {
        match self {
            _ if !is_evaluated(code) => None,
            Self::Locator => {
                let (ring, grid) = (&code.construction.monomials()?.ring, grid(cx, code)?);
                Some(Locator::estimate(cx, ring, &grid, [known.len(), filled]))
            }
            Self::Interpolation => (known.len() >= code.parameters.k)
                .then(|| (extension_costs(cx, &code.evaluation.punctured(known)), 0)),
        }
    }
}

impl<S: Symbol> Guesser<S> {
    /// From the `known` positions to those `filled`, of which there must be one. With it come rows
    /// that span what its answers may be off by. None if it does not apply.
    pub fn new(
        cx: Cx<S>,
        code: &Code<S>,
        kind: GuesserKind,
        [known, filled]: [&[usize]; 2],
    ) -> Option<(Self, Matrix<S>)> {
        match kind {
            _ if known.is_empty() || !is_evaluated(code) => None,
            GuesserKind::Locator => {
                let (monomials, grid) = (code.construction.monomials()?, grid(cx, code)?);
                let (locator, doubts) = Locator::new(cx, monomials, grid, [known, filled]);
                Some((Self::Locator(Box::new(locator)), doubts))
            }
            GuesserKind::Interpolation => {
                let vanishing =
                    Box::new(Vanishing::new(cx, code.evaluation.punctured(known).ring(), 1));
                // A message's function is then its own normal form.
                let lengths = code.evaluation.message_lengths(cx);
                let fits = lengths.iter().zip(vanishing.degrees()).all(|(len, most)| len <= most);
                let doubts = Matrix::zero(0, filled.len());
                let (known, filled) = (known.to_vec(), filled.to_vec());
                fits.then_some((Self::Interpolation { vanishing, known, filled }, doubts))
            }
        }
    }

    pub fn scratch_rows(&self, code: &Code<S>) -> usize {
        match self {
            Self::Locator(locator) => locator.scratch_rows(),
            Self::Interpolation { .. } => code.parameters.n,
        }
    }

    /// From a row for each known position to one for each position to fill.
    pub fn fill(
        &self,
        cx: Cx<S>,
        code: &Code<S>,
        given: Strip<S>,
        scratch: &mut [S],
        rows: &mut [S],
    ) {
        match self {
            Self::Locator(locator) => locator.fill(cx, given, scratch, rows),
            Self::Interpolation { vanishing, known, filled } => {
                let lanes = given.lanes;
                let words = &mut scratch[..code.parameters.n * lanes];
                let _room = cx.reserve::<S>(3 * words.len(), "a batch of words");
                for (i, &position) in known.iter().enumerate() {
                    words[position * lanes..][..lanes].copy_from_slice(given.row(i));
                }
                let words = least_extension(cx, &code.evaluation, vanishing, words);
                for (&position, row) in filled.iter().zip(rows.chunks_exact_mut(lanes)) {
                    row.copy_from_slice(&words[position * lanes..][..lanes]);
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Locator(locator) => locator.bytes(),
            // The basis is prepared for division on first use, which about doubles it.
            Self::Interpolation { vanishing, known, filled } => {
                2 * vanishing.bytes() + size_of::<usize>() * (known.len() + filled.len())
            }
        }
    }
}
