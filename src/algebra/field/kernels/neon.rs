//! NEON registers.
// SAFETY of every block: this type is used only inside kernels compiled for NEON.

use std::arch::aarch64::*;

use bytemuck::{Pod, Zeroable, cast};

use super::register::{Register, Vector, intrinsics};
use super::{Kernels, compile_for};
use crate::algebra::field::Symbol;

compile_for!(Neon, "neon", Quad);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Quad(uint8x16_t);

impl Vector for Quad {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        unsafe { Self(veorq_u8(self.0, other.0)) }
    }
}

impl Register for Quad {
    const SHORTEST_RUN: usize = 12;

    #[inline(always)]
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self {
        Self::broadcast(part(0))
    }

    #[inline(always)]
    fn store_part(self, _: usize, bytes: &mut [u8; 16]) {
        self.store(bytes);
    }

    #[inline(always)]
    fn broadcast(part: &[u8; 16]) -> Self {
        unsafe { Self(vld1q_u8(part.as_ptr())) }
    }

    #[inline(always)]
    fn shift_out<const SIZE: usize>(self, value: Self) -> (Self, Self) {
        unsafe {
            let (doubled, tops) = match SIZE {
                1 => (Self(vaddq_u8(self.0, self.0)), vcltzq_s8(cast(self))),
                _ => (self.add16(self), cast(vcltzq_s16(cast(self)))),
            };
            (doubled, Self(vandq_u8(tops, value.0)))
        }
    }

    #[inline(always)]
    fn splat32(lanes: u32) -> Self {
        unsafe { cast(vdupq_n_u32(lanes)) }
    }

    intrinsics!(add16 = vaddq_u16, sub16 = vsubq_u16, mul16 = vmulq_u16, min16 = vminq_u16);

    #[inline(always)]
    fn mul_high16(self, other: Self) -> Self {
        unsafe {
            let (a, b) = (cast(self), cast(other));
            let (low, high) = (vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b));
            cast(vuzp2q_u16(cast(low), cast(high)))
        }
    }

    #[inline(always)]
    fn nibbles(self) -> (Self, Self) {
        unsafe { (Self(vandq_u8(self.0, vdupq_n_u8(0x0f))), Self(vshrq_n_u8::<4>(self.0))) }
    }

    #[inline(always)]
    fn pick(self, indices: Self) -> Self {
        unsafe { Self(vqtbl1q_u8(self.0, indices.0)) }
    }

    #[inline(always)]
    fn zip<const SIZE: usize>(self, other: Self) -> (Self, Self) {
        macro_rules! zipped {
            ($low:ident, $high:ident) => {
                (cast($low(cast(self), cast(other))), cast($high(cast(self), cast(other))))
            };
        }
        unsafe {
            match SIZE {
                1 => zipped!(vzip1q_u8, vzip2q_u8),
                2 => zipped!(vzip1q_u16, vzip2q_u16),
                _ => zipped!(vzip1q_u32, vzip2q_u32),
            }
        }
    }

    #[inline(always)]
    fn unzip(self, other: Self) -> (Self, Self) {
        unsafe { (Self(vuzp1q_u8(self.0, other.0)), Self(vuzp2q_u8(self.0, other.0))) }
    }
}
