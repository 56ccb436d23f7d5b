//! Erased values from a locator and a derivative, on an additive grid. On the line this is the
//! erasure decoder of Lin, Chung and Han.
//!
//! Let Λ be the least function that vanishes on every slot that is not known. For a codeword's
//! function f, the product Λ·f is then known on the whole grid, and where Λ vanishes its derivative
//! is Λ′·f. Two things stand in the way on a curve. Λ may have a pole order up to g more than it has
//! erasures, so that Λ·f differs from its interpolant h by V(x)·u, where V vanishes on the grid and u
//! is a small function. That adds a multiple of u to h′, which [`Probes`] find. And some zeros of Λ
//! are double, of which a multiple of the next such function cures most. The rest is left in doubt.

mod probes;
mod slopes;

use std::sync::Arc;

use probes::{Probes, term_counts};
use slopes::{Point, Slopes};

use super::pattern::push_monomials;
use super::rows::Strip;
use crate::algebra::Cx;
use crate::algebra::code::MonomialEncoder;
use crate::algebra::code::systematic::AdditiveGrid;
use crate::algebra::curve::{CabRing, Function, FunctionRing, Vanishing};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;

/// Rows come and go in blocks of at least this many, which are transformed while in the cache.
const BLOCK_ROWS: usize = 256;

pub struct Locator<S> {
    grid: Arc<AdditiveGrid<S>>,
    block: usize,
    /// For each slot, its index among the known positions and Λ there over the multiplier, or 0.
    known: Vec<(u32, S)>,
    /// At the positions to fill, times the multiplier over Λ′, or 0.
    filled: Slopes<S>,
    probing: Option<Probing<S>>,
}

struct Probing<S> {
    probes: Probes<S>,
    slopes: Slopes<S>,
    /// Λ′ over the multiplier, at each probe.
    scales: Vec<S>,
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
        let unknown = if excess < genus { 0 } else { (excess - genus).max(excess / 4) };
        ([set_up, word], unknown + double)
    }

    /// With it come rows that span what its answers may be off by.
    pub fn new(
        cx: Cx<S>,
        monomials: &MonomialEncoder<S>,
        grid: Arc<AdditiveGrid<S>>,
        [known, filled]: [&[usize]; 2],
    ) -> (Self, Matrix<S>) {
        let (ring, code, height) = (&monomials.ring, &monomials.code, grid.offsets.len());
        let symbols = 64 * grid.slots() + 4 * cx.order() as usize + filled.len() * height;
        let _room = cx.reserve::<S>(symbols, "a locator");
        let (slot, degree) = (|i: usize| grid.slot_of[i] as usize, ring.divisor_degree() as i64);
        let block = BLOCK_ROWS.clamp(height, grid.slots());
        // By Riemann's theorem two independent functions vanish as Λ does and keep u within this.
        let most = degree + ring.genus() as i64 + 1 - known.len() as i64;
        let probes = Probes::new(cx, ring, &grid, known, most, block);
        let mut is_known = vec![false; grid.slots()];
        known.iter().for_each(|&i| is_known[slot(i)] = true);
        probes.iter().flat_map(|it| &it.indices).for_each(|&i| is_known[slot(known[i])] = false);

        let equation = ring.curve().rows();
        let slope = [equation[0].derivative(&cx).scaled(&cx, cx.inv(equation[1][0]))];
        let slopes = ring.evaluate(cx, &slope, 0);
        let mut locators = least_locators(cx, ring, &grid, &is_known).into_iter();
        let (locator, order) = locators.next().expect("a row");
        let [mut values, mut derivatives] = with_derivatives(cx, ring, &locator, &slopes);
        let excess = |order: i64| order + degree - grid.slots() as i64;
        if let Some((next, order)) = locators.next()
            && excess(order) <= probes.as_ref().map_or(-1, |probes| probes.order)
            && filled.iter().any(|&i| derivatives[i].is_zero())
        {
            let [more_values, more_derivatives] = with_derivatives(cx, ring, &next, &slopes);
            let c = fewest_zeros(cx, [&derivatives, &more_derivatives], filled);
            cx.add_scaled(&mut values, c, &more_values);
            cx.add_scaled(&mut derivatives, c, &more_derivatives);
        }

        let at = |factors: Option<&[S]>, i: usize| factors.map_or(S::ONE, |factors| factors[i]);
        let unscaled =
            |values: &[S], i: usize| cx.mul(values[i], at(code.inverse_multipliers(), i));
        let mut before = vec![(0, S::ZERO); grid.slots()];
        for (&i, index) in known.iter().zip(0..) {
            before[slot(i)] = (index, unscaled(&values, i));
        }
        let after = |&i: &usize| match derivatives[i].is_zero() {
            true => S::ZERO,
            false => cx.div(at(code.multipliers(), i), derivatives[i]),
        };
        let after: Vec<S> = filled.iter().map(after).collect();
        let slopes_at = |positions: &[usize], scales: &[S]| {
            let point = |(&i, &scale)| Point { slot: slot(i), scale, dy_by_dx: slopes[i] };
            let points: Vec<_> = positions.iter().zip(scales).map(point).collect();
            Slopes::new(cx, &grid, &is_known, &points)
        };
        let probing = probes.map(|probes| {
            let positions: Vec<usize> = probes.indices.iter().map(|&i| known[i]).collect();
            let scales = positions.iter().map(|&i| unscaled(&derivatives, i)).collect();
            let slopes = slopes_at(&positions, &vec![S::ONE; positions.len()]);
            Probing { probes, slopes, scales }
        });
        let this = Self {
            block: probing.as_ref().map_or(block, |it| it.probes.block),
            known: before,
            filled: slopes_at(filled, &after),
            grid: grid.clone(),
            probing,
        };
        let unknown = if this.probing.is_some() { -1 } else { excess(order) };
        (this, doubts(cx, ring, filled, after, unknown))
    }

    /// The grid, and for probes a block, the values of u and its coefficients.
    pub fn scratch_rows(&self) -> usize {
        self.grid.slots() + self.probing.as_ref().map_or(0, |it| self.block + 2 * it.scales.len())
    }

    /// From a row for each known position to one for each position to fill.
    pub fn fill(&self, cx: Cx<S>, known: Strip<S>, scratch: &mut [S], filled: &mut [S]) {
        let (butterflies, lanes, rows) = (&self.grid.butterflies, known.lanes, self.block);
        let (low, levels) = (rows.ilog2() as usize, butterflies.levels());
        let (data, rest) = scratch[..self.scratch_rows() * lanes].split_at_mut(lanes << levels);
        let (spare, rest) = rest.split_at_mut(rest.len().min(rows * lanes));
        let (at_probes, u) = rest.split_at_mut(rest.len() / 2);
        filled.fill(S::ZERO);
        at_probes.fill(S::ZERO);
        for (number, block) in data.chunks_exact_mut(rows * lanes).enumerate() {
            let first = number * rows;
            block.fill(S::ZERO);
            for (row, &(index, scale)) in block.chunks_exact_mut(lanes).zip(&self.known[first..]) {
                cx.add_scaled(row, scale, known.row(index as usize));
            }
            let last = self.known[first..][..rows].iter().fold(0, |last, it| last.max(it.0));
            known.fetch_soon(last as usize + 1, rows);
            self.filled.add_through_y(cx, [first, lanes], block, filled);
            if let Some(Probing { slopes, .. }) = &self.probing {
                slopes.add_through_y(cx, [first, lanes], block, at_probes);
            }
            butterflies.run(cx, 0..low, number, block, true);
        }
        butterflies.run(cx, low..levels, 0, data, true);
        // h itself is 0 at the positions to fill and at the probes, so it may stay.
        butterflies.add_derivative(cx, data);
        let wanted = self.filled.end().next_multiple_of(rows) * lanes;
        butterflies.run_first(cx, low..levels, 0, data, wanted);
        if let Some(Probing { probes, slopes, scales }) = &self.probing {
            spare.copy_from_slice(&data[..rows * lanes]);
            butterflies.run_first(cx, 0..low, 0, spare, slopes.end() * lanes);
            slopes.add_through_x(cx, [0, lanes], spare, at_probes);
            for (i, row) in at_probes.chunks_exact_mut(lanes).enumerate() {
                cx.add_scaled(row, scales[i], known.row(probes.indices[i]));
            }
            probes.interpolate(cx, at_probes, u);
        }
        for (number, block) in data[..wanted].chunks_exact_mut(rows * lanes).enumerate() {
            self.probing.iter().for_each(|it| it.probes.add_to(cx, block, u));
            butterflies.run(cx, 0..low, number, block, false);
            self.filled.add_through_x(cx, [number * rows, lanes], block, filled);
        }
    }

    pub fn bytes(&self) -> usize {
        let probing =
            |it: &Probing<S>| it.probes.bytes() + it.slopes.bytes() + size_of_val(&it.scales[..]);
        size_of_val(&self.known[..])
            + self.filled.bytes()
            + self.probing.as_ref().map_or(0, probing)
    }
}

/// What each u of pole order up to `excess` adds to answers with these scales, and a unit for each
/// double zero.
fn doubts<S: Symbol>(
    cx: Cx<S>,
    ring: &CabRing<S>,
    filled: &[usize],
    scales: Vec<S>,
    excess: i64,
) -> Matrix<S> {
    let pick = |values: &[S]| filled.iter().map(|&i| values[i]).collect::<Vec<S>>();
    let (xs, ys) = (pick(ring.x_values()), pick(ring.y_values()));
    let double: Vec<usize> = (0..scales.len()).filter(|&i| scales[i].is_zero()).collect();
    let counts = term_counts(&ring.orders(cx, 0), excess);
    let height = double.len() + counts.iter().sum::<usize>();
    let _room = cx.reserve::<S>(2 * height * filled.len(), "a locator");
    let mut doubts = Matrix::zero(double.len(), filled.len());
    double.iter().enumerate().for_each(|(row, &i)| doubts.row_mut(row)[i] = S::ONE);
    push_monomials(cx, &mut doubts, scales, [&xs, &ys], &counts);
    doubts
}

/// A function's values, and those of its derivative along the curve, given those of dy/dx.
fn with_derivatives<S: Symbol>(
    cx: Cx<S>,
    ring: &CabRing<S>,
    f: &[Poly<S>],
    slopes: &[S],
) -> [Vec<S>; 2] {
    let by_x: Function<S> = f.iter().map(|row| row.derivative(&cx)).collect();
    let odd_row = |j: usize| f.get(j + 1).filter(|_| j.is_multiple_of(2)).cloned();
    let by_y: Function<S> = (0..f.len()).map(|j| odd_row(j).unwrap_or_default()).collect();
    let mut derivatives = ring.evaluate(cx, &by_x, 0);
    cx.add_products(&mut derivatives, &ring.evaluate(cx, &by_y, 0), slopes);
    [ring.evaluate(cx, f, 0), derivatives]
}

/// The c for which a + c·b is 0 at the fewest of these positions.
fn fewest_zeros<S: Symbol>(cx: Cx<S>, [a, b]: [&[S]; 2], positions: &[usize]) -> S {
    let mut zeros = vec![0u32; cx.order() as usize];
    for &i in positions.iter().filter(|&&i| !b[i].is_zero()) {
        zeros[cx.div(a[i], b[i]).index()] += 1;
    }
    cx.elements().min_by_key(|c| zeros[c.index()]).unwrap_or_default()
}

/// Λ and the next row of its basis, if any, with their pole orders. A fibre with no point of the code
/// may have none on the curve either, but a factor in x covers it all the same.
fn least_locators<S: Symbol>(
    cx: Cx<S>,
    ring: &CabRing<S>,
    grid: &AdditiveGrid<S>,
    is_known: &[bool],
) -> Vec<(Function<S>, i64)> {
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
    let next = (0..rank).filter(|&j| j != least).min_by_key(|&j| order(j));
    let factor = Poly::from_roots(cx, &absent);
    let row = |j: usize| basis.row(cx, j).iter().map(|entry| entry.mul(cx, &factor)).collect();
    std::iter::once(least).chain(next).map(|j| (row(j), order(j))).collect()
}
