//! Light words of a one-point code, however long: products of lines x = α and y = β that meet the
//! points in as many places as can be. On Hermitian curves these reach the order bound.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::algebra::{Arrange, Cx};

/// The values of Π (x − α)·Π (y − β) at the points, given by every x and every y. It has i and j
/// factors for one of the `monomials` xⁱyʲ, so they span it if they hold each one's divisors.
pub fn product_of_lines(
    cx: Cx<u32>,
    points: [Vec<u32>; 2],
    monomials: &[(usize, usize)],
) -> Vec<u32> {
    let _room = cx.reserve::<[u64; 16]>(points[0].len(), "a search for codewords");
    let (mut horizontals, mut left) = (BTreeMap::<u32, Vec<u32>>::new(), BTreeMap::new());
    for (&x, &y) in points[0].iter().zip(&points[1]) {
        cx.check();
        horizontals.entry(y).or_default().push(x);
        *left.entry(x).or_insert(0usize) += 1;
    }
    // Lines over the same values of x come together, so that they leave the most fibres whole.
    let mut horizontals: Vec<_> = horizontals.into_iter().collect();
    horizontals.arrange_by_key(|(_, xs)| (Reverse(xs.len()), xs.iter().min().copied()));
    let mut widths = BTreeMap::new();
    for &(i, j) in monomials {
        widths.entry(j).and_modify(|width| *width = i.max(*width)).or_insert(i);
    }

    // The weight, the α, and the number of β.
    let mut best = (usize::MAX, Vec::new(), 0);
    for (j, (_, xs)) in horizontals.iter().enumerate() {
        if let Some(&width) = widths.get(&j) {
            cx.check();
            let mut fibres: Vec<_> = left.iter().map(|(&x, &count)| (Reverse(count), x)).collect();
            fibres.sort_unstable();
            let (taken, others) = fibres.split_at(fibres.len().min(width));
            let weight = others.iter().map(|(Reverse(count), _)| count).sum();
            if (1..best.0).contains(&weight) {
                best = (weight, taken.iter().map(|&(_, x)| x).collect(), j);
            }
        }
        xs.iter().for_each(|x| *left.get_mut(x).expect("a point's x") -= 1);
    }

    let betas: Vec<u32> = horizontals[..best.2].iter().map(|&(y, _)| y).collect();
    let mut word = vec![1; points[0].len()];
    for (coordinates, roots) in points.iter().zip([best.1, betas]) {
        let mut values = BTreeMap::new();
        for (symbol, &at) in word.iter_mut().zip(coordinates) {
            cx.check();
            let product =
                || roots.iter().fold(1, |product, &root| cx.mul(product, cx.sub(at, root)));
            *symbol = cx.mul(*symbol, *values.entry(at).or_insert_with(product));
        }
    }
    word
}
