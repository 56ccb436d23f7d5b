//! What the kernels ask of a vector register.
//!
//! The methods are safe to call only because nothing outside an instruction set's compiled kernels
//! can name a register type.

use bytemuck::{Pod, Zeroable, bytes_of, bytes_of_mut};

/// Bytes that are loaded, stored and added as one.
pub(super) trait Vector: Pod + Send + Sync {
    const BYTES: usize = size_of::<Self>();

    fn xor(self, other: Self) -> Self;

    /// Loads fewer than [`Vector::BYTES`] bytes, and zeros.
    #[inline(always)]
    fn load_partial(bytes: &[u8]) -> Self {
        let mut vector = Self::zeroed();
        bytes_of_mut(&mut vector)[..bytes.len()].copy_from_slice(bytes);
        vector
    }

    #[inline(always)]
    fn store_partial(self, bytes: &mut [u8]) {
        bytes.copy_from_slice(&bytes_of(&self)[..bytes.len()]);
    }

    /// Loads as much of `bytes` as fits.
    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        match bytes.get(..Self::BYTES) {
            Some(whole) => bytemuck::pod_read_unaligned(whole),
            None => Self::load_partial(bytes),
        }
    }

    /// Stores as much as `bytes` holds.
    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        match bytes.get_mut(..Self::BYTES) {
            Some(whole) => whole.copy_from_slice(bytes_of(&self)),
            None => self.store_partial(bytes),
        }
    }
}

/// A register of one or more 16-byte parts, which shuffles treat separately.
pub(super) trait Register: Vector {
    /// Runs of fewer symbols than this are quicker one at a time.
    const SHORTEST_RUN: usize;

    /// Makes a register of `part(0)`, `part(1)`, ...
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self;
    fn store_part(self, part: usize, bytes: &mut [u8; 16]);
    fn broadcast(part: &[u8; 16]) -> Self;
    /// The low and the high four bits of each byte.
    fn nibbles(self) -> (Self, Self);
    /// Each byte of `indices`, below 16, picks a byte of its part of `self`.
    fn pick(self, indices: Self) -> Self;
    /// Alternates the elements of `SIZE` bytes of two registers: their low halves, then their high ones.
    fn zip<const SIZE: usize>(self, other: Self) -> (Self, Self);
    /// The even and the odd bytes of two registers: undoes `zip::<1>`.
    fn unzip(self, other: Self) -> (Self, Self);

    /// Doubles each element of `SIZE` bytes, and gives `value` where its top bit was set, else 0.
    fn shift_out<const SIZE: usize>(self, value: Self) -> (Self, Self);

    // Wrapping arithmetic on unsigned 16-bit lanes.
    fn splat32(lanes: u32) -> Self;
    fn add16(self, other: Self) -> Self;
    fn sub16(self, other: Self) -> Self;
    fn mul16(self, other: Self) -> Self;
    fn mul_high16(self, other: Self) -> Self;
    fn min16(self, other: Self) -> Self;
}

/// As many 16-bit lanes as a register has bytes.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Words<R>(pub [R; 2]);

macro_rules! lanewise {
    ($($name:ident = $operation:ident),*) => {$(
        #[inline(always)]
        pub fn $name(self, other: Self) -> Self {
            Self([self.0[0].$operation(other.0[0]), self.0[1].$operation(other.0[1])])
        }
    )*};
}

impl<R: Register> Words<R> {
    #[inline(always)]
    pub fn splat(value: u16) -> Self {
        Self([R::splat32(u32::from(value) * 0x10001); 2])
    }

    lanewise!(add = add16, sub = sub16, mul = mul16, mul_high = mul_high16, min = min16);
}

/// Implements methods of two registers by one intrinsic each.
macro_rules! intrinsics {
    ($($name:ident = $intrinsic:ident),*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            unsafe { bytemuck::cast($intrinsic(bytemuck::cast(self), bytemuck::cast(other))) }
        }
    )*};
}
pub(super) use intrinsics;

impl<R: Register> Vector for [R; 2] {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        [self[0].xor(other[0]), self[1].xor(other[1])]
    }

    #[inline(always)]
    fn load_partial(bytes: &[u8]) -> Self {
        match bytes.get(R::BYTES..) {
            Some(rest) if !rest.is_empty() => [R::load(bytes), R::load_partial(rest)],
            _ => [R::load(bytes), R::zeroed()],
        }
    }

    #[inline(always)]
    fn store_partial(self, bytes: &mut [u8]) {
        self[0].store(bytes);
        if bytes.len() > R::BYTES {
            self[1].store_partial(&mut bytes[R::BYTES..]);
        }
    }
}
