//! A least vector by Gaussian elimination, with one unknown for each term within the bound: the
//! plain reference, and Algorithm 12 of Solomatov, "Computational Aspects of Algebraic Geometry Codes".

use super::row::Row;
use super::weights::{Goal, Weights};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;

/// Searches the kernel of a map onto a space of finite dimension. `images` has a row for each unit
/// vector, and `times_x` takes the image of v to that of x·v.
pub fn least<S: Symbol>(
    cx: Cx<S>,
    images: Vec<S>,
    times_x: &dyn Fn(&mut [S]),
    weights: &Weights,
    goal: &Goal,
) -> Option<Row<S>> {
    let columns = weights.shifts.len();
    let dimension = images.len() / columns;
    // So many terms hold a relation, though perhaps none that leads where it should.
    let mut limit = dimension + columns;
    loop {
        let _room = cx.reserve::<S>((2 * dimension).saturating_mul(limit), "a linear system");
        let (mut images, mut exponents) = (images.clone(), vec![0; columns]);
        let (mut terms, mut system) = (Vec::new(), Matrix::zero(0, dimension));
        while terms.len() < limit {
            cx.check();
            let (degree, column) = (0..columns)
                .map(|column| (weights.degree(exponents[column], column), column))
                .min()?;
            if degree > goal.max_degree {
                break;
            }
            let image = &mut images[column * dimension..][..dimension];
            system.push_row(image);
            times_x(image);
            terms.push((column, exponents[column]));
            exponents[column] += 1;
        }
        // The terms rise, so one without a pivot leads a relation among those before it.
        system = system.transposed(&cx);
        let pivots = system.row_reduce(cx);
        let leads = |&term: &usize| {
            goal.leading.contains(&terms[term].0) && pivots.binary_search(&term).is_err()
        };
        if let Some(free) = (0..terms.len()).find(leads) {
            let mut entries: Vec<Vec<S>> =
                exponents.iter().map(|&len| vec![S::ZERO; len]).collect();
            let others = pivots
                .iter()
                .zip(system.rows())
                .map(|(&pivot, row)| (terms[pivot], cx.neg(row[free])));
            others
                .chain([(terms[free], S::ONE)])
                .for_each(|((column, exponent), c)| entries[column][exponent] = c);
            return Some(entries.into_iter().map(Poly::new).collect());
        }
        if terms.len() < limit {
            return None;
        }
        limit *= 2;
    }
}
