//! Encoding and unencoding, to a batch or straight into the caller's bytes. An output has the
//! layout of its input.

use bytemuck::cast_slice_mut;

use super::failures::{Failures, likely_cause};
use super::{Batch, Shape};
use crate::algebra::code::{AnyCode, EncodingMethod, Layout};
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
    codewords.layout = messages.layout;
    let method = encode_into(code, messages, codewords.storage_mut(work), method, work)?;
    Ok((codewords, method))
}

/// `codewords` must have exactly the room for them.
pub fn encode_to_bytes(
    code: &AnyCode,
    messages: &Batch,
    codewords: &mut [u8],
    method: Option<EncodingMethod>,
    work: &Work,
) -> Result<()> {
    Batch::fill_bytes(Shape::word(code), codewords, work, &mut |storage| {
        encode_into(code, messages, storage, method, work).map(drop)
    })
}

pub(super) fn encode_into(
    code: &AnyCode,
    messages: &Batch,
    storage: &mut [u8],
    method: Option<EncodingMethod>,
    work: &Work,
) -> Result<EncodingMethod> {
    with_code!(code, code => {
        let (from, to) = (messages.symbols(), cast_slice_mut(storage));
        match messages.layout {
            Layout::Words => code.encode(from, to, method, work),
            Layout::Shards => code.encode_shards(from, to, method, work),
        }
    })
}

/// The messages, or an error at the first word that is no codeword, which `locate` points to.
pub fn unencode(
    code: &AnyCode,
    words: &Batch,
    locate: &dyn Fn(usize) -> String,
    work: &Work,
) -> Result<Batch<'static>> {
    let mut messages = Batch::zeros(Shape::message(code), words.count(), work);
    messages.layout = words.layout;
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

/// `messages` must have exactly the room for them. An error lists the words that are no codewords.
pub fn unencode_to_bytes(
    code: &AnyCode,
    words: &Batch,
    messages: &mut [u8],
    work: &Work,
) -> Result<()> {
    Batch::fill_bytes(Shape::message(code), messages, work, &mut |storage| {
        let valid = unencode_into(code, words, storage, work)?;
        refuse_non_codewords(code, &mut valid.iter().map(|valid| !valid))
    })
}

pub(super) fn refuse_non_codewords(
    code: &AnyCode,
    failed: &mut dyn ExactSizeIterator<Item = bool>,
) -> Result<()> {
    let Some(failures) = Failures::among(failed) else {
        return Ok(());
    };
    let complaint = "are not codewords; if they may hold errors, decode them instead";
    Err(failures.into_error(code, ErrorKind::NotACodeword, complaint))
}

/// Tells for each word whether it is a codeword.
pub(super) fn unencode_into(
    code: &AnyCode,
    words: &Batch,
    storage: &mut [u8],
    work: &Work,
) -> Result<Vec<bool>> {
    with_code!(code, code => match words.layout {
        Layout::Words => code.unencode(words.symbols(), cast_slice_mut(storage), work),
        Layout::Shards => code.unencode_shards(words.symbols(), cast_slice_mut(storage), work),
    })
}
