//! The integer types that hold field elements.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;

use super::{CustomArithmetic, Field, Simd};

/// Storage for one element. Σ cᵢ zⁱ is held as Σ cᵢ pⁱ, exactly as on the wire.
pub trait Symbol: bytemuck::Pod + Ord + Hash + Debug + Display + Default + Send + Sync {
    const ZERO: Self;
    const ONE: Self;

    /// Keeps the low bits of `value`.
    fn from_u64(value: u64) -> Self;
    fn to_u64(self) -> u64;

    // These two serve `Field`'s constructors. They are not generic, so every kernel is compiled in
    // this crate and at its level of optimisation, whoever makes the field.
    fn field(p: u32, modulus: &[u32], simd: Simd) -> Field<Self>;
    fn custom_field(p: u32, order: u64, ops: Arc<dyn CustomArithmetic<Self>>) -> Field<Self>;

    #[inline(always)]
    fn new(value: u32) -> Self {
        Self::from_u64(value.into())
    }

    #[inline(always)]
    fn get(self) -> u32 {
        self.to_u64() as u32
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.to_u64() as usize
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == Self::ZERO
    }
}

macro_rules! symbols {
    ($($integer:ty),*) => {$(
        impl Symbol for $integer {
            const ZERO: Self = 0;
            const ONE: Self = 1;

            #[inline(always)]
            fn from_u64(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_u64(self) -> u64 {
                self.into()
            }

            #[inline(never)]
            fn field(p: u32, modulus: &[u32], simd: Simd) -> Field<Self> {
                Field::with_tables(p, modulus, simd)
            }

            #[inline(never)]
            fn custom_field(
                p: u32,
                order: u64,
                ops: Arc<dyn CustomArithmetic<Self>>,
            ) -> Field<Self> {
                Field::with_arithmetic(p, order, ops)
            }
        }
    )*};
}

// `u64` serves only the quadratic extensions of large fields.
symbols!(u8, u16, u32, u64);
