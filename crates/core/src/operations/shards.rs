//! Shards: shard i holds position i of many words, and a body is shards of one length, end to end.

use std::ops::RangeInclusive;

use super::{Batch, Shape};
use crate::algebra::code::AnyCode;
use crate::algebra::shards::{self, Shards};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// Positions as they were given.
pub type Ranges = [RangeInclusive<i64>];

/// Which shards a body has and which its reply is to have, each in their order.
pub struct Rebuilding {
    have: Vec<usize>,
    want: Vec<usize>,
}

impl Rebuilding {
    /// From the information set of a systematic code to the other positions.
    pub fn encoding(code: &AnyCode, work: &Work) -> Result<Self> {
        let Some(information) = with_code!(code, code => code.encoder.information_set()) else {
            let detail = "shards need a systematic code, whose messages stand in its codewords; \
                          create this one with `\"encoding\": \"systematic\"`";
            return Err(Error::new(ErrorKind::UnsupportedOption, detail));
        };
        let _room = work.reserve(code.parameters().n * POSITION_BYTES, POSITIONS);
        let have: Vec<usize> = information.iter().map(|&position| position as usize).collect();
        Ok(Self { want: others(code, &have), have })
    }

    /// By default it wants all the shards that it does not have.
    pub fn new(code: &AnyCode, have: &Ranges, want: Option<&Ranges>, work: &Work) -> Result<Self> {
        let _room = work.reserve(code.parameters().n * POSITION_BYTES, POSITIONS);
        let have = positions(code, "have", have)?;
        let want = want.map(|want| positions(code, "want", want)).transpose()?;
        Ok(Self { want: want.unwrap_or_else(|| others(code, &have)), have })
    }

    /// The bytes that [`Self::run`] writes for this body.
    pub fn output_bytes(&self, code: &AnyCode, body: &[u8]) -> Result<usize> {
        let (found, count, symbol) = (body.len(), self.have.len(), symbols(code).bytes());
        if found.is_multiple_of(count * symbol) {
            return Ok(found / count.max(1) * self.want.len());
        }
        let detail = match count {
            0 => format!("the body has {found} bytes, and `have` lists no shard; list each"),
            _ => format!(
                "the body has {found} bytes, which are not {count} shards of one length in symbols \
                 of {symbol}; pad them, such as to {} bytes each",
                found.next_multiple_of(count * symbol) / count
            ),
        };
        Err(Error::new(ErrorKind::WrongLength, detail))
    }

    /// Writes all of `output`, and returns the rising positions of the shards found corrupt.
    pub fn run(
        &self,
        code: &AnyCode,
        body: &[u8],
        output: &mut [u8],
        work: &Work,
    ) -> Result<Vec<usize>> {
        let (shape, n) = (symbols(code), code.parameters().n);
        let _room = work.reserve(2 * n * POSITION_BYTES, POSITIONS);
        let body = Batch::from_unchecked_bytes(shape, body, work);
        if let Some((index, _, symbol)) = body.strays(&[]).next() {
            let len = body.count() / self.have.len();
            let detail = format!(
                "symbol {} of shard {} is {symbol}, and the alphabet has {} values; use 0 to {}, or \
                 leave that shard out",
                index % len,
                self.have[index / len],
                shape.alphabet,
                shape.alphabet - 1
            );
            return Err(Error::new(ErrorKind::SymbolOutOfRange, detail));
        }
        let mut corrupt = Vec::new();
        Batch::fill_bytes(shape, output, work, &mut |storage| {
            corrupt = with_code!(code, code => {
                let given = Shards::new(body.symbols(), &self.have, n);
                // An empty slice of bytes need not be aligned.
                let output = bytemuck::try_cast_slice_mut(storage).unwrap_or_default();
                shards::rebuild(code, given, &self.want, output, work)
            })?;
            Ok(())
        })?;
        Ok(corrupt)
    }
}

/// Rising positions of `have`, by default all the others, that fix `want`. None is needless.
pub fn plan(code: &AnyCode, want: &[i64], have: Option<&[i64]>, work: &Work) -> Result<Vec<usize>> {
    let listed = want.len() + have.map_or(0, <[i64]>::len);
    let _room = work.reserve((code.parameters().n + listed) * POSITION_BYTES, POSITIONS);
    let rising = |name: &str, list: &[i64]| -> Result<Vec<usize>> {
        let ranges: Vec<_> = list.iter().map(|&position| position..=position).collect();
        let mut list = positions(code, name, &ranges)?;
        list.sort_unstable();
        Ok(list)
    };
    let (want, have) = (rising("want", want)?, have.map(|have| rising("have", have)).transpose()?);
    let have = have.unwrap_or_else(|| others(code, &want));
    with_code!(code, code => shards::shards_to_read(code, &have, &want, work))
}

const POSITIONS: &str = "the shards' positions";
/// A position in a range, and in a list or two.
const POSITION_BYTES: usize = 32;

/// A body as single symbols.
fn symbols(code: &AnyCode) -> Shape {
    Shape { noun: "a symbol", length: 1, ..Shape::word(code) }
}

/// Those in the list called `name`, which must be distinct and in the code.
fn positions(code: &AnyCode, name: &str, ranges: &Ranges) -> Result<Vec<usize>> {
    let (mut is_listed, mut list) = (vec![false; code.parameters().n], Vec::new());
    for (index, range) in ranges.iter().enumerate() {
        for position in range.clone() {
            let last = is_listed.len() - 1;
            let fault = match usize::try_from(position).ok().and_then(|at| is_listed.get_mut(at)) {
                None => format!("is outside the code; positions run from 0 to {last}"),
                Some(true) => "is listed twice; list each once".into(),
                Some(is_listed) => {
                    *is_listed = true;
                    list.push(position as usize);
                    continue;
                }
            };
            let detail = format!("shard {position} of `{name}` {fault}");
            return Err(
                Error::new(ErrorKind::InvalidErasures, detail).at(format!("/{name}/{index}"))
            );
        }
    }
    Ok(list)
}

/// Rising.
fn others(code: &AnyCode, positions: &[usize]) -> Vec<usize> {
    let mut is_other = vec![true; code.parameters().n];
    positions.iter().for_each(|&position| is_other[position] = false);
    (0..is_other.len()).filter(|&position| is_other[position]).collect()
}
