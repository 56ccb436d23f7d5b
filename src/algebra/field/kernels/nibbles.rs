//! Products by a constant of GF(2^m) through tables of 16 entries, one lookup for each nibble.

use std::marker::PhantomData;

use super::binary::{Multiplier, Product, linear_table};
use super::register::Register;

/// One byte of c·(v·z^(4·nibble)), for each v below 16 that keeps within the field.
fn nibble_table(product: Product, degree: usize, c: u32, nibble: usize, byte: usize) -> [u8; 16] {
    std::array::from_fn(|v| {
        let operand = ((v as u32) << (4 * nibble)) & ((1 << degree) - 1);
        (product(c, operand) >> (8 * byte)) as u8
    })
}

pub(super) struct Nibbles8<R> {
    tables: Box<[[u8; 32]; 256]>,
    register: PhantomData<R>,
}

impl<R: Register> Multiplier for Nibbles8<R> {
    type Register = R;
    type Vector = R;
    type Factor = [R; 2];
    type Operand = (R, R);
    const SYMBOL_COST: f64 = 0.012;
    const SHARES_OPERANDS: bool = true;

    fn new(modulus: &[u32], product: Product) -> Self {
        let degree = modulus.len() - 1;
        let of_bit =
            |c| bytemuck::cast([0, 1].map(|nibble| nibble_table(product, degree, c, nibble, 0)));
        Self { tables: linear_table(degree, of_bit), register: PhantomData }
    }

    #[inline(always)]
    fn factor(&self, c: u32) -> [R; 2] {
        let tables = self.tables[c as usize & 0xff].as_chunks().0;
        [R::broadcast(&tables[0]), R::broadcast(&tables[1])]
    }

    #[inline(always)]
    fn operand(vector: R) -> (R, R) {
        vector.nibbles()
    }

    #[inline(always)]
    fn term([of_low, of_high]: [R; 2], (low, high): (R, R)) -> R {
        of_low.pick(low).xor(of_high.pick(high))
    }
}

pub(super) struct Nibbles16<R> {
    /// For each byte of the constant: the product's low byte by nibble, then its high byte.
    tables: [Box<[[u8; 128]; 256]>; 2],
    register: PhantomData<R>,
}

impl<R: Register> Multiplier for Nibbles16<R> {
    type Register = R;
    type Vector = [R; 2];
    type Factor = [R; 8];
    type Operand = [R; 4];
    const SYMBOL_COST: f64 = 0.05;
    // Four rows of sums would not fit the registers.
    const SHARES_OPERANDS: bool = false;

    fn new(modulus: &[u32], product: Product) -> Self {
        let degree = modulus.len() - 1;
        let tables = [0, 8].map(|shift| {
            linear_table(degree.saturating_sub(shift), |c| {
                let table = |i| nibble_table(product, degree, c << shift, i % 4, i / 4);
                bytemuck::cast(std::array::from_fn::<_, 8, _>(table))
            })
        });
        Self { tables, register: PhantomData }
    }

    #[inline(always)]
    fn factor(&self, c: u32) -> [R; 8] {
        let low = self.tables[0][c as usize & 0xff].as_chunks().0;
        let high = self.tables[1][(c as usize >> 8) & 0xff].as_chunks().0;
        let mut factor = [R::zeroed(); 8];
        for i in 0..8 {
            factor[i] = R::broadcast(&low[i]).xor(R::broadcast(&high[i]));
        }
        factor
    }

    #[inline(always)]
    fn operand([first, second]: [R; 2]) -> [R; 4] {
        let (low, high) = first.unzip(second);
        let ((a, b), (c, d)) = (low.nibbles(), high.nibbles());
        [a, b, c, d]
    }

    #[inline(always)]
    fn term(t: [R; 8], [a, b, c, d]: [R; 4]) -> [R; 2] {
        let low = t[0].pick(a).xor(t[1].pick(b)).xor(t[2].pick(c).xor(t[3].pick(d)));
        let high = t[4].pick(a).xor(t[5].pick(b)).xor(t[6].pick(c).xor(t[7].pick(d)));
        [low, high]
    }

    #[inline(always)]
    fn finish([low, high]: [R; 2]) -> [R; 2] {
        low.zip::<1>(high).into()
    }
}
