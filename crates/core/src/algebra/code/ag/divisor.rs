//! The divisor G of a spec, read from its labels.

use std::collections::BTreeMap;

use crate::algebra::curve::{Named, Place, PlaneCurve, Prime};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

/// The most that |multiplicity|·degree may add up to, so that the orders of no twist overflow.
const MAX_DIVISOR_SIZE: u64 = 1 << 26;

/// G, with each place once and no multiplicity 0.
pub struct Divisor<S> {
    pub rational: BTreeMap<Place<S>, i64>,
    /// By canonical label.
    pub higher: BTreeMap<String, (Prime<S>, i64)>,
}

impl<S: Symbol> Divisor<S> {
    pub fn read(cx: Cx<S>, curve: &PlaneCurve<S>, terms: &[(String, i64)]) -> Result<Self> {
        let (mut rational, mut higher, mut size) = (BTreeMap::new(), BTreeMap::new(), 0u64);
        for (i, (label, multiplicity)) in terms.iter().enumerate() {
            let named = curve.resolve(cx, label);
            let (sum, degree) =
                match named.map_err(|error| error.at(format!("/divisor/{i}/place")))? {
                    Named::Rational(place) => (rational.entry(place).or_insert(0), 1),
                    Named::Higher(label, prime) => {
                        let (prime, sum) = higher.entry(label).or_insert((prime, 0));
                        (sum, prime.degree as u64)
                    }
                };
            size = size.saturating_add(multiplicity.unsigned_abs().saturating_mul(degree));
            if size > MAX_DIVISOR_SIZE {
                let detail = format!(
                    "with the multiplicity {multiplicity}, the degrees of the divisor's terms add up \
                     to more than {MAX_DIVISOR_SIZE}, signs apart; use smaller multiplicities"
                );
                return Err(Error::invalid_spec(format!("/divisor/{i}/multiplicity"), detail));
            }
            *sum += multiplicity;
        }
        rational.retain(|_, multiplicity| *multiplicity != 0);
        higher.retain(|_, (_, multiplicity)| *multiplicity != 0);
        Ok(Self { rational, higher })
    }

    pub fn degree(&self) -> i64 {
        let higher = self.higher.values().map(|(prime, m)| m * prime.degree as i64);
        self.rational.values().copied().chain(higher).sum()
    }

    pub fn labelled(&self) -> Vec<(String, i64)> {
        let rational = self.rational.iter().map(|(place, &m)| (place.to_string(), m));
        let higher = self.higher.iter().map(|(label, (_, m))| (label.clone(), *m));
        rational.chain(higher).collect()
    }

    pub fn primes(self, cx: Cx<S>, curve: &PlaneCurve<S>) -> Vec<(Prime<S>, i64)> {
        let rational = self.rational.into_iter().map(|(place, m)| (curve.prime(cx, place), m));
        rational.chain(self.higher.into_values()).collect()
    }
}
