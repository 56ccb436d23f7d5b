//! Few points on a large C_ab curve.
//!
//! The *footprint* is the monomials that are independent on the points, taken by rising pole order.
//! While it holds only xⁱyʲ with i < b, the curve's equation plays no part in it, and the points are
//! just points of the plane. Call u the variable along the footprint's longer side, and v the other.
//! Then all work is on vectors over F[u], with as many entries as the footprint has powers of v.

use super::cab::CabCurve;
use super::function::Function;
use crate::algebra::bivariate::{Grid, swap_variables};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, PreparedBasis, Row, Weights, interpolation_basis, popov};
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Lazy};

/// Another way is taken once it has this many times fewer columns or slots.
const SAVING: usize = 4;

/// Points, with one coordinate as u and the other as v.
struct View<'a, S> {
    coordinates: [&'a [S]; 2],
    /// The pole orders of u and v.
    orders: [usize; 2],
}

impl<'a, S: Symbol> View<'a, S> {
    fn new(curve: &CabCurve<S>, [xs, ys]: [&'a [S]; 2], exchanged: bool) -> Self {
        match exchanged {
            false => Self { coordinates: [xs, ys], orders: [curve.a(), curve.b()] },
            true => Self { coordinates: [ys, xs], orders: [curve.b(), curve.a()] },
        }
    }

    fn weights(&self, columns: usize) -> Weights {
        let shifts = (0..columns).map(|j| (j * self.orders[1]) as i64).collect();
        Weights { scale: self.orders[0], shifts }
    }

    /// For each power of v, the powers of u in the footprint, if `columns` powers show all of it.
    fn footprint(&self, cx: Cx<S>, columns: usize) -> Option<Vec<usize>> {
        let ([us, _], [all_columns, longest]) = (self.coordinates, self.orders);
        if us.len() > columns * longest || largest_fibre(us) > columns {
            return None;
        }
        let basis = vanishing_basis(cx, self.coordinates, &self.weights(columns));
        let degrees: Vec<usize> = (0..columns).map(|j| basis[j][j].len() - 1).collect();
        let is_whole = degrees[columns - 1] == 0 || columns == all_columns;
        (is_whole && degrees[0] <= longest).then_some(degrees)
    }
}

/// For each power of y, the powers of x in the footprint. None unless that is much cheaper to find
/// this way than from a basis with all a columns.
pub fn narrow_footprint<S: Symbol>(
    cx: Cx<S>,
    curve: &CabCurve<S>,
    [xs, ys]: [&[S]; 2],
) -> Option<Vec<usize>> {
    let (a, _room) = (curve.a(), cx.reserve::<(S, S)>(3 * xs.len(), "the places' Gröbner basis"));
    let mut points: Vec<(S, S)> = xs.iter().copied().zip(ys.iter().copied()).collect();
    points.sort_unstable();
    // A full fibre only adds one power of x to each power of y.
    let partial = points.chunk_by(|p, q| p.0 == q.0).filter(|fibre| fibre.len() < a);
    let (us, vs): (Vec<S>, Vec<S>) = partial.flatten().copied().unzip();
    let full_fibres = (xs.len() - us.len()) / a;
    if us.is_empty() {
        return Some(vec![full_fibres; a]);
    }
    let widths = std::iter::successors(Some(2), |&columns| Some(columns + columns / 2));
    let mut tries = widths.take_while(|columns| SAVING * columns <= a);
    let mut degrees = tries.find_map(|columns| {
        let view = |exchanged| View::new(curve, [&us, &vs], exchanged);
        let along_y = || view(true).footprint(cx, columns.min(curve.b()));
        view(false).footprint(cx, columns).or_else(|| along_y().map(|found| conjugate(&found)))
    })?;
    degrees.resize(a, 0);
    Some(degrees.into_iter().map(|degree| degree + full_fibres).collect())
}

/// The functions of the footprint, as vectors over F[u].
pub struct Staircase<S> {
    /// Whether u is y.
    exchanged: bool,
    /// u and v at each point.
    pub coordinates: [Vec<S>; 2],
    /// Pole orders, with a column for each power of v.
    pub weights: Weights,
    /// For each power of v, the powers of u in the footprint.
    pub degrees: Vec<usize>,
    /// The curve's degree in y.
    a: usize,
    /// How many symbols a grid holds: over x with all a powers of y, and over u.
    slots: [usize; 2],
    grid: Lazy<Grid<S>>,
    basis: Lazy<PreparedBasis<S>>,
}

impl<S: Symbol> Staircase<S> {
    /// `footprint` has the powers of x for each power of y. None if it holds x^b.
    pub fn new(
        cx: Cx<S>,
        curve: &CabCurve<S>,
        points: [&[S]; 2],
        footprint: &[usize],
    ) -> Option<Self> {
        let rows = &footprint[..footprint.partition_point(|&degree| degree > 0)];
        if rows[0] > curve.b() {
            return None;
        }
        let _room = cx.reserve::<S>(3 * points[0].len(), "the curve's points");
        let exchanged = rows[0] < rows.len();
        let view = View::new(curve, points, exchanged);
        let degrees = if exchanged { conjugate(rows) } else { rows.to_vec() };
        Some(Self {
            exchanged,
            coordinates: view.coordinates.map(<[S]>::to_vec),
            weights: view.weights(degrees.len()),
            a: curve.a(),
            slots: [
                curve.a() * fibre_sizes(points[0]).len(),
                degrees.len() * fibre_sizes(view.coordinates[0]).len(),
            ],
            degrees,
            grid: Lazy::default(),
            basis: Lazy::default(),
        })
    }

    /// The number of powers of v.
    pub fn rank(&self) -> usize {
        self.degrees.len()
    }

    pub fn grid(&self, cx: Cx<S>) -> &Grid<S> {
        let [us, vs] = &self.coordinates;
        self.grid.get_or_build(cx, |cx| Grid::new(cx, us, vs, self.rank()))
    }

    /// The slot of xⁱyʲ in the grid.
    pub fn slot(&self, (i, j): (usize, usize)) -> usize {
        if self.exchanged { j * self.rank() + i } else { i * self.rank() + j }
    }

    /// Whether the grid's interpolant is the least one already.
    pub fn is_semi_grid(&self) -> bool {
        self.slots[1] == self.coordinates[0].len()
    }

    /// Whether it evaluates much sooner than the curve's own grid.
    pub fn evaluates_sooner(&self) -> bool {
        SAVING * self.slots[1] <= self.slots[0]
    }

    /// Whether it finds the least interpolant sooner than a basis of a × a polynomials would.
    pub fn interpolates_sooner(&self) -> bool {
        let (a, needs_basis) = (self.a, self.slots[0] > self.coordinates[0].len());
        self.evaluates_sooner() || (needs_basis && SAVING * self.slots[1] <= a * a)
    }

    /// The vector of least order with these values.
    pub fn least_interpolant(&self, cx: Cx<S>, values: &[S]) -> Row<S> {
        let interpolant = self.grid(cx).interpolate(cx, values);
        if self.is_semi_grid() {
            return interpolant;
        }
        let basis = self.basis.get_or_build(cx, |cx| {
            let [us, vs] = &self.coordinates;
            let rows = popov(cx, vanishing_basis(cx, [us, vs], &self.weights), &self.weights);
            PreparedBasis::new(cx, rows, &self.weights)
        });
        basis.div_rem(cx, &interpolant).1
    }

    /// The same function in the curve's basis 1, y, ..., y^(a−1).
    pub fn function_of(&self, cx: Cx<S>, curve: &CabCurve<S>, vector: Row<S>) -> Function<S> {
        curve.reduce(cx, if self.exchanged { swap_variables(cx, &vector) } else { vector })
    }

    /// Undoes [`Self::function_of`], unless `f` has too high a power of v.
    pub fn vector_of(&self, cx: Cx<S>, f: &[Poly<S>]) -> Option<Row<S>> {
        let f = &f[..f.iter().rposition(|row| !row.is_zero()).map_or(0, |top| top + 1)];
        match self.exchanged {
            false => (f.len() <= self.rank()).then(|| f.to_vec()),
            true => f.iter().all(|row| row.len() <= self.rank()).then(|| swap_variables(cx, f)),
        }
    }

    /// It never waits.
    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.coordinates[0][..])
            + self.grid.get().map_or(0, Grid::bytes)
            + self.basis.get().map_or(0, PreparedBasis::bytes)
    }
}

/// The vectors that vanish at the points (u, v), in weak Popov form.
fn vanishing_basis<S: Symbol>(cx: Cx<S>, [us, vs]: [&[S]; 2], weights: &Weights) -> Vec<Row<S>> {
    let (columns, mut powers) = (weights.shifts.len(), Vec::new());
    let _room = cx.reserve::<Poly<S>>(2 * columns * columns, "the places' Gröbner basis");
    let mut conditions = Conditions::new(cx, columns, us.len());
    for (&u, &v) in us.iter().zip(vs) {
        cx.check();
        powers.clear();
        powers.extend(cx.powers(v).take(columns));
        conditions.push_value(u, &powers);
    }
    interpolation_basis(cx, &conditions, weights)
}

/// The lengths of a staircase's columns, from those of its rows.
fn conjugate(lengths: &[usize]) -> Vec<usize> {
    (0..lengths[0]).map(|i| lengths.partition_point(|&length| length > i)).collect()
}

/// How often each distinct value occurs.
pub fn fibre_sizes<S: Symbol>(values: &[S]) -> Vec<usize> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(S::eq).map(<[S]>::len).collect()
}

fn largest_fibre<S: Symbol>(values: &[S]) -> usize {
    fibre_sizes(values).into_iter().max().unwrap_or(0)
}
