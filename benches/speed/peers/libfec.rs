//! Phil Karn's libfec, loaded at run time, so that nothing needs it to build.
#![allow(unsafe_code, reason = "it calls a C library")]

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use libloading::Library;

use crate::harness::{
    Result, clock, corrupt, ensure, median, pack, random, random_symbols, unpack,
};

const WORDS: usize = 256;

// The signatures in fec.h.
type Init = unsafe extern "C" fn(c_int, c_int, c_int, c_int, c_int, c_int) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void);
type Encode = unsafe extern "C" fn(*mut c_void, *mut c_void, *mut c_void);
type Decode = unsafe extern "C" fn(*mut c_void, *mut c_void, *mut c_int, c_int) -> c_int;

/// A code over GF(2^m) whose roots are powers of z.
#[derive(Clone, Copy)]
pub struct Shape {
    pub modulus: c_int,
    pub first_root: c_int,
    pub n: usize,
    pub k: usize,
}

pub const RS_255_223: Shape = Shape { modulus: 0x11d, first_root: 1, n: 255, k: 223 };

/// libfec's general codec, on bytes where a symbol fits one, and else on integers.
pub struct Codec {
    shape: Shape,
    alphabet: u32,
    handle: *mut c_void,
    encode: Encode,
    decode: Decode,
    free: Free,
    /// Keeps the functions above loaded.
    _library: Library,
}

impl Codec {
    pub fn load(shape: Shape) -> Option<Self> {
        let Shape { modulus, first_root, n, k } = shape;
        let alphabet = 1u32 << modulus.ilog2();
        let (roots, padding) =
            (c_int::try_from(n - k).ok()?, c_int::try_from(alphabet as usize - 1 - n).ok()?);
        let function = |name| format!("{name}_rs_{}", if alphabet <= 256 { "char" } else { "int" });
        // SAFETY: libfec runs nothing when loaded, the types are its header's, and it checks the
        // arguments of a new codec.
        unsafe {
            let mut names = ["libfec.so.0", "libfec.so", "libfec.dylib"].into_iter();
            let library = names.find_map(|name| Library::new(name).ok())?;
            let encode = *library.get(function("encode").as_str()).ok()?;
            let decode = *library.get(function("decode").as_str()).ok()?;
            let free = *library.get(function("free").as_str()).ok()?;
            let init: Init = *library.get(function("init").as_str()).ok()?;
            let handle = init(modulus.ilog2() as c_int, modulus, first_root, 1, roots, padding);
            (!handle.is_null()).then(|| Self {
                shape,
                alphabet,
                handle,
                encode,
                decode,
                free,
                _library: library,
            })
        }
    }

    /// Of raw messages, as raw words.
    pub fn encode(&self, messages: &[u8]) -> Vec<u8> {
        pack(&self.codewords_of(&unpack(messages, self.alphabet)), self.alphabet)
    }

    fn codewords_of(&self, messages: &[u32]) -> Vec<u32> {
        let parity = vec![0; self.shape.n - self.shape.k];
        let words = messages.chunks(self.shape.k).flat_map(|message| [message, &parity].concat());
        let mut words: Vec<_> = words.collect();
        self.time(&mut words, |word, parity| self.write_parity(word, parity));
        words
    }

    fn write_parity(&self, word: *mut c_void, parity: *mut c_void) {
        // SAFETY: `time` gives the two parts of a word of the handle's lengths.
        unsafe { (self.encode)(self.handle, word, parity) }
    }

    /// The seconds a word that `job` takes in place, given each one's start and that of its parities.
    fn time(&self, words: &mut [u32], job: impl Fn(*mut c_void, *mut c_void)) -> f64 {
        fn on<T>(words: &mut [T], shape: Shape, job: impl Fn(*mut c_void, *mut c_void)) -> f64 {
            let count = words.len() / shape.n;
            let starts = words.chunks_exact_mut(shape.n).map(<[T]>::as_mut_ptr);
            let run =
                || starts.for_each(|word| job(word.cast(), word.wrapping_add(shape.k).cast()));
            clock(run).1 / count as f64
        }
        if self.alphabet > 256 {
            return on(words, self.shape, job);
        }
        let mut bytes = pack(words, 256);
        let seconds = on(&mut bytes, self.shape, job);
        words.copy_from_slice(&unpack(&bytes, 256));
        seconds
    }

    fn codewords(&self) -> Vec<u32> {
        self.codewords_of(&random_symbols(WORDS * self.shape.k, self.alphabet, &mut random(0)))
    }

    /// For one word, in place.
    pub fn encoding_seconds(&self) -> Result<f64> {
        let mut words = self.codewords();
        median(|| Ok(self.time(&mut words, |word, parity| self.write_parity(word, parity))))
    }

    /// For one word, in place.
    pub fn decoding_seconds(&self, errors: usize) -> Result<f64> {
        let codewords = self.codewords();
        let mut received = codewords.clone();
        corrupt(&mut received, self.shape.n, errors, self.alphabet);
        median(|| {
            let mut words = received.clone();
            // SAFETY: the word has the handle's length, and null stands for no erasures.
            let correct = |word, _| _ = unsafe { (self.decode)(self.handle, word, null_mut(), 0) };
            let seconds = self.time(&mut words, correct);
            ensure(words == codewords, "libfec gave a wrong answer")?;
            Ok(seconds)
        })
    }
}

impl Drop for Codec {
    fn drop(&mut self) {
        // SAFETY: the handle came from `load`, and is not used again.
        unsafe { (self.free)(self.handle) }
    }
}

/// The seconds for one RS(255, 223) word with 16 errors: the yardstick of codes that libfec lacks.
pub fn yardstick() -> Result<Option<f64>> {
    Codec::load(RS_255_223).map(|codec| codec.decoding_seconds(16)).transpose()
}
