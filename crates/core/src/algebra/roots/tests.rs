use super::*;
use crate::algebra::code::Code;
use crate::algebra::code::tests::{build, cab, grs, hermitian, list_test_codes};
use crate::algebra::curve::{basis_function, multiples_within};
use crate::algebra::testing::{TestRng, in_each_field, random_poly, rng};
use crate::algebra::{ErrorKind, Work};

fn random_function(
    cx: Cx<u8>,
    ring: &dyn FunctionRing<u8>,
    twist: Twist,
    order: i64,
    rng: &mut TestRng,
) -> Function<u8> {
    let coordinate =
        |own| Poly::new(cx.random_vector(multiples_within(own, order, ring.rank()), rng));
    ring.orders(cx, twist).into_iter().map(coordinate).collect()
}

/// q·(T − root), where q's constant term is in `twist`.
fn with_root(
    cx: Cx<u8>,
    ring: &dyn FunctionRing<u8>,
    q: &[Function<u8>],
    twist: Twist,
    root: &Function<u8>,
) -> Vec<Function<u8>> {
    let mut product = [&[vec![Poly::zero(); ring.rank()]], q].concat();
    for (i, coefficient) in q.iter().enumerate() {
        let term = ring.multiply(cx, (coefficient, twist - i as Twist), (root, 1));
        product[i].iter_mut().zip(&term).for_each(|(a, b)| a.sub_assign(&cx, b));
    }
    product
}

fn sorted<T: Clone, K: Ord>(mut items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<T> {
    items.sort_by_key(&key);
    items.dedup_by_key(|item| key(item));
    items
}

#[test]
fn planted_roots_are_found_once_and_those_outside_the_space_are_not() {
    let (work, rng) = (Work::unlimited(), &mut rng(3));
    let mut codes = list_test_codes();
    codes.extend(
        [
            grs(2, 2, 2),
            grs(251, 90, 70),
            hermitian(2, 11, None),
            cab(31, "y^2 = x^3 - x", 5, Some(1)),
        ]
        .iter()
        .map(build),
    );
    for code in codes {
        let (cx, ring) = (code.cx(&work), code.evaluation.ring());
        let key = |f: &Function<u8>| f.iter().map(|c| c.to_vec()).collect::<Vec<_>>();
        let [simple, repeated, nearby] =
            [0, 0, -1].map(|order| random_function(cx, ring, 1, order, rng));
        // One that differs from another by a multiple of x, so that their series begin alike.
        let close: Function<u8> =
            simple.iter().zip(&nearby).map(|(a, b)| a.add(&cx, &b.high(1).shifted(1))).collect();
        let mut outside = simple.clone();
        outside[0].add_assign(&cx, &Poly::monomial(1, ring.divisor_degree() + 40));
        let zero = vec![Poly::zero(); ring.rank()];

        let mut q = vec![basis_function(ring.rank(), ring.rank() - 1)];
        q[0].iter_mut().for_each(|c| *c = c.shifted(3));
        let planted = [&simple, &repeated, &outside, &repeated, &close, &repeated, &zero];
        for (twist, root) in (-5..).zip(planted) {
            q = with_root(cx, ring, &q, twist, root);
        }
        let expected = sorted(vec![simple, repeated, close, zero], key);
        for finder in RootFinder::ALL {
            let found = Roots::new(finder, ring, &code.evaluation.kept).exact(cx, &q, 2);
            assert_eq!(found.len(), expected.len(), "{finder:?} on {:?}", code.spec);
            assert_eq!(sorted(found, key), expected, "{finder:?} on {:?}", code.spec);
        }
    }
}

#[test]
fn long_roots_are_recovered_by_halves() {
    let (work, rng) = (Work::unlimited(), &mut rng(4));
    // The second curve has no point with x = 0, so its chart is translated.
    for spec in [hermitian(4, 9000, None), cab(31, "y^2 = x^3 + 3", 7000, None)] {
        let code = build::<u8>(&spec);
        let (cx, ring) = (code.cx(&work), code.evaluation.ring());
        let [root, mut outside] = [(); 2].map(|()| random_function(cx, ring, 1, 0, rng));
        // On both curves, the next multiple of y has one pole too many.
        let exponent = multiples_within(ring.orders(cx, 1)[1], 0, ring.rank());
        outside[1].add_assign(&cx, &Poly::monomial(1, exponent));
        let linear = with_root(cx, ring, &[basis_function(ring.rank(), 0)], 0, &root);
        let q = with_root(cx, ring, &linear, 1, &outside);
        let roots = Roots::new(RootFinder::PowerSeries, ring, &code.evaluation.kept);
        assert!(roots.candidates(cx, &q, 2) == [root], "{spec:?}");
    }
}

#[test]
fn polynomial_roots_include_the_planted_ones_in_every_field() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (len, finders) in [(5, &RootFinder::ALL[..]), (150, &RootFinder::ALL[..2])] {
            let first = random_poly(&cx, len, rng);
            let twin = first.add(&cx, &Poly::monomial(S::ONE, len - 2));
            let mut q = vec![random_poly(&cx, 9, rng), random_poly(&cx, 4, rng).shifted(1)];
            for root in [&first, &twin, &twin] {
                let lower = q.iter().map(|c| c.mul(cx, root).neg(&cx)).chain([Poly::zero()]);
                q = lower
                    .zip([Poly::zero()].iter().chain(&q))
                    .map(|(a, b)| a.add(&cx, b))
                    .collect();
            }
            for &finder in finders {
                let found = polynomial_roots(cx, &q, len - 1, finder);
                assert!(
                    found.len() < q.len() && found.contains(&first) && found.contains(&twin),
                    "{finder:?} in {:?}",
                    cx.field
                );
            }
        }
    }
    in_each_field!(check);
}

#[test]
fn the_papers_examples_have_their_roots() {
    let cases: [(_, _, &[&[u8]]); 5] = [
        (
            hermitian(4, 5, None),
            "T^3 + (x+y+1)*T^2 + (x^2+y)*T + x^2*y + x^3 + x*y + x^2",
            &[&[0, 1, 0], &[0, 1, 1], &[1, 1, 0]],
        ),
        (
            grs(16, 16, 4),
            "(T + x^2)*(T + x^3 + x^2 + 1)*(T^3 + T + x^2 + x + 1)",
            &[&[0, 0, 1, 0], &[1, 0, 1, 1]],
        ),
        (
            hermitian(3, 6, None),
            "x*T*(T - y)^3*(T - x^3)*(x*T - 1)",
            &[&[0, 0, 0, 0], &[0, 0, 1, 0]],
        ),
        (hermitian(3, 6, None), "(y^3 + y)*T = x^5", &[&[0, 1, 0, 0]]),
        (cab(13, "y = x^2 + 1", 2, None), "(T - y)*x^2", &[&[1, 0, 1]]),
    ];
    for (spec, text, messages) in cases {
        for finder in RootFinder::ALL {
            let roots = build::<u8>(&spec).roots(text, finder, &Work::unlimited()).unwrap();
            assert_eq!(
                roots.iter().map(|root| &root.message[..]).collect::<Vec<_>>(),
                messages,
                "{text} by {finder:?}"
            );
        }
    }
}

#[test]
fn unfit_polynomials_are_refused() {
    let refusal = |code: Code<u8>, text| {
        code.roots(text, RootFinder::default(), &Work::unlimited()).unwrap_err()
    };
    let zero = refusal(build(&hermitian(2, 4, None)), "T*(y^2 + y + x^3)");
    assert_eq!((zero.kind, zero.pointer.as_deref()), (ErrorKind::InvalidSpec, Some("/polynomial")));
    assert_eq!(refusal(build(&grs(7, 7, 3)), "T - y").kind, ErrorKind::InvalidSpec);
}
