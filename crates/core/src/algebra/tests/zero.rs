//! The zero polynomial has no coefficients at all, and every transform and evaluator must take that.

use crate::algebra::bivariate::Grid;
use crate::algebra::field::is_zero;
use crate::algebra::poly::{Domain, Poly, multiply_lanes, translate_lanes};
use crate::algebra::testing::{distinct_elements, in_field};

#[test]
fn every_plan_in_one_variable_takes_zero() {
    // Additive transforms on each kind of basis, whole and in part; a matrix; a tree.
    let plans =
        [(512, 512), (1024, 1024), (1024, 900), (729, 729), (257, 1), (257, 40), (769, 400)];
    for (order, n) in plans {
        in_field::<u16>(order, |cx, rng| {
            let domain = Domain::new(cx, distinct_elements(&cx, n, rng));
            for lanes in [1, 3] {
                let zeros = vec![0; n * lanes];
                assert_eq!(domain.evaluate_lanes(cx, &[], lanes), zeros);
                assert_eq!(domain.interpolate_lanes(cx, &zeros, lanes), zeros);
                let mut slots = vec![1; domain.slots() * lanes];
                domain.evaluate_slots(cx, &mut slots, 0, lanes);
                domain.interpolate_slots(cx, &mut slots, 0, lanes);
                assert!(is_zero(&slots), "{n} points of GF({order})");
                translate_lanes(cx, &mut [], lanes, 1);
                domain.vanishing(cx).divide_lanes(cx, &mut [], lanes);
                assert_eq!(multiply_lanes(cx, &[&[1, 2]], &[&[]], lanes), [[0; 0]]);
                assert_eq!(multiply_lanes(cx, &[&[]], &[&zeros], lanes), [[0; 0]]);
            }
        });
    }
}

#[test]
fn every_plan_on_a_grid_takes_zero() {
    // Fibres that are subfields, with each kind of basis; that are no cosets; of one point.
    for (order, height) in [(65536, 256), (1024, 32), (4096, 64), (729, 27), (257, 3), (257, 1)] {
        in_field::<u16>(order, |cx, _| {
            let is_in_fibre = |&y: &u16| cx.degree() == 1 || cx.pow(y, height as u64) == y;
            let fibre: Vec<u16> = cx.elements().filter(is_in_fibre).take(height).collect();
            // Many fibres go side by side, and one cannot.
            for fibres in [1, 16] {
                let xs: Vec<u16> = (0..fibres * height).map(|i| (i / height) as u16).collect();
                let grid = Grid::new(cx, &xs, &fibre.repeat(fibres), height);
                let zeros = vec![0; xs.len()];
                for rows in [0, 1, height] {
                    assert_eq!(grid.evaluate(cx, &vec![Poly::zero(); rows]), zeros);
                }
                assert!(grid.interpolate(cx, &zeros).iter().all(Poly::is_zero));
                for lanes in [1, 9] {
                    let mut slots = vec![1; grid.slots() * lanes];
                    grid.evaluate_slots(cx, &mut slots, 0, lanes);
                    grid.interpolate_short(cx, &mut slots, 0, lanes);
                    assert!(is_zero(&slots), "{fibres} fibres of {height} in GF({order})");
                }
            }
        });
    }
}
