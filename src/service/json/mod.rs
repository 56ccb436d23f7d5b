//! JSON as people really save it, read and written within the memory budget.

mod choices;
mod fault;
mod repeats;
pub mod scalars;
mod text;

use std::io::{self, BufWriter, Write};
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

pub use self::fault::misfit;
use super::{Buffer, Error, Job, Result};
use crate::algebra::Work;

/// A body in UTF-8, with room held for what it will parse to.
pub struct Document<'a> {
    original: &'a str,
    transcoded: Option<String>,
    work: &'a Work,
}

impl<'a> Document<'a> {
    pub fn new(body: &'a [u8], job: &Job<'a>) -> Result<Self> {
        let transcoded = text::from_wide_encoding(body, job)?;
        let original = match transcoded {
            Some(_) => "",
            None => text::from_utf8(body)?,
        };
        let document = Self { original, transcoded, work: job.work };
        job.hold(parsed_size(document.text()), "reading the JSON");
        Ok(document)
    }

    /// No body at all reads as an object with no fields.
    fn text(&self) -> &str {
        let text = self.transcoded.as_deref().unwrap_or(self.original);
        match text.trim_start_matches('\u{feff}') {
            text if text.trim_ascii().is_empty() => "{}",
            text => text,
        }
    }

    /// Reads the document as an object. Only a failure pays for tracking the path.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        if let Ok(Object(value)) = serde_json::from_str(self.text()) {
            return Ok(value);
        }
        let rewritten = self.check_syntax_and_rewrite()?;
        let text = rewritten.as_deref().unwrap_or(self.text().as_bytes());
        let tracked = |text: &[u8]| {
            serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(text))
        };
        let mut outcome = tracked(text);
        if outcome.as_ref().is_err_and(|error| fault::is_repeated_key(error.inner())) {
            let _room = self.work.reserve(4 * text.len(), "reading the JSON");
            if let Some(text) = repeats::without_equal_repeats(text, self.work) {
                outcome = tracked(&text);
            }
        }
        outcome.map(|Object(value)| value).map_err(|error| fault::in_value(&error))
    }

    fn check_syntax_and_rewrite(&self) -> Result<Option<Buffer>> {
        let text = self.text();
        self.work.check();
        serde_json::from_str::<IgnoredAny>(text).map_err(|error| fault::in_syntax(text, &error))?;
        text::with_plain_integers(text, self.work)
    }
}

/// A bound on the memory that parsing takes: 8 bytes a number, twice over as vectors grow by
/// doubling, and an allocation for each array, object or string.
fn parsed_size(text: &str) -> usize {
    let count = |wanted: fn(u8) -> bool| -> usize {
        let in_chunk = |chunk: &[u8]| chunk.iter().map(|&b| u8::from(wanted(b))).sum::<u8>();
        (text.as_bytes().chunks(128).map(in_chunk).map(usize::from)).sum()
    };
    let containers = count(|byte| byte == b'[' || byte == b'{' || byte == b'"');
    16 * count(|byte| byte == b',') + 48 * containers + text.len()
}

/// Reads only an object as `T`, where serde would also take an array of its fields' values.
pub struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
            type Value = T;

            fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }

        deserializer.deserialize_any(Fields(PhantomData)).map(Self)
    }
}

/// Takes `[]` for a list left out, which is how some generated clients send one.
pub fn unless_empty<T>(list: Option<Vec<T>>) -> Option<Vec<T>> {
    list.filter(|list| !list.is_empty())
}

pub fn read<T: DeserializeOwned>(body: &[u8], job: &Job) -> Result<T> {
    job.untimed(|| Document::new(body, job)?.read())
}

/// It ends in a newline, for the sake of terminals.
pub fn write(value: &impl Serialize, job: &Job) -> Result<Buffer> {
    job.untimed(|| {
        let sink =
            Sink { buffer: Buffer::with_capacity(STAGING_BYTES, "the reply", job), work: job.work };
        let mut writer = BufWriter::with_capacity(STAGING_BYTES, sink);
        let written = serde_json::to_writer(&mut writer, value).map_err(io::Error::from);
        let flushed =
            (written.and_then(|()| writer.write_all(b"\n"))).and_then(|()| writer.flush());
        let (sink, _) = writer.into_parts();
        match flushed {
            Ok(()) => Ok(sink.buffer),
            Err(error) => Err(error.downcast().unwrap_or_else(|_| Error::panicked())),
        }
    })
}

/// Numbers are gathered in pieces of this size, so that the budget is not asked for each.
const STAGING_BYTES: usize = 4096;

struct Sink<'a> {
    buffer: Buffer,
    work: &'a Work,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A job that was cancelled may still hand in a short partial result.
        if self.buffer.len() > 1 << 20 {
            self.work.check();
        }
        self.buffer.push(bytes).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests;
