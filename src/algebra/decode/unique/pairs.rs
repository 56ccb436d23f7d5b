//! The Gröbner basis that majority voting keeps, one order of the message at a time.
//!
//! A pair (A, B) stands for A·z − B, which vanishes wherever z takes the received values. At *level*
//! s, z counts as a function of order s. In μ pairs, the *locators*, A leads; in the μ *reducers*
//! B does. Each function is held by falling order from its top, so a product by x moves nothing,
//! and of B only the window that later levels look at is kept.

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

/// Both parts start with a vector of zeros, so that every update can be whole, aligned vectors.
#[derive(Clone, Default)]
struct Pair<S> {
    a: Vec<S>,
    a_len: usize,
    /// The order of A's first term.
    order: i64,
    b: Vec<S>,
}

struct Reducer<S> {
    pair: Pair<S>,
    /// The order of B less that of A's first term.
    level: i64,
    /// Where B starts in its buffer, and minus the inverse of that coefficient.
    start: usize,
    unit: S,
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
    /// The symbols in a term of A.
    width: usize,
    /// The symbols that updates have passed over.
    pub effort: usize,
}

impl<S: Symbol> Pairs<S> {
    const PAD: usize = 64 / size_of::<S>();

    pub fn new(cx: Cx<S>, rows: &Rows<S>, width: usize) -> Self {
        let (pad, level, rank, end) =
            (Self::PAD, rows.level, rows.tops.len() / 2, Self::PAD + rows.b[0].len());
        let padded = |part: &[S]| {
            let mut buffer = vec![S::ZERO; (part.len() + 3 * pad).next_multiple_of(pad)];
            buffer[pad..][..part.len()].copy_from_slice(part);
            buffer
        };
        let pair = |r: usize| Pair {
            a: padded(&rows.a[r]),
            a_len: rows.a[r].len(),
            order: rows.tops[r] - level,
            b: padded(&rows.b[r]),
        };
        let mut locators: Vec<_> = (0..rank).map(pair).collect();
        locators.rotate_left(level.rem_euclid(rank as i64) as usize);
        let reducer = |r: usize| Reducer {
            pair: pair(r),
            level,
            start: pad,
            unit: cx.neg(cx.inv(rows.b[r][0])),
        };
        let (reducers, spare) = ((rank..2 * rank).map(reducer).collect(), locators[0].clone());
        Self { locators, reducers, spare, level, position: pad, end, width, effort: 0 }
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
            rows.a.push([&vec![S::ZERO; delay], &pair.a[Self::PAD..][..pair.a_len]].concat());
            rows.b.push(pair.b[start..][..self.window()].to_vec());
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
        (least.order, &least.a[Self::PAD..][..least.a_len], &least.b[self.position..self.end])
    }

    /// Cancels each locator's terms on this many levels, and goes down past them.
    pub fn descend(&mut self, cx: Cx<S>, mut levels: usize) {
        let rank = self.locators.len();
        while levels > 0 {
            cx.check();
            // A step waits only for this locator's last step and that of the locator before it. So
            // each can take a few levels in a row, which keeps its reducers in the cache. The first
            // ones wait for the last, and catch up afterwards.
            let depth = levels.min(rank).min(LEVELS_IN_A_ROW);
            let first = self.level.rem_euclid(rank as i64) as usize;
            let leading = (0..rank).map(|i| (i, 0..depth.min(i + 1)));
            for (i, steps) in leading.chain((0..depth - 1).map(|i| (i, i + 1..depth))) {
                for step in steps {
                    let class = first + i + rank - step;
                    let class = class
                        - rank * (usize::from(class >= rank) + usize::from(class >= 2 * rank));
                    self.cancel(cx, i, class, step);
                }
            }
            self.level -= depth as i64;
            self.position += depth;
            levels -= depth;
        }
    }

    /// Cancels a locator's term, `step` levels down, against the reducer of that term's class.
    #[inline(always)]
    fn cancel(&mut self, cx: Cx<S>, locator: usize, class: usize, step: usize) {
        let (pad, level, position) = (Self::PAD, self.level - step as i64, self.position + step);
        let (locator, reducer) = (&mut self.locators[locator], &mut self.reducers[class]);
        let (discrepancy, end) = (locator.b[position], self.end.next_multiple_of(pad));
        if discrepancy.is_zero() {
            return;
        }
        let (c, by) = (cx.mul(discrepancy, reducer.unit), &reducer.pair);
        let rise = reducer.top() - (locator.order + level);
        if rise > 0 {
            self.spare.a.clone_from(&locator.a);
            let from = position / pad * pad - pad;
            self.spare.b[from..end].copy_from_slice(&locator.b[from..end]);
            (self.spare.a_len, self.spare.order) = (locator.a_len, locator.order);
            locator.order += rise;
        }
        let b = &mut locator.b[position / pad * pad..end];
        cx.add_scaled(b, c, &by.b[reducer.start - position % pad..][..b.len()]);
        self.effort += b.len() + by.a_len;
        if by.a_len > 0 {
            let shift = (reducer.level - level) as usize * self.width;
            locator.a_len = locator.a_len.max(shift + by.a_len);
            if locator.a.len() < locator.a_len + 2 * pad {
                locator.a.resize((locator.a_len + 2 * pad).next_multiple_of(pad), S::ZERO);
            }
            let source =
                &by.a[pad - shift % pad..][..(shift % pad + by.a_len).next_multiple_of(pad)];
            cx.add_scaled(&mut locator.a[pad + shift / pad * pad..], c, source);
        }
        if rise > 0 {
            std::mem::swap(&mut reducer.pair, &mut self.spare);
            (reducer.level, reducer.start, reducer.unit) =
                (level, position, cx.neg(cx.inv(discrepancy)));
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
            (cx.div(locator.b[self.position], cx.mul(locator.a[Self::PAD], product[0].1)), weight)
        };
        let mut ballots: Vec<_> = self.locators.iter().zip(products).map(ballot).collect();
        ballots.sort_unstable();
        let weight = |ballots: &&[(S, i64)]| ballots.iter().map(|(_, weight)| weight).sum::<i64>();
        ballots.chunk_by(|a, b| a.0 == b.0).max_by_key(weight).expect("a locator")[0].0
    }

    /// Replaces z by z + w·φ: takes w·φ·A from every B.
    pub fn substitute(&mut self, cx: Cx<S>, w: S, products: &[Product<S>]) {
        let (rank, window, level) = (self.locators.len(), self.window(), self.level);
        let subtract = |pair: &mut Pair<S>, start: usize, skipped: usize| {
            cx.check();
            let b = &mut pair.b[start..][skipped.min(window)..window];
            for (i, &a) in pair.a[Self::PAD..][..pair.a_len.min(b.len())]
                .iter()
                .enumerate()
                .filter(|(_, a)| !a.is_zero())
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
