//! Gao and Shokrollahi, "Computing Roots of Polynomials over Function Fields of Curves",
//! Algorithms 3.2 and 3.5. A function of L(G) is fixed by its value at one place of degree above
//! deg G, so the roots are found in that place's residue field and lifted by linear algebra.
//! The place and that elimination depend on G alone, and are kept (their Remark 3.7).
//!
//! Other twists are moved to twist 0, where values are defined: with u the first basis function of
//! twist 1 and h that of twist −1, the unknown is f/u = (f·h)/(u·h).

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::residue_field::ResidueField;
use crate::algebra::curve::{Function, FunctionRing, Twist, basis_function, multiples_within};
use crate::algebra::extension::irreducible_polynomial;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Modulus, Poly, polys_bytes};
use crate::algebra::{Cx, KeptParts, PartKind};

const PLACE: PartKind = PartKind { name: "high_degree_place", purpose: "a place of high degree" };
/// A curve may have no place of some small degree, so the search moves up after this many tries.
const TRIES_PER_DEGREE: usize = 6;

pub(super) struct HighDegreePlace<S> {
    /// The place lies over this irreducible polynomial in x, with the same residue field.
    modulus: Modulus<S>,
    /// The value of each basis function of twist 0.
    basis_values: Vec<Poly<S>>,
    /// The reduced echelon form of [`message_values`], with each row's message beside it.
    echelon: Matrix<S>,
    pivots: Vec<usize>,
}

impl<S: Symbol> HighDegreePlace<S> {
    /// Each `attempt` gives another place, of no lower degree.
    pub fn get(
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        kept: &KeptParts,
        attempt: usize,
    ) -> Arc<Self> {
        kept.get(cx, &PLACE, &[attempt as i64], |cx| {
            let place = Self::find(cx, ring, attempt);
            let tables = size_of_val(place.echelon.entries()) + size_of_val(&place.pivots[..]);
            let modulus = [place.modulus.poly(), place.modulus.reciprocal()];
            (tables + polys_bytes(place.basis_values.iter().chain(modulus)), place)
        })
    }

    fn find(cx: Cx<S>, ring: &dyn FunctionRing<S>, attempt: usize) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(attempt as u64);
        let mut tries = 0;
        loop {
            let degree = ring.divisor_degree() + 1 + attempt + tries / TRIES_PER_DEGREE;
            // The values of L(G), alone and beside the messages.
            let _room = cx.reserve::<S>(degree.saturating_mul(3 * degree), PLACE.purpose);
            let modulus = Modulus::new(cx, irreducible_polynomial(cx, degree, rng.random()));
            let field = ResidueField { cx, modulus: &modulus };
            if let Some(basis_values) = point_over(field, ring, tries, rng)
                && let Some(message_values) = message_values(field, ring, &basis_values)
            {
                let mut echelon =
                    Matrix::zero(message_values.height(), degree + message_values.height());
                for (i, values) in message_values.rows().enumerate() {
                    echelon.row_mut(i)[..degree].copy_from_slice(values);
                    echelon.row_mut(i)[degree + i] = S::ONE;
                }
                drop(message_values);
                let pivots = echelon.row_reduce(cx);
                return Self { modulus, basis_values, echelon, pivots };
            }
            tries += 1;
        }
    }

    /// Functions of L(G) that include the roots of `q`, whose coefficient i is in twist
    /// `twist − i`. None if all of `q` vanishes at the place.
    pub fn candidates(
        &self,
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        q: &[Function<S>],
        twist: Twist,
    ) -> Option<Vec<Function<S>>> {
        let field = ResidueField { cx, modulus: &self.modulus };
        let u = basis_function(ring.rank(), 0);
        let mut factor = u.clone();
        let mut values = Vec::new();
        for (i, coefficient) in (0..).zip(q) {
            let product = ring.multiply(cx, (coefficient, twist - i), (&factor, i - twist));
            values.push(value(field, &self.basis_values, &product));
            factor = ring.multiply(cx, (&factor, i - twist), (&u, 1));
        }
        let orders = ring.orders(cx, 1);
        let lift = |root: Poly<S>| {
            let at_pivots: Vec<S> = self.pivots.iter().map(|&i| root.coefficient(i)).collect();
            let mut rest = self.echelon.apply(&cx, &at_pivots).into_iter();
            let value = Poly::new(rest.by_ref().take(self.modulus.degree()).collect());
            let coordinate = |&order: &i64| {
                Poly::new(rest.by_ref().take(multiples_within(order, 0, orders.len())).collect())
            };
            (value == root).then(|| orders.iter().map(coordinate).collect())
        };
        Some(field.all_roots(values)?.into_iter().filter_map(lift).collect())
    }
}

fn value<S: Symbol>(field: ResidueField<S>, basis_values: &[Poly<S>], f: &[Poly<S>]) -> Poly<S> {
    let coordinates: Vec<Poly<S>> = f.iter().map(|c| field.reduce(c)).collect();
    field.dot(&coordinates, basis_values)
}

/// The basis's values at a point whose x is the residue field's generator, if one is found.
///
/// If the powers of some θ span the ring modulo π, a root of θ's minimal polynomial fixes a point.
/// The first θ tried is y on a C_ab curve, where that polynomial is the curve's equation.
fn point_over<S: Symbol>(
    field: ResidueField<S>,
    ring: &dyn FunctionRing<S>,
    tries: usize,
    rng: &mut impl Rng,
) -> Option<Vec<Poly<S>>> {
    let (cx, rank) = (field.cx, ring.rank());
    if rank == 1 {
        return Some(vec![Poly::one()]);
    }
    let _room = cx.reserve::<S>(2 * rank * rank * field.modulus.degree(), PLACE.purpose);
    let theta = match tries == 0 || ring.plane_model().is_some() {
        true => basis_function(rank, 1),
        false => (0..rank).map(|_| Poly::new(cx.random_vector(1 + tries / 2, rng))).collect(),
    };
    // Row i is θ^i, beside the i-th unit vector.
    let (mut power, mut rows) = (basis_function(rank, 0), Vec::new());
    for i in 0..rank {
        let next = ring.multiply(cx, (&power, 0), (&theta, 0));
        rows.push([power, basis_function(rank, i)].concat());
        power = next.iter().map(|c| field.reduce(c)).collect();
    }
    let in_powers = invert(field, rows)?;
    let column = |i: usize| in_powers.iter().map(|row| row[i].clone()).collect::<Vec<_>>();
    let lower = (0..rank).map(|i| field.dot(&power, &column(i)).neg(&cx));
    let root = field.roots(lower.chain([Poly::one()]).collect(), 1, rng).pop()?;
    let powers = std::iter::successors(Some(Poly::one()), |power| Some(field.mul(power, &root)));
    let powers: Vec<Poly<S>> = powers.take(rank).collect();
    Some(in_powers.iter().map(|row| field.dot(row, &powers)).collect())
}

/// Gauss–Jordan on the rows (A | I), which gives the inverse of A if it has one.
fn invert<S: Symbol>(
    field: ResidueField<S>,
    mut rows: Vec<Vec<Poly<S>>>,
) -> Option<Vec<Vec<Poly<S>>>> {
    let (cx, size) = (field.cx, rows.len());
    for column in 0..size {
        let pivot = (column..size).find(|&i| !rows[i][column].is_zero())?;
        rows.swap(column, pivot);
        let unit = field.inv(&rows[column][column]);
        let pivot: Vec<Poly<S>> = rows[column].iter().map(|c| field.mul(c, &unit)).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            cx.check();
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(c, p)| c.sub_assign(&cx, &field.mul(&factor, p)));
        }
        rows[column] = pivot;
    }
    Some(rows.iter_mut().map(|row| row.split_off(size)).collect())
}

/// The value of f/u for each x^i·(basis function j) = f in L(G), by j and then i. None if u·h
/// vanishes at the place.
fn message_values<S: Symbol>(
    field: ResidueField<S>,
    ring: &dyn FunctionRing<S>,
    basis_values: &[Poly<S>],
) -> Option<Matrix<S>> {
    let (cx, rank) = (field.cx, ring.rank());
    let multiples = ring.basis_multiples(cx, (&basis_function(rank, 0), -1), 1);
    let values: Vec<Poly<S>> = multiples.iter().map(|f| value(field, basis_values, f)).collect();
    let unit = field.modulus.inverse(cx, &values[0])?;
    let mut matrix = Matrix::zero(0, field.modulus.degree());
    for (value, order) in values.iter().zip(ring.orders(cx, 1)) {
        let mut value = field.mul(value, &unit);
        for _ in 0..multiples_within(order, 0, rank) {
            cx.check();
            matrix.push_row(&value);
            value = field.reduce(&value.shifted(1));
        }
    }
    Some(matrix)
}

/// On the line a place is an irreducible polynomial, and a value there is its own lift.
pub(super) fn on_the_line<S: Symbol>(cx: Cx<S>, q: &[Poly<S>], degree: usize) -> Vec<Poly<S>> {
    let roots_at = |attempt: usize| {
        let modulus = Modulus::new(cx, irreducible_polynomial(cx, degree + 1 + attempt, 0));
        let field = ResidueField { cx, modulus: &modulus };
        field.all_roots(q.iter().map(|c| field.reduce(c)).collect())
    };
    let mut roots = (0..).find_map(roots_at).expect("a polynomial has finitely many factors");
    roots.retain(|root| root.len() <= degree + 1);
    roots
}
