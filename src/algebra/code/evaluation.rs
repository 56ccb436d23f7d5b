//! The code {(vᵢ·f(Pᵢ)) : f in L(G)}, which every family is or lies in, and which decoders work on.

use std::borrow::Cow;
use std::sync::Arc;

use crate::algebra::curve::{Function, FunctionRing, Punctured, Vanishing, multiples_within};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Lazy};

pub struct EvaluationCode<S> {
    ring: Arc<dyn FunctionRing<S>>,
    /// The vᵢ and their inverses, unless all are 1.
    multipliers: Option<[Vec<S>; 2]>,
    vanishing: Lazy<Vanishing<S>>,
}

impl<S: Symbol> EvaluationCode<S> {
    pub fn new(cx: Cx<S>, ring: Arc<dyn FunctionRing<S>>, multipliers: Option<Vec<S>>) -> Self {
        let with_inverses = |multipliers: Vec<S>| {
            let mut inverses = multipliers.clone();
            cx.invert_all(&mut inverses);
            [multipliers, inverses]
        };
        Self { ring, multipliers: multipliers.map(with_inverses), vanishing: Lazy::default() }
    }

    /// Spares a second computation of what the caller already has.
    pub fn with_vanishing(self, cx: Cx<S>, vanishing: Vanishing<S>) -> Self {
        self.vanishing.get_or_build(cx, |_| vanishing);
        self
    }

    /// The code at these positions alone.
    pub fn punctured(&self, kept: &[usize]) -> Self {
        let pick = |values: &Vec<S>| kept.iter().map(|&position| values[position]).collect();
        Self {
            ring: Arc::new(Punctured::new(self.ring.clone(), kept.to_vec())),
            multipliers: self.multipliers.as_ref().map(|both| both.each_ref().map(pick)),
            vanishing: Lazy::default(),
        }
    }

    pub fn ring(&self) -> &dyn FunctionRing<S> {
        &*self.ring
    }

    pub fn n(&self) -> usize {
        self.ring.x_values().len()
    }

    pub fn multipliers(&self) -> Option<&[S]> {
        self.multipliers.as_ref().map(|[multipliers, _]| &multipliers[..])
    }

    pub fn inverse_multipliers(&self) -> Option<&[S]> {
        self.multipliers.as_ref().map(|[_, inverses]| &inverses[..])
    }

    /// The functions of twist 1 that vanish at every place.
    pub fn vanishing(&self, cx: Cx<S>) -> &Vanishing<S> {
        self.vanishing.get_or_build(cx, |cx| Vanishing::new(cx, self.ring(), 1))
    }

    /// For each basis function, how many of its multiples by 1, x, x², ... a message has a symbol for.
    pub fn message_lengths(&self, cx: Cx<S>) -> Vec<usize> {
        let orders = self.ring.orders(cx, 1);
        let lengths = orders.iter().map(|&order| multiples_within(order, 0, orders.len()));
        // A function of L(G) cannot have more than deg G zeros.
        if self.ring.divisor_degree() < self.n() {
            return lengths.collect();
        }
        lengths
            .zip(self.vanishing(cx).degrees())
            .map(|(length, &degree)| length.min(degree))
            .collect()
    }

    pub fn dimension(&self, cx: Cx<S>) -> usize {
        self.message_lengths(cx).iter().sum()
    }

    /// The order bound on the distance: the least, over the orders s of messages, of the number of
    /// orders t independent on the places for which t − s is an order of twist 0. At least n − deg G.
    pub fn order_bound(&self, cx: Cx<S>) -> usize {
        let (rank, orders) = (self.ring.rank() as i64, self.ring.orders(cx, 1));
        if rank == 1 {
            return self.n() + 1 - self.dimension(cx);
        }
        // The count for s misses deg G + s orders, all below 2g. On a long code all are independent.
        let (n, degree) = (self.n(), self.ring.divisor_degree());
        let in_messages = orders.iter().filter(|&&order| order <= 0);
        if n > degree + 2 * self.ring.genus()
            && let Some(gap) = in_messages.map(|order| -order % rank).min()
        {
            return n - degree + gap as usize;
        }
        // By class modulo the rank: the first order that is not independent.
        let mut ends = vec![0; rank as usize];
        for (order, &degree) in orders.iter().zip(self.vanishing(cx).degrees()) {
            ends[order.rem_euclid(rank) as usize] = order + rank * degree as i64;
        }
        let semigroup = self.ring.orders(cx, 0);
        let pairs = |s: i64| {
            cx.check();
            let above = semigroup
                .iter()
                .map(|order| (ends[(s + order).rem_euclid(rank) as usize] - s - order) / rank);
            above.map(|count| count.max(0) as usize).sum()
        };
        // The count falls along each class, so only its last message order matters.
        let classes = orders.iter().zip(self.message_lengths(cx)).filter(|(_, length)| *length > 0);
        classes
            .map(|(order, length)| pairs(order + rank * (length as i64 - 1)))
            .min()
            .unwrap_or(self.n())
    }

    /// The word of a function of twist 1.
    pub fn word_of(&self, cx: Cx<S>, f: &[Poly<S>]) -> Vec<S> {
        let mut word = self.ring.evaluate(cx, f, 1);
        if let Some(multipliers) = self.multipliers() {
            cx.mul_slice(&mut word, multipliers);
        }
        word
    }

    /// What functions must take at the places to give these words.
    pub fn values_of<'w>(&self, cx: Cx<S>, words: &'w [S]) -> Cow<'w, [S]> {
        let mut values = Cow::Borrowed(words);
        if let Some(inverses) = self.inverse_multipliers() {
            let words = values.to_mut().chunks_mut(inverses.len());
            words.for_each(|word| cx.mul_slice(word, inverses));
        }
        values
    }

    /// The function of twist 1 and least order with these values (Beelen, Rosenkilde and
    /// Solomatov, Algorithms 4 and 5).
    pub fn least_interpolant(&self, cx: Cx<S>, values: &[S]) -> Function<S> {
        self.vanishing(cx).normal_form(cx, self.ring.interpolate(cx, values, 1))
    }

    /// The name and the bytes of each part that is built.
    pub fn parts(&self) -> Vec<(&'static str, usize)> {
        let multipliers = self
            .multipliers()
            .map(|multipliers| ("column_multipliers", 2 * size_of_val(multipliers)));
        let vanishing = self.vanishing.get().map(|vanishing| ("groebner_basis", vanishing.bytes()));
        let own = multipliers.into_iter().chain(vanishing);
        own.chain(self.ring.parts()).collect()
    }
}
