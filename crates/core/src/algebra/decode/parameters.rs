//! The multiplicity and list size that reach a radius.
//!
//! Guruswami–Sudan and Power decoding both reach τ when a linear system has more unknowns than
//! conditions. That test is exact. Floating point only says where to look: with L = ℓ + 1 and the
//! best real s, the surplus is a quadratic in L, and rounding s costs at most n/8. Special divisors
//! add unknowns that the quadratic misses, so on a curve the small list sizes are searched first.

use std::cell::OnceCell;

use super::DecoderOptions;
use crate::algebra::Cx;
use crate::algebra::curve::{FunctionRing, Twist, multiples_within};
use crate::algebra::field::Symbol;

/// A search tests this many list sizes in turn before it takes one that is sure to do. Only
/// parameters far beyond any machine can then miss being the least.
const SCAN: usize = 1 << 14;
/// Special divisors are sure to be used for modules of up to this many columns, whose bases fill
/// tens of gigabytes, and for a list size within this range.
const EXACT_COLUMNS: usize = 1 << 16;
const EXACT_LIST_SIZES: [usize; 2] = [8, 1 << 11];
/// Keeps every count within 128 bits.
const MAX_PARAMETER: usize = 1 << 46;
/// Beyond this twist, a general curve's special divisors are counted by Riemann's lower bound, as
/// their true dimensions would cost a basis each.
const EXACT_TWISTS: usize = 32;
/// A basis takes an elimination of size 2g + μ. All of them together get this many steps.
const EXACT_STEPS: f64 = 2.5e8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    /// s, at each received symbol.
    pub multiplicity: usize,
    /// At the other symbols of a subfield code's alphabet; otherwise 0.
    pub other_multiplicity: usize,
    /// ℓ
    pub list_size: usize,
}

impl Parameters {
    /// The zeros that Q(f) has, at least, when f is within `radius` of the word.
    pub fn zeros(self, n: usize, radius: usize) -> i128 {
        let radius = radius.min(n);
        self.multiplicity as i128 * (n - radius) as i128
            + self.other_multiplicity as i128 * radius as i128
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    GuruswamiSudan,
    /// Solomatov, "Computational Aspects of Algebraic Geometry Codes", equation 4.6.
    Power,
}

/// The count of unknowns and conditions for one code.
pub struct Counting<'a, S> {
    cx: Cx<'a, S>,
    ring: &'a dyn FunctionRing<S>,
    rule: Rule,
    /// How many there are to pass through.
    points: usize,
    /// The symbols besides the received one that may be given a multiplicity.
    others: usize,
    /// The orders of the bases of twists 0, −1, ..., as far as they have been needed.
    orders: [OnceCell<Vec<i64>>; EXACT_TWISTS + 1],
}

impl<'a, S: Symbol> Counting<'a, S> {
    /// `alphabet` is the size of the subfield that the codewords lie in, if they do.
    pub fn guruswami_sudan(
        cx: Cx<'a, S>,
        ring: &'a dyn FunctionRing<S>,
        alphabet: Option<usize>,
    ) -> Self {
        Self::new(cx, ring, Rule::GuruswamiSudan, alphabet.map_or(0, |size| size - 1))
    }

    /// Guruswami–Sudan through any number of points, of which a place may have several or none. A
    /// radius then counts the points that a codeword misses.
    pub fn through_points(cx: Cx<'a, S>, ring: &'a dyn FunctionRing<S>, points: usize) -> Self {
        Self { points, ..Self::guruswami_sudan(cx, ring, None) }
    }

    pub fn power(cx: Cx<'a, S>, ring: &'a dyn FunctionRing<S>) -> Self {
        Self::new(cx, ring, Rule::Power, 0)
    }

    fn new(cx: Cx<'a, S>, ring: &'a dyn FunctionRing<S>, rule: Rule, others: usize) -> Self {
        let points = ring.x_values().len();
        Self { cx, ring, rule, points, others, orders: std::array::from_fn(|_| OnceCell::new()) }
    }

    fn n(&self) -> usize {
        self.points
    }

    fn conditions(&self, parameters: Parameters) -> i128 {
        let triangle = |s: usize| s as i128 * (s as i128 + 1) / 2;
        let others = self.others as i128 * triangle(parameters.other_multiplicity);
        (triangle(parameters.multiplicity) + others).saturating_mul(self.n() as i128)
    }

    /// For how many t ≤ ℓ the divisor (zeros − 1)·P∞ − t·G has degree `least` or more.
    fn terms(&self, zeros: i128, list_size: usize, least: i128) -> i128 {
        match (zeros - 1 - least, self.ring.divisor_degree() as i128) {
            (..0, _) => 0,
            (_, 0) => list_size as i128 + 1,
            (spare, degree) => (spare / degree).min(list_size as i128) + 1,
        }
    }

    /// Whether Σ dim L((zeros − 1)·P∞ − t·G) over t ≤ ℓ, or what stands for it in Power decoding,
    /// is more than `conditions`.
    fn has_more_unknowns(&self, zeros: i128, list_size: usize, conditions: i128) -> bool {
        let (degree, genus) = (self.ring.divisor_degree() as i128, self.ring.genus() as i128);
        let terms = |least| self.terms(zeros, list_size, least);
        let riemann =
            |terms: i128, genus: i128| terms * (zeros - genus) - degree * (terms * (terms - 1) / 2);
        let all = terms(0);
        if self.rule == Rule::Power {
            return riemann(all, 1) + 2 > conditions;
        }
        // Riemann's bound from below and Clifford's from above leave few counts to be made exactly.
        let (general, least) = (terms((2 * genus - 1).max(0)), riemann(terms(genus), genus));
        let special_degrees = riemann(all, 1) - riemann(general, 1);
        let most = riemann(general, genus) + special_degrees / 2 + all - general;
        if least > conditions || most <= conditions {
            return least > conditions;
        }
        let orders = |t: i128| {
            self.orders[t as usize].get_or_init(|| self.ring.orders(self.cx, -t as Twist))
        };
        if self.ring.plane_model().is_some() {
            let top = (zeros - 1 - general * degree) as i64;
            let special = dimensions_in_semigroup(orders(0), top, degree as u64, all - general);
            return riemann(general, genus) + special > conditions;
        }
        let speciality = |t: i128| {
            let multiples =
                |&order: &i64| multiples_within(order, zeros as i64 - 1, self.ring.rank());
            orders(t).iter().map(multiples).sum::<usize>() as i128
                - (zeros - t * degree - genus).max(0)
        };
        let steps = ((2 * self.ring.genus() + self.ring.rank()) as f64).powi(3);
        let exact_twists = EXACT_TWISTS.min((EXACT_STEPS / steps) as usize) as i128;
        least + (general..all.min(exact_twists + 1)).map(speciality).sum::<i128>() > conditions
    }

    pub fn reaches(&self, mut parameters: Parameters, radius: usize) -> bool {
        if self.rule == Rule::Power {
            // None of its conditions has a higher order than ℓ.
            parameters.multiplicity = parameters.multiplicity.min(parameters.list_size);
        }
        let zeros = parameters.zeros(self.n(), radius);
        radius < self.n()
            && self.has_more_unknowns(zeros, parameters.list_size, self.conditions(parameters))
    }

    /// The least bound such that some Q has its order below it.
    pub fn order_bound(&self, parameters: Parameters) -> i128 {
        let conditions = self.conditions(parameters);
        let enough = conditions / (parameters.list_size as i128 + 1)
            + 1
            + self.ring.genus() as i128
            + self.ring.divisor_degree() as i128 * parameters.list_size as i128;
        first(1, enough, |zeros| self.has_more_unknowns(zeros, parameters.list_size, conditions))
    }

    /// The least ℓ, then the least s, that keep to `given` and reach the radius.
    fn fit(&self, given: &DecoderOptions, radius: usize) -> Option<Parameters> {
        if radius >= self.n() {
            return None;
        }
        match (given.multiplicity, given.list_size) {
            (Some(s), Some(list_size)) => self.fit_others(s, list_size, radius),
            (Some(s), None) => {
                let fits = |list_size| self.fit_others(s, list_size as usize, radius);
                let least = if self.rule == Rule::Power { s as i128 } else { 1 };
                fits(first(least, MAX_PARAMETER as i128, |list_size| fits(list_size).is_some()))
            }
            (None, Some(list_size)) => {
                // With ℓ to spare, a lower s than the least pair's may do.
                let least = self.least(radius).filter(|least| least.list_size <= list_size)?;
                let lower = 1..least.multiplicity.min(self.exact_list_size());
                lower
                    .chain([least.multiplicity])
                    .find_map(|s| self.fit_others(s, list_size, radius))
            }
            (None, None) => self.least(radius),
        }
    }

    /// The largest radius that the given s and ℓ reach, or 0.
    pub fn reach(&self, given: &DecoderOptions) -> usize {
        let beyond =
            first(0, self.n() as i128, |radius| self.fit(given, radius as usize).is_none());
        (beyond as usize).saturating_sub(1)
    }

    /// The least parameters that reach the radius. Given ones are kept even if they fall short, and
    /// are then completed to reach as far as they can.
    pub fn choose(&self, given: &DecoderOptions, radius: usize) -> Option<Parameters> {
        self.fit(given, radius).or_else(|| {
            let multiplicity = given.multiplicity.or(given.list_size)?;
            let weak = Parameters {
                multiplicity,
                other_multiplicity: 0,
                list_size: given.list_size.unwrap_or(multiplicity),
            };
            Some(self.fit(given, self.reach(given)).unwrap_or(weak))
        })
    }

    /// Completes s and ℓ by the least multiplicity for the other symbols that reaches the radius.
    fn fit_others(
        &self,
        multiplicity: usize,
        list_size: usize,
        radius: usize,
    ) -> Option<Parameters> {
        let with = |other: i128| Parameters {
            multiplicity,
            other_multiplicity: other as usize,
            list_size,
        };
        let reaches = |other| self.reaches(with(other), radius);
        if reaches(0) {
            return Some(with(0));
        }
        // Step number i costs n·i conditions for each other symbol, and brings τ unknowns for each
        // coefficient of Q. Their number grows with it in turn.
        let mut best = 0;
        for _ in 0..u64::BITS {
            let terms = self.terms(with(best).zeros(self.n(), radius), list_size, 0);
            let next = (terms * radius as i128)
                .checked_div((self.n() * self.others) as i128)?
                .min(multiplicity as i128);
            if std::mem::replace(&mut best, next) == next {
                break;
            }
        }
        reaches(best).then(|| with(first(1, best, reaches)))
    }

    /// An exact count takes a step for each basis function, so the search shortens as they grow many.
    fn exact_list_size(&self) -> usize {
        (EXACT_COLUMNS / self.ring.rank()).clamp(EXACT_LIST_SIZES[0], EXACT_LIST_SIZES[1])
    }

    /// Tries every s. What one list size reaches the next does too, so ℓ is doubled and then bisected.
    fn search_small(&self, radius: usize) -> Option<Parameters> {
        let at = |list_size: usize| {
            self.cx.check();
            (1..=list_size).find_map(|s| self.fit_others(s, list_size, radius))
        };
        let enough = (0..=self.exact_list_size().ilog2()).map(|i| 1 << i).find_map(at)?.list_size;
        let least = first(enough as i128 / 2 + 1, enough as i128, |len| at(len as usize).is_some());
        at(least as usize)
    }

    fn least(&self, radius: usize) -> Option<Parameters> {
        let plain = self.search(radius, 0);
        let subfield = (self.others > 0).then(|| self.search(radius, self.others)).flatten();
        plain.into_iter().chain(subfield).min_by_key(|found| (found.list_size, found.multiplicity))
    }

    /// Looks where the real surplus, with multiplicities for this many other symbols, is positive.
    fn search(&self, radius: usize, others: usize) -> Option<Parameters> {
        let (n, errors) = (self.n() as i128, if others > 0 { radius as i128 } else { 0 });
        let (agreements, degree) = (n - radius as i128, self.ring.divisor_degree() as i128);
        let shares = others.max(1) as i128;
        let johnson = (agreements * agreements - n * degree) * shares + errors * errors;
        if johnson <= 0 || errors > agreements * shares {
            return None;
        }
        let has_special_divisors = self.rule == Rule::GuruswamiSudan && self.ring.genus() > 0;
        if has_special_divisors && let Some(found) = self.search_small(radius) {
            return Some(found);
        }
        // Without them the surplus is at most a·L² − b·L + c, and for some s at least a·L² − b·L.
        let genus = if self.rule == Rule::Power { 1.0 } else { self.ring.genus() as f64 };
        let a = johnson as f64 / (2 * n * shares) as f64;
        let b = (agreements + errors - degree) as f64 / 2.0 + genus;
        let c = (n as f64) * (others + 1) as f64 / 8.0 + 2.0;
        let at = |list_size: usize| {
            self.cx.check();
            let len = (list_size + 1) as f64;
            let best = len * agreements as f64 / n as f64 - 0.5;
            let width = (2.0 * ((a * len - b) * len + c).max(0.0) / n as f64)
                .sqrt()
                .min(SCAN.isqrt() as f64)
                + 1.0;
            let nearby = ((best - width) as usize).clamp(1, list_size)
                ..=((best + width) as usize).min(list_size);
            nearby.into_iter().find_map(|s| self.fit_others(s, list_size, radius))
        };
        let root = (b * b - 4.0 * a * c).max(0.0).sqrt();
        let (low, high) =
            ((2.0 * c / (b + root)).min(b / (2.0 * a)) as usize, ((b + root) / (2.0 * a)) as usize);
        let sure = (b / a * (1.0 + 1e-12)) as usize + 1;
        let small = 1..=low.min(SCAN);
        let large = (high.saturating_sub(2).max(1)..sure).take(SCAN);
        small
            .chain(large)
            .chain([sure])
            .take_while(|&list_size| list_size <= MAX_PARAMETER)
            .find_map(at)
    }
}

/// Σ dim L((top − t·step)·P∞) over t < count, where the semigroup at P∞ has this Apéry set.
fn dimensions_in_semigroup(apery: &[i64], top: i64, step: u64, count: i128) -> i128 {
    let in_class = |spare: u64| {
        let count = spare.checked_div(step).map_or(count as u64, |t| (t + 1).min(count as u64));
        let lowest = spare - count.saturating_sub(1) * step;
        i128::from(count) + sum_of_floors(count, step, lowest, apery.len() as u64)
    };
    apery.iter().filter_map(|order| u64::try_from(top - order).ok()).map(in_class).sum()
}

/// Σ ⌊(offset + i·slope) / divisor⌋ over i < count. These are the lattice points under a line, and
/// counting them by rows exchanges the slope and the divisor, as in Euclid's algorithm.
fn sum_of_floors(count: u64, slope: u64, offset: u64, divisor: u64) -> i128 {
    let terms = i128::from(count);
    let whole = terms * i128::from(offset / divisor)
        + terms * (terms - 1) / 2 * i128::from(slope / divisor);
    let (slope, end) = (slope % divisor, slope % divisor * count + offset % divisor);
    if end < divisor {
        return whole;
    }
    whole + sum_of_floors(end / divisor, divisor, end % divisor, slope)
}

/// The least value from `low` that passes a monotone test, or else `high`.
pub fn first(mut low: i128, mut high: i128, mut passes: impl FnMut(i128) -> bool) -> i128 {
    while low < high {
        let middle = low + (high - low) / 2;
        if passes(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::tests::{ag, build, cab, hermitian};
    use crate::algebra::decode::{Algorithm, plan};

    #[test]
    fn floors_add_up_as_they_do_one_by_one() {
        for case in 0..7 * 9 * 11 * 8 {
            let (count, slope, offset, divisor) = (case % 7, case % 9, case % 11, case % 8 + 1);
            let one_by_one: u64 = (0..count).map(|i| (offset + i * slope) / divisor).sum();
            assert_eq!(sum_of_floors(count, slope, offset, divisor), one_by_one.into());
        }
    }

    #[test]
    fn special_divisors_count_as_their_bases_say() {
        let work = Work::unlimited();
        for spec in [
            hermitian(8, 0, Some(20)),
            hermitian(8, 9, Some(60)),
            cab(31, "y^2 = x^15 + 1", 2, Some(12)),
            ag(16, "y^4 + y = x^5", &[("inf", 7), ("[0,0]", -2)]),
        ] {
            let code = build::<u8>(&spec);
            let (cx, ring) = (code.cx(&work), code.evaluation.ring());
            let counting = Counting::guruswami_sudan(cx, ring, None);
            for zeros in 1..4 * ring.genus() as i128 {
                let mut unknowns = 0;
                for list_size in 0..10 {
                    for order in ring.orders(cx, -(list_size as Twist)) {
                        unknowns += multiples_within(order, zeros as i64 - 1, ring.rank()) as i128;
                    }
                    let exceeds = |count| counting.has_more_unknowns(zeros, list_size, count);
                    assert!(exceeds(unknowns - 1) && !exceeds(unknowns), "{zeros} on {spec:?}");
                }
            }
        }
    }

    #[test]
    fn a_short_code_on_a_vast_curve_is_planned_up_to_its_last_radius() {
        let (code, work) = (build::<u16>(&hermitian(256, 256, Some(1000))), Work::unlimited());
        let planned = |options| plan(&code, &options, &[], &work).map(|plan| plan.radius).ok();
        assert_eq!(planned(DecoderOptions::default()), Some(code.parameters.unique_radius()));
        let listing = |radius| DecoderOptions {
            algorithm: Some(Algorithm::GuruswamiSudan),
            radius: Some(radius),
            ..DecoderOptions::default()
        };
        assert_eq!([494, 495].map(listing).map(planned), [Some(494), None]);
    }
}
