//! The Gröbner basis that majority voting keeps, one order of the message at a time.
//!
//! A pair (A, B) stands for A·z − B, which vanishes wherever z takes the received values. At *level*
//! s, z counts as a function of order s. In μ pairs, the *locators*, A leads; in the μ *reducers*
//! B does. Each function is held by falling order from its top, so a product by x moves nothing,
//! and of B only the window that later levels look at is kept.

use std::ops::Range;

use super::history::History;
use crate::algebra::Cx;
use crate::algebra::curve::Function;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// This many reducers of a few thousand symbols fit the first-level cache.
pub(super) const LEVELS_IN_A_ROW: usize = 8;

/// Writes the coefficient of order `top − i` to `window[i]`, which holds zeros.
pub(super) fn fill_window<S: Symbol>(window: &mut [S], f: &[Poly<S>], orders: &[i64], top: i64) {
    let rank = orders.len();
    for (entry, order) in f.iter().zip(orders).filter(|(entry, _)| !entry.is_zero()) {
        let first = (top - order) as usize - rank * (entry.len() - 1);
        let slots = window.iter_mut().skip(first).step_by(rank);
        slots.zip(entry.iter().rev()).for_each(|(slot, &c)| *slot = c);
    }
}

/// Undoes [`fill_window`].
pub(super) fn function_of<S: Symbol>(window: &[S], orders: &[i64], top: i64) -> Function<S> {
    let entry = |order: &i64| {
        let positions = (0..=top - order).rev().step_by(orders.len());
        Poly::new(positions.map(|i| window.get(i as usize).copied().unwrap_or_default()).collect())
    };
    orders.iter().map(entry).collect()
}

/// The basis at a level, at rest: the locators, then the reducers, each by the class of its top.
#[derive(Clone)]
pub(super) struct Rows<S> {
    pub level: i64,
    /// The order of each B's first term. A's first term has that less the level.
    pub tops: Vec<i64>,
    pub a: Vec<Vec<S>>,
    /// Equally long.
    pub b: Vec<Vec<S>>,
}

/// A vector of zeros, B, A, and a vector of zeros, so that an update is whole, aligned vectors.
#[derive(Default)]
struct Pair<S> {
    symbols: Vec<S>,
    a_len: usize,
    /// The order of A's first term.
    order: i64,
}

impl<S: Symbol> Pair<S> {
    /// Leaves out the symbols before `start`.
    #[inline(never)]
    fn copy_from(&mut self, other: &Self, start: usize) {
        self.symbols.resize(other.symbols.len(), S::ZERO);
        self.symbols[start..].copy_from_slice(&other.symbols[start..]);
        (self.a_len, self.order) = (other.a_len, other.order);
    }
}

struct Reducer<S> {
    pair: Pair<S>,
    /// The order of B less that of A's first term.
    level: i64,
    /// Where B starts in its buffer, and minus the inverse of that coefficient.
    start: usize,
    unit: S,
    /// From here on B is out of sight, and cleared, so that a shift cannot carry it into an A.
    end: usize,
}

impl<S> Reducer<S> {
    fn top(&self) -> i64 {
        self.pair.order + self.level
    }
}

/// A basis function of twist 0 times the one that is voted on: (distance from the top, coefficient).
pub(super) type Product<S> = Vec<(usize, S)>;

pub(super) struct Pairs<S> {
    /// By the order of A modulo μ.
    locators: Vec<Pair<S>>,
    /// By the order of B modulo μ.
    reducers: Vec<Reducer<S>>,
    spare: Pair<S>,
    level: i64,
    /// Where a locator's B has its term of this level, and where its window ends.
    position: usize,
    end: usize,
    /// The symbols in a term of A, and where it starts. With one symbol to a term it shifts as B
    /// does, so it follows at once, and one pass updates both.
    width: usize,
    a_start: usize,
    vector: usize,
    /// The symbols that updates have passed over.
    pub effort: usize,
    /// Where the steps are noted, if anywhere.
    pub history: Option<History<S>>,
}

impl<S: Symbol> Pairs<S> {
    pub fn new(cx: Cx<S>, rows: &Rows<S>, width: usize) -> Self {
        let (vector, level, rank) = (cx.vector_len(), rows.level, rows.tops.len() / 2);
        let end = vector + rows.b[0].len();
        let a_start = if width == 1 { end } else { end.next_multiple_of(vector) + vector };
        let pair = |r: usize| {
            let (a, b) = (&rows.a[r], &rows.b[r]);
            let mut symbols =
                vec![S::ZERO; (a_start + a.len() + 2 * vector).next_multiple_of(vector)];
            symbols[vector..end].copy_from_slice(b);
            symbols[a_start..][..a.len()].copy_from_slice(a);
            Pair { symbols, a_len: a.len(), order: rows.tops[r] - level }
        };
        let mut locators: Vec<_> = (0..rank).map(pair).collect();
        locators.rotate_left(level.rem_euclid(rank as i64) as usize);
        let reducer = |r: usize| Reducer {
            pair: pair(r),
            level,
            start: vector,
            end,
            unit: cx.neg(cx.inv(rows.b[r][0])),
        };
        let (reducers, spare) = ((rank..2 * rank).map(reducer).collect(), Pair::default());
        Self {
            locators,
            reducers,
            spare,
            level,
            position: vector,
            end,
            width,
            a_start,
            vector,
            effort: 0,
            history: None,
        }
    }

    fn a<'a>(&self, pair: &'a Pair<S>) -> &'a [S] {
        &pair.symbols[self.a_start..][..pair.a_len]
    }

    pub fn rows(&self) -> Rows<S> {
        let Self { level, width, .. } = *self;
        let (first, last) =
            self.locators.split_at((-level).rem_euclid(self.locators.len() as i64) as usize);
        let locators = last.iter().chain(first).map(|pair| (pair, level, self.position));
        let reducers =
            self.reducers.iter().map(|reducer| (&reducer.pair, reducer.level, reducer.start));
        let mut rows = Rows { level, tops: Vec::new(), a: Vec::new(), b: Vec::new() };
        for (pair, own_level, start) in locators.chain(reducers) {
            let delay = if pair.a_len == 0 { 0 } else { (own_level - level) as usize * width };
            rows.tops.push(pair.order + own_level);
            rows.a.push([&vec![S::ZERO; delay], self.a(pair)].concat());
            rows.b.push(pair.symbols[start..][..self.window()].to_vec());
        }
        rows
    }

    pub fn level(&self) -> i64 {
        self.level
    }

    /// The sum of the locators' orders. Each error that they account for adds μ to it.
    pub fn total_order(&self) -> i64 {
        self.locators.iter().map(|locator| locator.order).sum()
    }

    /// The least locator's order, its A, and its B from this level on.
    pub fn least(&self) -> (i64, &[S], &[S]) {
        let least = self.locators.iter().min_by_key(|locator| locator.order).expect("a locator");
        (least.order, self.a(least), &least.symbols[self.position..self.end])
    }

    /// Cancels each locator's terms on this many levels, and goes down past them.
    pub fn descend(&mut self, cx: Cx<S>, mut levels: usize) {
        let rank = self.locators.len();
        let wrapped = |class: usize| class.min(class.wrapping_sub(rank));
        let mut first = self.level.rem_euclid(rank as i64) as usize;
        while levels > 0 {
            cx.check();
            // A step waits only for this locator's last step and that of the locator before it. So
            // each can take a few levels in a row, which keeps its reducers in the cache. The first
            // ones wait for the last, and catch up afterwards.
            let depth = levels.min(rank).min(LEVELS_IN_A_ROW);
            for i in 0..rank {
                self.cancel(cx, i, wrapped(first + i), 0..depth.min(i + 1));
            }
            for i in 0..depth - 1 {
                self.cancel(cx, i, wrapped(first + rank - 1), i + 1..depth);
            }
            first = wrapped(first + rank - depth);
            self.level -= depth as i64;
            self.position += depth;
            levels -= depth;
        }
    }

    /// Cancels a locator's terms, these many levels down, against the reducers from class `next` down.
    fn cancel(&mut self, cx: Cx<S>, i: usize, mut next: usize, steps: Range<usize>) {
        let Self { end, width, a_start, vector, .. } = *self;
        let (locator, mask) = (&mut self.locators[i], vector - 1);
        for step in steps {
            let (level, position) = (self.level - step as i64, self.position + step);
            let class = next;
            next = class.checked_sub(1).unwrap_or(self.reducers.len() - 1);
            let reducer = &mut self.reducers[class];
            let discrepancy = locator.symbols[position];
            if discrepancy.is_zero() {
                continue;
            }
            let (c, delay) = (cx.mul(discrepancy, reducer.unit), position - reducer.start);
            let rise = reducer.top() - (locator.order + level);
            if let Some(history) = &mut self.history {
                history.note(i, locator.order, class, c, rise);
            }
            if rise > 0 {
                self.spare.copy_from(locator, (position & !mask) - vector);
                locator.order += rise;
            }
            let by = &mut reducer.pair;
            let shift = if by.a_len == 0 { 0 } else { delay * width };
            let a_end = a_start + shift + by.a_len;
            if locator.a_len < shift + by.a_len {
                locator.a_len = shift + by.a_len;
                locator
                    .symbols
                    .resize(locator.symbols.len().max((a_end + 2 * vector) & !mask), S::ZERO);
            }
            if reducer.end > end - delay {
                by.symbols[end - delay..reducer.end].fill(S::ZERO);
            }
            let mut add = |from: usize, to: usize, shift: usize| {
                let (from, to) = (from & !mask, (to + mask) & !mask);
                cx.add_scaled(
                    &mut locator.symbols[from..to],
                    c,
                    &by.symbols[from - shift..][..to - from],
                );
            };
            if width == 1 {
                add(position, a_end, delay);
            } else {
                add(position, end, delay);
                add(a_start + shift, a_end, shift);
            }
            self.effort += a_end - position;
            if rise > 0 {
                std::mem::swap(&mut reducer.pair, &mut self.spare);
                (reducer.level, reducer.start) = (level, position);
                reducer.unit = cx.neg(cx.inv(discrepancy));
            }
            // Clearing for the next level now keeps that level's loads from waiting for the store.
            reducer.end = end - (position - reducer.start) - 1;
            reducer.pair.symbols[reducer.end] = S::ZERO;
        }
    }

    /// How many terms of a B, from this level's on, later levels can see.
    pub fn window(&self) -> usize {
        self.end - self.position
    }

    /// The message's coefficient of this level's function φ. `products` are by class of twist 0.
    pub fn vote(&self, cx: Cx<S>, products: &[Product<S>]) -> S {
        let rank = self.locators.len() as i64;
        let ballot = |(locator, product): (&Pair<S>, &Product<S>)| {
            let order = locator.order + self.level;
            let weight = (self.reducers[order.rem_euclid(rank) as usize].top() - order).max(0);
            (
                cx.div(locator.symbols[self.position], cx.mul(self.a(locator)[0], product[0].1)),
                weight,
            )
        };
        let mut ballots: Vec<_> = self.locators.iter().zip(products).map(ballot).collect();
        ballots.sort_unstable();
        let weight = |ballots: &&[(S, i64)]| ballots.iter().map(|(_, weight)| weight).sum::<i64>();
        ballots.chunk_by(|a, b| a.0 == b.0).max_by_key(weight).expect("a locator")[0].0
    }

    /// Replaces z by z + w·φ: takes w·φ·A from every B.
    pub fn substitute(&mut self, cx: Cx<S>, w: S, products: &[Product<S>]) {
        let (rank, window, level) = (self.locators.len(), self.window(), self.level);
        let a_start = self.a_start;
        let subtract = |pair: &mut Pair<S>, start: usize, skipped: usize| {
            cx.check();
            let (b, a) = pair.symbols.split_at_mut(a_start);
            let b = &mut b[start..][skipped.min(window)..window];
            for (i, &a) in
                a[..pair.a_len.min(b.len())].iter().enumerate().filter(|(_, a)| !a.is_zero())
            {
                let (c, rest) = (cx.neg(cx.mul(w, a)), &mut b[i..]);
                for &(distance, term) in &products[(pair.order as usize - i) % rank] {
                    let Some(b) = rest.get_mut(distance) else {
                        break;
                    };
                    *b = cx.add(*b, cx.mul(c, term));
                }
            }
        };
        self.locators.iter_mut().for_each(|locator| subtract(locator, self.position, 0));
        for reducer in &mut self.reducers {
            subtract(&mut reducer.pair, reducer.start, (reducer.level - level).max(0) as usize);
        }
    }
}
