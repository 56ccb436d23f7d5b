//! Orders of a function field over F[x] and at infinity together, made maximal by the Round 2
//! algorithm of Pohst and Zassenhaus.
//!
//! The basis ωᵢ over F[x] has weights wᵢ such that the ωᵢ/x^wᵢ are a basis of the order at
//! infinity. So one multiplication table serves both, and reversing its entries swaps them.

use std::cmp::Reverse;

use super::equation::Equation;
use super::functions::Functions;
use super::residues::Residues;
use super::vector::{Vector, bytes, diagonal, longest, multiples, product, rotated};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::work::Reservation;
use crate::algebra::{Arrange, Cx};

/// How many more copies of the table are alive during a change of basis.
const TABLE_COPIES: usize = 4;

pub struct Order<S> {
    /// ω₀ is 1, of weight 0.
    pub weights: Vec<i64>,
    /// Row i holds the coordinates of ωᵢ·ω₀, ωᵢ·ω₁, ...
    pub table: Vec<Vector<S>>,
    /// The basis in the powers of y, over `denominator`.
    pub numerators: Vec<Vector<S>>,
    pub denominator: Poly<S>,
    /// The coordinates of y times the equation's lead, which is integral, and a bound on its weight.
    pub scaled_y: (Vector<S>, i64),
}

/// A submodule of an order that holds p times the order.
struct Sublattice<S> {
    /// A Popov basis, whose row i leads at position i.
    rows: Vec<Vector<S>>,
    weights: Vec<i64>,
    /// p times the inverse of `rows`.
    adjoint: Vec<Vector<S>>,
}

impl<S: Symbol> Order<S> {
    /// The maximal orders of a separable equation, over F[x] and at infinity. It may be singular
    /// only above the `primes`, and at infinity.
    pub fn maximal(cx: Cx<S>, equation: &Equation<S>, primes: &[Poly<S>]) -> [Self; 2] {
        let mut order = Self::of_equation(cx, equation);
        for prime in primes {
            order.maximise(cx, prime);
        }
        let mut infinite = order.flipped(cx);
        drop(order);
        infinite.maximise(cx, &Poly::x());
        [infinite.flipped(cx), infinite]
    }

    /// Dedekind's order of c₀y^d + c₁y^(d−1) + … + c_d, with ωᵢ = c₀yⁱ + … + cᵢ₋₁y. The Newton
    /// polygon gives the weights, so that most curves need no further step at infinity.
    fn of_equation(cx: Cx<S>, equation: &Equation<S>) -> Self {
        let rank = equation.y_degree();
        let c: Vec<&Poly<S>> = equation.rows().iter().rev().collect();
        let minus_c: Vec<Poly<S>> = c.iter().map(|c| c.neg(&cx)).collect();
        // ω_d would be −c_d.
        let last: Vec<Poly<S>> = c.iter().map(|c| c.mul(cx, &minus_c[rank])).collect();
        let one = [S::ONE];
        let terms = |i: usize, j: usize| -> Vec<(usize, &[S])> {
            let (low, high, sum) = (i.min(j), i.max(j), i + j);
            if low == 0 {
                return vec![(high, &one)];
            }
            let below = (sum.saturating_sub(rank).max(1)..=low).map(|k| (k, &minus_c[sum - k][..]));
            let above = (high + 1..=sum.min(rank - 1)).map(|k| (k, &c[sum - k][..]));
            let constant = sum.checked_sub(rank).map(|k| (0, &last[k][..]));
            below.chain(above).chain(constant).collect()
        };
        let table_row = |i| {
            cx.check();
            let products = (0..rank).map(|j| Vector::from_entries(rank, terms(i, j)));
            Vector::join(&products.collect::<Vec<_>>())
        };
        let numerator = |i: usize| match i {
            0 => Vector::single(rank, 0, &[S::ONE]),
            _ => Vector::from_entries(rank, (1..=i).map(|j| (j, &c[i - j][..]))),
        };
        let weights: Vec<i64> = (0..rank).map(|i| newton_weight(&c, i)).collect();
        let scaled_y = match rank {
            1 => (Vector::single(1, 0, &minus_c[1]), c[1].len() as i64),
            _ => (Vector::single(rank, 1, &[S::ONE]), weights[1]),
        };
        Self {
            weights,
            table: (0..rank).map(table_row).collect(),
            numerators: (0..rank).map(numerator).collect(),
            denominator: Poly::one(),
            scaled_y,
        }
    }

    pub fn rank(&self) -> usize {
        self.weights.len()
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.table) + bytes(&self.numerators)
    }

    pub fn basis(&self) -> Functions<S> {
        Functions::new(&self.numerators, self.denominator.clone())
    }

    /// a·b modulo `modulus`.
    pub fn mul(&self, cx: Cx<S>, a: &Vector<S>, b: &Vector<S>, modulus: &Modulus<S>) -> Vector<S> {
        a.apply(cx, &multiples(cx, b, &self.table)).rem(cx, modulus)
    }

    /// An element over x^weight, in the coordinates of the flipped order.
    pub fn flip(&self, element: &Vector<S>, weight: i64) -> Vector<S> {
        element.reversed(|k| weight - self.weights[k])
    }

    /// The same orders, with 1/x for x.
    fn flipped(&self, cx: Cx<S>) -> Self {
        let (rank, w) = (self.rank(), &self.weights);
        let _room = self.room(cx, w.iter().max().map_or(0, |&most| most as usize));
        let table_row = |i: usize| {
            cx.check();
            self.table[i].reversed(|jk| w[i] + w[jk / rank] - w[jk % rank])
        };
        let len = longest(&self.numerators).max(self.denominator.len());
        let numerator = |i: usize| self.numerators[i].reversed(|_| len as i64 - 1 + w[i]);
        let (scaled_y, weight) = &self.scaled_y;
        let mut flipped = Self {
            weights: w.clone(),
            table: (0..rank).map(table_row).collect(),
            numerators: (0..rank).map(numerator).collect(),
            denominator: self.denominator.reversed(len),
            scaled_y: (self.flip(scaled_y, *weight), *weight),
        };
        flipped.cancel(cx, &Modulus::new(cx, Poly::x()));
        flipped
    }

    /// Room for a table whose entries are `longer` than now.
    fn room(&self, cx: Cx<S>, longer: usize) -> Reservation {
        let symbols = self.rank().pow(3) * (longest(&self.table) + longer);
        cx.reserve::<S>(TABLE_COPIES * symbols, "the curve's maximal order")
    }

    /// Cancels `prime` from the basis's fractions as often as it goes.
    fn cancel(&mut self, cx: Cx<S>, prime: &Modulus<S>) {
        let mut numerators = Vector::join(&self.numerators);
        while let Some(denominator) = self.denominator.div_exact(cx, prime.poly())
            && let (quotient, remainder) = numerators.div_rem(cx, prime)
            && remainder.is_zero()
        {
            (numerators, self.denominator) = (quotient, denominator);
        }
        self.numerators = numerators.split(self.rank());
    }

    /// Replaces the order by its radical's ring of multipliers, until that is no larger.
    fn maximise(&mut self, cx: Cx<S>, prime: &Poly<S>) {
        loop {
            let residues = Residues::new(cx, &self.table, prime);
            let multipliers = self.multipliers(cx, &residues);
            if multipliers.height() == 0 {
                return;
            }
            let lattice = self.sublattice(cx, &multipliers, prime);
            self.enlarge(cx, lattice, &residues.prime);
        }
    }

    /// The residues u such that u/p takes the radical of p into itself.
    fn multipliers(&self, cx: Cx<S>, residues: &Residues<S>) -> Matrix<S> {
        let radical = self.sublattice(cx, &residues.radical, residues.prime.poly());
        let mut multipliers = residues.radical.clone();
        for generator in &radical.rows {
            if multipliers.height() == 0 {
                break;
            }
            let products = multiples(cx, generator, &residues.table);
            let scaled = product(cx, &products, &radical.adjoint);
            let coordinates = Vector::join(&scaled).div_rem(cx, &residues.prime).0;
            let action = residues.linear_map(cx, &coordinates.split(self.rank()));
            let survivors = multipliers.mul(cx, &action).left_kernel(cx);
            multipliers = survivors.mul(cx, &multipliers);
        }
        multipliers
    }

    /// The elements whose residues lie in an ideal. An echelon form by falling weighted degree
    /// holds their Popov basis.
    fn sublattice(&self, cx: Cx<S>, ideal: &Matrix<S>, prime: &Poly<S>) -> Sublattice<S> {
        let rank = self.rank();
        let mut monomials: Vec<usize> = (0..ideal.width()).collect();
        monomials
            .arrange_by_key(|&m| Reverse(((m / rank) as i64 + self.weights[m % rank], m % rank)));
        let sorted = |row: &[S]| monomials.iter().map(|&m| row[m]).collect::<Vec<S>>();
        let mut echelon = Matrix::from_rows(ideal.width(), ideal.rows().map(sorted));
        let pivots = echelon.row_reduce(cx);

        let mut rows = diagonal(rank, prime);
        for (&pivot, row) in pivots.iter().zip(echelon.rows()) {
            let mut coordinates = vec![S::ZERO; row.len()];
            monomials.iter().zip(row).for_each(|(&m, &c)| coordinates[m] = c);
            rows[monomials[pivot] % rank] = Vector::new(rank, coordinates);
        }
        let weight = |row: &Vector<S>| row.leading(&self.weights).expect("a nonzero row").0;
        let weights: Vec<i64> = rows.iter().map(weight).collect();

        let divide = |mut rest: Vector<S>| {
            let mut quotient = vec![S::ZERO; rank * prime.len()];
            while let Some((degree, i)) = rest.leading(&self.weights) {
                cx.check();
                let c = rest.data()[(degree - self.weights[i]) as usize * rank + i];
                let shift = (degree - weights[i]) as usize;
                quotient[shift * rank + i] = c;
                rest = rest.plus(&cx, cx.neg(c), shift, &rows[i]);
            }
            Vector::new(rank, quotient)
        };
        let adjoint = diagonal(rank, prime).into_iter().map(divide).collect();
        Sublattice { rows, weights, adjoint }
    }

    /// Moves to the order `lattice`/p.
    fn enlarge(&mut self, cx: Cx<S>, lattice: Sublattice<S>, prime: &Modulus<S>) {
        let _room = self.room(cx, 3 * prime.degree());
        // Each pass changes the basis in one of the table's three indices, and moves to the next.
        for change in [&lattice.rows, &lattice.rows, &rotated(cx, &lattice.adjoint, 1)] {
            self.table = rotated(cx, &product(cx, change, &self.table), self.rank());
        }
        let square = Modulus::new(cx, prime.poly().mul(cx, prime.poly()));
        for row in &mut self.table {
            *row = row.div_rem(cx, &square).0;
        }
        let lowered = |weight: &i64| weight - prime.degree() as i64;
        self.weights = lattice.weights.iter().map(lowered).collect();
        self.scaled_y.0 = self.scaled_y.0.apply(cx, &lattice.adjoint);
        self.numerators = product(cx, &lattice.rows, &self.numerators);
        self.denominator = self.denominator.mul(cx, prime.poly());
        self.cancel(cx, prime);
    }
}

/// The weight of ωᵢ: the height at i of the upper hull of the points (j, deg cⱼ), rounded up.
fn newton_weight<S: Symbol>(c: &[&Poly<S>], i: usize) -> i64 {
    if i == 0 {
        return 0;
    }
    let points = || (0..c.len()).filter_map(|j| Some((j, c[j].degree()?)));
    let chords = points().filter(|left| left.0 < i).flat_map(|(left, low)| {
        let chord = move |(right, high): (usize, usize)| {
            (low * (right - i) + high * (i - left)).div_ceil(right - left)
        };
        points().filter(|right| right.0 >= i).map(chord)
    });
    chords.max().unwrap_or(0) as i64
}
