//! Roots of polynomials over the residue field K = F[x]/(π) of a place of high degree.
//!
//! Powers of the Frobenius map come by repeated composition, as in von zur Gathen and Shoup,
//! "Computing Frobenius Maps and Factoring Polynomials", so their cost grows with log deg π.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::algebra::field::Symbol;
use crate::algebra::field::integers::power;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::{Arrange, Cx};

/// A polynomial in T over K: lowest coefficient first, with no trailing zero.
type Over<S> = Vec<Poly<S>>;

#[derive(Clone, Copy)]
pub(super) struct ResidueField<'a, S> {
    pub cx: Cx<'a, S>,
    pub modulus: &'a Modulus<S>,
}

fn trimmed<S: Symbol>(mut a: Over<S>) -> Over<S> {
    while a.last().is_some_and(Poly::is_zero) {
        a.pop();
    }
    a
}

impl<S: Symbol> ResidueField<'_, S> {
    pub fn reduce(self, a: &[S]) -> Poly<S> {
        self.modulus.reduce(self.cx, Poly::from_slice(a))
    }

    pub fn mul(self, a: &Poly<S>, b: &Poly<S>) -> Poly<S> {
        self.modulus.mul(self.cx, a, b)
    }

    /// Panics on zero.
    pub fn inv(self, a: &Poly<S>) -> Poly<S> {
        self.modulus.inverse(self.cx, a).expect("a nonzero element of a field")
    }

    /// Σ aᵢ·bᵢ, reduced once.
    pub fn dot(self, a: &[Poly<S>], b: &[Poly<S>]) -> Poly<S> {
        let mut sum = Poly::zero();
        for (a, b) in a.iter().zip(b) {
            sum.add_assign(&self.cx, &a.mul(self.cx, b));
        }
        self.modulus.reduce(self.cx, sum)
    }

    /// The distinct roots; none for the polynomial 0.
    pub fn all_roots(self, polynomial: Over<S>) -> Option<Vec<Poly<S>>> {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let is_zero = polynomial.iter().all(Poly::is_zero);
        (!is_zero).then(|| self.roots(polynomial, usize::MAX, rng))
    }

    /// Up to `most` distinct roots of a nonzero polynomial.
    pub fn roots(self, polynomial: Over<S>, most: usize, rng: &mut impl Rng) -> Vec<Poly<S>> {
        let (cx, mut polynomial) = (self.cx, self.monic(trimmed(polynomial)));
        let _room = cx.reserve::<S>(
            32 * polynomial.len() * self.modulus.degree(),
            "roots at a place of high degree",
        );
        if polynomial.len() > 2 {
            let (image, _) = self.frobenius_and_trace(&polynomial, &Vec::new());
            let minus_t = [Poly::zero(), Poly::constant(cx.neg(S::ONE))];
            polynomial = self.gcd(polynomial, self.add(image, &minus_t));
        }
        let (mut roots, mut pending) = (Vec::new(), vec![polynomial]);
        while let Some(product) = pending.pop().filter(|_| roots.len() < most) {
            match &product[..] {
                [] | [_] => {}
                [constant, _] => roots.push(constant.neg(&cx)),
                _ => {
                    let part = self.random_factor(&product, rng);
                    let mut parts = [self.div_rem(self.pack(&product), &part).0, part];
                    parts.arrange_by_key(|part| std::cmp::Reverse(part.len()));
                    pending.extend(parts);
                }
            }
        }
        roots
    }

    /// Of a product of distinct linear factors. The trace of r·T takes a value in F at each root.
    fn random_factor(self, product: &Over<S>, rng: &mut impl Rng) -> Over<S> {
        let cx = self.cx;
        let scale = Poly::new(cx.random_vector(self.modulus.degree(), rng));
        let (_, trace) = self.frobenius_and_trace(product, &trimmed(vec![Poly::zero(), scale]));
        let mut value = self.add(trace, &[Poly::constant(cx.random(rng))]);
        if cx.characteristic() == 2 {
            let first = value.clone();
            for _ in 1..cx.degree() {
                value = self.add(self.mul_mod(&value, &value, product), &first);
            }
        } else {
            value = self.pow_mod(&value, cx.order() / 2, product);
        }
        self.gcd(product.clone(), self.add(value, &[Poly::constant(cx.neg(S::ONE))]))
    }

    /// T^|K| and a + a^q + ... + a^(|K|/q), modulo a monic polynomial of degree 2 or more.
    fn frobenius_and_trace(self, modulus: &Over<S>, a: &Over<S>) -> (Over<S>, Over<S>) {
        let (cx, degree) = (self.cx, self.modulus.degree());
        // The images of x and T under the j-th power of the Frobenius map, and j terms of the trace.
        let (mut x, mut t, mut trace) = (Poly::x(), vec![Poly::zero(), Poly::one()], Vec::new());
        for bit in (0..=degree.ilog2()).rev() {
            if bit < degree.ilog2() {
                let composition = Composition::new(self, &x);
                let image = |g: &Over<S>| {
                    let horner =
                        |sum, c| self.add(self.mul_mod(&sum, &t, modulus), &[composition.apply(c)]);
                    g.iter().rev().fold(Vec::new(), horner)
                };
                (x, trace, t) = (composition.apply(&x), self.add(image(&trace), &trace), image(&t));
            }
            if degree >> bit & 1 == 1 {
                x = self.modulus.pow(cx, &x, cx.order());
                t = self.pow_mod(&t, cx.order(), modulus);
                trace = self.add(self.pow_mod(&trace, cx.order(), modulus), a);
            }
        }
        (t, trace)
    }

    fn add(self, mut a: Over<S>, b: &[Poly<S>]) -> Over<S> {
        a.resize(a.len().max(b.len()), Poly::zero());
        a.iter_mut().zip(b).for_each(|(a, b)| a.add_assign(&self.cx, b));
        trimmed(a)
    }

    fn monic(self, a: Over<S>) -> Over<S> {
        let Some(lead) = a.last() else { return a };
        let unit = self.inv(lead);
        a.iter().map(|c| self.mul(c, &unit)).collect()
    }

    /// The room that a product of two elements of K needs before it is reduced.
    fn stride(self) -> usize {
        2 * self.modulus.degree()
    }

    /// Kronecker's substitution, which turns a product over K into one over F.
    fn pack(self, a: &[Poly<S>]) -> Vec<S> {
        a.iter().flat_map(|c| c.padded(self.stride())).collect()
    }

    /// Of a packed polynomial, by a monic one.
    fn div_rem(self, mut packed: Vec<S>, divisor: &Over<S>) -> (Over<S>, Over<S>) {
        let (stride, degree) = (self.stride(), divisor.len() - 1);
        packed.resize(packed.len().next_multiple_of(stride), S::ZERO);
        let lower = Poly::new(self.pack(&divisor[..degree]));
        let mut quotient = vec![Poly::zero(); (packed.len() / stride).saturating_sub(degree)];
        for (i, term) in quotient.iter_mut().enumerate().rev() {
            self.cx.check();
            *term = self.reduce(&packed[(i + degree) * stride..][..stride]);
            self.cx.sub_slice(&mut packed[i * stride..], &term.mul(self.cx, &lower));
        }
        let remainder = packed.chunks(stride).take(degree).map(|c| self.reduce(c));
        (trimmed(quotient), trimmed(remainder.collect()))
    }

    fn mul_mod(self, a: &Over<S>, b: &Over<S>, modulus: &Over<S>) -> Over<S> {
        let product = Poly::new(self.pack(a)).mul(self.cx, &Poly::new(self.pack(b)));
        self.div_rem(product.into_vec(), modulus).1
    }

    fn pow_mod(self, a: &Over<S>, exponent: u64, modulus: &Over<S>) -> Over<S> {
        power(vec![Poly::one()], a, exponent, |a, b| self.mul_mod(a, b, modulus))
    }

    /// Monic, as `a` must be.
    fn gcd(self, mut a: Over<S>, mut b: Over<S>) -> Over<S> {
        while !b.is_empty() {
            let divisor = self.monic(b);
            b = self.div_rem(self.pack(&a), &divisor).1;
            a = divisor;
        }
        a
    }
}

/// The map a(x) ↦ a(inner) on K, by Brent and Kung's baby and giant steps.
struct Composition<'a, S> {
    field: ResidueField<'a, S>,
    baby_steps: Matrix<S>,
    giant_step: Poly<S>,
}

impl<'a, S: Symbol> Composition<'a, S> {
    fn new(field: ResidueField<'a, S>, inner: &Poly<S>) -> Self {
        let degree = field.modulus.degree();
        let (mut baby_steps, mut giant_step) = (Matrix::zero(0, degree), Poly::one());
        for _ in 0..degree.min(3 * degree.isqrt()) {
            baby_steps.push_row(&giant_step);
            giant_step = field.mul(&giant_step, inner);
        }
        Self { field, baby_steps, giant_step }
    }

    fn apply(&self, a: &Poly<S>) -> Poly<S> {
        let (cx, steps) = (self.field.cx, self.baby_steps.height());
        let horner = |sum: Poly<S>, run: &[S]| {
            let run = self.baby_steps.apply(&cx, &Poly::from_slice(run).padded(steps));
            self.field.mul(&sum, &self.giant_step).add(&cx, &Poly::new(run))
        };
        a.chunks(steps).rev().fold(Poly::zero(), horner)
    }
}
