//! Multiplies a syntax tree out into terms, within a fixed budget of steps.

use std::collections::HashMap;

use super::syntax::{Base, Factor, Product, Sum};
use super::{Exponents, Fault, MAX_DEGREE, Term};

/// A few tenths of a second. A constant, not the deadline, so that all servers accept the same texts.
const MAX_STEPS: usize = 1 << 22;
/// A new term costs this many steps, which holds all of them to some tens of megabytes.
const STEPS_PER_NEW_TERM: usize = 8;

/// What the numbers and letters of a text mean. Values are symbols; errors are advice for the user.
pub trait Meaning {
    fn add(&self, a: u32, b: u32) -> u32;
    fn mul(&self, a: u32, b: u32) -> u32;
    fn minus_one(&self) -> u32;
    fn integer(&self, digits: &str) -> Result<u32, String>;
    fn name(&mut self, name: &str) -> Result<Term, String>;
}

/// Terms with distinct exponents and nonzero coefficients, in no order.
type Terms = Vec<Term>;

const ONE: Term = ([0; 3], 1);

pub fn expand<'t>(sum: &Sum<'t>, meaning: &mut dyn Meaning) -> Result<Terms, Fault<'t>> {
    Expansion { meaning, steps: 0 }.sum(sum)
}

/// The residue of a decimal number of any length.
pub fn residue(digits: &str, modulus: u32) -> u32 {
    let push = |value: u64, digit: u8| (value * 10 + u64::from(digit - b'0')) % u64::from(modulus);
    digits.bytes().fold(0, push) as u32
}

struct Expansion<'m> {
    meaning: &'m mut dyn Meaning,
    steps: usize,
}

impl Expansion<'_> {
    fn sum<'t>(&mut self, sum: &Sum<'t>) -> Result<Terms, Fault<'t>> {
        let mut total = HashMap::new();
        for product in sum {
            for term in self.product(product)? {
                self.accumulate(&mut total, term)
                    .map_err(|advice| Fault::new(product.factors[0].rest, advice))?;
            }
        }
        Ok(nonzero(total))
    }

    fn product<'t>(&mut self, product: &Product<'t>) -> Result<Terms, Fault<'t>> {
        let mut value = vec![ONE];
        if product.negated {
            value[0].1 = self.meaning.minus_one();
        }
        for factor in &product.factors {
            let base = self.base(factor)?;
            value = self
                .times_power(value, base, factor.exponent)
                .map_err(|advice| Fault::new(factor.rest, advice))?;
        }
        Ok(value)
    }

    fn base<'t>(&mut self, factor: &Factor<'t>) -> Result<Terms, Fault<'t>> {
        let term = match &factor.base {
            Base::Group(sum) => return self.sum(sum),
            Base::Integer(digits) => self.meaning.integer(digits).map(|value| (ONE.0, value)),
            Base::Name(name) => self.meaning.name(name),
        };
        term.map(|term| vec![term]).map_err(|advice| Fault::new(factor.rest, advice))
    }

    /// `value · base^exponent`, by repeated squaring.
    fn times_power(
        &mut self,
        mut value: Terms,
        mut base: Terms,
        mut exponent: u64,
    ) -> Result<Terms, String> {
        while exponent > 0 {
            if exponent % 2 == 1 {
                value = self.multiply(&value, &base)?;
            }
            exponent /= 2;
            if exponent > 0 {
                base = self.multiply(&base, &base)?;
            }
        }
        Ok(value)
    }

    fn multiply(&mut self, left: &Terms, right: &Terms) -> Result<Terms, String> {
        let mut total = HashMap::new();
        for (i, a) in left {
            for (j, b) in right {
                let exponents = [i[0] + j[0], i[1] + j[1], i[2] + j[2]];
                if exponents.iter().any(|&exponent| exponent > MAX_DEGREE) {
                    return Err(format!(
                        "the degree passes the limit of {MAX_DEGREE}; use smaller exponents"
                    ));
                }
                self.accumulate(&mut total, (exponents, self.meaning.mul(*a, *b)))?;
            }
        }
        Ok(nonzero(total))
    }

    fn accumulate(
        &mut self,
        total: &mut HashMap<Exponents, u32>,
        (exponents, value): Term,
    ) -> Result<(), String> {
        let coefficient = total.entry(exponents).or_insert_with(|| {
            self.steps += STEPS_PER_NEW_TERM;
            0
        });
        *coefficient = self.meaning.add(*coefficient, value);
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(
                "multiplying this out gives too many terms; use smaller powers or fewer factors"
                    .into(),
            );
        }
        Ok(())
    }
}

fn nonzero(total: HashMap<Exponents, u32>) -> Terms {
    total.into_iter().filter(|term| term.1 != 0).collect()
}
