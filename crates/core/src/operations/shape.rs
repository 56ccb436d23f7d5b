//! What a message, a word or a syndrome must be like.

use std::fmt::Display;

use crate::algebra::code::AnyCode;
use crate::algebra::extension::symbol_bytes;
use crate::algebra::{Error, ErrorKind, Result};
use crate::with_code;

#[derive(Clone, Copy)]
pub struct Shape {
    /// As in "a message".
    pub noun: &'static str,
    pub length: usize,
    pub alphabet: u64,
    /// The bytes of a symbol in the algebra. A subfield subcode has those of its larger field.
    pub(super) storage: usize,
}

impl Shape {
    pub fn message(code: &AnyCode) -> Self {
        Self { noun: "a message", length: code.parameters().k, ..Self::word(code) }
    }

    pub fn word(code: &AnyCode) -> Self {
        let storage = symbol_bytes(with_code!(code, code => code.field.order()));
        let parameters = code.parameters();
        Self { noun: "a word", length: parameters.n, alphabet: parameters.alphabet, storage }
    }

    pub fn syndrome(code: &AnyCode) -> Self {
        let length = code.parameters().n - code.parameters().k;
        Self { noun: "a syndrome", length, ..Self::word(code) }
    }

    /// The size of one as bytes, with each symbol little-endian in the fewest that hold the alphabet.
    pub fn bytes(self) -> usize {
        self.length * symbol_bytes(self.alphabet)
    }

    /// Whether those bytes are the algebra's own, so that it can work on them in place.
    pub(super) fn is_native(self) -> bool {
        cfg!(target_endian = "little") && self.storage == symbol_bytes(self.alphabet)
    }

    /// Checks the word that stands at `pointer`. It is `i64`, so that −1 or 2^32 is a symbol out of
    /// range and not a wrong type.
    pub(super) fn check(self, word: &[i64], pointer: &dyn Display) -> Result<()> {
        let (Self { noun, length, alphabet, .. }, found) = (self, word.len());
        if found != length {
            let detail =
                format!("{noun} of this code has {length} symbols, not {found}; send {length}");
            return Err(Error::new(ErrorKind::WrongLength, detail).at(pointer.to_string()));
        }
        let Some(at) = word.iter().position(|&symbol| symbol as u64 >= alphabet) else {
            return Ok(());
        };
        let (symbol, top) = (word[at], alphabet - 1);
        let detail = format!(
            "the symbol at position {at} is {symbol}, outside the alphabet; use 0 to {top}"
        );
        Err(Error::new(ErrorKind::SymbolOutOfRange, detail).at(format!("{pointer}/{at}")))
    }
}
