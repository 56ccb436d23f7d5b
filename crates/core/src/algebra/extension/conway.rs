//! Conway polynomials, from their definition.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::algebra::field::Field;
use crate::algebra::field::integers::prime_factors;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::{Cx, Work};

/// Fewer than a hundred extension fields are within the limit, so this stays small.
static FOUND: Mutex<BTreeMap<(u32, usize), Vec<u32>>> = Mutex::new(BTreeMap::new());

/// The least primitive polynomial of this degree over GF(p) whose roots' norms are roots of the
/// subfields' Conway polynomials; lowest coefficient first. zⁿ − a₁zⁿ⁻¹ + a₂zⁿ⁻² − ... is ordered
/// by (a₁, a₂, ...).
pub fn conway_polynomial(p: u32, degree: usize) -> Vec<u32> {
    let field = Field::<u32>::with_simd(p, &[0, 1], crate::algebra::field::Simd::Scalar);
    let generator = field.primitive_element();
    if degree == 1 {
        return vec![field.neg(generator), 1];
    }
    let found = || FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = found().get(&(p, degree)) {
        return known.clone();
    }
    let work = Work::unlimited();
    let cx = Cx::new(&field, &work);
    let units = |degree: usize| u64::from(p).pow(degree as u32) - 1;
    let subfields: Vec<_> = prime_factors(degree as u64)
        .into_iter()
        .map(|prime| degree / prime as usize)
        .map(|sub| (units(degree) / units(sub), conway_polynomial(p, sub)))
        .collect();
    let primes = prime_factors(units(degree));
    let qualifies = |candidate: &Vec<u32>| {
        let ring = Modulus::new(cx, Poly::from_slice(candidate));
        let power = |exponent| ring.pow(cx, &Poly::x(), exponent);
        let compatible = |(exponent, conway): &(u64, Vec<u32>)| {
            let norm = power(*exponent);
            let step = |sum: Poly<u32>, &c| ring.mul(cx, &sum, &norm).add(&cx, &Poly::constant(c));
            conway.iter().rev().fold(Poly::zero(), step).is_zero()
        };
        // Only in a field can z have order exactly p^degree − 1.
        subfields.iter().all(compatible)
            && power(units(degree)) == Poly::one()
            && primes.iter().all(|prime| power(units(degree) / prime) != Poly::one())
    };
    // The last of the aᵢ is the root's norm to GF(p), so it is fixed.
    let candidate = |index: u32| {
        let rising = (0..degree as u32 - 1).map(|i| index / p.pow(i) % p);
        let unsigned = std::iter::once(generator).chain(rising).chain([1]).enumerate();
        unsigned.map(|(i, a)| if (degree - i) % 2 == 1 { field.neg(a) } else { a }).collect()
    };
    let conway: Vec<u32> =
        (0..).map(candidate).find(qualifies).expect("a Conway polynomial exists");
    found().insert((p, degree), conway.clone());
    conway
}

#[cfg(test)]
mod tests {
    use super::conway_polynomial;

    #[test]
    fn agrees_with_the_published_table() {
        assert_eq!(conway_polynomial(7, 1), [4, 1]);
        assert_eq!(conway_polynomial(2, 6), [1, 1, 0, 1, 1, 0, 1]);
        assert_eq!(conway_polynomial(2, 8), [1, 0, 1, 1, 1, 0, 0, 0, 1]);
        assert_eq!(conway_polynomial(2, 12), [1, 1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 0, 1]);
        assert_eq!(conway_polynomial(3, 6), [2, 2, 1, 0, 2, 0, 1]);
        assert_eq!(conway_polynomial(13, 2), [2, 12, 1]);
        assert_eq!(conway_polynomial(7, 3), [4, 0, 6, 1]);
    }
}
