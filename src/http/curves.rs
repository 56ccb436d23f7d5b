//! Facts about a curve: its genus, places, Riemann–Roch spaces and Weierstrass semigroups.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::codes::structure::LABEL_BYTES;
use super::{App, Call};
use crate::algebra::extension::FieldSpec;
use crate::algebra::{self, work::Reservation};
use crate::operations::curve::Curve;
use crate::service::code::spec::{DivisorTerm, narrow};
use crate::service::json::{scalars, unless_empty};
use crate::service::{Error, Job, Result};

const DEFAULT_LIMIT: u32 = 100;

/// A request that names a curve. Generated clients cannot take fields that are flattened in.
macro_rules! curve_request {
    (struct $name:ident { $($fields:tt)* }) => {
        #[derive(Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        struct $name {
            /// The number of elements.
            #[schema(value_type = u32)]
            #[serde(deserialize_with = "scalars::field_size")]
            field: i64,
            /// The field's modulus; by default the Conway polynomial.
            #[serde(default, deserialize_with = "scalars::modulus")]
            modulus: Option<String>,
            /// In x and y. The curve must be absolutely irreducible, and may be singular.
            equation: String,
            /// The equation's letters, if not x and y: two, or three for a projective curve, whose
            /// third is set to 1.
            variables: Option<Vec<String>>,
            $($fields)*
        }

        impl $name {
            fn curve(&mut self, job: &Job) -> Result<Curve> {
                let order = narrow("field", self.field)?;
                let spec = FieldSpec { order, modulus: self.modulus.take() };
                let variables = unless_empty(self.variables.take());
                Ok(Curve::read(&spec, &self.equation, variables.as_deref(), job)?)
            }
        }
    };
}

curve_request! {
    struct CurveRequest {}
}

curve_request! {
    struct RiemannRochRequest {
        /// Repeated places add up.
        divisor: Vec<DivisorTerm>,
    }
}

curve_request! {
    struct SemigroupRequest {
        /// The label of a rational place, such as `inf` or `[0,0]`.
        place: String,
    }
}

curve_request! {
    struct PlacesRequest {
        /// From 1 to 1024.
        degree: u32,
        /// The most places to list, 100 by default.
        limit: Option<u32>,
    }
}

#[derive(Serialize, ToSchema)]
struct CurveDescription {
    /// The equation as an `ag` code's spec would spell it.
    equation: String,
    genus: u32,
    /// The labels, in the default order of an `ag` code: affine places sorted, then infinity.
    rational_places: Vec<String>,
    /// Where the request's text has a second reading, which was taken and how to get the other.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
struct RiemannRochReply {
    dimension: u32,
    basis: Vec<CurveFunction>,
    /// As for `describe`.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

/// A quotient of polynomials in x and y, whose constants are polynomials in z, the field's generator.
#[derive(Serialize, ToSchema)]
struct CurveFunction {
    numerator: String,
    denominator: String,
}

#[derive(Serialize, ToSchema)]
struct SemigroupReply {
    /// The pole orders that are no sum of two others, rising.
    generators: Vec<u32>,
    /// The numbers that are no pole order, rising. There are as many as the genus.
    gaps: Vec<u32>,
    /// As for `describe`.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
struct PlacesReply {
    /// Labels that an `ag` code on this curve accepts. A greater `limit` only adds to the end.
    places: Vec<String>,
    /// Whether the curve has no other place of this degree.
    complete: bool,
    /// As for `describe`.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(describe))
        .routes(routes!(riemann_roch))
        .routes(routes!(semigroup))
        .routes(routes!(places))
}

fn warnings(curve: &Curve) -> Option<Vec<String>> {
    curve.written.warning.clone().map(|warning| vec![warning])
}

/// A refusal may be due to the reading that the warning is about.
fn with_warning(curve: &Curve) -> impl Fn(algebra::Error) -> Error {
    |error| Error::from(error).noting(curve.written.warning.as_slice())
}

/// Room for the texts of a reply, whose number is not known beforehand.
struct Texts {
    bytes: usize,
    room: Reservation,
}

impl Texts {
    fn new(job: &Job) -> Self {
        Self { bytes: 0, room: job.reserve(0, "the reply") }
    }

    fn add(&mut self, text: &str) -> algebra::Result<()> {
        self.bytes += LABEL_BYTES + text.len();
        self.room.grow_to(self.bytes, "the reply")
    }

    fn hold(self, job: &Job) {
        drop(self.room);
        job.hold(self.bytes, "the reply");
    }
}

fn description(mut request: CurveRequest, job: &Job) -> Result<CurveDescription> {
    let curve = request.curve(job)?;
    let hold_labels = |count: usize| job.hold(count * LABEL_BYTES, "the reply");
    let facts = curve.facts(&hold_labels, job).map_err(with_warning(&curve))?;
    Ok(CurveDescription {
        equation: facts.equation,
        genus: facts.genus as u32,
        rational_places: facts.rational_places,
        warnings: warnings(&curve),
    })
}

fn basis_of(mut request: RiemannRochRequest, job: &Job) -> Result<RiemannRochReply> {
    let curve = request.curve(job)?;
    let divisor = request.divisor.into_iter().map(|term| (term.place, term.multiplicity));
    let (mut basis, mut texts) = (Vec::new(), Texts::new(job));
    let mut keep = |[numerator, denominator]: [String; 2]| {
        texts.add(&numerator).and(texts.add(&denominator))?;
        basis.push(CurveFunction { numerator, denominator });
        Ok(())
    };
    curve.riemann_roch_basis(divisor.collect(), &mut keep, job).map_err(with_warning(&curve))?;
    texts.hold(job);
    Ok(RiemannRochReply { dimension: basis.len() as u32, basis, warnings: warnings(&curve) })
}

fn semigroup_of(mut request: SemigroupRequest, job: &Job) -> Result<SemigroupReply> {
    let curve = request.curve(job)?;
    let semigroup = curve.semigroup(&request.place, job).map_err(with_warning(&curve))?;
    let [generators, gaps] = [semigroup.generators, semigroup.gaps]
        .map(|orders| orders.into_iter().map(|order| order as u32).collect());
    Ok(SemigroupReply { generators, gaps, warnings: warnings(&curve) })
}

fn places_of(mut request: PlacesRequest, job: &Job) -> Result<PlacesReply> {
    let curve = request.curve(job)?;
    let limit = request.limit.unwrap_or(DEFAULT_LIMIT) as usize;
    let (mut places, mut texts, mut complete) = (Vec::new(), Texts::new(job), true);
    let mut keep = |label: String| {
        complete = places.len() < limit;
        if complete {
            texts.add(&label)?;
            places.push(label);
        }
        Ok(complete)
    };
    curve.places(request.degree as usize, &mut keep, job).map_err(with_warning(&curve))?;
    texts.hold(job);
    Ok(PlacesReply { places, complete, warnings: warnings(&curve) })
}

/// Find a curve's genus and rational places
#[utoipa::path(
    post, path = "/v1/curves/describe", operation_id = "describe_curve", tag = "curves",
    request_body(content = CurveRequest, example = json!({"field": 8, "equation": "x^3*y + y^3 + x"})),
    responses((status = 200, body = CurveDescription, description = "Nothing is stored")),
)]
async fn describe(call: Call) -> Result<Response> {
    call.json(description).await
}

/// Find a basis of a divisor's Riemann–Roch space
#[utoipa::path(
    post, path = "/v1/curves/riemann-roch", operation_id = "riemann_roch", tag = "curves",
    request_body(content = RiemannRochRequest, example = json!({
        "field": 8, "equation": "x^3*y + y^3 + x", "divisor": [{"place": "[0,0]", "multiplicity": 5}]
    })),
    responses((status = 200, body = RiemannRochReply, description = "Nothing is stored")),
)]
async fn riemann_roch(call: Call) -> Result<Response> {
    call.json(basis_of).await
}

/// Find the Weierstrass semigroup at a rational place
#[utoipa::path(
    post, path = "/v1/curves/semigroup", operation_id = "weierstrass_semigroup", tag = "curves",
    request_body(content = SemigroupRequest, example = json!({
        "field": 8, "equation": "x^3*y + y^3 + x", "place": "[0,0]"
    })),
    responses((status = 200, body = SemigroupReply, description = "Nothing is stored")),
)]
async fn semigroup(call: Call) -> Result<Response> {
    call.json(semigroup_of).await
}

/// List a curve's places of one degree
#[utoipa::path(
    post, path = "/v1/curves/places", operation_id = "list_places", tag = "curves",
    request_body(content = PlacesRequest, example = json!({
        "field": 8, "equation": "x^3*y + y^3 + x", "degree": 3, "limit": 2
    })),
    responses((status = 200, body = PlacesReply, description = "Nothing is stored")),
)]
async fn places(call: Call) -> Result<Response> {
    call.json(places_of).await
}
