//! The systematic form of an evaluation code, by the cheapest way: a table from row reduction on
//! the narrower side, transforms on whole fibres, or interpolation on any places.

use std::sync::Arc;

use super::costs::Costs;
use super::fibres::{self, Fibres};
use super::form::{End, Form, ParityMap, Rows};
use super::information_set::information_set;
use super::interpolation::Interpolation;
use crate::algebra::Cx;
use crate::algebra::code::bases;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// The first choice counts the set-up and this many words. More may earn a table later.
const EXPECTED_WORDS: f64 = 16.0;
/// A table that nobody asked for has at most this many symbols, or a side as short as the second.
const TABLE_LIMITS: [usize; 2] = [1 << 23, 8];

impl<S: Symbol> Form<S> {
    pub fn of_evaluation(cx: Cx<S>, code: &Arc<EvaluationCode<S>>, end: End) -> Self {
        if code.has_limits() {
            return Self::of_some_monomials(cx, code, end);
        }
        let costs = Costs::of_interpolation(cx, code, end);
        // A code that is short for its curve must not need the ring's whole basis.
        if may_keep_table(cx, code) && code.staircase(cx).is_some() {
            return by_elimination(cx, code, end, &Costs { checks: f64::INFINITY, ..costs });
        }
        match elimination_wins(cx, code, &costs) {
            true => by_elimination(cx, code, end, &costs),
            false => by_interpolation(cx, code, end, costs),
        }
    }

    pub fn of_monomials(cx: Cx<S>, monomials: &Arc<MonomialEncoder<S>>, end: End) -> Self {
        let code = &monomials.code;
        if !fibres::are_whole(cx, monomials, end) {
            let exact = if code.has_limits() { code } else { monomials.of_least_rank().1 };
            return Self::of_evaluation(cx, exact, end);
        }
        let (costs, is_line) = (Costs::on_grid(cx, monomials), code.ring().rank() == 1);
        // A request may name the method `bivariate` for such a code, so its encoder keeps to that.
        let may_tabulate = (is_line || end == End::Last) && costs.table_word < costs.word;
        if may_tabulate && elimination_wins(cx, code, &costs) {
            return by_elimination(cx, code, end, &costs);
        }
        let (information, map) = Fibres::information_and_map(cx, monomials, end);
        let map = match is_line {
            true => map,
            false => Box::new(WithoutTable { map, code: code.clone(), end, costs, repaid: None }),
        };
        Self::new(information, code.n(), map)
    }
}

fn may_keep_table<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> bool {
    let (k, [symbols, side]) = (code.dimension(cx), TABLE_LIMITS);
    k * (code.n() - k) <= symbols || k.min(code.n() - k) <= side
}

fn elimination_wins<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>, costs: &Costs) -> bool {
    may_keep_table(cx, code)
        && costs.elimination() + EXPECTED_WORDS * costs.table_word
            < costs.set_up + EXPECTED_WORDS * costs.word
}

pub(super) fn by_elimination<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    end: End,
    costs: &Costs,
) -> Form<S> {
    let (n, k) = (code.n(), code.dimension(cx));
    if costs.generators <= costs.checks {
        let _room = cx.reserve::<S>(k * n, "the generator matrix");
        return Form::from_generator(cx, bases::generators(cx, code), end);
    }
    let _room = cx.reserve::<S>((n - k) * n, "the parity-check matrix");
    Form::from_checks(cx, bases::parity_checks(cx, code), end)
}

pub(super) fn by_interpolation<S: Symbol>(
    cx: Cx<S>,
    code: &Arc<EvaluationCode<S>>,
    end: End,
    costs: Costs,
) -> Form<S> {
    let information = information_set(cx, code, end);
    let map = Box::new(Interpolation::new(code.clone(), information.clone(), costs.fibres));
    // Renting until the rent paid equals the price never costs more than twice the best choice.
    let price = costs.elimination().min(information.len() as f64 * costs.word);
    let repaid = (costs.table_word < costs.word && may_keep_table(cx, code))
        .then(|| (price / (costs.word - costs.table_word)) as usize);
    let map = WithoutTable { map, code: code.clone(), end, costs, repaid };
    Form::new(information, code.n(), Box::new(map))
}

/// A map that keeps no table, with the cheapest way to one for those who ask.
struct WithoutTable<S> {
    map: Box<dyn ParityMap<S>>,
    code: Arc<EvaluationCode<S>>,
    end: End,
    costs: Costs,
    repaid: Option<usize>,
}

impl<S: Symbol> ParityMap<S> for WithoutTable<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        self.map.parities(cx, messages)
    }

    fn parity_rows(&self, cx: Cx<S>, shape: [usize; 2], rows: Rows<S>) {
        self.map.parity_rows(cx, shape, rows);
    }

    fn scratch_rows(&self, cx: Cx<S>, shape: [usize; 2]) -> usize {
        self.map.scratch_rows(cx, shape)
    }

    fn cost(&self, cx: Cx<S>, shape: [usize; 2]) -> f64 {
        self.map.cost(cx, shape)
    }

    fn table(&self, cx: Cx<S>, shape: [usize; 2]) -> Matrix<S> {
        match self.costs.elimination() < shape[0] as f64 * self.costs.word {
            true => by_elimination(cx, &self.code, self.end, &self.costs).table(cx),
            false => self.map.table(cx, shape),
        }
    }

    fn words_to_repay_table(&self) -> Option<usize> {
        self.repaid
    }

    fn method(&self) -> EncodingMethod {
        self.map.method()
    }

    fn bytes(&self) -> usize {
        self.map.bytes()
    }
}
