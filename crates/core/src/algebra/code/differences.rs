//! The zeros of short polynomials in characteristic 2, by finite differences.
//!
//! Squaring is linear, so as a function of the bits of x, xᵉ has no higher degree than e has ones.
//! A polynomial of fewer than 2^(d + 1) terms thus has constant differences of order d, and along a
//! Gray code each value takes d sums and no product. Step i flips the bit that is lowest in i, and
//! its difference of order k is along the k lowest. Between two uses, that difference changes by the
//! one of the next order.

use crate::algebra::Cx;
use crate::algebra::field::{Aligned, Chain, Simd, Symbol, Walker};

const LANES: usize = Walker::LANES;
const MOST_TERMS: usize = (2 << Walker::MOST_ORDER) - 1;
/// The row that stands for a difference along more bits than a step has. It stays zero.
const ZERO_ROW: usize = 1;
/// Nanoseconds a word for a row of the table, beside its products.
const ROW: f64 = 0.15;

pub(super) struct Differences<S> {
    orders: Vec<Order<S>>,
    chains: Vec<Chain>,
}

/// The differences along each set of so many bits, as they are when first used.
struct Order<S> {
    /// In the table.
    rows: std::ops::Range<usize>,
    /// The rising exponents that have any, and the differences of each of those powers.
    exponents: Vec<usize>,
    of_powers: Vec<S>,
}

fn gray(step: usize) -> usize {
    step ^ step >> 1
}

/// The highest that polynomials of `len` terms need.
fn order(len: usize) -> usize {
    len.max(2).ilog2() as usize
}

/// Rough nanoseconds for a polynomial of `len` terms on `span` elements, in a full row.
pub(super) fn cost<S: Symbol>(cx: Cx<S>, len: usize, span: usize) -> f64 {
    let walker = Walker::new(Simd::current()).filter(|_| size_of::<S>() == 2 && len <= MOST_TERMS);
    let Some(walker) = walker else {
        return f64::INFINITY;
    };
    let (mut rows, mut cost) = (1.0, walker.cost * span as f64 * (order(len) as f64 + 0.5));
    for k in 1..=order(len) as u32 {
        rows *= f64::from((span.ilog2() + 1).saturating_sub(k)) / f64::from(k);
        let terms = (0..len).filter(|exponent| exponent.count_ones() >= k).count();
        cost += rows * (ROW + terms as f64 * cx.symbol_cost());
    }
    cost
}

impl<S: Symbol> Differences<S> {
    /// For the symbols below `span`, a power of two, and polynomials of up to `len` terms.
    pub fn new(cx: Cx<S>, span: usize, len: usize) -> Self {
        let len = len.min(MOST_TERMS);
        let _room = cx.reserve::<S>(span * (10 + len), "the syndrome tables");
        let mut sets = vec![Vec::new(); order(len) + 1];
        for set in 0..span {
            sets.get_mut(set.count_ones() as usize).into_iter().for_each(|sets| sets.push(set));
        }
        let (mut orders, mut row_of, mut end) = (Vec::new(), vec![ZERO_ROW as u16; span], 0);
        for sets in &sets {
            let rows = end..end + sets.len();
            sets.iter().zip(rows.clone()).for_each(|(&set, row)| row_of[set] = row as u16);
            end = rows.end.max(ZERO_ROW + 1);
            orders.push(Order { rows, exponents: Vec::new(), of_powers: Vec::new() });
        }
        let (points, mut powers) = (Vec::from_iter(cx.elements().take(span)), vec![S::ONE; span]);
        for exponent in 0..len {
            cx.check();
            let difference = |&set: &usize| {
                let (mut sum, mut subset) = (powers[gray(set)].get(), set);
                while subset != 0 {
                    sum ^= powers[gray(set) ^ subset].get();
                    subset = (subset - 1) & set;
                }
                S::new(sum)
            };
            for (order, sets) in
                orders.iter_mut().zip(&sets).take(exponent.count_ones() as usize + 1)
            {
                order.exponents.push(exponent);
                order.of_powers.extend(sets.iter().map(difference));
            }
            cx.mul_slice(&mut powers, &points);
        }
        let chain = |step: usize| {
            let mut rest = step;
            std::array::from_fn(|_| match std::mem::take(&mut rest) {
                0 => ZERO_ROW as u16,
                bits => {
                    rest = bits & (bits - 1);
                    row_of[step ^ rest]
                }
            })
        };
        Self { orders, chains: (0..span).map(chain).collect() }
    }

    pub fn bytes(&self) -> usize {
        let orders = self.orders.iter().map(|order| size_of_val(&order.of_powers[..]));
        size_of_val(&self.chains[..]) + orders.sum::<usize>()
    }

    /// Gives each lane and zero of polynomials that are not zero, and have a row for each power of
    /// x. Their [`cost`] must be finite.
    pub fn zeros(&self, cx: Cx<S>, polys: &[S], lanes: usize, mut found: impl FnMut(usize, S)) {
        let (walker, len) = (Walker::new(Simd::current()).expect("vectors"), polys.len() / lanes);
        let orders = &self.orders[..=order(len)];
        let height = orders[order(len)].rows.end;
        let _room = cx.reserve::<S>(height * (LANES + len), "a table of differences");
        let map = |Order { rows, exponents, of_powers }: &Order<S>| {
            let offsets = Vec::from_iter(exponents.iter().filter(|&&e| e < len).map(|e| e * LANES));
            (cx.transposed(&of_powers[..offsets.len() * rows.len()], rows.len()), offsets)
        };
        let maps: Vec<_> = orders.iter().map(map).collect();
        let (mut table, mut hits) = (Aligned::zeros(height * LANES), vec![(0, 0); len * LANES]);
        for first in (0..lanes).step_by(LANES) {
            cx.check();
            // Spare lanes hold the constant 1.
            let (width, mut group) = (LANES.min(lanes - first), vec![S::ZERO; len * LANES]);
            group[..LANES].fill(S::ONE);
            for (to, from) in group.chunks_exact_mut(LANES).zip(polys.chunks_exact(lanes)) {
                to[..width].copy_from_slice(&from[first..][..width]);
            }
            for (Order { rows, .. }, (matrix, offsets)) in orders.iter().zip(&maps) {
                let rows = &mut table[rows.start * LANES..rows.end * LANES];
                rows.fill(S::ZERO);
                cx.combine(rows, LANES, matrix, &group, offsets);
            }
            let rows = bytemuck::cast_slice_mut(&mut table);
            let mut live = walker.walk(rows, &self.chains, order(len), &mut hits);
            // A bit of each hit at a time, as a branch on their number would be mispredicted.
            while live > 0 {
                for i in 0..std::mem::take(&mut live) {
                    let (step, mask) = hits[i];
                    found(
                        first + mask.trailing_zeros() as usize,
                        S::new(gray(step as usize) as u32),
                    );
                    hits[live].0 = step;
                    hits[live].1 = mask & (mask - 1);
                    live += usize::from(hits[live].1 != 0);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::Poly;
    use crate::algebra::testing::{distinct_elements, in_field};

    #[test]
    fn it_finds_the_zeros_that_horners_rule_does() {
        for (order, span, len) in
            [(512, 512, 1), (512, 4, 40), (512, 512, 63), (1024, 1024, 16), (8192, 2048, 9)]
        {
            in_field::<u16>(order, |cx, rng| {
                if cost(cx, len, span).is_infinite() {
                    return assert_eq!(Simd::current(), Simd::Scalar);
                }
                let (mut polys, mut expected, mut found) = (Vec::new(), Vec::new(), Vec::new());
                for lane in 0..96 {
                    let mut poly = cx.random_vector(len - lane % len, rng);
                    poly[0] = cx.random_nonzero(rng);
                    let roots = Poly::from_roots(cx, &distinct_elements(&cx, lane % len, rng));
                    let poly = Poly::product(cx, &poly, &roots).padded(len);
                    let value = |x| poly.iter().rev().fold(0, |sum, c| cx.mul(sum, x) ^ c);
                    expected.extend((0..span as u16).filter(|&x| value(x) == 0).map(|x| (lane, x)));
                    polys.extend(poly);
                }
                let (differences, polys) =
                    (Differences::new(cx, span, 70), cx.transposed(&polys, len));
                differences.zeros(cx, &polys, 96, |lane, x| found.push((lane, x)));
                found.sort_unstable();
                assert_eq!(found, expected, "{len} terms on {span} of {order}");
            });
        }
    }
}
