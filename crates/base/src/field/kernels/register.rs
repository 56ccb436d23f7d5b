//! What the kernels ask of a vector register.
//!
//! The methods are safe to call only because nothing outside an instruction set's compiled kernels
//! can name a register type.

use bytemuck::{Pod, bytes_of, cast};

/// Runs `body` for each index below the constant `count`, at most 16, as straight code that keeps an
/// array in registers. The other copies are dropped before the optimiser has to read them.
macro_rules! unrolled {
    ($i:ident below $count:expr => $body:block) => {
        unrolled!($i, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($i:ident, $count:expr, $body:block, $($index:literal)*) => {
        $(if const { $index < $count } {
            let $i: usize = $index;
            $body
        })*
    };
}
pub(super) use unrolled;

/// Bytes that are loaded, stored and added as one.
pub(super) trait Vector: Pod + Send + Sync {
    const BYTES: usize = size_of::<Self>();

    fn xor(self, other: Self) -> Self;

    /// Loads fewer than [`Vector::BYTES`] bytes, and zeros.
    fn load_partial(bytes: &[u8]) -> Self;

    /// By two moves that overlap, as a call to copy would cost more than the arithmetic.
    #[inline(always)]
    fn store_partial(self, bytes: &mut [u8]) {
        #[inline(always)]
        fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
            let last = to.len() - N;
            to[..N].copy_from_slice(&from[..N]);
            to[last..].copy_from_slice(&from[last..][..N]);
        }
        match bytes.len() {
            16.. => ends::<16>(bytes, bytes_of(&self)),
            8.. => ends::<8>(bytes, bytes_of(&self)),
            4.. => ends::<4>(bytes, bytes_of(&self)),
            2.. => ends::<2>(bytes, bytes_of(&self)),
            1 => ends::<1>(bytes, bytes_of(&self)),
            0 => {}
        }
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

/// Fewer than 16 bytes, and zeros. It stays out of memory, where a wide load would wait for
/// narrow stores.
#[inline(always)]
pub(super) fn short_part<P: Pod>(bytes: &[u8]) -> P {
    #[inline(always)]
    fn at<const N: usize>(bytes: &[u8], start: usize) -> u64 {
        let mut word = [0; 8];
        word[..N].copy_from_slice(&bytes[start..][..N]);
        u64::from_le_bytes(word)
    }
    let len = bytes.len();
    cast(match len {
        9.. => [at::<8>(bytes, 0), at::<8>(bytes, len - 8) >> (8 * (16 - len))],
        4.. => [at::<4>(bytes, 0) | at::<4>(bytes, len - 4) << (8 * (len - 4)), 0],
        2.. => [at::<2>(bytes, 0) | at::<2>(bytes, len - 2) << (8 * (len - 2)), 0],
        1 => [at::<1>(bytes, 0), 0],
        0 => [0, 0],
    })
}

/// One or more 16-byte parts, which shuffles treat separately.
pub(super) trait Parts: Vector {
    /// Makes a register of `part(0)`, `part(1)`, ...
    fn from_parts<'a>(part: impl Fn(usize) -> &'a [u8; 16]) -> Self;
    /// Alternates the elements of `SIZE` bytes of two registers: their low halves, then their high ones.
    fn zip<const SIZE: usize>(self, other: Self) -> (Self, Self);

    /// A store that goes past the cache, if there is one.
    ///
    /// # Safety
    /// `to` must be valid and aligned, and not be read before [`Parts::end_stream`].
    #[inline(always)]
    unsafe fn stream(self, to: *mut Self) {
        unsafe { to.write(self) }
    }

    #[inline(always)]
    fn end_stream() {}
}

pub(super) trait Register: Parts {
    /// A register of one part.
    type Part: Parts;
    /// Runs of fewer symbols than this are quicker one at a time.
    const SHORTEST_RUN: usize;

    fn broadcast(part: &[u8; 16]) -> Self;
    fn splat32(lanes: u32) -> Self;
    fn and(self, other: Self) -> Self;
    /// The low and the high four bits of each byte.
    fn nibbles(self) -> (Self, Self);
    /// Each byte of `indices`, below 16, picks a byte of its part of `self`.
    fn pick(self, indices: Self) -> Self;
    /// The even and the odd bytes of two registers: undoes `zip::<1>`.
    fn unzip(self, other: Self) -> (Self, Self);

    /// Doubles each element of `SIZE` bytes, and gives `value` where its top bit was set, else 0.
    fn shift_out<const SIZE: usize>(self, value: Self) -> (Self, Self);

    // Arithmetic on unsigned lanes of 8 and of 16 bits, which wraps unless it says otherwise.
    fn add8(self, other: Self) -> Self;
    fn saturating_add8(self, other: Self) -> Self;
    fn sub8(self, other: Self) -> Self;
    fn min8(self, other: Self) -> Self;
    fn add16(self, other: Self) -> Self;
    fn sub16(self, other: Self) -> Self;
    fn mul16(self, other: Self) -> Self;
    fn mul_high16(self, other: Self) -> Self;
    fn min16(self, other: Self) -> Self;
    /// The high byte of each 16-bit lane, moved down.
    fn high_bytes(self) -> Self;
    /// The low byte of each 16-bit lane, moved up.
    fn raise_bytes(self) -> Self;

    #[inline(always)]
    fn splat8(lane: u8) -> Self {
        Self::splat32(u32::from(lane) * 0x101_0101)
    }

    #[inline(always)]
    fn splat16(lane: u16) -> Self {
        Self::splat32(u32::from(lane) * 0x1_0001)
    }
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

/// dst = f(dst, sources), a vector at a time, on equally long runs. `f` must work lane by lane.
#[inline(always)]
pub(super) fn update<V: Vector, S: Pod, const N: usize>(
    dst: &mut [S],
    sources: [&[S]; N],
    f: impl Fn(V, [V; N]) -> V,
) {
    let dst: &mut [u8] = bytemuck::cast_slice_mut(dst);
    let len = dst.len();
    assert!(sources.iter().all(|source| size_of_val(*source) == len));
    // Partial loads are long code, so they stand once, apart from the whole ones.
    let Some(last) = len.checked_sub(V::BYTES) else {
        let mut operands = [V::zeroed(); N];
        for (operand, source) in operands.iter_mut().zip(sources) {
            let source: &[u8] = bytemuck::cast_slice(source);
            // SAFETY: the assertion above.
            *operand = V::load_partial(unsafe { source.get_unchecked(..len) });
        }
        return f(V::load_partial(dst), operands).store_partial(dst);
    };
    let dst = dst.as_mut_ptr();
    let result = {
        #[inline(always)]
        |at: usize| {
            let mut operands = [V::zeroed(); N];
            // SAFETY: each call below has `at` at most `last`, where a whole vector still fits.
            unsafe {
                for (operand, source) in operands.iter_mut().zip(sources) {
                    *operand = source.as_ptr().byte_add(at).cast::<V>().read_unaligned();
                }
                f(dst.add(at).cast::<V>().read_unaligned(), operands)
            }
        }
    };
    // The last vector may overlap the one before it, so it is read first and written last.
    let (end, mut at) = (result(last), 0);
    // SAFETY: as for the loads.
    unsafe {
        while at < last {
            dst.add(at).cast::<V>().write_unaligned(result(at));
            at += V::BYTES;
        }
        dst.add(last).cast::<V>().write_unaligned(end);
    }
}
