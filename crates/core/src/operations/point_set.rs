//! Evaluation and interpolation on any points of the plane.

use super::batch::widen;
use super::structure::{Bivariate, FieldFacts, bivariates};
use super::{Batch, Shape};
use crate::algebra::bivariate::{EvaluationMethod, PointSet, ReshaperReport};
use crate::algebra::code::inputs::first_repeat;
use crate::algebra::extension::{FieldDefinition, symbol_bytes};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};

/// A point set in the narrowest storage for its field.
pub enum AnyPointSet {
    U8(PointSet<u8>),
    U16(PointSet<u16>),
    U32(PointSet<u32>),
}

/// Evaluates `body` with `set` bound to the `PointSet<S>` in an `&AnyPointSet`.
macro_rules! with_point_set {
    ($any:expr, $set:ident => $body:expr) => {
        match $any {
            AnyPointSet::U8($set) => $body,
            AnyPointSet::U16($set) => $body,
            AnyPointSet::U32($set) => $body,
        }
    };
}

pub struct PointSetFacts {
    pub field: FieldFacts,
    pub n: usize,
    pub y_degree: usize,
    pub distinct_x: usize,
    pub max_fibre: usize,
    pub is_semi_grid: bool,
    pub is_balanced: bool,
}

fn build<S: Symbol>(
    definition: &FieldDefinition,
    points: &[[i64; 2]],
    y_degree: usize,
    work: &Work,
) -> Result<PointSet<S>> {
    let field = definition.build();
    let cx = Cx::new(&field, work);
    if let Some((first, i)) = first_repeat(cx, points) {
        let detail = format!(
            "the point {:?} stands at both positions {first} and {i}; list each point once",
            points[i]
        );
        return Err(Error::invalid_spec(format!("/points/{i}"), detail));
    }
    let coordinates =
        [0, 1].map(|axis| points.iter().map(|point| S::new(point[axis] as u32)).collect());
    PointSet::new(cx, coordinates, y_degree)
}

impl AnyPointSet {
    /// There must be a point, and each coordinate must be a symbol of the field.
    pub fn new(
        field: &FieldDefinition,
        points: &[[i64; 2]],
        y_degree: usize,
        work: &Work,
    ) -> Result<Self> {
        Ok(match field.symbol_bytes() {
            1 => Self::U8(build(field, points, y_degree, work)?),
            2 => Self::U16(build(field, points, y_degree, work)?),
            _ => Self::U32(build(field, points, y_degree, work)?),
        })
    }

    pub fn facts(&self) -> PointSetFacts {
        with_point_set!(self, set => PointSetFacts {
            field: FieldFacts::of(&set.field),
            n: set.points.n(),
            y_degree: set.y_degree,
            distinct_x: set.points.distinct_x(),
            max_fibre: set.points.max_fibre,
            is_semi_grid: set.points.is_semi_grid(),
            is_balanced: set.is_balanced(),
        })
    }

    /// That of a value at each point.
    pub fn shape(&self) -> Shape {
        let (length, alphabet) = with_point_set!(self, set => (set.points.n(), set.field.order()));
        Shape { noun: "a list", length, alphabet, storage: symbol_bytes(alphabet) }
    }

    /// The name and the bytes of each part that is built.
    pub fn parts(&self) -> Vec<(&'static str, usize)> {
        with_point_set!(self, set => set.parts())
    }

    pub fn reshapers(&self) -> &[ReshaperReport] {
        with_point_set!(self, set => &set.reshapers)
    }

    /// The value at each point of a polynomial with a row for each power of y, and the method that ran.
    pub fn evaluate(
        &self,
        polynomial: &[Vec<i64>],
        method: Option<EvaluationMethod>,
        work: &Work,
    ) -> Result<(Vec<u32>, EvaluationMethod)> {
        for (j, row) in polynomial.iter().enumerate() {
            let shape = Shape { length: row.len(), ..self.shape() };
            shape.check(row, &format_args!("/polynomial/{j}"))?;
        }
        with_point_set!(self, set => {
            let row = |row: &Vec<i64>| Poly::new(row.iter().map(|&c| c as _).collect());
            let (values, method) = set.evaluate(polynomial.iter().map(row).collect(), method, work)?;
            Ok((widen(&values), method))
        })
    }

    /// A polynomial with these values, and the method that ran.
    pub fn interpolate(
        &self,
        values: &[i64],
        method: Option<EvaluationMethod>,
        work: &Work,
    ) -> Result<(Bivariate, EvaluationMethod)> {
        let (n, found) = (self.shape().length, values.len());
        if found != n {
            let detail =
                format!("the point set has {n} points, and there are {found} values; send {n}");
            return Err(Error::new(ErrorKind::WrongLength, detail).at("/values"));
        }
        let values = Batch::from_word(self.shape(), values, "/values", work)?;
        with_point_set!(self, set => {
            let (rows, method) = set.interpolate(values.symbols(), method, work)?;
            Ok((bivariates(&[rows], work).swap_remove(0), method))
        })
    }

    /// Of the points' ideal: reduced, in the lexicographic order with x < y.
    pub fn groebner_basis(&self, work: &Work) -> Vec<Bivariate> {
        with_point_set!(self, set => bivariates(set.groebner_basis(work), work))
    }
}
