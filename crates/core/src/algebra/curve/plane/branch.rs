//! Rational places as branches of the curve: blow-ups tell them apart, and Newton's iteration
//! expands them. Every point on the way to a rational place is rational, so F is never extended.

use super::equation::Equation;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// A rational point of the projective plane, and its local coordinates (u, v).
#[derive(Clone, Copy, PartialEq)]
pub enum Point<S> {
    /// (x − α, y − β)
    Affine(S, S),
    /// (1 : λ : 0), with (1/x, y/x − λ).
    Direction(S),
    /// (0 : 1 : 0), with (1/y, x/y).
    Vertical,
}

/// A change of local coordinates.
#[derive(Clone, Copy)]
enum Step<S> {
    /// To (v, u).
    Exchange,
    /// To (u, v/u − slope).
    BlowUp(S),
}

#[derive(Clone)]
pub struct Branch<S> {
    pub point: Point<S>,
    path: Vec<Step<S>>,
    /// The equation after the last step, where u is a local parameter.
    smooth: Equation<S>,
}

impl<S: Symbol> Branch<S> {
    /// The rational branches of a squarefree equation at a point: by rising slope, vertical last,
    /// with ties broken likewise after a blow-up.
    pub fn all_at(cx: Cx<S>, equation: &Equation<S>, point: Point<S>) -> Vec<Self> {
        let degree = equation.total_degree();
        let local = match point {
            Point::Affine(alpha, beta) => equation.clone().translated(cx, alpha, beta),
            Point::Direction(slope) => {
                let chart = equation.moved(cx, &|i, j| (degree - i - j, j));
                chart.translated(cx, S::ZERO, slope)
            }
            Point::Vertical => equation.moved(cx, &|i, j| (degree - i - j, i)),
        };
        let (mut branches, mut pending) = (Vec::new(), vec![(Vec::new(), local)]);
        while let Some((mut path, mut local)) = pending.pop() {
            let multiplicity = local.terms().map(|(i, j, _)| i + j).min().unwrap_or(0);
            let cone = local.form(multiplicity);
            let has_vertical_tangent = cone.len() <= multiplicity;
            if multiplicity == 1 {
                if has_vertical_tangent {
                    path.push(Step::Exchange);
                    local = local.exchanged(cx);
                }
                branches.push(Self { point, path, smooth: local });
                continue;
            }
            let slopes = cone.roots(cx);
            let held = (slopes.len() + pending.len() + branches.len()) * local.bytes();
            let _room = cx.reserve::<u8>(held, "the curve's branches");
            if has_vertical_tangent {
                let steps = [Step::Exchange, Step::BlowUp(S::ZERO)];
                let chart = local.moved(cx, &|i, j| (i + j - multiplicity, i));
                pending.push(([&path[..], &steps].concat(), chart));
            }
            for slope in slopes.into_iter().rev() {
                let chart = local.moved(cx, &|i, j| (i + j - multiplicity, j));
                let chart = chart.translated(cx, S::ZERO, slope);
                pending.push(([&path[..], &[Step::BlowUp(slope)]].concat(), chart));
            }
        }
        branches
    }

    pub fn bytes(&self) -> usize {
        self.smooth.bytes() + size_of_val(&self.path[..])
    }

    /// The order of a polynomial here. It must not vanish on the whole curve.
    pub fn valuation(&self, cx: Cx<S>, f: &Equation<S>) -> i64 {
        let (degree, mut precision) = (f.total_degree(), 2);
        loop {
            let _room = cx.reserve::<S>((degree + 16) * precision, "an expansion at a place");
            let [x, y, z] = self.projective(cx, precision);
            let mul = |a: &Poly<S>, b: &Poly<S>| {
                cx.check();
                a.mul_truncated(cx, b, precision)
            };
            let z_powers = std::iter::successors(Some(Poly::one()), |power| Some(mul(power, &z)));
            let z_powers: Vec<_> = z_powers.take(degree + 1).collect();
            // Z^degree·f(X/Z, Y/Z), by Horner's rule in Y and in X.
            let mut value = Poly::zero();
            for (j, row) in f.rows().iter().enumerate().rev() {
                let mut sum = Poly::zero();
                for (i, &c) in row.iter().enumerate().rev() {
                    sum = mul(&sum, &x);
                    sum.add_term_multiple(&cx, c, 0, &z_powers[degree - i - j]);
                }
                value = mul(&value, &y).add(&cx, &sum);
            }
            if let (Some(order), Some(contact)) = (value.valuation(), z.valuation()) {
                return order as i64 - (degree * contact) as i64;
            }
            precision *= 2;
        }
    }

    /// (X : Y : Z) modulo t^precision. One of them is 1.
    fn projective(&self, cx: Cx<S>, precision: usize) -> [Poly<S>; 3] {
        let (mut u, mut v) = (Poly::x().truncated(precision), self.solve(cx, precision));
        let plus = |series: &Poly<S>, c| series.add(&cx, &Poly::constant(c));
        for &step in self.path.iter().rev() {
            cx.check();
            match step {
                Step::Exchange => std::mem::swap(&mut u, &mut v),
                Step::BlowUp(slope) => v = u.mul_truncated(cx, &plus(&v, slope), precision),
            }
        }
        match self.point {
            Point::Affine(alpha, beta) => [plus(&u, alpha), plus(&v, beta), Poly::one()],
            Point::Direction(slope) => [Poly::one(), plus(&v, slope), u],
            Point::Vertical => [v, Poly::one(), u],
        }
    }

    /// The series v with smooth(t, v) = 0.
    fn solve(&self, cx: Cx<S>, precision: usize) -> Poly<S> {
        if precision <= 1 {
            return Poly::zero();
        }
        let known = precision.div_ceil(2);
        let (v, missing) = (self.solve(cx, known), precision - known);
        let (mut value, mut slope) = (Poly::zero(), Poly::zero());
        for row in self.smooth.rows().iter().take(precision).rev() {
            cx.check();
            slope = slope.mul_truncated(cx, &v, missing).add(&cx, &value);
            value = value.mul_truncated(cx, &v, precision);
            value.add_assign(&cx, &row.truncated(precision));
        }
        let correction = quotient(cx, &value.high(known), &slope, missing);
        v.sub(&cx, &correction.shifted(known))
    }
}

/// a/b modulo t^precision, where b's valuation is at most a's.
pub fn quotient<S: Symbol>(cx: Cx<S>, a: &Poly<S>, b: &Poly<S>, precision: usize) -> Poly<S> {
    let common = b.valuation().expect("a nonzero series");
    let inverse = b.high(common).inverse_series(cx, precision);
    a.high(common).mul_truncated(cx, &inverse, precision)
}

/// A branch, seen from the x-line that the function field is an extension of.
#[derive(Clone)]
pub struct Local<S> {
    branch: Branch<S>,
    /// Whether the field's x is the equation's y.
    exchanged: bool,
    /// The valuation of Z.
    contact: usize,
    /// The value of x; none at a pole.
    pub centre: Option<S>,
    pub ramification: usize,
    /// The order of y's pole, or 0.
    pub y_pole: usize,
}

impl<S: Symbol> Local<S> {
    pub fn new(cx: Cx<S>, branch: Branch<S>, exchanged: bool) -> Self {
        let mut local =
            Self { branch, exchanged, contact: 0, centre: None, ramification: 0, y_pole: 0 };
        let precisions = || std::iter::successors(Some(2), |precision| Some(2 * precision));
        let [x, y, z] = precisions()
            .map(|precision| local.projective(cx, precision))
            .find(|[_, _, z]| !z.is_zero())
            .expect("the curve is not the line at infinity");
        let contact = z.valuation().unwrap_or(0);
        let pole = |series: &Poly<S>| contact.saturating_sub(series.valuation().unwrap_or(contact));
        local.contact = contact;
        local.centre = (pole(&x) == 0).then(|| cx.div(x.coefficient(contact), z[contact]));
        local.y_pole = pole(&y);
        local.ramification = 1 + precisions()
            .find_map(|precision| local.coordinates(cx, precision)[0].high(1).valuation())
            .expect("x is not constant");
        local
    }

    fn projective(&self, cx: Cx<S>, precision: usize) -> [Poly<S>; 3] {
        let mut point = self.branch.projective(cx, precision);
        point.swap(0, self.exchanged.into());
        point
    }

    /// x, or 1/x at its poles, and t^y_pole·y, modulo t^precision.
    pub fn coordinates(&self, cx: Cx<S>, precision: usize) -> [Poly<S>; 2] {
        let [x, y, z] = self.projective(cx, precision + self.contact);
        let x = match self.centre {
            Some(_) => quotient(cx, &x, &z, precision),
            None => quotient(cx, &z, &x, precision),
        };
        [x, quotient(cx, &y.shifted(self.y_pole), &z, precision)]
    }

    pub fn bytes(&self) -> usize {
        self.branch.bytes()
    }
}
