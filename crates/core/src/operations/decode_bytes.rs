//! Decoding a body of frames, straight into the caller's bytes.

use std::ops::RangeInclusive;

use bytemuck::cast_slice_mut;

use super::answers::{Answers, OnFailure, Reporting};
use super::failures::Failures;
use super::framing::Format;
use super::runs::{Job, Run, in_runs};
use super::{Batch, erasures};
use crate::algebra::code::{AnyCode, Code};
use crate::algebra::decode::{
    Candidate, Decoder, DecoderOptions, MaskedDecoder, PackedDecoder, Put, PutPacked, Received,
    is_due_to_erasures, plan,
};
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

#[derive(Default)]
pub struct ByteDecoding {
    pub options: DecoderOptions,
    /// Of every word.
    pub erasures: Vec<RangeInclusive<i64>>,
    /// Whether each frame is followed by a mask of its own erasures.
    pub has_masks: bool,
    pub reporting: Reporting,
}

impl ByteDecoding {
    /// The bytes that decoding these words writes.
    pub fn output_bytes(&self, code: &AnyCode, words: &[u8]) -> Result<usize> {
        let answers = Answers::new(code, &self.reporting)?;
        Ok(answers.format.bytes_of(self.format(code)?.extent(words)?))
    }

    /// Writes all of `output`, which must be as long as [`Self::output_bytes`].
    pub fn run(&self, code: &AnyCode, words: &[u8], output: &mut [u8], work: &Work) -> Result<()> {
        let (format, answers) = (self.format(code)?, Answers::new(code, &self.reporting)?);
        let erasures = &erasures::listed(code, &self.erasures)?;
        let (radius, failed) = with_code!(code, code => {
            let decoder = &Decoder::new(code, &self.options);
            let plan = decoder.plan(erasures, work)?;
            let masked = self.has_masks.then(|| MaskedDecoder::new(code, &self.options, work));
            let stays_packed = format.is_packed() && erasures.is_empty();
            let packed = stays_packed.then(|| PackedDecoder::new(code, &plan, work)).flatten();
            let frames = FrameDecoder { request: self, code, decoder, masked, packed, erasures, answers };
            let job = &|run: Run, work: &Work| frames.decode(run, work);
            let job = if frames.packed.is_some() { Job::OnOneThread(job) } else { Job::Sharing(job) };
            (plan.radius, in_runs([format, answers.format], words, output, work, job)?)
        });
        match (!self.marks()).then(|| Failures::among(failed.into_iter())).flatten() {
            Some(failures) => Err(self.undecodable(code, failures, erasures, radius, work)),
            None => Ok(()),
        }
    }

    fn format<'a>(&self, code: &'a AnyCode) -> Result<Format<'a>> {
        let [_, words] = self.reporting.framing.formats(code)?;
        Ok(Format { has_mask: self.has_masks, ..words })
    }

    fn marks(&self) -> bool {
        self.reporting.on_failure != OnFailure::Error
    }

    fn undecodable(
        &self,
        code: &AnyCode,
        failures: Failures,
        erasures: &[usize],
        radius: usize,
        work: &Work,
    ) -> Error {
        let further = DecoderOptions { radius: Some(radius + 1), ..self.options.clone() };
        let is_served = !self.has_masks
            && with_code!(code, code => plan(code, &further, erasures, work))
                .is_ok_and(|plan| plan.is_affordable(work));
        let way_out = match (is_served, failures.are_all()) {
            (true, true) => "; raise `radius`",
            (true, false) => "; raise `radius`, or add on_failure=mark to get the others",
            (false, true) if self.has_masks => "",
            (false, true) => ", the largest that these options are served at",
            (false, false) => "; add on_failure=mark to get the others",
        };
        let reach = match self.has_masks {
            true => "the radius that their masks leave, or have too many erasures".to_owned(),
            false => format!("radius {radius}"),
        };
        let complaint = format!("have no single closest codeword within {reach}{way_out}");
        failures.into_error(code, ErrorKind::Undecodable, &complaint)
    }
}

struct FrameDecoder<'a, 'c, S: Symbol> {
    request: &'a ByteDecoding,
    code: &'c Code<S>,
    decoder: &'a Decoder<'c, S>,
    masked: Option<MaskedDecoder<'c, S>>,
    packed: Option<PackedDecoder<'c, S>>,
    /// Of every word.
    erasures: &'a [usize],
    answers: Answers<'a>,
}

impl<S: Symbol> FrameDecoder<'_, '_, S> {
    fn decode(&self, run: Run, work: &Work) -> Result<Vec<bool>> {
        let Run { first, from, to, input, output } = run;
        if let Some(packed) = self.packed.as_ref().filter(|_| from.unsent == 0) {
            let unpack = &|word: &[u8], symbols: &mut [S]| from.spelling.read(word, symbols);
            let decode = &|put: &mut PutPacked| packed.decode(input, unpack, work, put);
            return Ok(self.answers.write_packed(input, output, work, decode));
        }
        let (received, n) = (from.read(input, work), self.code.parameters.n);
        let own = from.has_mask.then(|| erasures::of_each(&from, input, self.erasures, work));
        let mut words = received.view();
        if let Some(own) = &own {
            let symbols = cast_slice_mut::<u8, S>(words.storage_mut(work));
            for (index, word) in symbols.chunks_exact_mut(n).enumerate() {
                own.of(index).iter().for_each(|&position| word[position] = S::ZERO);
            }
        }
        let is_stray = self.set_strays_aside(&mut words, first, work)?;
        let words = words.symbols::<S>();
        self.answers.in_format(to).write(received.symbols(), output, work, &mut |shares, put| {
            let put = &|index: usize, answer: Option<Candidate<S>>, share: &mut [S]| {
                put(index, answer.filter(|_| is_stray.get(index) != Some(&true)), share);
            };
            if from.unsent > 0 {
                let erasures = own.as_ref().map_or(self.erasures, |own| own.of(0));
                return self.decode_short(words, from.unsent, erasures, shares, work, put);
            }
            match self.masked.as_ref().zip(own.as_ref()) {
                Some((masked, own)) => masked.decode_closest(words, own, shares, work, put),
                None => {
                    let received = Received::hard(words, self.erasures);
                    self.decoder.decode_closest(received, shares, work, put)
                }
            }
        })
    }

    /// With marks, a word with a symbol outside the alphabet fails alone, and zeros keep its place.
    /// Tells which those are, or nothing if there is none.
    fn set_strays_aside(&self, words: &mut Batch, first: usize, work: &Work) -> Result<Vec<bool>> {
        let mut is_stray = Vec::new();
        if !self.request.marks() {
            return words.refuse_strays(first, self.erasures).map(|()| is_stray);
        }
        for (index, ..) in words.strays(self.erasures) {
            is_stray.resize(index, false);
            is_stray.push(true);
        }
        if !is_stray.is_empty() {
            let word_bytes = words.shape.length * words.shape.storage;
            let words = words.storage_mut(work).chunks_exact_mut(word_bytes).zip(&is_stray);
            words.filter(|(_, is_stray)| **is_stray).for_each(|(word, _)| word.fill(0));
        }
        Ok(is_stray)
    }

    /// One word, of which only the codewords that start with its `unsent` zeros can have been sent.
    fn decode_short(
        &self,
        word: &[S],
        unsent: usize,
        erasures: &[usize],
        share: &mut [S],
        work: &Work,
        put: &Put<S>,
    ) -> Result<()> {
        let erasures: Vec<usize> = erasures.iter().copied().filter(|&at| at >= unsent).collect();
        let decoded = match self.decoder.decode(Received::hard(word, &erasures), work) {
            Err(error) if self.request.has_masks && is_due_to_erasures(&error) => None,
            decoded => Some(decoded?),
        };
        let candidates = decoded.iter().flat_map(|decoded| decoded.candidates(0));
        let mut candidates = candidates.filter(|it| is_zero(&it.codeword[..unsent]));
        let (closest, next) = (candidates.next(), candidates.next());
        put(0, closest.filter(|it| next.is_none_or(|next| next.distance > it.distance)), share);
        Ok(())
    }
}
