//! The syndrome decoder on words that are strings of bits, with their message first. It patches the
//! errors into those bits, so nothing is packed again, and a binary BCH word is never unpacked.

use bytemuck::cast_slice_mut;

use super::remainders::Remainders;
use super::{BySyndromes, Errors};
use crate::algebra::code::{Code, Limbs, load_limb, store_limb};
use crate::algebra::decode::{Algorithm, Plan, Proposer, Task};
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::matrix::{LANE_BYTES, Matrix};
use crate::algebra::{Cx, Work};

/// Takes a word's index, and its codeword and the symbols corrected if it has one.
pub type PutPacked<'a> = dyn FnMut(usize, Option<(&[u8], usize)>) + 'a;

/// Reads the symbols of one word.
type Unpack<'a, S> = &'a dyn Fn(&[u8], &mut [S]);

pub struct PackedDecoder<'a, S: Symbol> {
    code: &'a Code<S>,
    decoder: BySyndromes<'a, S>,
    checks: Checks<'a, S>,
}

/// What proves a corrected word to be a codeword.
enum Checks<'a, S> {
    /// In a binary BCH code, it has no remainder.
    Remainders(Remainders),
    /// In a whole GRS code, the errors alone have the syndrome of what was received. These are the
    /// syndromes of the unit words.
    Columns(&'a Matrix<S>),
}

impl<'a, S: Symbol> Checks<'a, S> {
    fn new(cx: Cx<S>, code: &'a Code<S>) -> Option<Self> {
        if code.construction.is_subfield_subcode() {
            return Remainders::new(cx, code).map(Self::Remainders);
        }
        let (n, k) = (code.parameters.n, code.parameters.k);
        let has_message_first = code.encoder.information_set()?.iter().copied().eq(0..k as u32);
        let columns = (has_message_first && k < n).then(|| code.power_sums(cx)?.columns())??;
        (columns.width() == n - k).then_some(Self::Columns(columns))
    }
}

impl<'a, S: Symbol> PackedDecoder<'a, S> {
    /// None unless it can check the code's words, and the plan, which has no erasures, is this
    /// decoder's. The alphabet must be a power of 2.
    pub fn new(code: &'a Code<S>, plan: &Plan, work: &Work) -> Option<Self> {
        let cx = code.cx(work);
        let checks = (plan.algorithm == Algorithm::Unique).then(|| Checks::new(cx, code))??;
        if 2 * plan.radius > code.power_sums(cx)?.redundancy() {
            return None;
        }
        let decoder = BySyndromes::new(cx, &Task::new(cx, code, &[]).ok()?, plan.radius);
        Some(Self { code, decoder, checks })
    }

    /// Of a symbol.
    fn bits(&self) -> usize {
        self.code.parameters.alphabet.ilog2() as usize
    }

    /// Of a word.
    fn bytes(&self) -> usize {
        (self.code.parameters.n * self.bits()).div_ceil(8)
    }

    /// Only codewords within the radius reach `put`.
    pub fn decode(&self, words: &[u8], unpack: Unpack<S>, work: &Work, put: &mut PutPacked) {
        let (cx, len, n) = (self.code.cx(work), self.bytes(), self.code.parameters.n);
        let (count, r) = (words.len() / len, self.decoder.corrector.sums.redundancy());
        let (group, unpacked) = match self.checks {
            Checks::Remainders(_) => (LANE_BYTES / size_of::<S>(), 0),
            Checks::Columns(_) => (self.decoder.batch(), n),
        };
        let _room = self.decoder.reserve(cx, count.min(2 * group));
        let _symbols = cx.reserve::<S>(count.min(group) * unpacked, "the words");
        let mut symbols = vec![S::ZERO; count.min(group) * unpacked];
        let (mut faulty, mut syndromes) = (Vec::new(), Vec::new());
        for first in (0..count).step_by(group) {
            let end = count.min(first + group);
            let fresh = self.syndromes(cx, &words[first * len..end * len], unpack, &mut symbols);
            for (index, syndrome) in (first..).zip(fresh.chunks_exact(r)) {
                if is_zero(syndrome) {
                    put(index, Some((&words[index * len..][..len], 0)));
                } else {
                    faulty.push(index);
                    syndromes.extend_from_slice(syndrome);
                }
            }
            // Few faulty words wait for more, to fill the lanes.
            if 2 * faulty.len() > group || (end == count && !faulty.is_empty()) {
                self.correct(cx, words, &faulty, &syndromes, put);
                faulty.clear();
                syndromes.clear();
            }
        }
    }

    /// End to end. `symbols` has room for the words, if they must be unpacked.
    fn syndromes(&self, cx: Cx<S>, words: &[u8], unpack: Unpack<S>, symbols: &mut [S]) -> Vec<S> {
        let (sums, n) = (self.decoder.corrector.sums, self.code.parameters.n);
        let words = words.chunks_exact(self.bytes());
        let Checks::Remainders(remainders) = &self.checks else {
            let symbols = &mut symbols[..words.len() * n];
            words
                .zip(symbols.chunks_exact_mut(n))
                .for_each(|(word, symbols)| unpack(word, symbols));
            return sums.syndromes(cx, symbols);
        };
        let (r, limbs) = (sums.redundancy(), &mut Limbs::default());
        let mut syndromes = vec![S::ZERO; words.len() * r];
        for (word, syndrome) in words.zip(syndromes.chunks_exact_mut(r)) {
            cx.check();
            remainders.syndrome(word, cast_slice_mut(syndrome), limbs);
        }
        syndromes
    }

    /// Answers for the `faulty` among `words`.
    fn correct(
        &self,
        cx: Cx<S>,
        words: &[u8],
        faulty: &[usize],
        syndromes: &[S],
        put: &mut PutPacked,
    ) {
        let (len, r) = (self.bytes(), syndromes.len() / faulty.len());
        let (mut corrected, limbs) = (vec![0; len], &mut Limbs::default());
        let (mut rests, mut offsets) = (syndromes.to_vec(), Vec::new());
        let (order, mut has_failed) = (Vec::from_iter(0..faulty.len()), vec![true; faulty.len()]);
        self.decoder.find(cx, &order, syndromes, &mut |i, errors| {
            corrected.copy_from_slice(&words[faulty[i] * len..][..len]);
            let distance = self.patch(errors, &mut corrected);
            let is_codeword = match &self.checks {
                Checks::Remainders(remainders) => remainders.code.contains(&corrected, limbs),
                Checks::Columns(columns) => {
                    let rest = &mut rests[i * r..][..r];
                    offsets.clear();
                    offsets.extend(errors.positions.iter().map(|position| position * r));
                    cx.combine(rest, r, &errors.values, columns.entries(), &offsets);
                    is_zero(rest)
                }
            };
            if is_codeword && distance <= self.decoder.radius {
                has_failed[i] = false;
                put(faulty[i], Some((&corrected, distance)));
            }
        });
        faulty.iter().zip(has_failed).filter(|it| it.1).for_each(|(&index, _)| put(index, None));
    }

    /// Returns the number of symbols that it has changed.
    fn patch(&self, errors: &Errors<S>, word: &mut [u8]) -> usize {
        let (bits, mut changed) = (self.bits(), 0);
        for (position, value) in errors.positions.iter().zip(&errors.values) {
            let (bytes, before) = (&mut word[position * bits / 8..], position * bits % 8);
            store_limb(load_limb(bytes) ^ value.to_u64() << (64 - bits - before), bytes);
            changed += usize::from(!value.is_zero());
        }
        changed
    }
}
