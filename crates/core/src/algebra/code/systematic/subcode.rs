//! The form of a subcode, through that of the code that encloses it.
//!
//! The subcode's words are those whose enclosing messages meet some checks. These make an *inner*
//! code, and the subcode's information set is the inner code's, within the enclosing one's.

use std::sync::Arc;

use super::form::{End, Form, ParityMap, complement};
use crate::algebra::Cx;
use crate::algebra::code::alphabet::Subfield;
use crate::algebra::code::bases;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// Row reduction of this many products takes a few milliseconds, and leaves the quickest encoder.
const SMALL_ELIMINATION: usize = 1 << 26;

struct Within<S> {
    inner: Form<S>,
    enclosing: Form<S>,
    subfield: Option<Arc<Subfield<S>>>,
    parities: Vec<u32>,
}

impl<S: Symbol> Form<S> {
    /// `enclosing` must be from `end`.
    pub fn of_subfield_subcode(
        cx: Cx<S>,
        subfield: &Arc<Subfield<S>>,
        enclosing: Self,
        end: End,
    ) -> Self {
        let (k, r) = (enclosing.information().len(), subfield.field.order());
        let redundancy = enclosing.n() - k;
        let _room = cx.reserve::<S>(2 * k * redundancy, "the code's systematic form");
        let parities = enclosing.table(cx).transposed(&cx);
        // A message over the subfield has its parities there if their other coordinates are 0.
        let others = cx.order().ilog(r) as usize - 1;
        let inner = Self::from_coordinates(cx, subfield, [redundancy, k, others], end, &|push| {
            for row in parities.rows() {
                let mut row = row.to_vec();
                subfield.to_symbols(&mut row);
                row.iter_mut().for_each(|c| *c = S::new(c.get() / r as u32));
                push(row);
            }
        });
        Self::within(inner, enclosing, Some(subfield.clone()))
    }

    /// For a code that keeps only some of the monomials of L(G).
    pub(super) fn of_some_monomials(cx: Cx<S>, code: &EvaluationCode<S>, end: End) -> Self {
        let whole = Arc::new(code.without_limits());
        let (n, k, whole_k) = (code.n(), code.dimension(cx), whole.dimension(cx));
        if 2 * k <= whole_k || k == whole_k || (k * k).saturating_mul(n) <= SMALL_ELIMINATION {
            let _room = cx.reserve::<S>(k * n, "the generator matrix");
            return Self::from_generator(cx, bases::generators(cx, code), end);
        }
        let enclosing = Self::of_evaluation(cx, &whole, end);
        let ends = [code, &whole].map(|code| code.message_lengths(cx));
        let dropped: Vec<_> = (0..ends[0].len())
            .flat_map(|j| (ends[0][j]..ends[1][j]).map(move |i| (i, j)))
            .collect();
        let _room = cx.reserve::<S>(2 * whole_k * dropped.len(), "the code's parity checks");
        let coefficients = Matrix::of_linear_map(cx, [whole_k, dropped.len()], |units, rows| {
            let words = enclosing.codewords(cx, units);
            for (word, row) in words.chunks_exact(n).zip(rows.chunks_exact_mut(dropped.len())) {
                let f = whole.least_interpolant(cx, &whole.values_of(cx, word));
                row.iter_mut().zip(&dropped).for_each(|(c, &(i, j))| *c = f[j].coefficient(i));
            }
        });
        Self::within(Self::from_checks(cx, coefficients.transposed(&cx), end), enclosing, None)
    }

    fn within(inner: Self, enclosing: Self, subfield: Option<Arc<Subfield<S>>>) -> Self {
        let position = |&i: &u32| enclosing.information()[i as usize];
        let information: Vec<u32> = inner.information().iter().map(position).collect();
        let (n, parities) = (enclosing.n(), complement(&information, enclosing.n()));
        Self::new(information, n, Box::new(Within { inner, enclosing, subfield, parities }))
    }

    fn codewords(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let mut words = vec![S::ZERO; messages.len() / self.information().len() * self.n()];
        self.merge(messages, &self.parities(cx, messages), &mut words);
        words
    }
}

impl<S: Symbol> ParityMap<S> for Within<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let (k, n) = (self.inner.information().len(), self.enclosing.n());
        let _room = cx.reserve::<S>(messages.len() / k * 3 * n, "a batch of words");
        let mut longer = self.inner.codewords(cx, messages);
        self.subfield.iter().for_each(|subfield| subfield.to_elements(&mut longer));
        let mut parities = Vec::with_capacity(messages.len() / k * self.parities.len());
        for word in self.enclosing.codewords(cx, &longer).chunks_exact(n) {
            parities.extend(self.parities.iter().map(|&position| word[position as usize]));
        }
        self.subfield.iter().for_each(|subfield| subfield.to_symbols(&mut parities));
        parities
    }

    fn cost(&self, cx: Cx<S>, _: [usize; 2]) -> f64 {
        self.inner.cost(cx) + self.enclosing.cost(cx)
    }

    fn method(&self) -> EncodingMethod {
        self.enclosing.method()
    }

    fn bytes(&self) -> usize {
        self.inner.bytes() + self.enclosing.bytes() + size_of_val(&self.parities[..])
    }
}
