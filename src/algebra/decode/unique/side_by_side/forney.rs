//! Forney's formula on a curve. The interpolant of the errors is Ω·V/Λ, and x is a local parameter
//! at each place. So at a simple zero of Λ the error is Ω·V′/Λ′, with derivatives along the curve.

use super::locator::{Key, Outcome};
use super::tables::{GAP, Tables};
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// Zeros are looked for in runs of this many values, as most runs have none where errors are few.
const RUN: usize = 64;

/// Takes from each solved word the errors that its key gives.
pub fn subtract_errors<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    tables: &Tables<S>,
    outcomes: &[Outcome<S>],
    words: &mut [S],
) {
    let Some(order) = outcomes.iter().filter_map(Outcome::key).map(|key| key.order).max() else {
        return;
    };
    let (ring, a, lanes) = (code.ring(), tables.a, outcomes.len());
    let _room = cx.reserve::<S>(5 * words.len(), "a batch of words");
    let zeroed = |order: usize| vec![S::ZERO; (order / a + 1) * a * lanes];
    let (mut locators, mut evaluators) = (zeroed(order), zeroed(order + tables.top));
    for (lane, outcome) in outcomes.iter().enumerate() {
        match outcome.key() {
            Some(key) => {
                spread(tables, &key.locator, &mut locators[lane..], lanes);
                spread(tables, &key.evaluator, &mut evaluators[lane..], lanes);
            }
            None => locators[lane] = S::ONE,
        }
    }
    let zeros = zeros_among(&ring.evaluate_lanes(cx, &locators, lanes, 0));
    let _room = cx.work.reserve(zeros.len() * (4 + 3 * size_of::<S>()), "a batch of words");
    let at_zeros = |functions: &[S]| -> Vec<S> {
        let values = ring.evaluate_lanes(cx, functions, lanes, 0);
        zeros.iter().map(|&at| values[at as usize]).collect()
    };
    let [by_x, by_y] = partial_derivatives(cx, &locators, a, lanes);
    let [by_x, by_y, evaluators] = [&by_x, &by_y, &evaluators].map(|functions| at_zeros(functions));
    for (i, &at) in zeros.iter().enumerate() {
        let [place, lane] = [at / lanes as u32, at % lanes as u32].map(|index| index as usize);
        let [of_y, of_vanishing] = tables.slopes[place];
        let slope = cx.add(by_x[i], cx.mul(by_y[i], of_y));
        let residue = match outcomes[lane].key() {
            Some(key) if slope.is_zero() => residue_at_multiple_zero(cx, ring, tables, key, place),
            _ => cx.div(evaluators[i], slope),
        };
        let factor = code.multipliers().map_or(of_vanishing, |v| cx.mul(of_vanishing, v[place]));
        let symbol = &mut words[lane * code.n() + place];
        *symbol = cx.sub(*symbol, cx.mul(residue, factor));
    }
}

/// Writes a window that falls to order 0 into every `lanes`-th symbol, by monomial.
fn spread<S: Symbol>(tables: &Tables<S>, window: &[S], lane: &mut [S], lanes: usize) {
    for (&c, &slot) in window.iter().rev().zip(&tables.slots) {
        if slot != GAP {
            lane[slot as usize * lanes] = c;
        }
    }
}

fn zeros_among<S: Symbol>(values: &[S]) -> Vec<u32> {
    let (mut zeros, mut found) = (Vec::new(), [0; RUN]);
    for (run, first) in values.chunks(RUN).zip((0..).step_by(RUN)) {
        // With no branch inside them, the first loop is vectorised and the second never mispredicted.
        if run.iter().fold(false, |any, value| any | value.is_zero()) {
            let mut count = 0;
            for (value, at) in run.iter().zip(first..) {
                found[count % RUN] = at;
                count += usize::from(value.is_zero());
            }
            zeros.extend_from_slice(&found[..count]);
        }
    }
    zeros
}

/// By x and by y, of functions side by side.
fn partial_derivatives<S: Symbol>(
    cx: Cx<S>,
    functions: &[S],
    a: usize,
    lanes: usize,
) -> [Vec<S>; 2] {
    let [mut by_x, mut by_y] = [(); 2].map(|()| vec![S::ZERO; functions.len()]);
    for (i, rows) in functions.chunks_exact(a * lanes).enumerate() {
        if i > 0 {
            cx.add_scaled(&mut by_x[(i - 1) * a * lanes..], cx.integer(i as i64), rows);
        }
        for (j, row) in rows.chunks_exact(lanes).enumerate().skip(1) {
            cx.add_scaled(&mut by_y[(i * a + j - 1) * lanes..], cx.integer(j as i64), row);
        }
    }
    [by_x, by_y]
}

/// That of Ω/Λ, from their power series. About one zero in q needs it.
fn residue_at_multiple_zero<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    tables: &Tables<S>,
    key: &Key<S>,
    place: usize,
) -> S {
    let (x, mut precision) = (ring.x_values()[place], 3);
    loop {
        let basis = ring.expansion(cx, 0, place, precision).basis;
        let series = |window: &[S]| {
            let mut rows = vec![S::ZERO; window.len().next_multiple_of(tables.a)];
            spread(tables, window, &mut rows, 1);
            // Horner's rule in x + t, on all the powers of y at once.
            let mut sums = vec![S::ZERO; precision * tables.a];
            let mut next = sums.clone();
            for row in rows.rchunks_exact(tables.a) {
                next[..tables.a].copy_from_slice(row);
                next[tables.a..].copy_from_slice(&sums[..sums.len() - tables.a]);
                cx.add_scaled(&mut next, x, &sums);
                std::mem::swap(&mut sums, &mut next);
            }
            let mut series = Poly::zero();
            for (at, &c) in sums.iter().enumerate() {
                series.add_term_multiple(&cx, c, at / tables.a, &basis[at % tables.a]);
            }
            series.truncated(precision)
        };
        let locator = series(&key.locator);
        if let Some(zeros) = locator.valuation() {
            return cx.div(series(&key.evaluator).coefficient(zeros - 1), locator[zeros]);
        }
        precision *= 2;
    }
}
