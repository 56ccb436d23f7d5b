//! Chooses a field's kernels, by its kind and the CPU's instruction set.

use std::sync::Arc;

use super::binary::Binary;
#[cfg(target_arch = "x86_64")]
use super::binary::gfni;
use super::binary::nibbles::{Nibbles8, Nibbles16};
use super::digits::Digits;
use super::modular::Modular;
#[cfg(target_arch = "aarch64")]
use super::neon;
use super::portable::Portable;
use super::simd::Simd;
use super::small_extension::{self, SmallExtension};
use super::small_prime::SmallPrime;
#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{InstructionSet, Kernels};
use crate::field::Symbol;
use crate::field::scalar::Scalars;

pub(in crate::field) fn select<S: Symbol>(
    scalars: &Arc<Scalars<S>>,
    p: u32,
    modulus: &[u32],
    simd: Simd,
) -> Arc<dyn Kernels<S>> {
    assert!(simd.is_available(), "this CPU lacks {simd}");
    let portable = Portable { scalars: scalars.clone(), binary: p == 2 };
    // SAFETY: the assertion above.
    unsafe {
        match simd {
            // Constant conditions keep kernels for impossible widths out of the binary.
            _ if const { size_of::<S>() > 4 } => Arc::new(portable),
            #[cfg(target_arch = "x86_64")]
            Simd::Gfni if const { size_of::<S>() < 4 } && p == 2 => {
                gfni::select::<S, x86::Avx512Gfni>(portable, modulus)
            }
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2Gfni if const { size_of::<S>() < 4 } && p == 2 => {
                gfni::select::<S, x86::Avx2Gfni>(portable, modulus)
            }
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 | Simd::Gfni => vectorised::<S, x86::Avx512>(portable, p, modulus),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 | Simd::Avx2Gfni => vectorised::<S, x86::Avx2>(portable, p, modulus),
            #[cfg(target_arch = "aarch64")]
            Simd::Neon => vectorised::<S, neon::Neon>(portable, p, modulus),
            _ => Arc::new(portable),
        }
    }
}

/// # Safety
/// The CPU must have `I`.
unsafe fn vectorised<S: Symbol, I: InstructionSet>(
    portable: Portable<S>,
    p: u32,
    modulus: &[u32],
) -> Arc<dyn Kernels<S>> {
    let degree = modulus.len() - 1;
    // SAFETY: passed on to the caller.
    unsafe {
        if const { size_of::<S>() == 1 } && p == 2 {
            I::compile(Binary::<S, Nibbles8<I::Register>>::new(portable, modulus))
        } else if const { size_of::<S>() == 2 } && p == 2 {
            I::compile(Binary::<S, Nibbles16<I::Register>>::new(portable, modulus))
        } else if const { size_of::<S>() > 1 } && degree == 1 && p > 2 {
            I::compile(Modular::new(p))
        } else if const { size_of::<S>() == 1 } && degree == 1 {
            I::compile(SmallPrime::<S, I::Register>::new(portable, p))
        } else if const { size_of::<S>() == 1 } {
            match small_extension::groups(p, degree) {
                1 => I::compile(SmallExtension::<S, I::Register, 1>::new(portable, p, degree)),
                2 => I::compile(SmallExtension::<S, I::Register, 2>::new(portable, p, degree)),
                _ => I::compile(SmallExtension::<S, I::Register, 3>::new(portable, p, degree)),
            }
        } else if const { size_of::<S>() == 2 } && degree == 2 {
            I::compile(Digits::<S, I::Register, 2>::new(portable, p, degree))
        } else if const { size_of::<S>() == 2 } {
            I::compile(Digits::<S, I::Register, 0>::new(portable, p, degree))
        } else {
            Arc::new(portable)
        }
    }
}
