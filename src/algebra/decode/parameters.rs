//! The multiplicity and list size that reach a radius.
//!
//! Guruswami–Sudan and Power decoding both reach τ when a linear system has more unknowns than
//! conditions. That test is exact. Floating point only says where to look: with L = ℓ + 1 and the
//! best real s, the surplus is a quadratic in L, and rounding s costs at most n/8.

use super::DecoderOptions;
use crate::algebra::Cx;
use crate::algebra::curve::{FunctionRing, Twist, multiples_within};
use crate::algebra::field::Symbol;

/// A search tests this many list sizes in turn before it takes one that is sure to do. Only
/// parameters far beyond any machine can then miss being the least.
const SCAN: usize = 1 << 14;
/// Keeps every count within 128 bits.
const MAX_PARAMETER: usize = 1 << 46;
/// Beyond this twist, a general curve's special divisors are counted by Riemann's lower bound, as
/// their true dimensions would cost a basis each.
const EXACT_TWISTS: i128 = 32;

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
    /// The symbols besides the received one that may be given a multiplicity.
    others: usize,
    /// On a C_ab curve, where one semigroup serves every twist.
    pole_orders: Option<Vec<i64>>,
}

impl<'a, S: Symbol> Counting<'a, S> {
    /// `alphabet` is the size of the subfield that the codewords lie in, if they do.
    pub fn guruswami_sudan(
        cx: Cx<'a, S>,
        ring: &'a dyn FunctionRing<S>,
        alphabet: Option<usize>,
    ) -> Self {
        let pole_orders = ring.plane_model().map(|_| ring.orders(cx, 0));
        Self {
            cx,
            ring,
            rule: Rule::GuruswamiSudan,
            others: alphabet.map_or(0, |size| size - 1),
            pole_orders,
        }
    }

    pub fn power(cx: Cx<'a, S>, ring: &'a dyn FunctionRing<S>) -> Self {
        Self { cx, ring, rule: Rule::Power, others: 0, pole_orders: None }
    }

    fn n(&self) -> usize {
        self.ring.x_values().len()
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

    /// Σ dim L((zeros − 1)·P∞ − t·G) over t ≤ ℓ, or what stands for it in Power decoding.
    fn unknowns(&self, zeros: i128, list_size: usize) -> i128 {
        let (degree, genus) = (self.ring.divisor_degree() as i128, self.ring.genus() as i128);
        let terms = |least| self.terms(zeros, list_size, least);
        let riemann =
            |terms: i128, genus: i128| terms * (zeros - genus) - degree * (terms * (terms - 1) / 2);
        if self.rule == Rule::Power {
            return riemann(terms(0), 1) + 2;
        }
        let dimension = |t: i128| {
            let count = |orders: &[i64], bound: i128| {
                orders
                    .iter()
                    .map(|&order| multiples_within(order, bound as i64, orders.len()) as i128)
                    .sum()
            };
            match &self.pole_orders {
                Some(orders) => count(orders, zeros - 1 - t * degree),
                None if t <= EXACT_TWISTS => {
                    count(&self.ring.orders(self.cx, -t as Twist), zeros - 1)
                }
                None => (zeros - t * degree - genus).max(0),
            }
        };
        if degree == 0 && self.pole_orders.is_some() {
            return terms(0) * dimension(0);
        }
        let general = terms((2 * genus - 1).max(0));
        let special = (general..terms(0)).take(SCAN).map(dimension);
        riemann(general, genus) + special.sum::<i128>()
    }

    pub fn reaches(&self, mut parameters: Parameters, radius: usize) -> bool {
        if self.rule == Rule::Power {
            // None of its conditions has a higher order than ℓ.
            parameters.multiplicity = parameters.multiplicity.min(parameters.list_size);
        }
        let zeros = parameters.zeros(self.n(), radius);
        radius < self.n()
            && self.unknowns(zeros, parameters.list_size) > self.conditions(parameters)
    }

    /// The least bound such that some Q has its order below it.
    pub fn order_bound(&self, parameters: Parameters) -> i128 {
        let conditions = self.conditions(parameters);
        let enough = conditions / (parameters.list_size as i128 + 1)
            + 1
            + self.ring.genus() as i128
            + self.ring.divisor_degree() as i128 * parameters.list_size as i128;
        first(1, enough, |zeros| self.unknowns(zeros, parameters.list_size) > conditions)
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
                let lower = 1..least.multiplicity.min(SCAN);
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
        // The surplus is at most a·L² − b·L + c, and for some s at least a·L² − b·L.
        let genus = if self.rule == Rule::Power { 1.0 } else { self.ring.genus() as f64 };
        let a = johnson as f64 / (2 * n * shares) as f64;
        let b = (agreements + errors - degree) as f64 / 2.0 + genus;
        let special = match degree {
            0 => genus * SCAN as f64,
            _ => genus * (2.0 * genus / degree as f64 + 1.0),
        };
        let c = (n as f64) * (others + 1) as f64 / 8.0 + special + 2.0;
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
