//! The key equation Λ·S ≡ ρ modulo x^r with deg ρ < deg Λ, for one word or for many side by side.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The least Λ for a syndrome of `len` terms, unless its degree passes `radius`. This is Euclid's
/// algorithm, as Sugiyama, Kasahara, Hirasawa and Namekawa use it, one term of a quotient at a
/// time: all its products are by constants, and it stops after two steps for each error.
pub fn locator<S: Symbol>(cx: Cx<S>, syndrome: &[S], radius: usize) -> Option<Poly<S>> {
    let mut last = [Poly::zero(), Poly::monomial(S::ONE, syndrome.len())];
    let mut row = [Poly::one(), Poly::from_slice(syndrome)];
    while row[1].len() >= row[0].len() {
        if syndrome.len() + 1 - row[1].len() > radius {
            return None;
        }
        let unit = cx.neg(cx.inv(row[1].lead()));
        while let Some(shift) = last[1].len().checked_sub(row[1].len()) {
            cx.check();
            let factor = cx.mul(last[1].lead(), unit);
            last[0].add_term_multiple(&cx, factor, shift, &row[0]);
            last[1].add_term_multiple(&cx, factor, shift, &row[1]);
        }
        std::mem::swap(&mut last, &mut row);
    }
    let [locator, _] = row;
    Some(locator)
}

/// Massey's algorithm on `lanes` syndromes at once. Returns each locator's degree, and
/// `radius + 1` rows of coefficients, highest first. A lane whose degree passes `radius` is void.
pub fn locators_in_lanes<S: Symbol>(
    cx: Cx<S>,
    syndromes: &[S],
    lanes: usize,
    radius: usize,
) -> (Vec<usize>, Vec<S>) {
    let len = syndromes.len() / lanes;
    let mut locators = vec![S::ZERO; (radius + 1) * lanes];
    locators[..lanes].fill(S::ONE);
    // The locators before their last growth. Each step starts a row lower, which shifts them.
    let mut earlier = vec![S::ZERO; (len + radius + 2) * lanes];
    earlier[(len + 1) * lanes..][..lanes].fill(S::ONE);
    let (mut degrees, mut top) = (vec![0; lanes], 0);
    // −1 over the discrepancy at each lane's last growth.
    let mut units = vec![cx.neg(S::ONE); lanes];
    let [mut discrepancies, mut factors, mut grows, mut before] =
        [(); 4].map(|()| vec![S::ZERO; lanes]);
    for step in 0..len {
        cx.check();
        discrepancies.fill(S::ZERO);
        add_convolution(cx, &mut discrepancies, &locators[..(top + 1) * lanes], syndromes, step);
        if discrepancies.iter().all(|d| d.is_zero()) {
            continue;
        }
        factors.copy_from_slice(&discrepancies);
        cx.mul_slice(&mut factors, &units);
        grows.fill(S::ZERO);
        for (lane, (&discrepancy, degree)) in discrepancies.iter().zip(&mut degrees).enumerate() {
            if 2 * *degree <= step && !discrepancy.is_zero() {
                *degree = step + 1 - *degree;
                top = top.max(radius.min(*degree));
                units[lane] = cx.neg(cx.inv(discrepancy));
                grows[lane] = S::from_u64(u64::MAX);
            }
        }
        let any_grows = grows.iter().any(|mask| !mask.is_zero());
        let shifted = earlier[(len - step) * lanes..].chunks_exact_mut(lanes);
        for (row, earlier) in locators.chunks_exact_mut(lanes).zip(shifted).take(top + 1) {
            before.copy_from_slice(row);
            cx.add_products(row, &factors, earlier);
            if any_grows {
                copy_where(earlier, &before, &grows);
            }
        }
    }
    (degrees, locators)
}

/// Adds term `index`, counted from the highest, of each lane's product of locator and syndrome.
pub fn add_convolution<S: Symbol>(
    cx: Cx<S>,
    sums: &mut [S],
    locators: &[S],
    syndromes: &[S],
    index: usize,
) {
    let lanes = sums.len();
    let terms = syndromes[syndromes.len() - (index + 1) * lanes..].chunks_exact(lanes);
    for (coefficients, terms) in locators.chunks_exact(lanes).zip(terms) {
        cx.add_products(sums, coefficients, terms);
    }
}

fn copy_where<S: Symbol>(dst: &mut [S], src: &[S], masks: &[S]) {
    for ((dst, src), mask) in dst.iter_mut().zip(src).zip(masks) {
        *dst = S::from_u64(dst.to_u64() & !mask.to_u64() | src.to_u64() & mask.to_u64());
    }
}
