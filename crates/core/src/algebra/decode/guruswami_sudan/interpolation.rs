//! The module of the polynomials Q(z) = Σ Qₜ·z^t that pass through some triples, by conditions and by
//! generators. A row holds the coordinates of Q₀, Q₁, ... end to end.

use super::triples::Triples;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, FunctionRing, Twist, basis_function};
use crate::algebra::decode::jets::Jets;
use crate::algebra::decode::multiplicities::{
    vanishing_basis, vanishing_multiples, write_derivatives_of_powers,
};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, Row};
use crate::algebra::poly::{Poly, multiply_matrices};

/// For each triple of multiplicity s, the b-th derivative in z vanishes to order s − b.
pub(super) fn conditions<S: Symbol>(
    cx: Cx<S>,
    jets: &Jets<S>,
    triples: &Triples<S>,
    list_size: usize,
) -> Conditions<S> {
    let len = list_size + 1;
    let orders_of = |multiplicity: u32| (1..=multiplicity as usize).rev().take(len);
    let count_at = |place| -> usize {
        triples.at(place).iter().map(|triple| orders_of(triple.multiplicity).sum::<usize>()).sum()
    };
    jets.conditions_by_place(cx, jets.places().map(count_at).sum(), |place, orders, factors| {
        orders.clear();
        factors.clear();
        for triple in triples.at(place) {
            let start = factors.len();
            orders.extend(orders_of(triple.multiplicity));
            factors.resize(orders.len() * len, S::ZERO);
            write_derivatives_of_powers(&cx, triple.value, &mut factors[start..], len);
        }
    })
}

/// A triangular basis, with Qₜ in twist `twist − t`. Block t is a product of t factors z − R, each
/// of which lowers the greatest multiplicity at every place by 1, times the functions that vanish
/// to the orders that are still missing. With one triple at each place and one multiplicity, these
/// are the generators of Nielsen's Theorem 3.24, and of Lee and O'Sullivan.
pub fn generators<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    mut missing: Triples<S>,
    list_size: usize,
    twist: Twist,
) -> Vec<Row<S>> {
    let (ring, rank) = (code.ring(), code.ring().rank());
    let (mut product, mut rows) = (basis_function(rank, 0), Vec::new());
    let mut interpolated = (Vec::new(), Vec::new());
    for t in 0..=list_size as Twist {
        let (orders, values) = missing.peel();
        let highest = orders.iter().copied().max().unwrap_or(0);
        if orders.iter().all(|&order| order == highest) {
            rows.extend(multiples(cx, code, (&product, t), twist - t, highest));
        } else {
            let vanishing = vanishing_basis(cx, code, twist - t, &|place| orders[place]);
            let multiples = multiples(cx, code, (&product, t), twist - t, 0);
            rows.extend(multiply_matrices(cx, &vanishing, &multiples));
        }
        if highest == 0 {
            product.splice(..0, vec![Poly::zero(); rank]);
        } else if t < list_size as Twist {
            if interpolated.0 != values {
                let interpolant = code.least_interpolant(cx, &values);
                interpolated = (values, interpolant);
            }
            product = times_linear(cx, ring, (&product, t), &interpolated.1);
        }
    }
    rows.iter_mut().for_each(|row| row.resize((list_size + 1) * rank, Poly::zero()));
    rows
}

/// A polynomial in z times each basis function of those in `twist` that vanish to this order.
pub fn multiples<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    (q, top): (&[Poly<S>], Twist),
    twist: Twist,
    order: usize,
) -> Vec<Row<S>> {
    let mut rows = vec![Vec::new(); code.ring().rank()];
    for (t, coefficient) in (0..).zip(q.chunks(rows.len())) {
        cx.check();
        let products = vanishing_multiples(cx, code, (coefficient, top - t), twist, order);
        rows.iter_mut().zip(products).for_each(|(row, product)| row.extend(product));
    }
    rows
}

/// (z − `root`)·Q, where Q₀ is in twist `top`. That of the product is in the next.
pub fn times_linear<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    (q, top): (&[Poly<S>], Twist),
    root: &Function<S>,
) -> Row<S> {
    let rank = ring.rank();
    let mut product = [&vec![Poly::zero(); rank][..], q].concat();
    for ((t, coefficient), sum) in (0..).zip(q.chunks(rank)).zip(product.chunks_mut(rank)) {
        cx.check();
        let term = ring.multiply(cx, (coefficient, top - t), (root, 1));
        sum.iter_mut().zip(&term).for_each(|(a, b)| a.sub_assign(&cx, b));
    }
    product
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::super::triples::Triple;
    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::tests::{ag, build, grs, hermitian};
    use crate::algebra::decode::multiplicities::block_weights;
    use crate::algebra::module::{Solver, interpolation_basis, reduce};
    use crate::algebra::testing::{random_positions, rng};

    /// The leading terms of a minimal basis depend on the module alone.
    #[test]
    fn generators_and_conditions_give_one_module_for_any_triples() {
        let (work, rng, list_size) = (Work::unlimited(), &mut rng(7), 3);
        let two_point = ag(7, "y^2 = x^3 + 3", &[("inf", 2), ("[1,2]", 1)]);
        for spec in [grs(11, 10, 3), hermitian(2, 3, None), two_point] {
            let code = build::<u8>(&spec);
            let (cx, n, ring) = (code.cx(&work), code.parameters.n, code.evaluation.ring());
            let mut list = Vec::new();
            for place in 0..n as u32 {
                for value in random_positions(4, rng.random_range(0..4), rng) {
                    let multiplicity = rng.random_range(0..4);
                    list.push(Triple { place, value: value as u8, multiplicity });
                }
            }
            let twists: Vec<Twist> = (0..=list_size as Twist).map(|t| -t).collect();
            let weights = block_weights(cx, ring, twists.iter().copied());
            let leading_terms = |rows: Vec<Row<u8>>| {
                let mut terms: Vec<_> = rows.iter().map(|row| weights.leading(row)).collect();
                terms.sort_unstable();
                terms
            };
            let (jets, triples) = (Jets::new(cx, ring, 0..n, &twists, 3), Triples::new(n, list));
            let conditions = conditions(cx, &jets, &triples, list_size);
            let rows = generators(cx, &code.evaluation, triples, list_size, 0);
            let reducer = Solver::MuldersStorjohann.reducer().unwrap();
            assert_eq!(
                leading_terms(reduce(cx, rows, &weights, reducer)),
                leading_terms(interpolation_basis(cx, &conditions, &weights)),
                "{spec:?}"
            );
        }
    }
}
