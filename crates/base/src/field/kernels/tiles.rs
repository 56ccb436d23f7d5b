//! The arguments of `combine`, checked once, so that its tiles need no checks of their own.

use std::marker::PhantomData;

use bytemuck::cast_slice;

use super::register::Vector;
use crate::field::Symbol;

/// Columns are counted in bytes.
pub(super) struct Tiles<'a, S> {
    dst: *mut u8,
    pub width: usize,
    pub height: usize,
    pub matrix: &'a [S],
    src: &'a [u8],
    pub offsets: &'a [usize],
    borrow: PhantomData<&'a mut [S]>,
}

impl<'a, S: Symbol> Tiles<'a, S> {
    #[inline(always)]
    pub fn new(
        dst: &'a mut [S],
        width: usize,
        matrix: &'a [S],
        src: &'a [S],
        offsets: &'a [usize],
    ) -> Self {
        let height = if dst.len() == width { 1 } else { dst.len() / width };
        assert!(width <= src.len() && matrix.len() == height * offsets.len());
        for &offset in offsets {
            assert!(offset <= src.len() - width);
        }
        let (dst, width, src) = (dst.as_mut_ptr().cast(), width * size_of::<S>(), cast_slice(src));
        Self { dst, width, height, matrix, src, offsets, borrow: PhantomData }
    }

    /// A vector of one term. A `RAGGED` one may hold anything past the width.
    ///
    /// # Safety
    /// `offset` must be one of the offsets. The vector must end within the width, or if it is
    /// `RAGGED` start within it.
    #[inline(always)]
    pub unsafe fn source<V: Vector, const RAGGED: bool>(&self, offset: usize, at: usize) -> V {
        let start = offset * size_of::<S>() + at;
        match RAGGED {
            true => V::load(&self.src[start..]),
            false => unsafe { self.src.as_ptr().add(start).cast::<V>().read_unaligned() },
        }
    }

    /// # Safety
    /// The row must exist, and the vector lie as for [`Tiles::source`].
    #[inline(always)]
    pub unsafe fn load<V: Vector, const RAGGED: bool>(&self, row: usize, at: usize) -> V {
        unsafe {
            let place = self.dst.add(row * self.width + at);
            match RAGGED {
                true => V::load_partial(std::slice::from_raw_parts(place, self.width - at)),
                false => place.cast::<V>().read_unaligned(),
            }
        }
    }

    /// # Safety
    /// As for [`Tiles::load`].
    #[inline(always)]
    pub unsafe fn store<V: Vector, const RAGGED: bool>(&self, row: usize, at: usize, sum: V) {
        unsafe {
            let place = self.dst.add(row * self.width + at);
            match RAGGED {
                true => sum.store_partial(std::slice::from_raw_parts_mut(place, self.width - at)),
                false => place.cast::<V>().write_unaligned(sum),
            }
        }
    }
}

/// Covers `width` bytes with tiles of these numbers of vectors, of which the last must be 1, and then
/// a ragged one. The tile's size and whether it is ragged are constants.
macro_rules! across {
    ($width:expr, $step:expr, [$($size:literal),*], |$at:ident, $n:ident, $ragged:ident| $tile:expr) => {{
        let mut $at = 0;
        $(while $at + $size * $step <= $width {
            const $n: usize = $size;
            const $ragged: bool = false;
            $tile;
            $at += $size * $step;
        })*
        if $at < $width {
            const $n: usize = 1;
            const $ragged: bool = true;
            $tile;
        }
    }};
}
pub(super) use across;
