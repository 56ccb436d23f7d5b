//! Decoding words that are given as numbers, each with erasures of its own, and syndromes.

use std::collections::BTreeMap;

use super::batch::widen;
use super::failures::likely_cause;
use super::{Batch, Shape};
use crate::algebra::code::{AnyCode, Code};
use crate::algebra::decode::{self, Decoder, DecoderOptions, Plan, Received};
use crate::algebra::field::Symbol;
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// A word as it was received. Any integer may stand at an erased position.
pub struct Word {
    pub received: Vec<i64>,
    pub erasures: Vec<i64>,
}

/// A word whose symbols lie in the alphabet, with 0 at its erased positions.
pub struct CheckedWord {
    received: Vec<i64>,
    erasures: Vec<usize>,
}

#[derive(Clone)]
pub struct Decoding {
    pub plan: Plan,
    /// By distance, then message.
    pub candidates: Vec<Candidate>,
}

#[derive(Clone)]
pub struct Candidate {
    pub message: Vec<u32>,
    pub codeword: Vec<u32>,
    /// Erased positions count as no errors.
    pub error_positions: Vec<u32>,
}

pub struct ErrorPattern {
    pub positions: Vec<u32>,
    pub values: Vec<u32>,
}

impl Word {
    /// An error points to `/received` or `/erasures`.
    pub fn check(self, code: &AnyCode) -> Result<CheckedWord> {
        let (mut received, erasures) = (self.received, positions(code, &self.erasures)?);
        for &position in &erasures {
            if let Some(symbol) = received.get_mut(position) {
                *symbol = 0;
            }
        }
        Shape::word(code).check(&received, &"/received").map_err(|mut error| {
            if error.kind == ErrorKind::SymbolOutOfRange {
                error.detail += ", or list the position in `erasures`";
            }
            error
        })?;
        Ok(CheckedWord { received, erasures })
    }
}

/// Erasures as positions. The decoder checks the rest.
pub(super) fn positions(code: &AnyCode, erasures: &[i64]) -> Result<Vec<usize>> {
    let position = |(index, &given): (usize, &i64)| {
        usize::try_from(given).map_err(|_| {
            let top = code.parameters().n - 1;
            let detail =
                format!("erasure {given} is outside the word; positions run from 0 to {top}");
            Error::new(ErrorKind::InvalidErasures, detail).at(format!("/erasures/{index}"))
        })
    };
    erasures.iter().enumerate().map(position).collect()
}

/// How a word would be decoded, and at what cost.
pub fn plan(
    code: &AnyCode,
    options: &DecoderOptions,
    erasures: &[i64],
    work: &Work,
) -> Result<Plan> {
    let erasures = positions(code, erasures)?;
    with_code!(code, code => decode::plan(code, options, &erasures, work))
}

pub fn decode(
    code: &AnyCode,
    options: &DecoderOptions,
    word: &CheckedWord,
    work: &Work,
) -> Result<Decoding> {
    let words = Batch::from_checked(Shape::word(code), &mut [&word.received[..]].into_iter(), work);
    Ok(decode_alike(code, options, &words, &word.erasures, work)?.swap_remove(0))
}

/// A result for each word, in order. Only a fault in the options fails them all.
pub fn decode_each(
    code: &AnyCode,
    options: &DecoderOptions,
    words: &[Result<CheckedWord>],
    work: &Work,
) -> Result<Vec<Result<Decoding>>> {
    let mut results: Vec<_> =
        words.iter().map(|word| word.as_ref().err().cloned().map(Err)).collect();
    // Words that share their erasures share the decoder's preparation, and its lanes.
    let mut groups = BTreeMap::<&[usize], Vec<(usize, &[i64])>>::new();
    for (index, word) in words.iter().enumerate() {
        work.check();
        if let Ok(CheckedWord { received, erasures }) = word {
            groups.entry(erasures).or_default().push((index, received));
        }
    }
    let outcomes = work.map(&groups, |(erasures, members)| {
        let mut received = members.iter().map(|&(_, received)| received);
        let words = Batch::from_checked(Shape::word(code), &mut received, work);
        decode_alike(code, options, &words, erasures, work)
    });
    for ((erasures, members), outcome) in groups.iter().zip(outcomes) {
        let indices = members.iter().map(|&(index, _)| index);
        match outcome {
            Ok(decodings) => indices.zip(decodings).for_each(|(i, it)| results[i] = Some(Ok(it))),
            Err(error) if erasures.is_empty() => return Err(error),
            Err(error) => {
                // Options that fail with no erasures at all are the whole batch's fault.
                plan(code, options, &[], work)?;
                indices.for_each(|index| results[index] = Some(Err(error.clone())));
            }
        }
    }
    Ok(results.into_iter().flatten().collect())
}

/// A hint, if several words were decoded and none has a candidate.
pub fn warning(code: &AnyCode, results: &[Result<Decoding>]) -> Option<String> {
    let is_lost = |result: &Result<Decoding>| matches!(result, Ok(it) if it.candidates.is_empty());
    (results.len() > 1 && results.iter().all(is_lost)).then(|| likely_cause(code))
}

fn decode_alike(
    code: &AnyCode,
    options: &DecoderOptions,
    words: &Batch,
    erasures: &[usize],
    work: &Work,
) -> Result<Vec<Decoding>> {
    fn run<S: Symbol>(
        code: &Code<S>,
        options: &DecoderOptions,
        received: Received<S>,
        work: &Work,
    ) -> Result<Vec<Decoding>> {
        let decoded = Decoder::new(code, options).decode(received, work)?;
        let mut decodings = Vec::with_capacity(decoded.count());
        for index in 0..decoded.count() {
            work.check();
            let candidates = decoded.candidates(index).map(|found| Candidate {
                message: widen(found.message),
                codeword: widen(found.codeword),
                error_positions: received.error_positions(index, found.codeword),
            });
            decodings
                .push(Decoding { plan: decoded.plan.clone(), candidates: candidates.collect() });
        }
        Ok(decodings)
    }
    with_code!(code, code => run(code, options, Received::hard(words.symbols(), erasures), work))
}

/// The patterns within the radius that have this syndrome: by weight, positions and values.
pub fn error_patterns(
    code: &AnyCode,
    options: &DecoderOptions,
    syndrome: &Batch,
    work: &Work,
) -> Result<(Plan, Vec<ErrorPattern>)> {
    with_code!(code, code => {
        let (plan, patterns) = decode::error_patterns(code, options, syndrome.symbols(), work)?;
        let patterns = patterns.into_iter().map(|pattern| ErrorPattern {
            positions: pattern.positions,
            values: widen(&pattern.values),
        });
        Ok((plan, patterns.collect()))
    })
}
