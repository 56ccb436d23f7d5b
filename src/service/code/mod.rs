//! Codes as resources.

mod fields;
mod short_name;
pub mod spec;
mod written;

use super::json::{self, Document};
use super::{Buffer, CanonicalText, Job, Resource, Result};
use crate::algebra::Work;
use crate::algebra::code::{AnyCode, CodeSpec};
use crate::operations::structure::context_parts;

impl Resource for AnyCode {
    type Spec = CodeSpec;

    const COLLECTION: &str = "codes";
    const NOUN: &str = "code";

    fn read_spec(document: &Document) -> Result<CodeSpec> {
        Ok(spec::read(document)?.spec)
    }

    fn write_spec(spec: &CodeSpec, job: &Job) -> Result<Buffer> {
        json::write(&fields::Object(spec), job)
    }

    fn read_request(document: &Document, job: &Job) -> Result<(CodeSpec, Vec<String>)> {
        Ok(spec::read(document)?.into_plain(job)?)
    }

    fn short_name(name: &str) -> Result<CodeSpec> {
        short_name::parse(name)
    }

    fn write_canonical(spec: &CodeSpec, text: &mut CanonicalText) {
        for (name, value) in fields::of(spec) {
            text.field(name, &value);
        }
    }

    fn build(spec: &CodeSpec, work: &Work) -> Result<(Self, CodeSpec)> {
        let code = AnyCode::build(spec, work)?;
        let normalised = code.spec().clone();
        Ok((code, normalised))
    }

    fn bytes(&self) -> usize {
        let parts = context_parts(self);
        let lists = fields::of(self.spec()).map(|(_, value)| value.bytes());
        parts.iter().map(|&(_, bytes)| bytes).chain(lists).sum()
    }
}
