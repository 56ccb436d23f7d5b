//! The key equation Λ·S ≡ ρ modulo x^r with deg ρ < deg Λ, for one word or for many side by side.

use crate::algebra::Cx;
use crate::algebra::decode::masked::Gapped;
use crate::algebra::field::{Symbol, is_zero};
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

/// Each lane's own erasures.
pub struct Erased<S> {
    counts: Vec<usize>,
    /// Their locators, highest coefficient first.
    rows: Vec<S>,
}

impl<S: Symbol> Erased<S> {
    pub fn new(cx: Cx<S>, points: &[S], words: &[Gapped], lanes: usize) -> Self {
        let mut counts: Vec<usize> = words.iter().map(|word| word.erasures.len()).collect();
        counts.resize(lanes, 0);
        let most = counts.iter().copied().max().unwrap_or(0);
        let (mut rows, mut factors) = (vec![S::ZERO; (most + 1) * lanes], vec![S::ZERO; lanes]);
        rows[..lanes].fill(S::ONE);
        for i in 0..most {
            cx.check();
            for (factor, word) in factors.iter_mut().zip(words) {
                *factor = word.erasures.get(i).map_or(S::ZERO, |&at| cx.neg(points[at]));
            }
            for row in (1..=i + 1).rev() {
                let (higher, rest) = rows.split_at_mut(row * lanes);
                cx.add_products(rest, &factors, &higher[(row - 1) * lanes..]);
            }
        }
        Self { counts, rows }
    }
}

/// Massey's algorithm on `lanes` syndromes at once. Returns each locator's degree, and
/// `radius + 1` rows of coefficients, highest first. A lane whose degree passes `radius` is void.
///
/// As in Blahut's form, a lane with f erasures starts at step f, from their locator, which then
/// divides the result and counts towards the radius.
pub fn locators_in_lanes<S: Symbol>(
    cx: Cx<S>,
    syndromes: &[S],
    lanes: usize,
    radius: usize,
    erased: Option<&Erased<S>>,
) -> (Vec<usize>, Vec<S>) {
    let len = syndromes.len() / lanes;
    let none = Erased { counts: vec![0; lanes], rows: vec![S::ONE; lanes] };
    let Erased { counts, rows } = erased.unwrap_or(&none);
    let mut locators = rows.clone();
    locators.resize((radius + 1) * lanes, S::ZERO);
    // The locators before their last growth. Each step starts a row lower, which shifts them.
    let mut earlier = vec![S::ZERO; (len + radius + 2) * lanes];
    for (lane, &count) in counts.iter().enumerate() {
        for row in 0..=count {
            earlier[(len + 1 - count + row) * lanes + lane] = rows[row * lanes + lane];
        }
    }
    let most_erased = rows.len() / lanes - 1;
    let (mut degrees, mut top) = (counts.clone(), most_erased);
    // −1 over the discrepancy at each lane's last growth.
    let mut units = vec![cx.neg(S::ONE); lanes];
    let [mut discrepancies, mut factors, mut grows, mut before] =
        [(); 4].map(|()| vec![S::ZERO; lanes]);
    for step in 0..len {
        cx.check();
        convolve(cx, &mut discrepancies, &locators[..(top + 1) * lanes], syndromes, step);
        if step < most_erased {
            for (discrepancy, &count) in discrepancies.iter_mut().zip(counts) {
                *discrepancy = if step < count { S::ZERO } else { *discrepancy };
            }
        }
        if is_zero(&discrepancies) {
            continue;
        }
        factors.copy_from_slice(&discrepancies);
        cx.mul_slice(&mut factors, &units);
        grows.fill(S::ZERO);
        for (lane, (&discrepancy, degree)) in discrepancies.iter().zip(&mut degrees).enumerate() {
            if 2 * *degree <= step + counts[lane] && !discrepancy.is_zero() {
                *degree = step + 1 + counts[lane] - *degree;
                top = top.max(radius.min(*degree));
                units[lane] = cx.neg(cx.inv(discrepancy));
                grows[lane] = S::from_u64(u64::MAX);
            }
        }
        let any_grows = grows.iter().any(|mask| !mask.is_zero());
        let shifted = earlier[(len - step) * lanes..].chunks_exact_mut(lanes);
        let rows = locators.chunks_exact_mut(lanes).zip(shifted).take(top + 1);
        for (index, (row, earlier)) in rows.enumerate() {
            if any_grows {
                before.copy_from_slice(row);
            }
            // The shift has left zeros beside the leading 1.
            if index > 0 {
                cx.add_products(row, &factors, earlier);
            }
            if any_grows {
                copy_where(earlier, &before, &grows);
            }
        }
    }
    (degrees, locators)
}

/// Gives term `index`, counted from the highest, of each lane's product of monic locator and syndrome.
pub fn convolve<S: Symbol>(
    cx: Cx<S>,
    sums: &mut [S],
    locators: &[S],
    syndromes: &[S],
    index: usize,
) {
    let lanes = sums.len();
    let (first, terms) = syndromes[syndromes.len() - (index + 1) * lanes..].split_at(lanes);
    sums.copy_from_slice(first);
    for (coefficients, terms) in
        locators[lanes..].chunks_exact(lanes).zip(terms.chunks_exact(lanes))
    {
        cx.add_products(sums, coefficients, terms);
    }
}

fn copy_where<S: Symbol>(dst: &mut [S], src: &[S], masks: &[S]) {
    for ((dst, src), mask) in dst.iter_mut().zip(src).zip(masks) {
        *dst = S::from_u64(dst.to_u64() & !mask.to_u64() | src.to_u64() & mask.to_u64());
    }
}
