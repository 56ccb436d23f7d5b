//! The decoder of Lee, Bras-Amorós and O'Sullivan, "Unique decoding of general AG codes".
//!
//! `plain.rs` follows the paper; this is the fast form, which is tested against it.
//!
//! It need not vote on the whole message. From some level on the least locator vanishes at every
//! error, and one division gives the rest. For most errors that is so before the first vote, so the
//! division is tried early, and checked.

use super::halving::Descent;
use super::history::History;
use super::pairs::{Pairs, Product, Rows, fill_window, function_of};
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, basis_function, leading_order, quotient};
use crate::algebra::decode::multiplicities::VANISHING;
use crate::algebra::decode::received::distance_outside;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, polys_bytes};

/// The orders of the basis functions in which a pair's A and B are written: twists 0 and 1.
pub(super) struct Orders {
    pub a: Vec<i64>,
    pub b: Vec<i64>,
}

/// How to reach level 0. The levels above it have no vote.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Route {
    /// Level by level.
    Direct,
    /// The same, but at first with no A and no terms below level 0. The one A that the division
    /// needs comes from a [`History`]. If the division fails, it starts again as `Direct`.
    Light,
    /// Level by level until this many symbols have been updated, and then by halves.
    Halved(usize),
}

pub(super) struct Voting {
    pub orders: Orders,
    message_lengths: Vec<usize>,
    pub radius: usize,
    /// By this level the division is sure to work, or nothing is left to vote on.
    pub last_level: i64,
    route: Route,
    /// Places of the code at which every locator vanishes from the start.
    erasures: Vec<usize>,
}

impl Voting {
    /// `radius` must be below half the code's order bound.
    pub fn new<S: Symbol>(
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        radius: usize,
        route: Route,
    ) -> Self {
        let ring = code.ring();
        let orders = Orders { a: ring.orders(cx, 0), b: ring.orders(cx, 1) };
        let (message_lengths, erasures) = (code.message_lengths(cx), Vec::new());
        Self { orders, message_lengths, radius, last_level: 0, route, erasures }
            .with_erasures(code, &[])
    }

    /// Their number and twice the radius must be below the order bound.
    pub fn with_erasures<S: Symbol>(self, code: &EvaluationCode<S>, erasures: &[usize]) -> Self {
        let (ring, damage) = (code.ring(), 2 * self.radius + erasures.len());
        // A locator has order at most τ + g and the erasures, and A·f − B has more zeros than its
        // poles allow.
        let sure = code.n() as i64 - (damage + ring.genus() + ring.divisor_degree() + 1) as i64;
        let below_all = self.orders.b.iter().min().expect("a basis function") - 1;
        Self { last_level: sure.max(below_all).min(0), erasures: erasures.to_vec(), ..self }
    }

    /// The function of L(G) within the radius of these values, if there is one.
    pub fn decode<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        values: &[S],
    ) -> Option<Function<S>> {
        let interpolant = code.least_interpolant(cx, values);
        if self.is_in_space(code, &interpolant) {
            return Some(interpolant);
        }
        // Where monomials are left out, a function of L(G) may still need the votes.
        let first_level = leading_order(&interpolant, &self.orders.b).map_or(0, |it| it.0).max(1);
        let rank = self.orders.a.len();
        let _room = cx.reserve::<S>(
            rank * (code.n() + 6 * (first_level - self.last_level) as usize + 48 * rank),
            "the decoder's basis",
        );
        if self.route == Route::Light {
            let locator = self.least_locator(cx, code, &interpolant, first_level)?;
            let found = self.finish(cx, code, values, 0, &locator, &vec![Poly::zero(); rank]);
            if found.is_some() || self.last_level == 0 {
                return found;
            }
        }
        let levels = [first_level, self.last_level];
        let pairs = Pairs::new(cx, &self.generators(cx, code, &interpolant, levels), 1);
        self.decode_from(cx, code, values, pairs)
    }

    /// The same, from the pairs at their first level.
    pub fn decode_from<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        values: &[S],
        mut pairs: Pairs<S>,
    ) -> Option<Function<S>> {
        let mut voted = vec![Poly::zero(); self.orders.a.len()];
        self.descend(cx, &mut pairs)?;
        if pairs.level() > 0 {
            let descent = Descent::new(cx, pairs.rows());
            self.check_errors(descent.locator_orders().iter().sum())?;
            let (order, locator) = descent.least(cx);
            let locator = function_of(&locator, &self.orders.a, order);
            let found = self.finish(cx, code, values, 0, &locator, &voted);
            if found.is_some() || self.last_level == 0 {
                return found;
            }
            pairs = Pairs::new(cx, &descent.rows(cx), 1);
        }
        let mut next_try = 0;
        loop {
            if pairs.level() == next_try && !self.erasures.is_empty() {
                next_try = next_try.min(self.first_divisible_level(cx, code, pairs.least().0));
            }
            if pairs.level() == next_try {
                let (order, locator, _) = pairs.least();
                let locator = function_of(locator, &self.orders.a, order);
                let found = self.finish(cx, code, values, next_try, &locator, &voted);
                if found.is_some() || next_try == self.last_level {
                    return found;
                }
                // A division costs as much as many levels, so the tries grow rapidly rarer.
                next_try = (16 * next_try - 2).max(self.last_level);
            }
            self.vote(cx, code, &mut pairs, &mut voted);
            pairs.descend(cx, 1);
            self.check_errors(pairs.total_order())?;
        }
    }

    /// Above it, a locator of this order times the message has more terms than its values can fix.
    /// Erasures make locators that long.
    fn first_divisible_level<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        order: i64,
    ) -> i64 {
        let (rank, degrees) = (self.orders.b.len() as i64, code.vanishing(cx).degrees());
        let dependent =
            self.orders.b.iter().zip(degrees).map(|(b, &degree)| b + rank * degree as i64);
        (dependent.fold(i64::MAX, i64::min) - 1 - order).max(self.last_level)
    }

    /// Whether `f` lies in L(G), and has only monomials that the code keeps.
    fn is_in_space<S: Symbol>(&self, code: &EvaluationCode<S>, f: &[Poly<S>]) -> bool {
        match code.has_limits() {
            true => f.iter().zip(&self.message_lengths).all(|(entry, &len)| entry.len() <= len),
            false => leading_order(f, &self.orders.b).is_none_or(|(order, _)| order <= 0),
        }
    }

    /// Goes level by level as far as the route does, unless that shows too many errors.
    fn descend<S: Symbol>(&self, cx: Cx<S>, pairs: &mut Pairs<S>) -> Option<()> {
        let patience = if let Route::Halved(effort) = self.route { effort } else { usize::MAX };
        // Levels between checks: several laps, as the tiles at either end of a descent are part
        // empty.
        let stretch = 4 * self.orders.a.len() + 4;
        while pairs.level() > 0 && pairs.effort() < patience {
            pairs.descend(cx, stretch.min(pairs.level() as usize));
            self.check_errors(pairs.total_order())?;
        }
        Some(())
    }

    /// The least locator at level 0, from pairs with no A and no terms below that level.
    pub fn least_locator<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        interpolant: &[Poly<S>],
        first_level: i64,
    ) -> Option<Function<S>> {
        let (rank, levels) = (self.orders.a.len(), first_level as usize);
        let mut rows = self.generators(cx, code, interpolant, [first_level, 0]);
        rows.a.fill(Vec::new());
        let _room = cx.reserve::<u8>(History::<S>::bytes(rank, levels), "the decoder's basis");
        let mut pairs = Pairs::new(cx, &rows, 1);
        pairs.history = Some(History::new(rank, levels));
        self.descend(cx, &mut pairs)?;
        let (order, ..) = pairs.least();
        let mut by_class = pairs.history?.locator(cx, order as usize % rank, order);
        Some(
            self.orders
                .a
                .iter()
                .map(|&order| std::mem::take(&mut by_class[order as usize % rank]))
                .collect(),
        )
    }

    /// None if the sum of the locators' orders shows more errors than the radius.
    fn check_errors(&self, total_order: i64) -> Option<()> {
        let rise = total_order - self.orders.a.iter().sum::<i64>();
        (rise <= ((self.radius + self.erasures.len()) * self.orders.a.len()) as i64).then_some(())
    }

    /// Functions with the values of yᵢ·h. Normal forms do the work of the first steps, which are the
    /// longest, and would use up the head start of a word with few errors.
    fn multiples<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        interpolant: &[Poly<S>],
    ) -> Vec<Function<S>> {
        let (ring, vanishing) = (code.ring(), code.vanishing(cx));
        let principal = vanishing.principal(cx);
        // A division by a matrix pays only on long codes, and one power of y at a time.
        if let (None, Route::Halved(_), Some((curve, _))) =
            (principal, self.route, ring.plane_model())
        {
            let mut multiples = vec![interpolant.to_vec()];
            for j in 1..ring.rank() {
                multiples.push(vanishing.normal_form(cx, curve.times_y(cx, &multiples[j - 1])));
            }
            return multiples;
        }
        let mut multiples = ring.basis_multiples(cx, (interpolant, 1), 0);
        if let Some(product) = principal {
            let entries =
                multiples.iter_mut().flatten().filter(|entry| entry.len() > product.degree());
            entries.for_each(|entry| *entry = product.reduce(cx, std::mem::take(entry)));
        }
        multiples
    }

    /// (yᵢ, yᵢ·h) for each basis function of twist 0, and (0, g) for each row of the vanishing basis.
    pub fn generators<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        interpolant: &[Poly<S>],
        levels: [i64; 2],
    ) -> Rows<S> {
        self.generators_from(cx, code, &[], &self.multiples(cx, code, interpolant), levels)
    }

    /// The same with other `locators` than the yᵢ, if any are given, and their `multiples` of h.
    pub fn generators_from<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        locators: &[Function<S>],
        multiples: &[Function<S>],
        [level, last_level]: [i64; 2],
    ) -> Rows<S> {
        let (rank, orders) = (self.orders.a.len(), &self.orders.b);
        let vanishing = code.kept.get(cx, &VANISHING, &[], |cx| {
            let rows = code.vanishing(cx).rows(cx);
            (polys_bytes(rows.iter().flatten()), rows)
        });
        let mut rows = Rows {
            level,
            tops: vec![0; 2 * rank],
            a: vec![Vec::new(); 2 * rank],
            b: vec![Vec::new(); 2 * rank],
        };
        rows.a[..rank].fill(vec![S::ONE]);
        let mut locator_orders = self.orders.a.clone();
        for (a, order) in locators.iter().zip(&mut locator_orders) {
            *order = leading_order(a, &self.orders.a).expect("a nonzero function").0;
            let window = &mut rows.a[(*order + level).rem_euclid(rank as i64) as usize];
            *window = vec![S::ZERO; *order as usize + 1];
            fill_window(window, a, &self.orders.a, *order);
        }
        for (i, b) in multiples.iter().chain(&*vanishing).enumerate() {
            cx.check();
            let top = match locator_orders.get(i) {
                Some(order) => order + level,
                None => leading_order(b, orders).expect("a nonzero function").0,
            };
            let r = i / rank * rank + top.rem_euclid(rank as i64) as usize;
            (rows.tops[r], rows.b[r]) = (top, vec![S::ZERO; (level - last_level + 1) as usize]);
            fill_window(&mut rows.b[r], b, orders, top);
        }
        rows
    }

    /// The basis function and the power of x whose product has this order, if a message has it.
    pub fn monomial(&self, level: i64) -> Option<(usize, usize)> {
        let rank = self.orders.b.len() as i64;
        let class = self.orders.b.iter().position(|order| (level - order) % rank == 0)?;
        let exponent = usize::try_from((level - self.orders.b[class]) / rank).ok()?;
        (exponent < self.message_lengths[class]).then_some((class, exponent))
    }

    /// Finds the message's coefficient at this level, if it has one, and takes it out of the pairs.
    fn vote<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        pairs: &mut Pairs<S>,
        voted: &mut [Poly<S>],
    ) {
        let rank = voted.len();
        let Some((class, exponent)) = self.monomial(pairs.level()) else {
            return;
        };
        let mut products = vec![Product::new(); rank];
        let multiples = code.ring().basis_multiples(cx, (&basis_function(rank, class), 1), 0);
        for (multiple, order) in multiples.iter().zip(&self.orders.a) {
            let mut window = vec![S::ZERO; pairs.window()];
            fill_window(&mut window, multiple, &self.orders.b, order + self.orders.b[class]);
            products[*order as usize % rank] =
                window.into_iter().enumerate().filter(|(_, c)| !c.is_zero()).collect();
        }
        let winner = pairs.vote(cx, &products);
        if !winner.is_zero() {
            voted[class].add_term_multiple(&cx, winner, exponent, &[S::ONE]);
            pairs.substitute(cx, winner, &products);
        }
    }

    /// Tries to get the rest f of the message by one division, and checks the result. With r the
    /// word less what is `voted`: if the locator Λ vanishes at the errors, Λ·f is the least
    /// function with the values Λ·r.
    fn finish<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        values: &[S],
        level: i64,
        locator: &[Poly<S>],
        voted: &[Poly<S>],
    ) -> Option<Function<S>> {
        let (ring, orders) = (code.ring(), &self.orders);
        let mut f = voted.to_vec();
        if orders.b.iter().any(|&order| order <= level) {
            let mut located = values.to_vec();
            if voted.iter().any(|entry| !entry.is_zero()) {
                cx.sub_slice(&mut located, &ring.evaluate(cx, voted, 1));
            }
            cx.mul_slice(&mut located, &ring.evaluate(cx, locator, 0));
            let rest = quotient(cx, ring, &code.least_interpolant(cx, &located), locator);
            f.iter_mut().zip(&rest).for_each(|(entry, rest)| entry.add_assign(&cx, rest));
        }
        let distance = || distance_outside(&self.erasures, &ring.evaluate(cx, &f, 1), values);
        (self.is_in_space(code, &f) && distance() <= self.radius).then_some(f)
    }
}
