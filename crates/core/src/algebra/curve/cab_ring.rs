//! The functions of a C_ab curve at chosen points, with G = m·P∞.

use std::sync::Arc;

use super::ring::{from_lanes, lane_by_lane, to_lanes};
use super::{CabCurve, Expansion, Function, FunctionRing, Twist};
use crate::algebra::bivariate::Grid;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Lazy};

/// Cloning shares the points and their plan.
#[derive(Clone)]
pub struct CabRing<S> {
    shared: Arc<Shared<S>>,
    m: usize,
}

struct Shared<S> {
    curve: CabCurve<S>,
    xs: Vec<S>,
    ys: Vec<S>,
    grid: Lazy<Grid<S>>,
}

impl<S: Symbol> CabRing<S> {
    /// The points must be distinct and on the curve.
    pub fn new(curve: CabCurve<S>, [xs, ys]: [Vec<S>; 2], m: usize) -> Self {
        Self { shared: Arc::new(Shared { curve, xs, ys, grid: Lazy::default() }), m }
    }

    /// The polynomials of degree below `k`, at distinct points of the line.
    pub fn line(points: Vec<S>, k: usize) -> Self {
        let ys = vec![S::ZERO; points.len()];
        Self::new(CabCurve::line(), [points, ys], k - 1)
    }

    pub fn with_divisor_degree(&self, m: usize) -> Self {
        Self { m, ..self.clone() }
    }

    pub fn curve(&self) -> &CabCurve<S> {
        &self.shared.curve
    }

    pub fn y_values(&self) -> &[S] {
        &self.shared.ys
    }

    pub fn grid(&self, cx: Cx<S>) -> &Grid<S> {
        let Shared { curve, xs, ys, grid } = &*self.shared;
        grid.get_or_build(cx, |cx| Grid::new(cx, xs, ys, curve.a()))
    }

    /// The name and the bytes of each part that is built.
    pub fn parts(&self) -> Vec<(&'static str, usize)> {
        let rows = self.curve().rows().iter().map(|row| size_of_val(&row[..]) + size_of_val(row));
        let points = ("points", 2 * size_of_val(self.y_values()) + rows.sum::<usize>());
        let grid = self.shared.grid.get().map(|grid| ("evaluation_plan", grid.bytes()));
        [points].into_iter().chain(grid).collect()
    }
}

impl<S: Symbol> FunctionRing<S> for CabRing<S> {
    fn rank(&self) -> usize {
        self.curve().a()
    }

    fn genus(&self) -> usize {
        self.curve().genus()
    }

    fn divisor_degree(&self) -> usize {
        self.m
    }

    fn x_values(&self) -> &[S] {
        &self.shared.xs
    }

    fn orders(&self, _: Cx<S>, twist: Twist) -> Vec<i64> {
        self.curve().orders().into_iter().map(|order| order - twist * self.m as i64).collect()
    }

    fn basis_values(&self, cx: Cx<S>, _: Twist, place: usize) -> Vec<S> {
        cx.powers(self.shared.ys[place]).take(self.rank()).collect()
    }

    fn expansion(&self, cx: Cx<S>, _: Twist, place: usize, precision: usize) -> Expansion<S> {
        self.curve().expansion(cx, [self.shared.xs[place], self.shared.ys[place]], precision)
    }

    fn multiply(
        &self,
        cx: Cx<S>,
        (a, _): (&[Poly<S>], Twist),
        (b, _): (&[Poly<S>], Twist),
    ) -> Function<S> {
        self.curve().multiply(cx, a, b)
    }

    fn basis_multiples(
        &self,
        cx: Cx<S>,
        (f, _): (&[Poly<S>], Twist),
        _: Twist,
    ) -> Vec<Function<S>> {
        self.curve().multiples_by_y(cx, f.to_vec())
    }

    fn evaluate(&self, cx: Cx<S>, f: &[Poly<S>], _: Twist) -> Vec<S> {
        self.grid(cx).evaluate(cx, f)
    }

    fn interpolate(&self, cx: Cx<S>, values: &[S], _: Twist) -> Function<S> {
        self.grid(cx).interpolate(cx, values)
    }

    fn evaluate_lanes(&self, cx: Cx<S>, functions: &[S], lanes: usize, _: Twist) -> Vec<S> {
        let grid = self.grid(cx);
        if grid.strip_transform(lanes).is_some() {
            let evaluate = |f: &[S]| grid.evaluate(cx, &from_lanes(cx, f, self.rank()));
            return lane_by_lane(cx, functions, lanes, &evaluate);
        }
        let _room = cx.reserve::<S>(2 * grid.slots() * lanes, "an evaluation");
        let mut data = functions.to_vec();
        data.resize(grid.slots() * lanes, S::ZERO);
        grid.evaluate_slots(cx, &mut data, functions.len() / (self.rank() * lanes), lanes);
        let mut values = Vec::with_capacity(grid.slot_of().len() * lanes);
        for &slot in grid.slot_of() {
            values.extend_from_slice(&data[slot as usize * lanes..][..lanes]);
        }
        values
    }

    fn interpolate_lanes(&self, cx: Cx<S>, values: &[S], lanes: usize, _: Twist) -> Vec<S> {
        let grid = self.grid(cx);
        let len = grid.x_domain().points().len() * self.rank() * lanes;
        if grid.strip_transform(lanes).is_some() {
            let interpolate = |word: &[S]| to_lanes(cx, &grid.interpolate(cx, word));
            let mut data = lane_by_lane(cx, values, lanes, &interpolate);
            data.resize(len, S::ZERO);
            return data;
        }
        let _room = cx.reserve::<S>(grid.slots() * lanes, "an interpolation");
        let mut data = vec![S::ZERO; grid.slots() * lanes];
        for (&slot, row) in grid.slot_of().iter().zip(values.chunks_exact(lanes)) {
            data[slot as usize * lanes..][..lanes].copy_from_slice(row);
        }
        grid.interpolate_slots(cx, &mut data, lanes);
        data.truncate(len);
        data
    }

    /// The transpose puts each value straight into its slot.
    fn interpolate_words(&self, cx: Cx<S>, words: &[S], twist: Twist) -> Vec<S> {
        let (grid, n) = (self.grid(cx), self.x_values().len());
        let lanes = words.len() / n;
        if grid.strip_transform(lanes).is_some() {
            return self.interpolate_lanes(cx, &cx.transposed(words, n), lanes, twist);
        }
        let _room = cx.reserve::<S>(grid.slots() * lanes, "an interpolation");
        let mut data = vec![S::ZERO; grid.slots() * lanes];
        cx.interleave(&mut data, grid.slot_of(), words);
        grid.interpolate_slots(cx, &mut data, lanes);
        data.truncate(grid.x_domain().points().len() * self.rank() * lanes);
        data
    }

    fn plane_model(&self) -> Option<(&CabCurve<S>, &[S])> {
        Some((self.curve(), self.y_values()))
    }
}
