//! The natural parity checks of a GRS code: the sums Sⱼ = Σ uᵢ·cᵢ·αᵢʲ vanish for j below r = n − k,
//! where the uᵢ are the dual code's multipliers.
//!
//! A word's *syndrome polynomial* is Σ Sⱼ·x^(r−1−j), the whole part of x^r·Σ uᵢ·cᵢ/(x − αᵢ). In this
//! direction locators vanish at the αᵢ themselves, so the point 0 is like any other.

use std::borrow::Cow;
use std::sync::Arc;

use super::alphabet::Subfield;
use super::cosets::{self, Cosets, Zeros};
use super::lanes::in_lanes;
use super::monomial::MonomialEncoder;
use crate::algebra::curve::{CabRing, FunctionRing};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::{LinearMap, Matrix};
use crate::algebra::poly::{Poly, multiply_lanes};
use crate::algebra::{Cx, Lazy};

const LARGEST_TABLE: usize = 1 << 22;
/// Nanoseconds a symbol that a transform of one word loses in its shortest butterflies.
const LONE_TRANSFORM: f64 = 8.0;
/// Nanoseconds for one step of Horner's rule at one point.
const HORNER_STEP: f64 = 5.0;
/// Nanoseconds to start on one word's zeros and their values.
const LONE_SEARCH: f64 = 100.0;
/// Fewer words than this do not fill a vector.
const FEWEST_ON_COSETS: usize = 32;

pub struct PowerSums<S> {
    line: Arc<MonomialEncoder<S>>,
    /// The 1/uᵢ.
    inverse_duals: Vec<S>,
    tables: Option<Tables<S>>,
    /// Whose symbols the words hold, if those are not the field's elements.
    numbering: Option<Arc<Subfield<S>>>,
    /// In characteristic 2: the size of the subspace that batches are transformed on.
    span: Option<usize>,
    cosets: Lazy<Cosets<S>>,
}

struct Tables<S> {
    syndromes: LinearMap<S>,
    /// Row j holds the αᵢʲ, for j up to r.
    powers: Matrix<S>,
    /// Where each of its rows starts.
    offsets: Vec<usize>,
}

/// The 1/uᵢ of a GRS code with these multipliers: vᵢ·Π(αᵢ − αⱼ), over j ≠ i.
pub(super) fn inverse_duals<S: Symbol>(
    cx: Cx<S>,
    line: &CabRing<S>,
    multipliers: Option<&[S]>,
) -> Vec<S> {
    let grid = line.grid(cx);
    let mut products = grid.evaluate(cx, &[grid.x_domain().vanishing(cx).poly().derivative(&cx)]);
    cx.mul_slice(&mut products, multipliers.unwrap_or_default());
    products
}

fn redundancy<S: Symbol>(line: &MonomialEncoder<S>) -> usize {
    line.code.n() - line.monomials().len()
}

/// Rough nanoseconds for one word's syndrome, by a table if one may be built, and by a transform.
fn costs<S: Symbol>(cx: Cx<S>, line: &MonomialEncoder<S>) -> [f64; 2] {
    let (n, entries) = (line.code.n(), line.code.n() * redundancy(line));
    let table =
        if entries <= LARGEST_TABLE { entries as f64 * cx.symbol_cost() } else { f64::INFINITY };
    [table, 2.0 * line.ring.grid(cx).cost(cx) + LONE_TRANSFORM * n as f64]
}

impl<S: Symbol> PowerSums<S> {
    pub(super) fn new(
        cx: Cx<S>,
        line: Arc<MonomialEncoder<S>>,
        numbering: Option<Arc<Subfield<S>>>,
    ) -> Self {
        let (xs, r, [table, transform]) =
            (line.ring.x_values(), redundancy(&line), costs(cx, &line));
        let _room = cx.reserve::<S>(
            xs.len() * if table <= transform { 4 * r + 4 } else { 2 },
            "the syndrome tables",
        );
        let inverse_duals = inverse_duals(cx, &line.ring, line.code.multipliers());
        let tables = (table <= transform).then(|| {
            let (mut powers, mut row) = (Matrix::zero(r + 1, xs.len()), vec![S::ONE; xs.len()]);
            for j in 0..=r {
                powers.row_mut(j).copy_from_slice(&row);
                cx.mul_slice(&mut row, xs);
            }
            let (mut checks, mut duals) =
                (Matrix::from_rows(xs.len(), powers.rows().take(r).rev()), inverse_duals.clone());
            cx.invert_all(&mut duals);
            (0..r).for_each(|j| cx.mul_slice(checks.row_mut(j), &duals));
            Tables {
                syndromes: LinearMap::new(&cx, checks.transposed(&cx)),
                powers,
                offsets: (0..=r).map(|j| j * xs.len()).collect(),
            }
        });
        let span = (cx.characteristic() == 2).then(|| cosets::span(xs));
        Self { line, inverse_duals, tables, numbering, span, cosets: Lazy::default() }
    }

    /// Rough nanoseconds for one word's syndrome, which is as much as any one evaluation takes.
    pub fn cost(cx: Cx<S>, line: &MonomialEncoder<S>) -> f64 {
        let [table, transform] = costs(cx, line);
        table.min(transform)
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self
            .tables
            .as_ref()
            .map(|tables| tables.syndromes.bytes() + size_of_val(tables.powers.entries()));
        size_of_val(&self.inverse_duals[..])
            + tables.unwrap_or(0)
            + self.cosets.get().map_or(0, Cosets::bytes)
    }

    /// r
    pub fn redundancy(&self) -> usize {
        redundancy(&self.line)
    }

    /// The αᵢ.
    pub fn points(&self) -> &[S] {
        self.line.ring.x_values()
    }

    /// The 1/uᵢ.
    pub fn inverse_duals(&self) -> &[S] {
        &self.inverse_duals
    }

    /// The symbol that a word holds for this element.
    pub fn symbol_of(&self, mut element: S) -> S {
        self.numbering.iter().for_each(|it| it.to_symbols(std::slice::from_mut(&mut element)));
        element
    }

    /// The size of the subspace, if so many words can be transformed on it.
    fn span_for(&self, words: usize) -> Option<usize> {
        self.span.filter(|_| words >= FEWEST_ON_COSETS)
    }

    /// Whether the syndromes of so many words on cosets beat these nanoseconds a word.
    pub(super) fn sums_on_cosets(&self, cx: Cx<S>, words: usize, otherwise: f64) -> bool {
        let (n, r) = (self.points().len(), self.redundancy());
        let len = r.next_power_of_two();
        let products = (2 * n + r * len) as f64 * cx.symbol_cost();
        let wins = |span| cosets::cost(cx, words, len, span) + products < otherwise;
        (1..=cosets::MOST_SUMS).contains(&r) && self.span_for(words).is_some_and(wins)
    }

    fn cosets(&self, cx: Cx<S>) -> &Cosets<S> {
        let build =
            |cx: Cx<S>| Cosets::new(cx, self.points(), &self.inverse_duals, self.redundancy());
        self.cosets.get_or_build(cx, build)
    }

    /// Rough nanoseconds to evaluate one polynomial of `len` terms at the points.
    fn evaluation_cost(&self, cx: Cx<S>, len: usize) -> f64 {
        match &self.tables {
            Some(_) => (len * self.points().len()) as f64 * cx.symbol_cost(),
            None => self.line.ring.grid(cx).cost(cx),
        }
    }

    /// Whether the zeros of so many polynomials of `len` terms are quicker found side by side.
    pub fn finds_zeros_in_lanes(&self, cx: Cx<S>, lanes: usize, len: usize) -> bool {
        let alone = self.evaluation_cost(cx, len) + LONE_SEARCH;
        let costs = self.span_for(lanes).map(|span| cosets::search_costs(cx, lanes, len, span));
        costs.into_iter().flatten().any(|cost| cost < alone)
    }

    /// Those zeros, if so. The polynomials have a row for each power of x, up to r, and none is
    /// zero. `lanes` is a multiple of [`LANE_STEP`](super::LANE_STEP).
    pub fn zeros_in_lanes(&self, cx: Cx<S>, polys: &[S], lanes: usize) -> Option<Zeros> {
        let pays = self.finds_zeros_in_lanes(cx, lanes, polys.len() / lanes);
        pays.then(|| self.cosets(cx).zeros(cx, polys, lanes))
    }

    /// The r coefficients of each word's syndrome polynomial, end to end.
    pub fn syndromes(&self, cx: Cx<S>, words: &[S]) -> Vec<S> {
        let mut elements = Cow::Borrowed(words);
        self.numbering.iter().for_each(|subfield| subfield.to_elements(elements.to_mut()));
        let words = &*elements;
        let (n, r) = (self.points().len(), self.redundancy());
        let count = words.len() / n;
        if count >= FEWEST_ON_COSETS && self.sums_on_cosets(cx, count, Self::cost(cx, &self.line)) {
            return self.cosets(cx).syndromes(cx, words, r);
        }
        if let Some(tables) = &self.tables {
            return tables.syndromes.apply(cx, words);
        }
        // Σ uᵢ·cᵢ/(x − αᵢ) is the word's interpolant over the points' vanishing polynomial.
        let grid = self.line.ring.grid(cx);
        let reciprocal = &grid.x_domain().vanishing(cx).reciprocal()[n - r..];
        let mut syndromes = vec![S::ZERO; words.len() / n * r];
        in_lanes(cx, words.len() / n, grid.slots(), |first, lanes, data| {
            let values = self.line.code.values_of(cx, &words[first * n..][..lanes * n]);
            cx.interleave(data, grid.slot_of(), &values);
            grid.interpolate_slots(cx, data, lanes);
            let product =
                multiply_lanes(cx, &[reciprocal], &[&data[(n - r) * lanes..n * lanes]], lanes)
                    .swap_remove(0);
            let syndromes = &mut syndromes[first * r..][..lanes * r];
            cx.transpose(syndromes, &product[(r - 1) * lanes..][..r * lanes], lanes);
        });
        syndromes
    }

    /// The syndrome polynomial of each unit word, if they are kept.
    pub fn columns(&self) -> Option<&Matrix<S>> {
        self.tables.as_ref().map(|tables| tables.syndromes.matrix())
    }

    /// Sets `values` to those of a polynomial at the points.
    pub fn evaluate_into(&self, cx: Cx<S>, poly: &[S], values: &mut [S]) {
        match &self.tables {
            Some(Tables { powers, offsets, .. }) if poly.len() <= powers.height() => {
                values.fill(S::ZERO);
                cx.combine(values, powers.width(), poly, powers.entries(), &offsets[..poly.len()]);
            }
            _ => values.copy_from_slice(&self.line.ring.evaluate(cx, &[Poly::from_slice(poly)], 1)),
        }
    }

    /// The same at these positions, and perhaps at the others.
    pub fn evaluate_at(&self, cx: Cx<S>, poly: &[S], positions: [&[usize]; 2], values: &mut [S]) {
        let [few, terms] = [positions[0].len() + positions[1].len(), poly.len()].map(|n| n as f64);
        if few * terms * HORNER_STEP >= self.evaluation_cost(cx, poly.len()) {
            return self.evaluate_into(cx, poly, values);
        }
        let (points, positions) = (self.points(), || positions.into_iter().flatten());
        positions().for_each(|&i| values[i] = S::ZERO);
        // The positions take each step in turn, so that none waits for its own last product.
        for &c in poly.iter().rev() {
            cx.check();
            positions().for_each(|&i| values[i] = cx.add(cx.mul(values[i], points[i]), c));
        }
    }

    pub fn evaluate(&self, cx: Cx<S>, poly: &[S]) -> Vec<S> {
        let mut values = vec![S::ZERO; self.points().len()];
        self.evaluate_into(cx, poly, &mut values);
        values
    }
}
