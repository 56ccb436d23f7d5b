//! From any triples at the positions of any code, to the codewords that pass through enough of them.
//!
//! A codeword's *score* is the sum of the multiplicities of the triples that it passes through. If
//! the triples' conditions are fewer than the monomials of order below some bound, then every
//! codeword whose score reaches that bound is a root of the least Q.
//!
//! Where P∞ has a position, a codeword either passes through no triple there, or is a multiple of
//! one codeword plus a word of the code of G − P∞. Leaving out a triple of multiplicity m there
//! spares as many conditions as that code has fewer monomials below the bound less m.

use std::sync::Arc;

use super::reencoding::{self, Reencoding};
use super::space::{Load, Space};
use super::triples::{Triple, Triples};
use super::{Interpolation, TRIPLES};
use crate::algebra::Cx;
use crate::algebra::code::{Code, Construction, EvaluationCode, PoleAmongPositions};
use crate::algebra::curve::{Function, Twist};
use crate::algebra::decode::multiplicities::block_weights;
use crate::algebra::decode::parameters::first;
use crate::algebra::decode::{Proposals, costs};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Estimate, Solver, Weights};
use crate::algebra::roots::RootFinder;

/// All but `list_size` serve the estimate alone.
#[derive(Clone, Copy)]
pub struct TripleSizes {
    pub list_size: usize,
    /// The greatest.
    pub multiplicity: usize,
    pub triples: f64,
    pub conditions: f64,
    /// A bound on that of Q.
    pub order: f64,
}

pub struct TripleDecoder<'a, S> {
    code: &'a Code<S>,
    list_size: usize,
    pub solver: Solver,
    pub finder: RootFinder,
    /// For one word.
    pub estimate: Estimate,
}

/// How many monomials of degree at most `list_size` in z have an order below `bound`.
pub fn monomials_below<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    list_size: usize,
    bound: usize,
) -> u128 {
    count_below(&weights(cx, &code.evaluation, list_size), bound)
}

fn weights<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>, list_size: usize) -> Weights {
    let columns = (list_size + 1).saturating_mul(code.ring().rank());
    let _room = cx.reserve::<i64>(columns, "the orders of the monomials");
    block_weights(cx, code.ring(), (0..=list_size as Twist).map(|t| -t))
}

fn count_below(weights: &Weights, bound: usize) -> u128 {
    let columns = 0..weights.shifts.len();
    columns.map(|column| weights.terms_within(bound as i64 - 1, column) as u128).sum()
}

impl<'a, S: Symbol> TripleDecoder<'a, S> {
    /// It computes nothing but the estimate.
    pub fn new(
        cx: Cx<S>,
        code: &'a Code<S>,
        sizes: TripleSizes,
        solver: Option<Solver>,
        finder: Option<RootFinder>,
    ) -> Self {
        let (solver, finder) =
            (solver.unwrap_or(Solver::InterpolationBasis), finder.unwrap_or_default());
        let (ring, n) = (code.evaluation.ring(), code.evaluation.n().max(1) as f64);
        let multiplicity = sizes.multiplicity.min(sizes.list_size).max(1);
        let covered = reencoding::fibre_count(cx, &code.evaluation, multiplicity) * ring.rank();
        let space = Space::new(ring, (sizes.order as usize).max(1), sizes.list_size, covered > 0);
        let left = (1.0 - covered as f64 / sizes.triples.max(1.0)).max(0.0);
        let load = Load {
            places: n * left,
            multiplicity: multiplicity as f64,
            series: multiplicity as f64 * (sizes.triples / n).max(1.0),
            conditions: sizes.conditions * left,
        };
        let mut estimate = costs::in_turn(
            space.problem(ring, solver, load).estimate(cx.field, solver),
            finder.estimate(cx.field, space.root_problem(ring)),
        );
        if matches!(code.construction, Construction::PoleAmongPositions { .. }) {
            estimate.seconds *= 1.0 + sizes.triples / n;
        }
        Self { code, list_size: sizes.list_size, solver, finder, estimate }
    }

    /// `triples` hold positions, rising, and symbols. A position with none is as if erased.
    pub fn propose(
        &self,
        cx: Cx<S>,
        triples: &[Triple<S>],
        owner: usize,
        proposals: &mut Proposals<S>,
    ) {
        let _room = cx.work.reserve(self.estimate.bytes / 4, "an interpolation");
        let _copies =
            cx.reserve::<Triple<S>>(2 * (triples.len() + self.code.parameters.n), TRIPLES);
        let mut found = |codeword: &[S]| proposals.push(owner, codeword);
        match &self.code.construction {
            Construction::PoleAmongPositions { pole, .. } => {
                self.with_pole(cx, pole, triples, &mut found)
            }
            _ => {
                let code = &self.code.evaluation;
                self.roots(cx, code, triples.to_vec())
                    .iter()
                    .for_each(|f| found(&code.word_of(cx, f)))
            }
        }
    }

    fn with_pole(
        &self,
        cx: Cx<S>,
        pole: &PoleAmongPositions<S>,
        triples: &[Triple<S>],
        found: &mut dyn FnMut(&[S]),
    ) {
        let (position, alphabet) = (pole.position as u32, self.code.alphabet_cx(cx.work));
        // At the other positions, less a multiple of the anchor.
        let others = |multiple: S| -> Vec<Triple<S>> {
            let moved = |&Triple { place, value, multiplicity }: &Triple<S>| Triple {
                place: place - u32::from(place > position),
                value: cx.sub(value, alphabet.mul(multiple, pole.anchor[place as usize])),
                multiplicity,
            };
            triples.iter().filter(|triple| triple.place != position).map(moved).collect()
        };
        for f in self.roots(cx, &self.code.evaluation, others(S::ZERO)) {
            found(&self.code.word_of(cx, &f));
        }
        for &Triple { value, .. } in triples.iter().filter(|triple| triple.place == position) {
            let mut lift = |mut codeword: Vec<S>| {
                codeword.insert(pole.position, S::ZERO);
                cx.add_slice(&mut codeword, &pole.anchored(alphabet, value));
                found(&codeword);
            };
            match &pole.shortened {
                Some(shortened) => {
                    let code = &shortened.evaluation;
                    let roots = self.roots(cx, code, others(value));
                    roots.iter().for_each(|f| lift(code.word_of(cx, f)));
                }
                None => lift(vec![S::ZERO; pole.anchor.len() - 1]),
            }
        }
    }

    /// Functions of L(G) that include the roots of the least Q, for triples that hold symbols.
    fn roots(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        mut triples: Vec<Triple<S>>,
    ) -> Vec<Function<S>> {
        let conditions = lower_to(self.list_size, &mut triples);
        if conditions == 0 {
            return Vec::new();
        }
        for triple in &mut triples {
            triple.value = code.value_of(cx, triple.place as usize, triple.value);
        }
        let (ring, weights) = (code.ring(), weights(cx, code, self.list_size));
        // Q₀ alone has that many monomials below this.
        let enough = (conditions + ring.genus() as u128 + 1) as i128;
        let bound = first(1, enough, |bound| count_below(&weights, bound as usize) > conditions);

        let mut triples = Triples::new(code.n(), triples);
        let (greatest, likeliest) = triples.greatest();
        let reencoding = Reencoding::on_most_reliable(cx, code, &greatest);
        let offset = reencoding.as_ref().map(|reencoding| {
            let (offset, values) = reencoding.offset(cx, ring, &likeliest);
            triples.subtract(&cx, &values);
            offset
        });
        let space = Space::new(ring, bound as usize, self.list_size, reencoding.is_some());
        let jets = |triples: &Triples<S>| {
            let precision = greatest.iter().copied().max().unwrap_or(1);
            let jets = space.jets(cx, code, precision as usize);
            match &reencoding {
                Some(reencoding) => Arc::new(reencoding.jets_left(cx, &jets, triples)),
                None => jets,
            }
        };
        let q = space.least(cx, code, triples, self.solver, reencoding.as_ref(), &jets);
        q.map_or(Vec::new(), |q| Interpolation { q, twist: 0, offset }.roots(cx, code, self.finder))
    }
}

/// Lowers the multiplicities at each place alike, until none is above `list_size`, and counts the
/// conditions that are left. Each step loses 1 of a score at most, and spares `list_size` + 1
/// conditions, which is no less than the monomials of one order. So the promise stands.
fn lower_to<S>(list_size: usize, triples: &mut Vec<Triple<S>>) -> u128 {
    let most = u32::try_from(list_size).unwrap_or(u32::MAX);
    for alike in triples.chunk_by_mut(|a, b| a.place == b.place) {
        let greatest = alike.iter().map(|triple| triple.multiplicity).max().unwrap_or(0);
        for triple in alike {
            triple.multiplicity = triple.multiplicity.saturating_sub(greatest.saturating_sub(most));
        }
    }
    triples.retain(|triple| triple.multiplicity > 0);
    triples.iter().map(|triple| u128::from(triple.multiplicity)).map(|m| m * (m + 1) / 2).sum()
}
