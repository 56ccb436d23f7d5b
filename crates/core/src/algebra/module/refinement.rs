//! An interpolation basis that is refined as more conditions come.

use super::blocks::Block;
use super::conditions::Conditions;
use super::factors::Factors;
use super::row::Row;
use super::weights::Weights;
use super::{interpolation, packed, residual};
use crate::algebra::Cx;
use crate::algebra::field::{Symbol, is_zero};

/// A basis in weak Popov form of the vectors that meet all the conditions so far.
pub struct RefinedBasis<S> {
    /// None stands for the identity. The product is taken only if more conditions come.
    factors: Option<Factors<S>>,
    degrees: Weights,
}

impl<S: Symbol> RefinedBasis<S> {
    pub fn new(weights: Weights) -> Self {
        Self { factors: None, degrees: weights }
    }

    /// Meets these conditions too, and returns a least vector. Those that it met before are not
    /// solved again.
    pub fn refine(&mut self, cx: Cx<S>, conditions: &Conditions<S>) -> Row<S> {
        let (mut blocks, mut values, _room) = conditions.sorted(cx);
        let before = self.factors.take().map(|factors| factors.product(cx));
        let _before = before.as_ref().map(|rows| packed::hold(cx, rows));
        if let Some(rows) = &before {
            residual::apply(cx, rows, &blocks, &mut values);
            drop_met_conditions(&mut blocks, &mut values, rows.len());
        }
        let step = interpolation::factors(cx, &blocks, &mut values, &mut self.degrees);
        let factors = self.factors.insert(before.into_iter().fold(step, Factors::times));
        let least = self.degrees.shifts.iter().zip(0..).min().expect("a column").1;
        factors.row(cx, least)
    }
}

/// Where every row meets the first conditions of a block, the rest are a block of their own.
fn drop_met_conditions<S: Symbol>(blocks: &mut Vec<Block<S>>, values: &mut Vec<S>, columns: usize) {
    let (mut read, mut written) = (0, 0);
    blocks.retain_mut(|block| {
        let end = read + block.len * columns;
        block.len -= values[read..end].chunks(columns).take_while(|row| is_zero(row)).count();
        values.copy_within(end - block.len * columns..end, written);
        (read, written) = (end, written + block.len * columns);
        block.len > 0
    });
    values.truncate(written);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::module::interpolation_basis;
    use crate::algebra::testing::{distinct_elements, in_field};

    #[test]
    fn each_refinement_has_the_degrees_of_a_basis_found_afresh() {
        in_field::<u8>(16, |cx, rng| {
            let weights = Weights { scale: 2, shifts: vec![0, 7, 3] };
            let roots = distinct_elements(&cx, 9, rng);
            let series: Vec<Vec<u8>> = (0..12).map(|_| cx.random_vector(3 * 5, rng)).collect();
            let mut refined = RefinedBasis::new(weights.clone());
            for (blocks, len) in [(4, 1), (12, 1), (12, 1), (12, 2), (12, 5)] {
                let mut conditions = Conditions::new(cx, 3, blocks * len);
                for (&root, terms) in roots.iter().cycle().zip(&series[..blocks]) {
                    conditions.push_block(root, &terms[..3 * len]);
                }
                let (least, afresh) = (
                    refined.refine(cx, &conditions),
                    interpolation_basis(cx, &conditions, &weights),
                );
                let leading: Vec<_> = afresh.iter().flat_map(|row| weights.leading(row)).collect();
                assert!(leading.iter().map(|(degree, _)| degree).eq(&refined.degrees.shifts));
                assert_eq!(weights.leading(&least), leading.into_iter().min());
            }
        });
    }
}
