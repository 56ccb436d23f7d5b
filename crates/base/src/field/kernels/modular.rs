//! Kernels for primes from 257 to 2^31, in 32-bit lanes with Shoup's product by a constant. They
//! are loops over tiles of a fixed size, which the compiler turns into vector code.

use super::{Fold, Kernels};
use crate::field::Symbol;
use crate::field::scalar::Prime;

/// Runs `body` on tiles that cover `0..len`: `N` is a constant in it, and `at` the tile's start.
macro_rules! for_tiles {
    ($at:ident, $n:ident in [$($size:literal),*] over $len:expr => $body:block) => {{
        let (len, mut $at) = ($len, 0);
        $(while len - $at >= $size {
            const $n: usize = $size;
            $body
            $at += $size;
            keep_loop_scalar();
        })*
    }};
}

/// Stops the compiler from vectorising across tiles, with gathers, instead of within them.
#[inline(always)]
fn keep_loop_scalar() {
    std::hint::black_box(());
}

#[inline(always)]
fn tile<const N: usize, S: Copy>(slice: &[S], at: usize) -> [S; N] {
    *slice[at..].first_chunk().expect("a whole tile")
}

/// dst = f(dst, a, b)
#[inline(always)]
fn update<S: Symbol>(dst: &mut [S], a: &[S], b: &[S], f: impl Fn(u32, u32, u32) -> u32) {
    for_tiles!(at, N in [16, 4, 1] over dst.len() => {
        let (mut d, a, b) = (tile::<N, S>(dst, at), tile::<N, S>(a, at), tile::<N, S>(b, at));
        for i in 0..N {
            d[i] = S::new(f(d[i].get(), a[i].get(), b[i].get()));
        }
        dst[at..at + N].copy_from_slice(&d);
    });
}

/// (low, high) = f(low, high), for the halves of `block`.
#[inline(always)]
fn update_halves<S: Symbol>(block: &mut [S], f: impl Fn(u32, u32) -> (u32, u32)) {
    let (low, high) = block.split_at_mut(block.len() / 2);
    for_tiles!(at, N in [16, 1] over low.len() => {
        let (mut l, mut h) = (tile::<N, S>(low, at), tile::<N, S>(high, at));
        for i in 0..N {
            let (new_low, new_high) = f(l[i].get(), h[i].get());
            (l[i], h[i]) = (S::new(new_low), S::new(new_high));
        }
        low[at..at + N].copy_from_slice(&l);
        high[at..at + N].copy_from_slice(&h);
    });
}

/// c and ⌊c·2^32 / p⌋.
type Factor = (u32, u32);

#[derive(Clone, Copy)]
pub(super) struct Modular {
    prime: Prime,
    /// The factors 1 and 2^32, which reduce the halves of a sum.
    one: Factor,
    word: Factor,
    /// How many products a sum takes between two calls of `shrink`.
    capacity: usize,
}

impl Modular {
    pub fn new(p: u32) -> Self {
        let (prime, wide) = (Prime::new(p), u64::from(p));
        let capacity = ((wide << 32) / (wide - 1).pow(2)) as usize;
        let this = Self { prime, one: (0, 0), word: (0, 0), capacity };
        Self { one: this.factor(1), word: this.factor(prime.reduce(1 << 32)), ..this }
    }

    #[inline(always)]
    fn factor(self, c: u32) -> Factor {
        let (shifted, p) = (u64::from(c) << 32, u64::from(self.prime.p));
        let rough = self.prime.rough_quotient(shifted);
        (c, (rough + u64::from(shifted - rough * p >= p)) as u32)
    }

    #[inline(always)]
    fn times(self, (c, scaled): Factor, a: u32) -> u32 {
        let quotient = ((u64::from(a) * u64::from(scaled)) >> 32) as u32;
        self.prime.trim(a.wrapping_mul(c).wrapping_sub(quotient.wrapping_mul(self.prime.p)))
    }

    /// From below p·2^33 to below p·2^32.
    #[inline(always)]
    fn shrink(self, sum: u64) -> u64 {
        sum.min(sum.wrapping_sub(u64::from(self.prime.p) << 32))
    }

    #[inline(always)]
    fn reduce(self, sum: u64) -> u32 {
        self.prime.add(self.times(self.word, (sum >> 32) as u32), self.times(self.one, sum as u32))
    }

    #[inline(always)]
    fn product(self, a: u32, b: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b))
    }
}

impl<S: Symbol> Kernels<S> for Modular {
    fn symbol_cost(&self) -> f64 {
        0.06
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        let prime = self.prime;
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| prime.add(d, s),
        );
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        let prime = self.prime;
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| prime.sub(d, s),
        );
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        let (this, c) = (*self, self.factor(c.get()));
        for d in dst {
            *d = S::new(this.times(c, d.get()));
        }
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        let (this, c) = (*self, self.factor(c.get()));
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| this.prime.add(d, this.times(c, s)),
        );
    }

    #[inline(always)]
    fn mul(&self, dst: &mut [S], src: &[S]) {
        let this = *self;
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| this.product(d, s),
        );
    }

    #[inline(always)]
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        let this = *self;
        update(
            dst,
            a,
            b,
            #[inline(always)]
            |d, a, b| this.prime.add(d, this.product(a, b)),
        );
    }

    #[inline(always)]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        // The halves of fewer than 2^32 products cannot overflow their sums.
        let (mut low, mut high) = (0u64, 0u64);
        for (a, b) in a.iter().zip(b) {
            let product = u64::from(a.get()) * u64::from(b.get());
            (low, high) =
                (low.wrapping_add(product & 0xffff_ffff), high.wrapping_add(product >> 32));
        }
        S::new(self.prime.add(self.times(self.word, self.reduce(high)), self.reduce(low)))
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        let this = *self;
        for_tiles!(at, N in [32, 16, 4, 1] over width => {
            for (row, factors) in dst.chunks_exact_mut(width).zip(matrix.chunks_exact(offsets.len())) {
                let (mut sums, mut room) = ([0u64; N], this.capacity);
                for (c, offset) in factors.iter().zip(offsets) {
                    if room == 0 {
                        room = this.capacity;
                        for sum in &mut sums {
                            *sum = this.shrink(*sum);
                        }
                    }
                    let term = tile::<N, S>(src, offset + at);
                    for i in 0..N {
                        sums[i] = sums[i].wrapping_add(u64::from(c.get()) * u64::from(term[i].get()));
                    }
                    room = room.wrapping_sub(1);
                    keep_loop_scalar();
                }
                let mut d = tile::<N, S>(row, at);
                for i in 0..N {
                    d[i] = S::new(this.prime.add(d[i].get(), this.reduce(sums[i])));
                }
                row[at..at + N].copy_from_slice(&d);
            }
        });
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        for block in data.chunks_exact_mut(runs.block) {
            match runs.split(block) {
                (dst, None) => self.scale(dst, S::new(self.prime.add(c.get(), 1))),
                (dst, Some(src)) => self.add_scaled(dst, c, src),
            }
        }
    }

    #[inline(always)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let this = *self;
        for (block, t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            let t = this.factor(t.get());
            update_halves(
                block,
                #[inline(always)]
                |low, high| {
                    let product = this.times(t, high);
                    (this.prime.add(low, product), this.prime.sub(low, product))
                },
            );
        }
    }

    #[inline(always)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let this = *self;
        for (block, t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            let t = this.factor(t.get());
            update_halves(
                block,
                #[inline(always)]
                |low, high| (this.prime.add(low, high), this.times(t, this.prime.sub(low, high))),
            );
        }
    }
}
