//! A minimal basis of the pairs (Λ, Λ·h/V − Ω), found a *lap* of a levels at a time.
//!
//! This is the iterative algorithm for an approximant basis in z = 1/x. Its rows are windows, and a
//! row's *head* is its next a terms. In a lap the a rows of least degrees whose heads are independent
//! are the *reducers*, and are multiplied by z. The others, the *locators*, gain the multiples of the
//! reducers that cancel their heads, which is one product of matrices.
//!
//! A lap cannot tell apart the a pole orders of one power of x. So a row's *degree* is its order
//! rounded up to a chosen class modulo a, and a locator of that class is held to every level.
//!
//! The first reducers are (0, yʲ), which are zero beyond their heads. They are *bare*, and cost
//! nothing. No Λ is carried along: [`Record`] works out the one that is wanted.

use super::record::Record;
use super::series::Multiples;
use super::tableau::Tableau;
use super::tables::{Generator, Tables};
use crate::algebra::Cx;
use crate::algebra::field::{Aligned, Symbol};

/// The locators that are updated between two checks of the deadline.
const BAND: usize = 32;

/// Roughly what a run on this many levels takes, on a curve of this rank.
pub fn seconds<S: Symbol>(cx: Cx<S>, rank: usize, levels: usize) -> f64 {
    let each_level =
        40.0 + 150.0 / rank as f64 + rank as f64 * (2.0 + 0.6 * cx.symbol_cost() * levels as f64);
    levels as f64 * each_level * 1e-9
}

/// Rows are numbered with the a reducers first, and among those the bare ones last.
pub struct Laps<S> {
    a: usize,
    /// The terms that each locator has left.
    len: usize,
    degrees: Vec<i64>,
    /// Those that the locators began with.
    first_degrees: Vec<i64>,
    /// Those of the locators, end to end.
    heads: Vec<S>,
    /// They lie `stride` apart from `start` on, so that moving `start` drops all their heads.
    locators: Aligned<S>,
    start: usize,
    stride: usize,
    /// What follows the head of each reducer that is not bare, at its offset. One place is spare.
    tails: Aligned<S>,
    offsets: Vec<usize>,
    spare: usize,
    tableau: Tableau<S>,
    record: Record<S>,
}

impl<S: Symbol> Laps<S> {
    /// About the bytes that a run needs.
    pub fn bytes(a: usize, levels: usize) -> usize {
        (a + 4) * (3 * levels + 9 * a + 1024) * size_of::<S>() + 32 * levels
    }

    /// Takes the multiples of these generators through the levels. Degrees have the class of `order`.
    pub fn run(
        cx: Cx<S>,
        tables: &Tables<S>,
        (multiples, generators): (&mut Multiples<S>, &[Generator<S>]),
        levels: usize,
        order: usize,
    ) -> Self {
        let (a, b, count) = (tables.a, tables.b, generators.len());
        let (len, granule) = (levels.next_multiple_of(a), 2 * cx.vector_len());
        // An odd number of granules keeps the rows in different sets of the cache.
        let stride = len.next_multiple_of(granule) | granule;
        let rounded = |own: i64| own + (order as i64 - own).rem_euclid(a as i64);
        let (mut degrees, mut units) = (Vec::with_capacity(a + count), Vec::with_capacity(a));
        for j in 0..a {
            // In a row of order ρ, the first term that Ω cannot cancel in this class is on
            // level ρ + bj.
            let own = levels as i64 - len as i64 + a as i64 - (b * j) as i64;
            degrees.push(rounded(own));
            units.push((degrees[j] - own) as usize);
        }
        let mut locators = Aligned::zeros(count * stride + len);
        for (generator, row) in generators.iter().zip(locators.chunks_mut(stride)) {
            let degree = rounded(generator.order as i64);
            degrees.push(degree);
            let delay = (len - levels + degree as usize - generator.order).min(len);
            let window = &mut row[delay..len];
            multiples.add_product(cx, window, &generator.terms, generator.order);
            // Ω cancels every term that a function can have.
            let (high, rest) = window.split_at_mut(generator.order.min(window.len()));
            high.fill(S::ZERO);
            let gaps = rest.iter_mut().zip(&tables.gaps);
            gaps.for_each(|(c, gap)| *c = S::from_u64(c.to_u64() & gap.to_u64()));
        }
        let mut laps = Self {
            a,
            len,
            first_degrees: degrees[a..].to_vec(),
            degrees,
            heads: Vec::with_capacity(count * a),
            locators,
            start: 0,
            stride,
            tails: Aligned::zeros((a + 1) * stride),
            offsets: Vec::with_capacity(a),
            spare: 0,
            tableau: Tableau::new(cx, &units),
            record: Record::new(a, count, len / a),
        };
        for end in (levels + a - len..=levels).step_by(a) {
            cx.check();
            // Ω has cancelled all the terms of a locator above the level of its degree.
            let active = laps.first_degrees.partition_point(|&degree| degree < end as i64);
            laps.lap(cx, active, granule);
        }
        laps
    }

    /// Only the first `active` locators can have a head.
    fn lap(&mut self, cx: Cx<S>, active: usize, granule: usize) {
        let a = self.a;
        self.heads.clear();
        for i in 0..active {
            self.heads.extend_from_slice(&self.locators[self.start + i * self.stride..][..a]);
        }
        let active = if self.heads.iter().all(|c| c.is_zero()) { 0 } else { active };
        self.drop_heads(granule);
        let (least, first_factor) = (self.least_degree(0), self.record.factors.len());
        if active > 0 {
            self.tableau.load(cx, &self.heads, active);
            self.choose_reducers(cx, active);
            for locator in 0..active {
                let factors = &self.tableau.factors(locator)[..self.offsets.len()];
                self.record.factors.extend_from_slice(factors);
            }
            let locators = &mut self.locators[self.start..][..active * self.stride];
            let factors = &self.record.factors[first_factor..];
            let bands = factors.chunks((BAND * self.offsets.len()).max(1));
            for (band, factors) in locators.chunks_mut(BAND * self.stride).zip(bands) {
                cx.check();
                cx.combine(band, self.stride, factors, &self.tails, &self.offsets);
            }
        }
        self.record.end_lap(active, self.offsets.len(), least);
        self.degrees[..a].iter_mut().for_each(|degree| *degree += a as i64);
    }

    /// Packs the locators closer whenever that saves a `granule` of each.
    fn drop_heads(&mut self, granule: usize) {
        (self.start, self.len) = (self.start + self.a, self.len - self.a);
        if self.len + granule <= self.stride {
            let stride = self.len.next_multiple_of(granule);
            for i in 0..self.first_degrees.len() {
                let from = self.start + i * self.stride;
                self.locators.copy_within(from..from + stride, i * stride);
            }
            (self.start, self.stride) = (0, stride.max(granule));
        }
    }

    /// A locator takes the place of the highest reducer that it needs, if that is above itself.
    fn choose_reducers(&mut self, cx: Cx<S>, active: usize) {
        let a = self.a;
        let highest = self.degrees[..a].iter().copied().fold(i64::MIN, i64::max);
        for locator in 0..active {
            let (mut degree, mut displaced) = (self.degrees[a + locator], None);
            let reducers = self.tableau.factors(locator).iter().zip(&self.degrees);
            for (reducer, (factor, &own)) in reducers.enumerate() {
                if degree >= highest {
                    break;
                } else if own > degree && !factor.is_zero() {
                    (degree, displaced) = (own, Some(reducer));
                }
            }
            if let Some(reducer) = displaced {
                cx.check();
                self.exchange(cx, locator, reducer);
            }
        }
    }

    fn exchange(&mut self, cx: Cx<S>, locator: usize, mut reducer: usize) {
        let Self { a, len, .. } = *self;
        self.tableau.exchange(cx, locator, reducer);
        let tail = &mut self.locators[self.start + locator * self.stride..][..len];
        self.tails[self.spare..][..len].copy_from_slice(tail);
        if let Some(offset) = self.offsets.get_mut(reducer) {
            tail.copy_from_slice(&self.tails[*offset..][..len]);
            std::mem::swap(offset, &mut self.spare);
        } else {
            tail.fill(S::ZERO);
            let first_bare = self.offsets.len();
            self.tableau.swap_reducers(reducer, first_bare);
            self.degrees.swap(reducer, first_bare);
            reducer = first_bare;
            self.offsets.push(self.spare);
            self.spare = self.offsets.len() * (self.tails.len() / (a + 1));
        }
        self.degrees.swap(a + locator, reducer);
        self.record.exchange(locator, reducer);
    }

    /// That of the rows from `first` on.
    fn least_degree(&self, first: usize) -> i64 {
        self.degrees[first..].iter().copied().fold(i64::MAX, i64::min)
    }

    /// The word has at least this many errors, and just so many once the locators are true.
    pub fn errors(&self) -> usize {
        let [now, first] = [&self.degrees[self.a..], &self.first_degrees].map(|it| it.iter());
        (now.sum::<i64>() - first.sum::<i64>()) as usize / self.a
    }

    /// The least degree of a locator.
    pub fn order(&self) -> usize {
        self.least_degree(self.a) as usize
    }

    /// The window of a locator of that degree, from that order down.
    pub fn locator(&self, cx: Cx<S>, generators: &[Generator<S>]) -> Vec<S> {
        let (order, a) = (self.order(), self.a);
        let window = |row: usize| {
            let mut window = vec![S::ZERO; order + 1];
            let (shares, width) = self.record.shares(cx, row - a, order);
            let first_rows = generators.iter().zip(&self.first_degrees);
            for ((generator, &degree), share) in first_rows.zip(shares.chunks(width)) {
                for &(depth, c) in &generator.terms {
                    let top = (degree as usize - generator.order + depth).min(window.len());
                    for (term, &factor) in window[top..].iter_mut().step_by(a).zip(share) {
                        *term = cx.add(*term, cx.mul(c, factor));
                    }
                }
            }
            window
        };
        let is_least = |row: &usize| self.degrees[*row] == order as i64;
        let least: Vec<usize> = (a..self.degrees.len()).filter(is_least).collect();
        let mut locator = window(least[0]);
        // Where the errors happen to have a locator of lower order than most, the equations leave
        // room for a false one beside it. The true one is then their combination of least order.
        if let [_, second] = least[..] {
            let other = window(second);
            let is_top = |&at: &usize| !locator[at].is_zero() || !other[at].is_zero();
            let top = (0..=order).find(is_top).expect("nonzero functions");
            let own = locator[top];
            cx.scale(&mut locator, other[top]);
            cx.add_scaled(&mut locator, cx.neg(own), &other);
        }
        locator
    }
}
