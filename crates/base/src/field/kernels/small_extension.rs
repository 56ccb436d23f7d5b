//! Kernels for the odd extension fields that fit a byte, through tables of 16 entries.
//!
//! A symbol is cut into `G` *groups*, each a digit, or two if p is 3. A group picks its share of a
//! product from a table, as `G` *planes* in which sums can wait for their reduction: a byte for one
//! digit, or a nibble for each of two.

use std::marker::PhantomData;

use super::panels::{self, Panels};
use super::portable::Portable;
use super::register::{Register, update};
use super::tiles::Tiles;
use super::{Fold, Kernels};
use crate::field::Symbol;

type Table = [u8; 16];

pub(super) struct SmallExtension<S, R, const G: usize> {
    /// The number of values of a group.
    base: u8,
    /// ⌈2^16 / base⌉
    reciprocal: u16,
    /// The least multiple of p from 128 on. Taking it from a sum of single digits makes room again.
    half: u8,
    /// How many terms a sum takes at first, and each time that room is made.
    capacities: [usize; 2],
    /// From a group to its plane.
    spread: Table,
    /// What the low and the high nibble of a plane add to its group.
    residues: [Table; 2],
    /// By constant, group and plane.
    products: Box<[[[Table; G]; G]; 256]>,
    portable: Portable<S>,
    register: PhantomData<R>,
}

/// The number of groups in a symbol.
pub(super) fn groups(p: u32, degree: usize) -> usize {
    if p == 3 { degree.div_ceil(2) } else { degree }
}

/// The conversions, with their constants in registers.
#[derive(Clone, Copy)]
struct Lanes<R, const G: usize> {
    base_in_bytes: R,
    base: R,
    reciprocal: R,
    spread: R,
    residues: [R; 2],
}

impl<R: Register, const G: usize> Lanes<R, G> {
    #[inline(always)]
    fn groups(self, mut rest: R) -> [R; G] {
        let mut groups = [rest; G];
        for group in &mut groups[..G - 1] {
            // A symbol in the low byte is too small to change the quotient of the high one.
            let odd = rest.mul_high16(self.reciprocal).and(R::splat16(0xff00));
            let quotient = rest.and(R::splat16(0xff)).mul_high16(self.reciprocal).xor(odd);
            (*group, rest) = (rest.sub8(quotient.mul16(self.base)), quotient);
        }
        groups[G - 1] = rest;
        groups
    }

    #[inline(always)]
    fn planes(self, symbols: R) -> [R; G] {
        let mut planes = self.groups(symbols);
        for plane in &mut planes {
            *plane = self.spread.pick(*plane);
        }
        planes
    }

    /// From a plane to its group.
    #[inline(always)]
    fn reduce(self, plane: R) -> R {
        let (low, high) = plane.nibbles();
        let sum = self.residues[0].pick(low).add8(self.residues[1].pick(high));
        sum.min8(sum.sub8(self.base_in_bytes))
    }

    #[inline(always)]
    fn symbols(self, planes: [R; G]) -> R {
        let mut symbols = self.reduce(planes[G - 1]);
        for i in (0..G - 1).rev() {
            symbols = symbols.mul16(self.base).add8(self.reduce(planes[i]));
        }
        symbols
    }

    /// The sum of symbols whose groups are single digits.
    #[inline(always)]
    fn add_digits(self, a: R, b: R) -> R {
        let (a, b, mut symbols) = (self.groups(a), self.groups(b), R::zeroed());
        for i in (0..G).rev() {
            let sum = a[i].add8(b[i]);
            symbols = symbols.mul16(self.base).add8(sum.min8(sum.sub8(self.base_in_bytes)));
        }
        symbols
    }

    #[inline(always)]
    fn add_term(mut planes: [R; G], factor: &[[R; G]; G], groups: [R; G]) -> [R; G] {
        for i in 0..G {
            for j in 0..G {
                planes[j] = planes[j].add8(factor[i][j].pick(groups[i]));
            }
        }
        planes
    }
}

impl<S: Symbol, R: Register, const G: usize> SmallExtension<S, R, G> {
    pub fn new(portable: Portable<S>, p: u32, degree: usize) -> Self {
        let (order, base, largest) = (p.pow(degree as u32), if p == 3 { 9 } else { p }, p - 1);
        let table = |entry: &dyn Fn(u32) -> u32| std::array::from_fn(|i| entry(i as u32) as u8);
        let spread = |group: u32| group % p + 16 * (group / p);
        let mut products = vec![[[[0; 16]; G]; G]; 256];
        for (c, tables) in (0..order).zip(&mut products) {
            for (i, tables) in (0..).zip(tables) {
                let operands = (0..base).map(|group| group * base.pow(i));
                for (group, operand) in operands.take_while(|&operand| operand < order).enumerate()
                {
                    let mut rest = portable.scalars.mul(S::new(c), S::new(operand)).get();
                    for table in &mut *tables {
                        (table[group], rest) = (spread(rest % base) as u8, rest / base);
                    }
                }
            }
        }
        let half = 128u32.next_multiple_of(p);
        let (lane, left, high_weight) = if p == 3 { (15, largest, 3) } else { (255, half - 1, 16) };
        Self {
            base: base as u8,
            reciprocal: (1u32 << 16).div_ceil(base) as u16,
            half: half as u8,
            capacities: [largest, left].map(|held| ((lane - held) / largest) as usize / G),
            spread: table(&spread),
            residues: [table(&|low| low % p), table(&|high| high * high_weight % base)],
            products: products.try_into().expect("256 entries"),
            portable,
            register: PhantomData,
        }
    }

    /// Whether a group is two digits.
    #[inline(always)]
    fn is_paired(&self) -> bool {
        self.base == 9
    }

    #[inline(always)]
    fn lanes(&self) -> Lanes<R, G> {
        Lanes {
            base_in_bytes: R::splat8(self.base),
            base: R::splat16(self.base.into()),
            reciprocal: R::splat16(self.reciprocal),
            spread: R::broadcast(&self.spread),
            residues: [R::broadcast(&self.residues[0]), R::broadcast(&self.residues[1])],
        }
    }

    #[inline(always)]
    fn factor(&self, c: S) -> [[R; G]; G] {
        let mut factor = [[R::zeroed(); G]; G];
        let tables = self.products[c.index() & 0xff].as_flattened();
        for (register, table) in factor.as_flattened_mut().iter_mut().zip(tables) {
            *register = R::broadcast(table);
        }
        factor
    }
}

impl<S: Symbol, R: Register, const G: usize> Panels<S> for SmallExtension<S, R, G> {
    type Vector = R;
    type Operand = [R; G];

    #[inline(always)]
    fn operand(&self, vector: R) -> [R; G] {
        self.lanes().groups(vector)
    }

    #[inline(always)]
    fn add_terms<const N: usize>(&self, sums: &mut [R; N], factors: &[S], panel: &[[[R; G]; N]]) {
        let (lanes, mut planes, mut room) =
            (self.lanes(), [[R::zeroed(); G]; N], self.capacities[0]);
        for (planes, &sum) in planes.iter_mut().zip(&*sums) {
            *planes = lanes.planes(sum);
        }
        for (&c, operands) in factors.iter().zip(panel) {
            if room == 0 {
                if self.is_paired() {
                    for plane in planes.as_flattened_mut() {
                        *plane = lanes.spread.pick(lanes.reduce(*plane));
                    }
                } else {
                    for plane in planes.as_flattened_mut() {
                        *plane = plane.min8(plane.sub8(R::splat8(self.half)));
                    }
                }
                room = self.capacities[1];
            }
            let factor = self.factor(c);
            for (planes, &groups) in planes.iter_mut().zip(operands) {
                *planes = Lanes::add_term(*planes, &factor, groups);
            }
            room -= 1;
        }
        for (sum, planes) in sums.iter_mut().zip(planes) {
            *sum = lanes.symbols(planes);
        }
    }
}

impl<S: Symbol, R: Register, const G: usize> Kernels<S> for SmallExtension<S, R, G> {
    fn symbol_cost(&self) -> f64 {
        0.025 * G as f64
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, S::ONE, src);
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, self.portable.scalars.neg(S::ONE), src);
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        let (lanes, factor) = (self.lanes(), self.factor(c));
        update(
            dst,
            [],
            #[inline(always)]
            |d, []| lanes.symbols(Lanes::add_term([R::zeroed(); G], &factor, lanes.groups(d))),
        );
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if dst.len() < R::SHORTEST_RUN {
            return self.portable.add_scaled(dst, c, src);
        }
        let (lanes, factor) = (self.lanes(), self.factor(c));
        if c == S::ONE && !self.is_paired() {
            return update(
                dst,
                [src],
                #[inline(always)]
                |d, [s]| lanes.add_digits(d, s),
            );
        }
        update(
            dst,
            [src],
            #[inline(always)]
            |d, [s]| lanes.symbols(Lanes::add_term(lanes.planes(d), &factor, lanes.groups(s))),
        );
    }

    fn mul(&self, dst: &mut [S], src: &[S]) {
        self.portable.mul(dst, src);
    }

    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        self.portable.add_products(dst, a, b);
    }

    fn dot(&self, a: &[S], b: &[S]) -> S {
        self.portable.dot(a, b)
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        if width == 1 {
            return self.portable.combine(dst, width, matrix, src, offsets);
        }
        panels::combine(self, &Tiles::new(dst, width, matrix, src, offsets));
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        runs.by_runs(self, &self.portable, R::SHORTEST_RUN, data, c);
    }

    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        self.portable.butterflies(data, half, twiddles);
    }

    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        self.portable.inverse_butterflies(data, half, twiddles);
    }
}
