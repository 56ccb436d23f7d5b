//! The Taylor shift f(x) ↦ f(x + a), by halves.

use super::{Poly, multiply_lanes};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Up to this many coefficients, Horner's rule beats products.
const DIRECT_LEN: usize = 32;

/// Replaces each lane's polynomial f by f(x + offset).
pub fn translate_lanes<S: Symbol>(cx: Cx<S>, rows: &mut [S], lanes: usize, offset: S) {
    if offset.is_zero() {
        return;
    }
    let len = rows.len() / lanes;
    for block in rows.chunks_mut(DIRECT_LEN * lanes) {
        cx.check();
        let len = block.len() / lanes;
        for i in (1..len).flat_map(|done| (done..len).rev()) {
            let (lower, upper) = block[(i - 1) * lanes..].split_at_mut(lanes);
            cx.add_scaled(lower, offset, &upper[..lanes]);
        }
    }
    // Each pass joins pairs of blocks as low + (x + offset)^half · high.
    let (mut half, mut power) = (DIRECT_LEN / 2, Poly::zero());
    while 2 * half < len {
        half *= 2;
        power = if power.is_zero() {
            Poly::linear(&cx, cx.neg(offset)).pow(cx, half as u64)
        } else {
            power.mul(cx, &power)
        };
        for block in rows.chunks_mut(2 * half * lanes).filter(|block| block.len() > half * lanes) {
            let product = multiply_lanes(cx, &[&power[..half]], &[&block[half * lanes..]], lanes)
                .swap_remove(0);
            cx.add_slice(block, &product);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::{TestRng, in_each_field, random_poly};

    #[test]
    fn it_agrees_with_synthetic_division() {
        fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
            for len in [0, 1, 32, 33, 150] {
                let (poly, offset) = (random_poly(&cx, len, rng), cx.random_nonzero(rng));
                let mut rows = poly.to_vec();
                translate_lanes(cx, &mut rows, 1, offset);
                assert_eq!(Poly::new(rows), poly.taylor(&cx, offset, len));
            }
        }
        in_each_field!(check);
    }
}
