use super::product::{InField, ProductMethod, Shape, multiply};
use super::transform::Transform;
use super::*;
use crate::algebra::Cx;
use crate::algebra::testing::{
    TestRng, distinct_elements, in_each_field, in_field, random_poly, with_threads,
};

const SCHOOLBOOK: ProductMethod = ProductMethod::InField(InField::Schoolbook);

fn naive_product<S: Symbol>(field: &Field<S>, a: &[S], b: &[S]) -> Poly<S> {
    let mut product = vec![S::ZERO; a.len() + b.len()];
    for (i, &a) in a.iter().enumerate() {
        for (j, &b) in b.iter().enumerate() {
            product[i + j] = field.add(product[i + j], field.mul(a, b));
        }
    }
    Poly::new(product)
}

#[test]
fn every_method_gives_the_naive_product() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (a, b) in [(0, 5), (1, 1), (7, 9), (33, 100), (300, 280)] {
            let (a, b) = (random_poly(&cx, a, rng), random_poly(&cx, b, rng));
            let expected = naive_product(&cx, &a, &b);
            assert_eq!(a.mul(cx, &b), expected);
            if a.is_zero() {
                continue;
            }
            let shape =
                Shape { rows: 1, inner: 1, lanes: 1, left_len: a.len(), right_len: b.len() };
            let (radix, most) = Transform::shape(&cx);
            let transform = |levels| {
                ProductMethod::InField(InField::Transform {
                    levels,
                    residue: shape.len().div_ceil(radix.pow(levels as u32)),
                })
            };
            for method in (1..=most.min(8)).map(transform).chain([SCHOOLBOOK, ProductMethod::Lift])
            {
                let product = multiply(cx, shape, method, &[&a], &[&b]).swap_remove(0);
                assert_eq!(Poly::new(product), expected, "{method:?} in {:?}", cx.field);
            }
        }
    }
    in_each_field!(check);
}

#[test]
fn matrix_products_are_sums_of_products() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for len in [3, 700] {
            let mut matrix = |rows: usize, columns: usize| -> Vec<Vec<_>> {
                (0..rows)
                    .map(|i| {
                        (0..columns).map(|j| random_poly(&cx, len * ((i + j) % 3), rng)).collect()
                    })
                    .collect()
            };
            let (a, b) = (matrix(2, 3), matrix(3, 5));
            for (i, row) in multiply_matrices(cx, &a, &b).iter().enumerate() {
                for (j, entry) in row.iter().enumerate() {
                    let terms = (0..3).map(|k| a[i][k].mul(cx, &b[k][j]));
                    assert_eq!(*entry, terms.fold(Poly::zero(), |sum, term| sum.add(&cx, &term)));
                }
            }
        }
    }
    in_each_field!(check);
}

#[test]
fn threads_do_not_change_a_product() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (rows, inner) in [(1, 1), (2, 5), (4, 2)] {
            let shape = Shape { rows, inner, lanes: 16, left_len: 1000, right_len: 1000 };
            let (left, right) =
                (cx.random_vector(rows * inner * 1000, rng), cx.random_vector(inner * 16_000, rng));
            let (left, right): (Vec<_>, Vec<_>) =
                (left.chunks(1000).collect(), right.chunks(16_000).collect());
            let method = ProductMethod::InField(InField::Transform { levels: 2, residue: 500 });
            assert_eq!(
                with_threads(&cx, 3, |cx| multiply(cx, shape, method, &left, &right)),
                multiply(cx, shape, SCHOOLBOOK, &left, &right)
            );
        }
    }
    in_field::<u16>(1024, check);
}

#[test]
fn a_truncated_transform_gives_the_product_at_every_number_of_points() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (points, residue) in (2..=32_usize).flat_map(|points| [(points, 1), (points, 3)]) {
            let left_len = (points * residue).div_ceil(3);
            let right_len = points * residue + 1 - left_len;
            let shape = Shape { rows: 19, inner: 18, lanes: 2, left_len, right_len };
            let left = cx.random_vector(19 * 18 * left_len, rng);
            let right = cx.random_vector(18 * 2 * right_len, rng);
            let (left, right): (Vec<_>, Vec<_>) =
                (left.chunks(left_len).collect(), right.chunks(2 * right_len).collect());
            assert_eq!(
                multiply(
                    cx,
                    shape,
                    ProductMethod::InField(InField::Transform { levels: 5, residue }),
                    &left,
                    &right
                ),
                multiply(cx, shape, SCHOOLBOOK, &left, &right),
                "{shape:?}"
            );
        }
    }
    in_field::<u8>(64, check);
    in_field::<u16>(1024, check);
}

#[test]
fn lanes_are_divided_as_they_are_alone() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (len, degree) in [(9, 1), (12, 9), (60, 5), (60, 20)] {
            let (divisor, mut rows) =
                (random_poly(&cx, degree + 1, rng), cx.random_vector(3 * len, rng));
            let lane = |rows: &[S]| Poly::new(rows.iter().skip(1).step_by(3).copied().collect());
            let expected = lane(&rows).div_rem(cx, &divisor);
            Modulus::new(cx, divisor).divide_lanes(cx, &mut rows, 3);
            assert_eq!((lane(&rows[3 * degree..]), lane(&rows[..3 * degree])), expected);
        }
    }
    in_each_field!(check);
}

#[test]
fn a_transform_on_the_whole_field_agrees_with_horner_and_shows_a_higher_degree() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let domain = Domain::new(cx, (0..cx.order()).map(S::from_u64).collect());
        let n = domain.slots();
        for len in [15, 17, n / 16 + 1, n / 2 + 8, n - 1] {
            let (poly, mut data) = (random_poly(&cx, len, rng), vec![S::ONE; n]);
            data[..len].copy_from_slice(&poly);
            domain.evaluate_slots(cx, &mut data, len, 1);
            for (&point, &slot) in domain.points().iter().zip(domain.slot_of()).step_by(1 + n / 16)
            {
                assert_eq!(data[slot as usize], poly.evaluate(&cx, point));
            }
            let mut too_long = data.clone();
            domain.interpolate_slots(cx, &mut data, len, 1);
            assert_eq!(Poly::new(data), poly);
            domain.interpolate_slots(cx, &mut too_long, len - 1, 1);
            assert!(trimmed(&too_long).len() >= len);
        }
    }
    in_field::<u8>(256, check);
    // Cantor's basis, one over the subfield of half the degree, and a plain one.
    for order in [65536, 1024, 4096, 2048] {
        in_field::<u16>(order, check);
    }
}

#[test]
fn division_and_euclid_satisfy_their_identities() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (a, b) in [(0, 1), (5, 1), (4, 9), (40, 12), (9000, 3000)] {
            let (a, b) = (random_poly(&cx, a, rng), random_poly(&cx, b, rng));
            let (quotient, remainder) = a.div_rem(cx, &b);
            assert!(remainder.len() < b.len());
            assert_eq!(quotient.mul(cx, &b).add(&cx, &remainder), a);
            if b.len() > 1 {
                assert_eq!(Modulus::new(cx, b).reduce(cx, a), remainder);
            }
        }
        let common = random_poly(&cx, 6, rng);
        let [a, b] = [20, 31].map(|len| random_poly(&cx, len, rng).mul(cx, &common));
        let [gcd, u, v] = a.extended_gcd(cx, &b);
        assert_eq!(u.mul(cx, &a).add(&cx, &v.mul(cx, &b)), gcd);
        assert!(gcd.div_exact(cx, &common).is_some() && a.div_exact(cx, &gcd).is_some());
        assert_eq!(a.gcd(cx, &b), gcd);
    }
    in_each_field!(check);
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let roots = distinct_elements(&cx, 5, rng);
        let parts = [
            Poly::from_roots(cx, &roots),
            random_poly(&cx, 9, rng),
            random_poly(&cx, 4, rng).pow(cx, 6),
        ];
        let poly = parts.iter().fold(Poly::one(), |product, part| product.mul(cx, part));
        let factors = poly.factors(cx);
        assert!(
            factors.iter().all(|(factor, _)| factor.is_irreducible(cx)) && !poly.is_irreducible(cx)
        );
        let product = factors
            .iter()
            .fold(Poly::one(), |product, (f, e)| product.mul(cx, &f.pow(cx, *e as u64)));
        assert_eq!(product, poly.monic(&cx));
        let found = poly.roots(cx);
        assert!(roots.iter().all(|root| found.contains(root)));
        assert_eq!(found.len(), factors.iter().filter(|(factor, _)| factor.len() == 2).count());
    }
    in_each_field!(check);
}

#[test]
fn domains_agree_with_horner() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for n in [1, 2, 17, 200, 700, 1024] {
            let domain = Domain::new(cx, distinct_elements(&cx, n, rng));
            let n = domain.points().len();
            for (len, lanes) in [(0, 1), (n / 3, 1), (n, 3), (2 * n + 1, 1)] {
                let coefficients = cx.random_vector(len * lanes, rng);
                let values = domain.evaluate_lanes(cx, &coefficients, lanes);
                let last = Poly::new(
                    coefficients.iter().skip(lanes - 1).step_by(lanes).copied().collect(),
                );
                for (row, &point) in values.chunks(lanes).zip(domain.points()).step_by(1 + n / 40) {
                    assert_eq!(
                        row[lanes - 1],
                        last.evaluate(&cx, point),
                        "n = {n} in {:?}",
                        cx.field
                    );
                }
                if len <= n {
                    assert_eq!(
                        trimmed(&domain.interpolate_lanes(cx, &values, lanes)),
                        trimmed(&coefficients)
                    );
                }
            }
        }
    }
    in_each_field!(check);
}
