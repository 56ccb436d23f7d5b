//! Kötter and Vardy, "Algebraic Soft-Decision Decoding of Reed–Solomon Codes": their Algorithm A
//! turns probabilities into multiplicities, and interpolation does the rest, on any curve.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::SoftOptions;
use super::likelihoods::{Likelihoods, SymbolTrees};
use super::search::Search;
use crate::algebra::code::Code;
use crate::algebra::decode::Proposals;
use crate::algebra::decode::guruswami_sudan::{
    Triple, TripleDecoder, TripleSizes, monomials_below,
};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Work};

const PURPOSE: &str = "the multiplicities";
/// Seconds to raise a multiplicity, and to find the probabilities at a position.
const RAISE_SECONDS: f64 = 6e-8;
const POSITION_SECONDS: f64 = 2e-7;

/// deg G, but 1 for a code of constants, which would otherwise be allowed no condition.
fn degree<S: Symbol>(code: &Code<S>) -> usize {
    code.divisor_degree().max(1)
}

/// The conditions stay fewer than this.
pub(super) fn monomials<S: Symbol>(cx: Cx<S>, code: &Code<S>, list_size: usize) -> u128 {
    monomials_below(cx, code, list_size, (list_size + 1).saturating_mul(degree(code)))
}

/// Its estimate is for a word most of whose positions have one likely symbol.
pub(super) fn interpolation<'a, S: Symbol>(
    cx: Cx<S>,
    code: &'a Code<S>,
    options: &SoftOptions,
    list_size: usize,
) -> TripleDecoder<'a, S> {
    let (n, len) = (code.parameters.n as f64, list_size as f64 + 1.0);
    let order = len * degree(code) as f64;
    let conditions = order * (len + 1.0) / 2.0;
    let multiplicity = ((2.0 * conditions / n + 0.25).sqrt() - 0.5).ceil();
    // Beyond the list size a multiplicity costs nothing more.
    let kept = multiplicity.min(list_size as f64);
    let sizes = TripleSizes {
        list_size,
        multiplicity: multiplicity as usize,
        triples: (1.1 * n).min(conditions),
        conditions: conditions.min(1.1 * n * kept * (kept + 1.0) / 2.0),
        order,
    };
    let mut decoder = TripleDecoder::new(cx, code, sizes, options.solver, options.root_finder);
    decoder.estimate.seconds += n * (POSITION_SECONDS + multiplicity * RAISE_SECONDS);
    decoder
}

pub(super) fn extend<S: Symbol>(
    search: &mut Search<S>,
    decoder: &TripleDecoder<S>,
    monomials: u128,
) {
    for word in search.open_words() {
        let decisions: Vec<u32> =
            search.decisions(word).iter().map(|symbol| symbol.get()).collect();
        let chosen = assign(search.likelihoods(word), &decisions, monomials, search.cx.work);
        let stored = |Triple { place, value, multiplicity }| Triple {
            place,
            value: S::new(value),
            multiplicity,
        };
        let triples: Vec<Triple<S>> = chosen.into_iter().map(stored).collect();
        let mut proposals = Proposals::default();
        decoder.propose(search.cx, &triples, word, &mut proposals);
        search.consider(proposals);
    }
}

/// A symbol at a position. The greatest is the next to be raised.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// P/(multiplicity + 1). Floats that are not negative are in the order of their bits.
    priority_bits: u64,
    at: Reverse<[u32; 2]>,
    multiplicity: u32,
    probability_bits: u64,
}

impl Entry {
    fn new(at: [u32; 2], probability: f64, multiplicity: u32) -> Self {
        let priority_bits = (probability / (f64::from(multiplicity) + 1.0)).to_bits();
        Self {
            priority_bits,
            at: Reverse(at),
            multiplicity,
            probability_bits: probability.to_bits(),
        }
    }
}

/// Algorithm A, as long as the conditions stay fewer than `monomials`. A symbol joins the queue
/// once its parent is raised, as it cannot be next before that. The triples rise.
pub(super) fn assign(
    word: Likelihoods,
    decisions: &[u32],
    monomials: u128,
    work: &Work,
) -> Vec<Triple<u32>> {
    let odds_bytes = decisions.len() * SymbolTrees::ODDS * size_of::<f64>();
    let mut room = work.reserve(odds_bytes + decisions.len() * size_of::<Entry>(), PURPOSE);
    let trees = SymbolTrees::new(word);
    let root =
        |(position, &symbol)| Entry::new([position, symbol], trees.root(position as usize), 0);
    let mut queue: BinaryHeap<Entry> = (0..).zip(decisions).map(root).collect();
    // Raising the hard decisions alone would use up the conditions before any priority is below this.
    let floor = last_priority_bound(&queue, monomials);
    let mut conditions = 0;
    loop {
        work.check();
        let mut next = queue.peek_mut().expect("a word has a position");
        let Entry { at: Reverse(at @ [position, symbol]), multiplicity, .. } = *next;
        conditions += u128::from(multiplicity) + 1;
        if conditions >= monomials {
            break;
        }
        let probability = f64::from_bits(next.probability_bits);
        *next = Entry::new(at, probability, multiplicity + 1);
        drop(next);
        if multiplicity == 0 {
            let symbols = [decisions[position as usize], symbol];
            trees.children(position as usize, symbols, &mut |child, share| {
                if probability * share < floor {
                    return;
                }
                if queue.len() == queue.capacity() {
                    let bytes = odds_bytes + 3 * queue.len() * size_of::<Entry>();
                    room.grow_to(bytes, PURPOSE).unwrap_or_else(|error| work.interrupt(error));
                }
                queue.push(Entry::new([position, child], probability * share, 0));
            });
        }
    }
    let mut raised = queue.into_vec();
    raised.retain(|entry| entry.multiplicity > 0);
    raised.sort_unstable_by_key(|entry| entry.at.0);
    let triple = |Entry { at: Reverse([place, value]), multiplicity, .. }| Triple {
        place,
        value,
        multiplicity,
    };
    raised.into_iter().map(triple).collect()
}

/// A priority θ at which these symbols alone have `monomials` conditions. Each then has a
/// multiplicity m above P/θ − 1, so 2·conditions ≥ Σ P²/θ² − Σ P/θ.
fn last_priority_bound(roots: &BinaryHeap<Entry>, monomials: u128) -> f64 {
    let (mut sum, mut squares) = (0.0, 0.0);
    for probability in roots.iter().map(|entry| f64::from_bits(entry.probability_bits)) {
        (sum, squares) = (sum + probability, squares + probability * probability);
    }
    // The factor leaves room for rounding.
    0.99 * 2.0 * squares / (sum + (sum * sum + 8.0 * squares * monomials as f64).sqrt())
}
