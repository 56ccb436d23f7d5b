//! Dense polynomials in x and y.

use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::Poly;
use crate::algebra::text::{Term, canonical_polynomial, parse_polynomial};
use crate::algebra::{Cx, Error, ErrorKind, Result};

/// Equations are held densely, in each chart and after each blow-up.
pub const MAX_DEGREE: usize = 1024;
pub const VARIABLES: [char; 2] = ['x', 'y'];

/// One row for each power of y, the last not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation<S>(Vec<Poly<S>>);

impl<S: Symbol> Equation<S> {
    pub fn new(mut rows: Vec<Poly<S>>) -> Self {
        while rows.pop_if(|row| row.is_zero()).is_some() {}
        Self(rows)
    }

    pub fn parse(cx: Cx<S>, text: &str) -> Result<Self> {
        Self::of_terms(cx, &parse_polynomial(text, &VARIABLES, cx.field)?)
    }

    pub fn of_terms(cx: Cx<S>, terms: &[Term]) -> Result<Self> {
        let degree = terms.iter().map(|([i, j, _], _)| i + j).max().unwrap_or(0);
        check_degree(degree as usize)?;
        let terms = terms.iter();
        Ok(Self::from_terms(cx, terms.map(|&([i, j, _], c)| (i as usize, j as usize, S::new(c)))))
    }

    /// From distinct terms c·xⁱ·yʲ, each as (i, j, c).
    fn from_terms(cx: Cx<S>, terms: impl Iterator<Item = (usize, usize, S)> + Clone) -> Self {
        let mut lens = Vec::new();
        for (i, j, _) in terms.clone() {
            lens.resize(lens.len().max(j + 1), 0);
            lens[j] = lens[j].max(i + 1);
        }
        let _room = cx.reserve::<S>(4 * lens.iter().sum::<usize>(), "the curve's equation");
        let mut rows: Vec<_> = lens.iter().map(|&len| vec![S::ZERO; len]).collect();
        terms.for_each(|(i, j, c)| rows[j][i] = c);
        Self::new(rows.into_iter().map(Poly::new).collect())
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, S)> + Clone {
        let rows = self.0.iter().enumerate();
        rows.flat_map(|(j, row)| row.iter().enumerate().map(move |(i, &c)| (i, j, c)))
            .filter(|term| !term.2.is_zero())
    }

    /// The canonical spelling, of the multiple whose last term in y, then x, is monic.
    pub fn text(&self, field: &Field<S>) -> Result<String> {
        // It is stored, so it must read back.
        check_degree(self.total_degree())?;
        let unit = self.0.last().map_or(S::ONE, |row| field.inv(row.lead()));
        let term = |(i, j, c)| ([i as u32, j as u32, 0], field.mul(c, unit).get());
        let terms: Vec<Term> = self.terms().map(term).collect();
        canonical_polynomial(&terms, &VARIABLES, field.characteristic())
    }

    pub fn rows(&self) -> &[Poly<S>] {
        &self.0
    }

    pub fn bytes(&self) -> usize {
        let row_bytes = |row: &Poly<S>| size_of_val(row) + size_of_val(&row[..]);
        self.0.iter().map(row_bytes).sum()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn y_degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn x_len(&self) -> usize {
        self.0.iter().map(|row| row.len()).max().unwrap_or(0)
    }

    /// The coefficient of the highest power of y.
    pub fn lead(&self) -> &Poly<S> {
        &self.0[self.y_degree()]
    }

    pub fn coefficient(&self, i: usize, j: usize) -> S {
        self.0.get(j).map_or(S::ZERO, |row| row.coefficient(i))
    }

    pub fn total_degree(&self) -> usize {
        self.terms().map(|(i, j, _)| i + j).max().unwrap_or(0)
    }

    /// The terms of this total degree, at x = 1.
    pub fn form(&self, degree: usize) -> Poly<S> {
        Poly::new((0..=degree).map(|j| self.coefficient(degree - j, j)).collect())
    }

    /// Moves each term to new exponents.
    pub fn moved(&self, cx: Cx<S>, to: &dyn Fn(usize, usize) -> (usize, usize)) -> Self {
        cx.check();
        let term = |(i, j, c)| {
            let (i, j) = to(i, j);
            (i, j, c)
        };
        Self::from_terms(cx, self.terms().map(term))
    }

    pub fn exchanged(&self, cx: Cx<S>) -> Self {
        self.moved(cx, &|i, j| (j, i))
    }

    /// self(x + alpha, y + beta)
    pub fn translated(mut self, cx: Cx<S>, alpha: S, beta: S) -> Self {
        if !alpha.is_zero() {
            for row in &mut self.0 {
                cx.check();
                *row = row.taylor(&cx, alpha, row.len());
            }
        }
        if !beta.is_zero() {
            let _room = cx.reserve::<S>(self.0.len() * self.x_len(), "the curve's equation");
            for low in 0..self.0.len() {
                cx.check();
                for j in (low + 1..self.0.len()).rev() {
                    let (below, above) = self.0.split_at_mut(j);
                    below[j - 1].add_term_multiple(&cx, beta, 0, &above[0]);
                }
            }
        }
        self
    }

    /// The polynomial in y at one value of x.
    pub fn fibre(&self, field: &Field<S>, x: S) -> Poly<S> {
        Poly::new(self.0.iter().map(|row| row.evaluate(field, x)).collect())
    }

    pub fn x_derivative(&self, field: &Field<S>) -> Self {
        Self::new(self.0.iter().map(|row| row.derivative(field)).collect())
    }

    pub fn y_derivative(&self, field: &Field<S>) -> Self {
        let rows = self.0.iter().zip(0..).skip(1);
        Self::new(rows.map(|(row, j)| row.scaled(field, field.integer(j))).collect())
    }

    /// The remainder in y, after scaling by the divisor's lead once for each step of the division.
    pub fn pseudo_remainder(&self, cx: Cx<S>, divisor: &Self) -> Self {
        let len = self.x_len() + self.0.len() * divisor.x_len();
        let _room = cx.reserve::<S>(self.0.len() * len, "the elimination of y");
        let mut rows = self.0.clone();
        while rows.len() > divisor.y_degree()
            && let Some(top) = rows.pop()
        {
            let shift = rows.len() - divisor.y_degree();
            for (j, row) in rows.iter_mut().enumerate() {
                cx.check();
                *row = row.mul(cx, divisor.lead());
                if j >= shift {
                    row.sub_assign(&cx, &top.mul(cx, &divisor.0[j - shift]));
                }
            }
        }
        Self::new(rows)
    }

    /// The greatest common divisor of the rows.
    pub fn content(&self, cx: Cx<S>) -> Poly<S> {
        self.0.iter().fold(Poly::zero(), |content, row| {
            cx.check();
            content.gcd(cx, row)
        })
    }

    /// Up to a constant, by the primitive remainder sequence.
    pub fn gcd(&self, cx: Cx<S>, other: &Self) -> Self {
        let primitive = |f: &Self| {
            let content = f.content(cx);
            Self::new(f.0.iter().map(|row| row.div(cx, &content)).collect())
        };
        let (mut a, mut b) = (primitive(self), primitive(other));
        while !b.is_zero() {
            let remainder = primitive(&a.pseudo_remainder(cx, &b));
            a = std::mem::replace(&mut b, remainder);
        }
        let content = self.content(cx).gcd(cx, &other.content(cx));
        Self::new(a.0.iter().map(|row| row.mul(cx, &content)).collect())
    }

    /// The quotient by a factor.
    pub fn exact_quotient(self, cx: Cx<S>, factor: &Self) -> Self {
        let _room = cx.reserve::<S>(2 * self.0.len() * self.x_len(), "the curve's equation");
        let (mut rows, mut quotient) = (self.0, Vec::new());
        while rows.len() > factor.y_degree()
            && let Some(top) = rows.pop()
        {
            let (digit, shift) = (top.div(cx, factor.lead()), rows.len() - factor.y_degree());
            for (row, part) in rows[shift..].iter_mut().zip(&factor.0) {
                cx.check();
                row.sub_assign(&cx, &digit.mul(cx, part));
            }
            quotient.push(digit);
        }
        quotient.reverse();
        Self::new(quotient)
    }

    /// A polynomial in x that vanishes at the common zeros: the last of Collins's subresultant
    /// sequence. It is 0 exactly if the two share a factor that holds y.
    pub fn eliminant(&self, cx: Cx<S>, other: &Self) -> Poly<S> {
        let (mut a, mut b) = (self.clone(), other.clone());
        if a.0.len() < b.0.len() {
            std::mem::swap(&mut a, &mut b);
        }
        let (mut lead, mut scale) = (Poly::one(), Poly::one());
        while b.y_degree() > 0 {
            let drop = (a.y_degree() - b.y_degree()) as u64;
            let excess = lead.mul(cx, &scale.pow(cx, drop));
            let remainder = a.pseudo_remainder(cx, &b).0.into_iter();
            a = b;
            b = Self::new(remainder.map(|row| row.div(cx, &excess)).collect());
            lead = a.lead().clone();
            if drop > 0 {
                scale = lead.pow(cx, drop).div(cx, &scale.pow(cx, drop - 1));
            }
        }
        b.0.pop().unwrap_or_default()
    }
}

fn check_degree(degree: usize) -> Result<()> {
    if degree <= MAX_DEGREE {
        return Ok(());
    }
    let detail = format!(
        "the polynomial has total degree {degree}, and the limit here is {MAX_DEGREE}; use one of \
         lower degree, or the cab family for a one-point code on a C_ab curve"
    );
    Err(Error::new(ErrorKind::InvalidSpec, detail))
}
