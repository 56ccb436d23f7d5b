//! How words lie in a body: packed, interleaved, in another basis, with a short last one.
//!
//! A *frame* is one or more interleaved words, perhaps after their marks and before their mask.

use bytemuck::cast_slice_mut;

use super::spelling::{CCSDS_MODULUS, Spelling};
use super::{Batch, Shape};
use crate::algebra::code::{AnyCode, CodeSpec};
use crate::algebra::extension::symbol_bytes;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// What the user asks for. The default is whole words end to end.
#[derive(Clone, Copy)]
pub struct Framing {
    pub packs_bits: bool,
    /// The words in a frame.
    pub interleave: u32,
    /// Whether bytes are in CCSDS's dual basis.
    pub has_dual_basis: bool,
    /// Whether a short last word stands for one that is led by zeros.
    pub shortens_tail: bool,
}

impl Default for Framing {
    fn default() -> Self {
        Self { packs_bits: false, interleave: 1, has_dual_basis: false, shortens_tail: false }
    }
}

impl Framing {
    /// The most bytes that encoding up to `messages` bytes gives, with a mask for each frame if
    /// `has_masks`.
    pub fn encoded_bytes(self, code: &AnyCode, messages: usize, has_masks: bool) -> Result<usize> {
        let [from, to] = self.formats(code)?;
        let frames = messages / from.bytes() + usize::from(self.shortens_tail);
        Ok(frames.saturating_mul(Format { has_mask: has_masks, ..to }.bytes()))
    }

    /// Those of messages and of words, unless the options do not suit the code or one another.
    pub(super) fn formats(self, code: &AnyCode) -> Result<[Format<'_>; 2]> {
        let spelling = self.spelling(code)?;
        if self.interleave == 0 {
            let detail = "`interleave` is 0; give the words in a frame, 1 or more";
            return Err(Error::unsupported("/interleave", detail));
        }
        if let Some(detail) = self.objection_to_tail(code, spelling).filter(|_| self.shortens_tail)
        {
            return Err(Error::unsupported("/tail", detail));
        }
        Ok([Shape::message(code), Shape::word(code)].map(|shape| Format {
            code,
            shape,
            framing: self,
            spelling,
            unsent: 0,
            has_marks: false,
            has_mask: false,
        }))
    }

    fn spelling(self, code: &AnyCode) -> Result<Spelling> {
        let alphabet = code.parameters().alphabet;
        if self.has_dual_basis {
            let modulus = with_code!(code, code => code.field.modulus());
            let is_ccsds = modulus.iter().copied().eq((0..9).map(|i| CCSDS_MODULUS >> i & 1));
            let detail = "basis=ccsds needs symbols of GF(256) with the modulus 0x187, as the code \
                          `ccsds` has; use such a code, or leave `basis` out";
            return match alphabet == 256 && is_ccsds {
                true => Ok(Spelling::Dual),
                false => Err(Error::unsupported("/basis", detail)),
            };
        }
        if !self.packs_bits || alphabet == 256 {
            return Ok(Spelling::Bytes(symbol_bytes(alphabet)));
        }
        if !alphabet.is_power_of_two() {
            let detail = format!(
                "packing=bits needs an alphabet of 2^b symbols, and this code's has {alphabet}; \
                 leave `packing` out"
            );
            return Err(Error::unsupported("/packing", detail));
        }
        Ok(Spelling::Bits(alphabet.ilog2() as usize))
    }

    fn objection_to_tail(self, code: &AnyCode, spelling: Spelling) -> Option<&'static str> {
        if !matches!(code.spec(), CodeSpec::ReedSolomon(_)) {
            Some("tail=shorten needs a code of the family reed_solomon; use one, or pad the data")
        } else if self.interleave > 1 {
            Some("tail=shorten does not go with `interleave`; pad the data to whole frames")
        } else if spelling.bits() < 8 {
            Some(
                "tail=shorten does not go with symbols packed in fewer than 8 bits, as a word's \
                 bytes would not tell its length; pad the data, or leave `packing` out",
            )
        } else {
            None
        }
    }
}

/// The frames of one body.
#[derive(Clone, Copy)]
pub(super) struct Format<'a> {
    pub code: &'a AnyCode,
    pub shape: Shape,
    pub framing: Framing,
    pub spelling: Spelling,
    /// The zeros that lead a short word.
    pub unsent: usize,
    pub has_marks: bool,
    pub has_mask: bool,
}

/// What a body holds.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub frames: usize,
    /// The zeros that lead a short word after those frames, if there is one.
    pub tail: Option<usize>,
}

impl Format<'_> {
    /// The words in a frame.
    pub fn depth(&self) -> usize {
        self.framing.interleave as usize
    }

    /// Those of a frame, unsent ones included.
    pub fn symbols(&self) -> usize {
        self.depth() * self.shape.length
    }

    /// The bytes of a frame's marks, symbols and mask.
    pub fn parts(&self) -> [usize; 3] {
        [
            if self.has_marks { self.depth() * size_of::<i32>() } else { 0 },
            self.spelling.bytes(self.symbols() - self.unsent),
            if self.has_mask { self.symbols().div_ceil(8) } else { 0 },
        ]
    }

    /// Of a frame.
    pub fn bytes(&self) -> usize {
        self.parts().iter().sum()
    }

    pub fn bytes_of(&self, extent: Extent) -> usize {
        let tail = extent.tail.map_or(0, |unsent| Self { unsent, ..*self }.bytes());
        extent.frames * self.bytes() + tail
    }

    /// Whether it is whole words end to end, as [`Shape::bytes`] has them.
    pub fn is_plain(&self) -> bool {
        matches!(self.spelling, Spelling::Bytes(_))
            && (self.depth(), self.unsent, self.has_marks, self.has_mask) == (1, 0, false, false)
    }

    /// Whether each word is one string of bits, with no mask.
    pub fn is_packed(&self) -> bool {
        matches!(self.spelling, Spelling::Bits(_)) && self.depth() == 1 && !self.has_mask
    }

    pub fn extent(&self, body: &[u8]) -> Result<Extent> {
        let (frames, rest) = (body.len() / self.bytes(), body.len() % self.bytes());
        if rest == 0 {
            return Ok(Extent { frames, tail: None });
        }
        let sent = rest.saturating_sub(self.parts()[2]) * 8 / self.spelling.bits();
        let unsent = self.symbols() - sent;
        let is_short_word = self.framing.shortens_tail
            && unsent < self.code.parameters().k
            && Self { unsent, ..*self }.bytes() == rest;
        match is_short_word {
            true => Ok(Extent { frames, tail: Some(unsent) }),
            false => Err(Error::new(ErrorKind::WrongLength, self.misfit(body.len()))),
        }
    }

    fn misfit(&self, found: usize) -> String {
        let (Shape { noun, length, .. }, frame) = (self.shape, self.bytes());
        let mut contents = match self.spelling {
            Spelling::Bits(bits) => format!("{length} symbols of {bits} bits"),
            other => format!("{length} symbols of {}", other.bytes(1)),
        };
        let mut noun = noun;
        if self.depth() > 1 {
            (noun, contents) = ("a frame", format!("{} times {contents}", self.depth()));
        }
        if self.has_mask {
            contents = format!("{contents}, and {} bytes of mask", self.parts()[2]);
        }
        let may_shorten = self.framing.objection_to_tail(self.code, self.spelling).is_none();
        let otherwise = if self.framing.shortens_tail {
            let least = length + 1 - self.code.parameters().k;
            format!(", or end in a short one of whole symbols, at least {least}")
        } else if may_shorten {
            ", or add tail=shorten".to_owned()
        } else {
            String::new()
        };
        format!(
            "the body has {found} bytes, and {noun} has {frame} ({contents}); send whole ones, \
             such as {} bytes{otherwise}",
            found.next_multiple_of(frame)
        )
    }

    /// The words of whole frames. The caller must look for [strays](Batch::strays).
    pub fn read<'b>(&self, frames: &'b [u8], work: &Work) -> Batch<'b> {
        if self.is_plain() {
            return Batch::from_unchecked_bytes(self.shape, frames, work);
        }
        let mut words = self.zeros(frames, work);
        let storage = words.storage_mut(work);
        with_code!(self.code, code => {
            self.read_frames(&code.field, frames, cast_slice_mut(storage), work);
        });
        words
    }

    /// Fills whole frames, but for their marks, with the words that `fill` writes in the algebra's
    /// storage.
    pub fn fill(
        &self,
        frames: &mut [u8],
        work: &Work,
        fill: &mut dyn FnMut(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        if self.is_plain() {
            return Batch::fill_bytes(self.shape, frames, work, fill);
        }
        let mut words = self.zeros(frames, work);
        fill(words.storage_mut(work))?;
        with_code!(self.code, code => self.write_frames(&code.field, words.symbols(), frames, work));
        Ok(())
    }

    fn zeros(&self, frames: &[u8], work: &Work) -> Batch<'static> {
        Batch::zeros(self.shape, frames.len() / self.bytes() * self.depth(), work)
    }

    /// The symbols of a frame that wait between two of its forms.
    fn woven_len(&self, frames: &[u8]) -> usize {
        if self.depth() > 1 && !frames.is_empty() { self.symbols() } else { 0 }
    }

    fn read_frames<S: Symbol>(
        &self,
        field: &Field<S>,
        frames: &[u8],
        words: &mut [S],
        work: &Work,
    ) {
        let _room = work.reserve(self.woven_len(frames) * (size_of::<S>() + 4), "a frame");
        let ([marks, len, _], mut woven) = (self.parts(), vec![S::ZERO; self.woven_len(frames)]);
        let words = words.chunks_exact_mut(self.symbols());
        for (frame, words) in frames.chunks_exact(self.bytes()).zip(words) {
            work.check();
            if woven.is_empty() {
                self.spelling.read(&frame[marks..][..len], &mut words[self.unsent..]);
            } else {
                self.spelling.read(&frame[marks..][..len], &mut woven);
                field.transpose(words, &woven, self.depth());
            }
        }
    }

    fn write_frames<S: Symbol>(
        &self,
        field: &Field<S>,
        words: &[S],
        frames: &mut [u8],
        work: &Work,
    ) {
        let _room = work.reserve(self.woven_len(frames) * (size_of::<S>() + 4), "a frame");
        let ([marks, len, _], mut woven) = (self.parts(), vec![S::ZERO; self.woven_len(frames)]);
        let words = words.chunks_exact(self.symbols());
        for (frame, words) in frames.chunks_exact_mut(self.bytes()).zip(words) {
            work.check();
            if woven.is_empty() {
                self.spelling.write(&words[self.unsent..], &mut frame[marks..][..len]);
            } else {
                field.transpose(&mut woven, words, self.shape.length);
                self.spelling.write(&woven, &mut frame[marks..][..len]);
            }
        }
    }
}
