//! Syndrome decoding: the light words of a coset are one word of it less the codewords near that.

use super::{Decoder, DecoderOptions, Plan};
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::{Result, Work};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct ErrorPattern<S> {
    pub positions: Vec<usize>,
    pub values: Vec<S>,
}

/// The patterns within the radius that have this syndrome, lightest first.
pub fn error_patterns<S: Symbol>(
    code: &Code<S>,
    options: &DecoderOptions,
    syndrome: &[S],
    work: &Work,
) -> Result<(Plan, Vec<ErrorPattern<S>>)> {
    let decoder = Decoder::new(code, options, &[], work)?;
    let word = code.word_with_syndrome(syndrome, work)?;
    let decoded = decoder.decode(&word, work)?;
    let patterns = decoded.candidates(0).map(|found| {
        let positions = decoder.error_positions(&word, found.codeword);
        let value = |&at: &usize| code.field.sub(word[at], found.codeword[at]);
        let values = positions.iter().map(value).collect();
        ErrorPattern { positions, values }
    });
    let mut patterns: Vec<_> = patterns.collect();
    patterns.sort_by(|a, b| (a.positions.len(), a).cmp(&(b.positions.len(), b)));
    Ok((decoder.plan().clone(), patterns))
}
