//! NEON registers.
// SAFETY of every block: this type is used only inside kernels compiled for NEON.

use std::arch::aarch64::*;

use bytemuck::{Pod, Zeroable, cast};

use super::register::{Parts, Register, Vector, intrinsics, short_part};
use super::{Kernels, compile_for};
use crate::field::Symbol;

compile_for!(Neon, "neon", Quad);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Quad(uint8x16_t);

impl Vector for Quad {
    intrinsics!(xor = veorq_u8);

    #[inline(always)]
    fn load_partial(bytes: &[u8]) -> Self {
        short_part(bytes)
    }
}

impl Parts for Quad {
    #[inline(always)]
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self {
        Self::broadcast(part(0))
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
                4 => zipped!(vzip1q_u32, vzip2q_u32),
                _ => zipped!(vzip1q_u64, vzip2q_u64),
            }
        }
    }
}

impl Register for Quad {
    type Part = Self;
    const SHORTEST_RUN: usize = 7;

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

    intrinsics! {
        and = vandq_u8, pick = vqtbl1q_u8,
        add8 = vaddq_u8, saturating_add8 = vqaddq_u8, sub8 = vsubq_u8, min8 = vminq_u8,
        add16 = vaddq_u16, sub16 = vsubq_u16, mul16 = vmulq_u16, min16 = vminq_u16
    }

    #[inline(always)]
    fn high_bytes(self) -> Self {
        unsafe { cast(vshrq_n_u16::<8>(cast(self))) }
    }

    #[inline(always)]
    fn raise_bytes(self) -> Self {
        unsafe { cast(vshlq_n_u16::<8>(cast(self))) }
    }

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
    fn unzip(self, other: Self) -> (Self, Self) {
        unsafe { (Self(vuzp1q_u8(self.0, other.0)), Self(vuzp2q_u8(self.0, other.0))) }
    }
}
