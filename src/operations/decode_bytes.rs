//! Decoding words that are given as bytes, straight into the caller's bytes.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::batch::write_symbols;
use super::decode::{plan, positions};
use super::failures::Failures;
use super::{Batch, Shape};
use crate::algebra::code::{AnyCode, Code};
use crate::algebra::decode::{Decoder, DecoderOptions, Received};
use crate::algebra::field::Symbol;
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// The mark of a word that failed. Any other is the number of errors corrected.
const FAILED: i32 = -1;

pub struct ByteDecoding {
    pub options: DecoderOptions,
    /// Of every word.
    pub erasures: Vec<i64>,
    /// Whether each word gives its closest codeword, and not that one's message.
    pub gives_codewords: bool,
    /// Whether a mark comes before each word, so that one that fails leaves the others alone.
    pub marks: bool,
}

impl ByteDecoding {
    /// The bytes that decoding these words writes.
    pub fn output_bytes(&self, code: &AnyCode, words: &[u8]) -> Result<usize> {
        let shape = if self.gives_codewords { Shape::word(code) } else { Shape::message(code) };
        Ok(Shape::word(code).count_in(words)? * (self.mark_bytes() + shape.bytes()))
    }

    /// Writes all of `output`, which must be as long as [`Self::output_bytes`].
    pub fn run(&self, code: &AnyCode, words: &[u8], output: &mut [u8], work: &Work) -> Result<()> {
        let mut words = Batch::from_unchecked_bytes(Shape::word(code), words, work)?;
        let erasures = positions(code, &self.erasures)?;
        let _room = work.reserve(words.count(), "the words");
        let failed: Vec<_> = (0..words.count()).map(|_| AtomicBool::new(false)).collect();
        let radius = with_code!(code, code => {
            self.decode(code, &mut words, &erasures, &failed, output, work)
        })?;
        let failed = failed.iter().map(|failed| failed.load(Relaxed));
        match (!self.marks).then(|| Failures::among(failed)).flatten() {
            Some(failures) => Err(self.undecodable(code, failures, radius, work)),
            None => Ok(()),
        }
    }

    fn mark_bytes(&self) -> usize {
        if self.marks { size_of_val(&FAILED) } else { 0 }
    }

    /// Returns the radius.
    fn decode<S: Symbol>(
        &self,
        code: &Code<S>,
        words: &mut Batch,
        erasures: &[usize],
        failed: &[AtomicBool],
        output: &mut [u8],
        work: &Work,
    ) -> Result<usize> {
        let decoder = Decoder::new(code, &self.options);
        let radius = decoder.plan(erasures, work)?.radius;
        self.set_strays_aside(words, erasures, failed, work)?;
        let received = Received::hard(words.symbols(), erasures);
        decoder.decode_closest(received, output, work, |index, closest, share| {
            let (mark, word) = share.split_at_mut(self.mark_bytes());
            let corrected = match closest.filter(|_| !failed[index].load(Relaxed)) {
                Some(it) => {
                    write_symbols(
                        if self.gives_codewords { it.codeword } else { it.message },
                        word,
                    );
                    it.distance as i32
                }
                None => {
                    failed[index].store(true, Relaxed);
                    word.fill(0);
                    FAILED
                }
            };
            mark.copy_from_slice(&corrected.to_le_bytes()[..mark.len()]);
        })?;
        Ok(radius)
    }

    /// With marks, a word with a symbol outside the alphabet fails alone, and zeros keep its place.
    fn set_strays_aside(
        &self,
        words: &mut Batch,
        erasures: &[usize],
        failed: &[AtomicBool],
        work: &Work,
    ) -> Result<()> {
        if !self.marks {
            return words.refuse_strays(erasures);
        }
        let strays =
            words.strays(erasures).inspect(|&(index, ..)| failed[index].store(true, Relaxed));
        if strays.count() > 0 {
            let word_bytes = words.shape.length * words.shape.storage;
            let words = words.storage_mut(work).chunks_exact_mut(word_bytes).zip(failed);
            words.filter(|(_, failed)| failed.load(Relaxed)).for_each(|(word, _)| word.fill(0));
        }
        Ok(())
    }

    fn undecodable(&self, code: &AnyCode, failures: Failures, radius: usize, work: &Work) -> Error {
        let further = DecoderOptions { radius: Some(radius + 1), ..self.options.clone() };
        let is_served =
            plan(code, &further, &self.erasures, work).is_ok_and(|plan| plan.is_affordable(work));
        let way_out = match (is_served, failures.are_all()) {
            (true, true) => "; raise `radius`",
            (true, false) => "; raise `radius`, or add on_failure=mark to get the others",
            (false, true) => ", the largest that these options are served at",
            (false, false) => "; add on_failure=mark to get the others",
        };
        let complaint = format!("have no single closest codeword within radius {radius}{way_out}");
        failures.into_error(code, ErrorKind::Undecodable, &complaint)
    }
}
