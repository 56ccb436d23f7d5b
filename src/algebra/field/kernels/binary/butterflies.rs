//! The layers of the additive FFT.

use bytemuck::cast_slice_mut;

use super::{Binary, Multiplier};
use crate::algebra::field::Symbol;
use crate::algebra::field::kernels::register::Vector;

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// A twiddle of `None` is 0.
    #[inline(always)]
    fn butterfly<const INVERSE: bool>(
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

    /// Both layers on one block, with the twiddle of the wide one and the two of the narrow one.
    ///
    /// # Safety
    /// The block must have four quarters, each of `quarter` bytes and one or more whole vectors.
    #[inline(always)]
    unsafe fn quarters<const INVERSE: bool>(
        [t, u, v]: [Option<M::Factor>; 3],
        block: *mut u8,
        quarter: usize,
    ) {
        let mut at = 0;
        loop {
            // SAFETY: by the caller, and the test at the end of the loop.
            unsafe {
                let place = |i: usize| block.add(i * quarter + at).cast::<M::Vector>();
                let (mut a, mut b) = (place(0).read_unaligned(), place(1).read_unaligned());
                let (mut c, mut d) = (place(2).read_unaligned(), place(3).read_unaligned());
                if !INVERSE {
                    ((a, c), (b, d)) =
                        (Self::butterfly::<false>(t, a, c), Self::butterfly::<false>(t, b, d));
                }
                ((a, b), (c, d)) =
                    (Self::butterfly::<INVERSE>(u, a, b), Self::butterfly::<INVERSE>(v, c, d));
                if INVERSE {
                    ((a, c), (b, d)) =
                        (Self::butterfly::<true>(t, a, c), Self::butterfly::<true>(t, b, d));
                }
                place(0).write_unaligned(a);
                place(1).write_unaligned(b);
                place(2).write_unaligned(c);
                place(3).write_unaligned(d);
            }
            at += M::Vector::BYTES;
            if at == quarter {
                return;
            }
        }
    }

    /// On blocks whose quarters are `quarter` bytes of whole vectors.
    #[inline(always)]
    pub(super) fn fused_layers<const INVERSE: bool>(
        &self,
        data: &mut [u8],
        quarter: usize,
        twiddles: [&[S]; 2],
    ) {
        assert!(quarter > 0 && quarter.is_multiple_of(M::Vector::BYTES));
        assert_eq!(data.len(), 4 * quarter * twiddles[0].len());
        let (data, multiplier) = (data.as_mut_ptr(), &self.multiplier);
        let blocks = twiddles[0].iter().zip(twiddles[1].as_chunks().0).enumerate();
        // SAFETY: the assertions.
        unsafe {
            // The narrowest layers would spend as long on their inner loop as in it.
            if quarter == M::Vector::BYTES {
                for (i, (t, [u, v])) in blocks {
                    let (t, u, v) = (
                        multiplier.factor(t.get()),
                        multiplier.factor(u.get()),
                        multiplier.factor(v.get()),
                    );
                    let block = data.add(4 * i * M::Vector::BYTES);
                    Self::quarters::<INVERSE>([Some(t), Some(u), Some(v)], block, M::Vector::BYTES);
                }
                return;
            }
            for (i, (t, [u, v])) in blocks {
                let (block, v) = (data.add(4 * i * quarter), Some(multiplier.factor(v.get())));
                if t.get() | u.get() == 0 {
                    Self::quarters::<INVERSE>([None, None, v], block, quarter);
                } else {
                    let (t, u) = (multiplier.factor(t.get()), multiplier.factor(u.get()));
                    Self::quarters::<INVERSE>([Some(t), Some(u), v], block, quarter);
                }
            }
        }
    }
}
