//! What the service keeps: a spec in the store, and a context built from it in memory.

use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use super::json::{self, Document};
use super::memory::{Growing, Memory, Weight};
use super::{Buffer, CanonicalText, Error, ErrorCode, Id, Job, Result};
use crate::algebra::Work;

/// A kind of thing that is created from a spec and then used by its id.
pub trait Resource: Sized + Send + Sync + 'static {
    type Spec: Send + Sync + 'static;

    /// The name in routes, in the store and in ids: `codes`.
    const COLLECTION: &str;
    /// The name in messages: `code`.
    const NOUN: &str;

    fn read_spec(document: &Document) -> Result<Self::Spec>;

    /// The JSON that [`Resource::read_spec`] reads.
    fn write_spec(spec: &Self::Spec, job: &Job) -> Result<Buffer>;

    /// Reads a spec as a user wrote it, with warnings about how it was understood.
    fn read_request(document: &Document, _job: &Job) -> Result<(Self::Spec, Vec<String>)> {
        Ok((Self::read_spec(document)?, Vec::new()))
    }

    /// Writes each field that tells one spec from another. Ids are for ever, and so is this.
    fn write_canonical(spec: &Self::Spec, text: &mut CanonicalText);

    /// Also gives the normalised spec, which must normalise to itself.
    fn build(spec: &Self::Spec, work: &Work) -> Result<(Self, Self::Spec)>;

    /// The bytes it holds now. Asked after each job and each new part, so it must never wait.
    fn bytes(&self) -> usize;

    /// The spec that a name other than an id stands for.
    fn short_name(name: &str) -> Result<Self::Spec> {
        Err(ErrorCode::NotFound.because(format!(
            "`{}` is not the id of a {}, which is 32 hexadecimal digits; GET /v1/{} lists them",
            super::excerpt(name),
            Self::NOUN,
            Self::COLLECTION
        )))
    }

    fn id(spec: &Self::Spec) -> Id {
        let mut text = CanonicalText::new(Self::COLLECTION);
        Self::write_canonical(spec, &mut text);
        text.id()
    }
}

pub struct Context<R> {
    pub id: Id,
    /// Normalised.
    pub spec: Box<RawValue>,
    pub resource: R,
    /// When the store last had its record. A context made for a short name has none.
    pub(super) seen_in_store: Mutex<Option<Instant>>,
    /// Last, so that the budget gets the bytes back only once they are freed.
    weight: Weight,
}

impl<R: Resource> Context<R> {
    /// Covers the small allocations that a resource does not count.
    const OVERHEAD: usize = 4096;

    pub(super) fn build(spec: &R::Spec, memory: &Arc<Memory>, job: &Job) -> Result<Self> {
        let (resource, spec) = R::build(spec, job)?;
        let text = R::write_spec(&spec, job)?;
        let id = R::id(&spec);
        let spec: Box<RawValue> =
            serde_json::from_slice(&text).expect("it was just written as JSON");
        let weight = Weight::new(memory, Self::bytes(&resource, &spec));
        Ok(Self { id, spec, resource, seen_in_store: Mutex::new(None), weight })
    }

    fn bytes(resource: &R, spec: &RawValue) -> usize {
        resource.bytes() + spec.get().len() + Self::OVERHEAD
    }

    pub(super) fn charged(&self) -> usize {
        self.weight.bytes()
    }
}

impl<R: Resource> Growing for Context<R> {
    fn charge(&self) -> usize {
        self.weight.set(self.id, Self::bytes(&self.resource, &self.spec));
        self.charged()
    }
}

/// The stored form of a spec. It needs no checksum, as the spec must hash to the record's name.
#[derive(Deserialize, Serialize)]
pub struct Record<'a> {
    format: u32,
    #[serde(borrow)]
    pub spec: &'a RawValue,
}

impl<'a> Record<'a> {
    const FORMAT: u32 = 1;

    pub(super) fn write(spec: &RawValue, job: &Job) -> Result<Buffer> {
        let format = Self::FORMAT;
        json::write(&Record { format, spec }, job)
    }

    /// Whether a later release wrote these bytes, in a form that this one must leave alone.
    /// The start of a record is enough, if it holds the format.
    pub(super) fn later_format(bytes: &[u8]) -> Option<u32> {
        let mut format = 0;
        // The rest is left unread, which is an error to the parser.
        let _ = serde_json::Deserializer::from_slice(bytes).deserialize_map(Format(&mut format));
        (format > Self::FORMAT).then_some(format)
    }

    /// A record that is too large to read is the store's fault, and not the request's.
    pub(super) fn blame_size<R: Resource>(error: Error, id: Id) -> Error {
        if error.code != ErrorCode::TooExpensive {
            return error;
        }
        ErrorCode::StoreUnavailable.because(format!(
            "the stored record of {} {id} is too large for this server's memory. If it is \
             damaged, POST its spec to /v1/{} again to repair it, or DELETE it; if not, raise \
             --memory-mib",
            R::NOUN,
            R::COLLECTION
        ))
    }

    pub fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        match serde_json::from_slice::<Self>(bytes) {
            Ok(record) if record.format == Self::FORMAT => Ok(record),
            Ok(record) => Err(format!("it has the unknown format {}", record.format)),
            Err(error) => Err(super::excerpt(&error.to_string())),
        }
    }

    /// The spec in the record stored under `id`.
    pub fn read<R: Resource>(bytes: &[u8], id: Id, job: &Job) -> Result<R::Spec> {
        let damaged = |cause: &str| {
            let (noun, collection) = (R::NOUN, R::COLLECTION);
            ErrorCode::StoreUnavailable.because(match Self::later_format(bytes) {
                Some(format) => format!(
                    "the record of {noun} {id} has format {format}, and this release reads \
                     format {}; upgrade the server",
                    Self::FORMAT
                ),
                None => format!(
                    "the stored record of {noun} {id} is damaged ({cause}); POST its spec to \
                     /v1/{collection} again to repair it, or DELETE it"
                ),
            })
        };
        let record = Record::parse(bytes).map_err(|cause| damaged(&cause))?;
        match job.run(|| R::read_spec(&Document::new(record.spec.get().as_bytes(), job)?)) {
            Ok(spec) if R::id(&spec) == id => Ok(spec),
            Ok(_) => Err(damaged("its spec does not match its id")),
            Err(error) => Err(match error.code {
                ErrorCode::Overloaded | ErrorCode::DeadlineExceeded | ErrorCode::TooExpensive => {
                    Self::blame_size::<R>(error, id)
                }
                _ => damaged(&error.detail),
            }),
        }
    }
}

/// Reads a record only as far as its `format`.
struct Format<'a>(&'a mut u32);

impl<'de> Visitor<'de> for Format<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a record")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<&str>()? {
            if name == "format" {
                return fields.next_value().map(|format| *self.0 = format);
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
