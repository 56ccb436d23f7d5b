//! The integer types that hold field elements.

use std::fmt::{Debug, Display};
use std::hash::Hash;

/// Storage for one element. Σ cᵢ zⁱ is held as Σ cᵢ pⁱ, exactly as on the wire.
pub trait Symbol: bytemuck::Pod + Ord + Hash + Debug + Display + Default + Send + Sync {
    const ZERO: Self;
    const ONE: Self;

    /// Keeps the low bits of `value`.
    fn from_u64(value: u64) -> Self;
    fn to_u64(self) -> u64;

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
        }
    )*};
}

// `u64` serves only the quadratic extensions of large fields.
symbols!(u8, u16, u32, u64);
