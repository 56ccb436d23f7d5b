//! Point sets as a resource: their spec, and the context in the narrowest storage for its field.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::json::Document;
use super::{CanonicalText, Resource, Result};
use crate::algebra::bivariate::PointSet;
use crate::algebra::code::MAX_LENGTH;
use crate::algebra::code::inputs::{check_length, first_repeat};
use crate::algebra::extension::{FieldDefinition, FieldSpec};
use crate::algebra::field::Symbol;
use crate::algebra::{self, Cx, Error, Work};

/// Any distinct points of the plane.
#[derive(Clone, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PointSetSpec {
    /// The number of elements.
    #[schema(value_type = u32)]
    field: i64,
    /// Any irreducible polynomial, as text in one letter or as its integer. By default the Conway
    /// polynomial.
    #[serde(skip_serializing_if = "Option::is_none")]
    modulus: Option<String>,
    /// Each is `[x, y]`. Values come in this order.
    #[schema(value_type = Vec<Vec<u32>>)]
    points: Vec<[i64; 2]>,
    /// Polynomials have a lower degree than this in y.
    #[schema(value_type = u32, minimum = 1)]
    y_degree: i64,
}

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
pub(crate) use with_point_set;

impl PointSetSpec {
    fn check(&self) -> algebra::Result<FieldDefinition> {
        let Self { field, y_degree, .. } = *self;
        let order = u64::try_from(field).map_err(|_| {
            Error::invalid_spec("/field", format!("`field` is {field}; it cannot be negative"))
        })?;
        let definition = FieldSpec { order, modulus: self.modulus.clone() }.resolve("/field")?;
        check_length(self.points.len(), "/points")?;
        if !(1..=MAX_LENGTH as i64).contains(&y_degree) {
            let detail = format!(
                "`y_degree` is {y_degree}; give one more than the highest degree in y, from 1 to {MAX_LENGTH}"
            );
            return Err(Error::invalid_spec("/y_degree", detail));
        }
        let coordinates = self.points.as_flattened();
        if let Some(i) = coordinates.iter().position(|coordinate| !(0..field).contains(coordinate))
        {
            let detail = format!(
                "{} is not a symbol of the field of {field} elements; symbols run from 0 to {}",
                coordinates[i],
                field - 1
            );
            return Err(Error::invalid_spec(format!("/points/{}/{}", i / 2, i % 2), detail));
        }
        Ok(definition)
    }

    fn build<S: Symbol>(
        &self,
        definition: &FieldDefinition,
        work: &Work,
    ) -> algebra::Result<PointSet<S>> {
        let field = definition.build();
        let cx = Cx::new(&field, work);
        if let Some((first, i)) = first_repeat(cx, &self.points) {
            let detail = format!(
                "the point {:?} stands at both positions {first} and {i}; list each point once",
                self.points[i]
            );
            return Err(Error::invalid_spec(format!("/points/{i}"), detail));
        }
        let coordinates =
            [0, 1].map(|axis| self.points.iter().map(|point| S::new(point[axis] as u32)).collect());
        PointSet::new(cx, coordinates, self.y_degree as usize)
    }
}

impl Resource for AnyPointSet {
    type Spec = PointSetSpec;

    const COLLECTION: &str = "point-sets";
    const NOUN: &str = "point set";

    fn read_spec(document: &Document) -> Result<PointSetSpec> {
        document.read()
    }

    fn write_canonical(spec: &PointSetSpec, text: &mut CanonicalText) {
        text.field("field", &spec.field)
            .field("modulus", &spec.modulus)
            .field("points", &spec.points)
            .field("y_degree", &spec.y_degree);
    }

    fn build(spec: &PointSetSpec, work: &Work) -> Result<(Self, PointSetSpec)> {
        let definition = spec.check()?;
        let _room = work.reserve(2 * size_of_val(&spec.points[..]), "the points");
        let set = match definition.symbol_bytes() {
            1 => Self::U8(spec.build(&definition, work)?),
            2 => Self::U16(spec.build(&definition, work)?),
            _ => Self::U32(spec.build(&definition, work)?),
        };
        Ok((set, PointSetSpec { modulus: definition.spec().modulus, ..spec.clone() }))
    }

    fn bytes(&self) -> usize {
        with_point_set!(self, set => set.parts()).iter().map(|(_, bytes)| bytes).sum()
    }
}
