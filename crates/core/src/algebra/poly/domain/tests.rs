use rand::seq::SliceRandom;

use super::*;
use crate::algebra::poly::trimmed;
use crate::algebra::testing::{TestRng, distinct_elements, in_field};

/// Checks values against one point at a time, for short and long polynomials, and interpolates back.
fn check<S: Symbol>(cx: Cx<S>, domain: &Domain<S>, rng: &mut TestRng) {
    let n = domain.points().len();
    for (len, lanes) in [(0, 2), (1, 1), (37, 3), (n - 1, 1), (n, 2)] {
        let mut coefficients = cx.random_vector(len * lanes, rng);
        let values = domain.evaluate_lanes(cx, &coefficients, lanes);
        let last = Poly::new(coefficients.iter().skip(lanes - 1).step_by(lanes).copied().collect());
        for (row, &point) in values.chunks(lanes).zip(domain.points()).step_by(29) {
            assert_eq!(row[lanes - 1], last.evaluate(&cx, point), "{len} terms in {:?}", cx.field);
        }
        coefficients.resize(n * lanes, S::ZERO);
        assert_eq!(domain.interpolate_lanes(cx, &values, lanes), coefficients);
        // Told how short the polynomials are, and then told wrongly.
        for claimed in [len, len / 2] {
            let mut data = cx.random_vector(domain.slots() * lanes, rng);
            for (&slot, row) in domain.slot_of().iter().zip(values.chunks(lanes)) {
                data[slot as usize * lanes..][..lanes].copy_from_slice(row);
            }
            domain.interpolate_slots(cx, &mut data, claimed, lanes);
            match claimed == len {
                true => assert_eq!(trimmed(&data), trimmed(&coefficients)),
                false => assert!(trimmed(&data).len() > claimed * lanes),
            }
        }
    }
}

/// On the chirp, whether or not that is the quickest at this size.
fn check_chirp<S: Symbol>(cx: Cx<S>, points: Vec<S>, listing: &[S], rng: &mut TestRng) {
    let (progression, n) = (Domain::progression(cx, listing).unwrap(), points.len());
    // The domain may evaluate by only one of these.
    for (len, lanes) in [(1, 1), (n, 3)] {
        let mut by_chirp = cx.random_vector(n * lanes, rng);
        let mut by_horner = by_chirp.clone();
        Chirp::new(cx, progression, &points).evaluate(cx, &mut by_chirp, len, lanes);
        horner::evaluate(cx, &points, &mut by_horner, len, lanes);
        assert_eq!(by_chirp, by_horner);
    }
    let domain = Domain {
        plan: Plan::Progression { progression, chirp: Lazy::default() },
        slot_of: (0..n as u32).collect(),
        ..Domain::new(cx, points)
    };
    check(cx, &domain, rng);
}

#[test]
fn the_chirp_serves_any_points_of_a_prime_field() {
    for (order, n) in [(769, 769), (1021, 400)] {
        in_field::<u16>(order, |cx, rng| {
            let mut points = distinct_elements(&cx, n, rng);
            points.sort_unstable();
            points[0] = 0;
            check_chirp(cx, points.clone(), &points, rng);
        });
    }
}

#[test]
fn the_chirp_serves_a_listed_progression_in_any_order() {
    fn falling_powers<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let ratio = cx.pow(cx.primitive_element(), 5);
        let mut listing: Vec<S> = cx.powers(ratio).take(400).collect();
        listing.reverse();
        let mut points = listing.clone();
        points.sort_unstable();
        check_chirp(cx, points, &listing, rng);
    }
    in_field::<u16>(1024, falling_powers);
    in_field::<u16>(729, falling_powers);
    in_field::<u32>(2147483647, falling_powers);
}

#[test]
fn a_long_progression_takes_the_chirp_unless_a_point_is_astray() {
    in_field::<u32>(2013265921, |cx, rng| {
        let long = Domain::new(cx, cx.powers(31).take(4096).collect());
        assert!(matches!(long.plan, Plan::Progression { .. }));
        let mut points: Vec<u32> = cx.powers(3).take(700).collect();
        points[699] = 2;
        let domain = Domain::new(cx, points);
        assert!(matches!(domain.plan, Plan::Tree(_)));
        check(cx, &domain, rng);
    });
}

#[test]
fn points_that_fill_little_of_their_coset_interpolate() {
    for (order, span, n) in [(1024, 1024, 512), (4096, 1024, 400), (2187, 729, 300)] {
        in_field::<u16>(order, |cx, rng| {
            let mut points: Vec<u16> = (0..span).collect();
            points.shuffle(rng);
            let shift = order as u16 - 1;
            let domain = Domain::new(cx, points[..n].iter().map(|&x| cx.add(x, shift)).collect());
            assert_eq!(domain.slots(), usize::from(span));
            check(cx, &domain, rng);
        });
    }
}

#[test]
fn a_short_polynomial_builds_no_tree() {
    in_field::<u32>(2147483647, |cx, _| {
        let domain = Domain::new(cx, (0..5000).collect());
        let mut data = domain.evaluate(cx, &[7, 2]);
        assert!(data.iter().copied().eq((7..).step_by(2).take(5000)));
        domain.interpolate_slots(cx, &mut data, 2, 1);
        assert_eq!(trimmed(&data), [7, 2]);
        assert!(matches!(&domain.plan, Plan::Tree(tree) if tree.get().is_none()));
    });
}
