//! Syndrome decoding: the light words of a coset are one word of it less the codewords near that.

use super::{Decoder, DecoderOptions, Plan, Received};
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::{Arrange, Result, Work};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct ErrorPattern<S> {
    pub positions: Vec<u32>,
    pub values: Vec<S>,
}

/// The patterns within the radius that have this syndrome, lightest first.
pub fn error_patterns<S: Symbol>(
    code: &Code<S>,
    options: &DecoderOptions,
    syndrome: &[S],
    work: &Work,
) -> Result<(Plan, Vec<ErrorPattern<S>>)> {
    let decoder = Decoder::new(code, options);
    // A refusal of the options comes before the costly checks are built.
    let plan = decoder.plan(&[], work)?;
    let word = code.word_with_syndrome(syndrome, work);
    let received = Received::hard(&word, &[]);
    let decoded = decoder.decode(received, work)?;
    let patterns = decoded.candidates(0).map(|found| {
        let positions = received.error_positions(0, found.codeword);
        let value = |&at: &u32| code.field.sub(word[at as usize], found.codeword[at as usize]);
        let values = positions.iter().map(value).collect();
        ErrorPattern { positions, values }
    });
    let mut patterns: Vec<_> = patterns.collect();
    patterns.arrange_by(|a, b| (a.positions.len(), a).cmp(&(b.positions.len(), b)));
    Ok((plan, patterns))
}
