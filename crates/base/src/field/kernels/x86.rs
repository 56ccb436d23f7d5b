//! AVX2 and AVX-512 registers.
// SAFETY of every block: these types are used only inside kernels compiled for their features.

use std::arch::asm;
use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable};

use super::binary::gfni::Affine;
use super::register::{Parts, Register, Vector, intrinsics, short_part};
use super::{Kernels, compile_for};
use crate::field::Symbol;

compile_for!(Avx2, "avx2,bmi2", Ymm);
compile_for!(Avx2Gfni, "avx2,bmi2,gfni", Ymm);
compile_for!(Avx512, "avx512bw,avx512dq,avx512vl,bmi2", Zmm);
compile_for!(Avx512Gfni, "avx512bw,avx512dq,avx512vl,bmi2,gfni", Zmm);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Xmm(__m128i);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Ymm(__m256i);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Zmm(__m512i);

/// Copying the array instead would let the compiler take it apart byte by byte.
#[inline(always)]
fn load_part(part: &[u8; 16]) -> __m128i {
    unsafe { _mm_loadu_si128(part.as_ptr().cast()) }
}

/// The intrinsics are written as widening products, which the compiler often fails to narrow again.
macro_rules! mul_high {
    ($name:ident, $type:ty, $class:ident, $feature:literal) => {
        #[inline]
        #[target_feature(enable = $feature)]
        fn $name(a: $type, b: $type) -> $type {
            let product;
            unsafe {
                asm!(
                    "vpmulhuw {}, {}, {}", lateout($class) product, in($class) a, in($class) b,
                    options(pure, nomem, nostack, preserves_flags)
                );
            }
            product
        }
    };
}
mul_high!(mul_high_ymm, __m256i, ymm_reg, "avx2");
mul_high!(mul_high_zmm, __m512i, zmm_reg, "avx512bw");

macro_rules! zips {
    ($($size:pat => $low:ident, $high:ident;)*) => {
        #[inline(always)]
        fn zip<const SIZE: usize>(self, other: Self) -> (Self, Self) {
            unsafe {
                match SIZE {
                    $($size => (Self($low(self.0, other.0)), Self($high(self.0, other.0))),)*
                }
            }
        }
    };
}

macro_rules! streams {
    ($store:ident) => {
        #[inline(always)]
        unsafe fn stream(self, to: *mut Self) {
            unsafe { $store(to.cast(), self.0) }
        }

        #[inline(always)]
        fn end_stream() {
            unsafe { _mm_sfence() }
        }
    };
}

/// The methods that are made of shifts of 16-bit lanes.
macro_rules! shifts {
    ($down:ident, $up:ident, $pack:ident) => {
        #[inline(always)]
        fn high_bytes(self) -> Self {
            unsafe { Self($down::<8>(self.0)) }
        }

        #[inline(always)]
        fn raise_bytes(self) -> Self {
            unsafe { Self($up::<8>(self.0)) }
        }

        #[inline(always)]
        fn nibbles(self) -> (Self, Self) {
            let mask = Self::splat8(0x0f);
            (self.and(mask), unsafe { Self($down::<4>(self.0)) }.and(mask))
        }

        #[inline(always)]
        fn unzip(self, other: Self) -> (Self, Self) {
            let mask = Self::splat16(0xff);
            unsafe {
                let even = $pack(self.and(mask).0, other.and(mask).0);
                (Self(even), Self($pack(self.high_bytes().0, other.high_bytes().0)))
            }
        }
    };
}

impl Vector for Xmm {
    intrinsics!(xor = _mm_xor_si128);

    #[inline(always)]
    fn load_partial(bytes: &[u8]) -> Self {
        short_part(bytes)
    }
}

impl Parts for Xmm {
    #[inline(always)]
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self {
        Self(load_part(part(0)))
    }

    zips! {
        1 => _mm_unpacklo_epi8, _mm_unpackhi_epi8;
        2 => _mm_unpacklo_epi16, _mm_unpackhi_epi16;
        4 => _mm_unpacklo_epi32, _mm_unpackhi_epi32;
        _ => _mm_unpacklo_epi64, _mm_unpackhi_epi64;
    }
}

impl Vector for Ymm {
    intrinsics!(xor = _mm256_xor_si256);

    #[inline(always)]
    fn load_partial(bytes: &[u8]) -> Self {
        unsafe {
            Self(match bytes.split_first_chunk() {
                Some((first, rest)) => _mm256_setr_m128i(load_part(first), short_part(rest)),
                None => _mm256_zextsi128_si256(short_part(bytes)),
            })
        }
    }
}

impl Parts for Ymm {
    #[inline(always)]
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self {
        unsafe { Self(_mm256_setr_m128i(load_part(part(0)), load_part(part(1)))) }
    }

    zips! {
        1 => _mm256_unpacklo_epi8, _mm256_unpackhi_epi8;
        2 => _mm256_unpacklo_epi16, _mm256_unpackhi_epi16;
        4 => _mm256_unpacklo_epi32, _mm256_unpackhi_epi32;
        _ => _mm256_unpacklo_epi64, _mm256_unpackhi_epi64;
    }

    streams!(_mm256_stream_si256);
}

impl Register for Ymm {
    type Part = Xmm;
    const SHORTEST_RUN: usize = 7;

    #[inline(always)]
    fn broadcast(part: &[u8; 16]) -> Self {
        unsafe { Self(_mm256_broadcastsi128_si256(load_part(part))) }
    }

    #[inline(always)]
    fn shift_out<const SIZE: usize>(self, value: Self) -> (Self, Self) {
        unsafe {
            let (doubled, tops) = match SIZE {
                1 => (self.add8(self), _mm256_cmpgt_epi8(_mm256_setzero_si256(), self.0)),
                _ => (self.add16(self), _mm256_srai_epi16::<15>(self.0)),
            };
            (doubled, value.and(Self(tops)))
        }
    }

    #[inline(always)]
    fn splat32(lanes: u32) -> Self {
        unsafe { Self(_mm256_set1_epi32(lanes as i32)) }
    }

    intrinsics! {
        and = _mm256_and_si256, pick = _mm256_shuffle_epi8,
        add8 = _mm256_add_epi8, saturating_add8 = _mm256_adds_epu8, sub8 = _mm256_sub_epi8,
        min8 = _mm256_min_epu8,
        add16 = _mm256_add_epi16, sub16 = _mm256_sub_epi16, mul16 = _mm256_mullo_epi16,
        mul_high16 = mul_high_ymm, min16 = _mm256_min_epu16
    }

    shifts!(_mm256_srli_epi16, _mm256_slli_epi16, _mm256_packus_epi16);
}

impl Affine for Ymm {
    #[inline(always)]
    fn splat(matrix: u64) -> Self {
        unsafe { Self(_mm256_set1_epi64x(matrix as i64)) }
    }

    #[inline(always)]
    fn transform(self, matrices: Self) -> Self {
        unsafe { Self(_mm256_gf2p8affine_epi64_epi8::<0>(self.0, matrices.0)) }
    }

    intrinsics!(aes_product = _mm256_gf2p8mul_epi8);
}

impl Vector for Zmm {
    intrinsics!(xor = _mm512_xor_si512);

    // The masks keep both accesses within `bytes`.
    #[inline(always)]
    fn load_partial(bytes: &[u8]) -> Self {
        unsafe { Self(_mm512_maskz_loadu_epi8(first_bytes(bytes.len()), bytes.as_ptr().cast())) }
    }

    #[inline(always)]
    fn store_partial(self, bytes: &mut [u8]) {
        let mask = first_bytes(bytes.len());
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask, self.0) }
    }
}

#[inline(always)]
fn first_bytes(count: usize) -> u64 {
    (1 << (count & 63)) - 1
}

impl Parts for Zmm {
    #[inline(always)]
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self {
        unsafe {
            let one = _mm512_castsi128_si512(load_part(part(0)));
            let two = _mm512_inserti32x4::<1>(one, load_part(part(1)));
            let three = _mm512_inserti32x4::<2>(two, load_part(part(2)));
            Self(_mm512_inserti32x4::<3>(three, load_part(part(3))))
        }
    }

    zips! {
        1 => _mm512_unpacklo_epi8, _mm512_unpackhi_epi8;
        2 => _mm512_unpacklo_epi16, _mm512_unpackhi_epi16;
        4 => _mm512_unpacklo_epi32, _mm512_unpackhi_epi32;
        _ => _mm512_unpacklo_epi64, _mm512_unpackhi_epi64;
    }

    streams!(_mm512_stream_si512);
}

impl Register for Zmm {
    type Part = Xmm;
    const SHORTEST_RUN: usize = 5;

    #[inline(always)]
    fn broadcast(part: &[u8; 16]) -> Self {
        unsafe { Self(_mm512_broadcast_i32x4(load_part(part))) }
    }

    #[inline(always)]
    fn shift_out<const SIZE: usize>(self, value: Self) -> (Self, Self) {
        unsafe {
            match SIZE {
                1 => (
                    self.add8(self),
                    Self(_mm512_maskz_mov_epi8(_mm512_movepi8_mask(self.0), value.0)),
                ),
                _ => (self.add16(self), value.and(Self(_mm512_srai_epi16::<15>(self.0)))),
            }
        }
    }

    #[inline(always)]
    fn splat32(lanes: u32) -> Self {
        unsafe { Self(_mm512_set1_epi32(lanes as i32)) }
    }

    intrinsics! {
        and = _mm512_and_si512, pick = _mm512_shuffle_epi8,
        add8 = _mm512_add_epi8, saturating_add8 = _mm512_adds_epu8, sub8 = _mm512_sub_epi8,
        min8 = _mm512_min_epu8,
        add16 = _mm512_add_epi16, sub16 = _mm512_sub_epi16, mul16 = _mm512_mullo_epi16,
        mul_high16 = mul_high_zmm, min16 = _mm512_min_epu16
    }

    shifts!(_mm512_srli_epi16, _mm512_slli_epi16, _mm512_packus_epi16);
}

impl Affine for Zmm {
    #[inline(always)]
    fn splat(matrix: u64) -> Self {
        unsafe { Self(_mm512_set1_epi64(matrix as i64)) }
    }

    #[inline(always)]
    fn transform(self, matrices: Self) -> Self {
        unsafe { Self(_mm512_gf2p8affine_epi64_epi8::<0>(self.0, matrices.0)) }
    }

    intrinsics!(aes_product = _mm512_gf2p8mul_epi8);
}
