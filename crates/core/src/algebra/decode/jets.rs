//! The first terms of some twists' basis functions at the places. They do not depend on the word,
//! and each word's conditions are these times a constant for each twist.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{FunctionRing, Twist, expansions, is_translation, local_series};
use crate::algebra::field::Symbol;
use crate::algebra::module::Conditions;
use crate::algebra::poly::{Evaluator, Poly, polys_bytes};
use crate::algebra::{Cx, PartKind};

const JETS: PartKind = PartKind { name: "local_series", purpose: "the series at the places" };

pub struct Jets<S> {
    rank: usize,
    columns: usize,
    precision: usize,
    /// Each place, and the value of x there.
    places: Vec<(usize, S)>,
    /// By place, then term, then column. Each twist has a block of `rank` columns.
    terms: Vec<S>,
    /// The series of x at the few places where it is not its value plus the parameter.
    irregular: BTreeMap<usize, Poly<S>>,
}

impl<S: Symbol> Jets<S> {
    /// At every place of the code, for the first `width` basis functions of each twist.
    pub fn of(
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        width: usize,
        twists: &[Twist],
        precision: usize,
    ) -> Arc<Self> {
        code.kept.get(cx, &JETS, &[&[width as i64, precision as i64], twists].concat(), |cx| {
            let jets = Self::of_first(cx, code.ring(), width, 0..code.n(), twists, precision);
            (jets.bytes(), jets)
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.places[..])
            + size_of_val(&self.terms[..])
            + polys_bytes(self.irregular.values())
    }

    pub fn new(
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        places: impl Iterator<Item = usize>,
        twists: &[Twist],
        precision: usize,
    ) -> Self {
        Self::of_first(cx, ring, ring.rank(), places, twists, precision)
    }

    /// For the first `rank` basis functions of each twist alone.
    pub fn of_first(
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        rank: usize,
        places: impl Iterator<Item = usize>,
        twists: &[Twist],
        precision: usize,
    ) -> Self {
        let (xs, purpose) = (ring.x_values(), JETS.purpose);
        let (columns, places_room) =
            (twists.len() * rank, cx.reserve::<(usize, S)>(xs.len(), purpose));
        let places: Vec<(usize, S)> = places.map(|place| (place, xs[place])).collect();
        let _room = [places_room, cx.reserve::<S>(places.len() * precision * columns, purpose)];
        let (mut terms, mut irregular) =
            (vec![S::ZERO; places.len() * precision * columns], BTreeMap::new());
        let is_line = ring.rank() == 1 && ring.plane_model().is_some();
        for (&(place, _), jet) in places.iter().zip(terms.chunks_exact_mut(precision * columns)) {
            if is_line {
                jet[..columns].fill(S::ONE);
                continue;
            }
            cx.check();
            let blocks = expansions(cx, ring, twists.iter().copied(), place, precision);
            for (column, series) in blocks.iter().flat_map(|block| &block.basis[..rank]).enumerate()
            {
                jet[column..]
                    .iter_mut()
                    .step_by(columns)
                    .zip(series.iter())
                    .for_each(|(term, &c)| *term = c);
            }
            if precision > 1 && !is_translation(&blocks[0].x) {
                irregular.insert(place, blocks[0].x.clone());
            }
        }
        Self { rank, columns, precision, places, terms, irregular }
    }

    /// At some of its places, given by their rising indices.
    pub fn selected(&self, indices: &[usize]) -> Self {
        let (len, places) =
            (self.precision * self.columns, indices.iter().map(|&i| self.places[i]));
        let mut terms = Vec::with_capacity(indices.len() * len);
        indices.iter().for_each(|&i| terms.extend_from_slice(&self.terms[i * len..][..len]));
        Self { places: places.collect(), terms, irregular: self.irregular.clone(), ..*self }
    }

    /// Multiplies block t by the product of the g(x)^(s − t), over the `factors` (s, g) with s > t.
    /// They are by falling s, and there must be one.
    pub fn multiply_by_powers(&mut self, cx: Cx<S>, factors: &[(usize, Poly<S>)]) {
        let (rank, columns, precision) = (self.rank, self.columns, self.precision);
        let mut xs: Vec<S> = self.places.iter().map(|&(_, x)| x).collect();
        xs.sort_unstable();
        xs.dedup();
        if xs.is_empty() {
            return;
        }
        let lanes = factors.len() * precision;
        let _room = cx.reserve::<S>(xs.len() * lanes, JETS.purpose);
        let taylor = taylor_series(cx, factors, &xs, precision);
        // In place, on a series whose terms are `stride` apart.
        let multiply = |series: &mut [S], stride: usize, factor: &[S]| {
            for i in (0..precision).rev() {
                let products = (0..=i).map(|j| cx.mul(factor[j], series[(i - j) * stride]));
                series[i * stride] = products.fold(S::ZERO, |sum, product| cx.add(sum, product));
            }
        };
        let one = Poly::one().padded(precision);
        let (mut step, mut power) = (one.clone(), one.clone());
        for (&(place, x), jet) in
            self.places.iter().zip(self.terms.chunks_exact_mut(precision * columns))
        {
            cx.check();
            let series = &taylor[xs.partition_point(|&other| other < x) * lanes..][..lanes];
            let mut series = factors.iter().zip(series.chunks_exact(precision)).peekable();
            step.copy_from_slice(&one);
            power.copy_from_slice(&one);
            for block in (0..factors[0].0).rev() {
                if let Some((_, g)) = series.next_if(|((s, _), _)| *s > block) {
                    match self.irregular.get(&place) {
                        None => multiply(&mut step, 1, g),
                        Some(x) => {
                            let g = local_series(cx, &Poly::from_slice(g), x, precision);
                            multiply(&mut step, 1, &g.padded(precision));
                        }
                    }
                }
                multiply(&mut power, 1, &step);
                for column in block * rank..columns.min((block + 1) * rank) {
                    multiply(&mut jet[column..], columns, &power);
                }
            }
        }
    }

    /// At each place, `describe` gives a run of factors for each of `orders`, one for each twist.
    /// The condition is that Σ factorᵢ·fᵢ vanishes to that order, where fᵢ is the function in block i.
    pub fn conditions(
        &self,
        cx: Cx<S>,
        orders: &[usize],
        mut describe: impl FnMut(usize, &mut [S]),
    ) -> Conditions<S> {
        let count = self.places.len() * orders.iter().sum::<usize>();
        self.conditions_by_place(cx, count, |place, these, factors| {
            orders.clone_into(these);
            factors.resize(orders.len() * self.columns / self.rank, S::ZERO);
            describe(place, factors);
        })
    }

    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.places.iter().map(|&(place, _)| place)
    }

    /// As [`Self::conditions`], but `describe` gives each place's orders too, over what it gave for
    /// the last place. They add up to at most `count`.
    pub fn conditions_by_place(
        &self,
        cx: Cx<S>,
        count: usize,
        mut describe: impl FnMut(usize, &mut Vec<usize>, &mut Vec<S>),
    ) -> Conditions<S> {
        let (rank, columns) = (self.rank, self.columns);
        let mut conditions = Conditions::new(cx, columns, count);
        let (mut orders, mut factors, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for (&(place, x), jet) in
            self.places.iter().zip(self.terms.chunks_exact(self.precision * columns))
        {
            cx.check();
            describe(place, &mut orders, &mut factors);
            for (&order, factors) in orders.iter().zip(factors.chunks_exact(columns / rank)) {
                jet[..order * columns].clone_into(&mut rows);
                for row in rows.chunks_exact_mut(columns) {
                    match rank {
                        1 => row
                            .iter_mut()
                            .zip(factors)
                            .for_each(|(term, &factor)| *term = cx.mul(*term, factor)),
                        _ => cx.scale_rows(row, factors),
                    }
                }
                // Re-encoding has met the first conditions already, at the places that it covers.
                let met =
                    rows.iter().position(|term| !term.is_zero()).map_or(order, |i| i / columns);
                let (rows, order) = (&rows[met * columns..], order - met);
                match self.irregular.get(&place) {
                    _ if order == 0 => {}
                    None => conditions.push_block(x, rows),
                    Some(x) => {
                        let images: Vec<Poly<S>> = cx
                            .transposed(rows, columns)
                            .chunks(order)
                            .map(Poly::from_slice)
                            .collect();
                        conditions.push_series(cx, x, order, &images);
                    }
                }
            }
        }
        conditions
    }
}

/// For each point and then each factor, its first Hasse derivatives there.
fn taylor_series<S: Symbol>(
    cx: Cx<S>,
    factors: &[(usize, Poly<S>)],
    points: &[S],
    precision: usize,
) -> Vec<S> {
    let len = factors.iter().map(|(_, g)| g.len()).max().unwrap_or(1);
    let lanes = factors.len() * precision;
    let _room = cx.reserve::<S>(2 * lanes * len, JETS.purpose);
    // C(i + b, b) for each i, which is the running sum of those for b − 1.
    let (mut binomials, mut derivatives) = (vec![S::ONE; len], vec![S::ZERO; lanes * len]);
    for b in 0..precision {
        for (i, (_, g)) in factors.iter().enumerate() {
            let (row, terms) =
                (&mut derivatives[(i * precision + b) * len..], &g[b.min(g.len())..]);
            cx.add_products(row, terms, &binomials);
        }
        (1..len).for_each(|i| binomials[i] = cx.add(binomials[i], binomials[i - 1]));
    }
    Evaluator::new(cx, points.to_vec(), len).evaluate(cx, &cx.transposed(&derivatives, len), lanes)
}
