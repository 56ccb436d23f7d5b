//! Products by a constant of GF(2^m) through tables of 16 entries, one lookup for each nibble.

use std::marker::PhantomData;

use super::{Multiplier, Product, Sharing, linear_table};
use crate::field::kernels::register::Register;

/// One byte of c·(v·z^(4·nibble)), for each v below 16 that keeps within the field.
fn nibble_table(product: Product, degree: usize, c: u32, nibble: usize, byte: usize) -> [u8; 16] {
    std::array::from_fn(|v| {
        let operand = ((v as u32) << (4 * nibble)) & ((1 << degree) - 1);
        (product(c, operand) >> (8 * byte)) as u8
    })
}

pub(in crate::field::kernels) struct Nibbles8<R> {
    tables: Box<[[u8; 32]; 256]>,
    register: PhantomData<R>,
}

impl<R: Register> Multiplier for Nibbles8<R> {
    type Register = R;
    type Vector = R;
    type Factor = [R; 2];
    type Operand = (R, R);
    const SYMBOL_COST: f64 = 0.012;
    const SHARING: Sharing = Sharing::InRegisters;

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
    fn operand_of_sum(_: R, [a, b]: [(R, R); 2]) -> (R, R) {
        (a.0.xor(b.0), a.1.xor(b.1))
    }

    #[inline(always)]
    fn term([of_low, of_high]: [R; 2], (low, high): (R, R)) -> R {
        of_low.pick(low).xor(of_high.pick(high))
    }
}

pub(in crate::field::kernels) struct Nibbles16<R> {
    /// For each byte of the constant: for each nibble, the product's low byte and its high byte.
    tables: [Box<[[u8; 128]; 256]>; 2],
    /// Those that a symbol has.
    nibbles: usize,
    register: PhantomData<R>,
}

impl<R: Register> Multiplier for Nibbles16<R> {
    type Register = R;
    type Vector = [R; 2];
    /// With whether symbols have a fourth nibble.
    type Factor = ([R; 8], bool);
    type Operand = [R; 4];
    const SYMBOL_COST: f64 = 0.05;
    const SHARING: Sharing = Sharing::InPanels;

    fn new(modulus: &[u32], product: Product) -> Self {
        let degree = modulus.len() - 1;
        let tables = [0, 8].map(|shift| {
            linear_table(degree.saturating_sub(shift), |c| {
                let table = |i| nibble_table(product, degree, c << shift, i / 2, i % 2);
                bytemuck::cast(std::array::from_fn::<_, 8, _>(table))
            })
        });
        Self { tables, nibbles: degree.div_ceil(4), register: PhantomData }
    }

    #[inline(always)]
    fn factor(&self, c: u32) -> Self::Factor {
        let low = self.tables[0][c as usize & 0xff].as_chunks().0;
        let high = self.tables[1][(c as usize >> 8) & 0xff].as_chunks().0;
        let mut factor = [R::zeroed(); 8];
        for i in 0..8 {
            factor[i] = R::broadcast(&low[i]).xor(R::broadcast(&high[i]));
        }
        (factor, self.nibbles == 4)
    }

    #[inline(always)]
    fn operand([first, second]: [R; 2]) -> [R; 4] {
        let (low, high) = first.unzip(second);
        let ((a, b), (c, d)) = (low.nibbles(), high.nibbles());
        [a, b, c, d]
    }

    #[inline(always)]
    fn term((t, is_wide): Self::Factor, [a, b, c, d]: [R; 4]) -> [R; 2] {
        let low = t[0].pick(a).xor(t[2].pick(b)).xor(t[4].pick(c));
        let high = t[1].pick(a).xor(t[3].pick(b)).xor(t[5].pick(c));
        if is_wide { [low.xor(t[6].pick(d)), high.xor(t[7].pick(d))] } else { [low, high] }
    }

    /// A nibble at a time, as the whole factor would crowd the sums out of the registers.
    #[inline(always)]
    fn add_term<const N: usize>(&self, sums: &mut [[R; 2]; N], c: u32, operands: &[[R; 4]; N]) {
        let low = self.tables[0][c as usize & 0xff].as_chunks().0;
        let high = self.tables[1][(c as usize >> 8) & 0xff].as_chunks().0;
        for nibble in 0..4 {
            if nibble == 3 && self.nibbles < 4 {
                break;
            }
            for byte in 0..2 {
                let i = 2 * nibble + byte;
                let table = R::broadcast(&low[i]).xor(R::broadcast(&high[i]));
                for (sum, operand) in sums.iter_mut().zip(operands) {
                    sum[byte] = sum[byte].xor(table.pick(operand[nibble]));
                }
            }
        }
    }

    #[inline(always)]
    fn finish([low, high]: [R; 2]) -> [R; 2] {
        low.zip::<1>(high).into()
    }
}
