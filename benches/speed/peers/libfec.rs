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
type Encode = unsafe extern "C" fn(*mut c_void, *mut u8, *mut u8);
type Decode = unsafe extern "C" fn(*mut c_void, *mut u8, *mut c_int, c_int) -> c_int;

/// A code over GF(256) whose roots are powers of z.
#[derive(Clone, Copy)]
pub struct Shape {
    pub modulus: c_int,
    pub first_root: c_int,
    pub n: usize,
    pub k: usize,
}

pub const RS_255_223: Shape = Shape { modulus: 0x11d, first_root: 1, n: 255, k: 223 };

/// libfec's general codec for byte symbols.
pub struct Codec {
    shape: Shape,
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
        let (roots, padding) = (c_int::try_from(n - k).ok()?, c_int::try_from(255 - n).ok()?);
        // SAFETY: libfec runs nothing when loaded, the types are its header's, and `init_rs_char`
        // checks its arguments.
        unsafe {
            let mut names = ["libfec.so.0", "libfec.so", "libfec.dylib"].into_iter();
            let library = names.find_map(|name| Library::new(name).ok())?;
            let encode = *library.get("encode_rs_char").ok()?;
            let decode = *library.get("decode_rs_char").ok()?;
            let free = *library.get("free_rs_char").ok()?;
            let init: Init = *library.get("init_rs_char").ok()?;
            let handle = init(8, modulus, first_root, 1, roots, padding);
            (!handle.is_null()).then(|| Self {
                shape,
                handle,
                encode,
                decode,
                free,
                _library: library,
            })
        }
    }

    pub fn encode(&self, messages: &[u8]) -> Vec<u8> {
        let parity = vec![0; self.shape.n - self.shape.k];
        let words = messages.chunks(self.shape.k);
        let mut words: Vec<_> = words.flat_map(|message| [message, &parity].concat()).collect();
        self.write_parity(&mut words);
        words
    }

    fn write_parity(&self, words: &mut [u8]) {
        for word in words.chunks_exact_mut(self.shape.n) {
            let (message, parity) = word.split_at_mut(self.shape.k);
            // SAFETY: the two parts have the lengths that the handle was made for.
            unsafe { (self.encode)(self.handle, message.as_mut_ptr(), parity.as_mut_ptr()) }
        }
    }

    fn correct(&self, words: &mut [u8]) {
        for word in words.chunks_exact_mut(self.shape.n) {
            // SAFETY: the word has the handle's length, and null stands for no erasures.
            unsafe { (self.decode)(self.handle, word.as_mut_ptr(), null_mut(), 0) };
        }
    }

    fn codewords(&self) -> Vec<u8> {
        let messages = random_symbols(WORDS * self.shape.k, 256, &mut random(0));
        self.encode(&pack(&messages, 256))
    }

    /// For one word, in place.
    pub fn encoding_seconds(&self) -> Result<f64> {
        let mut words = self.codewords();
        median(|| Ok(clock(|| self.write_parity(&mut words)).1 / WORDS as f64))
    }

    /// For one word, in place.
    pub fn decoding_seconds(&self, errors: usize) -> Result<f64> {
        let codewords = self.codewords();
        let mut received = unpack(&codewords, 256);
        corrupt(&mut received, self.shape.n, errors, 256);
        median(|| {
            let mut words = pack(&received, 256);
            let ((), seconds) = clock(|| self.correct(&mut words));
            ensure(words == codewords, "libfec gave a wrong answer")?;
            Ok(seconds / WORDS as f64)
        })
    }
}

impl Drop for Codec {
    fn drop(&mut self) {
        // SAFETY: the handle came from `init_rs_char`, and is not used again.
        unsafe { (self.free)(self.handle) }
    }
}

/// The seconds for one RS(255, 223) word with 16 errors: the yardstick of codes that libfec lacks.
pub fn yardstick() -> Result<Option<f64>> {
    Codec::load(RS_255_223).map(|codec| codec.decoding_seconds(16)).transpose()
}
