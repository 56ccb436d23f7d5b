//! Values that may come as a number or as text. The OpenAPI document shows one form of each.

use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

use crate::algebra::text::parse_field_size;

pub enum NumberOrText {
    Number(i64),
    Text(String),
}

/// Holds what an error says was expected.
struct Either(&'static str);

impl Visitor<'_> for Either {
    type Value = NumberOrText;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.0)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<NumberOrText, E> {
        Ok(NumberOrText::Number(number))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<NumberOrText, E> {
        let too_large = |_| E::invalid_value(Unexpected::Unsigned(number), &self);
        number.try_into().map(NumberOrText::Number).map_err(too_large)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<NumberOrText, E> {
        Ok(NumberOrText::Text(text.to_owned()))
    }
}

impl<'de> Deserialize<'de> for NumberOrText {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Either("text or a whole number of at most 63 bits"))
    }
}

/// Reads `field`.
pub fn field_size<'de, D: Deserializer<'de>>(input: D) -> Result<i64, D::Error> {
    const EXPECTED: &str = "a number of elements below 2^31, such as 256 or \"GF(2^8)\"";
    match input.deserialize_any(Either(EXPECTED))? {
        NumberOrText::Number(size) => Ok(size),
        NumberOrText::Text(text) => (parse_field_size(&text).and_then(|size| size.try_into().ok()))
            .ok_or_else(|| D::Error::invalid_value(Unexpected::Str(&text), &EXPECTED)),
    }
}

/// Reads `subfield`.
pub fn subfield_size<'de, D: Deserializer<'de>>(input: D) -> Result<Option<i64>, D::Error> {
    #[derive(Deserialize)]
    struct Size(#[serde(deserialize_with = "field_size")] i64);
    Ok(Option::deserialize(input)?.map(|Size(size)| size))
}

/// Reads `modulus`.
pub fn modulus<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    Ok(Option::deserialize(input)?.map(|given| match given {
        NumberOrText::Number(number) => number.to_string(),
        NumberOrText::Text(text) => text,
    }))
}
