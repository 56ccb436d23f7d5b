//! Point sets as a resource, and their spec.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::json::{self, Document, scalars};
use super::{Buffer, CanonicalText, Job, Resource, Result};
use crate::algebra::code::MAX_LENGTH;
use crate::algebra::code::inputs::check_length;
use crate::algebra::extension::{FieldDefinition, FieldSpec};
use crate::algebra::{self, Error, Work};
use crate::operations::point_set::AnyPointSet;

/// Any distinct points of the plane.
#[derive(Clone, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PointSetSpec {
    /// The number of elements.
    #[schema(value_type = u32)]
    #[serde(deserialize_with = "scalars::field_size")]
    field: i64,
    /// Any irreducible polynomial, as text in one letter or as its integer. By default the Conway
    /// polynomial.
    #[serde(default, deserialize_with = "scalars::modulus")]
    #[serde(skip_serializing_if = "Option::is_none")]
    modulus: Option<String>,
    /// Each is `[x, y]`. Values come in this order.
    #[schema(value_type = Vec<Vec<u32>>)]
    points: Vec<[i64; 2]>,
    /// Polynomials have a lower degree than this in y.
    #[schema(value_type = u32, minimum = 1)]
    y_degree: i64,
}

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
}

impl Resource for AnyPointSet {
    type Spec = PointSetSpec;

    const COLLECTION: &str = "point-sets";
    const NOUN: &str = "point set";

    fn read_spec(document: &Document) -> Result<PointSetSpec> {
        document.read()
    }

    fn write_spec(spec: &Self::Spec, job: &Job) -> Result<Buffer> {
        json::write(spec, job)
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
        let set = Self::new(&definition, &spec.points, spec.y_degree as usize, work)?;
        Ok((set, PointSetSpec { modulus: definition.spec().modulus, ..spec.clone() }))
    }

    fn bytes(&self) -> usize {
        self.parts().iter().map(|(_, bytes)| bytes).sum()
    }
}
