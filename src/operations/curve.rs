//! What a plane curve is, before any code is made on it.

use crate::algebra::curve::{Place, PlaneCurve, WrittenCurve};
use crate::algebra::extension::FieldDefinition;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Result, Work};

pub struct CurveFacts {
    /// In its canonical spelling.
    pub equation: String,
    pub genus: usize,
    /// Their labels, in the default order.
    pub rational_places: Vec<String>,
}

/// See [`WrittenCurve::read`].
pub fn read(
    field: &FieldDefinition,
    text: &str,
    variables: Option<&[String]>,
    modulus: Option<&str>,
    work: &Work,
) -> Result<WrittenCurve> {
    WrittenCurve::read(Cx::new(&field.build(), work), text, variables, modulus)
}

/// `equation` is a polynomial in x and y. `hold_labels` learns their number before they are made.
pub fn facts(
    field: &FieldDefinition,
    equation: &str,
    hold_labels: &dyn Fn(usize),
    work: &Work,
) -> Result<CurveFacts> {
    match field.symbol_bytes() {
        1 => facts_in::<u8>(Cx::new(&field.build(), work), equation, hold_labels),
        2 => facts_in::<u16>(Cx::new(&field.build(), work), equation, hold_labels),
        _ => facts_in::<u32>(Cx::new(&field.build(), work), equation, hold_labels),
    }
}

fn facts_in<S: Symbol>(
    cx: Cx<S>,
    equation: &str,
    hold_labels: &dyn Fn(usize),
) -> Result<CurveFacts> {
    let curve = PlaneCurve::new(cx, equation)?;
    let _room = cx.work.reserve(curve.bytes(), "the curve's maximal order");
    let (equation, places) = (curve.text(cx)?, curve.rational_places(cx)?);
    hold_labels(places.len());
    let rational_places = places.iter().map(Place::to_string).collect();
    Ok(CurveFacts { equation, genus: curve.genus(), rational_places })
}
