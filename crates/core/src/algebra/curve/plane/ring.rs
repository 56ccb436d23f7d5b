//! The ring of functions of a code on any plane curve, in Apéry bases that are built on first use.

use std::sync::Arc;

use super::apery::{Basis, Twists};
use super::fibres::Fibres;
use super::functions::Functions;
use super::vector::{self, Vector, multiples};
use super::{Place, PlaneCurve, Prime, Site};
use crate::algebra::curve::{CabCurve, Expansion, Function, FunctionRing, PlaneCoordinates, Twist};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cache, Cx, Lazy};

/// List decoders ask for expansions about this short at every place, for every word.
const KEPT_PRECISION: usize = 32;
/// What a cache spends on a key, roughly.
const ENTRY_BYTES: usize = 192;
/// What an error calls the caches.
const PURPOSE: &str = "the code's Apéry bases";

#[derive(Clone)]
pub struct PlaneRing<S> {
    shared: Arc<Shared<S>>,
    divisor_degree: usize,
}

/// What does not depend on the multiplicity of P∞ in G.
struct Shared<S> {
    twists: Twists<S>,
    /// The function x of the ring, which need not be the plane's.
    x: Basis<S>,
    places: Vec<Place<S>>,
    xs: Vec<S>,
    fibres: Lazy<Fibres<S>>,
    bases: Cache<Twist, Basis<S>>,
    /// A row for each place.
    values: Cache<Twist, Vec<S>>,
    /// From the values on each fibre to coordinates.
    inverses: Cache<Twist, Vec<S>>,
    tables: Cache<[Twist; 2], Vec<Vector<S>>>,
    /// By twist, place and precision.
    expansions: Cache<(Twist, usize, usize), Expansion<S>>,
}

impl<S: Symbol> PlaneRing<S> {
    /// The divisor's degree must not be negative. The `places` are outside it, and none is `pole`.
    pub fn new(
        cx: Cx<S>,
        curve: Arc<PlaneCurve<S>>,
        pole: Place<S>,
        divisor: Vec<(Prime<S>, i64)>,
        places: Vec<Place<S>>,
    ) -> Self {
        let degree: i64 = divisor.iter().map(|(prime, m)| m * prime.degree as i64).sum();
        let twists = Twists::new(cx, curve, pole, divisor);
        let x = twists.least_function(cx);
        let shared = Shared {
            xs: values_at(cx, &twists.curve, &x.functions, 1, &places),
            twists,
            x,
            places,
            fibres: Lazy::default(),
            bases: Cache::new(PURPOSE),
            values: Cache::new(PURPOSE),
            inverses: Cache::new(PURPOSE),
            tables: Cache::new(PURPOSE),
            expansions: Cache::new(PURPOSE),
        };
        Self { shared: Arc::new(shared), divisor_degree: degree as usize }
    }

    /// The ring of G − P∞, unless its degree is negative. It has the same bases.
    pub fn lowered(&self) -> Option<Self> {
        Some(Self {
            shared: self.shared.clone(),
            divisor_degree: self.divisor_degree.checked_sub(1)?,
        })
    }

    fn basis(&self, cx: Cx<S>, twist: Twist) -> Arc<Basis<S>> {
        let Shared { twists, bases, .. } = &*self.shared;
        let twist = twists.representative(twist);
        bases.get(cx, twist, |cx| {
            let basis = twists.apery_basis(cx, twist, self.rank());
            (basis.functions.bytes(), basis)
        })
    }

    fn values(&self, cx: Cx<S>, twist: Twist) -> Arc<Vec<S>> {
        let Shared { twists, places, values, .. } = &*self.shared;
        values.get(cx, twists.representative(twist), |cx| {
            let functions = &self.basis(cx, twist).functions;
            let values = values_at(cx, &twists.curve, functions, self.rank(), places);
            (size_of_val(&values[..]), values)
        })
    }

    /// `f` times each basis function of `twist`. A table of the products of the bases, whose
    /// entries have degree O(g/μ + 1), stands for the extra places of Solomatov's Algorithm 16.
    fn multiples(&self, cx: Cx<S>, f: (&[Poly<S>], Twist), twist: Twist) -> Vec<Vector<S>> {
        let Shared { twists, x, tables, .. } = &*self.shared;
        let key = [f.1, twist].map(|twist| twists.representative(twist));
        let table = tables.get(cx, key, |cx| {
            let bases = [f.1, twist, f.1 + twist].map(|twist| self.basis(cx, twist));
            let table = twists.product_table(cx, x, bases.each_ref().map(|basis| &**basis));
            (vector::bytes(&table), table)
        });
        multiples(cx, &Vector::from_polys(f.0), &table)
    }

    fn expand(&self, cx: Cx<S>, twist: Twist, place: usize, precision: usize) -> Expansion<S> {
        let local = self.shared.twists.curve.local(cx, self.shared.places[place]);
        let series = |basis: &Basis<S>| basis.functions.expand(cx, &local, 0, precision);
        let expansion = Expansion {
            x: series(&self.shared.x).swap_remove(0),
            basis: series(&self.basis(cx, twist)),
        };
        in_terms_of_x(cx, expansion, precision)
    }

    fn fibres(&self, cx: Cx<S>) -> &Fibres<S> {
        self.shared.fibres.get_or_build(cx, |cx| Fibres::new(cx, &self.shared.xs, self.rank()))
    }
}

impl<S: Symbol> FunctionRing<S> for PlaneRing<S> {
    fn rank(&self) -> usize {
        self.shared.x.heights[0]
    }

    fn genus(&self) -> usize {
        self.shared.twists.curve.genus()
    }

    fn divisor_degree(&self) -> usize {
        self.divisor_degree
    }

    fn x_values(&self) -> &[S] {
        &self.shared.xs
    }

    fn orders(&self, cx: Cx<S>, twist: Twist) -> Vec<i64> {
        let order = |&height: &usize| height as i64 - twist * self.divisor_degree as i64;
        self.basis(cx, twist).heights.iter().map(order).collect()
    }

    fn basis_values(&self, cx: Cx<S>, twist: Twist, place: usize) -> Vec<S> {
        self.values(cx, twist)[place * self.rank()..][..self.rank()].to_vec()
    }

    fn expansion(&self, cx: Cx<S>, twist: Twist, place: usize, precision: usize) -> Expansion<S> {
        if precision <= 1 {
            let series = |value| Poly::constant(value).truncated(precision);
            let values = self.basis_values(cx, twist, place);
            return Expansion {
                x: series(self.shared.xs[place]),
                basis: values.into_iter().map(series).collect(),
            };
        }
        if precision > KEPT_PRECISION {
            return self.expand(cx, twist, place, precision);
        }
        let key = (self.shared.twists.representative(twist), place, precision);
        let bytes = ENTRY_BYTES + self.rank() * (size_of::<Poly<S>>() + precision * size_of::<S>());
        let build = |cx: Cx<S>| (bytes, self.expand(cx, twist, place, precision));
        Expansion::clone(&self.shared.expansions.get(cx, key, build))
    }

    fn multiply(&self, cx: Cx<S>, a: (&[Poly<S>], Twist), b: (&[Poly<S>], Twist)) -> Function<S> {
        Vector::from_polys(b.0).apply(cx, &self.multiples(cx, a, b.1)).to_polys()
    }

    fn basis_multiples(&self, cx: Cx<S>, f: (&[Poly<S>], Twist), twist: Twist) -> Vec<Function<S>> {
        self.multiples(cx, f, twist).iter().map(Vector::to_polys).collect()
    }

    fn evaluate(&self, cx: Cx<S>, f: &[Poly<S>], twist: Twist) -> Vec<S> {
        self.evaluate_lanes(cx, Vector::from_polys(f).data(), 1, twist)
    }

    fn interpolate(&self, cx: Cx<S>, values: &[S], twist: Twist) -> Function<S> {
        Vector::new(self.rank(), self.interpolate_lanes(cx, values, 1, twist)).to_polys()
    }

    fn evaluate_lanes(&self, cx: Cx<S>, functions: &[S], lanes: usize, twist: Twist) -> Vec<S> {
        if self.shared.xs.is_empty() {
            return Vec::new();
        }
        self.fibres(cx).evaluate(cx, &self.values(cx, twist), functions, lanes)
    }

    fn interpolate_lanes(&self, cx: Cx<S>, values: &[S], lanes: usize, twist: Twist) -> Vec<S> {
        if self.shared.xs.is_empty() {
            return Vec::new();
        }
        let (fibres, Shared { twists, inverses, .. }) = (self.fibres(cx), &*self.shared);
        let inverses = inverses.get(cx, twists.representative(twist), |cx| {
            let inverses = fibres.inverses(cx, &self.values(cx, twist));
            (size_of_val(&inverses[..]), inverses)
        });
        fibres.interpolate(cx, &inverses, values, lanes)
    }

    fn plane_model(&self) -> Option<(&CabCurve<S>, &[S])> {
        None
    }

    fn plane_coordinates(&self, cx: Cx<S>) -> Option<PlaneCoordinates<S>> {
        let (twists, bases) = (&self.shared.twists, [0, -1].map(|twist| self.basis(cx, twist)));
        let cleared = twists.cleared_coordinates(cx, &self.shared.x, [&bases[0], &bases[1]]);
        let (x, y) = twists.curve.oriented(cleared[1].to_polys(), cleared[2].to_polys());
        Some(PlaneCoordinates {
            x,
            y,
            denominator: cleared[0].to_polys(),
            denominator_below: cleared[3].to_polys(),
        })
    }

    fn parts(&self) -> Vec<(&'static str, usize)> {
        let shared = &*self.shared;
        let fibres = shared.fibres.get().map_or(0, Fibres::bytes) + shared.inverses.bytes();
        let places = size_of_val(&shared.places[..]) + size_of_val(&shared.xs[..]);
        let parts = [
            ("function_field", shared.twists.bytes() + places),
            ("apery_bases", shared.bases.bytes() + shared.x.functions.bytes()),
            ("apery_values", shared.values.bytes() + fibres),
            ("product_tables", shared.tables.bytes()),
            ("local_expansions", shared.expansions.bytes()),
        ];
        parts.into_iter().filter(|&(_, bytes)| bytes > 0).collect()
    }
}

/// A row for each place, of the values of `count` functions that have no pole there.
fn values_at<S: Symbol>(
    cx: Cx<S>,
    curve: &PlaneCurve<S>,
    functions: &Functions<S>,
    count: usize,
    places: &[Place<S>],
) -> Vec<S> {
    let _room = cx.reserve::<S>(places.len() * (count + 8), "the values of an Apéry basis");
    let point = |i: usize| match places[i].site {
        Site::Affine(x, y) => Some(curve.oriented(x, y)),
        Site::Infinity => None,
    };
    let x_of = |i: usize| point(i).map(|(x, _)| x);
    let mut by_x: Vec<usize> = (0..places.len()).collect();
    by_x.sort_by_key(|&i| x_of(i));
    let mut values = vec![S::ZERO; places.len() * count];
    for same_x in by_x.chunk_by(|&i, &j| x_of(i) == x_of(j)) {
        let fibre = x_of(same_x[0]).and_then(|x| functions.fibre(cx, x));
        for &i in same_x {
            cx.check();
            let row = match (&fibre, point(i)) {
                (Some(fibre), Some((_, y))) => {
                    fibre.apply(&cx, &cx.powers(y).take(fibre.height()).collect::<Vec<_>>())
                }
                _ => {
                    let series = functions.expand(cx, &curve.local(cx, places[i]), 0, 1);
                    series.iter().map(|series| series.coefficient(0)).collect()
                }
            };
            values[i * count..][..count].copy_from_slice(&row);
        }
    }
    values
}

/// The same expansion in powers of x − x(P), if that is a local parameter: decoders are fastest so.
fn in_terms_of_x<S: Symbol>(cx: Cx<S>, expansion: Expansion<S>, precision: usize) -> Expansion<S> {
    let unit = expansion.x.high(1);
    if unit.coefficient(0).is_zero() || unit[..] == [S::ONE] {
        return expansion;
    }
    let mut series: Vec<Vec<S>> = expansion.basis.iter().map(|f| f.padded(precision)).collect();
    let mut power = Poly::one();
    for i in 1..precision {
        cx.check();
        power = power.mul_truncated(cx, &unit, precision - i);
        let inverse = cx.inv(power[0]);
        for f in &mut series {
            let c = cx.mul(f[i], inverse);
            f[i] = c;
            cx.add_scaled(&mut f[i + 1..], cx.neg(c), &power[1..]);
        }
    }
    Expansion {
        x: Poly::new(vec![expansion.x[0], S::ONE]),
        basis: series.into_iter().map(Poly::new).collect(),
    }
}
