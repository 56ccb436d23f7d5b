//! The function field of any absolutely irreducible plane curve, singular or not.
//!
//! Two views work together. Maximal orders give the genus, places of any degree and Riemann–Roch
//! spaces, whatever the ramification. Blow-ups give the rational places their order and expansions.

mod apery;
mod branch;
mod equation;
mod facts;
mod fibres;
mod functions;
mod higher;
mod label;
mod order;
mod place;
mod residues;
mod riemann_roch;
mod ring;
#[cfg(test)]
mod tests;
mod vector;
mod written;

pub use equation::MAX_DEGREE;
pub use facts::Semigroup;
pub(super) use fibres::Fibres;
pub use label::Named;
pub use place::{Place, Site};
pub use residues::Prime;
pub use ring::PlaneRing;
pub use written::WrittenCurve;

use branch::{Branch, Local, Point};
use equation::Equation;
use order::Order;
use residues::Residues;
use vector::Vector;

use super::separated::{SeparatedPoints, is_separated};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Error, ErrorKind, Result};

/// Listing the rational places tries each x, and their number is near the field's order.
const MAX_LISTED_ORDER: u64 = 1 << 24;
/// The largest field for a table of points, and the share of it whose roots cost as much as one.
const MAX_TABLE_ORDER: u64 = 1 << 22;
const ROOTS_BEFORE_TABLE: u64 = 256;

pub struct PlaneCurve<S> {
    /// As the user wrote it, which is how places are named.
    equation: Equation<S>,
    /// The equation with x and y exchanged if that makes it separable in y, or of lower degree.
    /// Canonical labels depend on this choice, and so do ids.
    model: Equation<S>,
    exchanged: bool,
    finite: Order<S>,
    infinite: Order<S>,
    /// The rational branches on the line at infinity, in order.
    far_branches: Vec<Branch<S>>,
}

impl<S: Symbol> PlaneCurve<S> {
    pub fn new(cx: Cx<S>, text: &str) -> Result<Self> {
        let equation = Equation::parse(cx, text).map_err(|error| error.at("/equation"))?;
        if equation.total_degree() == 0 {
            let detail = "the equation holds neither x nor y once it is simplified; \
                          give a curve, such as y^2 = x^3 + x + 1";
            return Err(Error::invalid_spec("/equation", detail));
        }
        let (exchanged, model) = [(false, equation.clone()), (true, equation.exchanged(cx))]
            .into_iter()
            .filter(|(_, model)| !model.y_derivative(&cx).is_zero())
            .min_by_key(|(_, model)| model.y_degree())
            .ok_or_else(|| reducible(&format!("is a power of exponent {}", cx.characteristic())))?;
        let table = model.y_degree().pow(3) * model.x_len();
        let _table_room = cx.reserve::<S>(table, "the curve's maximal order");
        let primes = singular_primes(cx, &model)?;
        let [finite, infinite] = Order::maximal(cx, &model, &primes);
        let _room = cx.reserve::<u8>(2 * finite.bytes(), "the curve's maximal order");
        check_constants(cx, &finite)?;

        let slopes = equation.form(equation.total_degree()).roots(cx);
        let far_points = slopes.into_iter().map(Point::Direction).chain([Point::Vertical]);
        let far_branches = far_points.flat_map(|point| Branch::all_at(cx, &equation, point));
        Ok(Self {
            far_branches: far_branches.collect(),
            equation,
            model,
            exchanged,
            finite,
            infinite,
        })
    }

    /// The equation's canonical spelling.
    pub fn text(&self, cx: Cx<S>) -> Result<String> {
        self.equation.text(&cx).map_err(|error| error.at("/equation"))
    }

    /// By Riemann's theorem, as the multiples xᵃ·ωᵢ with a + wᵢ ≤ k are a basis of L(k·(x)∞).
    pub fn genus(&self) -> usize {
        self.finite.weights[1..].iter().map(|&w| w as usize - 1).sum()
    }

    pub fn bytes(&self) -> usize {
        let branches: usize = self.far_branches.iter().map(Branch::bytes).sum();
        self.finite.bytes() + self.infinite.bytes() + 2 * self.equation.bytes() + branches
    }

    /// Every rational place in order, unless the field is too large to search.
    pub fn rational_places(&self, cx: Cx<S>) -> Result<Vec<Place<S>>> {
        let q = cx.order();
        if q > MAX_LISTED_ORDER {
            let detail = format!(
                "the curve has about {q} rational places, and they are listed only over fields of \
                 up to {MAX_LISTED_ORDER} elements; take a smaller field, or give a code's `places`"
            );
            return Err(Error::new(ErrorKind::TooExpensive, detail).at("/field"));
        }
        let hasse_weil = q as usize + 1 + self.genus() * (4 * q).isqrt() as usize;
        let _room = cx.reserve::<Place<S>>(2 * hasse_weil, "the curve's rational places");
        Ok(self.places(cx).collect())
    }

    /// The rational places in order, found as they are asked for.
    pub fn places<'a>(&'a self, cx: Cx<'a, S>) -> impl Iterator<Item = Place<S>> + 'a {
        let terms: Vec<_> = self.equation.terms().collect();
        let (may_tabulate, mut table) =
            (is_separated(&terms) && cx.order() <= MAX_TABLE_ORDER, None);
        let affine = cx.elements().flat_map(move |x| {
            if may_tabulate && x.to_u64() == cx.order() / ROOTS_BEFORE_TABLE {
                table = Some(SeparatedPoints::new(cx, &terms, cx.order() as usize));
            }
            self.places_above(cx, x, table.as_ref().map(|table| table.above(x).to_vec()))
        });
        affine.chain(self.places_at(cx, Site::Infinity))
    }

    fn places_with_x<'a>(&'a self, cx: Cx<'a, S>, x: S) -> impl Iterator<Item = Place<S>> + 'a {
        self.places_above(cx, x, None)
    }

    /// `ys` are the points above x, if they are known.
    fn places_above<'a>(
        &'a self,
        cx: Cx<'a, S>,
        x: S,
        ys: Option<Vec<S>>,
    ) -> impl Iterator<Item = Place<S>> + use<'a, S> {
        cx.check();
        let fibre = self.equation.fibre(&cx, x);
        let slope = fibre.derivative(&cx);
        let whole_line = (fibre.is_zero() && ys.is_none()).then(|| cx.elements());
        let ys = ys.unwrap_or_else(|| fibre.roots(cx));
        let ys = ys.into_iter().chain(whole_line.into_iter().flatten());
        ys.flat_map(move |y| match slope.evaluate(&cx, y).is_zero() {
            true => self.places_at(cx, Site::Affine(x, y)),
            false => Place::all_at(Site::Affine(x, y), 1),
        })
    }

    /// The rational places at a point, which need not be on the curve.
    pub fn places_at(&self, cx: Cx<S>, site: Site<S>) -> Vec<Place<S>> {
        cx.check();
        let count = match site {
            Site::Infinity => self.far_branches.len(),
            Site::Affine(x, y) => match self.equation.fibre(&cx, x).taylor(&cx, y, 2)[..] {
                [value, ..] if !value.is_zero() => 0,
                [_, _] => 1,
                _ => Branch::all_at(cx, &self.equation, Point::Affine(x, y)).len(),
            },
        };
        Place::all_at(site, count)
    }

    fn branch(&self, cx: Cx<S>, place: Place<S>) -> Branch<S> {
        let number = usize::from(place.number.unwrap_or(0));
        match place.site {
            Site::Infinity => self.far_branches[number].clone(),
            Site::Affine(x, y) => {
                Branch::all_at(cx, &self.equation, Point::Affine(x, y)).swap_remove(number)
            }
        }
    }

    fn local(&self, cx: Cx<S>, place: Place<S>) -> Local<S> {
        Local::new(cx, self.branch(cx, place), self.exchanged)
    }

    /// A point's coordinates in the model, or the reverse.
    fn oriented<T>(&self, x: T, y: T) -> (T, T) {
        if self.exchanged { (y, x) } else { (x, y) }
    }

    /// A rational place as an ideal: that of the idempotent which is 1 there.
    pub fn prime(&self, cx: Cx<S>, place: Place<S>) -> Prime<S> {
        let local = self.local(cx, place);
        // At infinity the basis is ωᵢ/x^wᵢ.
        let (order, below, scale) = match local.centre {
            Some(centre) => (&self.finite, Poly::linear(&cx, centre), 0),
            None => (&self.infinite, Poly::x(), local.ramification),
        };
        let poles: Vec<usize> = order.weights.iter().map(|&w| w as usize * scale).collect();
        let most = poles.iter().copied().max().unwrap_or(0);
        let basis = self.finite.basis().expand(cx, &local, -(most as i64), most + 1);
        let lead = local.coordinates(cx, scale + 1)[0].coefficient(scale);
        let value = |i: usize| match local.centre {
            Some(_) => basis[i].coefficient(0),
            None => {
                let unit = cx.pow(lead, order.weights[i] as u64);
                cx.mul(basis[i].coefficient(most - poles[i]), unit)
            }
        };
        let values: Vec<S> = (0..order.rank()).map(value).collect();

        let residues = Residues::new(cx, &order.table, &below);
        let idempotents = residues.idempotents(cx);
        let here = idempotents.iter().find(|e| cx.dot(e.data(), &values) == S::ONE);
        residues.place(cx, here.expect("a partition of 1"), local.centre.is_none())
    }

    /// The poles of the model's x.
    fn primes_at_infinity(&self, cx: Cx<S>) -> Vec<Prime<S>> {
        let residues = Residues::new(cx, &self.infinite.table, &Poly::x());
        let idempotents = residues.idempotents(cx);
        idempotents.iter().map(|e| residues.place(cx, e, true)).collect()
    }
}

fn reducible(how: &str) -> Error {
    let detail =
        format!("the curve is reducible: its polynomial {how}; give one irreducible factor");
    Error::invalid_spec("/equation", detail)
}

/// Primes of F[x] that include those below a singular point or a pole of y. It refuses the
/// reducible equations that have no maximal order.
fn singular_primes<S: Symbol>(cx: Cx<S>, model: &Equation<S>) -> Result<Vec<Poly<S>>> {
    if model.content(cx).len() > 1 || (model.y_degree() > 1 && model.rows()[0].is_zero()) {
        return Err(reducible("has a factor in one variable"));
    }
    let ramified = model.eliminant(cx, &model.y_derivative(&cx));
    if ramified.is_zero() {
        return Err(reducible("shares a factor with a derivative"));
    }
    if model.y_degree() == 1 {
        return Ok(Vec::new());
    }
    let singular = ramified.gcd(cx, &model.eliminant(cx, &model.x_derivative(&cx)));
    let factors = singular.mul(cx, model.lead()).factors(cx);
    Ok(factors.into_iter().map(|(prime, _)| prime).collect())
}

/// L(0) is the product of the components' fields of constants, so it must be F alone.
fn check_constants<S: Symbol>(cx: Cx<S>, order: &Order<S>) -> Result<()> {
    let constants: Vec<usize> = (0..order.rank()).filter(|&i| order.weights[i] == 0).collect();
    let count = constants.len();
    if count == 1 {
        return Ok(());
    }
    let columns =
        constants.iter().flat_map(|j| constants.iter().map(move |k| j * order.rank() + k));
    let row = |&i: &usize| {
        let entries = columns.clone().map(|column| order.table[i].data()[column]);
        Vector::new(count * count, entries.collect())
    };
    let table: Vec<_> = constants.iter().map(row).collect();
    let factors = Residues::new(cx, &table, &Poly::x()).idempotents(cx).len();
    if factors > 1 {
        return Err(reducible(&format!("has {factors} factors over GF({})", cx.order())));
    }
    let detail = format!(
        "the curve is irreducible over GF({q}), but splits into {count} conjugate curves over \
         GF({q}^{count}); give an absolutely irreducible one, or one of those over that field",
        q = cx.order()
    );
    Err(Error::invalid_spec("/equation", detail))
}
