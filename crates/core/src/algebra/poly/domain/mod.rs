//! Evaluation and interpolation at a fixed list of distinct points, by the best plan for them.

pub mod horner;
mod progression;
#[cfg(test)]
mod tests;

use horner::PowerTable;
use progression::{Chirp, Progression};

use super::subproduct::{Tree, cofactors};
use super::transform::{AdditiveFft, Subspace, Transform};
use super::{Modulus, Poly, multiply_lanes};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Lazy};

/// Up to here a Vandermonde matrix beats the tree.
const DENSE_POINTS: usize = 384;
/// An additive transform beats the tree even if it visits this many times the points wanted.
const SPARSEST_COSET: usize = 16;

/// The in-place methods work on *slots*: rows of lanes, one for each point, in the plan's own
/// order. A transform on a whole coset also has spare slots, for the elements that are not points.
pub struct Domain<S> {
    points: Vec<S>,
    slot_of: Vec<u32>,
    plan: Plan<S>,
    vanishing: Lazy<Modulus<S>>,
    /// For each slot, a multiple of 1 / M'(point), where M vanishes at the points.
    weights: Lazy<Vec<S>>,
}

enum Plan<S> {
    /// The points fill much of a coset of an additive subgroup.
    Additive(Box<AdditiveFft<S>>),
    Dense {
        forward: Lazy<Dense<S>>,
        backward: Lazy<Dense<S>>,
    },
    /// The points, but for 0, fill much of a geometric progression.
    Progression {
        progression: Progression<S>,
        chirp: Lazy<Chirp<S>>,
    },
    Tree(Lazy<Tree<S>>),
}

/// A square matrix, both ways round: one lane vectorises along its columns, many along the lanes.
struct Dense<S> {
    rows: Vec<S>,
    columns: Vec<S>,
}

impl<S: Symbol> Dense<S> {
    /// Multiplies `data`, whose rows from `len` on count as zero.
    fn apply(&self, cx: Cx<S>, data: &mut [S], len: usize, lanes: usize) {
        let (n, input) = (data.len() / lanes, data[..len * lanes].to_vec());
        data.fill(S::ZERO);
        if lanes == 1 {
            return cx.add_matrix_product(data, &input, &self.columns[..len * n], n);
        }
        let matrix: Vec<S> =
            self.rows.chunks_exact(n).flat_map(|row| &row[..len]).copied().collect();
        cx.add_matrix_product(data, &matrix, &input, lanes);
    }
}

/// Rough nanoseconds to evaluate on a tree of this many points.
fn tree_cost<S: Symbol>(cx: Cx<S>, n: usize) -> f64 {
    1e9 * super::product_seconds(&cx, [2, 1, 1], [n / 2, n]) * f64::from(n.ilog2() - 5)
}

/// The same on the whole of a subspace.
fn additive_cost<S: Symbol>(cx: Cx<S>, subspace: &Subspace<S>) -> f64 {
    let passes = Transform::passes(&cx, subspace.dimension());
    subspace.elements().len() as f64 * cx.symbol_cost() * passes
}

impl<S: Symbol> Domain<S> {
    /// There must be a point. The costly tables are built on first use.
    pub fn new(cx: Cx<S>, points: Vec<S>) -> Self {
        let progression = Self::progression(cx, &points);
        Self::choosing(cx, points, progression)
    }

    /// The same, where `listing` has the points in an order that may show a pattern.
    pub fn listed_as(cx: Cx<S>, points: Vec<S>, listing: &[S]) -> Self {
        Self::choosing(cx, points, Self::progression(cx, listing))
    }

    fn choosing(cx: Cx<S>, points: Vec<S>, progression: Option<Progression<S>>) -> Self {
        let (n, subspace) = (points.len(), Self::enclosing_subspace(cx, &points));
        let progression = progression.filter(|progression| {
            let otherwise =
                subspace.as_ref().map_or_else(|| tree_cost(cx, n), |all| additive_cost(cx, all));
            // Interpolation takes a second product.
            2.0 * progression::cost(cx, progression.len(), n, 1) < otherwise
        });
        let mut slot_of: Vec<u32> = (0..n as u32).collect();
        let plan = match (progression, subspace) {
            (Some(progression), _) => Plan::Progression { progression, chirp: Lazy::default() },
            (None, Some(subspace)) => {
                for (slot, &point) in slot_of.iter_mut().zip(&points) {
                    *slot =
                        subspace.index_of(cx.sub(point, points[0])).expect("in the span") as u32;
                }
                Plan::Additive(Box::new(AdditiveFft::new(&cx, subspace, &points[..1])))
            }
            (None, None) if n <= DENSE_POINTS => {
                Plan::Dense { forward: Lazy::default(), backward: Lazy::default() }
            }
            (None, None) => Plan::Tree(Lazy::default()),
        };
        Self { points, slot_of, plan, vanishing: Lazy::default(), weights: Lazy::default() }
    }

    /// One that holds the points, if it is worth weighing.
    fn progression(cx: Cx<S>, listing: &[S]) -> Option<Progression<S>> {
        let n = listing.len();
        if n <= DENSE_POINTS {
            return None;
        }
        // An extension field this small has its additive transform.
        let fills_field = cx.degree() == 1 && cx.order() <= (SPARSEST_COSET * n) as u64;
        Progression::listed(cx, listing).or_else(|| fills_field.then(|| Progression::of_field(cx)))
    }

    fn enclosing_subspace(cx: Cx<S>, points: &[S]) -> Option<Subspace<S>> {
        let n = points.len();
        if cx.degree() == 1 || cx.is_custom() || n < 16 {
            return None;
        }
        let differences = points.iter().map(|&point| cx.sub(point, points[0]));
        let subspace = Subspace::spanned_by(&cx, differences, SPARSEST_COSET * n)?;
        let cost = subspace.elements().len() as f64 * Transform::passes(&cx, subspace.dimension());
        (n > DENSE_POINTS || cost < (n * n) as f64).then_some(subspace)
    }

    pub fn points(&self) -> &[S] {
        &self.points
    }

    pub fn slots(&self) -> usize {
        match &self.plan {
            Plan::Additive(fft) => fft.subspace().elements().len(),
            _ => self.points.len(),
        }
    }

    /// The slot of each point.
    pub fn slot_of(&self) -> &[u32] {
        &self.slot_of
    }

    /// Its memory once every table is built.
    pub fn bytes(&self) -> usize {
        let n = self.points.len();
        let tables = match &self.plan {
            Plan::Additive(fft) => fft.bytes() + self.slots() * size_of::<S>(),
            Plan::Dense { .. } => 4 * n * n * size_of::<S>(),
            Plan::Progression { progression, .. } => {
                Chirp::<S>::bytes(progression.len(), n) + n * size_of::<S>()
            }
            Plan::Tree(_) => (Tree::<S>::symbols(n) + n) * size_of::<S>(),
        };
        size_of::<Self>() + n * (3 * size_of::<S>() + 4) + tables
    }

    /// Rough nanoseconds to evaluate one polynomial of full length, in a batch.
    pub fn cost(&self, cx: Cx<S>) -> f64 {
        let n = self.points.len();
        match &self.plan {
            Plan::Additive(fft) => additive_cost(cx, fft.subspace()),
            Plan::Dense { .. } => (n * n) as f64 * cx.symbol_cost(),
            Plan::Progression { progression, .. } => progression::cost(cx, progression.len(), n, 1),
            Plan::Tree(_) => tree_cost(cx, n),
        }
    }

    /// Whether these polynomials are so short that it is quicker to take them term by term.
    fn horner_wins(&self, cx: Cx<S>, len: usize, lanes: usize) -> bool {
        let n = self.points.len();
        let by_plan = match &self.plan {
            Plan::Progression { progression, .. } => {
                progression::cost(cx, progression.len(), len, lanes)
            }
            _ => lanes as f64 * self.cost(cx),
        };
        n as f64 * PowerTable::cost(cx, len, lanes, len * lanes) < by_plan
    }

    /// Π (x − point)
    pub fn vanishing(&self, cx: Cx<S>) -> &Modulus<S> {
        self.vanishing.get_or_build(cx, |cx| match &self.plan {
            Plan::Tree(tree) => Modulus::new(cx, self.tree(cx, tree).product.clone()),
            _ => Modulus::new(cx, Poly::from_roots(cx, &self.points)),
        })
    }

    fn tree<'a>(&self, cx: Cx<S>, tree: &'a Lazy<Tree<S>>) -> &'a Tree<S> {
        tree.get_or_build(cx, |cx| {
            let _room =
                cx.reserve::<S>(Tree::<S>::symbols(self.points.len()), "a tree of products");
            Tree::new(cx, &self.points)
        })
    }

    /// Evaluates in place. `data` is the slots: `len` rows of coefficients, then any symbols.
    pub fn evaluate_slots(&self, cx: Cx<S>, data: &mut [S], len: usize, lanes: usize) {
        let n = self.points.len();
        match &self.plan {
            Plan::Additive(fft) => fft.evaluate(cx, fft.subspace().dimension(), data, len, lanes),
            Plan::Dense { forward, .. } => {
                let vandermonde = |cx: Cx<S>| {
                    let rows: Vec<S> = self
                        .points
                        .iter()
                        .flat_map(|&point| cx.field.powers(point).take(n))
                        .collect();
                    Dense { columns: cx.transposed(&rows, n), rows }
                };
                forward.get_or_build(cx, vandermonde).apply(cx, data, len, lanes);
            }
            _ if len == 0 || self.horner_wins(cx, len, lanes) => {
                horner::evaluate(cx, &self.points, data, len, lanes)
            }
            Plan::Progression { progression, chirp } => chirp
                .get_or_build(cx, |cx| Chirp::new(cx, *progression, &self.points))
                .evaluate(cx, data, len, lanes),
            Plan::Tree(tree) => {
                data[len * lanes..].fill(S::ZERO);
                self.tree(cx, tree).evaluate(cx, self.vanishing(cx), &self.points, data, len, lanes)
            }
        }
    }

    /// Interpolates in place, to a degree below the number of points. Spare slots may hold any
    /// symbols. `len` is the number of coefficients expected. A lane that has more may come out
    /// wrong, but it still shows a nonzero coefficient from `len` on.
    pub fn interpolate_slots(&self, cx: Cx<S>, data: &mut [S], len: usize, lanes: usize) {
        let n = self.points.len();
        match &self.plan {
            Plan::Additive(fft) if 2 * n <= self.slots() => {
                self.interpolate_sparse(cx, fft, data, lanes)
            }
            Plan::Additive(fft) => {
                let len = if n < self.slots() { self.slots() } else { len.min(n) };
                fft.interpolate(cx, fft.subspace().dimension(), data, len, lanes);
                if n < self.slots() {
                    self.vanishing(cx).divide_lanes(cx, data, lanes);
                    data[n * lanes..].fill(S::ZERO);
                }
            }
            Plan::Dense { backward, .. } => {
                let lagrange = |cx: Cx<S>| {
                    let (weights, cofactors) =
                        (self.weights(cx), cofactors(cx, self.vanishing(cx).poly(), &self.points));
                    let mut rows: Vec<S> =
                        cofactors.chunks_exact(n).rev().flatten().copied().collect();
                    rows.chunks_exact_mut(n).for_each(|row| cx.mul_slice(row, &weights));
                    Dense { columns: cx.transposed(&rows, n), rows }
                };
                backward.get_or_build(cx, lagrange).apply(cx, data, n, lanes);
            }
            _ if (1..=4 * n.isqrt()).contains(&len) && self.horner_wins(cx, 2 * len, lanes) => {
                self.interpolate_on_first(cx, data, len, lanes)
            }
            Plan::Progression { progression, chirp } => {
                cx.scale_rows(data, self.weights.get_or_build(cx, |cx| self.weights(cx)));
                let chirp = chirp.get_or_build(cx, |cx| Chirp::new(cx, *progression, &self.points));
                chirp.combine(cx, self.vanishing(cx).poly(), data, lanes);
            }
            Plan::Tree(tree) => {
                cx.scale_rows(data, self.weights.get_or_build(cx, |cx| self.weights(cx)));
                self.tree(cx, tree).combine(cx, &self.points, data, lanes);
            }
        }
    }

    /// Where the points are at most half of their coset, whose vanishing polynomial is V, and f is
    /// the interpolant: f·V/M is 0 on the rest, and f·V'/M' at the points. V is x^N and terms of at
    /// most half that degree, so f is the top of f·V. That spares a long division by M.
    fn interpolate_sparse(&self, cx: Cx<S>, fft: &AdditiveFft<S>, data: &mut [S], lanes: usize) {
        let (n, slots) = (self.points.len(), self.slots());
        let scales = self.weights.get_or_build(cx, |cx| {
            let nonzero = fft.subspace().elements().iter().filter(|element| !element.is_zero());
            let slope = nonzero.fold(S::ONE, |product, &element| cx.mul(product, element));
            let mut scales = vec![S::ZERO; slots];
            cx.interleave(&mut scales, &self.slot_of, &self.weights(cx));
            cx.scale(&mut scales, slope);
            scales
        });
        cx.scale_rows(data, scales);
        fft.interpolate(cx, fft.subspace().dimension(), data, slots, lanes);
        let (product, top) = (&self.vanishing(cx).poly()[1..], &data[(slots - n) * lanes..]);
        let whole = multiply_lanes(cx, &[product], &[top], lanes).swap_remove(0);
        data[..n * lanes].copy_from_slice(&whole[(n - 1) * lanes..]);
        data[n * lanes..].fill(S::ZERO);
    }

    /// Interpolates at the first `len` points alone, and leaves in the other rows what that misses by.
    fn interpolate_on_first(&self, cx: Cx<S>, data: &mut [S], len: usize, lanes: usize) {
        let _room = cx.reserve::<S>(data.len(), "an interpolation");
        let (first, others) = data.split_at_mut(len * lanes);
        let domain = Self::new(cx, self.points[..len].to_vec());
        first.copy_from_slice(&domain.interpolate_lanes(cx, first, lanes));
        let mut values = first.to_vec();
        values.resize(others.len(), S::ZERO);
        horner::evaluate(cx, &self.points[len..], &mut values, len, lanes);
        cx.sub_slice(others, &values);
    }

    /// 1 / Π (pointᵢ − pointⱼ) over j ≠ i, for each i.
    pub fn weights(&self, cx: Cx<S>) -> Vec<S> {
        let mut weights = self.evaluate(cx, &self.vanishing(cx).poly().derivative(&cx));
        cx.invert_all(&mut weights);
        weights
    }

    /// Rows of coefficients, however many, to a row of values for each point.
    pub fn evaluate_lanes(&self, cx: Cx<S>, coefficients: &[S], lanes: usize) -> Vec<S> {
        let size = self.slots() * lanes;
        let _room = cx.reserve::<S>(2 * size.max(coefficients.len()), "an evaluation");
        let mut data = coefficients.to_vec();
        if data.len() > size {
            self.vanishing(cx).divide_lanes(cx, &mut data, lanes);
            data.truncate(self.points.len() * lanes);
        }
        let len = data.len() / lanes;
        data.resize(size, S::ZERO);
        self.evaluate_slots(cx, &mut data, len, lanes);
        self.slot_of
            .iter()
            .flat_map(|&slot| &data[slot as usize * lanes..][..lanes])
            .copied()
            .collect()
    }

    /// A row of values for each point, to as many rows of coefficients.
    pub fn interpolate_lanes(&self, cx: Cx<S>, values: &[S], lanes: usize) -> Vec<S> {
        let _room = cx.reserve::<S>(self.slots() * lanes, "an interpolation");
        let mut data = vec![S::ZERO; self.slots() * lanes];
        for (&slot, row) in self.slot_of.iter().zip(values.chunks_exact(lanes)) {
            data[slot as usize * lanes..][..lanes].copy_from_slice(row);
        }
        self.interpolate_slots(cx, &mut data, self.slots(), lanes);
        data.truncate(values.len());
        data
    }

    pub fn evaluate(&self, cx: Cx<S>, poly: &[S]) -> Vec<S> {
        self.evaluate_lanes(cx, poly, 1)
    }

    pub fn interpolate(&self, cx: Cx<S>, values: &[S]) -> Poly<S> {
        Poly::new(self.interpolate_lanes(cx, values, 1))
    }
}
