//! Encoding and unencoding a batch.

use bytemuck::cast_slice_mut;

use super::failures::likely_cause;
use super::{Batch, Shape};
use crate::algebra::code::{AnyCode, EncodingMethod};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// The codewords, and the method that ran.
pub fn encode(
    code: &AnyCode,
    messages: &Batch,
    method: Option<EncodingMethod>,
    work: &Work,
) -> Result<(Batch<'static>, EncodingMethod)> {
    let mut codewords = Batch::zeros(Shape::word(code), messages.count(), work);
    let method = encode_into(code, messages, codewords.storage_mut(work), method, work)?;
    Ok((codewords, method))
}

pub(super) fn encode_into(
    code: &AnyCode,
    messages: &Batch,
    storage: &mut [u8],
    method: Option<EncodingMethod>,
    work: &Work,
) -> Result<EncodingMethod> {
    with_code!(code, code => code.encode(messages.symbols(), cast_slice_mut(storage), method, work))
}

/// The messages, or an error at the first word that is no codeword, which `locate` points to.
pub fn unencode(
    code: &AnyCode,
    words: &Batch,
    locate: &dyn Fn(usize) -> String,
    work: &Work,
) -> Result<Batch<'static>> {
    let mut messages = Batch::zeros(Shape::message(code), words.count(), work);
    let valid = unencode_into(code, words, messages.storage_mut(work), work)?;
    let Some(index) = valid.iter().position(|valid| !valid) else {
        return Ok(messages);
    };
    let pointer = locate(index);
    let mut detail = format!(
        "`{}` is not a codeword of this code; if it may hold errors, decode it instead",
        &pointer[1..]
    );
    if valid.len() > 1 && !valid.contains(&true) {
        detail = format!("{detail}; {}", likely_cause(code));
    }
    Err(Error::new(ErrorKind::NotACodeword, detail).at(pointer))
}

/// Tells for each word whether it is a codeword.
pub(super) fn unencode_into(
    code: &AnyCode,
    words: &Batch,
    storage: &mut [u8],
    work: &Work,
) -> Result<Vec<bool>> {
    with_code!(code, code => code.unencode(words.symbols(), cast_slice_mut(storage), work))
}
