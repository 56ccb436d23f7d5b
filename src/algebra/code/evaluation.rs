//! The code {(vᵢ·f(Pᵢ)) : f in L(G)}, which every family is or lies in, and which decoders work on.

use std::borrow::Cow;
use std::sync::Arc;

use crate::algebra::curve::{
    CabCurve, Function, FunctionRing, Punctured, Staircase, Vanishing, multiples_within,
    narrow_footprint,
};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, KeptParts, Lazy};

pub struct EvaluationCode<S> {
    ring: Arc<dyn FunctionRing<S>>,
    /// The vᵢ and their inverses, unless all are 1.
    multipliers: Option<[Vec<S>; 2]>,
    vanishing: Arc<Lazy<Vanishing<S>>>,
    /// None where `vanishing` is the cheapest way to it.
    footprint: Lazy<Option<Vec<usize>>>,
    staircase: Lazy<Option<Staircase<S>>>,
    /// What decoders and root finders precompute.
    pub kept: KeptParts,
}

impl<S: Symbol> EvaluationCode<S> {
    pub fn new(cx: Cx<S>, ring: Arc<dyn FunctionRing<S>>, multipliers: Option<Vec<S>>) -> Self {
        let with_inverses = |multipliers: Vec<S>| {
            let mut inverses = multipliers.clone();
            cx.invert_all(&mut inverses);
            [multipliers, inverses]
        };
        Self::of_parts(ring, multipliers.map(with_inverses))
    }

    fn of_parts(ring: Arc<dyn FunctionRing<S>>, multipliers: Option<[Vec<S>; 2]>) -> Self {
        let (vanishing, footprint, staircase, kept) = Default::default();
        Self { ring, multipliers, vanishing, footprint, staircase, kept }
    }

    /// Keeps what is built, for a ring that differs only in G's multiplicity at P∞.
    pub fn with_ring(self, ring: Arc<dyn FunctionRing<S>>) -> Self {
        Self { ring, kept: KeptParts::default(), ..self }
    }

    /// Shares the vanishing basis, built or not, of a code on the same places.
    pub(super) fn with_vanishing(self, vanishing: Arc<Lazy<Vanishing<S>>>) -> Self {
        Self { vanishing, ..self }
    }

    /// Spares the computation of what the caller may already have.
    pub fn with_footprint(self, cx: Cx<S>, footprint: Option<Vec<usize>>) -> Self {
        if footprint.is_some() {
            self.footprint.get_or_build(cx, |_| footprint);
        }
        self
    }

    /// The code at these positions alone.
    pub fn punctured(&self, kept: &[usize]) -> Self {
        let pick = |values: &Vec<S>| kept.iter().map(|&position| values[position]).collect();
        Self::of_parts(
            Arc::new(Punctured::new(self.ring.clone(), kept.to_vec())),
            self.multipliers.as_ref().map(|both| both.each_ref().map(pick)),
        )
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

    /// The curve and the points, if they are too few to need all of a C_ab curve's basis.
    fn short_model(&self) -> Option<(&CabCurve<S>, [&[S]; 2])> {
        let (curve, ys) = self.ring.plane_model().filter(|_| self.n() <= 2 * self.ring.genus())?;
        Some((curve, [self.ring.x_values(), ys]))
    }

    /// For each basis function, how many of its multiples by 1, x, x², ... are independent on the places.
    pub fn footprint(&self, cx: Cx<S>) -> &[usize] {
        let narrow = self.footprint.get_or_build(cx, |cx| {
            self.short_model().and_then(|(curve, points)| narrow_footprint(cx, curve, points))
        });
        narrow.as_deref().unwrap_or_else(|| self.vanishing(cx).degrees())
    }

    /// Only a code that is short for its curve has one.
    pub fn staircase(&self, cx: Cx<S>) -> Option<&Staircase<S>> {
        let (curve, points) = self.short_model()?;
        let build = |cx: Cx<S>| Staircase::new(cx, curve, points, self.footprint(cx));
        self.staircase.get_or_build(cx, build).as_ref()
    }

    /// For each basis function, how many of its multiples by 1, x, x², ... a message has a symbol for.
    pub fn message_lengths(&self, cx: Cx<S>) -> Vec<usize> {
        let orders = self.ring.orders(cx, 1);
        let lengths = orders.iter().map(|&order| multiples_within(order, 0, orders.len()));
        // A function of L(G) cannot have more than deg G zeros.
        if self.ring.divisor_degree() < self.n() {
            return lengths.collect();
        }
        lengths.zip(self.footprint(cx)).map(|(length, &degree)| length.min(degree)).collect()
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
        // In each class modulo the rank that has independent orders: the first that is not.
        let classes = orders.iter().zip(self.footprint(cx)).filter(|(_, degree)| **degree > 0);
        let ends: Vec<i64> = classes.map(|(order, &degree)| order + rank * degree as i64).collect();
        let mut semigroup = self.ring.orders(cx, 0);
        semigroup.sort_unstable_by_key(|order| order % rank);
        let pairs = |s: i64| {
            cx.check();
            let above =
                |end: &i64| (end - s - semigroup[(end - s).rem_euclid(rank) as usize]) / rank;
            ends.iter().map(|end| above(end).max(0) as usize).sum()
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
        let staircase = self.staircase(cx).filter(|staircase| staircase.evaluates_sooner());
        let mut word = staircase
            .and_then(|staircase| {
                Some(staircase.grid(cx).evaluate(cx, &staircase.vector_of(cx, f)?))
            })
            .unwrap_or_else(|| self.ring.evaluate(cx, f, 1));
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
        if let Some((staircase, (curve, _))) = self.staircase(cx).zip(self.short_model())
            && staircase.interpolates_sooner()
        {
            return staircase.function_of(cx, curve, staircase.least_interpolant(cx, values));
        }
        self.vanishing(cx).normal_form(cx, self.ring.interpolate(cx, values, 1))
    }

    /// The name and the bytes of each part that is built.
    pub fn parts(&self) -> Vec<(&'static str, usize)> {
        let multipliers = self
            .multipliers()
            .map(|multipliers| ("column_multipliers", 2 * size_of_val(multipliers)));
        let vanishing = self.vanishing.get().map(|vanishing| ("groebner_basis", vanishing.bytes()));
        let footprint =
            self.footprint.get().and_then(Option::as_ref).map_or(0, |f| size_of_val(&f[..]));
        let staircase = self.staircase.get().and_then(Option::as_ref).map_or(0, Staircase::bytes);
        let footprint = Some(("footprint", footprint + staircase)).filter(|part| part.1 > 0);
        let own = multipliers.into_iter().chain(footprint).chain(vanishing);
        own.chain(self.ring.parts()).chain(self.kept.parts()).collect()
    }
}
