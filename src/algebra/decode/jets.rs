//! The first terms of some twists' basis functions at the places. They do not depend on the word,
//! and each word's conditions are these times a constant for each twist.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{FunctionRing, Twist, expansions, is_translation, local_series};
use crate::algebra::field::Symbol;
use crate::algebra::module::Conditions;
use crate::algebra::poly::{Poly, polys_bytes};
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

    /// Multiplies the blocks, from the first, by g^p, g^(p − 1), ..., g, where p is the precision.
    /// `derivatives` holds the value at each place of each Hasse derivative of the polynomial g.
    pub fn multiply_by_powers(&mut self, cx: Cx<S>, derivatives: &[Vec<S>]) {
        let (rank, columns, precision) = (self.rank, self.columns, self.precision);
        // In place, on a series whose terms are `stride` apart.
        let multiply = |series: &mut [S], stride: usize, factor: &[S]| {
            for i in (0..precision).rev() {
                let products = (0..=i).map(|j| cx.mul(factor[j], series[(i - j) * stride]));
                series[i * stride] = products.fold(S::ZERO, |sum, product| cx.add(sum, product));
            }
        };
        let (mut g, mut power) = (Vec::new(), Vec::new());
        for (&(place, _), jet) in
            self.places.iter().zip(self.terms.chunks_exact_mut(precision * columns))
        {
            cx.check();
            g.clear();
            g.extend(derivatives.iter().map(|values| values[place]));
            if let Some(x) = self.irregular.get(&place) {
                g = local_series(cx, &Poly::from_slice(&g), x, precision).padded(precision);
            }
            power.clone_from(&g);
            for block in (0..precision).rev() {
                for column in block * rank..columns.min((block + 1) * rank) {
                    multiply(&mut jet[column..], columns, &power);
                }
                if block > 0 {
                    multiply(&mut power, 1, &g);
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
    /// the last place. They add up to `count`.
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
                match self.irregular.get(&place) {
                    None => conditions.push_block(x, &rows),
                    Some(x) => {
                        let images: Vec<Poly<S>> = cx
                            .transposed(&rows, columns)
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
