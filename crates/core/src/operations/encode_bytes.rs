//! Encoding and unencoding a body of frames, straight into the caller's bytes.

use std::sync::Arc;

use super::Framing;
use super::encode::{encode_into, unencode_into};
use super::failures::Failures;
use super::framing::Format;
use super::runs::{Job, Run, in_runs};
use crate::algebra::code::{AnyCode, EncodingMethod, PackedCode};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// The bytes that [`encode`] writes.
pub fn codeword_bytes(code: &AnyCode, framing: Framing, messages: &[u8]) -> Result<usize> {
    let [from, to] = framing.formats(code)?;
    Ok(to.bytes_of(from.extent(messages)?))
}

/// The bytes that [`unencode`] writes.
pub fn message_bytes(code: &AnyCode, framing: Framing, words: &[u8]) -> Result<usize> {
    let [to, from] = framing.formats(code)?;
    Ok(to.bytes_of(from.extent(words)?))
}

pub fn encode(
    code: &AnyCode,
    framing: Framing,
    messages: &[u8],
    codewords: &mut [u8],
    method: Option<EncodingMethod>,
    work: &Work,
) -> Result<()> {
    let formats = framing.formats(code)?;
    if let Some(packed) = method.is_none().then(|| packed(&formats[0], work)).flatten() {
        let job = |run: Run, work: &Work| {
            refuse_bits_in_padding(&run.from, run.input, run.first)?;
            packed.encode(run.input, run.output, work);
            Ok(Vec::new())
        };
        return in_runs(formats, messages, codewords, work, Job::OnOneThread(&job)).map(drop);
    }
    let job = |Run { first, from, to, input, output }: Run, work: &Work| {
        refuse_bits_in_padding(&from, input, first)?;
        let messages = from.read(input, work);
        messages.refuse_strays(first, &[])?;
        to.fill(output, work, &mut |storage| {
            encode_into(code, &messages, storage, method, work).map(drop)
        })?;
        Ok(Vec::new())
    };
    in_runs(formats, messages, codewords, work, Job::Sharing(&job)).map(drop)
}

/// An error lists the words that are no codewords.
pub fn unencode(
    code: &AnyCode,
    framing: Framing,
    words: &[u8],
    messages: &mut [u8],
    work: &Work,
) -> Result<()> {
    let [to, from] = framing.formats(code)?;
    let packed = packed(&from, work);
    let job = |Run { first, from, to, input, output }: Run, work: &Work| {
        if let Some(packed) = &packed {
            return Ok(packed.unencode(input, output, work));
        }
        let (words, mut valid) = (from.read(input, work), Vec::new());
        words.refuse_strays(first, &[])?;
        to.fill(output, work, &mut |storage| {
            valid = unencode_into(code, &words, storage, work)?;
            Ok(())
        })?;
        Ok(valid)
    };
    let job = if packed.is_some() { Job::OnOneThread(&job) } else { Job::Sharing(&job) };
    let valid = in_runs([from, to], words, messages, work, job)?;
    let Some(failures) = Failures::among(valid.iter().map(|valid| !valid)) else {
        return Ok(());
    };
    let complaint = "are not codewords; if they may hold errors, decode them instead";
    Err(failures.into_error(code, ErrorKind::NotACodeword, complaint))
}

/// The code, if it can work on these frames as they are.
fn packed(format: &Format, work: &Work) -> Option<Arc<PackedCode>> {
    format
        .is_packed()
        .then(|| with_code!(format.code, code => code.packed(code.cx(work))))
        .flatten()
}

/// No codeword would carry them, so the sender would lose data.
fn refuse_bits_in_padding(format: &Format, frames: &[u8], first: usize) -> Result<()> {
    let (len, used) = (format.bytes(), (format.symbols() - format.unsent) * format.spelling.bits());
    let spare = 8 * len - used;
    let is_spoilt = |frame: &[u8]| frame[len - 1] & ((1 << spare) - 1) != 0;
    let spoilt = (spare > 0).then(|| frames.chunks_exact(len).position(is_spoilt)).flatten();
    let Some(index) = spoilt.map(|index| first / format.depth() + index) else {
        return Ok(());
    };
    let noun = if format.depth() > 1 { "frame" } else { "message" };
    let detail = format!(
        "{noun} {index} has {used} bits in {len} bytes, and the {spare} after them are not all 0; \
         clear them, as they would be lost"
    );
    let last_word = (index + 1) * format.depth() - 1;
    Err(Error::new(ErrorKind::SymbolOutOfRange, detail).in_words(vec![last_word]))
}
