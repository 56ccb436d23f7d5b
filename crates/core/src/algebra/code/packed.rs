//! A binary BCH code on words that stay packed: eight positions to a byte, the first on top, and
//! zeros after the last.
//!
//! The parities are the message times x^(n − k), modulo the generator polynomial g. Each limb of the
//! message is multiplied by the remainder of its own power of x, so that no product waits for
//! another, and Barrett's reduction takes off the one limb by which the sum is too long. Remainders
//! are taken modulo g times the power of x that fills whole limbs, which leaves them top-aligned.

use std::sync::Arc;

use super::Code;
use crate::algebra::field::{Carryless, Simd, Symbol};
use crate::algebra::{Cx, PartKind, Work};

const REMAINDERS: PartKind =
    PartKind { name: "packed_remainders", purpose: "the remainders of the powers of x" };

pub struct PackedCode {
    n: usize,
    k: usize,
    carryless: Carryless,
    /// The modulus less its leading term. Like every polynomial here, it has its highest limb first.
    modulus: Vec<u64>,
    /// The quotient of x^64 times the modulus's leading term by the modulus, less its own.
    reciprocal: u64,
    /// For each limb of a remainder, its factor for each limb of a message.
    table: Vec<u64>,
}

/// Buffers that one word leaves to the next.
#[derive(Default)]
pub struct Limbs {
    message: Vec<u64>,
    remainder: Vec<u64>,
}

/// Up to eight bytes, the first on top.
#[inline(always)]
pub fn load_limb(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&eight) => u64::from_be_bytes(eight),
        None => bytes.iter().rev().fold(0, |rest, &byte| rest >> 8 | u64::from(byte) << 56),
    }
}

/// As much of it as fits.
#[inline(always)]
pub fn store_limb(limb: u64, bytes: &mut [u8]) {
    match bytes.first_chunk_mut() {
        Some(eight) => *eight = limb.to_be_bytes(),
        None => bytes.iter_mut().zip(limb.to_be_bytes()).for_each(|(to, byte)| *to = byte),
    }
}

/// Copies the first `bits` bits, which must just fill `to` with its padding.
pub fn copy_bits(to: &mut [u8], from: &[u8], bits: usize) {
    to.copy_from_slice(&from[..bits.div_ceil(8)]);
    to[(bits - 1) / 8] &= 0xff << (bits.wrapping_neg() % 8);
}

impl<S: Symbol> Code<S> {
    /// None unless it is a binary BCH code with parities.
    pub fn packed(&self, cx: Cx<S>) -> Option<Arc<PackedCode>> {
        let (n, k) = (self.parameters.n, self.parameters.k);
        let generator = self.construction.generator_polynomial()?;
        (self.parameters.alphabet == 2 && k < n).then(|| {
            self.evaluation.kept.get(cx, &REMAINDERS, &[], |cx| {
                let mut modulus = vec![0; (n - k).div_ceil(64)];
                for (i, bit) in generator[..n - k].iter().rev().enumerate() {
                    modulus[i / 64] |= bit.to_u64() << (63 - i % 64);
                }
                let code = PackedCode::new(modulus, [n, k], cx.work);
                (size_of_val(&code.table[..]), code)
            })
        })
    }
}

impl PackedCode {
    fn new(modulus: Vec<u64>, [n, k]: [usize; 2], work: &Work) -> Self {
        let (mut rest, mut reciprocal) = (modulus[0], 0);
        for _ in 0..64 {
            reciprocal = reciprocal << 1 | rest >> 63;
            rest = (rest << 1) ^ ((rest >> 63) * modulus[0]);
        }
        let (limbs, carryless) = (k.div_ceil(64), Carryless::new(Simd::current()));
        let _room = work.reserve(8 * limbs * modulus.len(), REMAINDERS.purpose);
        let (mut power, table) = (modulus.clone(), vec![0; limbs * modulus.len()]);
        let mut code = Self { n, k, carryless, modulus, reciprocal, table };
        // A message's last limb may be short, and is then moved down.
        let mut shift = k - 64 * (limbs - 1);
        for i in (0..limbs).rev() {
            work.check();
            let mut carry = 0;
            for (j, limb) in power.iter_mut().enumerate().rev() {
                code.table[j * limbs + i] = *limb;
                let shifted = u128::from(*limb) << shift;
                (*limb, carry) = (shifted as u64 | carry, (shifted >> 64) as u64);
            }
            code.reduce(carry, &mut power);
            shift = 64;
        }
        code
    }

    /// Adds the remainder of a limb that stands above all of `sum`.
    fn reduce(&self, top: u64, sum: &mut [u64]) {
        let quotient = top ^ (self.carryless.dot(&[top], &[self.reciprocal]) >> 64) as u64;
        let mut carry = 0;
        for (limb, &factor) in sum.iter_mut().zip(&self.modulus).rev() {
            let product = self.carryless.dot(&[quotient], &[factor]);
            *limb ^= product as u64 ^ carry;
            carry = (product >> 64) as u64;
        }
    }

    /// Those of the message at the start of `bytes`.
    fn parities<'l>(&self, bytes: &[u8], limbs: &'l mut Limbs) -> &'l mut [u64] {
        let (Limbs { message, remainder }, whole) = (limbs, (self.k - 1) / 64);
        message.clear();
        message.extend(bytes.as_chunks().0[..whole].iter().map(|&eight| u64::from_be_bytes(eight)));
        message.push(load_limb(&bytes[8 * whole..]) >> (self.k.wrapping_neg() % 64));
        remainder.resize(self.modulus.len(), 0);
        let mut carry = 0;
        for (limb, factors) in remainder.iter_mut().zip(self.table.chunks_exact(whole + 1)).rev() {
            let sum = self.carryless.dot(message, factors);
            (*limb, carry) = (sum as u64 ^ carry, (sum >> 64) as u64);
        }
        self.reduce(carry, remainder);
        remainder
    }

    /// The bytes of a message and of a word.
    pub fn lengths(&self) -> [usize; 2] {
        [self.k.div_ceil(8), self.n.div_ceil(8)]
    }

    pub fn encode(&self, messages: &[u8], codewords: &mut [u8], work: &Work) {
        let ([from, to], limbs) = (self.lengths(), &mut Limbs::default());
        let (start, shift) = (self.k / 8, self.k % 8);
        for (message, word) in messages.chunks_exact(from).zip(codewords.chunks_exact_mut(to)) {
            work.check();
            copy_bits(&mut word[..from], message, self.k);
            let mut pending = load_limb(&word[start..from]);
            let mut parities = self.parities(message, limbs).iter();
            for bytes in word[start..].chunks_mut(8) {
                let limb = parities.next().copied().unwrap_or(0);
                store_limb(pending | limb >> shift, bytes);
                pending = limb.unbounded_shl(64 - shift as u32);
            }
        }
    }

    /// A word's parities less those of its message, which is zero just for a codeword.
    pub fn remainder<'l>(&self, word: &[u8], limbs: &'l mut Limbs) -> &'l [u64] {
        let (remainder, shift) = (self.parities(word, limbs), self.k % 8);
        for (limb, start) in remainder.iter_mut().zip((self.k / 8..).step_by(8)) {
            let next = word.get(start + 8).map_or(0, |&byte| u64::from(byte) >> (8 - shift));
            *limb ^= load_limb(&word[start..]) << shift | next;
        }
        remainder[self.modulus.len() - 1] &= u64::MAX << ((self.n - self.k).wrapping_neg() % 64);
        remainder
    }

    pub fn contains(&self, word: &[u8], limbs: &mut Limbs) -> bool {
        self.remainder(word, limbs).iter().all(|&limb| limb == 0)
    }

    /// Copies out each word's message, and tells whether it is a codeword.
    pub fn unencode(&self, words: &[u8], messages: &mut [u8], work: &Work) -> Vec<bool> {
        let ([to, from], limbs) = (self.lengths(), &mut Limbs::default());
        let unencode = |(word, message): (&[u8], &mut [u8])| {
            work.check();
            copy_bits(message, word, self.k);
            self.contains(word, limbs)
        };
        words.chunks_exact(from).zip(messages.chunks_exact_mut(to)).map(unencode).collect()
    }
}
