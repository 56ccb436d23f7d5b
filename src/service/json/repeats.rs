//! Keys that an object repeats with equal values, as some generated clients do with a spec's tag.

use serde::Serialize;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::algebra::Work;

/// The JSON without those repeats, unless it is nested too deeply to read.
pub fn without_equal_repeats(json: &[u8], work: &Work) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    let mut input = serde_json::Deserializer::from_slice(json);
    Canonical { out: &mut out, work }.deserialize(&mut input).ok().map(|()| out)
}

/// Copies a value with its keys sorted and no blanks, so that equal values have equal bytes.
struct Canonical<'a> {
    out: &'a mut Vec<u8>,
    work: &'a Work,
}

impl Canonical<'_> {
    fn scalar<E: Error>(self, value: impl Serialize) -> Result<(), E> {
        serde_json::to_writer(self.out, &value).map_err(E::custom)
    }

    fn close(self, bracket: u8) {
        self.out.pop_if(|last| *last == b',');
        self.out.push(bracket);
    }
}

impl<'de> DeserializeSeed<'de> for Canonical<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.work.check();
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Canonical<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("any value")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.scalar(())
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        self.scalar(value)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.scalar(value)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.scalar(value)
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        self.scalar(value)
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<(), E> {
        self.scalar(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.out.push(b'[');
        while items.next_element_seed(Canonical { out: self.out, work: self.work })?.is_some() {
            self.out.push(b',');
        }
        self.close(b']');
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (work, mut entries) = (self.work, Vec::new());
        let mut entry = Vec::new();
        while map.next_key_seed(Canonical { out: &mut entry, work })?.is_some() {
            entry.push(b':');
            map.next_value_seed(Canonical { out: &mut entry, work })?;
            entry.push(b',');
            entries.push(std::mem::take(&mut entry));
        }
        entries.sort_unstable_by(|a, b| {
            work.check();
            a.cmp(b)
        });
        entries.dedup();
        self.out.push(b'{');
        entries.into_iter().for_each(|entry| self.out.extend(entry));
        self.close(b'}');
        Ok(())
    }
}
