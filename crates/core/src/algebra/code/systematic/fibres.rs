//! Systematic encoding in quasi-linear time, where the points start with whole fibres of x: on the
//! line, and on Hermitian and norm-trace curves. Here interpolation has a closed form.
//!
//! A message function is Σ fⱼ(x)·yʲ with deg fⱼ < kⱼ, and the kⱼ fall. One that vanishes on the
//! first i fibres has fⱼ = 0 wherever kⱼ ≤ i, so the next fibre holds one information symbol for
//! each kⱼ > i. The first fibres are therefore *whole*, and fix the function modulo the polynomial
//! M that vanishes on them. What is left is M times a function with at most a·b terms, which the
//! few *steps* after them give in Newton's form.

use std::sync::Arc;

use super::costs::Costs;
use super::form::{End, ParityMap, Rows, complement, table_by_encoding};
use super::truncated::Truncated;
use crate::algebra::Cx;
use crate::algebra::code::encoder::{Encoder, EncodingMethod};
use crate::algebra::code::lanes::in_lanes;
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::{LinearMap, Matrix};
use crate::algebra::poly::{Domain, Modulus, Poly};

/// A table with this many entries is small, whatever its shape.
const SMALL_TABLE: usize = 1 << 16;
/// A table with a side this short grows only as the code's length does.
const NARROW_SIDE: usize = 128;
const LARGEST_TABLE: usize = 1 << 23;

pub(super) struct Fibres<S> {
    monomials: Arc<MonomialEncoder<S>>,
    /// The positions of the message, and of the parities.
    positions: [Vec<u32>; 2],
    /// The grid's slots for the same.
    slots: [Vec<u32>; 2],
    /// M, unless it is 1.
    whole: Option<Modulus<S>>,
    /// M at each of the grid's slots for x.
    whole_values: Vec<S>,
    steps: Vec<Step<S>>,
}

/// A fibre with some information symbols and some parities.
struct Step<S> {
    x: S,
    /// 1/M(x)
    scale: S,
    /// The y of each information symbol, and its slot.
    ys: Domain<S>,
    slots: Vec<u32>,
    /// Vanishes on the earlier steps, and is 1 on this one.
    newton: Poly<S>,
}

/// Whether the points from this end are whole fibres, one after another, as far as a message reaches.
pub(super) fn are_whole<S: Symbol>(cx: Cx<S>, monomials: &MonomialEncoder<S>, end: End) -> bool {
    let (xs, height) = (monomials.ring.x_values(), monomials.ring.rank());
    let (count, x) = (monomials.code.message_lengths(cx)[0] * height, |i| xs[end.nth(i, xs.len())]);
    count <= xs.len() && (0..count).all(|i| x(i) == x(i - i % height))
}

/// The positions of the message in a fibre, given the message's length for each power of y.
fn information_in(
    fibre: usize,
    lengths: &[usize],
    n: usize,
    end: End,
) -> impl Iterator<Item = u32> + use<> {
    let (count, first) = (lengths.partition_point(|&len| len > fibre), fibre * lengths.len());
    (first..first + count).map(move |i| end.nth(i, n) as u32)
}

/// Whether the line's table of Lagrange polynomials is both slight and quicker.
fn table_pays<S: Symbol>(
    cx: Cx<S>,
    line: &MonomialEncoder<S>,
    [k, redundancy]: [usize; 2],
) -> bool {
    let narrow = k.min(redundancy) <= NARROW_SIDE && k * redundancy <= LARGEST_TABLE;
    let quicker = || (k * redundancy) as f64 * cx.symbol_cost() < 8.0 * line.ring.grid(cx).cost(cx);
    line.ring.rank() == 1 && (k * redundancy <= SMALL_TABLE || narrow && quicker())
}

impl<S: Symbol> Fibres<S> {
    /// The fibres must be whole.
    pub fn information_and_map(
        cx: Cx<S>,
        monomials: &Arc<MonomialEncoder<S>>,
        end: End,
    ) -> (Vec<u32>, Box<dyn ParityMap<S>>) {
        let (n, lengths) = (monomials.code.n(), monomials.code.message_lengths(cx));
        let _room = cx.reserve::<u32>(2 * n, "the code's systematic form");
        let fibres = (0..lengths[0]).flat_map(|fibre| information_in(fibre, &lengths, n, end));
        let mut information: Vec<u32> = fibres.collect();
        information.sort_unstable();
        let positions = [information.clone(), complement(&information, n)];
        let shape = positions.each_ref().map(Vec::len);
        let tabulates = table_pays(cx, monomials, shape);
        if !tabulates
            && end == End::First
            && let Some(truncated) = Truncated::new(cx, monomials, &positions)
        {
            return (information, Box::new(truncated));
        }
        let fibres = Self::new(cx, monomials, end, positions);
        match tabulates {
            true => (information, Box::new(LinearMap::new(&cx, fibres.table(cx, shape)))),
            false => (information, Box::new(fibres)),
        }
    }

    fn new(
        cx: Cx<S>,
        monomials: &Arc<MonomialEncoder<S>>,
        end: End,
        [information, parities]: [Vec<u32>; 2],
    ) -> Self {
        let ring = &monomials.ring;
        let (xs, height, n) = (ring.x_values(), ring.rank(), monomials.code.n());
        let _room = cx.reserve::<u32>(4 * n, "the code's systematic form");
        let (grid, lengths) = (ring.grid(cx), monomials.code.message_lengths(cx));
        let slots_of = |positions: &[u32]| {
            positions.iter().map(|&i| grid.slot_of()[i as usize]).collect::<Vec<_>>()
        };
        let x_of = |fibre: usize| xs[end.nth(fibre * height, n)];

        let first_step = lengths[height - 1];
        let whole = Poly::from_roots(cx, &(0..first_step).map(x_of).collect::<Vec<_>>());
        let mut whole_values = vec![S::ZERO; grid.x_domain().slots()];
        cx.interleave(
            &mut whole_values,
            grid.x_domain().slot_of(),
            &grid.x_domain().evaluate(cx, &whole),
        );
        let step_count = lengths[0] - first_step;
        let _steps = cx.reserve::<S>(
            step_count * (step_count + 2 * height * height),
            "the code's systematic form",
        );
        let mut vanishing = Poly::one();
        let step = |fibre: usize| {
            cx.check();
            let (x, positions): (S, Vec<u32>) =
                (x_of(fibre), information_in(fibre, &lengths, n, end).collect());
            let (slots, newton) =
                (slots_of(&positions), vanishing.scaled(&cx, cx.inv(vanishing.evaluate(&cx, x))));
            vanishing = vanishing.mul(cx, &Poly::linear(&cx, x));
            let ys =
                Domain::new(cx, positions.iter().map(|&i| ring.y_values()[i as usize]).collect());
            Step { x, scale: cx.inv(whole_values[slots[0] as usize / height]), ys, slots, newton }
        };
        Self {
            monomials: monomials.clone(),
            steps: (first_step..lengths[0]).map(step).collect(),
            slots: [slots_of(&information), slots_of(&parities)],
            positions: [information, parities],
            whole: (first_step > 0).then(|| Modulus::new(cx, whole)),
            whole_values,
        }
    }

    /// Fills all the slots of `values` from the information slots of `given`, which it then uses as scratch.
    fn extend(&self, cx: Cx<S>, given: &mut [S], values: &mut [S], lanes: usize) {
        let grid = self.monomials.ring.grid(cx);
        let row = grid.height() * lanes;
        match &self.whole {
            Some(whole) => {
                values.copy_from_slice(given);
                grid.interpolate_slots(cx, values, lanes);
                whole.divide_lanes(cx, &mut values[..grid.x_domain().points().len() * row], row);
                grid.evaluate_slots(cx, values, whole.degree(), lanes);
            }
            None => values.fill(S::ZERO),
        }
        if self.steps.is_empty() {
            return;
        }
        let mut rest = vec![S::ZERO; self.steps.len() * row];
        for (done, step) in self.steps.iter().enumerate() {
            cx.check();
            let mut missing = vec![S::ZERO; step.slots.len() * lanes];
            for (missing, &slot) in missing.chunks_exact_mut(lanes).zip(&step.slots) {
                missing.copy_from_slice(&given[slot as usize * lanes..][..lanes]);
                cx.sub_slice(missing, &values[slot as usize * lanes..][..lanes]);
            }
            cx.scale(&mut missing, step.scale);
            let (mut in_y, powers): (_, Vec<S>) =
                (vec![S::ZERO; row], cx.powers(step.x).take(done).collect());
            cx.add_matrix_product(&mut in_y, &powers, &rest[..done * row], row);
            cx.sub_slice(&mut missing, &step.ys.evaluate_lanes(cx, &in_y, lanes));
            let term = step.ys.interpolate_lanes(cx, &missing, lanes);
            rest.chunks_exact_mut(row)
                .zip(step.newton.iter())
                .for_each(|(rest, &c)| cx.add_scaled(rest, c, &term));
        }
        given[..rest.len()].copy_from_slice(&rest);
        grid.evaluate_slots(cx, given, self.steps.len(), lanes);
        for ((values, rest), &factor) in
            values.chunks_exact_mut(row).zip(given.chunks_exact(row)).zip(&self.whole_values)
        {
            cx.add_scaled(values, factor, rest);
        }
    }
}

impl<S: Symbol> ParityMap<S> for Fibres<S> {
    fn table(&self, cx: Cx<S>, [k, redundancy]: [usize; 2]) -> Matrix<S> {
        let (ring, [information, parities]) = (&self.monomials.ring, &self.positions);
        let _room = cx.reserve::<S>(2 * k * redundancy, "the code's systematic form");
        let (1, Some(whole)) = (ring.rank(), &self.whole) else {
            return table_by_encoding(cx, [k, redundancy], &|units| self.parities(cx, units));
        };
        // On the line, entry (i, j) is vⱼ·M(xⱼ) / (vᵢ·M'(xᵢ)·(xⱼ − xᵢ)).
        let (code, xs) = (&self.monomials.code, ring.x_values());
        let [values, slopes] = [whole.poly().clone(), whole.poly().derivative(&cx)]
            .map(|poly| code.word_of(cx, &[poly]));
        let numerators: Vec<S> = parities.iter().map(|&j| values[j as usize]).collect();
        let mut table = Matrix::zero(k, redundancy);
        for (row, i) in information.iter().map(|&i| i as usize).enumerate() {
            cx.check();
            let row = table.row_mut(row);
            row.iter_mut()
                .zip(parities)
                .for_each(|(entry, &j)| *entry = cx.sub(xs[j as usize], xs[i]));
            cx.scale(row, slopes[i]);
            cx.invert_all(row);
            cx.mul_slice(row, &numerators);
        }
        table
    }

    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let (code, grid) = (&self.monomials.code, self.monomials.ring.grid(cx));
        let [k, redundancy] = self.positions.each_ref().map(Vec::len);
        let mut parities = vec![S::ZERO; messages.len() / k * redundancy];
        if parities.is_empty() {
            return parities;
        }
        let pick = |factors: &[S], part: usize| {
            self.positions[part].iter().map(|&i| factors[i as usize]).collect::<Vec<S>>()
        };
        let scales = code
            .inverse_multipliers()
            .zip(code.multipliers())
            .map(|(inverses, factors)| [pick(inverses, 0), pick(factors, 1)]);
        in_lanes(cx, messages.len() / k, 2 * grid.slots(), |first, lanes, data| {
            let (given, values) = data.split_at_mut(grid.slots() * lanes);
            let (messages, parities) = (
                &messages[first * k..][..lanes * k],
                &mut parities[first * redundancy..][..lanes * redundancy],
            );
            match &scales {
                None => cx.interleave(given, &self.slots[0], messages),
                Some([inverses, _]) => {
                    let scaled = &mut values[..messages.len()];
                    scaled.copy_from_slice(messages);
                    scaled.chunks_exact_mut(k).for_each(|message| cx.mul_slice(message, inverses));
                    cx.interleave(given, &self.slots[0], scaled);
                }
            }
            self.extend(cx, given, values, lanes);
            cx.deinterleave(values, &self.slots[1], parities);
            if let Some([_, factors]) = &scales {
                parities
                    .chunks_exact_mut(redundancy)
                    .for_each(|parities| cx.mul_slice(parities, factors));
            }
        });
        parities
    }

    fn scratch_rows(&self, cx: Cx<S>, _: [usize; 2]) -> usize {
        2 * self.monomials.ring.grid(cx).slots()
    }

    fn parity_rows(&self, cx: Cx<S>, _: [usize; 2], rows: Rows<S>) {
        let (code, Rows { lanes, scratch, load, emit }) = (&self.monomials.code, rows);
        let (given, values) = scratch.split_at_mut(scratch.len() / 2);
        let places = |part: usize| self.positions[part].iter().zip(&self.slots[part]).enumerate();
        let factor = |factors: Option<&[S]>, position: u32| {
            factors.map_or(S::ONE, |factors| factors[position as usize])
        };
        for (index, (&position, &slot)) in places(0) {
            let row = &mut given[slot as usize * lanes..][..lanes];
            load(index, row);
            cx.scale(row, factor(code.inverse_multipliers(), position));
        }
        self.extend(cx, given, values, lanes);
        for (index, (&position, &slot)) in places(1) {
            let row = &mut values[slot as usize * lanes..][..lanes];
            cx.scale(row, factor(code.multipliers(), position));
            emit(index, row);
        }
    }

    fn cost(&self, cx: Cx<S>, _: [usize; 2]) -> f64 {
        Costs::on_grid(cx, &self.monomials).word
    }

    fn method(&self) -> EncodingMethod {
        self.monomials.method()
    }

    fn bytes(&self) -> usize {
        let steps = self
            .steps
            .iter()
            .map(|step| step.ys.bytes() + size_of_val(&step.newton[..]) + 4 * step.slots.len());
        8 * self.monomials.code.n() + 3 * size_of_val(&self.whole_values[..]) + steps.sum::<usize>()
    }
}
