//! Decoding words whose errors share their positions.

use super::batch::widen;
use super::decode::positions;
use super::{Batch, Shape};
use crate::algebra::code::AnyCode;
use crate::algebra::decode::{self, BlockCandidate, DecodedBlock};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// Any integer may stand at an erased position.
pub fn decode_interleaved(
    code: &AnyCode,
    mut received: Vec<Vec<i64>>,
    erasures: &[i64],
    radius: Option<usize>,
    work: &Work,
) -> Result<DecodedBlock<u32>> {
    if received.is_empty() {
        let detail = "`received` has no word; send one or more";
        return Err(Error::new(ErrorKind::WrongLength, detail).at("/received"));
    }
    let (erasures, mut is_erased) = (positions(code, erasures)?, vec![false; code.parameters().n]);
    for &position in &erasures {
        // The decoder refuses the others.
        is_erased.get_mut(position).into_iter().for_each(|is_erased| *is_erased = true);
    }
    for word in &mut received {
        word.iter_mut().zip(&is_erased).filter(|pair| *pair.1).for_each(|(symbol, _)| *symbol = 0);
    }
    let locate = |index| format!("/received/{index}");
    let words = Batch::from_numbers(Shape::word(code), &received, &locate, work)?;
    with_code!(code, code => {
        let DecodedBlock { radius, guarantee, algorithm, candidate } =
            decode::decode_interleaved(code, words.symbols(), &erasures, radius, work)?;
        let candidate = candidate.map(|found| BlockCandidate {
            messages: widen(&found.messages),
            codewords: widen(&found.codewords),
            error_positions: found.error_positions,
        });
        Ok(DecodedBlock { radius, guarantee, algorithm, candidate })
    })
}
