//! Majority voting on words that each have erasures of their own, with no punctured code.
//!
//! The locators start as a basis of the functions that vanish at the erasures, and not of the whole
//! ring. The votes are then right while the erasures and twice the errors stay below the order bound
//! (Sakata, Leonard, Jensen and Høholdt, "Fast erasure-and-error decoding of algebraic geometry
//! codes up to the Feng–Rao bound"). That basis costs by the erasures, where the punctured code's
//! costs by the length.

use super::pairs::Pairs;
use super::voting::{Route, Voting};
use super::{reduction_seconds, route};
use crate::algebra::Cx;
use crate::algebra::code::{Code, Construction, EvaluationCode};
use crate::algebra::curve::{Function, Vanishing, from_lanes, leading_order, to_lanes};
use crate::algebra::decode::Proposals;
use crate::algebra::decode::masked::{Filler, Gapped};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::LANE_BYTES;
use crate::algebra::poly::padded_rows;

/// The locators of several words share their transforms, up to this many values.
const GROUP_SYMBOLS: usize = 1 << 19;

struct ByVoting<'a, S> {
    code: &'a EvaluationCode<S>,
    route: Route,
}

/// None for a code that is decoded through others, or without its curve's basis.
pub fn filler<'a, S: Symbol>(cx: Cx<S>, code: &'a Code<S>) -> Option<Box<dyn Filler<S> + 'a>> {
    let (evaluation, radius) = (&*code.evaluation, code.parameters.unique_radius());
    if matches!(code.construction, Construction::PoleAmongPositions { .. })
        || evaluation.staircase(cx).is_some()
        || evaluation.order_bound(cx) < code.parameters.distance_bound
    {
        return None;
    }
    let route = route(cx, evaluation, radius, reduction_seconds(cx, evaluation, radius));
    Some(Box::new(ByVoting { code: evaluation, route }))
}

impl<S: Symbol> ByVoting<'_, S> {
    /// The least functions with the values of each word's locators times that word.
    fn multiples(&self, cx: Cx<S>, locators: &[Function<S>], values: &[S]) -> Vec<Function<S>> {
        let (code, ring) = (self.code, self.code.ring());
        let (n, rank, lanes, vanishing) =
            (code.n(), ring.rank(), locators.len(), code.vanishing(cx));
        let len = locators.iter().flatten().map(|entry| entry.len()).max().unwrap_or(0);
        let mut multiples = Vec::with_capacity(lanes);
        // Transforms need a plane model, and no more powers of x than x has values.
        if ring.plane_model().is_none() || vanishing.degrees().iter().all(|&degree| degree < len) {
            for (locators, values) in locators.chunks_exact(rank).zip(values.chunks_exact(n)) {
                let interpolant = code.least_interpolant(cx, values);
                let product = |a: &Function<S>| ring.multiply(cx, (a, 0), (&interpolant, 1));
                multiples.extend(locators.iter().map(|a| vanishing.normal_form(cx, product(a))));
            }
            return multiples;
        }
        let functions: Vec<_> = locators.iter().map(|a| to_lanes(cx, a)).collect();
        let functions = cx.transposed(&padded_rows(&functions, [lanes, len * rank]), len * rank);
        let mut products = ring.evaluate_lanes(cx, &functions, lanes, 0);
        let mut words = Vec::with_capacity(lanes * n);
        values
            .chunks_exact(n)
            .for_each(|word| (0..rank).for_each(|_| words.extend_from_slice(word)));
        cx.mul_slice(&mut products, &cx.transposed(&words, n));
        let mut functions = ring.interpolate_lanes(cx, &products, lanes, 1);
        vanishing.reduce_lanes(cx, &mut functions, lanes);
        for lane in cx.transposed(&functions, lanes).chunks_exact(functions.len() / lanes) {
            multiples.push(from_lanes(cx, lane, rank));
        }
        multiples
    }

    /// Given the word's locators and their multiples.
    fn decode(
        &self,
        cx: Cx<S>,
        values: &[S],
        word: &Gapped,
        [a, b]: [&[Function<S>]; 2],
    ) -> Option<Function<S>> {
        let code = self.code;
        let voting =
            Voting::new(cx, code, word.radius, self.route).with_erasures(code, word.erasures);
        let lead = |(a, b): (&Function<S>, &Function<S>)| {
            Some(leading_order(b, &voting.orders.b)?.0 - leading_order(a, &voting.orders.a)?.0)
        };
        let level = a.iter().zip(b).filter_map(lead).fold(0, i64::max);
        let rows = voting.generators_from(cx, code, a, b, [level, voting.last_level]);
        voting.decode_from(cx, code, values, Pairs::new(cx, &rows, 1))
    }
}

impl<S: Symbol> Filler<S> for ByVoting<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], gapped: &[Gapped], proposals: &mut Proposals<S>) {
        let (code, n, rank) = (self.code, self.code.n(), self.code.ring().rank());
        let lanes = (LANE_BYTES / 2 / size_of::<S>()).min(GROUP_SYMBOLS / n);
        for group in gapped.chunks((lanes / rank).max(1)) {
            let room = (6 * group.len() + 8) * rank * (n + 6 * rank);
            let _room = cx.reserve::<S>(room, "the decoder's basis");
            let (mut values, mut locators) = (Vec::new(), Vec::new());
            for word in group {
                cx.check();
                values.extend_from_slice(&code.values_of(cx, &words[word.index * n..][..n]));
                locators
                    .extend(Vanishing::new(cx, code.punctured(word.erasures).ring(), 0).rows(cx));
            }
            let multiples = self.multiples(cx, &locators, &values);
            for (i, (word, values)) in group.iter().zip(values.chunks_exact(n)).enumerate() {
                let pairs = [&locators, &multiples].map(|all| &all[i * rank..][..rank]);
                if let Some(f) = self.decode(cx, values, word, pairs) {
                    proposals.push(word.index, &code.word_of(cx, &f));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::derived_tests::specs_with_fewer_monomials;
    use crate::algebra::code::tests::{ag, assorted_codes, build, random_words};
    use crate::algebra::testing::{random_positions, rng};

    #[test]
    fn it_corrects_all_that_the_order_bound_allows_on_every_route() {
        let (work, rng) = (Work::unlimited(), &mut rng(4));
        let fewer = specs_with_fewer_monomials().into_iter().map(|spec| build(&spec));
        let two_point = build(&ag(16, "y^4 + y = x^5", &[("inf", 30), ("[0,0]", -4)]));
        for code in assorted_codes().into_iter().chain(fewer).chain([two_point]) {
            let (cx, n, checks) =
                (code.cx(&work), code.parameters.n, code.parameters.distance_bound - 1);
            if checks == 0 || filler(cx, &code).is_none() {
                continue;
            }
            for (trial, erased) in
                [1, checks, checks.div_ceil(2), checks.max(2) - 1].into_iter().enumerate()
            {
                let radius = (checks - erased) / 2;
                let words = random_words(&code, 2, rng).1;
                let (sent, other) = words.split_at(n);
                // A burst erases whole fibres, and errors that follow another codeword mislead the votes.
                let mut damaged = random_positions(n, erased + radius, rng);
                if trial == 2 {
                    let first = rng.random_range(0..=n - damaged.len());
                    damaged = (first..first + damaged.len()).collect();
                }
                let mut word = sent.to_vec();
                damaged.iter().for_each(|&at| word[at] = other[at]);
                let erasures = &mut damaged[..erased];
                erasures.sort_unstable();
                erasures.iter().for_each(|&at| word[at] = 0);
                for route in [Route::Direct, Route::Halved(0)] {
                    let (mut found, gapped) =
                        (Proposals::default(), Gapped { index: 0, erasures, radius });
                    ByVoting { code: &code.evaluation, route }.propose(
                        cx,
                        &word,
                        &[gapped],
                        &mut found,
                    );
                    assert_eq!(found.codewords, sent, "{:?}, {erased} erased", code.spec);
                }
            }
        }
    }
}
