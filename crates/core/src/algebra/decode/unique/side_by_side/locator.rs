//! Solves a word's key equation, on as few levels as will do.
//!
//! The pairs are (Λ, Λ·h/V − Ω), and Ω cancels every term that a function can have. A locator of
//! order ρ stands by level 2ρ. So the search runs on a short window first, holds the least locator
//! against all the levels in one product, and takes a longer window only if that fails.

use super::laps::Laps;
use super::series::Multiples;
use super::tables::Tables;
use crate::algebra::Cx;
use crate::algebra::field::{Symbol, is_zero};

/// Each window is this many times the one before, so the failed ones cost a fraction of the last.
const GROWTH: usize = 3;
/// A shorter window would save less than it costs to set up.
const FEWEST_LEVELS: usize = 40;

/// Λ and Ω, with the coefficient of xⁱyʲ at i·a + j.
pub struct Key<S> {
    /// Λ's is at most this.
    pub order: usize,
    pub locator: Vec<S>,
    /// None if the levels do not reach its last terms.
    pub evaluator: Option<Vec<S>>,
}

pub enum Outcome<S> {
    Codeword,
    Solved(Key<S>),
    TooManyErrors,
    Open,
}

impl<S> Outcome<S> {
    /// Whether the word may be within the radius of a codeword, if the search could tell.
    pub fn verdict(&self) -> Option<bool> {
        match self {
            Self::Codeword | Self::Solved(_) => Some(true),
            Self::TooManyErrors => Some(false),
            Self::Open => None,
        }
    }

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
    /// The order by which a word within the radius has a locator.
    full_order: usize,
    /// The length of the longest window.
    most_levels: usize,
    /// The same order for the last word's errors, as the next word is likely to have as many.
    last_order: usize,
    multiples: Multiples<'t, S>,
}

impl<'t, S: Symbol> Search<'t, S> {
    pub fn new(cx: Cx<S>, tables: &'t Tables<S>, radius: usize, most_levels: usize) -> Self {
        let (most_levels, full_order) =
            (most_levels.clamp(1, tables.levels), tables.locator_order(radius));
        let multiples = Multiples::new(cx, tables, most_levels);
        Self {
            tables,
            radius,
            full_order,
            most_levels,
            last_order: tables.locator_order(0),
            multiples,
        }
    }

    pub fn run(&mut self, cx: Cx<S>, series: &[S]) -> Outcome<S> {
        if is_zero(series) {
            return Outcome::Codeword;
        }
        let Tables { a, b, top, usable_levels, ref generators, .. } = *self.tables;
        // Without Ω the errors take an elimination, which is quick up to as many as the genus.
        let unaided = self.tables.locator_order(top.div_ceil(2)) + a;
        let mut levels = (2 * self.last_order + b).max(FEWEST_LEVELS).next_multiple_of(a);
        // Near the longest window, a failure would cost more than a success saves. A guess from the
        // last word seldom fails, so it may come nearer than one after a failure.
        let mut nearest = 2;
        loop {
            if nearest * levels > self.most_levels {
                levels = self.most_levels;
            }
            let is_whole = levels == series.len();
            let expected = if is_whole { self.full_order } else { self.last_order };
            let _room = cx.work.reserve(Laps::<S>::bytes(a, levels), "the decoder's basis");
            // These levels could not settle a locator of higher order.
            let highest = expected.max(levels / 2).min(levels - 1);
            let generators = &generators[..generators.partition_point(|it| it.order <= highest)];
            if generators.is_empty() {
                return Outcome::Open;
            }
            self.multiples.fill(cx, &series[..levels], highest);
            let laps =
                Laps::run(cx, self.tables, (&mut self.multiples, generators), levels, expected);
            if laps.errors() > self.radius {
                return Outcome::TooManyErrors;
            }
            let order = laps.order();
            let gives_evaluator = order + top < usable_levels;
            let is_of_use = gives_evaluator || (order <= unaided && order < usable_levels);
            if is_of_use && order <= levels && order < highest + a {
                let locator = laps.locator(cx, generators);
                if let Some(product) = self.product(cx, series, levels, &locator, order) {
                    self.last_order = self.tables.locator_order(laps.errors());
                    let evaluator = gives_evaluator.then(|| self.tables.by_monomial(&product));
                    let locator = self.tables.by_monomial(&locator);
                    return Outcome::Solved(Key { order, locator, evaluator });
                }
            }
            if levels == self.most_levels {
                return Outcome::Open;
            }
            (levels, nearest) = (GROWTH * levels, 4);
        }
    }

    /// Ω as far as it is known, if a locator that was found on the first `levels` holds on all.
    fn product(
        &mut self,
        cx: Cx<S>,
        series: &[S],
        levels: usize,
        locator: &[S],
        order: usize,
    ) -> Option<Vec<S>> {
        let len = series.len().min(order + self.tables.top + 1);
        let nonzero = locator.iter().copied().enumerate().filter(|(_, c)| !c.is_zero());
        let (terms, is_whole) = (nonzero.collect::<Vec<_>>(), levels == series.len());
        let mut product = vec![S::ZERO; if is_whole { len } else { series.len() }];
        if !is_whole {
            self.multiples.fill(cx, series, order - terms[0].0);
        }
        self.multiples.add_product(cx, &mut product, &terms, order);
        let mut gaps = product[order..len].iter().zip(&self.tables.gaps);
        let holds = is_zero(&product[len..]) && gaps.all(|(c, gap)| gap.is_zero() || c.is_zero());
        product.truncate(len);
        holds.then_some(product)
    }
}
