//! What the decoder needs to know of a code, whatever the word.
//!
//! Functions and series are *windows* here, as in `pairs`: a coefficient for each pole order,
//! falling. The series h/V starts at order 2g − 1, that of y^(a−1)/x.

use std::sync::Arc;

use crate::algebra::code::EvaluationCode;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, PartKind};

const TABLES: PartKind = PartKind { name: "forney_tables", purpose: "the decoder's tables" };

/// In [`Tables::slots`], for an order that no function has.
pub const GAP: u32 = u32::MAX;

pub struct Tables<S> {
    /// The pole orders of x and y.
    pub a: usize,
    pub b: usize,
    /// 2g − 1
    pub top: usize,
    /// The terms of the series that no codeword changes.
    pub levels: usize,
    /// A bound on the distance of all of L(G).
    pub distance: usize,
    /// The highest order of a locator for which Ω is known in full, and can be evaluated.
    pub most_order: usize,
    /// i·a + j for the xⁱyʲ of each pole order, up to that of the highest Ω.
    pub slots: Vec<u32>,
    /// All ones at each gap, and 0 elsewhere, falling from the top of y^(a−1)·h/V to order 0.
    pub gaps: Vec<S>,
    /// The curve's equation as corrections: y·y^(a−1) is 1 at the top of its window, plus each of
    /// these coefficients at its distance below.
    pub corrections: Vec<(usize, S)>,
    /// ⌊x^(deg V + p − 1)/V⌋, for the p powers of 1/x that the levels reach.
    pub reciprocal: Poly<S>,
    /// Where each term of the series lies among p·a rows that start with 1/x^p. Those that a
    /// function would have point to one more row.
    pub rows: Vec<u32>,
    /// dy/dx at each place.
    pub slopes: Vec<S>,
    /// dV/dx at each place, times its column multiplier.
    pub error_factors: Vec<S>,
}

impl<S: Symbol> Tables<S> {
    /// Whether the code is long for its C_ab curve, its fibres are full, and its words hold plain
    /// elements of the field.
    pub fn suit(cx: Cx<S>, code: &EvaluationCode<S>) -> bool {
        let ring = code.ring();
        ring.plane_model().is_some()
            && code.numbering().is_none()
            && ring.genus() > 0
            && code.n() > ring.divisor_degree().max(2 * ring.genus())
            && code.vanishing(cx).principal(cx).is_some()
    }

    pub fn of(cx: Cx<S>, code: &EvaluationCode<S>) -> Arc<Self> {
        let (ring, n) = (code.ring(), code.n());
        let (curve, ys) = ring.plane_model().expect("a C_ab curve");
        let vanishing = code.vanishing(cx).full_product(cx).poly();
        code.kept.get(cx, &TABLES, &[], |cx| {
            let (a, b, top) = (curve.a(), curve.b(), 2 * curve.genus() - 1);
            let levels = n - ring.divisor_degree() + top;
            let bytes = 8 * levels + 2 * (n + top + a * b) * size_of::<S>();
            let _room = cx.work.reserve(2 * bytes, TABLES.purpose);
            let mut power_of_y = vec![0; a];
            (0..a).for_each(|j| power_of_y[b * j % a] = j);
            // i·a + j is negative where i is.
            let slot = |order: i64| {
                let j = power_of_y[order.rem_euclid(a as i64) as usize] as i64;
                order - b as i64 * j + j
            };
            let powers = levels.div_ceil(a);
            let row = |depth: usize| {
                (slot(top as i64 - depth as i64).min(0) + (powers * a) as i64) as u32
            };
            let ones = S::from_u64(u64::MAX);
            let gap = |order: usize| if slot(order as i64) < 0 { ones } else { S::ZERO };
            let correction = |&(i, j, c): &(usize, usize, S)| match a * b - a * i - b * j {
                0 if j == a => None,
                0 => Some((0, cx.sub(cx.neg(c), S::ONE))),
                distance => Some((distance, cx.neg(c))),
            };
            let mut derivative = vec![Poly::zero(); a];
            derivative[0] = vanishing.derivative(&cx);
            let mut error_factors = ring.evaluate(cx, &derivative, 0);
            cx.mul_slice(&mut error_factors, code.multipliers().unwrap_or_default());
            let tables = Self {
                a,
                b,
                top,
                levels,
                distance: match code.has_limits() {
                    true => n - ring.divisor_degree(),
                    false => code.order_bound(cx),
                },
                most_order: levels.min(n) - top - 1,
                slots: (0..levels as i64)
                    .map(|order| u32::try_from(slot(order)).unwrap_or(GAP))
                    .collect(),
                gaps: (0..=top + b * (a - 1)).rev().map(gap).collect(),
                corrections: curve
                    .terms()
                    .iter()
                    .filter_map(correction)
                    .filter(|(_, c)| !c.is_zero())
                    .collect(),
                reciprocal: vanishing.reciprocal(cx, powers),
                rows: (0..levels).map(row).collect(),
                slopes: curve.slopes(cx, ring.x_values(), ys),
                error_factors,
            };
            (bytes, tables)
        })
    }

    /// From a window that falls to order 0, to the coefficient of xⁱyʲ at i·a + j.
    pub fn by_monomial(&self, window: &[S]) -> Vec<S> {
        let mut function = vec![S::ZERO; window.len().next_multiple_of(self.a)];
        for (&c, &slot) in window.iter().rev().zip(&self.slots) {
            if slot != GAP {
                function[slot as usize] = c;
            }
        }
        function
    }
}
