//! Words of one shape in the algebra's storage, and their ways to and from numbers and bytes.

use std::fmt;

use super::Shape;
use crate::algebra::extension::symbol_bytes;
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;
use crate::algebra::{Error, ErrorKind, Result, Work};

/// Evaluates `body` with `S` as the unsigned integer of this many bytes.
macro_rules! with_storage {
    ($bytes:expr, $S:ident => $body:expr) => {
        match $bytes {
            1 => {
                type $S = u8;
                $body
            }
            2 => {
                type $S = u16;
                $body
            }
            _ => {
                type $S = u32;
                $body
            }
        }
    };
}

/// Every symbol of one that is handed out lies in the alphabet.
pub struct Batch<'a> {
    pub(super) shape: Shape,
    count: usize,
    storage: Storage<'a>,
}

enum Storage<'a> {
    Borrowed(&'a [u8]),
    /// The widest storage, so that it is aligned for all.
    Owned {
        cells: Vec<u32>,
        _room: Reservation,
    },
}

impl<'a> Batch<'a> {
    /// `locate` gives the pointer to the word of an index, for an error.
    pub fn from_numbers(
        shape: Shape,
        words: &[Vec<i64>],
        locate: &dyn Fn(usize) -> String,
        work: &Work,
    ) -> Result<Self> {
        for (index, word) in words.iter().enumerate() {
            shape.check(word, &fmt::from_fn(|out| out.write_str(&locate(index))))?;
        }
        Ok(Self::from_checked(shape, &mut words.iter().map(Vec::as_slice), work))
    }

    /// The one word that stands at `pointer`.
    pub fn from_word(shape: Shape, word: &[i64], pointer: &str, work: &Work) -> Result<Self> {
        shape.check(word, &pointer)?;
        Ok(Self::from_checked(shape, &mut [word].into_iter(), work))
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn to_numbers(&self) -> Vec<u32> {
        with_storage!(self.shape.storage, S => widen(self.symbols::<S>()))
    }

    pub(super) fn zeros(shape: Shape, count: usize, work: &Work) -> Self {
        let bytes = count * shape.length * shape.storage;
        let _room = work.reserve(bytes, "the words");
        let cells = vec![0; bytes.div_ceil(size_of::<u32>())];
        Self { shape, count, storage: Storage::Owned { cells, _room } }
    }

    pub(super) fn from_checked(
        shape: Shape,
        words: &mut dyn ExactSizeIterator<Item = &[i64]>,
        work: &Work,
    ) -> Self {
        let mut batch = Self::zeros(shape, words.len(), work);
        with_storage!(shape.storage, S => {
            let slots = bytemuck::cast_slice_mut::<u8, S>(batch.storage_mut(work));
            for (slots, word) in slots.chunks_mut(shape.length.max(1)).zip(words) {
                slots.iter_mut().zip(word).for_each(|(slot, &symbol)| *slot = symbol as S);
            }
        });
        batch
    }

    /// Whole words, with symbols as [`Shape::bytes`] has them. It copies them only if it must. The
    /// caller must look for [strays](Self::strays).
    pub(super) fn from_unchecked_bytes(shape: Shape, bytes: &'a [u8], work: &Work) -> Self {
        let count = bytes.len() / shape.bytes();
        if works_in_place(shape, bytes) {
            return Self { shape, count, storage: Storage::Borrowed(bytes) };
        }
        let mut batch = Self::zeros(shape, count, work);
        with_storage!(shape.storage, S => {
            let symbols = bytemuck::cast_slice_mut(batch.storage_mut(work));
            read_symbols::<S>(bytes, symbols, symbol_bytes(shape.alphabet));
        });
        batch
    }

    /// Fills `bytes` with the words that `fill` writes in the algebra's storage.
    pub(super) fn fill_bytes(
        shape: Shape,
        bytes: &mut [u8],
        work: &Work,
        fill: &mut dyn FnMut(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        if works_in_place(shape, bytes) {
            return fill(bytes);
        }
        let mut batch = Self::zeros(shape, bytes.len() / shape.bytes(), work);
        fill(batch.storage_mut(work))?;
        with_storage!(shape.storage, S => write_symbols(batch.symbols::<S>(), bytes));
        Ok(())
    }

    /// `S` must be the shape's storage.
    pub(super) fn symbols<S: Symbol>(&self) -> &[S] {
        assert_eq!(size_of::<S>(), self.shape.storage);
        match &self.storage {
            Storage::Borrowed(bytes) => bytemuck::cast_slice(bytes),
            Storage::Owned { cells, .. } => {
                &bytemuck::cast_slice(cells)[..self.count * self.shape.length]
            }
        }
    }

    /// The same words, which are copied only if they are changed.
    pub(super) fn view(&self) -> Batch<'_> {
        let bytes =
            with_storage!(self.shape.storage, S => bytemuck::cast_slice(self.symbols::<S>()));
        let Self { shape, count, .. } = *self;
        Batch { shape, count, storage: Storage::Borrowed(bytes) }
    }

    pub(super) fn storage_mut(&mut self, work: &Work) -> &mut [u8] {
        if let Storage::Borrowed(bytes) = self.storage {
            *self = Self::zeros(self.shape, self.count, work);
            self.storage_mut(work).copy_from_slice(bytes);
        }
        let Storage::Owned { cells, .. } = &mut self.storage else {
            unreachable!("borrowed words have just been copied");
        };
        &mut bytemuck::cast_slice_mut(cells)[..self.count * self.shape.length * self.shape.storage]
    }

    /// For each word with a symbol outside the alphabet, its index, the first such position and the
    /// symbol there. The positions in `erasures` may hold anything.
    pub(super) fn strays(&self, erasures: &[usize]) -> impl Iterator<Item = (usize, usize, u32)> {
        let Shape { length, alphabet, storage, .. } = self.shape;
        let any = alphabet < 1 << (8 * storage)
            && with_storage!(storage, S => largest(self.symbols::<S>())) >= alphabet;
        let mut is_erased = vec![false; if any { length } else { 0 }];
        erasures.iter().filter(|_| any).for_each(|&position| is_erased[position] = true);
        (0..if any { self.count } else { 0 }).filter_map(move |index| {
            let symbol =
                |at: usize| with_storage!(storage, S => self.symbols::<S>()[index * length + at].get());
            let at = (0..length).find(|&at| u64::from(symbol(at)) >= alphabet && !is_erased[at])?;
            Some((index, at, symbol(at)))
        })
    }

    /// `first` is the index in the body of its first word.
    pub(super) fn refuse_strays(&self, first: usize, erasures: &[usize]) -> Result<()> {
        let Some((index, at, symbol)) = self.strays(erasures).next() else {
            return Ok(());
        };
        let index = first + index;
        let word = if first + self.count > 1 { format!(" of word {index}") } else { String::new() };
        let alphabet = self.shape.alphabet;
        let detail = format!(
            "the symbol at position {at}{word} is {symbol}, and the alphabet has {alphabet} values; \
             use 0 to {}",
            alphabet - 1
        );
        Err(Error::new(ErrorKind::SymbolOutOfRange, detail).in_words(vec![index]))
    }
}

fn works_in_place(shape: Shape, bytes: &[u8]) -> bool {
    shape.is_native() && bytes.as_ptr().addr().is_multiple_of(shape.storage)
}

fn largest<S: Symbol>(symbols: &[S]) -> u64 {
    symbols.iter().fold(S::ZERO, |most, &symbol| most.max(symbol)).to_u64()
}

pub(super) fn widen<S: Symbol>(symbols: &[S]) -> Vec<u32> {
    symbols.iter().map(|symbol| symbol.get()).collect()
}

pub(super) fn read_symbols<S: Symbol>(bytes: &[u8], symbols: &mut [S], width: usize) {
    if cfg!(target_endian = "little") && width == size_of::<S>() {
        return bytemuck::cast_slice_mut(symbols).copy_from_slice(bytes);
    }
    if width == 1 {
        return symbols.iter_mut().zip(bytes).for_each(|(to, &byte)| *to = S::new(byte.into()));
    }
    for (symbol, bytes) in symbols.iter_mut().zip(bytes.chunks_exact(width)) {
        *symbol = S::new(bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte)));
    }
}

/// Each symbol takes an equal share of `bytes`.
pub(super) fn write_symbols<S: Symbol>(symbols: &[S], bytes: &mut [u8]) {
    if cfg!(target_endian = "little") && bytes.len() == size_of_val(symbols) {
        bytes.copy_from_slice(bytemuck::cast_slice(symbols));
    } else if bytes.len() == symbols.len() {
        bytes.iter_mut().zip(symbols).for_each(|(byte, symbol)| *byte = symbol.get() as u8);
    } else {
        let width = bytes.len() / symbols.len();
        for (bytes, symbol) in bytes.chunks_exact_mut(width).zip(symbols) {
            bytes.copy_from_slice(&symbol.get().to_le_bytes()[..width]);
        }
    }
}
