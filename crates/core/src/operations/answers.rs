//! What a decoder's results become in bytes: messages or codewords, marks, and failed words.

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use bytemuck::cast_slice_mut;

use super::Framing;
use super::framing::Format;
use crate::algebra::code::{AnyCode, copy_bits};
use crate::algebra::decode::{Candidate, Put, PutPacked};
use crate::algebra::field::Symbol;
use crate::algebra::{Error, Result, Work};
use crate::with_code;

/// The mark of a word that failed. Any other is the number of errors corrected.
const FAILED: i32 = -1;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum OnFailure {
    /// The whole request fails.
    #[default]
    Error,
    /// Each word has a mark, and one that fails gives zeros.
    Mark,
    /// The same, but it gives what was received.
    Keep,
}

#[derive(Clone, Copy, Default)]
pub struct Reporting {
    pub framing: Framing,
    /// Whether each word gives its codeword, and not that one's message.
    pub gives_codewords: bool,
    pub on_failure: OnFailure,
}

/// What stands for a word that failed.
#[derive(Clone, Copy)]
enum Substitute<'a> {
    Zeros,
    Received,
    ReceivedAt(&'a [u32]),
}

/// Calls a [`Put`] once for each word, with its equal share of the symbols.
pub(super) type Decode<'a, S> = dyn FnMut(&mut [S], &Put<S>) -> Result<()> + 'a;

#[derive(Clone, Copy)]
pub(super) struct Answers<'a> {
    pub format: Format<'a>,
    gives_codewords: bool,
    substitute: Substitute<'a>,
}

impl<'a> Answers<'a> {
    pub fn new(code: &'a AnyCode, reporting: &Reporting) -> Result<Self> {
        let Reporting { framing, gives_codewords, on_failure } = *reporting;
        let format = framing.formats(code)?[usize::from(gives_codewords)];
        let substitute = match on_failure {
            OnFailure::Error | OnFailure::Mark => Substitute::Zeros,
            OnFailure::Keep if gives_codewords => Substitute::Received,
            OnFailure::Keep => {
                let detail = "on_failure=keep gives a failed word's message as it was received, \
                              which needs a systematic code; use one, or add output=codeword";
                let positions = with_code!(code, code => code.encoder.information_set());
                let refusal = || Error::unsupported("/on_failure", detail);
                Substitute::ReceivedAt(positions.ok_or_else(refusal)?)
            }
        };
        let format = Format { has_marks: on_failure != OnFailure::Error, ..format };
        Ok(Self { format, gives_codewords, substitute })
    }

    /// The same for a run's own format.
    pub fn in_format(self, format: Format<'a>) -> Self {
        Self { format, ..self }
    }

    /// Writes the answers to whole frames of `received` words, and tells which have failed.
    pub fn write<S: Symbol>(
        &self,
        received: &[S],
        output: &mut [u8],
        work: &Work,
        decode: &mut Decode<S>,
    ) -> Result<Vec<bool>> {
        let n = self.format.code.parameters().n;
        let _room = work.reserve(received.len() / n * (size_of::<i32>() + 1), "the words");
        let marks: Vec<_> = (0..received.len() / n).map(|_| AtomicI32::new(FAILED)).collect();
        let put = |index: usize, answer: Option<Candidate<S>>, share: &mut [S]| {
            let word = &received[index * n..][..n];
            match (answer, self.substitute) {
                (Some(Candidate { message, codeword, distance, .. }), _) => {
                    share.copy_from_slice(if self.gives_codewords { codeword } else { message });
                    marks[index].store(distance as i32, Relaxed);
                }
                (None, Substitute::Zeros) => share.fill(S::ZERO),
                (None, Substitute::Received) => share.copy_from_slice(word),
                (None, Substitute::ReceivedAt(positions)) => {
                    share.iter_mut().zip(positions).for_each(|(to, &at)| *to = word[at as usize]);
                }
            }
        };
        self.format.fill(output, work, &mut |storage| decode(cast_slice_mut(storage), &put))?;
        let marks: Vec<i32> = marks.into_iter().map(AtomicI32::into_inner).collect();
        Ok(self.write_marks(&marks, output))
    }

    /// The same for [packed](Format::is_packed) words of a code whose messages come first in them.
    pub fn write_packed(
        &self,
        received: &[u8],
        output: &mut [u8],
        work: &Work,
        decode: &dyn Fn(&mut PutPacked),
    ) -> Vec<bool> {
        let Format { code, shape, spelling, .. } = self.format;
        let (len, [mark, symbols, _]) = (spelling.bytes(code.parameters().n), self.format.parts());
        let _room = work.reserve(received.len() / len * (size_of::<i32>() + 1), "the words");
        let mut marks = vec![FAILED; received.len() / len];
        decode(&mut |index, answer| {
            let share = &mut output[index * (mark + symbols) + mark..][..symbols];
            let source = match (answer, self.substitute) {
                (Some((codeword, distance)), _) => {
                    marks[index] = distance as i32;
                    codeword
                }
                (None, Substitute::Zeros) => return share.fill(0),
                (None, _) => &received[index * len..],
            };
            copy_bits(share, source, shape.length * spelling.bits());
        });
        self.write_marks(&marks, output)
    }

    /// Tells which words have failed.
    fn write_marks(&self, marks: &[i32], output: &mut [u8]) -> Vec<bool> {
        if self.format.has_marks {
            let frames = output.chunks_exact_mut(self.format.bytes());
            for (frame, marks) in frames.zip(marks.chunks_exact(self.format.depth())) {
                for (bytes, mark) in frame.as_chunks_mut().0.iter_mut().zip(marks) {
                    *bytes = mark.to_le_bytes();
                }
            }
        }
        marks.iter().map(|&mark| mark == FAILED).collect()
    }
}
