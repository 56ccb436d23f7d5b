//! Arithmetic on single elements.

use std::sync::Arc;

use super::Symbol;
use super::integers::{power, prime_factors};
use crate::Work;

/// A field whose elements are too many for tables, built on another by a higher layer.
pub trait CustomArithmetic<S>: Send + Sync {
    fn add(&self, a: S, b: S) -> S;
    fn neg(&self, a: S) -> S;
    fn mul(&self, a: S, b: S) -> S;
    fn inv(&self, a: S) -> S;

    // The rest are as their namesakes in `Field` and `poly`, done on the base field's kernels.

    fn symbol_cost(&self) -> f64;
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]);
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]);
    fn multiply_lanes(
        &self,
        work: &Work,
        left: &[&[S]],
        right: &[&[S]],
        lanes: usize,
    ) -> Vec<Vec<S>>;
    fn product_seconds(&self, sizes: [usize; 3], lens: [usize; 2]) -> f64;
}

// Every product matches on this. With an explicit tag, and `Logs` at one offset in both variants
// that have it, the match compiles to a comparison and not to a jump table.
#[repr(u8)]
pub(super) enum Scalars<S> {
    Binary(Logs<S>),
    /// With the inverses of the first symbols.
    Prime(Prime, Vec<S>),
    OddExtension(Zech<S>),
    Custom(Arc<dyn CustomArithmetic<S>>),
}

impl<S: Symbol> Scalars<S> {
    pub fn custom(&self) -> Option<&dyn CustomArithmetic<S>> {
        match self {
            Self::Custom(arithmetic) => Some(&**arithmetic),
            _ => None,
        }
    }

    pub fn new(p: u32, modulus: &[u32]) -> Self {
        match (p, modulus.len() - 1) {
            (2, _) => Self::Binary(Logs::new(p, modulus)),
            (_, 1) => Self::Prime(Prime::new(p), small_inverses(p)),
            _ => Self::OddExtension(Zech::new(p, modulus)),
        }
    }

    #[inline(always)]
    pub fn add(&self, a: S, b: S) -> S {
        match self {
            Self::Binary(_) => xor(a, b),
            Self::Prime(prime, _) => S::new(prime.add(a.get(), b.get())),
            Self::OddExtension(zech) => zech.add(a, b),
            Self::Custom(custom) => custom.add(a, b),
        }
    }

    #[inline(always)]
    pub fn neg(&self, a: S) -> S {
        match self {
            Self::Binary(_) => a,
            Self::Prime(prime, _) => S::new(prime.sub(0, a.get())),
            Self::OddExtension(zech) => zech.logs.mul(a, zech.minus_one),
            Self::Custom(custom) => custom.neg(a),
        }
    }

    #[inline(always)]
    pub fn mul(&self, a: S, b: S) -> S {
        match self {
            Self::Binary(logs) | Self::OddExtension(Zech { logs, .. }) => logs.mul(a, b),
            Self::Prime(prime, _) => S::new(prime.reduce(a.to_u64() * b.to_u64())),
            Self::Custom(custom) => custom.mul(a, b),
        }
    }

    #[inline]
    pub fn inv(&self, a: S) -> S {
        match self {
            Self::Binary(logs) | Self::OddExtension(Zech { logs, .. }) => logs.inv(a),
            Self::Prime(prime, inverses) => {
                inverses.get(a.index()).copied().unwrap_or_else(|| S::new(prime.inv(a.get())))
            }
            Self::Custom(custom) => custom.inv(a),
        }
    }
}

#[inline(always)]
pub(super) fn xor<S: Symbol>(a: S, b: S) -> S {
    S::from_u64(a.to_u64() ^ b.to_u64())
}

/// The inverses of the first few symbols, each from a smaller one: 1/a = −⌊p/a⌋ / (p mod a).
fn small_inverses<S: Symbol>(p: u32) -> Vec<S> {
    let (prime, mut inverses) = (Prime::new(p), vec![S::ZERO, S::ONE]);
    for a in 2..p.min(1 << 10) {
        inverses
            .push(S::new(prime.reduce(u64::from(p - p / a) * inverses[(p % a) as usize].to_u64())));
    }
    inverses
}

/// An odd prime below 2^31.
#[derive(Clone, Copy)]
pub(super) struct Prime {
    pub p: u32,
    /// ⌊2^64 / p⌋, for Barrett's reduction.
    reciprocal: u64,
}

impl Prime {
    pub fn new(p: u32) -> Self {
        let reciprocal = u64::MAX / u64::from(p);
        Self { p, reciprocal }
    }

    /// From [0, 2p) to [0, p), without a branch.
    #[inline(always)]
    pub fn trim(self, a: u32) -> u32 {
        a.min(a.wrapping_sub(self.p))
    }

    #[inline(always)]
    pub fn add(self, a: u32, b: u32) -> u32 {
        self.trim(a + b)
    }

    #[inline(always)]
    pub fn sub(self, a: u32, b: u32) -> u32 {
        self.trim(a + self.p - b)
    }

    /// ⌊a / p⌋, or one less.
    #[inline(always)]
    pub fn rough_quotient(self, a: u64) -> u64 {
        ((u128::from(a) * u128::from(self.reciprocal)) >> 64) as u64
    }

    #[inline(always)]
    pub fn reduce(self, a: u64) -> u32 {
        self.trim((a - self.rough_quotient(a) * u64::from(self.p)) as u32)
    }

    fn inv(self, a: u32) -> u32 {
        let (mut r, mut next_r, mut t, mut next_t) = (self.p, a, 0i64, 1i64);
        while next_r != 0 {
            (t, next_t) = (next_t, t - i64::from(r / next_r) * next_t);
            (r, next_r) = (next_r, r % next_r);
        }
        (if t < 0 { t + i64::from(self.p) } else { t }) as u32
    }
}

/// Discrete logarithms to the least primitive element.
pub(super) struct Logs<S> {
    /// The logarithm of 0 is twice the group's order, where `exp` holds only zeros.
    log: Vec<u32>,
    exp: Vec<S>,
}

impl<S: Symbol> Logs<S> {
    fn new(p: u32, modulus: &[u32]) -> Self {
        let units = p.pow(modulus.len() as u32 - 1) - 1;
        let mul = |a: &u32, b: &u32| long_product(p, modulus, *a, *b);
        let primes = prime_factors(units.into());
        let generates = |g: &u32| {
            let mut cofactors = primes.iter().map(|prime| u64::from(units) / prime);
            cofactors.all(|cofactor| power(1, g, cofactor, mul) != 1)
        };
        let generator = (1..=units).find(generates).expect("an irreducible modulus");
        let mut log = vec![2 * units; units as usize + 1];
        let mut exp = vec![S::ZERO; 4 * units as usize + 1];
        let mut element = 1;
        for i in 0..units {
            log[element as usize] = i;
            exp[i as usize] = S::new(element);
            exp[(i + units) as usize] = S::new(element);
            element = mul(&element, &generator);
        }
        Self { log, exp }
    }

    #[inline(always)]
    pub fn mul(&self, a: S, b: S) -> S {
        self.exp[(self.log[a.index()] + self.log[b.index()]) as usize]
    }

    #[inline(always)]
    fn inv(&self, a: S) -> S {
        self.exp[self.log.len() - 1 - self.log[a.index()] as usize]
    }
}

/// Addition in GF(p^m) through logarithms: a + b = a·(1 + b/a).
#[repr(C)]
pub(super) struct Zech<S> {
    logs: Logs<S>,
    /// log(1 + gⁱ), over two periods.
    successor: Vec<u32>,
    minus_one: S,
}

impl<S: Symbol> Zech<S> {
    fn new(p: u32, modulus: &[u32]) -> Self {
        let logs = Logs::<S>::new(p, modulus);
        let plus_one = |a: u32| if a % p == p - 1 { a + 1 - p } else { a + 1 };
        let powers = logs.exp[..2 * (logs.log.len() - 1)].iter();
        let successor = powers.map(|a| logs.log[plus_one(a.get()) as usize]).collect();
        Self { logs, successor, minus_one: S::new(p - 1) }
    }

    #[inline(always)]
    fn add(&self, a: S, b: S) -> S {
        if a.is_zero() || b.is_zero() {
            return xor(a, b);
        }
        let Logs { log, exp } = &self.logs;
        let ratio = log.len() - 1 + log[b.index()] as usize - log[a.index()] as usize;
        exp[(log[a.index()] + self.successor[ratio]) as usize]
    }
}

/// The product of two symbols from the definition. It is quick when `b` is small.
fn long_product(p: u32, modulus: &[u32], mut a: u32, mut b: u32) -> u32 {
    let degree = modulus.len() - 1;
    if p == 2 {
        let reducer = modulus.iter().rev().fold(0, |bits, bit| bits << 1 | bit);
        let mut product = 0;
        while b != 0 {
            product ^= a * (b & 1);
            a = (a << 1) ^ (reducer * (a >> (degree - 1)));
            b >>= 1;
        }
        return product;
    }
    const MAX_DEGREE: usize = 16;
    let (mut shifted, mut product) = ([0; MAX_DEGREE + 1], [0; MAX_DEGREE]);
    for digit in &mut shifted[..degree] {
        (*digit, a) = (a % p, a / p);
    }
    while b != 0 {
        let overflow = p - shifted[degree];
        for i in (0..degree).rev() {
            let digit = (shifted[i] + overflow * modulus[i]) % p;
            product[i] += digit * (b % p);
            shifted[i + 1] = digit;
        }
        shifted[0] = 0;
        b /= p;
    }
    product[..degree].iter().rev().fold(0, |symbol, digit| symbol * p + digit % p)
}
