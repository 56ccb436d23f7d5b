//! From a user's field size and modulus to a field. The ring F[t]/(f) is [`Modulus`](super::poly::Modulus).

mod conway;
mod quadratic;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

pub use conway::conway_polynomial;
pub use quadratic::Quadratic;

use super::field::integers::prime_power;
use super::field::{Field, Symbol};
use super::poly::Poly;
use super::text::{SymbolField, format_modulus, parse_modulus};
use super::{Cx, Error, Result, Work};

/// Fields other than prime ones are kept in tables.
pub const MAX_EXTENSION_ORDER: u64 = 1 << 16;
pub const PRIME_BOUND: u64 = 1 << 31;

/// A field as a user names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldSpec {
    pub order: u64,
    pub modulus: Option<String>,
}

/// A field that is known to exist, before its storage is chosen.
#[derive(Clone, Debug)]
pub struct FieldDefinition {
    pub characteristic: u32,
    pub order: u64,
    /// Monic and irreducible, lowest coefficient first.
    pub modulus: Vec<u32>,
    is_default: bool,
}

impl FieldSpec {
    /// `pointer` names the input that gave the order.
    pub fn resolve(&self, pointer: &str) -> Result<FieldDefinition> {
        let order = self.order;
        let too_large = || {
            let detail = format!(
                "a field of {order} elements is too large; use a prime below 2^31, or a prime power up to 65536"
            );
            Error::invalid_spec(pointer, detail)
        };
        if order >= PRIME_BOUND {
            return Err(too_large());
        }
        let (p, degree) = prime_power(order as u32).ok_or_else(|| no_field(order, pointer))?;
        if degree > 1 && order > MAX_EXTENSION_ORDER {
            return Err(too_large());
        }
        let default = conway_polynomial(p, degree);
        let modulus = match &self.modulus {
            Some(text) => {
                checked_modulus(text, p, &default).map_err(|error| error.at("/modulus"))?
            }
            None => default.clone(),
        };
        Ok(FieldDefinition { characteristic: p, order, is_default: modulus == default, modulus })
    }
}

/// The refusal of a size that is no prime power.
pub fn no_field(order: u64, pointer: &str) -> Error {
    let is_order = |&n: &u64| n < PRIME_BOUND && prime_power(n as u32).is_some();
    let nearest = [(2..order).rev().find(is_order), (order..PRIME_BOUND).find(is_order)];
    let nearest: Vec<String> = nearest.iter().flatten().map(u64::to_string).collect();
    let detail = format!(
        "{order} is not a prime power, so no field has that many elements; try {}",
        nearest.join(" or ")
    );
    Error::invalid_spec(pointer, detail)
}

fn checked_modulus(text: &str, p: u32, default: &[u32]) -> Result<Vec<u32>> {
    let modulus = parse_modulus(text, p, default.len() as u32 - 1)?;
    // A prime field's symbols do not depend on its modulus, so every one is the default.
    if default.len() == 2 {
        return Ok(default.to_vec());
    }
    let (field, work) = (Field::<u32>::prime(p), Work::unlimited());
    let (factor, _) = &Poly::from_slice(&modulus).factors(Cx::new(&field, &work))[0];
    if factor.len() < modulus.len() {
        let detail = format!(
            "the modulus {} is not irreducible over GF({p}): it has the factor {}; give an irreducible one, or leave it out for {}",
            format_modulus(&modulus),
            format_modulus(factor),
            format_modulus(default),
        );
        return Err(Error::invalid_spec("/modulus", detail));
    }
    Ok(modulus)
}

impl FieldDefinition {
    /// The normalised spec: the modulus in canonical spelling, and absent if it is the default.
    pub fn spec(&self) -> FieldSpec {
        FieldSpec {
            order: self.order,
            modulus: (!self.is_default).then(|| format_modulus(&self.modulus)),
        }
    }

    /// The bytes of the narrowest storage: 1, 2 or 4.
    pub fn symbol_bytes(&self) -> usize {
        symbol_bytes(self.order)
    }

    pub fn build<S: Symbol>(&self) -> Field<S> {
        Field::new(self.characteristic, &self.modulus)
    }
}

/// The bytes of the narrowest integer with this many values: 1, 2 or 4.
pub fn symbol_bytes(values: u64) -> usize {
    match values {
        ..=0x100 => 1,
        0x101..=0x10000 => 2,
        _ => 4,
    }
}

/// A monic irreducible polynomial of positive degree, the same one for the same `seed`.
pub fn irreducible_polynomial<S: Symbol>(cx: Cx<S>, degree: usize, seed: u64) -> Poly<S> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    loop {
        let candidate = Poly::new([cx.random_vector(degree, rng), vec![S::ONE]].concat());
        if candidate.is_irreducible(cx) {
            return candidate;
        }
    }
}

impl<S: Symbol> SymbolField for Field<S> {
    fn characteristic(&self) -> u32 {
        self.characteristic()
    }

    fn degree(&self) -> u32 {
        self.degree() as u32
    }

    fn add_symbols(&self, a: u32, b: u32) -> u32 {
        self.add(S::new(a), S::new(b)).get()
    }

    fn mul_symbols(&self, a: u32, b: u32) -> u32 {
        self.mul(S::new(a), S::new(b)).get()
    }

    fn has_conway_modulus(&self) -> bool {
        self.modulus() == conway_polynomial(self.characteristic(), self.degree())
    }
}
