//! Intel's ISA-L, loaded at run time, so that nothing needs it to build.
#![allow(unsafe_code, reason = "it calls a C library")]

use std::ffi::c_int;

use libloading::Library;
use rand::RngCore;

use crate::harness::{Result, clock, ensure, median, random};

/// Its shards start on cache lines, as the server's do.
const LINE: usize = 64;
/// Where the shard's length is ours to choose. Powers of two compete for places in the cache.
const SHARD_BYTES: [usize; 4] = [1024, 1088, 4096, 4672];

// The signatures in erasure_code.h.
type Cauchy = unsafe extern "C" fn(*mut u8, c_int, c_int);
type Invert = unsafe extern "C" fn(*mut u8, *mut u8, c_int) -> c_int;
type Tables = unsafe extern "C" fn(c_int, c_int, *const u8, *mut u8);
type Multiply =
    unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

pub struct Isal {
    cauchy: Cauchy,
    invert: Invert,
    tables: Tables,
    multiply: Multiply,
    /// Keeps the functions above loaded.
    _library: Library,
}

/// Shards of one length, end to end.
struct Stripe {
    storage: Vec<u8>,
    start: usize,
    len: usize,
}

impl Stripe {
    fn new(count: usize, len: usize) -> Self {
        let mut storage = vec![0; count * len + LINE];
        random(0).fill_bytes(&mut storage);
        let start = storage.as_ptr().align_offset(LINE);
        storage.truncate(start + count * len);
        Self { storage, start, len }
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..]
    }
}

impl Isal {
    pub fn load() -> Option<Self> {
        // SAFETY: ISA-L runs nothing when loaded, and the types are its header's.
        unsafe {
            let mut names = ["libisal.so.2", "libisal.so", "libisal.dylib"].into_iter();
            let library = names.find_map(|name| Library::new(name).ok())?;
            Some(Self {
                cauchy: *library.get("gf_gen_cauchy1_matrix").ok()?,
                invert: *library.get("gf_invert_matrix").ok()?,
                tables: *library.get("ec_init_tables").ok()?,
                multiply: *library.get("ec_encode_data").ok()?,
                _library: library,
            })
        }
    }

    /// Each call multiplies `from` by the matrix, and gives the seconds. The tables are made once.
    fn product(&self, matrix: &[u8], mut from: Stripe) -> impl FnMut(&mut Stripe) -> f64 + use<'_> {
        let (len, k) = (from.len, from.bytes().len() / from.len);
        let (rows, mut tables) = (matrix.len() / k, vec![0; 32 * matrix.len()]);
        // SAFETY: the matrix has `rows` rows of k, and the tables 32 bytes for each entry.
        unsafe { (self.tables)(k as c_int, rows as c_int, matrix.as_ptr(), tables.as_mut_ptr()) };
        move |to| {
            assert_eq!(to.bytes().len(), rows * len);
            let sources: Vec<_> = from.bytes().chunks(len).map(<[u8]>::as_ptr).collect();
            let targets: Vec<_> = to.bytes().chunks_mut(len).map(<[u8]>::as_mut_ptr).collect();
            let [len, k, rows] = [len, k, rows].map(|size| size as c_int);
            // SAFETY: there are k sources and `rows` targets, each of `len` bytes.
            let run = || unsafe {
                (self.multiply)(len, k, rows, tables.as_ptr(), sources.as_ptr(), targets.as_ptr())
            };
            clock(run).1
        }
    }

    /// The identity above a Cauchy matrix.
    fn generator(&self, [k, parities]: [usize; 2]) -> Vec<u8> {
        let mut matrix = vec![0; (k + parities) * k];
        // SAFETY: the matrix has that many rows of k.
        unsafe { (self.cauchy)(matrix.as_mut_ptr(), (k + parities) as c_int, k as c_int) };
        matrix
    }

    /// Gives the seconds of one more encoding each time that it is called.
    pub fn encoder(&self, shape: [usize; 2], len: usize) -> impl FnMut() -> Result<f64> + use<'_> {
        let ([k, parities], generator) = (shape, self.generator(shape));
        let mut product = self.product(&generator[k * k..], Stripe::new(k, len));
        let mut output = Stripe::new(parities, len);
        move || Ok(product(&mut output))
    }

    /// The same for rebuilding the first data shards, one for each parity shard.
    pub fn rebuilder(
        &self,
        shape: [usize; 2],
        len: usize,
    ) -> Result<impl FnMut() -> Result<f64> + use<'_>> {
        let ([k, lost], mut generator) = (shape, self.generator(shape));
        let (mut left, mut inverse) = (Stripe::new(k, len), vec![0; k * k]);
        self.product(&generator[lost * k..], Stripe::new(k, len))(&mut left);
        // SAFETY: both matrices have k rows of k.
        let fault = unsafe {
            (self.invert)(generator[lost * k..].as_mut_ptr(), inverse.as_mut_ptr(), k as c_int)
        };
        ensure(fault == 0, "ISA-L found no inverse")?;
        let mut product = self.product(&inverse[..lost * k], left);
        let (mut output, mut data) = (Stripe::new(lost, len), Stripe::new(k, len));
        output.bytes().fill(0);
        product(&mut output);
        ensure(*output.bytes() == data.bytes()[..lost * len], "ISA-L gave a wrong answer")?;
        Ok(move || Ok(product(&mut output)))
    }

    /// The length of shard at which it encodes quickest.
    pub fn best_len(&self, shape: [usize; 2]) -> Result<usize> {
        let mut best = (f64::INFINITY, 0);
        for len in SHARD_BYTES {
            let seconds = median(self.encoder(shape, len))? / len as f64;
            best = if seconds < best.0 { (seconds, len) } else { best };
        }
        Ok(best.1)
    }
}
