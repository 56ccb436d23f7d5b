//! An order modulo a prime p of F[x], as an algebra over F: its radical, and the places above p.
//!
//! Working over F and not over F[x]/(p) keeps all the linear algebra on the vector kernels. The
//! coordinates of an element are those of its [`Vector`].

use super::equation::Equation;
use super::vector::{Vector, diagonal, multiples};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::field::integers::power;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::work::Reservation;

/// How many square matrices of the algebra's dimension are alive at once, at most.
const MATRICES: usize = 10;

pub struct Residues<S> {
    pub prime: Modulus<S>,
    square: Modulus<S>,
    /// The order's table modulo p².
    pub table: Vec<Vector<S>>,
    /// The matrix of a ↦ a^q.
    frobenius: Matrix<S>,
    /// A basis of the nilpotent elements.
    pub radical: Matrix<S>,
    _room: Reservation,
}

/// A place above a prime p, by two elements of a maximal order that give it any valuation and
/// leave alone the other places above p.
#[derive(Clone, Debug, PartialEq)]
pub struct Prime<S> {
    /// p, in x, or in 1/x at infinity.
    pub below: Poly<S>,
    pub at_infinity: bool,
    pub degree: usize,
    pub ramification: usize,
    /// Of valuation 1 here, and a unit at the others.
    pub uniformiser: Vector<S>,
    /// 1 here, and with the valuation of p at the others.
    pub separator: Vector<S>,
}

impl<S: Symbol> Residues<S> {
    pub fn new(cx: Cx<S>, table: &[Vector<S>], prime: &Poly<S>) -> Self {
        let (rank, dimension) = (table.len(), table.len() * (prime.len() - 1));
        let symbols = dimension * (MATRICES * dimension + 2 * rank * rank);
        let room = cx.reserve::<S>(symbols, "the places above a prime");
        let square = Modulus::new(cx, prime.mul(cx, prime));
        let mut residues = Self {
            prime: Modulus::new(cx, prime.clone()),
            table: table.iter().map(|row| row.rem(cx, &square)).collect(),
            square,
            frobenius: Matrix::zero(0, 0),
            radical: Matrix::zero(0, 0),
            _room: room,
        };
        let mul = |a: &Vector<S>, b: &Vector<S>| residues.mul(cx, a, b).rem(cx, &residues.prime);
        let raise = |element| power(residues.one(), &element, cx.order(), mul);
        let images: Vec<_> = diagonal(rank, &[S::ONE]).into_iter().map(raise).collect();
        let x_image = residues.prime.pow(cx, &Poly::x(), cx.order());
        residues.frobenius = residues.matrix(cx, &images, &x_image);

        // A nilpotent element's power of exponent `rank` is zero.
        let (mut iterate, mut exponent) = (residues.frobenius.clone(), cx.order());
        while exponent < rank as u64 {
            (iterate, exponent) = (iterate.mul(cx, &iterate), exponent * exponent);
        }
        residues.radical = iterate.left_kernel(cx);
        residues
    }

    pub fn rank(&self) -> usize {
        self.table.len()
    }

    pub fn dimension(&self) -> usize {
        self.rank() * self.prime.degree()
    }

    fn element(&self, coordinates: &[S]) -> Vector<S> {
        Vector::new(self.rank(), coordinates.to_vec())
    }

    fn one(&self) -> Vector<S> {
        self.element(&[S::ONE])
    }

    /// The product modulo p².
    fn mul(&self, cx: Cx<S>, a: &Vector<S>, b: &Vector<S>) -> Vector<S> {
        let product = a.apply(cx, &multiples(cx, b, &self.table));
        product.rem(cx, &self.square)
    }

    /// The matrix of the map with these images of the basis, which takes x·a to `x_image`·image(a).
    fn matrix(&self, cx: Cx<S>, images: &[Vector<S>], x_image: &[S]) -> Matrix<S> {
        let mut images = Vector::join(images).rem(cx, &self.prime);
        let mut matrix = Matrix::zero(0, self.dimension());
        for a in 0..self.prime.degree() {
            if a > 0 {
                images = images.times(cx, x_image).rem(cx, &self.prime);
            }
            let rows = images.split(self.rank());
            rows.iter().for_each(|row| matrix.push_row(row.data()));
        }
        matrix
    }

    /// The matrix of the F[x]-linear map with these images of the basis.
    pub fn linear_map(&self, cx: Cx<S>, images: &[Vector<S>]) -> Matrix<S> {
        self.matrix(cx, images, &Poly::x())
    }

    fn multiplication(&self, cx: Cx<S>, factor: &Vector<S>) -> Matrix<S> {
        self.linear_map(cx, &multiples(cx, factor, &self.table))
    }

    /// The powers of `base` up to `degree`, each times `start`, as rows.
    fn powers(&self, cx: Cx<S>, start: &Vector<S>, base: &Vector<S>, degree: usize) -> Matrix<S> {
        let step = self.multiplication(cx, base);
        let mut powers = Matrix::from_rows(self.dimension(), [start.data()]);
        for i in 0..degree {
            cx.check();
            powers.push_row(&step.apply(&cx, powers.row(i)));
        }
        powers
    }

    /// The primitive idempotents, one for each maximal ideal. They span what Frobenius fixes, and
    /// are its common eigenvectors (Berlekamp; Buchmann and Lenstra).
    pub fn idempotents(&self, cx: Cx<S>) -> Vec<Vector<S>> {
        let mut moved = self.frobenius.clone();
        for i in 0..self.dimension() {
            moved.row_mut(i)[i] = cx.sub(moved.row(i)[i], S::ONE);
        }
        let fixed = moved.left_kernel(cx);
        let mut idempotents = vec![self.one()];
        for element in fixed.rows().map(|row| self.element(row)) {
            let Some(missing @ 1..) = fixed.height().checked_sub(idempotents.len()) else {
                break;
            };
            let split = |idempotent: &Vector<S>| {
                let powers = self.powers(cx, idempotent, &element, missing + 1);
                let minimal = Poly::from_slice(powers.left_kernel(cx).row(0));
                let part = |value| {
                    let others = minimal.div(cx, &Poly::linear(&cx, value));
                    let lagrange = others.scaled(&cx, cx.inv(others.evaluate(&cx, value)));
                    self.element(&powers.apply(&cx, &lagrange.padded(missing + 2)))
                };
                minimal.roots(cx).into_iter().map(part).collect::<Vec<_>>()
            };
            idempotents = idempotents.iter().flat_map(split).collect();
        }
        idempotents
    }

    /// The place of a primitive idempotent. The order must be maximal.
    pub fn place(&self, cx: Cx<S>, idempotent: &Vector<S>, at_infinity: bool) -> Prime<S> {
        let projection = self.multiplication(cx, idempotent);
        let mut nilpotent = self.radical.mul(cx, &projection);
        nilpotent.row_reduce(cx);
        let dimension = projection.rank(cx);
        let degree = dimension - nilpotent.height();

        let generates = |a: &Vector<S>| self.multiplication(cx, a).rank(cx) == nilpotent.height();
        let generator = nilpotent.rows().map(|row| self.element(row)).find(generates);
        let generator = generator.unwrap_or_else(|| idempotent.times(cx, self.prime.poly()));
        // Squares, so that each is negligible beside p where it vanishes.
        let others = self.one().plus(&cx, cx.neg(S::ONE), 0, idempotent);
        let plus_square = |a: Vector<S>, b| a.plus(&cx, S::ONE, 0, &self.mul(cx, b, b));
        Prime {
            below: self.prime.poly().clone(),
            at_infinity,
            degree,
            ramification: dimension / degree,
            uniformiser: plus_square(generator, &others),
            separator: plus_square(others.times(cx, self.prime.poly()), idempotent),
        }
    }

    /// The monic polynomial over F[x]/(p) of least degree that `y` satisfies at a place, which is
    /// given by its idempotent and its degree.
    pub fn minimal_polynomial(
        &self,
        cx: Cx<S>,
        y: &Vector<S>,
        idempotent: &Vector<S>,
        degree: usize,
    ) -> Equation<S> {
        let x_len = self.prime.degree();
        let mut system = self.radical.clone();
        for power in self.powers(cx, idempotent, y, degree / x_len).rows() {
            let mut monomial = self.element(power);
            for _ in 0..x_len {
                system.push_row(monomial.data());
                monomial = monomial.times(cx, &Poly::x()).rem(cx, &self.prime);
            }
        }
        let relations = system.left_kernel(cx);
        let first = &relations.row(0)[self.radical.height()..];
        Equation::new(first.chunks(x_len).map(Poly::from_slice).collect())
    }
}
