//! The Gröbner basis that majority voting keeps, one order of the message at a time.
//!
//! A pair (A, B) stands for A·z − B, which vanishes wherever z takes the received values. At *level*
//! s, z counts as a function of order s. In μ pairs, the *locators*, A·z leads: they are the paper's
//! fᵢ, and their A become error locators. In the μ *reducers*, the paper's gᵢ, B leads.
//! `plain.rs` has the same algorithm on ordinary polynomials, and is the place to start.
//!
//! Here a function is a list of coefficients, one for each order, falling from its *top*. A product
//! by x then only adds μ to the top, and moves no symbol. Of B only the *window* is kept: the terms
//! that the levels still to come will look at. An order's *class* is its residue modulo μ.

mod layout;
mod steps;

use layout::{Frame, Pair, Reducer};
pub(super) use steps::step_cost;
use steps::{Descender, Scratch};

use super::history::History;
use crate::algebra::Cx;
use crate::algebra::curve::Function;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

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

/// The basis at a level, in the form in which it enters and leaves [`Pairs`]: μ locators and then
/// μ reducers, each group by the class of its tops.
#[derive(Clone)]
pub(super) struct Rows<S> {
    pub level: i64,
    /// The order of each B's first term. A's first term has that less the level.
    pub tops: Vec<i64>,
    /// Each A, or nothing where only the B matter.
    pub a: Vec<Vec<S>>,
    /// The window of each B. All are equally long.
    pub b: Vec<Vec<S>>,
}

/// yᵢ·φ, for a basis function yᵢ of twist 0 and the function φ whose coefficient is voted on. It is
/// sparse, so it lists its nonzero terms, each with how far its order lies below the top.
pub(super) type Product<S> = Vec<(usize, S)>;

pub(super) struct Pairs<S> {
    /// By the order of A modulo μ.
    locators: Vec<Pair<S>>,
    /// By the order of B modulo μ.
    reducers: Vec<Reducer<S>>,
    frame: Frame,
    scratch: Vec<Scratch<S>>,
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
        let reducers = (rank..2 * rank).map(reducer).collect();
        let frame = Frame { level, position: vector, end, width, a_start, vector };
        Self { locators, reducers, frame, scratch: Vec::new(), history: None }
    }

    fn a<'a>(&self, pair: &'a Pair<S>) -> &'a [S] {
        &pair.symbols[self.frame.a_start..][..pair.a_len]
    }

    pub fn rows(&self) -> Rows<S> {
        let Frame { level, width, .. } = self.frame;
        let (first, last) =
            self.locators.split_at((-level).rem_euclid(self.locators.len() as i64) as usize);
        let locators = last.iter().chain(first).map(|pair| (pair, level, self.frame.position));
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
        self.frame.level
    }

    /// Cancels each locator's terms on this many levels, and goes down past them.
    pub fn descend(&mut self, cx: Cx<S>, levels: usize) {
        let Self { locators, reducers, frame, scratch, history } = self;
        Descender { frame: *frame, locators, reducers, scratch, history }.run(cx, levels);
        frame.level -= levels as i64;
        frame.position += levels;
    }

    /// The sum of the locators' orders. Each error that they account for adds μ to it.
    pub fn total_order(&self) -> i64 {
        self.locators.iter().map(|locator| locator.order).sum()
    }

    /// The least locator's order, its A, and its B from this level on.
    pub fn least(&self) -> (i64, &[S], &[S]) {
        let least = self.locators.iter().min_by_key(|locator| locator.order).expect("a locator");
        (least.order, self.a(least), &least.symbols[self.frame.position..self.frame.end])
    }

    /// The symbols that updates have passed over.
    pub fn effort(&self) -> usize {
        self.scratch.iter().map(|scratch| scratch.effort).sum()
    }

    /// How many terms of a B, from this level's on, later levels can see.
    pub fn window(&self) -> usize {
        self.frame.end - self.frame.position
    }

    /// The message's coefficient of this level's function φ. `products` are by class of twist 0.
    ///
    /// Each locator votes for the value that would cancel its term of this level. Its weight is how
    /// far its order would rise if it lost.
    pub fn vote(&self, cx: Cx<S>, products: &[Product<S>]) -> S {
        let rank = self.locators.len() as i64;
        let ballot = |(locator, product): (&Pair<S>, &Product<S>)| {
            let order = locator.order + self.frame.level;
            let weight = (self.reducers[order.rem_euclid(rank) as usize].top() - order).max(0);
            (
                cx.div(
                    locator.symbols[self.frame.position],
                    cx.mul(self.a(locator)[0], product[0].1),
                ),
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
        let (rank, window, level) = (self.locators.len(), self.window(), self.frame.level);
        let a_start = self.frame.a_start;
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
        self.locators.iter_mut().for_each(|locator| subtract(locator, self.frame.position, 0));
        for reducer in &mut self.reducers {
            subtract(&mut reducer.pair, reducer.start, (reducer.level - level).max(0) as usize);
        }
    }
}
