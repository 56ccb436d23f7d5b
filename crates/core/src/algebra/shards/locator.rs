//! Erased values from a locator and a derivative, on an additive grid. On the line this is the
//! erasure decoder of Lin, Chung and Han.
//!
//! Let Λ be the least function that vanishes on every slot that is not known. For a codeword's
//! function f, the product Λ·f is then known on the whole grid, and where Λ vanishes its derivative
//! is Λ′·f. Two things are left in doubt on a curve. Some zeros of Λ are double. And Λ may have a pole
//! order up to g more than it has erasures, so that Λ·f differs from its interpolant h by V(x)·u,
//! where V vanishes on the grid and u is a small function. That adds a multiple of u to h′.

use std::ops::Range;
use std::sync::Arc;

use super::pattern::push_monomials;
use super::rows::Strip;
use crate::algebra::Cx;
use crate::algebra::code::MonomialEncoder;
use crate::algebra::code::systematic::AdditiveGrid;
use crate::algebra::curve::{CabRing, Function, FunctionRing, Vanishing, multiples_within};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;

/// The first transform takes its rows in blocks of this many, while they are in the cache.
const BLOCK_ROWS: usize = 256;
/// The last transform stops at a multiple of this share of the grid.
const TRUNCATION: usize = 16;

pub struct Locator<S> {
    grid: Arc<AdditiveGrid<S>>,
    /// For each slot, its index among the known positions and Λ there over the multiplier, or 0.
    known: Vec<(u32, S)>,
    /// The slot of each position to fill, and the multiplier over Λ′ there, or 0.
    filled: Vec<(u32, S)>,
    /// By rising slots.
    fibres: Vec<Fibre<S>>,
}

/// The part of h′ that comes through y, which is (dy/dx)·Σ h(Q)/(y − y_Q) over the fibre's other points.
struct Fibre<S> {
    /// Among the positions to fill.
    rows: Range<usize>,
    /// The known points Q, and for each row their factors.
    slots: Vec<u32>,
    matrix: Vec<S>,
}

impl<S: Symbol> Locator<S> {
    /// Rough nanoseconds for the set-up and for each word, and the dimensions left in doubt.
    pub fn estimate(
        cx: Cx<S>,
        ring: &CabRing<S>,
        grid: &AdditiveGrid<S>,
        [known, filled]: [usize; 2],
    ) -> ([f64; 2], usize) {
        let (genus, rank, slots) = (ring.genus(), ring.rank(), grid.slots());
        let excess = (ring.divisor_degree() + genus + 1).saturating_sub(known);
        let double = if rank > 1 { filled / cx.order() as usize } else { 0 };
        let products = 3 * slots * grid.butterflies.levels() / 2 + filled * rank / 2;
        let word = 1.5 * cx.symbol_cost() * products as f64 + 0.1 * (known + filled) as f64;
        let set_up = (200 * slots + 4 * (slots - known) * rank * rank) as f64;
        ([set_up, word], excess.saturating_sub(genus).max(excess / 4) + double)
    }

    /// With it come rows that span what its answers may be off by.
    pub fn new(
        cx: Cx<S>,
        monomials: &MonomialEncoder<S>,
        grid: Arc<AdditiveGrid<S>>,
        [known, filled]: [&[usize]; 2],
    ) -> (Self, Matrix<S>) {
        let (ring, code, height) = (&monomials.ring, &monomials.code, grid.offsets.len());
        let _room = cx.reserve::<S>(24 * grid.slots() + filled.len() * height, "a locator");
        let mut is_known = vec![false; grid.slots()];
        known.iter().for_each(|&position| is_known[grid.slot_of[position] as usize] = true);
        let (locator, order) = least_locator(cx, ring, &grid, &is_known);

        let by_x: Function<S> = locator.iter().map(|row| row.derivative(&cx)).collect();
        let odd_row = |j: usize| locator.get(j + 1).filter(|_| j.is_multiple_of(2)).cloned();
        let by_y: Function<S> = (0..height).map(|j| odd_row(j).unwrap_or_default()).collect();
        let equation = ring.curve().rows();
        let slope = vec![equation[0].derivative(&cx).scaled(&cx, cx.inv(equation[1][0]))];
        let [values, mut derivatives, by_y, slopes] =
            [locator, by_x, by_y, slope].map(|f| ring.evaluate(cx, &f, 0));
        cx.add_products(&mut derivatives, &by_y, &slopes);

        let at = |factors: Option<&[S]>, i: usize| factors.map_or(S::ONE, |factors| factors[i]);
        let mut before = vec![(0, S::ZERO); grid.slots()];
        for (&i, index) in known.iter().zip(0..) {
            let scale = cx.mul(values[i], at(code.inverse_multipliers(), i));
            before[grid.slot_of[i] as usize] = (index, scale);
        }
        let after = |&i: &usize| match derivatives[i].is_zero() {
            true => (grid.slot_of[i], S::ZERO),
            false => (grid.slot_of[i], cx.div(at(code.multipliers(), i), derivatives[i])),
        };
        let mut this = Self {
            known: before,
            filled: filled.iter().map(after).collect(),
            fibres: Vec::new(),
            grid: grid.clone(),
        };
        let mut start = 0;
        for rows in this.filled.chunk_by(|a, b| a.0 as usize / height == b.0 as usize / height) {
            cx.check();
            let (first, slope) = (rows[0].0 - rows[0].0 % height as u32, slopes[filled[start]]);
            let slots: Vec<u32> =
                (first..first + height as u32).filter(|&slot| is_known[slot as usize]).collect();
            let mut matrix = Vec::with_capacity(rows.len() * slots.len());
            for &(slot, scale) in rows {
                let entry = |other: &u32| cx.div(scale, grid.offsets[(slot ^ other) as usize]);
                matrix.extend(slots.iter().map(entry));
            }
            cx.scale(&mut matrix, slope);
            if !slots.is_empty() {
                this.fibres.push(Fibre { rows: start..start + rows.len(), slots, matrix });
            }
            start += rows.len();
        }
        this.fibres.sort_unstable_by_key(|fibre| fibre.slots[0]);
        let excess = order + ring.divisor_degree() as i64 - grid.slots() as i64;
        let doubts = this.doubts(cx, ring, filled, excess);
        (this, doubts)
    }

    /// What each u of pole order up to `excess` adds to the answers, and a unit for each double zero.
    fn doubts(&self, cx: Cx<S>, ring: &CabRing<S>, filled: &[usize], excess: i64) -> Matrix<S> {
        let pick = |values: &[S]| filled.iter().map(|&i| values[i]).collect::<Vec<S>>();
        let (xs, ys) = (pick(ring.x_values()), pick(ring.y_values()));
        let first: Vec<S> = self.filled.iter().map(|&(_, scale)| scale).collect();
        let double: Vec<usize> = (0..first.len()).filter(|&i| first[i].is_zero()).collect();
        let counts = ring.orders(cx, 0).into_iter();
        let counts: Vec<_> = counts.map(|it| multiples_within(it, excess, ring.rank())).collect();
        let height = double.len() + counts.iter().sum::<usize>();
        let _room = cx.reserve::<S>(2 * height * filled.len(), "a locator");
        let mut doubts = Matrix::zero(double.len(), filled.len());
        double.iter().enumerate().for_each(|(row, &i)| doubts.row_mut(row)[i] = S::ONE);
        push_monomials(cx, &mut doubts, first, [&xs, &ys], &counts);
        doubts
    }

    pub fn scratch_rows(&self) -> usize {
        self.grid.slots()
    }

    /// From a row for each known position to one for each position to fill.
    pub fn fill(&self, cx: Cx<S>, known: Strip<S>, scratch: &mut [S], filled: &mut [S]) {
        let (butterflies, lanes, slots) = (&self.grid.butterflies, known.lanes, self.grid.slots());
        let (data, levels) = (&mut scratch[..slots * lanes], butterflies.levels());
        let rows = BLOCK_ROWS.clamp(self.grid.offsets.len(), slots);
        let (low, mut fibres) = (rows.ilog2() as usize, self.fibres.iter().peekable());
        let mut offsets = Vec::new();
        filled.fill(S::ZERO);
        for (number, block) in data.chunks_exact_mut(rows * lanes).enumerate() {
            let first = number * rows;
            block.fill(S::ZERO);
            for (row, &(index, scale)) in block.chunks_exact_mut(lanes).zip(&self.known[first..]) {
                cx.add_scaled(row, scale, known.row(index as usize));
            }
            while let Some(fibre) = fibres.next_if(|it| (it.slots[0] as usize) < first + rows) {
                offsets.clear();
                offsets.extend(fibre.slots.iter().map(|&slot| (slot as usize - first) * lanes));
                let sums = &mut filled[fibre.rows.start * lanes..fibre.rows.end * lanes];
                cx.combine(sums, lanes, &fibre.matrix, block, &offsets);
            }
            butterflies.run(cx, 0..low, number, block, true);
        }
        butterflies.run(cx, low..levels, 0, data, true);
        // h itself is 0 at the positions to fill, so it may stay.
        butterflies.add_derivative(cx, data);
        let last = self.filled.iter().fold(0, |last, &(slot, _)| last.max(slot as usize));
        let wanted = (last + 1).next_multiple_of(slots.div_ceil(TRUNCATION));
        butterflies.run_first(cx, levels, 0, data, wanted * lanes);
        for (&(slot, scale), row) in self.filled.iter().zip(filled.chunks_exact_mut(lanes)) {
            cx.add_scaled(row, scale, &data[slot as usize * lanes..][..lanes]);
        }
    }

    pub fn bytes(&self) -> usize {
        let fibre =
            |it: &Fibre<S>| size_of_val(it) + size_of_val(&it.matrix[..]) + 4 * it.slots.len();
        let fibres: usize = self.fibres.iter().map(fibre).sum();
        size_of_val(&self.known[..]) + size_of_val(&self.filled[..]) + fibres
    }
}

/// Λ, and its pole order. A fibre with no point of the code may have none on the curve either, but a
/// factor in x covers it all the same.
fn least_locator<S: Symbol>(
    cx: Cx<S>,
    ring: &CabRing<S>,
    grid: &AdditiveGrid<S>,
    is_known: &[bool],
) -> (Function<S>, i64) {
    let (mut absent, mut points, rank) = (Vec::new(), [Vec::new(), Vec::new()], ring.rank());
    for (&(x, first), is_known) in grid.fibres.iter().zip(is_known.chunks_exact(rank)) {
        let Some(first) = first else {
            absent.push(x);
            continue;
        };
        for (&offset, _) in grid.offsets.iter().zip(is_known).filter(|(_, known)| !**known) {
            points[0].push(x);
            points[1].push(cx.add(first, offset));
        }
    }
    let basis = Vanishing::new(cx, &CabRing::new(ring.curve().clone(), points, 0), 0);
    let orders = ring.orders(cx, 0);
    let order = |j: usize| orders[j] + (rank * (basis.degrees()[j] + absent.len())) as i64;
    let least = (0..rank).min_by_key(|&j| order(j)).expect("a row");
    let factor = Poly::from_roots(cx, &absent);
    (basis.row(cx, least).iter().map(|entry| entry.mul(cx, &factor)).collect(), order(least))
}
