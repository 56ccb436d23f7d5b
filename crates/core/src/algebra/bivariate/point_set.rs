//! Any points of the plane, prepared for evaluation and interpolation by the fastest method.

use std::sync::Arc;

use super::by_reshaping::{ReshapingEvaluator, ReshapingInterpolator};
use super::lex::LexBasis;
use super::{Grid, Points, ReshaperReport, horner, trim_rows, x_len};
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Error, ErrorKind, Lazy, Result, Work};

/// Nanoseconds that a grid spends on each fibre, and on each of its slots, when they share no transform.
const FIBRE_COST: f64 = 400.0;
const SLOT_COST: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EvaluationMethod {
    Bivariate,
    Reshaping,
    /// For evaluation only.
    Horner,
}

impl EvaluationMethod {
    pub const ALL: [Self; 3] = [Self::Bivariate, Self::Reshaping, Self::Horner];

    pub fn name(self) -> &'static str {
        match self {
            Self::Bivariate => "bivariate",
            Self::Reshaping => "reshaping",
            Self::Horner => "horner",
        }
    }
}

pub struct PointSet<S> {
    pub field: Field<S>,
    pub points: Arc<Points<S>>,
    /// Polynomials have at most this many rows.
    pub y_degree: usize,
    /// Those for evaluation, from `y_degree` down.
    pub reshapers: Vec<ReshaperReport>,
    evaluator: ReshapingEvaluator<S>,
    interpolator: Lazy<ReshapingInterpolator<S>>,
    /// One as high as the largest fibre, and one as high as `y_degree`.
    grids: [Lazy<Grid<S>>; 2],
    groebner_basis: Lazy<LexBasis<S>>,
}

impl<S: Symbol> PointSet<S> {
    /// The points must be distinct, and there must be one. It builds the reshapers for evaluation.
    pub fn new(cx: Cx<S>, [xs, ys]: [Vec<S>; 2], y_degree: usize) -> Result<Self> {
        let points = Arc::new(Points::new(cx, xs, ys));
        let evaluator = ReshapingEvaluator::new(points.clone(), y_degree);
        let building = evaluator.report_seconds(cx);
        let _room = cx.work.reserve(points.bytes() + evaluator.bytes(), "a set of points");
        cx.work
            .check_time(
                building,
                "building the reshapers",
                "give fewer points or a lower `y_degree`",
            )
            .map_err(|error| error.at("/y_degree"))?;
        Ok(Self {
            field: cx.field.clone(),
            points,
            y_degree,
            reshapers: evaluator.reports(cx),
            evaluator,
            interpolator: Lazy::default(),
            grids: Default::default(),
            groebner_basis: Lazy::default(),
        })
    }

    pub fn is_balanced(&self) -> bool {
        self.reshapers.iter().all(ReshaperReport::meets_bound)
    }

    /// The name and the bytes of each part that is built. It never waits.
    pub fn parts(&self) -> Vec<(&'static str, usize)> {
        let parts = [
            ("field_tables", Some(self.field.bytes())),
            ("points", Some(self.points.bytes())),
            ("reshapers", Some(self.evaluator.bytes())),
            ("interpolation_reshapers", self.interpolator.get().map(ReshapingInterpolator::bytes)),
            ("grid", self.grids.iter().filter_map(Lazy::get).map(Grid::bytes).reduce(|a, b| a + b)),
            ("groebner_basis", self.groebner_basis.get().map(LexBasis::bytes)),
        ];
        parts.into_iter().filter_map(|(name, bytes)| Some((name, bytes?))).collect()
    }

    /// The reduced lexicographic basis of the points' ideal, with x < y, by rising leading monomial.
    pub fn groebner_basis(&self, work: &Work) -> &[Vec<Poly<S>>] {
        &self
            .groebner_basis
            .get_or_build(Cx::new(&self.field, work), |cx| LexBasis::new(cx, &self.points))
            .elements
    }

    /// The lower of the two grids that holds this many rows, built or not, and its height.
    fn grid_for(&self, rows: usize) -> (&Lazy<Grid<S>>, usize) {
        match rows <= self.points.max_fibre {
            true => (&self.grids[0], self.points.max_fibre),
            false => (&self.grids[1], self.y_degree),
        }
    }

    fn grid(&self, cx: Cx<S>, rows: usize) -> &Grid<S> {
        let (grid, height) = self.grid_for(rows);
        grid.get_or_build(cx, |cx| Grid::new(cx, &self.points.xs, &self.points.ys, height))
    }

    fn grid_seconds(&self, cx: Cx<S>, rows: usize) -> f64 {
        let (height, points) = (self.grid_for(rows).1 as f64, &self.points);
        // Only the grid knows whether its fibres share a transform, and a dense one is soon built.
        if rows <= points.max_fibre && points.distinct_x() * points.max_fibre <= 4 * points.n() {
            return 1e-9 * self.grid(cx, rows).cost(cx);
        }
        1e-9 * (height * points.x_domain.cost(cx)
            + points.distinct_x() as f64 * (FIBRE_COST + SLOT_COST * height))
    }

    /// The method asked for, or else the fastest of `methods`, if it can finish in time.
    fn choose(
        work: &Work,
        asked: Option<EvaluationMethod>,
        methods: &[EvaluationMethod],
        seconds: &dyn Fn(EvaluationMethod) -> f64,
    ) -> Result<EvaluationMethod> {
        let costs = methods
            .iter()
            .filter(|&&method| asked.is_none_or(|asked| asked == method))
            .map(|&method| (method, seconds(method)));
        let (method, seconds) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).ok_or_else(|| {
            Error::unsupported("/method", "horner only evaluates; interpolate by bivariate or reshaping, or leave `method` out")
        })?;
        let way_out =
            if asked.is_some() { "leave `method` out" } else { "use fewer points or terms" };
        work.check_time(seconds, format!("the method {}", method.name()), way_out)?;
        Ok(method)
    }

    /// The value at each point, and the method that ran.
    pub fn evaluate(
        &self,
        mut rows: Vec<Poly<S>>,
        method: Option<EvaluationMethod>,
        work: &Work,
    ) -> Result<(Vec<S>, EvaluationMethod)> {
        let cx = Cx::new(&self.field, work);
        trim_rows(&mut rows);
        if rows.len() > self.y_degree {
            let detail = format!(
                "the polynomial has degree {} in y, and this point set is for degrees below {}; create one with `y_degree` {} or more",
                rows.len() - 1,
                self.y_degree,
                rows.len()
            );
            return Err(Error::new(ErrorKind::WrongLength, detail).at("/polynomial"));
        }
        let seconds = |method| match method {
            EvaluationMethod::Bivariate => self.grid_seconds(cx, rows.len()),
            EvaluationMethod::Reshaping => {
                self.evaluator.seconds(cx, rows.len(), x_len(&rows)).iter().sum()
            }
            EvaluationMethod::Horner => horner::seconds(cx, &rows, self.points.n()),
        };
        let method = Self::choose(work, method, &EvaluationMethod::ALL, &seconds)?;
        let values = match method {
            EvaluationMethod::Bivariate => self.grid(cx, rows.len()).evaluate(cx, &rows),
            EvaluationMethod::Reshaping => self.evaluator.evaluate(cx, rows),
            EvaluationMethod::Horner => {
                horner::evaluate(cx, &rows, &self.points.xs, &self.points.ys)
            }
        };
        Ok((values, method))
    }

    /// A polynomial with these values, one for each point, and the method that ran.
    pub fn interpolate(
        &self,
        values: &[S],
        method: Option<EvaluationMethod>,
        work: &Work,
    ) -> Result<(Vec<Poly<S>>, EvaluationMethod)> {
        let (cx, fibre) = (Cx::new(&self.field, work), self.points.max_fibre);
        assert_eq!(values.len(), self.points.n());
        if fibre > self.y_degree {
            let detail = format!(
                "{fibre} points share an x, and a polynomial of degree below {} in y cannot take any values there; \
                 create the point set with `y_degree` {fibre} or more",
                self.y_degree
            );
            return Err(Error::new(ErrorKind::UnsupportedOption, detail));
        }
        let interpolator = || {
            self.interpolator.get_or_build(cx, |cx| {
                ReshapingInterpolator::new(cx, self.points.clone(), self.y_degree)
            })
        };
        let seconds = |method| match method {
            EvaluationMethod::Reshaping => interpolator().seconds(cx).iter().sum(),
            _ => self.grid_seconds(cx, fibre),
        };
        // Building these reshapers costs far more than any grid, so they are not weighed until asked for.
        let methods = [EvaluationMethod::Bivariate, EvaluationMethod::Reshaping];
        let weighed = if method.is_some() || self.interpolator.get().is_some() {
            &methods[..]
        } else {
            &methods[..1]
        };
        let method = Self::choose(work, method, weighed, &seconds)?;
        let mut rows = match method {
            EvaluationMethod::Reshaping => interpolator().interpolate(cx, values),
            _ => self.grid(cx, fibre).interpolate(cx, values),
        };
        trim_rows(&mut rows);
        Ok((rows, method))
    }
}
