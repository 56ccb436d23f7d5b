//! One layer of the additive FFT.

use bytemuck::cast_slice_mut;

use super::{Binary, Multiplier};
use crate::field::Symbol;
use crate::field::kernels::register::Vector;

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// A twiddle of `None` is 0.
    #[inline(always)]
    pub(super) fn butterfly<const INVERSE: bool>(
        t: Option<M::Factor>,
        low: M::Vector,
        high: M::Vector,
    ) -> (M::Vector, M::Vector) {
        let Some(t) = t else {
            return (low, low.xor(high));
        };
        if INVERSE {
            let high = low.xor(high);
            (low.xor(M::times(t, high)), high)
        } else {
            let low = low.xor(M::times(t, high));
            (low, low.xor(high))
        }
    }

    #[inline(always)]
    fn butterfly_in_place<const INVERSE: bool>(
        t: Option<M::Factor>,
        low: &mut [u8],
        high: &mut [u8],
    ) {
        let (new_low, new_high) =
            Self::butterfly::<INVERSE>(t, Vector::load(low), Vector::load(high));
        new_low.store(low);
        new_high.store(high);
    }

    #[inline(always)]
    fn halves<const INVERSE: bool>(t: Option<M::Factor>, block: &mut [u8]) {
        let (step, (low, high)) = (M::Vector::BYTES, block.split_at_mut(block.len() / 2));
        let (mut lows, mut highs) = (low.chunks_exact_mut(step), high.chunks_exact_mut(step));
        for (low, high) in (&mut lows).zip(&mut highs) {
            Self::butterfly_in_place::<INVERSE>(t, low, high);
        }
        let low = lows.into_remainder();
        if !low.is_empty() {
            Self::butterfly_in_place::<INVERSE>(t, low, highs.into_remainder());
        }
    }

    #[inline(always)]
    pub(super) fn layer<const INVERSE: bool>(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        for (block, t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            match t.get() {
                0 => Self::halves::<INVERSE>(None, cast_slice_mut(block)),
                t => {
                    Self::halves::<INVERSE>(Some(self.multiplier.factor(t)), cast_slice_mut(block))
                }
            }
        }
    }
}
