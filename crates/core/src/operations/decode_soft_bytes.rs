//! Decoding a body of LLRs, straight into the caller's bytes.
//!
//! The body has the frames of a body of words, with an LLR in place of each bit and no padding.

use std::borrow::Cow;

use super::answers::{Answers, OnFailure, Reporting};
use super::decode_soft::bits;
use super::failures::Failures;
use super::framing::{Extent, Format};
use super::runs::{Job, Run, in_runs};
use super::spelling::{DUAL_LABELS, Spelling};
use crate::algebra::code::AnyCode;
use crate::algebra::decode::{Likelihoods, Reliabilities, SoftDecoder, SoftOptions};
use crate::algebra::field::Symbol;
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

#[derive(Clone, Copy, PartialEq)]
pub enum LlrType {
    /// Little-endian.
    F32,
    /// A signed byte.
    Eighths,
}

impl LlrType {
    fn bytes(self) -> usize {
        match self {
            Self::F32 => size_of::<f32>(),
            Self::Eighths => 1,
        }
    }

    fn read(self, bytes: &[u8], llrs: &mut Vec<f32>) {
        match self {
            Self::F32 => llrs.extend(bytes.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it))),
            Self::Eighths => llrs.extend(bytes.iter().map(|&byte| f32::from(byte as i8) / 8.0)),
        }
    }
}

pub struct SoftByteDecoding {
    pub options: SoftOptions,
    pub llr: LlrType,
    pub reporting: Reporting,
}

impl SoftByteDecoding {
    /// The bytes that decoding these LLRs writes.
    pub fn output_bytes(&self, code: &AnyCode, body: &[u8]) -> Result<usize> {
        let (_, extent) = self.frames(code, body)?;
        Ok(Answers::new(code, &self.reporting)?.format.bytes_of(extent))
    }

    /// Writes all of `output`, which must be as long as [`Self::output_bytes`].
    pub fn run(&self, code: &AnyCode, body: &[u8], output: &mut [u8], work: &Work) -> Result<()> {
        let ((from, extent), answers) =
            (self.frames(code, body)?, Answers::new(code, &self.reporting)?);
        let failed = with_code!(code, code => {
            let decoder = &SoftDecoder::new(code, &self.options, work)?;
            let words = decoder.run_len(extent.frames * from.depth(), work);
            let decode = |run: Run, work: &Work| self.decode(decoder, answers, run, work);
            in_runs([from, answers.format], body, output, work, Job::Bounded(words, &decode))?
        });
        let Some(failures) = Failures::among(failed.into_iter()).filter(|_| !self.marks()) else {
            return Ok(());
        };
        let way_out = match failures.are_all() {
            true => ", and check that a positive LLR means 0",
            false => ", or add on_failure=mark to get the others",
        };
        let complaint = format!(
            "have no single likeliest candidate; raise `list_size` or `test_positions`{way_out}"
        );
        Err(failures.into_error(code, ErrorKind::Undecodable, &complaint))
    }

    fn marks(&self) -> bool {
        self.reporting.on_failure != OnFailure::Error
    }

    fn frames<'a>(&self, code: &'a AnyCode, body: &[u8]) -> Result<(Format<'a>, Extent)> {
        let (bits, size) = (bits(code.parameters(), "/llr")?, self.llr.bytes());
        let [_, words] = self.reporting.framing.formats(code)?;
        let format = Format { spelling: Spelling::Bytes(bits * size), ..words };
        let extent = format.extent(body).map_err(|mut error| {
            error.detail += &format!("; a symbol is {bits} LLRs of {size} bytes, as `llr` sets");
            error
        })?;
        Ok((format, extent))
    }

    /// Tells for each word of a run whether it has failed.
    fn decode<S: Symbol>(
        &self,
        decoder: &SoftDecoder<S>,
        answers: Answers,
        run: Run,
        work: &Work,
    ) -> Result<Vec<bool>> {
        let Run { first, from, to, input, output } = run;
        if input.is_empty() {
            return Ok(Vec::new());
        }
        let (alphabet, count) = (from.shape.alphabet, input.len() / from.bytes() * from.depth());
        let word_len = from.shape.length * alphabet.ilog2() as usize;
        let _room = work.reserve(
            count * (word_len * size_of::<f32>() + from.shape.length * size_of::<S>()),
            "the LLRs",
        );
        let mut llrs = self.read(&from, input);
        let is_void = self.set_nans_aside(&mut llrs, word_len, first)?;
        let labels = from.framing.has_dual_basis.then_some(&DUAL_LABELS);
        let words = Likelihoods::new(Reliabilities::Llrs(&llrs), alphabet).labelled(labels);
        let decoded = decoder.decode_likelihoods(words, work)?;
        answers.in_format(to).write(&decoded.hard_decisions(), output, work, &mut |shares, put| {
            for (word, share) in shares.chunks_exact_mut(shares.len() / count).enumerate() {
                put(word, decoded.likeliest(word).filter(|_| !is_void[word]), share);
            }
            Ok(())
        })
    }

    /// The words of whole frames, end to end. The zeros that lead a short word are certain.
    fn read<'b>(&self, format: &Format, frames: &'b [u8]) -> Cow<'b, [f32]> {
        if self.llr == LlrType::F32
            && format.is_plain()
            && cfg!(target_endian = "little")
            && let Ok(llrs) = bytemuck::try_cast_slice(frames)
        {
            return Cow::Borrowed(llrs);
        }
        let (symbol_bytes, size) = (format.spelling.bytes(1), self.llr.bytes());
        let mut llrs = vec![f32::INFINITY; format.unsent * symbol_bytes / size];
        llrs.reserve_exact(frames.len() / size);
        if format.depth() == 1 {
            self.llr.read(frames, &mut llrs);
            return Cow::Owned(llrs);
        }
        for frame in frames.chunks_exact(format.bytes()) {
            for word in 0..format.depth() {
                let symbols = frame.chunks_exact(symbol_bytes).skip(word).step_by(format.depth());
                symbols.for_each(|symbol| self.llr.read(symbol, &mut llrs));
            }
        }
        Cow::Owned(llrs)
    }

    /// With marks, a word that holds a NaN fails alone. Tells which words do.
    fn set_nans_aside(
        &self,
        llrs: &mut Cow<[f32]>,
        word_len: usize,
        first: usize,
    ) -> Result<Vec<bool>> {
        // With no early exit, it takes whole vectors.
        let has_nan = |word: &[f32]| word.iter().fold(false, |found, llr| found | llr.is_nan());
        let is_void: Vec<bool> = llrs.chunks_exact(word_len).map(has_nan).collect();
        let Some(word) = is_void.iter().position(|&is_void| is_void) else {
            return Ok(is_void);
        };
        if self.marks() {
            llrs.to_mut().iter_mut().filter(|llr| llr.is_nan()).for_each(|llr| *llr = 0.0);
            return Ok(is_void);
        }
        let at = llrs[word * word_len..].iter().take_while(|llr| !llr.is_nan()).count();
        let detail = format!(
            "LLR {at} of word {} is NaN; give 0 for a bit of which nothing is known, and check \
             that the body holds little-endian f32",
            first + word
        );
        Err(Error::new(ErrorKind::SymbolOutOfRange, detail).in_words(vec![first + word]))
    }
}
