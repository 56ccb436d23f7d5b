//! The ring of a divisor class that is known only by ideals of another ring's twist 0.
//!
//! B and A are ideals whose product is that of a function h. Twist t is Bᵗ, and twist −t is Aᵗ/hᵗ.
//! They may vanish at the code's places. There a function of twist t is divided by the t-th power
//! of the local parameter's power that B has, which respects products.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::local::{basis_function, local_series};
use super::plane::Fibres;
use super::quotient::ReducedBasis;
use super::ring::{from_lanes, to_lanes};
use super::{CabCurve, Expansion, Function, FunctionRing, Twist};
use crate::algebra::field::Symbol;
use crate::algebra::field::integers::power;
use crate::algebra::module::{Reducer, Weights, reduce};
use crate::algebra::poly::{Poly, multiply_matrices, polys_bytes};
use crate::algebra::{Cache, Cx, Lazy};

const PURPOSE: &str = "the dual code's bases";

#[derive(Clone)]
pub struct IdealRing<S> {
    shared: Arc<Shared<S>>,
    divisor_degree: usize,
}

/// What does not depend on the multiplicity of P∞ in G.
struct Shared<S> {
    base: Arc<dyn FunctionRing<S>>,
    /// The orders of its twist 0, in which all the functions here are written.
    weights: Weights,
    /// Reduced bases of B and A.
    ideals: [Vec<Function<S>>; 2],
    h: Function<S>,
    /// The places where h vanishes, and how often B and A do.
    zeros: BTreeMap<usize, [usize; 2]>,
    fibres: Lazy<Fibres<S>>,
    bases: Cache<Twist, Vec<Function<S>>>,
    /// A twist's basis times a power of h, which holds the products of twists of opposite signs.
    divisors: Cache<(Twist, u64), ReducedBasis<S>>,
    /// A row for each place.
    values: Cache<Twist, Vec<S>>,
    /// From the values on each fibre to coordinates.
    inverses: Cache<Twist, Vec<S>>,
}

impl<S: Symbol> IdealRing<S> {
    /// With deg G = 0. Twist 1 keeps B's basis as it is given.
    pub(super) fn new(
        cx: Cx<S>,
        base: Arc<dyn FunctionRing<S>>,
        ideals: [Vec<Function<S>>; 2],
        h: Function<S>,
    ) -> Self {
        let values = base.evaluate(cx, &h, 0).into_iter().enumerate();
        let zeros = values.filter(|(_, value)| value.is_zero()).map(|(place, _)| {
            (place, ideals.each_ref().map(|ideal| valuation(cx, &*base, ideal, place)))
        });
        let shared = Shared {
            zeros: zeros.collect(),
            weights: Weights { scale: base.rank(), shifts: base.orders(cx, 0) },
            base,
            ideals,
            h,
            fibres: Lazy::default(),
            bases: Cache::new(PURPOSE),
            divisors: Cache::new(PURPOSE),
            values: Cache::new(PURPOSE),
            inverses: Cache::new(PURPOSE),
        };
        Self { shared: Arc::new(shared), divisor_degree: 0 }
    }

    pub fn with_divisor_degree(&self, divisor_degree: usize) -> Self {
        Self { shared: self.shared.clone(), divisor_degree }
    }

    /// That of the ideal with this reduced basis.
    pub(super) fn codimension(ideal: &[Function<S>], weights: &Weights) -> usize {
        let leading = ideal.iter().filter_map(|row| Some(row[weights.leading(row)?.1].len() - 1));
        leading.sum()
    }

    fn ideal(&self, twist: Twist) -> &[Function<S>] {
        &self.shared.ideals[usize::from(twist < 0)]
    }

    /// That of the twist's power of B or A.
    fn codimension_of(&self, twist: Twist) -> usize {
        twist.unsigned_abs() as usize * Self::codimension(self.ideal(twist), &self.shared.weights)
    }

    /// Each of `functions` times `factor`.
    fn times(&self, cx: Cx<S>, functions: &[Function<S>], factor: &[Poly<S>]) -> Vec<Function<S>> {
        multiply_matrices(cx, functions, &self.shared.base.basis_multiples(cx, (factor, 0), 0))
    }

    fn basis(&self, cx: Cx<S>, twist: Twist) -> Arc<Vec<Function<S>>> {
        let (rank, weights) = (self.rank(), &self.shared.weights);
        self.shared.bases.get(cx, twist, |cx| {
            let basis = match twist {
                0 => (0..rank).map(|i| basis_function(rank, i)).collect(),
                -1 | 1 => self.ideal(twist).to_vec(),
                _ => {
                    let [left, right] = [twist / 2, twist - twist / 2].map(|t| self.basis(cx, t));
                    // Two of the factors nearly always generate the product.
                    let mut rows = Vec::new();
                    for factor in right.iter() {
                        rows.extend(self.times(cx, &left, factor));
                        rows = reduce(cx, rows, weights, Reducer::MuldersStorjohann);
                        if Self::codimension(&rows, weights) == self.codimension_of(twist) {
                            break;
                        }
                    }
                    rows
                }
            };
            (polys_bytes(basis.iter().flatten()), basis)
        })
    }

    /// The member of the ideal that has these coordinates.
    fn member(&self, cx: Cx<S>, (f, twist): (&[Poly<S>], Twist)) -> Function<S> {
        multiply_matrices(cx, &[f.to_vec()], &self.basis(cx, twist)).swap_remove(0)
    }

    /// The basis that gives a product of members of two twists its coordinates in their sum.
    fn divisor(&self, cx: Cx<S>, [s, t]: [Twist; 2]) -> Arc<ReducedBasis<S>> {
        let Shared { base, weights, h, divisors, .. } = &*self.shared;
        let cancelled = (s.unsigned_abs() + t.unsigned_abs() - (s + t).unsigned_abs()) / 2;
        divisors.get(cx, (s + t, cancelled), |cx| {
            let multiply = |a: &Function<S>, b: &Function<S>| base.multiply(cx, (a, 0), (b, 0));
            let factor = power(basis_function(self.rank(), 0), h, cancelled, multiply);
            let basis =
                ReducedBasis::new(cx, self.times(cx, &self.basis(cx, s + t), &factor), weights);
            (basis.bytes(), basis)
        })
    }

    fn values(&self, cx: Cx<S>, twist: Twist) -> Arc<Vec<S>> {
        let (Shared { base, h, zeros, values, .. }, rank) = (&*self.shared, self.rank());
        values.get(cx, twist, |cx| {
            let n = self.x_values().len();
            let _room = cx.reserve::<S>((2 * rank + 2) * n, PURPOSE);
            let scales = (twist < 0).then(|| {
                let mut scales = base.evaluate(cx, h, 0);
                zeros.keys().for_each(|&place| scales[place] = S::ONE);
                cx.invert_all(&mut scales);
                scales.into_iter().map(|c| cx.pow(c, twist.unsigned_abs())).collect::<Vec<S>>()
            });
            let mut columns = Vec::with_capacity(rank * n);
            for f in self.basis(cx, twist).iter() {
                let mut column = base.evaluate(cx, f, 0);
                cx.mul_slice(&mut column, scales.as_deref().unwrap_or_default());
                columns.extend(column);
            }
            let mut rows = cx.transposed(&columns, n);
            for &place in zeros.keys() {
                let series = self.expansion(cx, twist, place, 1).basis;
                let row = rows[place * rank..].iter_mut().zip(series);
                row.for_each(|(value, series)| *value = series.coefficient(0));
            }
            (size_of_val(&rows[..]), rows)
        })
    }

    fn fibres(&self, cx: Cx<S>) -> &Fibres<S> {
        self.shared.fibres.get_or_build(cx, |cx| Fibres::new(cx, self.x_values(), self.rank()))
    }
}

/// The series of functions of twist 0, from those of its basis.
fn series<S: Symbol>(
    cx: Cx<S>,
    functions: &[Function<S>],
    Expansion { x, basis }: &Expansion<S>,
    precision: usize,
) -> Vec<Poly<S>> {
    let local = |c: &Poly<S>| {
        cx.check();
        local_series(cx, &c.taylor(&cx, x.coefficient(0), precision), x, precision)
    };
    let rows: Vec<Vec<_>> = functions.iter().map(|f| f.iter().map(local).collect()).collect();
    let column: Vec<Vec<_>> = basis.iter().map(|series| vec![series.clone()]).collect();
    multiply_matrices(cx, &rows, &column).iter().map(|sum| sum[0].truncated(precision)).collect()
}

/// How often all the members of an ideal vanish at a place.
fn valuation<S: Symbol>(
    cx: Cx<S>,
    base: &dyn FunctionRing<S>,
    ideal: &[Function<S>],
    place: usize,
) -> usize {
    let within = |precision: usize| {
        let series = series(cx, ideal, &base.expansion(cx, 0, place, precision), precision);
        series.iter().filter_map(Poly::valuation).min()
    };
    (1..).find_map(|doublings| within(1 << doublings)).expect("a nonzero ideal")
}

impl<S: Symbol> FunctionRing<S> for IdealRing<S> {
    fn rank(&self) -> usize {
        self.shared.weights.scale
    }

    fn genus(&self) -> usize {
        self.shared.base.genus()
    }

    fn divisor_degree(&self) -> usize {
        self.divisor_degree
    }

    fn x_values(&self) -> &[S] {
        self.shared.base.x_values()
    }

    fn orders(&self, cx: Cx<S>, twist: Twist) -> Vec<i64> {
        let shift = self.codimension_of(twist) as i64 + twist * self.divisor_degree as i64;
        let order = |f: &Function<S>| self.shared.weights.leading(f).expect("not zero").0 - shift;
        self.basis(cx, twist).iter().map(order).collect()
    }

    fn basis_values(&self, cx: Cx<S>, twist: Twist, place: usize) -> Vec<S> {
        self.values(cx, twist)[place * self.rank()..][..self.rank()].to_vec()
    }

    fn expansion(&self, cx: Cx<S>, twist: Twist, place: usize, precision: usize) -> Expansion<S> {
        let Shared { base, h, zeros, .. } = &*self.shared;
        let zeros = zeros.get(&place).copied().unwrap_or_default();
        let of_h = zeros[0] + zeros[1];
        let shift = twist.unsigned_abs() as usize * zeros[usize::from(twist < 0)];
        let terms = precision.max(1) + shift.max(of_h);
        let local = base.expansion(cx, 0, place, terms);
        let mut factor = Poly::one();
        if twist < 0 {
            let unit = series(cx, std::slice::from_ref(h), &local, terms)[0].high(of_h);
            let multiply = |a: &Poly<S>, b: &Poly<S>| a.mul_truncated(cx, b, precision);
            let inverse = unit.inverse_series(cx, precision.max(1));
            factor = power(factor, &inverse, twist.unsigned_abs(), multiply);
        }
        let basis = series(cx, &self.basis(cx, twist), &local, terms);
        let basis = basis.iter().map(|f| f.high(shift).mul_truncated(cx, &factor, precision));
        Expansion { x: local.x.truncated(precision), basis: basis.collect() }
    }

    fn multiply(&self, cx: Cx<S>, a: (&[Poly<S>], Twist), b: (&[Poly<S>], Twist)) -> Function<S> {
        let [left, right] = [a, b].map(|f| self.member(cx, f));
        let product = self.shared.base.multiply(cx, (&left, 0), (&right, 0));
        self.divisor(cx, [a.1, b.1]).coordinates(cx, &product)
    }

    fn basis_multiples(&self, cx: Cx<S>, f: (&[Poly<S>], Twist), twist: Twist) -> Vec<Function<S>> {
        let products = self.times(cx, &self.basis(cx, twist), &self.member(cx, f));
        let divisor = self.divisor(cx, [f.1, twist]);
        products.iter().map(|product| divisor.coordinates(cx, product)).collect()
    }

    fn evaluate(&self, cx: Cx<S>, f: &[Poly<S>], twist: Twist) -> Vec<S> {
        match twist {
            0 => self.shared.base.evaluate(cx, f, 0),
            _ => self.evaluate_lanes(cx, &to_lanes(cx, f), 1, twist),
        }
    }

    fn interpolate(&self, cx: Cx<S>, values: &[S], twist: Twist) -> Function<S> {
        from_lanes(cx, &self.interpolate_lanes(cx, values, 1, twist), self.rank())
    }

    fn evaluate_lanes(&self, cx: Cx<S>, functions: &[S], lanes: usize, twist: Twist) -> Vec<S> {
        self.fibres(cx).evaluate(cx, &self.values(cx, twist), functions, lanes)
    }

    fn interpolate_lanes(&self, cx: Cx<S>, values: &[S], lanes: usize, twist: Twist) -> Vec<S> {
        let inverses = self.shared.inverses.get(cx, twist, |cx| {
            let inverses = self.fibres(cx).inverses(cx, &self.values(cx, twist));
            (size_of_val(&inverses[..]), inverses)
        });
        self.fibres(cx).interpolate(cx, &inverses, values, lanes)
    }

    fn plane_model(&self) -> Option<(&CabCurve<S>, &[S])> {
        None
    }

    fn parts(&self) -> Vec<(&'static str, usize)> {
        let shared = &*self.shared;
        let ideals = polys_bytes(shared.ideals.iter().flatten().flatten());
        let fibres = shared.fibres.get().map_or(0, Fibres::bytes) + shared.inverses.bytes();
        let own = [
            ("dual_bases", ideals + shared.bases.bytes() + shared.divisors.bytes()),
            ("dual_values", shared.values.bytes() + fibres),
        ];
        [&shared.base.parts()[..], &own].concat()
    }
}
