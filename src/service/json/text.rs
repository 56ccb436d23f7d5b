//! Undoing what editors and number formatters do to JSON.

use super::fault::place;
use crate::algebra::Work;
use crate::service::{Buffer, ErrorCode, Job, Result};

/// Decodes UTF-16 or UTF-32. JSON starts with a byte-order mark or an ASCII character, so its
/// first bytes tell the encoding.
pub fn from_wide_encoding(body: &[u8], job: &Job) -> Result<Option<String>> {
    let (width, big_endian) = match body {
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        _ => return Ok(None),
    };
    job.hold(2 * body.len(), "reading the JSON");
    let units = body.chunks_exact(width).map(|bytes| {
        job.check();
        let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        match big_endian {
            true => bytes.iter().fold(0, push),
            false => bytes.iter().rev().fold(0, push),
        }
    });
    let text: Option<String> = match width {
        2 => (char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok)).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    match text {
        Some(text) if body.len().is_multiple_of(width) => Ok(Some(text)),
        _ => Err(ErrorCode::MalformedRequest.because(format!(
            "the body starts as UTF-{} but is not valid in that encoding; send JSON in UTF-8, \
             or send bytes to a /raw route",
            8 * width
        ))),
    }
}

pub fn from_utf8(body: &[u8]) -> Result<&str> {
    str::from_utf8(body).map_err(|error| {
        let (before, rest) = body.split_at(error.valid_up_to());
        ErrorCode::MalformedRequest.because(format!(
            "the byte {:#04x} at {} is not UTF-8; save the JSON as UTF-8, or send bytes to a \
             /raw route",
            rest[0],
            place(str::from_utf8(before).unwrap_or_default())
        ))
    })
}

/// Valid JSON with `3.0`, `3e0` and the like written as `3`, or `None` if it has none of them.
pub fn with_plain_integers(json: &str, work: &Work) -> Result<Option<Buffer>> {
    let bytes = json.as_bytes();
    let (mut rewritten, mut copied, mut at) = (None::<Buffer>, 0, 0);
    while at < bytes.len() {
        let start = at;
        at += 1;
        match bytes[start] {
            b'"' => {
                while bytes[at] != b'"' {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                at += 1;
            }
            b'-' | b'0'..=b'9' => {
                work.check();
                let mut plain = bytes[start] != b'-';
                while let Some(byte @ (b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-')) =
                    bytes.get(at)
                {
                    plain &= byte.is_ascii_digit();
                    at += 1;
                }
                if !plain && let Some(integer) = exact_integer(&json[start..at]) {
                    let out = rewritten.get_or_insert_with(|| {
                        Buffer::with_capacity(json.len(), "reading the JSON", work)
                    });
                    out.push(&bytes[copied..start])?;
                    out.push(integer.to_string().as_bytes())?;
                    copied = at;
                }
            }
            _ => {}
        }
    }
    if let Some(out) = &mut rewritten {
        out.push(&bytes[copied..])?;
    }
    Ok(rewritten)
}

/// Works on the digits, as a float would round `3.0000000000000001` to a whole number.
fn exact_integer(number: &str) -> Option<i64> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let mut digits = whole.trim_start_matches('-').bytes().chain(fraction.bytes());
    let digits = digits.try_fold(0i64, |value, digit| {
        value.checked_mul(10)?.checked_add(i64::from(digit - b'0'))
    })?;
    let shift = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    let scale = 10i64.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
    let value = match shift {
        0.. => digits.checked_mul(scale)?,
        _ => (digits % scale == 0).then_some(digits / scale)?,
    };
    Some(if whole.starts_with('-') { -value } else { value })
}
