//! Vanishing conditions in Jordan blocks, and how a product by x acts on them.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// `len` conditions Σⱼ vⱼ(x)·eⱼ(x − root) ≡ 0 mod (x − root)^len, on the coefficients from the
/// lowest up. x acts on them as a Jordan block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block<S> {
    pub root: S,
    pub len: usize,
}

/// How x acts on the discrepancies of a run of blocks.
pub(super) struct Action<S> {
    /// The root of each condition.
    pub roots: Vec<S>,
    /// A bit mask for each condition: all ones if it follows another of its block, and so takes that
    /// one's discrepancy. Zeros pad the masks to whole vectors.
    links: Vec<S>,
}

impl<S: Symbol> Action<S> {
    pub fn new(cx: Cx<S>, blocks: &[Block<S>]) -> Self {
        let count: usize = blocks.iter().map(|block| block.len).sum();
        let (mut roots, mut links) =
            (Vec::with_capacity(count), vec![S::ZERO; count.next_multiple_of(cx.vector_len())]);
        for block in blocks {
            for i in 0..block.len {
                links[roots.len()] = S::from_u64(if i > 0 { u64::MAX } else { 0 });
                roots.push(block.root);
            }
        }
        Self { roots, links }
    }

    /// As [`Shift`](super::koetter::Shift).
    pub fn shift(&self, shifted: &mut [S], before: &[S], from: usize) {
        let Some((first, rest)) = shifted.split_first_mut() else {
            return;
        };
        *first = S::ZERO;
        for ((shifted, before), link) in rest.iter_mut().zip(before).zip(&self.links[from + 1..]) {
            *shifted = S::from_u64(before.to_u64() & link.to_u64());
        }
    }
}
