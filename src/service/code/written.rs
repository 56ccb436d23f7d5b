//! From a spec in its user's notation to one whose texts are polynomials in x, y and z.
//!
//! This comes before the spec is hashed, so that neither ids nor the cache depend on a notation,
//! and a warning reaches the request that earned it even when the code is known.

use crate::algebra::code::{AgSpec, BchSpec, CodeSpec, GoppaSpec, ReedSolomonSpec};
use crate::algebra::curve::WrittenCurve;
use crate::algebra::text::{Notation, canonical_polynomial, parse_polynomial};
use crate::algebra::{Cx, Error, Result};
use crate::service::Job;

/// Reading the JSON held this much for each label already.
const HELD_LABEL_BYTES: usize = 64;

pub struct WrittenSpec {
    pub spec: CodeSpec,
    pub variables: Option<Vec<String>>,
    /// A Reed–Solomon or BCH code's, if it came as text.
    pub generator: Option<String>,
}

impl From<CodeSpec> for WrittenSpec {
    fn from(spec: CodeSpec) -> Self {
        Self { spec, variables: None, generator: None }
    }
}

impl WrittenSpec {
    /// Also gives the warnings.
    pub fn into_plain(self, job: &Job) -> Result<(CodeSpec, Vec<String>)> {
        let Self { mut spec, variables, generator } = self;
        let has_text =
            matches!(spec.base(), CodeSpec::Cab { .. } | CodeSpec::Ag(_) | CodeSpec::Goppa(_));
        if !has_text && generator.is_none() {
            return Ok((spec, Vec::new()));
        }
        let field = spec.field()?.build::<u32>();
        let (cx, variables) = (Cx::new(&field, job), variables.as_deref());
        let mut warning = None;
        match (spec.base_mut(), generator) {
            (CodeSpec::Cab { field, equation, .. }, _) => {
                let curve = WrittenCurve::read(cx, equation, variables, field.modulus.as_deref())?;
                (*equation, warning) = (curve.equation, curve.warning);
            }
            (CodeSpec::Ag(spec), _) => {
                let modulus = spec.field.modulus.as_deref();
                let curve = WrittenCurve::read(cx, &spec.equation, variables, modulus)?;
                respell_labels(cx, &curve, spec, job)?;
                (spec.equation, warning) = (curve.equation, curve.warning);
            }
            (CodeSpec::Goppa(spec), _) => {
                respell_polynomial(cx, spec).map_err(|error| error.at("/polynomial"))?;
            }
            (
                CodeSpec::ReedSolomon(ReedSolomonSpec { field, generator, .. })
                | CodeSpec::Bch(BchSpec { field, generator, .. }),
                Some(text),
            ) => {
                let symbol = constant(cx, &text, field.modulus.as_deref());
                *generator = Some(symbol.map_err(|error| error.at("/generator"))?);
            }
            _ => {}
        }
        Ok((spec, warning.into_iter().collect()))
    }
}

fn respell_labels(cx: Cx<u32>, curve: &WrittenCurve, spec: &mut AgSpec, job: &Job) -> Result<()> {
    let respell = |label: &mut String| -> Result<()> {
        if let Some(plain) = curve.plain_label(cx, label)? {
            if plain.len() > HELD_LABEL_BYTES {
                job.hold(plain.len(), "a label");
            }
            *label = plain;
        }
        Ok(())
    };
    for (i, (label, _)) in spec.divisor.iter_mut().enumerate() {
        respell(label).map_err(|error| error.at(format!("/divisor/{i}/place")))?;
    }
    for (i, label) in spec.places.iter_mut().flatten().enumerate() {
        respell(label).map_err(|error| error.at(format!("/places/{i}")))?;
    }
    Ok(())
}

fn respell_polynomial(cx: Cx<u32>, spec: &mut GoppaSpec) -> Result<()> {
    if parse_polynomial(&spec.polynomial, &['x'], cx.field).is_err() {
        let notation = Notation::new(&['x']).with_modulus(spec.field.modulus.as_deref(), cx.field);
        let terms = notation.polynomial(&spec.polynomial, cx.field)?;
        spec.polynomial = canonical_polynomial(&terms, &['x'], cx.characteristic())?;
    }
    Ok(())
}

fn constant(cx: Cx<u32>, text: &str, modulus: Option<&str>) -> Result<u32> {
    let symbol = Notation::new(&[]).with_modulus(modulus, cx.field).constant(text, cx.field)?;
    symbol.filter(|&symbol| symbol < cx.order()).map(|symbol| symbol as u32).ok_or_else(|| {
        let top = cx.order() - 1;
        Error::invalid_spec(
            "",
            format!("the generator is outside the field; use symbols 1 to {top}"),
        )
    })
}
