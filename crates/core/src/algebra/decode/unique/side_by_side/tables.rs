//! What the decoder needs to know of a code, whatever the word.
//!
//! Functions and series are *windows* here, as in `pairs`: a coefficient for each pole order,
//! falling. The series h/V starts at order 2g − 1, that of y^(a−1)/x.

use std::sync::Arc;

use super::completion::{Completion, complete};
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, basis_function};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Cx, PartKind};

const TABLES: PartKind = PartKind { name: "forney_tables", purpose: "the decoder's tables" };

/// In [`Tables::slots`], for an order that no function has.
pub const GAP: u32 = u32::MAX;

/// One of the functions whose multiples by polynomials in x add up to the locators.
pub struct Generator<S> {
    pub order: usize,
    /// The nonzero terms of its window, and how far each lies below the top.
    pub terms: Vec<(usize, S)>,
}

impl<S: Symbol> Generator<S> {
    fn new(function: &Function<S>, a: usize, b: usize) -> Self {
        let mut terms = Vec::new();
        for (j, row) in function.iter().enumerate() {
            let nonzero = row.iter().enumerate().filter(|(_, c)| !c.is_zero());
            terms.extend(nonzero.map(|(i, &c)| (a * i + b * j, c)));
        }
        let order = terms.iter().fold(0, |highest, &(order, _)| highest.max(order));
        terms.iter_mut().for_each(|(own, _)| *own = order - *own);
        terms.arrange_by_key(|&(depth, _)| depth);
        Self { order, terms }
    }
}

pub struct Tables<S> {
    /// The code that is decoded, if the one that was asked for lacks some of its places.
    pub completed: Option<EvaluationCode<S>>,
    /// By rising order. They are the powers of y, unless places are lacking.
    pub generators: Vec<Generator<S>>,
    /// The orders of their multiples by powers of x, rising, as far as the levels go.
    locator_orders: Vec<u32>,
    /// The pole orders of x and y.
    pub a: usize,
    pub b: usize,
    /// 2g − 1
    pub top: usize,
    /// The terms of the series that no codeword changes.
    pub levels: usize,
    /// A bound on the distance of all of L(G).
    pub distance: usize,
    /// As many, but no more than the places. Functions below this order can be evaluated.
    pub usable_levels: usize,
    /// i·a + j for the xⁱyʲ of each pole order, up to that of the highest Ω.
    pub slots: Vec<u32>,
    /// All ones at each gap, and 0 elsewhere, falling from order 2g − 1 to 0.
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
    /// Whether the code is long for its C_ab curve, and its words hold plain elements of the field.
    pub fn suit(code: &EvaluationCode<S>) -> bool {
        let ring = code.ring();
        ring.plane_model().is_some()
            && code.numbering().is_none()
            && ring.genus() > 0
            && code.n() > 2 * ring.genus()
            && code.n() + 2 * ring.genus() > ring.divisor_degree() + 1
    }

    /// None if its fibres are not full, and cannot be made so.
    pub fn of(cx: Cx<S>, code: &EvaluationCode<S>) -> Arc<Option<Self>> {
        code.kept.get(cx, &TABLES, &[], |cx| {
            let ring = code.ring();
            let distance = match code.has_limits() {
                true => code.n().saturating_sub(ring.divisor_degree()),
                false => code.order_bound(cx),
            };
            if code.vanishing(cx).principal(cx).is_some() {
                let powers = (0..ring.rank()).map(|j| basis_function(ring.rank(), j));
                let (bytes, tables) = Self::new(cx, code, &mut { powers }, distance);
                return (bytes, Some(tables));
            }
            let Some(Completion { code, ideal, bytes }) = complete(cx, code) else {
                return (0, None);
            };
            let (more, tables) = Self::new(cx, &code, &mut ideal.into_iter(), distance);
            (bytes + more, Some(Self { completed: Some(code), ..tables }))
        })
    }

    /// With their bytes, for a code whose fibres are full.
    fn new(
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        generators: &mut dyn Iterator<Item = Function<S>>,
        distance: usize,
    ) -> (usize, Self) {
        let (ring, n) = (code.ring(), code.n());
        let (curve, ys) = ring.plane_model().expect("a C_ab curve");
        let vanishing = code.vanishing(cx).full_product(cx).poly();
        let (a, b, top) = (curve.a(), curve.b(), 2 * curve.genus() - 1);
        let levels = n + top - ring.divisor_degree();
        let mut generators: Vec<_> = generators.map(|f| Generator::new(&f, a, b)).collect();
        generators.arrange_by_key(|generator| generator.order);
        let terms = generators.iter().map(|it| size_of_val(&it.terms[..]) + size_of_val(it));
        let bytes = 12 * levels + terms.sum::<usize>() + 2 * (n + top) * size_of::<S>();
        let _room = cx.work.reserve(2 * bytes, TABLES.purpose);
        let (mut power_of_y, mut least_orders) = (vec![0; a], vec![0; a]);
        generators.iter().for_each(|it| least_orders[it.order % a] = it.order);
        let is_order = |&order: &u32| order as usize >= least_orders[order as usize % a];
        (0..a).for_each(|j| power_of_y[b * j % a] = j);
        // i·a + j is negative where i is.
        let slot = |order: i64| {
            let j = power_of_y[order.rem_euclid(a as i64) as usize] as i64;
            order - b as i64 * j + j
        };
        let powers = levels.div_ceil(a);
        let row =
            |depth: usize| (slot(top as i64 - depth as i64).min(0) + (powers * a) as i64) as u32;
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
            completed: None,
            generators,
            locator_orders: (0..levels as u32).filter(is_order).collect(),
            a,
            b,
            top,
            levels,
            distance,
            usable_levels: levels.min(n),
            slots: (0..levels as i64)
                .map(|order| u32::try_from(slot(order)).unwrap_or(GAP))
                .collect(),
            gaps: (0..=top).rev().map(gap).collect(),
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
    }

    /// By this order some locator vanishes at any `errors` places.
    pub fn locator_order(&self, errors: usize) -> usize {
        self.locator_orders.get(errors).map_or(self.levels, |&order| order as usize)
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
