//! Finite fields chosen at run time: arithmetic on elements, and kernels on slices of them.

mod aligned;
pub mod integers;
mod kernels;
mod scalar;
mod slices;
mod symbol;
mod words;

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use rand::Rng;

pub use aligned::{Aligned, LINE_BYTES};
use kernels::Kernels;
pub use kernels::{COUNTERS, Closest, HammingTable};
pub use kernels::{
    Carryless, Fold, Simd, can_stream, fetch_rows_soon, fetch_soon, unpack_bits, zeros_among,
};
pub use kernels::{Chain, Hit, Walker};
pub use scalar::CustomArithmetic;
use scalar::Scalars;
pub use slices::is_zero;
pub use symbol::Symbol;
pub use words::{BlockSums, WordMap};

/// GF(p^m). Cloning shares the tables.
#[derive(Clone)]
pub struct Field<S> {
    characteristic: u32,
    order: u64,
    degree: usize,
    modulus: Arc<[u32]>,
    scalars: Arc<Scalars<S>>,
    kernels: Arc<dyn Kernels<S>>,
    attachment: Arc<OnceLock<Box<dyn Any + Send + Sync>>>,
}

impl<S: Symbol> Field<S> {
    /// GF(p)[z] modulo `modulus`, which the caller knows to be monic and irreducible; lowest
    /// coefficient first. `S` must hold every symbol.
    pub fn new(p: u32, modulus: &[u32]) -> Self {
        Self::with_simd(p, modulus, Simd::current())
    }

    pub fn prime(p: u32) -> Self {
        Self::new(p, &[0, 1])
    }

    pub fn with_simd(p: u32, modulus: &[u32], simd: Simd) -> Self {
        S::field(p, modulus, simd)
    }

    fn with_tables(p: u32, modulus: &[u32], simd: Simd) -> Self {
        let order = u64::from(p).pow(modulus.len() as u32 - 1);
        assert_eq!(S::from_u64(order - 1).to_u64(), order - 1, "storage too narrow");
        Self::assemble(p, order, modulus, Scalars::new(p, modulus), simd)
    }

    /// A field of `order` elements on portable kernels. The prime field's elements must be the
    /// symbols below `p`. It has no modulus, and its symbols need not be consecutive.
    pub fn custom(p: u32, order: u64, arithmetic: Arc<dyn CustomArithmetic<S>>) -> Self {
        S::custom_field(p, order, arithmetic)
    }

    fn with_arithmetic(p: u32, order: u64, arithmetic: Arc<dyn CustomArithmetic<S>>) -> Self {
        Self::assemble(p, order, &[], Scalars::Custom(arithmetic), Simd::Scalar)
    }

    fn assemble(p: u32, order: u64, modulus: &[u32], scalars: Scalars<S>, simd: Simd) -> Self {
        let scalars = Arc::new(scalars);
        Self {
            characteristic: p,
            order,
            degree: order.ilog(p.into()) as usize,
            modulus: modulus.into(),
            kernels: kernels::select(&scalars, p, modulus, simd),
            scalars,
            attachment: Arc::default(),
        }
    }

    pub fn characteristic(&self) -> u32 {
        self.characteristic
    }

    pub fn order(&self) -> u64 {
        self.order
    }

    /// The degree over the prime field.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Lowest coefficient first.
    pub fn modulus(&self) -> &[u32] {
        &self.modulus
    }

    pub fn is_custom(&self) -> bool {
        self.modulus.is_empty()
    }

    pub fn custom_arithmetic(&self) -> Option<&dyn CustomArithmetic<S>> {
        self.scalars.custom()
    }

    /// The memory of its tables, and of the transforms that products may attach.
    pub fn bytes(&self) -> usize {
        match self.degree() {
            _ if self.is_custom() => 0,
            1 => 8 << 10,
            _ if self.characteristic == 2 => self.order as usize * 24 + (64 << 10),
            degree => self.order as usize * (32 + degree * degree),
        }
    }

    /// What a higher layer precomputes for this field. There is one slot, so one type `T`.
    pub fn attachment<T: Any + Default + Send + Sync>(&self) -> &T {
        let slot = self.attachment.get_or_init(|| Box::new(T::default()));
        slot.downcast_ref().expect("one type of attachment")
    }

    /// Every element, by rising symbol.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = S> + Clone + use<S> {
        (0..self.order).map(S::from_u64)
    }

    /// The image of an integer.
    pub fn integer(&self, value: i64) -> S {
        S::new(value.rem_euclid(self.characteristic.into()) as u32)
    }

    /// The images of many integers.
    pub fn integers(&self, values: &[u32]) -> Vec<S> {
        let p = self.characteristic;
        let reciprocal = (1 << 32) / u64::from(p);
        let reduce = |&value: &u32| {
            let rough = value
                .wrapping_sub((((u64::from(value) * reciprocal) >> 32) as u32).wrapping_mul(p));
            S::new(rough.min(rough.wrapping_sub(p)))
        };
        values.iter().map(reduce).collect()
    }

    /// z, the modulus's root.
    pub fn root(&self) -> S {
        match self.degree() {
            1 => self.neg(S::new(self.modulus[0])),
            _ => S::new(self.characteristic),
        }
    }

    /// The coordinates of `a` over the prime field: those of 1, z, z², ...
    pub fn digits(&self, a: S) -> impl Iterator<Item = u32> + use<S> {
        let (p, mut rest) = (self.characteristic, a.get());
        (0..self.degree()).map(move |_| {
            let digit = rest % p;
            rest /= p;
            digit
        })
    }

    pub fn random(&self, rng: &mut impl Rng) -> S {
        S::from_u64(rng.random_range(0..self.order))
    }

    pub fn random_nonzero(&self, rng: &mut impl Rng) -> S {
        S::from_u64(rng.random_range(1..self.order))
    }

    pub fn random_vector(&self, len: usize, rng: &mut impl Rng) -> Vec<S> {
        (0..len).map(|_| self.random(rng)).collect()
    }

    #[inline(always)]
    pub fn add(&self, a: S, b: S) -> S {
        self.scalars.add(a, b)
    }

    #[inline(always)]
    pub fn sub(&self, a: S, b: S) -> S {
        self.scalars.add(a, self.scalars.neg(b))
    }

    #[inline(always)]
    pub fn neg(&self, a: S) -> S {
        self.scalars.neg(a)
    }

    #[inline(always)]
    pub fn mul(&self, a: S, b: S) -> S {
        self.scalars.mul(a, b)
    }

    /// Panics on zero.
    #[inline]
    pub fn inv(&self, a: S) -> S {
        assert!(!a.is_zero(), "zero has no inverse");
        self.scalars.inv(a)
    }

    /// Panics if `b` is zero.
    #[inline]
    pub fn div(&self, a: S, b: S) -> S {
        self.mul(a, self.inv(b))
    }

    pub fn pow(&self, a: S, exponent: u64) -> S {
        integers::power(S::ONE, &a, exponent, |a, b| self.mul(*a, *b))
    }

    /// 1, a, a², ...
    pub fn powers(&self, a: S) -> impl Iterator<Item = S> {
        std::iter::successors(Some(S::ONE), move |&power| Some(self.mul(power, a)))
    }

    /// The multiplicative order of a nonzero element.
    pub fn order_of(&self, a: S) -> u64 {
        let mut order = self.order - 1;
        for prime in integers::prime_factors(order) {
            while order.is_multiple_of(prime) && self.pow(a, order / prime) == S::ONE {
                order /= prime;
            }
        }
        order
    }

    /// The least symbol that generates the multiplicative group.
    pub fn primitive_element(&self) -> S {
        let mut units = self.elements().skip(1);
        units.find(|&a| self.order_of(a) == self.order - 1).expect("a cyclic group")
    }
}

impl<S> fmt::Debug for Field<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "GF({})", self.order)
    }
}
