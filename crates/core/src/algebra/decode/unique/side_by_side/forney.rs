//! Forney's formula on a curve. The interpolant of the errors is Ω·V/Λ, and x is a local parameter
//! at each place. So the error at a zero of Λ is V′ times the residue of Ω/Λ. At a simple zero that
//! is Ω/Λ′, with the derivative taken along the curve.

use super::locator::{Key, Outcome};
use super::tables::Tables;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// Zeros are looked for in runs of this many values, as most runs have none where errors are few.
const RUN: usize = 64;

/// A zero of a word's locator.
#[derive(Clone, Copy)]
struct Zero {
    place: u32,
    word: u32,
}

/// Takes from each solved word the errors that its key gives.
pub fn subtract_errors<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    tables: &Tables<S>,
    outcomes: &[Outcome<S>],
    words: &mut [S],
) {
    let mut unit = vec![S::ZERO; tables.a];
    unit[0] = S::ONE;
    let no_errors = Key { order: 0, locator: unit, evaluator: Vec::new() };
    let keys: Vec<_> = outcomes.iter().map(|outcome| outcome.key().unwrap_or(&no_errors)).collect();
    let Some(order @ 1..) = keys.iter().map(|key| key.order).max() else {
        return;
    };
    let (ring, lanes) = (code.ring(), keys.len());
    let _room = cx.reserve::<S>(5 * words.len(), "a batch of words");
    let locators = side_by_side(cx, &keys, |key| &key.locator);
    let zeros = zeros_among(&ring.evaluate_lanes(cx, &locators, lanes, 0), lanes);
    let _room = cx.work.reserve(zeros.len() * (8 + 5 * size_of::<S>()), "a batch of words");

    // Rough nanoseconds. A transform of few words has to fill its lanes with their parts.
    let terms = 3 * order + tables.top;
    let each_alone =
        terms as f64 * (8.0 / tables.a as f64 + cx.symbol_cost()) + 8.0 * tables.a as f64;
    let per_symbol = 18.0 * cx.symbol_cost() + if lanes < 16 { 2.5 } else { 0.0 };
    let fractions = match zeros.len() as f64 * each_alone < 3.0 * words.len() as f64 * per_symbol {
        true => by_horner(cx, ring, tables, &keys, &zeros),
        false => by_transforms(cx, ring, tables, (&keys, &locators), &zeros),
    };
    for (zero, [evaluator, slope]) in zeros.iter().zip(fractions) {
        let (place, word) = (zero.place as usize, zero.word as usize);
        let residue = match slope.is_zero() {
            true => residue_at_multiple_zero(cx, ring, keys[word], place),
            false => cx.div(evaluator, slope),
        };
        let symbol = &mut words[word * code.n() + place];
        *symbol = cx.sub(*symbol, cx.mul(residue, tables.error_factors[place]));
    }
}

/// One function of each key, in lanes.
fn side_by_side<S: Symbol>(cx: Cx<S>, keys: &[&Key<S>], part: fn(&Key<S>) -> &[S]) -> Vec<S> {
    let len = keys.iter().map(|key| part(key).len()).max().unwrap_or(0);
    let mut rows = vec![S::ZERO; keys.len() * len];
    for (row, key) in rows.chunks_exact_mut(len).zip(keys) {
        row[..part(key).len()].copy_from_slice(part(key));
    }
    cx.transposed(&rows, len)
}

fn zeros_among<S: Symbol>(values: &[S], lanes: usize) -> Vec<Zero> {
    let (mut zeros, mut found, lanes) = (Vec::new(), [0; RUN], lanes as u32);
    for (run, first) in values.chunks(RUN).zip((0..).step_by(RUN)) {
        // With no branch inside, the first loop is vectorised and the second is never mispredicted.
        if run.iter().fold(false, |any, value| any | value.is_zero()) {
            let mut count = 0;
            for (value, at) in run.iter().zip(first..) {
                found[count % RUN] = at;
                count += usize::from(value.is_zero());
            }
            zeros.extend(
                found[..count].iter().map(|at| Zero { place: at / lanes, word: at % lanes }),
            );
        }
    }
    zeros
}

/// Ω and Λ′ at each zero, from their values everywhere.
fn by_transforms<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    tables: &Tables<S>,
    (keys, locators): (&[&Key<S>], &[S]),
    zeros: &[Zero],
) -> Vec<[S; 2]> {
    let (a, lanes) = (tables.a, keys.len());
    let [mut by_x, mut by_y] = [(); 2].map(|()| vec![S::ZERO; locators.len()]);
    for (i, rows) in locators.chunks_exact(a * lanes).enumerate() {
        if i > 0 {
            cx.add_scaled(&mut by_x[(i - 1) * a * lanes..], cx.integer(i as i64), rows);
        }
        for (j, row) in rows.chunks_exact(lanes).enumerate().skip(1) {
            cx.add_scaled(&mut by_y[(i * a + j - 1) * lanes..], cx.integer(j as i64), row);
        }
    }
    let at_zeros = |functions: &[S]| -> Vec<S> {
        let values = ring.evaluate_lanes(cx, functions, lanes, 0);
        zeros.iter().map(|zero| values[zero.place as usize * lanes + zero.word as usize]).collect()
    };
    let mut slopes = at_zeros(&by_x);
    let of_y: Vec<S> = zeros.iter().map(|zero| tables.slopes[zero.place as usize]).collect();
    cx.add_products(&mut slopes, &at_zeros(&by_y), &of_y);
    let evaluators = at_zeros(&side_by_side(cx, keys, |key| &key.evaluator));
    evaluators.into_iter().zip(slopes).map(Into::into).collect()
}

/// The same, a zero at a time.
fn by_horner<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    tables: &Tables<S>,
    keys: &[&Key<S>],
    zeros: &[Zero],
) -> Vec<[S; 2]> {
    let (a, (_, ys)) = (tables.a, ring.plane_model().expect("a C_ab curve"));
    let fraction = |zero: &Zero| {
        cx.check();
        let (place, key) = (zero.place as usize, keys[zero.word as usize]);
        let (x, y) = (ring.x_values()[place], ys[place]);
        let evaluator = around_x(cx, &key.evaluator, a, x, 1);
        let locator = around_x(cx, &key.locator, a, x, 2);
        let step = |sum: S, c: S| cx.add(cx.mul(sum, y), c);
        let [mut of_evaluator, mut value, mut by_x, mut by_y] = [S::ZERO; 4];
        for j in (0..a).rev() {
            of_evaluator = step(of_evaluator, evaluator[j]);
            by_x = step(by_x, locator[a + j]);
            by_y = step(by_y, value);
            value = step(value, locator[j]);
        }
        [of_evaluator, cx.add(by_x, cx.mul(by_y, tables.slopes[place]))]
    };
    zeros.iter().map(fraction).collect()
}

/// Writes a function in powers of t = x − `centre`: its coefficient of tⁱyʲ stands at i·a + j.
fn around_x<S: Symbol>(cx: Cx<S>, function: &[S], a: usize, centre: S, precision: usize) -> Vec<S> {
    let (mut rows, mut terms) = (function.to_vec(), vec![S::ZERO; precision * a]);
    // Each division by t leaves the next term.
    for (i, term) in terms.chunks_exact_mut(a).enumerate().take(rows.len() / a) {
        for top in (i + 1..rows.len() / a).rev() {
            let (lower, higher) = rows.split_at_mut(top * a);
            cx.add_scaled(&mut lower[(top - 1) * a..], centre, &higher[..a]);
        }
        term.copy_from_slice(&rows[i * a..][..a]);
    }
    terms
}

/// That of Ω/Λ, from their power series. About one zero in q needs it.
fn residue_at_multiple_zero<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    key: &Key<S>,
    place: usize,
) -> S {
    let (a, x, mut precision) = (ring.rank(), ring.x_values()[place], 3);
    loop {
        let basis = ring.expansion(cx, 0, place, precision).basis;
        let series = |function: &[S]| {
            let mut series = Poly::zero();
            for (at, &c) in around_x(cx, function, a, x, precision).iter().enumerate() {
                series.add_term_multiple(&cx, c, at / a, &basis[at % a]);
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
