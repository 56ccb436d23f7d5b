//! Evaluation and interpolation by reshaping: Solomatov, "Computational Aspects of Algebraic
//! Geometry Codes", Algorithms 7, 9 and 10.
//!
//! Both need one coordinate to tell the points apart. Where it does not, the points are sheared
//! along an element θ of a quadratic extension. Evaluation may instead split them into sets with
//! distinct x, and pay once for each set.

use std::sync::Arc;

use super::points::{Points, powers};
use super::sequence::{ReshaperReport, Sequence};
use super::shear::{shear_x, shear_y};
use super::{trim_rows, x_len};
use crate::algebra::extension::Quadratic;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::{Domain, Poly};
use crate::algebra::{Cx, Lazy, Work};

/// Evaluation of one polynomial at many points takes this many times its share of a batch.
const LONE_EVALUATION: f64 = 1.5;
/// In the choice between splitting and shearing, reshapers serve this many polynomials.
const REUSES: f64 = 64.0;
/// Shearing costs at most about this many times √n evaluations, so no more sets than that are weighed.
const SHEARING_COST: usize = 4;

/// Reshapers for points in the quadratic extension.
struct Sheared {
    field: Field<u64>,
    sequence: Sequence<u64>,
}

impl Sheared {
    fn new(field: Field<u64>, work: &Work, [xs, ys]: [Vec<u64>; 2], degrees: [usize; 3]) -> Self {
        let points = Arc::new(Points::new(Cx::new(&field, work), xs, ys));
        Self { field, sequence: Sequence::new(points, degrees) }
    }

    fn cx<'a>(&'a self, work: &'a Work) -> Cx<'a, u64> {
        Cx::new(&self.field, work)
    }

    fn bytes(&self) -> usize {
        self.sequence.points.bytes() + self.sequence.bytes()
    }
}

fn widened<S: Symbol>(symbols: &[S]) -> Vec<u64> {
    symbols.iter().map(|symbol| symbol.to_u64()).collect()
}

fn base_parts<S: Symbol>(elements: &[u64]) -> Vec<S> {
    elements.iter().map(|&element| Quadratic::base_part(element)).collect()
}

/// a + θ·b for each pair.
fn plus_theta_times<S: Symbol>(a: &[S], b: &[S]) -> Vec<u64> {
    a.iter().zip(b).map(|(a, b)| a.to_u64() + Quadratic::<S>::THETA * b.to_u64()).collect()
}

/// Algorithm 7, on points with distinct x.
fn evaluate_distinct<S: Symbol>(cx: Cx<S>, sequence: &Sequence<S>, rows: Vec<Poly<S>>) -> Vec<S> {
    sequence.points.evaluate_in_x(cx, &sequence.reshape(cx, rows).pop().unwrap_or_default())
}

fn evaluation_seconds<S: Symbol>(
    cx: Cx<S>,
    sequence: &Sequence<S>,
    rows: usize,
    len: usize,
) -> f64 {
    sequence.seconds(cx, rows, len) + LONE_EVALUATION * 1e-9 * sequence.points.x_domain.cost(cx)
}

/// Points with distinct x, and where they stand among all.
struct Layer<S> {
    positions: Vec<u32>,
    sequence: Sequence<S>,
}

pub struct ReshapingEvaluator<S> {
    points: Arc<Points<S>>,
    height: usize,
    /// Layer i has point number i of each fibre.
    layers: Lazy<Vec<Layer<S>>>,
    /// At the points (x + θ·y, y).
    sheared: Lazy<Sheared>,
}

impl<S: Symbol> ReshapingEvaluator<S> {
    /// For polynomials of at most `height` rows. It builds no reshaper yet.
    pub fn new(points: Arc<Points<S>>, height: usize) -> Self {
        Self { points, height, layers: Lazy::default(), sheared: Lazy::default() }
    }

    fn layers(&self, cx: Cx<S>) -> &[Layer<S>] {
        self.layers.get_or_build(cx, |cx| {
            let all = &self.points;
            let _room = cx.reserve::<u8>(2 * all.bytes(), "a set of points");
            let (mut layers, mut seen) =
                (vec![Vec::new(); all.max_fibre], vec![0; all.distinct_x()]);
            for (position, &fibre) in (0..).zip(&all.fibre_of) {
                layers[seen[fibre as usize]].push(position);
                seen[fibre as usize] += 1;
            }
            let layer = |positions: Vec<u32>| {
                let pick = |values: &[S]| positions.iter().map(|&i| values[i as usize]).collect();
                let points = match all.max_fibre {
                    1 => all.clone(),
                    _ => Arc::new(Points::new(cx, pick(&all.xs), pick(&all.ys))),
                };
                Layer { positions, sequence: Sequence::new(points, [self.height, self.height, 1]) }
            };
            layers.into_iter().map(layer).collect()
        })
    }

    fn sheared(&self, cx: Cx<S>) -> &Sheared {
        self.sheared.get_or_build(cx, |cx| {
            let Points { xs, ys, .. } = &*self.points;
            let _room = cx.reserve::<u64>(2 * xs.len(), "the sheared points");
            let degrees = [self.height + self.strip(), self.height, 1];
            Sheared::new(
                Quadratic::field(cx),
                cx.work,
                [plus_theta_times(xs, ys), widened(ys)],
                degrees,
            )
        })
    }

    /// Shearing adds the x-degree to the y-degree, so a polynomial goes in strips of this many powers of x.
    fn strip(&self) -> usize {
        self.points.n().isqrt()
    }

    /// The reshapers of all the points at once, from the height down, which it builds.
    pub fn reports(&self, cx: Cx<S>) -> Vec<ReshaperReport> {
        if self.points.max_fibre == 1 {
            return self.layers(cx)[0].sequence.reports(cx, self.height);
        }
        let sheared = self.sheared(cx);
        sheared.sequence.reports(sheared.cx(cx.work), self.height)
    }

    /// Rough seconds for [`Self::reports`].
    pub fn report_seconds(&self, cx: Cx<S>) -> f64 {
        match self.points.max_fibre {
            1 => self.splitting_seconds(cx, self.height, 1)[0],
            _ => self.shearing_seconds(cx, self.height, 1)[0],
        }
    }

    pub fn evaluate(&self, cx: Cx<S>, mut rows: Vec<Poly<S>>) -> Vec<S> {
        self.points.reduce_in_x(cx, &mut rows);
        match self.splits(cx, rows.len(), x_len(&rows).max(1)) {
            true => self.by_splitting(cx, &rows),
            false => self.by_shearing(cx, &rows),
        }
    }

    pub(super) fn by_splitting(&self, cx: Cx<S>, rows: &[Poly<S>]) -> Vec<S> {
        let _room =
            cx.reserve::<S>(2 * self.points.n() + rows.len() * x_len(rows), "an evaluation");
        let mut values = vec![S::ZERO; self.points.n()];
        for Layer { positions, sequence } in self.layers(cx) {
            cx.check();
            let mut rows = rows.to_vec();
            sequence.points.reduce_in_x(cx, &mut rows);
            for (&position, value) in positions.iter().zip(evaluate_distinct(cx, sequence, rows)) {
                values[position as usize] = value;
            }
        }
        values
    }

    pub(super) fn by_shearing(&self, cx: Cx<S>, rows: &[Poly<S>]) -> Vec<S> {
        let (sheared, strip) = (self.sheared(cx), self.strip());
        let _room = cx.reserve::<u64>(4 * self.points.n() + rows.len() * strip, "an evaluation");
        let (extension, step) = (sheared.cx(cx.work), powers(cx, &self.points.xs, strip));
        let mut values = vec![S::ZERO; step.len()];
        for start in (0..x_len(rows)).step_by(strip).rev() {
            let part = |row: &Poly<S>| {
                Poly::new(widened(&row[start.min(row.len())..(start + strip).min(row.len())]))
            };
            let part: Vec<Poly<u64>> = rows.iter().map(part).collect();
            let part = shear_x(extension, &part, extension.neg(Quadratic::<S>::THETA));
            cx.mul_slice(&mut values, &step);
            cx.add_slice(
                &mut values,
                &base_parts(&evaluate_distinct(extension, &sheared.sequence, part)),
            );
        }
        values
    }

    /// Whether splitting is the cheaper way, for a polynomial of this many rows and powers of x.
    pub(super) fn splits(&self, cx: Cx<S>, rows: usize, len: usize) -> bool {
        let cost = |[building, evaluation]: [f64; 2]| building / REUSES + evaluation;
        self.points.max_fibre == 1
            || (self.points.max_fibre <= SHEARING_COST * self.strip()
                && cost(self.splitting_seconds(cx, rows, len))
                    < cost(self.shearing_seconds(cx, rows, len)))
    }

    /// Rough seconds, for a polynomial of this many rows and powers of x, to build the reshapers
    /// that are missing and to evaluate it.
    pub fn seconds(&self, cx: Cx<S>, rows: usize, len: usize) -> [f64; 2] {
        let len = len.clamp(1, self.points.distinct_x());
        match self.splits(cx, rows, len) {
            true => self.splitting_seconds(cx, rows, len),
            false => self.shearing_seconds(cx, rows, len),
        }
    }

    fn splitting_seconds(&self, cx: Cx<S>, rows: usize, len: usize) -> [f64; 2] {
        let sequences = || self.layers(cx).iter().map(|layer| &layer.sequence);
        [
            sequences().map(|sequence| sequence.building_seconds(cx, rows)).sum(),
            sequences().map(|sequence| evaluation_seconds(cx, sequence, rows, len)).sum(),
        ]
    }

    fn shearing_seconds(&self, cx: Cx<S>, rows: usize, len: usize) -> [f64; 2] {
        let (sheared, strip) = (self.sheared(cx), self.strip());
        let (cx, strips, len) = (sheared.cx(cx.work), len.div_ceil(strip) as f64, len.min(strip));
        let rows = rows + len - 1;
        [
            sheared.sequence.building_seconds(cx, rows),
            strips * evaluation_seconds(cx, &sheared.sequence, rows, len),
        ]
    }

    /// Beyond those of its points. It never waits.
    pub fn bytes(&self) -> usize {
        let layer = |Layer { positions, sequence }: &Layer<S>| {
            let points = if self.points.max_fibre == 1 { 0 } else { sequence.points.bytes() };
            size_of_val(&positions[..]) + points + sequence.bytes()
        };
        let layers: usize = self.layers.get().into_iter().flatten().map(layer).sum();
        layers + self.sheared.get().map_or(0, Sheared::bytes)
    }
}

/// Algorithm 10: interpolate in y alone at the points (x, y + θ·x), reshape to about √n rows, where
/// shearing back is cheap, and reshape again to the height that is asked for.
pub struct ReshapingInterpolator<S> {
    sheared: Sheared,
    y_domain: Domain<u64>,
    middle: usize,
    last: Sequence<S>,
}

impl<S: Symbol> ReshapingInterpolator<S> {
    /// `height` must be at least the largest fibre. It builds no reshaper yet.
    pub fn new(cx: Cx<S>, points: Arc<Points<S>>, height: usize) -> Self {
        let (n, middle) = (points.n(), points.n().isqrt().max(points.max_fibre));
        let _room = cx.reserve::<u64>(4 * n, "the sheared points");
        let ys = plus_theta_times(&points.ys, &points.xs);
        let sheared = Sheared::new(
            Quadratic::field(cx),
            cx.work,
            [widened(&points.xs), ys.clone()],
            [n, n, middle],
        );
        let y_domain = Domain::new(sheared.cx(cx.work), ys);
        Self { sheared, y_domain, middle, last: Sequence::new(points, [middle, middle, height]) }
    }

    pub fn interpolate(&self, cx: Cx<S>, values: &[S]) -> Vec<Poly<S>> {
        let extension = self.sheared.cx(cx.work);
        let _room = cx.reserve::<[Poly<u64>; 3]>(values.len(), "an interpolation");
        let in_y = self.y_domain.interpolate(extension, &widened(values));
        let rows = self
            .sheared
            .sequence
            .reshape(extension, in_y.iter().map(|&c| Poly::constant(c)).collect());
        // The values lie in the base field, so the part along θ vanishes on the points.
        let rows = shear_y(extension, &rows, Quadratic::<S>::THETA);
        let mut rows =
            self.last.reshape(cx, rows.iter().map(|row| Poly::new(base_parts(row))).collect());
        self.last.points.reduce_in_x(cx, &mut rows);
        trim_rows(&mut rows);
        rows
    }

    /// Rough seconds to build the reshapers that are missing, and to interpolate.
    pub fn seconds(&self, cx: Cx<S>) -> [f64; 2] {
        let (extension, first, n) =
            (self.sheared.cx(cx.work), &self.sheared.sequence, self.last.points.n());
        let in_y = LONE_EVALUATION * 1e-9 * self.y_domain.cost(extension);
        [
            first.building_seconds(extension, n) + self.last.building_seconds(cx, self.middle),
            in_y + first.seconds(extension, n, 1)
                + self.last.seconds(cx, self.middle, 10 * n / self.middle),
        ]
    }

    /// Beyond those of its points.
    pub fn bytes(&self) -> usize {
        self.sheared.bytes() + self.y_domain.bytes() + self.last.bytes()
    }
}
