//! A spec as a list of named values, from which both its id and its JSON are written.
//!
//! Ids depend on these names and on their order. A new field must be absent at its default.

use serde::{Serialize, Serializer};

use crate::algebra::code::{BchSize, CodeSpec, Encoding, FieldSpec, GrsSpec, OnePointSpec};
use crate::service::{CanonicalText, CanonicalValue};

#[derive(Serialize)]
#[serde(untagged)]
pub enum Value<'a> {
    Flag(bool),
    Number(i64),
    Text(&'a str),
    Symbols(&'a [u32]),
    Points(&'a [[u32; 2]]),
    Places(&'a [String]),
    #[serde(serialize_with = "divisor_terms")]
    Divisor(&'a [(String, i64)]),
}

struct Fields<'a>(Vec<(&'static str, Value<'a>)>);

pub fn of(spec: &CodeSpec) -> impl Iterator<Item = (&'static str, Value<'_>)> {
    let mut fields = Fields(Vec::with_capacity(8));
    match spec.base() {
        CodeSpec::Hermitian { q, modulus, code } => fields
            .text("family", "hermitian")
            .number("q", Some(*q))
            .modulus(modulus)
            .one_point(code),
        CodeSpec::NormTrace { q, r, e, modulus, code } => fields
            .text("family", "norm_trace")
            .number("q", Some(*q))
            .number("r", Some(*r))
            .number("e", *e)
            .modulus(modulus)
            .one_point(code),
        CodeSpec::Cab { field, equation, code } => {
            fields.family("cab", field).text("equation", equation).one_point(code)
        }
        CodeSpec::Grs { code, encoding } => fields.grs("grs", "k", code).encoding(*encoding),
        CodeSpec::Alternant(code) => fields.grs("alternant", "grs_k", code),
        CodeSpec::ReedSolomon(code) => fields
            .family("reed_solomon", &code.field)
            .number("n", Some(code.n))
            .number("k", Some(code.k))
            .number("first_root", code.first_root)
            .number("generator", code.generator),
        CodeSpec::Goppa(code) => fields
            .family("goppa", &code.field)
            .text("polynomial", &code.polynomial)
            .number("n", code.n)
            .add("support", code.support.as_deref().map(Value::Symbols)),
        CodeSpec::Bch(code) => {
            let (name, size) = match code.size {
                BchSize::Errors(t) => ("t", t),
                BchSize::DesignedDistance(distance) => ("designed_distance", distance),
                BchSize::Dimension(k) => ("k", k),
            };
            fields
                .family("bch", &code.field)
                .number("n", code.n)
                .number(name, Some(size))
                .number("first_root", code.first_root)
                .number("generator", code.generator)
        }
        CodeSpec::Ag(code) => fields
            .family("ag", &code.field)
            .text("equation", &code.equation)
            .add("divisor", Some(Value::Divisor(&code.divisor)))
            .add("places", code.places.as_deref().map(Value::Places)),
        CodeSpec::Derived { .. } => unreachable!("a base is a family's own spec"),
    };
    fields.add("dual", spec.is_dual().then_some(Value::Flag(true)));
    fields.number("subfield", spec.subfield());
    fields.0.into_iter()
}

impl<'a> Fields<'a> {
    fn add(&mut self, name: &'static str, value: Option<Value<'a>>) -> &mut Self {
        self.0.extend(value.map(|value| (name, value)));
        self
    }

    fn text(&mut self, name: &'static str, text: &'a str) -> &mut Self {
        self.add(name, Some(Value::Text(text)))
    }

    /// Every number in a spec was read as an `i64`.
    fn number(&mut self, name: &'static str, number: Option<impl TryInto<i64>>) -> &mut Self {
        let number = number.map(|number| number.try_into().unwrap_or(i64::MAX));
        self.add(name, number.map(Value::Number))
    }

    fn modulus(&mut self, modulus: &'a Option<String>) -> &mut Self {
        self.add("modulus", modulus.as_deref().map(Value::Text))
    }

    fn family(&mut self, family: &'static str, field: &'a FieldSpec) -> &mut Self {
        self.text("family", family).number("field", Some(field.order)).modulus(&field.modulus)
    }

    fn encoding(&mut self, encoding: Encoding) -> &mut Self {
        match encoding {
            Encoding::Evaluation => self,
            Encoding::Systematic => self.text("encoding", "systematic"),
        }
    }

    fn one_point(&mut self, code: &'a OnePointSpec) -> &mut Self {
        self.number("m", code.m)
            .number("k", code.k)
            .number("distance", code.distance)
            .number("y_degree", code.y_degree)
            .number("n", code.n)
            .add("points", code.points.as_deref().map(Value::Points))
            .encoding(code.encoding)
    }

    fn grs(&mut self, family: &'static str, k: &'static str, code: &'a GrsSpec) -> &mut Self {
        let symbols = |list: &'a Option<Vec<u32>>| list.as_deref().map(Value::Symbols);
        self.family(family, &code.field)
            .number("n", code.n)
            .number(k, Some(code.k))
            .add("evaluation_points", symbols(&code.evaluation_points))
            .add("column_multipliers", symbols(&code.column_multipliers))
    }
}

impl Value<'_> {
    /// What the spec holds on the heap for it, near enough.
    pub fn bytes(&self) -> usize {
        const LABEL_BYTES: usize = 64;
        match *self {
            Self::Flag(_) | Self::Number(_) => 0,
            Self::Text(text) => text.len(),
            Self::Symbols(symbols) => size_of_val(symbols),
            Self::Points(points) => size_of_val(points),
            Self::Places(places) => places.len() * LABEL_BYTES,
            Self::Divisor(terms) => terms.len() * LABEL_BYTES,
        }
    }
}

impl CanonicalValue for Value<'_> {
    fn write(&self, text: &mut CanonicalText) {
        match self {
            Self::Flag(value) => u32::from(*value).write(text),
            Self::Number(value) => value.write(text),
            Self::Text(value) => value.write(text),
            Self::Symbols(value) => value.write(text),
            Self::Points(value) => value.write(text),
            Self::Places(value) => value.write(text),
            Self::Divisor(value) => value.write(text),
        }
    }
}

/// A spec as a JSON object.
pub struct Object<'a>(pub &'a CodeSpec);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(of(self.0))
    }
}

fn divisor_terms<S: Serializer>(terms: &[(String, i64)], out: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Term<'a> {
        place: &'a str,
        multiplicity: i64,
    }
    out.collect_seq(terms.iter().map(|&(ref place, multiplicity)| Term { place, multiplicity }))
}
