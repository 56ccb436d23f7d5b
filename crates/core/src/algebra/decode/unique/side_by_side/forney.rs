//! Forney's formula on a curve. The interpolant of the errors is Ω·V/Λ, and x is a local parameter
//! at each place. So the error at a zero of Λ is V′ times the residue of Ω/Λ. At a simple zero that
//! is Ω/Λ′, with the derivative taken along the curve.

use super::elimination;
use super::locator::{Key, Outcome};
use super::tables::Tables;
use super::values::Zeros;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// Takes from each solved word the errors that its key gives.
pub fn subtract_errors<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    tables: &Tables<S>,
    outcomes: &[Outcome<S>],
    series: &[S],
    words: &mut [S],
) {
    let mut unit = vec![S::ZERO; tables.a];
    unit[0] = S::ONE;
    let no_errors = Key { order: 0, locator: unit, evaluator: None };
    let keys: Vec<_> = outcomes.iter().map(|outcome| outcome.key().unwrap_or(&no_errors)).collect();
    // A locator has no more zeros than its order.
    let most_zeros @ 1.. = keys.iter().map(|key| key.order).sum::<usize>() else {
        return;
    };
    let ring = code.ring();
    let _room = cx.reserve::<S>(6 * words.len(), "a batch of words");
    let _room = cx.work.reserve(most_zeros * (20 + 5 * size_of::<S>()), "a batch of words");
    let locators = side_by_side(cx, &keys, |key| &key.locator);
    let zeros = Zeros::of(cx, ring, &locators, keys.len());
    let [slopes, evaluators] = if keys.iter().any(|key| key.evaluator.is_some()) {
        let [mut slopes, by_y] = derivatives(cx, &locators, tables.a, keys.len())
            .map(|functions| zeros.values(cx, &functions));
        cx.add_products(&mut slopes, &by_y, &zeros.pick(&tables.slopes));
        let evaluators = side_by_side(cx, &keys, |key| key.evaluator.as_deref().unwrap_or(&[]));
        [slopes, zeros.values(cx, &evaluators)]
    } else {
        Default::default()
    };
    let words = words.chunks_exact_mut(code.n()).zip(series.chunks_exact(tables.levels));
    for (((word, series), key), ends) in words.zip(keys).zip(zeros.starts.windows(2)) {
        let places = &zeros.places[ends[0]..ends[1]];
        let mut subtract = |place: u32, residue: S| {
            let (symbol, factor) =
                (&mut word[place as usize], tables.error_factors[place as usize]);
            *symbol = cx.sub(*symbol, cx.mul(residue, factor));
        };
        if let Some(evaluator) = &key.evaluator {
            for (zero, &place) in (ends[0]..).zip(places) {
                let residue = match slopes[zero].is_zero() {
                    true => residue_at_multiple_zero(cx, ring, [&key.locator, evaluator], place),
                    false => cx.div(evaluators[zero], slopes[zero]),
                };
                subtract(place, residue);
            }
        } else if !places.is_empty() {
            let residues = elimination::residues(cx, ring, tables, (&key.locator, places), series);
            places.iter().zip(residues.unwrap_or_default()).for_each(|(&at, it)| subtract(at, it));
        }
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

/// The partial derivatives of functions in lanes, by x and by y.
fn derivatives<S: Symbol>(cx: Cx<S>, functions: &[S], a: usize, lanes: usize) -> [Vec<S>; 2] {
    let [mut by_x, mut by_y] = [(); 2].map(|()| vec![S::ZERO; functions.len()]);
    let integers: Vec<S> = (0..a).map(|j| cx.integer(j as i64)).collect();
    for (i, rows) in functions.chunks_exact(a * lanes).enumerate() {
        if i > 0 {
            cx.add_scaled(&mut by_x[(i - 1) * a * lanes..], cx.integer(i as i64), rows);
        }
        for (j, row) in rows.chunks_exact(lanes).enumerate().skip(1) {
            cx.add_scaled(&mut by_y[(i * a + j - 1) * lanes..], integers[j], row);
        }
    }
    [by_x, by_y]
}

/// Writes a function in powers of t = x − `centre`: its coefficient of tⁱyʲ stands at i·a + j.
fn around_x<S: Symbol>(cx: Cx<S>, function: &[S], a: usize, centre: S, precision: usize) -> Vec<S> {
    // Column i has the terms of xⁱ = (centre + t)·xⁱ⁻¹.
    let len = function.len() / a;
    let mut powers = vec![S::ZERO; precision * len];
    powers[0] = S::ONE;
    for i in 1..len {
        let mut lower = S::ZERO;
        for row in powers.chunks_exact_mut(len) {
            (row[i], lower) = (cx.add(cx.mul(centre, row[i - 1]), lower), row[i - 1]);
        }
    }
    let mut terms = vec![S::ZERO; precision * a];
    cx.add_matrix_product(&mut terms, &powers, function, a);
    terms
}

/// That of Ω/Λ, from their power series. About one zero in q needs it.
fn residue_at_multiple_zero<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    [locator, evaluator]: [&[S]; 2],
    place: u32,
) -> S {
    let place = place as usize;
    let (a, x, mut precision) = (ring.rank(), ring.x_values()[place], 3);
    loop {
        cx.check();
        let basis = ring.expansion(cx, 0, place, precision).basis;
        let series = |function: &[S]| {
            let mut series = Poly::zero();
            for (at, &c) in around_x(cx, function, a, x, precision).iter().enumerate() {
                series.add_term_multiple(&cx, c, at / a, &basis[at % a]);
            }
            series.truncated(precision)
        };
        let locator = series(locator);
        if let Some(zeros) = locator.valuation() {
            return cx.div(series(evaluator).coefficient(zeros - 1), locator[zeros]);
        }
        precision *= 2;
    }
}
