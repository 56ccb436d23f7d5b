//! Function fields against known genera and point counts, the Riemann–Roch theorem, and the laws
//! of a ring of functions.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::*;
use crate::algebra::curve::{Function, FunctionRing, Twist, leading_order};
use crate::algebra::extension::irreducible_polynomial;
use crate::algebra::testing::{TestRng, in_field, random_poly};

/// The field, the equation, the genus and the number of rational places.
const KNOWN: &[(u64, &str, usize, usize)] = &[
    (8, "x^3*y + y^3 + x", 3, 24),
    (8, "y^8 + y = x^10 + x^3", 14, 65),
    (64, "y^9 = (x^2 + x)*(x^2 + x + 1)^3", 10, 225),
    (16, "y^4 + y = x^5", 6, 65),
    (16, "(y^4 + y)*(x^3 + 1) = x^4", 9, 56),
    (23, "y^2 = x^2*(x^3 + x + 1)", 1, 28),
    (5, "y^3 = x^3 + x + 1", 1, 6),
    // An elliptic curve with 13 places, with nodes at conjugate points, and with y made a fraction.
    (7, "y^2 = (x^2 + 1)^2*(x^3 + 3)", 1, 13),
    (7, "(x^2 + x)^2*y^2 = x^3 + 3", 1, 13),
    // Rational curves: inseparable in y, a cusp, a node with conjugate tangents, and lines.
    (9, "y^3 = x^4", 0, 10),
    (2, "y^2 = x^5", 0, 3),
    (7, "y^2 + x^2 = x^3", 0, 8),
    (5, "x*y = 1", 0, 6),
    (4, "x = z", 0, 5),
    (3, "y = 0", 0, 4),
];

const FOUR_CONJUGATE_TANGENTS: &str = "(y^2 + x^2)*(y^2 + 2*x^2) + x^5";

fn labels(places: &[Place<u8>]) -> Vec<String> {
    places.iter().map(Place::to_string).collect()
}

fn refusal(order: u64, equation: &str, label: &str) -> String {
    let mut detail = String::new();
    in_field::<u8>(order, |cx, _| {
        let named = PlaneCurve::new(cx, equation).and_then(|curve| curve.resolve(cx, label));
        let error = named.err().expect("a refusal");
        assert_eq!(error.kind, ErrorKind::InvalidSpec);
        detail = error.detail;
    });
    detail
}

/// Every place above infinity and above a few primes of F[x].
fn some_primes<S: Symbol>(cx: Cx<S>, curve: &PlaneCurve<S>) -> Vec<Prime<S>> {
    let mut below = singular_primes(cx, &curve.model).unwrap();
    below.extend([Poly::x(), irreducible_polynomial(cx, 2, 1)]);
    let mut primes = curve.primes_at_infinity(cx);
    for prime in below {
        let residues = Residues::new(cx, &curve.finite.table, &prime);
        let above = residues.idempotents(cx).into_iter();
        let above: Vec<_> = above.map(|e| residues.place(cx, &e, false)).collect();
        let degree: usize = above.iter().map(|p| p.degree * p.ramification).sum();
        assert_eq!(degree, residues.dimension());
        primes.extend(above);
    }
    primes
}

/// Checks dimensions by the Riemann–Roch theorem, and valuations by the branches.
fn check_riemann_roch<S: Symbol>(cx: Cx<S>, curve: &PlaneCurve<S>, rng: &mut TestRng) {
    let (primes, genus) = (some_primes(cx, curve), curve.genus() as i64);
    let places: Vec<_> =
        curve.places_at(cx, Site::Infinity).into_iter().chain(curve.places(cx).take(5)).collect();
    let Some(&place) = places.choose(rng) else {
        return;
    };
    let (prime, local) = (curve.prime(cx, place), curve.local(cx, place));
    assert_eq!((prime.degree, prime.ramification), (1, local.ramification));
    let others = primes.iter().filter(|other| **other != prime);
    let mut divisor: Vec<_> = others.map(|other| (other, rng.random_range(-3..=3))).collect();
    let degree: i64 = divisor.iter().map(|(p, m)| m * p.degree as i64).sum();
    divisor.push((&prime, 0));
    for total in [-1, 2 * genus - 1, 2 * genus + 3] {
        divisor.last_mut().unwrap().1 = total - degree;
        let space = curve.riemann_roch(cx, &divisor);
        assert_eq!(space.numerators.len() as i64, if total < 0 { 0 } else { total + 1 - genus });
        if total >= 2 * genus {
            let functions = functions::Functions::new(&space.numerators, space.denominator);
            let series = functions.expand(cx, &local, degree - total - 5, 6);
            assert_eq!(series.iter().filter_map(Poly::valuation).min(), Some(5));
        }
    }
}

#[test]
fn known_curves_have_their_genus_and_places() {
    for &(order, equation, genus, count) in KNOWN {
        in_field::<u8>(order, |cx, rng| {
            let curve = PlaneCurve::new(cx, equation).unwrap();
            let places = curve.rational_places(cx).unwrap();
            assert_eq!((curve.genus(), places.len()), (genus, count), "{equation}");
            assert!(places.is_sorted());
            for place in places {
                let named = curve.resolve(cx, &place.to_string());
                assert!(matches!(named, Ok(Named::Rational(same)) if same == place));
            }
            (0..3).for_each(|_| check_riemann_roch(cx, &curve, rng));
        });
    }
}

/// Sparse equations over tiny fields are singular and wildly ramified in every way.
#[test]
fn random_curves_obey_riemann_roch_whichever_variable_is_x() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let mut irreducible = 0;
        for _ in 0..25 {
            let term = |_| {
                let c = rng.random_range(1..cx.characteristic());
                format!("{c}*X^{}*Y^{}", rng.random_range(0..6), rng.random_range(0..6))
            };
            let terms: Vec<String> = (0..3).map(term).collect();
            let text = format!(
                "{} + X^{} + Y^{}",
                terms.join("+"),
                rng.random_range(0..6),
                rng.random_range(1..6)
            );
            // The substitution is an automorphism of the plane, so only the model changes.
            let [curve, moved] = [("x", "y"), ("(y + x^2)", "(x + 1)")]
                .map(|(x, y)| PlaneCurve::new(cx, &text.replace('X', x).replace('Y', y)));
            assert_eq!(curve.is_ok(), moved.is_ok(), "{text}");
            let (Ok(curve), Ok(moved)) = (curve, moved) else {
                continue;
            };
            irreducible += 1;
            assert_eq!(curve.genus(), moved.genus(), "{text}");
            if cx.order() < 100 {
                assert_eq!(curve.places(cx).count(), moved.places(cx).count(), "{text}");
            }
            check_riemann_roch(cx, &curve, rng);
        }
        assert!(irreducible > 10);
    }
    [2, 3, 4, 5].into_iter().for_each(|order| in_field::<u8>(order, check));
    in_field::<u32>(2147483647, check);
}

/// Codewords depend on this order, so it must never change.
#[test]
fn places_at_a_point_come_by_slope_and_then_by_the_slopes_after_blow_ups() {
    in_field::<u8>(7, |cx, _| {
        let tangents = "x*(y - 3*x)*(y - x - 2*x^2)*(y - x - 5*x^2)*((y - x)^2 - x^3)";
        let curve = PlaneCurve::new(cx, &format!("{tangents} + x^12 + y^11")).unwrap();
        let places = curve.places_at(cx, Site::Affine(0, 0));
        assert_eq!(labels(&places), ["[0,0]#0", "[0,0]#1", "[0,0]#2", "[0,0]#3", "[0,0]#4"]);
        let branch = |&place: &Place<u8>| {
            let [x, y] = curve.local(cx, place).coordinates(cx, 3);
            let (x, y) = if curve.exchanged { (y, x) } else { (x, y) };
            (x.valuation() == Some(1)).then(|| (y.coefficient(1), y.coefficient(2)))
        };
        let found: Vec<_> = places.iter().map(branch).collect();
        assert_eq!(found[..3], [Some((1, 2)), Some((1, 5)), None]);
        assert_eq!((found[3].unwrap().0, found[4]), (3, None));
    });
    in_field::<u8>(7, |cx, _| {
        // The asymptotes y = 2, y = 4, y = 3x, x = 1 and x = 5, in that order.
        let curve = PlaneCurve::new(cx, "(y - 4)*(y - 2)*(y - 3*x)*(x - 5)*(x - 1) = 1").unwrap();
        let limits = |place| {
            let local = curve.local(cx, place);
            (local.centre, local.y_pole, local.coordinates(cx, 1)[1].coefficient(0))
        };
        let found: Vec<_> = curve.places_at(cx, Site::Infinity).into_iter().map(limits).collect();
        assert_eq!(found[..3], [(None, 0, 2), (None, 0, 4), (None, 1, 3)]);
        assert_eq!((found[3].0, found[4].0, found.len()), (Some(1), Some(5), 5));
    });
    in_field::<u8>(31, |cx, _| {
        // Both branches touch the line at infinity: y = x³ + … comes before y = −x³ + …
        let curve = PlaneCurve::new(cx, "y^2 = x^6 + x + 1").unwrap();
        let sign = |place| {
            let [inverse, y] = curve.local(cx, place).coordinates(cx, 2);
            cx.mul(y[0], cx.pow(inverse[1], 3))
        };
        let signs: Vec<_> = curve.places_at(cx, Site::Infinity).into_iter().map(sign).collect();
        assert_eq!(signs, [1, 30]);
    });
}

#[test]
fn polynomials_name_places_of_any_degree() {
    let cases = [
        (7, "y^2 = x^3 + 3", "(x^2 + 1, y^2 + x - 3)", "(x^2 + 1, y^2 + x + 4)", 4),
        (7, "y^2 = x^3 + 3", "(3x^2 + 3)", "(x^2 + 1, y^2 + x + 4)", 4),
        (7, "y^2 = x^3 + 3", "(y - 2, (x - 1)^2)", "[1,2]", 1),
        (7, "y^2 + x^2 = x^3", "(x, y)", "(x, y)", 2),
        (7, "y^3 + 3 = x^2", "(y^2 + 1)", "(y^2 + 1, y + x^2 + 4)", 4),
        // Above x = 0, y has a pole too.
        (7, "x*y^3 + y^2 + 1 = x^4", "(x)", "(x, y^2 + 1)", 2),
        (7, "y^2 = 3*x^6 + 1", "Place (1/x)", "inf@2", 2),
        (7, "y^2 = 3*x^6 + 1", "Place (1/x, 1/x^6*y^2 + 4)", "inf@2", 2),
        (7, "(x^2 + 1)*y^2 = x^2 + x + 2", "(1/y)", "inf@2", 2),
        (7, "y^2 + x^2 = x^3", "[0,0]@2#0", "(x, y)", 2),
        (7, "y*(y^2 + x^2) = x^4", "[0,0]@2", "(x, y)@2", 2),
        // Ids rest on these numbers.
        (7, FOUR_CONJUGATE_TANGENTS, "(x, y^2/x^2 + 1)", "(x, y)@2#0", 2),
        (7, FOUR_CONJUGATE_TANGENTS, "(x, y^2/x^2 + 2)", "(x, y)@2#1", 2),
        (7, "(y^2 + x^2)*(y^2 + 2*x^2) = x", "(1/x, y^2/x^2 + 1)", "inf@2#0", 2),
        (7, "(y^2 + x^2)*(y^2 + 2*x^2) = x", "(1/x, y^2/x^2 + 2)", "inf@2#1", 2),
    ];
    for (order, equation, label, canonical, degree) in cases {
        in_field::<u8>(order, |cx, _| {
            let curve = PlaneCurve::new(cx, equation).unwrap();
            for label in [label, canonical] {
                let found = match curve.resolve(cx, label).unwrap() {
                    Named::Rational(place) => (place.to_string(), 1),
                    Named::Higher(label, prime) => (label, prime.degree),
                };
                assert_eq!(found, (canonical.into(), degree));
            }
        });
    }
}

#[test]
fn refusals_give_the_cause_and_the_labels_that_would_do() {
    let node = "y^2 = x^2*(x^3 + x + 1)";
    let cases = [
        (7, "y^2 = x^2", "inf", "has 2 factors"),
        (7, "(y^2 - x^3 - 1)*(y - x)", "inf", "has 2 factors"),
        (7, "(y - x^2)^2", "inf", "reducible"),
        (7, "x*y^2 = x^4", "inf", "a factor in one variable"),
        (2, "y^2 = x^4 + 1", "inf", "a power of exponent 2"),
        (7, "y^2 + x^2 = 0", "inf", "2 conjugate curves over GF(7^2)"),
        (7, "x^3 = 2", "inf", "3 conjugate curves"),
        (7, "x + 1 = x", "inf", "neither x nor y"),
        (7, "y = x^2000", "inf", "total degree 2000"),
        (23, node, "[0,0]", "one of [0,0]#0, [0,0]#1"),
        (23, node, "(x, y)", "one of [0,0]#0, [0,0]#1"),
        (23, node, "[0,0]#2", "one of [0,0]#0, [0,0]#1"),
        (23, node, "[1,8]", "not on the curve; use one of [1,7], [1,16]"),
        (23, node, "[1,23]", "outside the field"),
        (23, node, "(x - 1)", "one of [1,16], [1,7]"),
        (23, node, "(x - 1, y)", "no common zero"),
        (23, node, "(0)", "the whole curve"),
        (23, node, "P1", "not a label"),
        (7, "y^2 + x^2 = x^3", "[0,0]", "no branch there is rational"),
        (7, "y^2 = 3*x^4 + 1", "inf", "no rational place at infinity"),
        (7, "y^2 = 3*x^6 + 1", "inf", "(for higher degree, use inf@2)"),
        (7, "y^2 = 3*x^6 + 1", "inf@3", "none there has degree 3; use inf@2"),
        (7, "y^2 = 3*x^6 + 1", "inf@2#1", "the last there has number 0"),
        (7, "y^2 = 3*x^6 + 1", "inf@1", "takes no @"),
        (7, "y^2 = 3*x^6 + 1", "inf@2@2", "not a label"),
        (7, "y^2 = 3*x^6 + 1", "(0 : 1 : 0)@2", "write inf@2"),
        (7, FOUR_CONJUGATE_TANGENTS, "(x, y)", "one of (x, y)@2#0, (x, y)@2#1"),
        (7, FOUR_CONJUGATE_TANGENTS, "[0,0]@2", "fits 2 places"),
        (7, "y^2 = x^3 + 3", "(x*(x^2 + 1))", "(x, y^2 + 4), (x^2 + 1, y^2 + x + 4)"),
    ];
    for (order, equation, label, expected) in cases {
        let detail = refusal(order, equation, label);
        assert!(detail.contains(expected), "{equation}, {label}: {detail}");
    }
}

fn places_of_degree<S: Symbol>(cx: Cx<S>, curve: &PlaneCurve<S>, degree: usize) -> Vec<String> {
    let mut labels = Vec::new();
    let mut keep = |label| {
        labels.push(label);
        Ok(true)
    };
    curve.places_of_degree(cx, degree, &mut keep).unwrap();
    labels
}

/// Over GF(q^m), a place whose degree divides m splits into that many rational ones.
#[test]
fn places_of_each_degree_add_up_to_those_over_an_extension_and_read_back() {
    for (order, equation, extension) in [
        (2, "x^3*y + y^3 + x", 6),
        (2, "(y^2 + x*y + x^2)*(y^2 + y*x^2 + x^4) = x^7", 4),
        (3, "(x^2 + 1)*y^2 = x^4 + x + 2", 4),
        (3, "y^2 = (x^2 + 1)^2*(x^3 + 2*x + 1)", 4),
        (3, "y^4 + y + 2 = x^2*(y^2 + 1)^3", 4),
        (3, "x = y^2", 3),
        (7, "y^2 = 3*x^6 + 1", 2),
        (7, "y*(y^2 + x^2) = x^4", 2),
        (7, FOUR_CONJUGATE_TANGENTS, 2),
    ] {
        let mut points = 0;
        in_field::<u8>(order, |cx, _| {
            let curve = PlaneCurve::new(cx, equation).unwrap();
            for degree in (1..=extension).filter(|degree| extension % degree == 0) {
                let (labels, mut primes) = (places_of_degree(cx, &curve, degree), Vec::new());
                points += degree * labels.len();
                for label in labels {
                    let (canonical, prime) = match curve.resolve(cx, &label).unwrap() {
                        Named::Rational(place) => (place.to_string(), curve.prime(cx, place)),
                        Named::Higher(canonical, prime) => (canonical, prime),
                    };
                    assert_eq!((canonical, prime.degree), (label, degree), "{equation}");
                    assert!(!primes.contains(&prime), "{equation}");
                    primes.push(prime);
                }
            }
        });
        in_field::<u8>(order.pow(extension as u32), |cx, _| {
            let curve = PlaneCurve::new(cx, equation).unwrap();
            assert_eq!(points, curve.places(cx).count(), "{equation}");
        });
    }
}

#[test]
fn semigroups_have_as_many_gaps_as_the_genus_and_match_the_dimensions() {
    for &(order, equation, genus, _) in KNOWN {
        in_field::<u8>(order, |cx, _| {
            let curve = PlaneCurve::new(cx, equation).unwrap();
            let place = curve.places(cx).next().unwrap();
            let prime = curve.prime(cx, place);
            let dimension = |m| curve.riemann_roch(cx, &[(&prime, m as i64)]).numerators.len();
            let dimensions: Vec<_> = (0..=2 * genus).map(dimension).collect();
            let gaps: Vec<_> =
                (1..=2 * genus).filter(|&m| dimensions[m] == dimensions[m - 1]).collect();
            let is_sum = |m: usize| (1..m).any(|a| !gaps.contains(&a) && !gaps.contains(&(m - a)));
            let generators = (1..=3 * genus + 1).filter(|&m| !gaps.contains(&m) && !is_sum(m));
            let expected = Semigroup { generators: generators.collect(), gaps: gaps.clone() };
            assert_eq!((curve.semigroup(cx, place), gaps.len()), (expected, genus), "{equation}");
        });
    }
}

/// Σ fᵢ(x)·basisᵢ at a place.
fn series(cx: Cx<u8>, ring: &PlaneRing<u8>, f: (&[Poly<u8>], Twist), place: usize) -> Poly<u8> {
    const PRECISION: usize = 9;
    let expansion = ring.expansion(cx, f.1, place, PRECISION);
    let mut sum = Poly::zero();
    for (entry, basis) in f.0.iter().zip(&expansion.basis) {
        let step = |value: Poly<u8>, &c: &u8| {
            value.mul_truncated(cx, &expansion.x, PRECISION).add(&cx, &basis.scaled(&cx, c))
        };
        sum.add_assign(&cx, &entry.iter().rev().fold(Poly::zero(), step));
    }
    sum
}

#[test]
fn products_values_and_expansions_agree_in_every_twist() {
    for &(order, equation, ..) in KNOWN {
        in_field::<u8>(order, |cx, rng| {
            let curve = PlaneCurve::new(cx, equation).unwrap();
            let mut places = curve.rational_places(cx).unwrap();
            let mut take = || places.swap_remove(rng.random_range(0..places.len()));
            let (pole, other) = (take(), take());
            let divisor = vec![(curve.prime(cx, pole), 7), (curve.prime(cx, other), -3)];
            let n = places.len();
            let ring = PlaneRing::new(cx, curve.into(), pole, divisor, places);
            for (a, b) in [(0, 0), (1, 0), (-2, 1)] {
                let mut random = || (0..ring.rank()).map(|_| random_poly(&cx, 3, rng)).collect();
                let (f, g): (Function<u8>, Function<u8>) = (random(), random());
                let product = ring.multiply(cx, (&f, a), (&g, b));
                let order =
                    |f: &[Poly<u8>], twist| leading_order(f, &ring.orders(cx, twist)).unwrap().0;
                assert_eq!(order(&product, a + b), order(&f, a) + order(&g, b));

                let (mut values, expected) =
                    (ring.evaluate(cx, &f, a), ring.evaluate(cx, &product, a + b));
                cx.mul_slice(&mut values, &ring.evaluate(cx, &g, b));
                assert_eq!(values, expected, "{equation}");
                for place in [0, n / 2, n - 1] {
                    let [f, g, product] = [(&f, a), (&g, b), (&product, a + b)]
                        .map(|(f, twist)| series(cx, &ring, (f, twist), place));
                    assert_eq!(f.mul_truncated(cx, &g, 9), product, "{equation}");
                    assert_eq!(product.coefficient(0), values[place]);
                }

                let word = cx.random_vector(n, rng);
                let interpolant = ring.interpolate(cx, &word, a);
                assert_eq!(ring.evaluate(cx, &interpolant, a), word);
                let words = cx.random_vector(20 * n, rng);
                let interpolants = ring.interpolate_lanes(cx, &words, 20, a);
                assert_eq!(ring.evaluate_lanes(cx, &interpolants, 20, a), words);
            }
        });
    }
}
