//! Solves a word's key equation, on as few levels as will do.
//!
//! The pairs are (Λ, Λ·h/V − Ω), and Ω cancels every term that a function can have. A locator of
//! order ρ stands by level 2ρ. So the search runs on a short window first, holds the least locator
//! against all the levels in one product, and takes a longer window only if that fails.

use super::series::Multiples;
use super::tables::{GAP, Tables};
use crate::algebra::Cx;
use crate::algebra::decode::unique::history::History;
use crate::algebra::decode::unique::pairs::{Pairs, Rows, fill_window};
use crate::algebra::field::{Symbol, is_zero};

/// Each window is this many times the one before, so the failed ones cost a fraction of the last.
const GROWTH: usize = 3;
/// A shorter window would save less than it costs to set up.
const FEWEST_LEVELS: usize = 40;

/// Λ and Ω, with the coefficient of xⁱyʲ at i·a + j.
pub struct Key<S> {
    /// Λ's.
    pub order: usize,
    pub locator: Vec<S>,
    pub evaluator: Vec<S>,
}

pub enum Outcome<S> {
    Codeword,
    Solved(Key<S>),
    TooManyErrors,
    Open,
}

impl<S> Outcome<S> {
    pub fn key(&self) -> Option<&Key<S>> {
        match self {
            Self::Solved(key) => Some(key),
            _ => None,
        }
    }
}

pub struct Search<'t, S> {
    pub tables: &'t Tables<S>,
    radius: usize,
    /// The length of the longest window.
    most_levels: usize,
    /// The order of the last word's locator, as the next word is likely to have as many errors.
    last_order: usize,
    multiples: Multiples<'t, S>,
    rows: Rows<S>,
}

impl<'t, S: Symbol> Search<'t, S> {
    pub fn new(cx: Cx<S>, tables: &'t Tables<S>, radius: usize, most_levels: usize) -> Self {
        let Tables { a, b, top, levels, .. } = *tables;
        let most_levels = most_levels.clamp(1, levels);
        let mut tops = vec![0; 2 * a];
        for order in (0..a).map(|j| b * j) {
            (tops[(top + order) % a], tops[a + order % a]) = ((top + order) as i64, order as i64);
        }
        let empty = vec![Vec::new(); 2 * a];
        let rows = Rows { level: top as i64, tops, a: empty.clone(), b: empty };
        let multiples = Multiples::new(cx, tables, most_levels);
        Self { tables, radius, most_levels, last_order: 0, multiples, rows }
    }

    pub fn run(&mut self, cx: Cx<S>, series: &[S]) -> Outcome<S> {
        if is_zero(series) {
            return Outcome::Codeword;
        }
        let mut levels = 2 * (self.last_order + self.tables.b).max(FEWEST_LEVELS / 2);
        // Near the longest window, a failure would cost more than a success saves. A guess from the
        // last word seldom fails, so it may come nearer than one after a failure.
        let mut nearest = 2;
        loop {
            if nearest * levels > self.most_levels {
                levels = self.most_levels;
            }
            let Some((order, locator)) = self.least_locator(cx, &series[..levels]) else {
                return Outcome::TooManyErrors;
            };
            if order > self.tables.most_order.min(levels) {
                return Outcome::Open;
            }
            if let Some(evaluator) = self.evaluator(cx, series, levels, &locator, order) {
                self.last_order = order;
                let [locator, evaluator] =
                    [locator, evaluator].map(|f| self.tables.by_monomial(&f));
                return Outcome::Solved(Key { order, locator, evaluator });
            }
            if levels == self.most_levels {
                return Outcome::Open;
            }
            (levels, nearest) = (GROWTH * levels, 4);
        }
    }

    /// Its order and its window, unless these terms already show more errors than the radius.
    fn least_locator(&mut self, cx: Cx<S>, series: &[S]) -> Option<(usize, Vec<S>)> {
        let (&Tables { a, b, top, ref gaps, .. }, levels) = (self.tables, series.len());
        let notes_steps = History::is_quicker(cx, a, levels.saturating_sub(top) / 2);
        let history_bytes = if notes_steps { History::<S>::bytes(a, levels) } else { 0 };
        let _room =
            cx.work.reserve(history_bytes + 8 * a * levels * size_of::<S>(), "the decoder's basis");
        // Higher powers of y have no term in the window but those that Ω cancels.
        let powers = self.multiples.fill(cx, series, levels);
        for j in 0..a {
            let [locator, reducer] = [(top + b * j) % a, a + b * j % a];
            self.rows.a[locator].resize(usize::from(!notes_steps), S::ONE);
            self.rows.b[reducer].resize(levels + 1, S::ZERO);
            self.rows.b[reducer][0] = S::ONE;
            let window = &mut self.rows.b[locator];
            window.clear();
            if j < powers {
                window.extend_from_slice(self.multiples.window(j, levels));
                let gaps = &gaps[b * (a - 1 - j)..];
                window
                    .iter_mut()
                    .zip(gaps)
                    .for_each(|(c, gap)| *c = S::from_u64(c.to_u64() & gap.to_u64()));
            }
            window.resize(levels + 1, S::ZERO);
        }
        let mut pairs = Pairs::new(cx, &self.rows, 1);
        pairs.history = notes_steps.then(|| History::new(a, levels));
        pairs.descend(cx, levels);
        if pairs.total_order() as usize > b * a * (a - 1) / 2 + a * self.radius {
            return None;
        }
        let (order, locator, _) = pairs.least();
        let mut window = locator.to_vec();
        window.resize(order as usize + 1, S::ZERO);
        if let Some(history) = pairs.history {
            let mut orders = vec![0; a];
            (0..a).for_each(|j| orders[b * j % a] = (b * j) as i64);
            fill_window(
                &mut window,
                &history.locator(cx, order as usize % a, order),
                &orders,
                order,
            );
        }
        Some((order as usize, window))
    }

    /// Ω, if a locator that was found on the first `levels` holds on all.
    fn evaluator(
        &mut self,
        cx: Cx<S>,
        series: &[S],
        levels: usize,
        locator: &[S],
        order: usize,
    ) -> Option<Vec<S>> {
        let len = order + self.tables.top + 1;
        if levels == series.len() {
            return Some(self.multiples.times(cx, locator, order, len));
        }
        self.multiples.fill(cx, series, order);
        let mut product = self.multiples.times(cx, locator, order, series.len());
        let mut gaps = product[order..len].iter().rev().zip(&self.tables.slots);
        let holds = is_zero(&product[len..]) && gaps.all(|(c, &slot)| slot != GAP || c.is_zero());
        product.truncate(len);
        holds.then_some(product)
    }
}
