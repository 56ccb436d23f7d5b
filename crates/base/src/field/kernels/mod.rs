//! The inner loops of everything, on whole slices.
//!
//! A kernel is written once per kind of field, fully inlined, and compiled once per instruction
//! set by [`compile_for`]. It reaches the vector registers through [`Register`].
#![allow(unsafe_code)]

mod binary;
mod cantor;
mod carryless;
mod digits;
mod hamming;
mod modular;
#[cfg(target_arch = "aarch64")]
mod neon;
mod panels;
mod portable;
mod prefetch;
mod register;
mod select;
mod simd;
mod small_extension;
mod small_prime;
mod tiles;
mod transpose;
mod unpack;
mod walk;
#[cfg(target_arch = "x86_64")]
mod x86;
mod zeros;

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Symbol, WordMap};
pub use carryless::Carryless;
pub use hamming::{COUNTERS, Closest, HammingTable};
pub use prefetch::{fetch_rows_soon, fetch_soon};
use register::Register;
pub(super) use select::select;
pub use simd::Simd;
pub use transpose::can_stream;
pub use unpack::unpack_bits;
pub use walk::{Chain, Hit, Walker};
pub use zeros::zeros_among;

/// Two runs of `len` symbols in each block of `block`: either the same, or apart.
#[derive(Clone, Copy, Debug)]
pub struct Fold {
    pub block: usize,
    pub to: usize,
    pub from: usize,
    pub len: usize,
}

impl Fold {
    /// The run to change, and the one to read if it is another.
    #[inline(always)]
    fn split<S>(self, block: &mut [S]) -> (&mut [S], Option<&[S]>) {
        let (first, second) = block.split_at_mut(self.to.max(self.from));
        let second = &mut second[..self.len];
        match self.to.cmp(&self.from) {
            Ordering::Equal => (second, None),
            Ordering::Less => (&mut first[self.to..][..self.len], Some(second)),
            Ordering::Greater => (second, Some(&first[self.from..][..self.len])),
        }
    }
}

/// See the methods of `Field` that call these. Paired slices are equally long.
pub(super) trait Kernels<S: Symbol>: Send + Sync {
    fn symbol_cost(&self) -> f64;
    fn add(&self, dst: &mut [S], src: &[S]);
    fn sub(&self, dst: &mut [S], src: &[S]);
    fn scale(&self, dst: &mut [S], c: S);
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]);
    fn mul(&self, dst: &mut [S], src: &[S]);
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]);
    fn dot(&self, a: &[S], b: &[S]) -> S;
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]);
    fn fold(&self, data: &mut [S], runs: Fold, c: S);
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]);
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]);

    /// There is a row and an offset. Tells whether it has done it.
    #[inline(always)]
    fn combine_into(&self, _dst: &mut [&mut [S]], _matrix: &[S], _src: &[S], _: &[usize]) -> bool {
        false
    }

    /// Tells whether it has done it.
    #[inline(always)]
    fn pivot(&self, _rows: &mut [S], _width: usize, _at: [usize; 2]) -> bool {
        false
    }

    fn streams_rows(&self) -> bool {
        false
    }

    /// There is a word and a row. Tells whether it has done it.
    #[inline(always)]
    fn map_words(&self, _dst: &mut [S], _map: &WordMap<S>, _src: &[S]) -> bool {
        false
    }

    /// The most layers that are worth doing in one pass.
    fn layer_depth(&self) -> usize {
        1
    }

    /// From two layers to `layer_depth`. Tells whether it has done them.
    #[inline(always)]
    fn layers(&self, _data: &mut [S], _twiddles: &[&[S]], _inverse: bool) -> bool {
        false
    }

    /// Tells whether it has done them.
    #[inline(always)]
    fn short_layers(&self, _data: &mut [S], _len: usize, _twiddles: [S; 3]) -> bool {
        false
    }

    fn cantor_levels(&self, data: &mut [u8], width: usize, inverse: bool) {
        match inverse {
            false => cantor::four_levels_singly::<false>(data, width),
            true => cantor::four_levels_singly::<true>(data, width),
        }
    }

    fn vector_bytes(&self) -> usize {
        16
    }

    fn interleave(&self, lanes: &mut [S], rows: &[u32], words: &[S]) {
        transpose::interleave_singly(lanes, rows, words);
    }

    fn deinterleave(&self, lanes: &[S], rows: &[u32], words: &mut [S], _streaming: bool) {
        transpose::deinterleave_singly(lanes, rows, words);
    }
}

/// A way to compile kernels, with the registers that they may use.
trait InstructionSet {
    type Register: Register;

    /// # Safety
    /// The CPU must have the instruction set.
    unsafe fn compile<S: Symbol>(kernels: impl Kernels<S> + 'static) -> Arc<dyn Kernels<S>>;
}

/// Defines an [`InstructionSet`], whose kernels are inlined into functions with these features.
macro_rules! compile_for {
    ($name:ident, $features:literal, $register:ty) => {
        pub(super) struct $name<K = ()>(K);

        impl super::InstructionSet for $name {
            type Register = $register;

            unsafe fn compile<S: Symbol>(
                kernels: impl Kernels<S> + 'static,
            ) -> std::sync::Arc<dyn Kernels<S>> {
                std::sync::Arc::new($name(kernels))
            }
        }

        impl<S: Symbol, K: Kernels<S>> Kernels<S> for $name<K> {
            fn symbol_cost(&self) -> f64 {
                self.0.symbol_cost() * (64.0 / <$register>::BYTES as f64).sqrt()
            }

            fn layer_depth(&self) -> usize {
                self.0.layer_depth()
            }

            fn streams_rows(&self) -> bool {
                self.0.streams_rows()
            }

            fn vector_bytes(&self) -> usize {
                <$register>::BYTES
            }

            super::compile_for! { @methods $features,
                add(dst: &mut [S], src: &[S]) -> () = K::add;
                sub(dst: &mut [S], src: &[S]) -> () = K::sub;
                scale(dst: &mut [S], c: S) -> () = K::scale;
                add_scaled(dst: &mut [S], c: S, src: &[S]) -> () = K::add_scaled;
                mul(dst: &mut [S], src: &[S]) -> () = K::mul;
                add_products(dst: &mut [S], a: &[S], b: &[S]) -> () = K::add_products;
                dot(a: &[S], b: &[S]) -> S = K::dot;
                combine(dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize])
                    -> () = K::combine;
                combine_into(dst: &mut [&mut [S]], matrix: &[S], src: &[S], offsets: &[usize])
                    -> bool = K::combine_into;
                pivot(rows: &mut [S], width: usize, at: [usize; 2]) -> bool = K::pivot;
                map_words(dst: &mut [S], map: &super::WordMap<S>, src: &[S])
                    -> bool = K::map_words;
                fold(data: &mut [S], runs: super::Fold, c: S) -> () = K::fold;
                butterflies(data: &mut [S], half: usize, twiddles: &[S]) -> () = K::butterflies;
                inverse_butterflies(data: &mut [S], half: usize, twiddles: &[S])
                    -> () = K::inverse_butterflies;
                layers(data: &mut [S], twiddles: &[&[S]], inverse: bool) -> bool = K::layers;
                short_layers(data: &mut [S], len: usize, twiddles: [S; 3]) -> bool = K::short_layers;
                cantor_levels(data: &mut [u8], width: usize, inverse: bool)
                    -> () = K::cantor_levels;
            }

            fn interleave(&self, lanes: &mut [S], rows: &[u32], words: &[S]) {
                #[target_feature(enable = $features)]
                fn run<S: Symbol>(lanes: &mut [S], rows: &[u32], words: &[S]) {
                    super::transpose::interleave::<$register, S>(lanes, rows, words)
                }
                // SAFETY: only `compile` makes this type, and its caller vouched for the CPU.
                unsafe { run(lanes, rows, words) }
            }

            fn deinterleave(&self, lanes: &[S], rows: &[u32], words: &mut [S], streaming: bool) {
                #[target_feature(enable = $features)]
                fn run<S: Symbol>(lanes: &[S], rows: &[u32], words: &mut [S], streaming: bool) {
                    super::transpose::deinterleave::<$register, S>(lanes, rows, words, streaming)
                }
                // SAFETY: as above.
                unsafe { run(lanes, rows, words, streaming) }
            }
        }
    };
    (@methods $features:literal,
        $($method:ident($($argument:ident: $type:ty),*) -> $output:ty = $inner:path;)*
    ) => {$(
        fn $method(&self, $($argument: $type),*) -> $output {
            #[target_feature(enable = $features)]
            fn run<S: Symbol, K: Kernels<S>>(kernels: &K, $($argument: $type),*) -> $output {
                $inner(kernels, $($argument),*)
            }
            // SAFETY: only `compile` makes this type, and its caller vouched for the CPU.
            unsafe { run(&self.0, $($argument),*) }
        }
    )*};
}
use compile_for;
