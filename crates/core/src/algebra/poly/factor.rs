//! Factoring and roots, after Cantor and Zassenhaus. Results do not depend on the random choices.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Modulus, Poly};
use crate::algebra::field::Symbol;
use crate::algebra::{Arrange, Cx};

impl<S: Symbol> Poly<S> {
    /// The distinct roots of a nonzero polynomial, rising.
    pub fn roots(&self, cx: Cx<S>) -> Vec<S> {
        match self[..] {
            [] | [_] => return Vec::new(),
            [constant, lead] => return vec![cx.neg(cx.div(constant, lead))],
            // Trying every element is cheaper than the splitting's many small products.
            _ if cx.order() <= 256 && self.len() <= 256 => {
                let elements: Vec<S> = cx.elements().collect();
                let mut values = vec![self.lead(); elements.len()];
                for &c in self.iter().rev().skip(1) {
                    let higher = std::mem::replace(&mut values, vec![c; elements.len()]);
                    cx.add_products(&mut values, &higher, &elements);
                }
                let zeros = elements.into_iter().zip(values).filter(|(_, value)| value.is_zero());
                return zeros.map(|(root, _)| root).collect();
            }
            _ => {}
        }
        let frobenius = Modulus::new(cx, self.clone()).pow(cx, &Self::x(), cx.order());
        let linear = split_equal_degree(cx, frobenius.sub(&cx, &Self::x()).gcd(cx, self), 1);
        let mut roots: Vec<S> = linear.iter().map(|factor| cx.neg(factor[0])).collect();
        roots.sort_unstable();
        roots
    }

    /// Coprime monic squarefree factors of a nonzero polynomial, each with its multiplicity.
    pub fn squarefree_factors(&self, cx: Cx<S>) -> Vec<(Self, usize)> {
        let mut factors = Vec::new();
        let mut repeated = self.gcd(cx, &self.derivative(&cx));
        let mut distinct = self.monic(&cx).div(cx, &repeated);
        for multiplicity in 1.. {
            if distinct.len() == 1 {
                break;
            }
            let further = distinct.gcd(cx, &repeated);
            if further.len() < distinct.len() {
                factors.push((distinct.div(cx, &further), multiplicity));
            }
            repeated = repeated.div(cx, &further);
            distinct = further;
        }
        if repeated.len() > 1 {
            // What is left is a p-th power.
            let p = cx.characteristic() as usize;
            let root = repeated.iter().step_by(p).map(|&c| cx.pow(c, cx.order() / p as u64));
            let of_root = Self::new(root.collect()).squarefree_factors(cx);
            factors.extend(
                of_root.into_iter().map(|(factor, multiplicity)| (factor, multiplicity * p)),
            );
        }
        factors
    }

    /// The monic irreducible factors of a nonzero polynomial with their multiplicities, by degree
    /// and then by coefficients from the top.
    pub fn factors(&self, cx: Cx<S>) -> Vec<(Self, usize)> {
        let mut factors = Vec::new();
        for (squarefree, multiplicity) in self.squarefree_factors(cx) {
            for (product, degree) in split_by_degree(cx, squarefree) {
                factors.extend(
                    split_equal_degree(cx, product, degree).into_iter().map(|f| (f, multiplicity)),
                );
            }
        }
        factors.arrange_by(|(a, _), (b, _)| {
            a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
        });
        factors
    }

    /// Ben-Or's test, which stops at the first factor.
    pub fn is_irreducible(&self, cx: Cx<S>) -> bool {
        split_by_degree(cx, self.monic(&cx))
            .next()
            .is_some_and(|(_, degree)| degree + 1 == self.len())
    }
}

/// For each degree that occurs, the product of a squarefree polynomial's factors of that degree.
fn split_by_degree<S: Symbol>(
    cx: Cx<S>,
    mut rest: Poly<S>,
) -> impl Iterator<Item = (Poly<S>, usize)> {
    let (mut frobenius, mut degree) = (Poly::x(), 0);
    std::iter::from_fn(move || {
        let left = rest.degree().filter(|&left| left > 0)?;
        let modulus = Modulus::new(cx, rest.clone());
        while 2 * (degree + 1) <= left {
            degree += 1;
            frobenius = modulus.pow(cx, &frobenius, cx.order());
            let product = frobenius.sub(&cx, &Poly::x()).gcd(cx, &rest);
            if product.len() > 1 {
                rest = rest.div(cx, &product);
                return Some((product, degree));
            }
        }
        Some((std::mem::take(&mut rest), left))
    })
}

/// Splits a monic product of distinct irreducibles of one degree.
fn split_equal_degree<S: Symbol>(cx: Cx<S>, product: Poly<S>, degree: usize) -> Vec<Poly<S>> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut factors, mut pending) = (Vec::new(), vec![product]);
    while let Some(product) = pending.pop() {
        cx.check();
        if product.len() <= degree + 1 {
            factors.extend((product.len() > 1).then_some(product));
            continue;
        }
        let modulus = Modulus::new(cx, product.clone());
        // The trace of a random element is a random constant modulo each factor.
        let (base, terms) = match cx.characteristic() {
            2 => (2, degree * cx.degree()),
            _ => (cx.order(), degree),
        };
        let mut conjugate = Poly::new(cx.random_vector(modulus.degree(), rng));
        let mut trace = conjugate.clone();
        for _ in 1..terms {
            conjugate = modulus.pow(cx, &conjugate, base);
            trace.add_assign(&cx, &conjugate);
        }
        let part = modulus.pow(cx, &trace, base / 2).sub(&cx, &Poly::one()).gcd(cx, &product);
        pending.extend([product.div(cx, &part), part]);
    }
    factors
}
