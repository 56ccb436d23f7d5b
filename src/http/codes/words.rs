//! Words in JSON: checked on the way in, and written row by row on the way out.
//!
//! They are read as `i64`, so that −1 or 2^32 is a symbol out of range and not a wrong type.

use std::fmt::Display;

use serde::{Serialize, Serializer};

use crate::algebra::code::Parameters;
use crate::algebra::field::Symbol;
use crate::service::{ErrorCode, Result};

/// What a word must be like.
#[derive(Clone, Copy)]
pub struct Shape {
    /// As in "a message".
    pub noun: &'static str,
    pub length: usize,
    pub alphabet: u64,
}

impl Shape {
    pub fn message(parameters: &Parameters) -> Self {
        Self { noun: "a message", length: parameters.k, alphabet: parameters.alphabet }
    }

    pub fn word(parameters: &Parameters) -> Self {
        Self { noun: "a word", length: parameters.n, alphabet: parameters.alphabet }
    }

    pub fn syndrome(parameters: &Parameters) -> Self {
        Self {
            noun: "a syndrome",
            length: parameters.n - parameters.k,
            alphabet: parameters.alphabet,
        }
    }

    /// Checks the word that stands at `pointer` in the request.
    pub fn check(self, word: &[i64], pointer: &dyn Display) -> Result<()> {
        let Self { noun, length, .. } = self;
        if word.len() != length {
            let found = word.len();
            let detail =
                format!("{noun} of this code has {length} symbols, not {found}; send {length}");
            return Err(ErrorCode::WrongLength.because(detail).at(pointer.to_string()));
        }
        match word.iter().position(|&symbol| symbol as u64 >= self.alphabet) {
            None => Ok(()),
            Some(at) => {
                let (symbol, top) = (word[at], self.alphabet - 1);
                let detail = format!(
                    "the symbol at position {at} is {symbol}, outside the alphabet; use 0 to {top}"
                );
                Err(ErrorCode::SymbolOutOfRange.because(detail).at(format!("{pointer}/{at}")))
            }
        }
    }
}

/// Checked words, end to end in a code's storage.
pub fn flatten<'a, S: Symbol>(words: impl Iterator<Item = &'a [i64]> + Clone) -> Vec<S> {
    let mut symbols = Vec::with_capacity(words.clone().map(<[_]>::len).sum());
    for word in words {
        symbols.extend(word.iter().map(|&symbol| S::from_u64(symbol as u64)));
    }
    symbols
}

pub fn widen<S: Symbol>(symbols: &[S]) -> Vec<u32> {
    symbols.iter().map(|symbol| symbol.get()).collect()
}

/// Numbers end to end, written as an array of arrays of `width`.
pub struct Rows {
    pub numbers: Vec<u32>,
    pub width: usize,
}

impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.numbers.chunks(self.width))
    }
}
