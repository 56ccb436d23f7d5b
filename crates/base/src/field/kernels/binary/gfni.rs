//! Products in GF(2^m) as 8×8 bit matrices, which serve any modulus.

use std::marker::PhantomData;
use std::sync::Arc;

use super::{Binary, Multiplier, Product, Sharing, linear_table};
use crate::field::Symbol;
use crate::field::kernels::portable::Portable;
use crate::field::kernels::register::Register;
use crate::field::kernels::{InstructionSet, Kernels};

pub(in crate::field::kernels) trait Affine: Register {
    fn splat(matrix: u64) -> Self;
    /// Multiplies each byte by the bit matrix in its eight bytes of `matrices`.
    fn transform(self, matrices: Self) -> Self;
    /// The bytes' products modulo z⁸ + z⁴ + z³ + z + 1.
    fn aes_product(self, other: Self) -> Self;
}

/// # Safety
/// The CPU must have `I`.
pub(in crate::field::kernels) unsafe fn select<S: Symbol, I: InstructionSet<Register: Affine>>(
    portable: Portable<S>,
    modulus: &[u32],
) -> Arc<dyn Kernels<S>> {
    // SAFETY: passed on to the caller.
    unsafe {
        if const { size_of::<S>() == 1 } {
            I::compile(Binary::<S, Matrices8<I::Register>>::new(portable, modulus))
        } else {
            I::compile(Binary::<S, Matrices16<I::Register>>::new(portable, modulus))
        }
    }
}

/// The instruction's form of a linear map on bytes: row 7 − i gives bit i of the image.
fn bit_matrix(image_of_bit: impl Fn(usize) -> u32) -> [u8; 8] {
    let images: [u32; 8] = std::array::from_fn(image_of_bit);
    std::array::from_fn(|row| (0..8).map(|bit| ((images[bit] >> (7 - row) & 1) as u8) << bit).sum())
}

/// The block of the product by `c` that takes byte `from` of a symbol to byte `to`.
fn product_block(product: Product, degree: usize, c: u32, from: usize, to: usize) -> [u8; 8] {
    bit_matrix(|bit| match 8 * from + bit {
        bit if bit < degree => product(c, 1 << bit) >> (8 * to),
        _ => 0,
    })
}

/// The matrices into and out of the instruction's own field, if that contains ours.
fn aes_embedding(modulus: &[u32]) -> Option<[u64; 2]> {
    let degree = modulus.len() - 1;
    if 8 % degree != 0 {
        return None;
    }
    let mul = |a: u32, b: u32| {
        (0..8).rev().fold(0, |sum, bit| (sum << 1) ^ ((sum >> 7) * 0x11b) ^ (a * (b >> bit & 1)))
    };
    let at = |x, bits: &mut dyn Iterator<Item = u32>| bits.fold(0, |sum, bit| mul(sum, x) ^ bit);
    let root = (0..256).find(|&x| at(x, &mut modulus.iter().rev().copied()) == 0)?;
    // Complete the powers of the root to a basis, and note where each byte comes from.
    let mut images = vec![0];
    let powers = std::iter::successors(Some(1), |&power| Some(mul(power, root)));
    for vector in powers.take(degree).chain((0..8).map(|bit| 1 << bit)) {
        if !images.contains(&vector) {
            images.extend(images.clone().iter().map(|image| image ^ vector));
        }
    }
    let preimage =
        |bit: usize| images.iter().position(|&image| image == 1 << bit).unwrap_or(0) as u32;
    Some([bit_matrix(|bit| images[1 << bit]), bit_matrix(preimage)].map(u64::from_le_bytes))
}

struct Matrices8<R> {
    matrices: Box<[[u8; 8]; 256]>,
    embedding: Option<[u64; 2]>,
    register: PhantomData<R>,
}

impl<R: Affine> Multiplier for Matrices8<R> {
    type Register = R;
    type Vector = R;
    type Factor = R;
    type Operand = R;
    const SYMBOL_COST: f64 = 0.007;
    const SHARING: Sharing = Sharing::None;

    fn new(modulus: &[u32], product: Product) -> Self {
        let degree = modulus.len() - 1;
        Self {
            matrices: linear_table(degree, |c| product_block(product, degree, c, 0, 0)),
            embedding: aes_embedding(modulus),
            register: PhantomData,
        }
    }

    #[inline(always)]
    fn factor(&self, c: u32) -> R {
        R::splat(u64::from_le_bytes(self.matrices[c as usize & 0xff]))
    }

    #[inline(always)]
    fn operand(vector: R) -> R {
        vector
    }

    #[inline(always)]
    fn term(factor: R, vector: R) -> R {
        vector.transform(factor)
    }

    #[inline(always)]
    fn product(&self, a: R, b: R) -> Option<R> {
        let [into, back] = self.embedding?;
        let (into, back) = (R::splat(into), R::splat(back));
        Some(a.transform(into).aes_product(b.transform(into)).transform(back))
    }
}

/// Works on eight low bytes beside their eight high bytes, each group with its own matrix.
struct Matrices16<R> {
    /// For each byte of the constant: the two blocks that keep a byte's place, then the two that cross.
    matrices: [Box<[[u8; 32]; 256]>; 2],
    register: PhantomData<R>,
}

const LOW_THEN_HIGH: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
const HIGH_THEN_LOW: [u8; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 0, 2, 4, 6, 8, 10, 12, 14];
const REJOINED: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];

impl<R: Affine> Multiplier for Matrices16<R> {
    type Register = R;
    type Vector = R;
    type Factor = [R; 2];
    type Operand = [R; 2];
    const SYMBOL_COST: f64 = 0.02;
    const SHARING: Sharing = Sharing::InRegisters;

    fn new(modulus: &[u32], product: Product) -> Self {
        let degree = modulus.len() - 1;
        let matrices = [0, 8].map(|shift| {
            linear_table(degree.saturating_sub(shift), |c| {
                let block = |(from, to)| product_block(product, degree, c << shift, from, to);
                bytemuck::cast([(0, 0), (1, 1), (1, 0), (0, 1)].map(block))
            })
        });
        Self { matrices, register: PhantomData }
    }

    #[inline(always)]
    fn factor(&self, c: u32) -> [R; 2] {
        let low = self.matrices[0][c as usize & 0xff].as_chunks().0;
        let high = self.matrices[1][(c as usize >> 8) & 0xff].as_chunks().0;
        [
            R::broadcast(&low[0]).xor(R::broadcast(&high[0])),
            R::broadcast(&low[1]).xor(R::broadcast(&high[1])),
        ]
    }

    #[inline(always)]
    fn operand(vector: R) -> [R; 2] {
        [vector.pick(R::broadcast(&LOW_THEN_HIGH)), vector.pick(R::broadcast(&HIGH_THEN_LOW))]
    }

    #[inline(always)]
    fn term([straight, crossed]: [R; 2], [in_order, swapped]: [R; 2]) -> R {
        in_order.transform(straight).xor(swapped.transform(crossed))
    }

    #[inline(always)]
    fn finish(sum: R) -> R {
        sum.pick(R::broadcast(&REJOINED))
    }
}
