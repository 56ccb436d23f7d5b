//! The code {(vᵢ·f(Pᵢ)) : f in L(G)}, which every family is or lies in, and which decoders work on.

use std::borrow::Cow;
use std::sync::Arc;

use super::alphabet::Subfield;
use crate::algebra::curve::{
    CabCurve, Function, FunctionRing, Punctured, Staircase, Vanishing, multiples_within,
    narrow_footprint,
};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Cx, KeptParts, Lazy};

pub struct EvaluationCode<S> {
    ring: Arc<dyn FunctionRing<S>>,
    /// The vᵢ and their inverses, unless all are 1.
    multipliers: Option<[Vec<S>; 2]>,
    /// For each basis function, the most multiples by 1, x, x², ... that a message may have, if the
    /// code keeps only some of L(G).
    limits: Option<Vec<usize>>,
    /// Whose symbols the words hold, if those are not the field's elements.
    numbering: Option<Arc<Subfield<S>>>,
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
        let (limits, numbering, vanishing, footprint, staircase, kept) = Default::default();
        Self { ring, multipliers, limits, numbering, vanishing, footprint, staircase, kept }
    }

    /// The same code, with the same vanishing basis and nothing else built.
    fn copy(&self) -> Self {
        Self {
            limits: self.limits.clone(),
            vanishing: self.vanishing.clone(),
            ..Self::of_parts(self.ring.clone(), self.multipliers.clone())
        }
    }

    /// Keeps at most this many multiples of each basis function.
    pub(super) fn with_limits(self, cx: Cx<S>, limits: Vec<usize>) -> Self {
        let drops_any = self.message_lengths(cx).iter().zip(&limits).any(|(all, most)| all > most);
        Self { limits: drops_any.then_some(limits), ..self }
    }

    pub(super) fn without_limits(&self) -> Self {
        Self { limits: None, ..self.copy() }
    }

    /// Whether it keeps only some of the monomials of L(G).
    pub fn has_limits(&self) -> bool {
        self.limits.is_some()
    }

    /// The same code, with its words in the numbering of this subfield.
    pub(super) fn renumbered(&self, subfield: Arc<Subfield<S>>) -> Self {
        Self { numbering: Some(subfield), ..self.copy() }
    }

    /// The subfield whose symbols its words hold, if those are not the field's elements.
    pub fn numbering(&self) -> Option<&Arc<Subfield<S>>> {
        self.numbering.as_ref()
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
        let punctured = Self::of_parts(
            Arc::new(Punctured::new(self.ring.clone(), kept.to_vec())),
            self.multipliers.as_ref().map(|both| both.each_ref().map(pick)),
        );
        Self { limits: self.limits.clone(), numbering: self.numbering.clone(), ..punctured }
    }

    pub(super) fn shared_ring(&self) -> Arc<dyn FunctionRing<S>> {
        self.ring.clone()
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
        let limit = |j: usize| self.limits.as_ref().map_or(usize::MAX, |limits| limits[j]);
        let lengths =
            (0..orders.len()).map(|j| multiples_within(orders[j], 0, orders.len()).min(limit(j)));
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
            && !self.has_limits()
            && let Some(gap) = in_messages.map(|order| -order % rank).min()
        {
            return n - degree + gap as usize;
        }
        // The count falls along each class, so only its last message order matters.
        let count = self.order_counts(cx);
        let classes = orders.iter().zip(self.message_lengths(cx)).filter(|(_, length)| *length > 0);
        classes
            .map(|(order, length)| count(order + rank * (length as i64 - 1)))
            .min()
            .unwrap_or(self.n())
    }

    /// The least order of twist 0 in each class modulo the rank.
    fn semigroup(&self, cx: Cx<S>) -> Vec<i64> {
        let mut semigroup = self.ring.orders(cx, 0);
        semigroup.arrange_by_key(|order| order % self.ring.rank() as i64);
        semigroup
    }

    /// The count of an order s in [`Self::order_bound`].
    pub(super) fn order_counts(&self, cx: Cx<S>) -> impl Fn(i64) -> usize {
        let (rank, orders) = (self.ring.rank() as i64, self.ring.orders(cx, 1));
        // In each class modulo the rank that has independent orders: the first that is not.
        let classes = orders.iter().zip(self.footprint(cx)).filter(|(_, degree)| **degree > 0);
        let ends: Vec<i64> = classes.map(|(order, &degree)| order + rank * degree as i64).collect();
        let semigroup = self.semigroup(cx);
        move |s| {
            cx.check();
            let above =
                |end: &i64| (end - s - semigroup[(end - s).rem_euclid(rank) as usize]) / rank;
            ends.iter().map(|end| above(end).max(0) as usize).sum()
        }
    }

    /// The dual's order bound: the least, over the independent orders t beyond L(G), of the number
    /// of orders s of twist 1 for which t − s is an order of twist 0.
    pub(super) fn dual_order_bound(&self, cx: Cx<S>) -> usize {
        let (rank, orders, semigroup) =
            (self.ring.rank(), self.ring.orders(cx, 1), self.semigroup(cx));
        let count = |t: i64| {
            cx.check();
            let least = |s: &i64| s + semigroup[(t - s).rem_euclid(rank as i64) as usize];
            orders.iter().map(|s| multiples_within(least(s), t, rank)).sum()
        };
        let (lengths, footprint) = (self.message_lengths(cx), self.footprint(cx));
        let classes = (0..rank).filter(|&j| lengths[j] < footprint[j]);
        classes.map(|j| count(orders[j] + (rank * lengths[j]) as i64)).min().unwrap_or(self.n())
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
        self.to_symbols(&mut word);
        word
    }

    /// The field's elements that the symbols of words stand for.
    pub fn elements_of<'w>(&self, words: &'w [S]) -> Cow<'w, [S]> {
        let mut elements = Cow::Borrowed(words);
        self.numbering.iter().for_each(|subfield| subfield.to_elements(elements.to_mut()));
        elements
    }

    /// Undoes [`Self::elements_of`].
    pub fn to_symbols(&self, elements: &mut [S]) {
        self.numbering.iter().for_each(|subfield| subfield.to_symbols(elements));
    }

    /// What a function must take at one place to give this symbol.
    pub fn value_of(&self, cx: Cx<S>, position: usize, symbol: S) -> S {
        let mut element = [symbol];
        self.numbering.iter().for_each(|subfield| subfield.to_elements(&mut element));
        let scale = |inverses: &[S]| cx.mul(element[0], inverses[position]);
        self.inverse_multipliers().map_or(element[0], scale)
    }

    /// What functions must take at the places to give these words.
    pub fn values_of<'w>(&self, cx: Cx<S>, words: &'w [S]) -> Cow<'w, [S]> {
        let mut values = self.elements_of(words);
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
