//! Multiplies a syntax tree out into terms, within a fixed budget of steps.

use std::collections::{BTreeMap, HashMap};

use super::syntax::{Base, Factor, Product, Sum};
use super::{Exponents, Fault, Fraction, MAX_DEGREE, ONE, Term};
use crate::algebra::field::integers::{power, prime_factors};

/// A few tenths of a second. A constant, not the deadline, so that all servers accept the same texts.
const MAX_STEPS: usize = 1 << 22;
/// A new term costs this many steps, which holds all of them to some tens of megabytes.
const STEPS_PER_NEW_TERM: usize = 8;

/// What the numbers and letters of a text mean. Values are symbols; errors are advice for the user.
pub trait Meaning {
    fn characteristic(&self) -> u32;
    fn order(&self) -> u64;
    fn add(&self, a: u32, b: u32) -> u32;
    fn mul(&self, a: u32, b: u32) -> u32;
    fn integer(&self, digits: &str) -> Result<u32, String>;
    fn name(&mut self, name: &str) -> Result<Term, String>;
    /// Magma's `F.1`.
    fn generator(&mut self, name: &str) -> Result<Term, String>;
    /// The root of the Conway polynomial of a subfield other than the prime one.
    fn conway_root(&self, order: u64) -> Result<u32, String>;
    /// Whether a variable may stand in a denominator.
    fn has_fractions(&self) -> bool;

    fn pow(&self, base: u32, exponent: u64) -> u32 {
        power(1, &base, exponent, |&a, &b| self.mul(a, b))
    }

    /// By Fermat's little theorem.
    fn inverse(&self, value: u32) -> u32 {
        self.pow(value, self.order() - 2)
    }
}

/// Terms with distinct exponents and nonzero coefficients, in no order.
type Terms = Vec<Term>;

pub fn expand<'t>(sum: &Sum<'t>, meaning: &mut dyn Meaning) -> Result<Fraction, Fault<'t>> {
    Expansion { meaning, steps: 0, primitive_root: None }.sum(sum)
}

/// The residue of a decimal number of any length.
pub fn residue(digits: &str, modulus: u32) -> u32 {
    let push = |value: u64, digit: u8| (value * 10 + u64::from(digit - b'0')) % u64::from(modulus);
    digits.bytes().fold(0, push) as u32
}

struct Expansion<'m> {
    meaning: &'m mut dyn Meaning,
    steps: usize,
    /// The least in the prime field, once a text has named it.
    primitive_root: Option<u32>,
}

impl Expansion<'_> {
    /// Terms over the same denominator are added first, which keeps the common one small.
    fn sum<'t>(&mut self, sum: &Sum<'t>) -> Result<Fraction, Fault<'t>> {
        let mut by_denominator = BTreeMap::<Terms, HashMap<_, _>>::new();
        for product in sum {
            let Fraction { numerator, mut denominator } = self.product(product)?;
            denominator.sort_unstable();
            let total = by_denominator.entry(denominator).or_default();
            for term in numerator {
                self.accumulate(total, term)
                    .map_err(|advice| Fault::new(product.factors[0].rest, advice))?;
            }
        }
        let mut parts = (by_denominator.into_iter())
            .map(|(denominator, total)| Fraction { numerator: nonzero(total), denominator });
        let first = parts.next().expect("a sum has a term");
        (parts.try_fold(first, |total, part| self.add(&total, &part)))
            .map_err(|advice| Fault::new(sum[0].factors[0].rest, advice))
    }

    fn add(&mut self, left: &Fraction, right: &Fraction) -> Result<Fraction, String> {
        let mut total = HashMap::new();
        self.add_product(&mut total, &left.numerator, &right.denominator)?;
        self.add_product(&mut total, &right.numerator, &left.denominator)?;
        let denominator = self.multiply(&left.denominator, &right.denominator)?;
        Ok(Fraction { numerator: nonzero(total), denominator }.without_common_monomial())
    }

    fn product<'t>(&mut self, product: &Product<'t>) -> Result<Fraction, Fault<'t>> {
        let sign = if product.negated { self.meaning.characteristic() - 1 } else { 1 };
        let mut value = Fraction::of(vec![(ONE.0, sign)]);
        for factor in &product.factors {
            let base = self.base(factor)?;
            value = (self.times_factor(value, base, factor))
                .map_err(|advice| Fault::new(factor.rest, advice))?;
        }
        Ok(value.without_common_monomial())
    }

    fn base<'t>(&mut self, factor: &Factor<'t>) -> Result<Fraction, Fault<'t>> {
        let term = match &factor.base {
            Base::Group(sum) => return self.sum(sum),
            Base::Integer(digits) => self.meaning.integer(digits).map(|value| (ONE.0, value)),
            Base::Name(name) => self.meaning.name(name),
            Base::Generator(name) => self.meaning.generator(name),
            Base::ConwayRoot(size) => self.conway_root(*size).map(|value| (ONE.0, value)),
        };
        term.map(|term| Fraction::of(vec![term])).map_err(|advice| Fault::new(factor.rest, advice))
    }

    fn conway_root(&mut self, (base, exponent): (u64, u64)) -> Result<u32, String> {
        let (meaning, p) = (&*self.meaning, self.meaning.characteristic());
        let order = base.saturating_pow(exponent.try_into().unwrap_or(u32::MAX));
        if order != u64::from(p) {
            return meaning.conway_root(order);
        }
        Ok(*self.primitive_root.get_or_insert_with(|| {
            let primes = prime_factors(order - 1);
            let generates = |&g: &u32| primes.iter().all(|r| meaning.pow(g, (order - 1) / r) != 1);
            (1..p).find(generates).expect("a prime has a primitive root")
        }))
    }

    fn times_factor(
        &mut self,
        mut value: Fraction,
        base: Fraction,
        Factor { power, .. }: &Factor,
    ) -> Result<Fraction, String> {
        let base = if power.inverted { self.reciprocal(base)? } else { base };
        if !base.is_polynomial() {
            value.denominator =
                self.times_power(value.denominator, base.denominator, power.exponent)?;
        }
        value.numerator = self.times_power(value.numerator, base.numerator, power.exponent)?;
        Ok(value)
    }

    fn reciprocal(&mut self, value: Fraction) -> Result<Fraction, String> {
        match value.numerator[..] {
            [] | [(_, 0)] => Err(format!(
                "this divides by zero in characteristic {}; correct the denominator",
                self.meaning.characteristic()
            )),
            [([0, 0, 0], constant)] => {
                let inverse = [(ONE.0, self.meaning.inverse(constant))];
                Ok(Fraction::of(self.multiply(&value.denominator, &inverse)?))
            }
            _ if self.meaning.has_fractions() => {
                Ok(Fraction { numerator: value.denominator, denominator: value.numerator })
            }
            _ => Err("a polynomial has no division by a variable, and no negative power of one; \
                      multiply through by the denominator"
                .into()),
        }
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

    fn multiply(&mut self, left: &[Term], right: &[Term]) -> Result<Terms, String> {
        let mut total = HashMap::new();
        self.add_product(&mut total, left, right)?;
        Ok(nonzero(total))
    }

    fn add_product(
        &mut self,
        total: &mut HashMap<Exponents, u32>,
        left: &[Term],
        right: &[Term],
    ) -> Result<(), String> {
        for (i, a) in left {
            for (j, b) in right {
                let exponents = [i[0] + j[0], i[1] + j[1], i[2] + j[2]];
                if exponents.iter().any(|&exponent| exponent > MAX_DEGREE) {
                    return Err(format!(
                        "the degree passes the limit of {MAX_DEGREE}; use smaller exponents"
                    ));
                }
                self.accumulate(total, (exponents, self.meaning.mul(*a, *b)))?;
            }
        }
        Ok(())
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
