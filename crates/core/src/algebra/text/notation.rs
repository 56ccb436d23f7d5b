//! The letters that a text is written in, and what they and its numbers mean in a field.

use winnow::Parser;

use super::expand::{Meaning, residue};
use super::modulus::modulus_letter;
use super::terms::{SymbolField, sort_canonically};
use super::tokens::{name, plain_name, trimmed};
use super::{Exponents, Fraction, ONE, Term, excerpt, invalid, read};
use crate::algebra::Result;

/// These name the root of the modulus, unless they name a variable.
const ROOT_NAMES: [&str; 4] = ["z", "a", "w", "α"];

#[derive(Clone, Debug, PartialEq)]
pub struct Notation {
    /// At most three. They match in either case.
    variables: Vec<String>,
    /// One more name for the root of the modulus.
    root: Option<String>,
}

impl Notation {
    pub fn new(letters: &[char]) -> Self {
        Self { variables: letters.iter().map(char::to_string).collect(), root: None }
    }

    /// A curve's letters, as its user names them.
    pub fn of_curve(names: &[String]) -> Result<Self> {
        if !matches!(names.len(), 2 | 3) {
            return Err(invalid(format!(
                "`variables` has length {}; name two letters, or three for a projective curve",
                names.len()
            )));
        }
        let mut variables = Vec::new();
        for given in names {
            let variable = name.parse(trimmed(given)).map(plain_name).map_err(|_| {
                invalid(format!(
                    "the variable {:?} is not a letter; name each by one, with an index if need \
                     be, such as u or x1",
                    excerpt(given)
                ))
            })?;
            if variables.contains(&variable) {
                return Err(invalid(format!(
                    "the variable {:?} is named twice, as capitals count as small letters; give \
                     each its own",
                    excerpt(given)
                )));
            }
            variables.push(variable);
        }
        Ok(Self { variables, root: None })
    }

    /// Lets the letter of a modulus name its root.
    pub fn with_modulus(mut self, modulus: Option<&str>, field: &dyn SymbolField) -> Self {
        let letter = modulus.and_then(|text| modulus_letter(text, field.characteristic()));
        self.root = letter.filter(|letter| !ROOT_NAMES.contains(&letter.as_str()));
        self
    }

    pub fn is_projective(&self) -> bool {
        self.variables.len() == 3
    }

    /// Without a projective curve's third variable.
    pub(super) fn affine(&self) -> Self {
        let mut affine = self.clone();
        affine.variables.truncate(2);
        affine
    }

    /// Whether its variables are these letters, in order.
    pub fn is_in(&self, letters: &[char]) -> bool {
        self.variables == Self::new(letters).variables
    }

    /// Whether it gives this letter a meaning of its own.
    pub fn names(&self, letter: &str) -> bool {
        self.variable(letter).is_some() || self.root.as_deref() == Some(letter)
    }

    /// A text in x, y and z, in this curve's letters.
    pub fn respell(&self, text: &str) -> String {
        let root = ROOT_NAMES.iter().find(|name| self.variable(name).is_none());
        let letters: [&str; 3] =
            [&self.variables[0], &self.variables[1], *root.expect("a name to spare")];
        let spell = |c: char| "xyz".find(c).map_or(c.to_string(), |i| letters[i].to_owned());
        text.chars().map(spell).collect()
    }

    fn variable(&self, name: &str) -> Option<usize> {
        // GAP calls an unnamed indeterminate x_1.
        let name = if self.variables.len() == 1 && name == "x1" { "x" } else { name };
        self.variables.iter().position(|variable| variable.eq_ignore_ascii_case(name))
    }

    fn read(&self, text: &str, field: &dyn SymbolField, has_fractions: bool) -> Result<Fraction> {
        let mut letters = Letters { notation: self, field, has_fractions, structure: None };
        read(text, field.characteristic().into(), &mut letters)
    }

    /// The nonzero terms of a polynomial, or of `left − right` for an equation, in canonical order.
    pub fn polynomial(&self, text: &str, field: &dyn SymbolField) -> Result<Vec<Term>> {
        let mut terms = self.read(text, field, false)?.numerator;
        sort_canonically(&mut terms);
        Ok(terms)
    }

    /// As [`Notation::polynomial`], where variables may divide.
    pub fn fraction(&self, text: &str, field: &dyn SymbolField) -> Result<Fraction> {
        self.read(text, field, true)
    }

    /// The symbol that a text stands for, unless it holds a variable. A bare integer is that
    /// symbol, and may lie outside the field.
    pub fn constant(&self, text: &str, field: &dyn SymbolField) -> Result<Option<u64>> {
        let bare = trimmed(text);
        let digits = bare.strip_prefix('+').unwrap_or(bare);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Some(digits.parse().unwrap_or(u64::MAX)));
        }
        let value = self.fraction(text, field)?;
        Ok(match value.numerator[..] {
            [] => Some(0),
            [([0, 0, 0], symbol)] if value.is_polynomial() => Some(symbol.into()),
            _ => None,
        })
    }
}

struct Letters<'a> {
    notation: &'a Notation,
    field: &'a dyn SymbolField,
    has_fractions: bool,
    /// The first of Magma's structures that the text named.
    structure: Option<String>,
}

impl Letters<'_> {
    fn root(&self) -> Option<Term> {
        (self.field.degree() > 1).then(|| (ONE.0, self.field.characteristic()))
    }

    fn meaning(&self, name: &str) -> Option<Term> {
        if let Some(index) = self.notation.variable(name) {
            let mut exponents = Exponents::default();
            exponents[index] = 1;
            return Some((exponents, 1));
        }
        // SageMath calls the root of GF(p^4) `z4`.
        let is_root = ROOT_NAMES.contains(&name)
            || self.notation.names(name)
            || name.strip_prefix('z').map(str::parse) == Some(Ok(self.field.degree()));
        self.root().filter(|_| is_root)
    }

    /// The name that advice gives the root.
    fn root_name(&self) -> &str {
        let mut names = self.notation.root.as_deref().into_iter().chain(ROOT_NAMES);
        names.find(|name| self.notation.variable(name).is_none()).unwrap_or("z")
    }

    fn advice_on_name(&self, name: &str) -> String {
        let letter = name.trim_end_matches(|c: char| c.is_ascii_digit());
        if letter != name && self.meaning(&plain_name(letter)).is_some() && !letter.ends_with('_') {
            return format!("write ^ before an exponent and * before a factor, as in {letter}^2");
        }
        let polynomial = match &self.notation.variables[..] {
            [] => "write a constant".to_owned(),
            variables if self.has_fractions => {
                format!("write the polynomial in {} or set `variables`", variables.join(", "))
            }
            variables => format!("write the polynomial in {}", variables.join(", ")),
        };
        let constants = match self.root() {
            Some(_) => format!("written in {}, the root of the modulus", self.root_name()),
            None => "integers".to_owned(),
        };
        format!(
            "this letter means nothing here; {polynomial}, and the constants of GF({}) are \
             {constants}",
            self.order()
        )
    }
}

impl Meaning for Letters<'_> {
    fn characteristic(&self) -> u32 {
        self.field.characteristic()
    }

    fn order(&self) -> u64 {
        self.field.size()
    }

    fn add(&self, a: u32, b: u32) -> u32 {
        self.field.add_symbols(a, b)
    }

    fn mul(&self, a: u32, b: u32) -> u32 {
        self.field.mul_symbols(a, b)
    }

    fn integer(&self, digits: &str) -> Result<u32, String> {
        let p = self.characteristic();
        if self.field.degree() > 1 && !digits.parse().is_ok_and(|value: u32| value < p) {
            return Err(format!(
                "in GF({}) an integer of {p} or more could mean a symbol or a residue modulo {p}; \
                 write the constant in {z}, such as {z} + 1 for the symbol {}",
                self.order(),
                p + 1,
                z = self.root_name()
            ));
        }
        Ok(residue(digits, p))
    }

    fn name(&mut self, name: &str) -> Result<Term, String> {
        self.meaning(&plain_name(name)).ok_or_else(|| self.advice_on_name(name))
    }

    /// Magma prints unnamed variables in the same way, and the generators of other fields.
    fn generator(&mut self, name: &str) -> Result<Term, String> {
        if name.starts_with(char::is_lowercase) && self.meaning(&name[..1]).is_some() {
            return Err("write * before each factor".into());
        }
        let is_field = name.ends_with(".1") && self.structure.get_or_insert(name.into()) == name;
        self.root().filter(|_| is_field).ok_or_else(|| {
            "only the generator of an extension field is read in this form, as F.1 or $.1 and \
             under one name; in Magma, name the variables first, as in R<x, y>"
                .into()
        })
    }

    fn conway_root(&self, order: u64) -> Result<u32, String> {
        let (p, degree) = (u64::from(self.characteristic()), self.field.degree());
        if !(2..=degree).any(|d| degree.is_multiple_of(d) && p.pow(d) == order) {
            let order = self.order();
            return Err(format!("this names no subfield of GF({order}); correct it, or the field"));
        }
        if !self.field.has_conway_modulus() {
            return Err(format!(
                "GAP's Z({order}) rests on the default modulus; leave `modulus` out, or write the \
                 constant in {}",
                self.root_name()
            ));
        }
        Ok(self.pow(p as u32, (self.order() - 1) / (order - 1)))
    }

    fn has_fractions(&self) -> bool {
        self.has_fractions
    }
}
