//! Loops over fixed-size tiles of slices, in the form that the compiler turns into vector code.

use std::hint::black_box;

/// Runs `body` on tiles that cover `0..len`: `N` is a constant in it, and `at` the tile's start.
macro_rules! for_tiles {
    ($at:ident, $n:ident in [$($size:literal),*] over $len:expr => $body:block) => {{
        let (len, mut $at) = ($len, 0);
        $(while $at + $size <= len {
            const $n: usize = $size;
            $body
            $at += $size;
            super::tiles::keep_loop_scalar();
        })*
    }};
}
pub(super) use for_tiles;

/// Stops the compiler from vectorising across tiles, with gathers, instead of within them.
#[inline(always)]
pub(super) fn keep_loop_scalar() {
    black_box(());
}

#[inline(always)]
pub(super) fn tile<const N: usize, S: Copy>(slice: &[S], at: usize) -> [S; N] {
    *slice[at..].first_chunk().expect("a whole tile")
}

/// dst = f(dst, a, b)
#[inline(always)]
pub(super) fn update<S: Copy>(dst: &mut [S], a: &[S], b: &[S], f: impl Fn(S, S, S) -> S) {
    for_tiles!(at, N in [32, 8, 1] over dst.len() => {
        let (mut d, a, b) = (tile::<N, S>(dst, at), tile::<N, S>(a, at), tile::<N, S>(b, at));
        for i in 0..N {
            d[i] = f(d[i], a[i], b[i]);
        }
        dst[at..at + N].copy_from_slice(&d);
    });
}

/// (low, high) = f(low, high), for the halves of `block`.
#[inline(always)]
pub(super) fn update_halves<S: Copy>(block: &mut [S], f: impl Fn(S, S) -> (S, S)) {
    let (low, high) = block.split_at_mut(block.len() / 2);
    for_tiles!(at, N in [16, 1] over low.len() => {
        let (mut l, mut h) = (tile::<N, S>(low, at), tile::<N, S>(high, at));
        for i in 0..N {
            (l[i], h[i]) = f(l[i], h[i]);
        }
        low[at..at + N].copy_from_slice(&l);
        high[at..at + N].copy_from_slice(&h);
    });
}
