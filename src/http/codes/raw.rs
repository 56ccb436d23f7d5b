//! The raw routes: whole words end to end, in bytes. Where a code's storage is the wire's own
//! format, it reads the body and writes the reply in place.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::CodeContext;
use super::decode::positions;
use super::options::{MethodChoice, with_decoder_options};
use super::words::Shape;
use crate::algebra::code::{Code, EncodingMethod};
use crate::algebra::decode::Decoder;
use crate::algebra::extension::symbol_bytes;
use crate::algebra::field::Symbol;
use crate::algebra::{self, ErrorKind};
use crate::http::Call;
use crate::http::call::reply;
use crate::service::{Buffer, Error, ErrorCode, Job, Result, excerpt};
use crate::with_code;

const MEDIA_TYPE: &str = "application/octet-stream";
/// A problem document lists no more words than this.
const LISTED_WORDS: usize = 65536;
const MARK_BYTES: usize = size_of::<i32>();

/// Whole words end to end. A symbol is 1 byte if `alphabet` ≤ 256, 2 if ≤ 65536, else 4,
/// little-endian.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes a body")]
struct RawWords(Vec<u8>);

/// Its example is a code whose codewords can be typed as text.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct RawCodePath {
    /// An id or a short name.
    #[param(example = "grs-f256-n5-k1")]
    #[expect(dead_code, reason = "`Call` reads it")]
    code: String,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct EncodeQuery {
    method: Option<MethodChoice>,
}

with_decoder_options! {
    #[derive(IntoParams)]
    #[into_params(parameter_in = Query)]
    struct DecodeQuery {
        /// Positions erased in every word, separated by commas.
        #[param(pattern = "^[0-9,]*$")]
        erasures: Option<String>,
        /// What to return for each word: its closest message (the default) or codeword.
        #[param(inline)]
        output: Option<Output>,
        /// With `mark`, a little-endian i32 comes before each word: the errors corrected, or −1
        /// and then zeros. By default a word that fails makes the whole request fail.
        #[param(inline)]
        on_failure: Option<OnFailure>,
    }
}

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Output {
    Message,
    Codeword,
}

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
enum OnFailure {
    Error,
    Mark,
}

/// False for a subfield subcode, whose storage is its larger field's.
fn is_native<S>(alphabet: u64) -> bool {
    cfg!(target_endian = "little") && size_of::<S>() == symbol_bytes(alphabet)
}

fn read<'a, S: Symbol>(body: &'a [u8], shape: Shape, job: &Job) -> Result<Cow<'a, [S]>> {
    let (width, Shape { noun, length, .. }) = (symbol_bytes(shape.alphabet), shape);
    let (found, word) = (body.len(), width * length);
    if !found.is_multiple_of(word) {
        return Err(ErrorCode::WrongLength.because(format!(
            "the body has {found} bytes, and {noun} has {word} ({length} symbols of {width}); \
             send whole ones, such as {} bytes",
            found.next_multiple_of(word)
        )));
    }
    if is_native::<S>(shape.alphabet) {
        return Ok(Cow::Borrowed(bytemuck::cast_slice(body)));
    }
    job.hold(found / width * size_of::<S>(), "the words");
    Ok(Cow::Owned(match width {
        1 => body.iter().map(|&byte| S::new(byte.into())).collect(),
        _ => {
            let value =
                |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &b| sum << 8 | u32::from(b));
            body.chunks(width).map(|bytes| S::new(value(bytes))).collect()
        }
    }))
}

fn write<S: Symbol>(symbols: &[S], bytes: &mut [u8], alphabet: u64) {
    match symbol_bytes(alphabet) {
        _ if is_native::<S>(alphabet) => bytes.copy_from_slice(bytemuck::cast_slice(symbols)),
        1 => (bytes.iter_mut().zip(symbols)).for_each(|(byte, symbol)| *byte = symbol.get() as u8),
        width => {
            for (bytes, symbol) in bytes.chunks_exact_mut(width).zip(symbols) {
                bytes.copy_from_slice(&symbol.get().to_le_bytes()[..width]);
            }
        }
    }
}

/// A reply of `count` symbols, which `fill` writes.
fn filled_reply<S: Symbol>(
    count: usize,
    alphabet: u64,
    job: &Job,
    fill: impl FnOnce(&mut [S]) -> Result<()>,
) -> Result<Buffer> {
    let mut reply = job.reply_to_overwrite(count * symbol_bytes(alphabet));
    if is_native::<S>(alphabet) {
        fill(bytemuck::cast_slice_mut(&mut reply))?;
    } else {
        job.hold(count * size_of::<S>(), "the words");
        let mut symbols = vec![S::ZERO; count];
        fill(&mut symbols)?;
        write(&symbols, &mut reply, alphabet);
    }
    Ok(reply)
}

/// A raw body has no fields to point at, so a stray symbol is located by its word.
fn in_words(error: algebra::Error, length: usize) -> Error {
    let mut error = Error::from(error);
    let index = (error.pointer.take()).and_then(|pointer| pointer[1..].parse::<usize>().ok());
    error.words = index.map(|index| vec![index / length]);
    error
}

/// Refuses the body if any word has failed.
fn check_all(
    failed: impl ExactSizeIterator<Item = bool>,
    code: ErrorCode,
    complaint: &str,
) -> Result<()> {
    let total = failed.len();
    let mut failed = (failed.enumerate()).filter_map(|(index, failed)| failed.then_some(index));
    let words: Vec<_> = failed.by_ref().take(LISTED_WORDS).collect();
    if words.is_empty() {
        return Ok(());
    }
    let count = words.len() + failed.count();
    let first: Vec<_> = words.iter().take(10).map(usize::to_string).collect();
    let more = if count > first.len() { ", …" } else { "" };
    let mut error = code
        .because(format!("{count} of the {total} words ({}{more}) {complaint}", first.join(", ")));
    error.words = Some(words);
    Err(error)
}

fn encode<S: Symbol>(
    code: &Code<S>,
    body: &[u8],
    method: Option<EncodingMethod>,
    job: &Job,
) -> Result<Buffer> {
    let (n, k) = (code.parameters.n, code.parameters.k);
    let messages = read(body, Shape::message(&code.parameters), job)?;
    filled_reply(messages.len() / k * n, code.parameters.alphabet, job, |codewords| {
        let encoded = code.encode(&messages, codewords, method, job);
        encoded.map(drop).map_err(|error| in_words(error, k))
    })
}

fn unencode<S: Symbol>(code: &Code<S>, body: &[u8], job: &Job) -> Result<Buffer> {
    let (n, k) = (code.parameters.n, code.parameters.k);
    let words = read(body, Shape::word(&code.parameters), job)?;
    filled_reply(words.len() / n * k, code.parameters.alphabet, job, |messages| {
        let valid = (code.unencode(&words, messages, job)).map_err(|error| in_words(error, n))?;
        let complaint = "are not codewords; if they may hold errors, decode them instead";
        check_all(valid.iter().map(|valid| !valid), ErrorCode::NotACodeword, complaint)
    })
}

fn decode<S: Symbol>(
    code: &Code<S>,
    body: &[u8],
    query: &DecodeQuery,
    erasures: &[i64],
    job: &Job,
) -> Result<Buffer> {
    let (n, k, alphabet) = (code.parameters.n, code.parameters.k, code.parameters.alphabet);
    let mut words = read(body, Shape::word(&code.parameters), job)?;
    let erasures = positions(erasures, n)?;
    let decoder = Decoder::new(code, &query.options(), &erasures, job)?;

    let marked = query.on_failure == Some(OnFailure::Mark);
    let codewords = query.output == Some(Output::Codeword);
    let mark_bytes = if marked { MARK_BYTES } else { 0 };
    let stride = mark_bytes + symbol_bytes(alphabet) * if codewords { n } else { k };
    let count = words.len() / n;
    let mut reply = job.reply_to_overwrite(count * stride);
    job.hold(count, "the words");
    let failed: Vec<_> = (0..count).map(|_| AtomicBool::new(false)).collect();

    let start = reply.as_ptr().addr();
    let mut run = |words: &[S]| {
        decoder.decode_closest(words, &mut reply, job, |closest, share| {
            let failed = &failed[(share.as_ptr().addr() - start) / stride];
            let (mark, word) = share.split_at_mut(mark_bytes);
            let corrected = match closest.filter(|_| !failed.load(Relaxed)) {
                Some(found) => {
                    write(if codewords { found.codeword } else { found.message }, word, alphabet);
                    found.distance as i32
                }
                None => {
                    failed.store(true, Relaxed);
                    word.fill(0);
                    -1
                }
            };
            mark.copy_from_slice(&corrected.to_le_bytes()[..mark_bytes]);
        })
    };
    match run(&words) {
        // A word with a stray symbol fails alone, and a zero word keeps its place.
        Err(error) if marked && error.kind == ErrorKind::SymbolOutOfRange => {
            job.hold(size_of_val(&*words), "the words");
            for (word, failed) in words.to_mut().chunks_exact_mut(n).zip(&failed) {
                erasures.iter().for_each(|&position| word[position] = S::ZERO);
                if word.iter().any(|symbol| symbol.to_u64() >= alphabet) {
                    word.fill(S::ZERO);
                    failed.store(true, Relaxed);
                }
            }
            run(&words)?;
        }
        outcome => outcome.map_err(|error| in_words(error, n))?,
    }
    if !marked {
        let complaint = format!(
            "have no single closest codeword within radius {}; raise `radius`, or add \
             on_failure=mark to get the others",
            decoder.plan().radius
        );
        let failed = failed.iter().map(|failed| failed.load(Relaxed));
        check_all(failed, ErrorCode::Undecodable, &complaint)?;
    }
    Ok(reply)
}

fn erasure_list(text: &str) -> Result<Vec<i64>> {
    let position = |item: &str| {
        item.parse().map_err(|_| {
            ErrorCode::MalformedRequest.because(format!(
                "the query's `erasures` holds `{}`; give positions such as erasures=3,17",
                excerpt(item)
            ))
        })
    };
    let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
    items.map(position).collect()
}

async fn answer(
    mut call: Call,
    job: impl Fn(&CodeContext, &[u8], &Job) -> Result<Buffer> + Send + 'static,
) -> Result<Response> {
    let body = call.body().await?;
    let bytes = call.run_on(Box::new(move |code, handle| job(code, &body, handle)));
    Ok(reply(MEDIA_TYPE, bytes.await?))
}

/// Encode messages given as bytes
#[utoipa::path(
    post, path = "/v1/codes/{code}/encode/raw", tag = "raw", params(RawCodePath, EncodeQuery),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hi")),
    responses((status = 200, body = inline(RawWords), content_type = MEDIA_TYPE, description = "Codewords")),
)]
pub async fn encode_raw(mut call: Call) -> Result<Response> {
    let method = call.query::<EncodeQuery>()?.method.unwrap_or_default().0;
    answer(
        call,
        move |code, body, job| with_code!(&code.resource, code => encode(code, body, method, job)),
    )
    .await
}

/// Recover the messages of codewords given as bytes
#[utoipa::path(
    post, path = "/v1/codes/{code}/unencode/raw", tag = "raw", params(RawCodePath),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hhhhhiiiii")),
    responses((status = 200, body = inline(RawWords), content_type = MEDIA_TYPE, description = "Messages")),
)]
pub async fn unencode_raw(call: Call) -> Result<Response> {
    answer(call, |code, body, job| with_code!(&code.resource, code => unencode(code, body, job)))
        .await
}

/// Decode words given as bytes
///
/// A word with no closest codeword within the radius, or with a tie, fails.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/raw", tag = "raw", params(RawCodePath, DecodeQuery),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hxhhyiiizi")),
    responses((
        status = 200, body = inline(RawWords), content_type = MEDIA_TYPE,
        description = "Each word's closest message or codeword"
    )),
)]
pub async fn decode_raw(mut call: Call) -> Result<Response> {
    let query: DecodeQuery = call.query()?;
    let erasures = erasure_list(query.erasures.as_deref().unwrap_or_default())?;
    answer(call, move |code, body, job| {
        with_code!(&code.resource, code => decode(code, body, &query, &erasures, job))
    })
    .await
}
