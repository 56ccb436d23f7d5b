//! C_ab curves: smooth plane curves H = y^a + c·x^b + (terms of lower weight), where x weighs a
//! and y weighs b, for coprime a and b. They have one place at infinity, and 1, y, ..., y^(a−1)
//! span their functions with no other pole.

use super::function::{Expansion, Function};
use crate::algebra::field::integers::gcd;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::module::{self, Weights};
use crate::algebra::poly::Poly;
use crate::algebra::text::{Term, format_polynomial};
use crate::algebra::{Arrange, Cx, Error, Result};

#[derive(Clone, Debug)]
pub struct CabCurve<S> {
    /// H, monic in y: a row for each power of y.
    rows: Vec<Poly<S>>,
    /// The same, as (i, j, c) for each c·xⁱyʲ, by rising j and then i.
    terms: Vec<(usize, usize, S)>,
}

impl<S: Symbol> CabCurve<S> {
    /// The line y = 0, whose codes are Reed–Solomon's.
    pub fn line() -> Self {
        Self::from_terms(vec![(0, 1, S::ONE)])
    }

    /// y^(q^(r−1)) + ... + y^q + y = x^e, for an e that is prime to q.
    pub fn norm_trace(field: &Field<S>, q: usize, r: u32, e: usize) -> Self {
        let trace = (0..r).map(|i| (0, q.pow(i), S::ONE));
        Self::from_terms(std::iter::once((e, 0, field.neg(S::ONE))).chain(trace).collect())
    }

    /// The same curve with x and y exchanged. Its equation must have an x.
    pub fn exchanged(&self, field: &Field<S>) -> Self {
        let unit = field.inv(self.rows[0].lead());
        Self::from_terms(self.terms.iter().map(|&(i, j, c)| (j, i, field.mul(c, unit))).collect())
    }

    fn from_terms(mut terms: Vec<(usize, usize, S)>) -> Self {
        terms.arrange_by_key(|&(i, j, _)| (j, i));
        Self { rows: rows_of(terms.iter().copied()), terms }
    }

    /// Checks that the terms in x and y make a smooth C_ab curve, or says why not.
    pub fn new(cx: Cx<S>, equation: &[Term]) -> Result<Self> {
        let refuse = |cause: String| {
            let detail = format!(
                "the equation is not a C_ab curve: {cause}; the family `ag` takes any plane curve"
            );
            Err(Error::invalid_spec("/equation", detail))
        };
        let degree = |variable: usize| {
            equation.iter().map(|(powers, _)| powers[variable] as usize).max().unwrap_or(0)
        };
        let (a, b) = (degree(1), degree(0));
        if a == 0 {
            return refuse("it has no y".into());
        }
        if gcd(a as u64, b as u64) != 1 {
            return refuse(format!("its degrees {a} in y and {b} in x are not coprime"));
        }
        let weight = |&([i, j, _], _): &Term| a * i as usize + b * j as usize;
        let is_mixed = |([i, j, _], _): &Term| *i > 0 && *j > 0;
        if let Some(term) = equation.iter().find(|term| is_mixed(term) && weight(term) > a * b) {
            let monomial = format_polynomial(&[(term.0, 1)], &['x', 'y'], cx.characteristic());
            return refuse(format!(
                "with x weighing {a} and y weighing {b}, its term {monomial} weighs {}, more than the {} of y^{a} and x^{b}",
                weight(term),
                a * b
            ));
        }
        let _room = cx
            .reserve::<S>(equation.iter().map(|([i, ..], _)| *i as usize + 32).sum(), "the curve");
        let lead = equation.iter().find(|([_, j, _], _)| *j as usize == a).map_or(1, |(_, c)| *c);
        let monic =
            |&([i, j, _], c): &Term| (i as usize, j as usize, cx.div(S::new(c), S::new(lead)));
        let curve = Self::from_terms(equation.iter().map(monic).collect());
        match curve.singularity(cx) {
            Some(place) => refuse(format!("it is singular {place}")),
            None => Ok(curve),
        }
    }

    /// Whether H's derivatives generate the curve's ring.
    fn is_smooth(&self, cx: Cx<S>) -> bool {
        if (1..self.a()).contains(&self.b()) {
            return self.exchanged(&cx).is_smooth(cx);
        }
        let (by_x, by_y) = (self.derivative(&cx, [1, 0]), self.derivative(&cx, [0, 1]));
        if [&by_x, &by_y].iter().any(|terms| matches!(terms[..], [(0, 0, _)])) {
            return true;
        }
        let a = self.a();
        let _room = cx.reserve::<S>(
            (2 * a * a).saturating_mul(24 + 2 * self.b()),
            "the test for singular points",
        );
        let generators = [&by_x, &by_y].into_iter().flat_map(|terms| {
            let mut derivative = rows_of(terms.iter().copied());
            derivative.resize(a, Poly::zero());
            self.multiples_by_y(cx, derivative)
        });
        let weights = Weights { scale: a, shifts: self.orders() };
        let basis =
            module::reduce(cx, generators.collect(), &weights, module::Reducer::MuldersStorjohann);
        let is_unit = |row: &Function<S>| row[0].len() == 1 && row[1..].iter().all(Poly::is_zero);
        basis.iter().any(is_unit)
    }

    /// Where the curve is singular, in words.
    fn singularity(&self, cx: Cx<S>) -> Option<String> {
        if self.is_smooth(cx) {
            return None;
        }
        let [xs, ys] = self.points(cx, 1 << 10, 1 << 10);
        let [by_x, by_y] =
            [[1, 0], [0, 1]].map(|by| values_of_terms(cx, &self.derivative(&cx, by), &xs, &ys));
        Some(match (0..xs.len()).find(|&i| by_x[i].is_zero() && by_y[i].is_zero()) {
            Some(i) => format!("at the point [{}, {}]", xs[i], ys[i]),
            None => {
                "at a point over the field or an extension of it, where both derivatives vanish"
                    .into()
            }
        })
    }

    fn derivative(&self, field: &Field<S>, [by_x, by_y]: [usize; 2]) -> Vec<(usize, usize, S)> {
        let scaled = self
            .terms
            .iter()
            .map(|&(i, j, c)| (i, j, field.mul(c, field.integer((by_x * i + by_y * j) as i64))));
        scaled.filter(|(.., c)| !c.is_zero()).map(|(i, j, c)| (i - by_x, j - by_y, c)).collect()
    }

    /// dy/dx at points where the tangent is not vertical.
    pub fn slopes(&self, cx: Cx<S>, xs: &[S], ys: &[S]) -> Vec<S> {
        let [by_x, mut slopes] =
            [[1, 0], [0, 1]].map(|by| values_of_terms(cx, &self.derivative(&cx, by), xs, ys));
        cx.invert_all(&mut slopes);
        cx.mul_slice(&mut slopes, &by_x);
        cx.scale(&mut slopes, cx.neg(S::ONE));
        slopes
    }

    /// The degree in y, and the pole order of x.
    pub fn a(&self) -> usize {
        self.rows.len() - 1
    }

    /// The degree in x, and the pole order of y.
    pub fn b(&self) -> usize {
        self.rows[0].len().saturating_sub(1)
    }

    pub fn genus(&self) -> usize {
        (self.a() - 1) * self.b().saturating_sub(1) / 2
    }

    /// The pole orders of 1, y, ..., y^(a−1).
    pub fn orders(&self) -> Vec<i64> {
        (0..self.a()).map(|j| (j * self.b()) as i64).collect()
    }

    /// H, monic in y: a row for each power of y.
    pub fn rows(&self) -> &[Poly<S>] {
        &self.rows
    }

    /// (i, j, c) for each c·xⁱyʲ of H.
    pub fn terms(&self) -> &[(usize, usize, S)] {
        &self.terms
    }

    /// Reduces a polynomial in x and y modulo H, to exactly a rows.
    pub fn reduce(&self, cx: Cx<S>, mut rows: Vec<Poly<S>>) -> Function<S> {
        /// Rows of H with more terms than this are worth a fast product.
        const SPARSE: usize = 16;
        let a = self.a();
        while rows.len() > a {
            cx.check();
            let (top, shift) = (rows.pop().expect("more than a rows"), rows.len() - a);
            for terms in self.terms[..self.terms.len() - 1].chunk_by(|s, t| s.1 == t.1) {
                let j = terms[0].1;
                if terms.len() > SPARSE {
                    rows[shift + j].sub_assign(&cx, &top.mul(cx, &self.rows[j]));
                } else {
                    terms.iter().for_each(|&(i, _, c)| {
                        rows[shift + j].add_term_multiple(&cx, cx.neg(c), i, &top)
                    });
                }
            }
        }
        rows.resize(a, Poly::zero());
        rows
    }

    /// One univariate product, by Kronecker's substitution.
    pub fn multiply(&self, cx: Cx<S>, f: &[Poly<S>], g: &[Poly<S>]) -> Function<S> {
        let longest = |rows: &[Poly<S>]| rows.iter().map(|row| row.len()).max().unwrap_or(0);
        let stride = (longest(f) + longest(g)).max(2) - 1;
        let _room = cx.reserve::<S>(2 * stride * (f.len() + g.len()), "a product of functions");
        let packed =
            |rows: &[Poly<S>]| Poly::new(rows.iter().flat_map(|row| row.padded(stride)).collect());
        let product = packed(f).mul(cx, &packed(g));
        self.reduce(cx, product.chunks(stride).map(Poly::from_slice).collect())
    }

    pub fn times_y(&self, cx: Cx<S>, f: &[Poly<S>]) -> Function<S> {
        self.reduce(cx, [&[Poly::zero()], f].concat())
    }

    /// f, y·f, ..., y^(a−1)·f
    pub fn multiples_by_y(&self, cx: Cx<S>, f: Function<S>) -> Vec<Function<S>> {
        let mut multiples = vec![f];
        for j in 1..self.a() {
            multiples.push(self.times_y(cx, &multiples[j - 1]));
        }
        multiples
    }

    /// ∂H/∂y at each point.
    pub fn y_derivatives(&self, cx: Cx<S>, xs: &[S], ys: &[S]) -> Vec<S> {
        values_of_terms(cx, &self.derivative(&cx, [0, 1]), xs, ys)
    }

    /// The local parameter is x − α, or y − β where the tangent is vertical.
    pub fn expansion(&self, cx: Cx<S>, [alpha, beta]: [S; 2], precision: usize) -> Expansion<S> {
        let by_y = self.y_derivatives(cx, &[alpha], &[beta]);
        let shifted = |point: S| Poly::new(vec![point, S::ONE]).truncated(precision);
        let (x, y) = if by_y[0].is_zero() {
            let columns = rows_of(self.terms.iter().map(|&(i, j, c)| (j, i, c)));
            (newton_root(cx, &columns, beta, alpha, precision), shifted(beta))
        } else {
            (shifted(alpha), newton_root(cx, &self.rows, alpha, beta, precision))
        };
        let mut basis = vec![Poly::one().truncated(precision)];
        for j in 1..self.a() {
            basis.push(basis[j - 1].mul_truncated(cx, &y, precision));
        }
        Expansion { x, basis }
    }
}

fn rows_of<S: Symbol>(terms: impl Iterator<Item = (usize, usize, S)>) -> Vec<Poly<S>> {
    let mut rows: Vec<Vec<S>> = Vec::new();
    for (i, j, c) in terms {
        rows.resize(rows.len().max(j + 1), Vec::new());
        let row = &mut rows[j];
        row.resize(row.len().max(i + 1), S::ZERO);
        row[i] = c;
    }
    rows.into_iter().map(Poly::new).collect()
}

/// The sum of the terms c·xⁱyʲ at each point, vectorised across the points.
pub(super) fn values_of_terms<S: Symbol>(
    cx: Cx<S>,
    terms: &[(usize, usize, S)],
    xs: &[S],
    ys: &[S],
) -> Vec<S> {
    const RUN: usize = 1 << 12;
    let mut values = vec![S::ZERO; xs.len()];
    let multiply_by_power = |product: &mut [S], bases: &[S], mut exponent: usize| {
        let mut square = bases.to_vec();
        while exponent > 0 {
            if exponent % 2 == 1 {
                cx.mul_slice(product, &square);
            }
            exponent /= 2;
            if exponent > 0 {
                let base = square.clone();
                cx.mul_slice(&mut square, &base);
            }
        }
    };
    for ((values, xs), ys) in values.chunks_mut(RUN).zip(xs.chunks(RUN)).zip(ys.chunks(RUN)) {
        for &(i, j, c) in terms {
            cx.check();
            let mut term = vec![c; xs.len()];
            multiply_by_power(&mut term, xs, i);
            multiply_by_power(&mut term, ys, j);
            cx.add_slice(values, &term);
        }
    }
    values
}

/// The series v(t) from the simple root `start` with Σ rowsⱼ(centre + t)·vʲ = 0.
fn newton_root<S: Symbol>(
    cx: Cx<S>,
    rows: &[Poly<S>],
    centre: S,
    start: S,
    precision: usize,
) -> Poly<S> {
    let rows: Vec<_> = rows.iter().map(|row| row.taylor(&cx, centre, precision)).collect();
    let (mut root, mut known) = (Poly::constant(start), 1);
    while known < precision {
        let wanted = precision.min(2 * known);
        let (mut value, mut slope) = (Poly::zero(), Poly::zero());
        for row in rows.iter().rev() {
            cx.check();
            slope = slope.mul_truncated(cx, &root, known).add(&cx, &value);
            value = value.mul_truncated(cx, &root, wanted).add(&cx, row);
        }
        root.sub_assign(&cx, &value.mul_truncated(cx, &slope.inverse_series(cx, known), wanted));
        known = wanted;
    }
    root.truncated(precision)
}
