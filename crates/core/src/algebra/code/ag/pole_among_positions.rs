//! Codes whose D holds every rational place, so that P∞ has a position too.

use std::sync::Arc;

use super::whole::{code_of, systematic};
use crate::algebra::Cx;
use crate::algebra::code::bases::leading_weights;
use crate::algebra::code::context::{Code, Construction, PoleAmongPositions};
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::code::parameters::{Parameters, johnson_radius};
use crate::algebra::code::spec::CodeSpec;
use crate::algebra::code::systematic::{End, Form};
use crate::algebra::curve::{Function, FunctionRing, Place};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

impl<S: Symbol> Code<S> {
    /// The codeword of a function of L(G), in the basis of [`Code::as_written`].
    pub fn word_of(&self, cx: Cx<S>, f: &[Poly<S>]) -> Vec<S> {
        if let Some(subcode) = self.construction.subcode() {
            let mut word = subcode.enclosing.word_of(cx, f);
            subcode.subfield.to_symbols(&mut word);
            return word;
        }
        match &self.construction {
            Construction::PoleAmongPositions { pole, .. } => {
                word_with_pole(cx, &self.evaluation, pole.position, f)
            }
            _ => self.as_written().word_of(cx, f),
        }
    }
}

/// The code with one more position, for P∞, unless it is zero. `lowered` gives the code on the other
/// places of G less that many times P∞, unless its degree is negative.
pub(super) fn code<S: Symbol>(
    cx: Cx<S>,
    spec: &CodeSpec,
    lowered: &dyn Fn(usize) -> Option<EvaluationCode<S>>,
    places: Vec<Place<S>>,
    position: usize,
) -> Option<Code<S>> {
    let others = || [&places[..position], &places[position + 1..]].concat();
    let on_others = |by| code_of(cx, spec, lowered(by)?, others());
    let ((shortened, shortened_form), punctured) = (on_others(1).unzip(), on_others(0));
    let evaluation = match &punctured {
        Some((code, _)) => code.evaluation.clone(),
        None => Arc::new(lowered(0)?),
    };
    let (n, degree, genus) =
        (places.len(), evaluation.ring().divisor_degree(), evaluation.ring().genus());
    let anchor = function_of_order_zero(cx, evaluation.ring());
    let anchor = anchor.map(|f| word_with_pole(cx, &evaluation, position, &f));

    let k = shortened.as_ref().map_or(0, |code| code.parameters.k) + usize::from(anchor.is_some());
    if k == 0 {
        return None;
    }
    let punctured = punctured.filter(|(code, _)| code.parameters.k == k).map(|(code, form)| {
        let mut weights = match order_zero(cx, evaluation.ring()) {
            Some((i, power)) => leading_weights(cx, &evaluation, [i, power]),
            None => vec![S::ZERO; n - 1],
        };
        weights.insert(position, S::ZERO);
        ((code, weights), form)
    });
    let anchor = anchor.unwrap_or_else(|| vec![S::ZERO; n]);
    let weighted = punctured.as_ref().map(|((_, weights), form)| (form.clone(), &weights[..]));
    let form = Form::with_position(cx, (position, &anchor), shortened_form, weighted, End::First);
    let punctured = punctured.map(|((code, weights), _)| (Arc::new(code), weights));
    let shortened = shortened.map(Arc::new);

    // A codeword is 0 at P∞, or has one symbol more than the rest of it.
    let bound = |code: &Arc<Code<S>>| code.parameters.distance_bound;
    let nonzero_there = punctured.as_ref().map_or(0, |(code, _)| bound(code)) + 1;
    let distance_bound = shortened.as_ref().map_or(n, bound).min(nonzero_there);
    let parameters = Parameters {
        n,
        k,
        alphabet: cx.order(),
        m: Some(degree),
        genus: Some(genus),
        designed_distance: n.saturating_sub(degree).max(1),
        distance_bound,
        list_radius: johnson_radius(n, degree).max((distance_bound - 1) / 2),
    };
    let pole = PoleAmongPositions { position, punctured, shortened, anchor, subcode: None };
    let construction = Construction::PoleAmongPositions { places, pole: Box::new(pole) };
    Some(systematic(cx, spec, parameters, evaluation, construction, Arc::new(form)))
}

/// The basis function of twist 1 that has a multiple of order 0, and that power of x.
fn order_zero<S: Symbol>(cx: Cx<S>, ring: &dyn FunctionRing<S>) -> Option<(usize, usize)> {
    let (orders, rank) = (ring.orders(cx, 1), ring.rank() as i64);
    let i = orders.iter().position(|order| *order <= 0 && order % rank == 0)?;
    Some((i, (-orders[i] / rank) as usize))
}

fn function_of_order_zero<S: Symbol>(cx: Cx<S>, ring: &dyn FunctionRing<S>) -> Option<Function<S>> {
    let (i, power) = order_zero(cx, ring)?;
    let _room = cx.reserve::<S>(3 * (power + 1) * ring.rank(), "a function of L(G)");
    let mut f = vec![Poly::zero(); ring.rank()];
    f[i] = Poly::monomial(S::ONE, power);
    Some(f)
}

/// The word of a function of L(G), with its value at P∞ at `position`. The bases and x are monic
/// there, so that is the coefficient of order 0.
fn word_with_pole<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    position: usize,
    f: &[Poly<S>],
) -> Vec<S> {
    let value = order_zero(cx, code.ring()).map_or(S::ZERO, |(i, power)| f[i].coefficient(power));
    let mut word = code.word_of(cx, f);
    word.insert(position, value);
    word
}
