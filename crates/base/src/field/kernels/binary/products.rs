//! Products of two runs of symbols, element by element.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut, pod_read_unaligned};

use super::{Binary, Multiplier};
use crate::field::Symbol;
use crate::field::kernels::register::{Register, Vector};

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// By Horner's rule on the bits of `b` if the CPU has nothing better.
    #[inline(always)]
    fn products<const N: usize>(
        &self,
        mut a: [M::Register; N],
        mut b: [M::Register; N],
    ) -> [M::Register; N] {
        if self.multiplier.product(a[0], b[0]).is_some() {
            for i in 0..N {
                a[i] = self.multiplier.product(a[i], b[i]).unwrap_or(a[i]);
            }
            return a;
        }
        // Symbols are moved to the top of their lanes, where a bit is easiest to test.
        let spare = 8 * size_of::<S>() as u32 - self.degree;
        let in_each = |value: u32| M::Register::splat32(value * 0x1_0001);
        let reducer = S::new(self.reducer.get() << spare).get();
        let reducer = in_each(if size_of::<S>() == 1 { reducer * 0x101 } else { reducer });
        for i in 0..N {
            (a[i], b[i]) = (a[i].mul16(in_each(1 << spare)), b[i].mul16(in_each(1 << spare)));
        }
        let mut sums = [M::Register::zeroed(); N];
        for _ in 0..self.degree {
            for i in 0..N {
                let ((doubled, overflow), (rest, term)) = match size_of::<S>() {
                    1 => (sums[i].shift_out::<1>(reducer), b[i].shift_out::<1>(a[i])),
                    _ => (sums[i].shift_out::<2>(reducer), b[i].shift_out::<2>(a[i])),
                };
                (sums[i], b[i]) = (doubled.xor(overflow).xor(term), rest);
            }
        }
        if spare > 0 {
            for sum in &mut sums {
                *sum = sum.mul_high16(in_each(1 << (16 - spare)));
            }
        }
        sums
    }

    /// Calls `sink` with each register of a·b and its range of bytes; a is `dst` if it is not given.
    /// Four go at once, as one alone waits on its own last step.
    #[inline(always)]
    pub(super) fn for_products(
        &self,
        dst: &mut [S],
        a: Option<&[S]>,
        b: &[S],
        mut sink: impl FnMut(&mut [u8], Range<usize>, M::Register),
    ) {
        let (dst, b, step): (&mut [u8], &[u8], _) =
            (cast_slice_mut(dst), cast_slice(b), M::Register::BYTES);
        let whole = b.len() / (4 * step) * (4 * step);
        for at in (0..whole).step_by(4 * step) {
            let (a, b) = (&a.map_or(&*dst, cast_slice)[at..at + 4 * step], &b[at..at + 4 * step]);
            let products = self.products::<4>(pod_read_unaligned(a), pod_read_unaligned(b));
            for (i, product) in products.into_iter().enumerate() {
                sink(dst, at + i * step..at + (i + 1) * step, product);
            }
        }
        for at in (whole..b.len()).step_by(step) {
            let range = at..b.len().min(at + step);
            let (a, b) = (&a.map_or(&*dst, cast_slice)[range.clone()], &b[range.clone()]);
            let [product] = self.products([Vector::load(a)], [Vector::load(b)]);
            sink(dst, range, product);
        }
    }
}
