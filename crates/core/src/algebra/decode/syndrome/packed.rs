//! The syndrome decoder on [packed words](PackedCode) of a binary BCH code. A word has the syndrome of
//! its remainder, and the zeros of its locator are the bits to flip, so it is never unpacked.

use std::sync::Arc;

use super::BySyndromes;
use super::key_equation::locator;
use super::lanes::{Locators, side_by_side};
use crate::algebra::code::{Code, Limbs, PackedCode, PowerSums};
use crate::algebra::decode::{Algorithm, Plan, Task};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::LANE_BYTES;
use crate::algebra::{Cx, PartKind, Work};

const SYNDROMES: PartKind = PartKind { name: "packed_syndromes", purpose: "the syndrome tables" };
/// With so many errors that the table is larger, unpacking a word is a small part of its cost.
const LARGEST_TABLE: usize = 8 << 20;

/// A part of a syndrome, which is summed in registers.
type Slice = [u64; 4];

/// Takes a word's index, and its codeword and the bits corrected if it has one.
pub type PutPacked<'a> = dyn FnMut(usize, Option<(&[u8], usize)>) + 'a;

pub struct PackedDecoder<'a, S: Symbol> {
    code: &'a Code<S>,
    packed: Arc<PackedCode>,
    decoder: BySyndromes<'a, S>,
    /// For each slice of a syndrome and each four bits of a remainder, that of their 16 values.
    table: Arc<Vec<[Slice; 16]>>,
}

fn slices<S>(r: usize) -> usize {
    (r * size_of::<S>()).div_ceil(size_of::<Slice>())
}

fn tabulate<S: Symbol>(
    cx: Cx<S>,
    sums: &PowerSums<S>,
    k: usize,
    nibbles: usize,
) -> Vec<[Slice; 16]> {
    let r = sums.redundancy();
    let _room = cx.reserve::<[Slice; 16]>(slices::<S>(r) * nibbles, SYNDROMES.purpose);
    let mut table = vec![[[0; 4]; 16]; slices::<S>(r) * nibbles];
    let mut syndrome: Vec<Slice> = vec![[0; 4]; slices::<S>(r)];
    for (bit, (&point, &inverse)) in
        sums.points().iter().zip(sums.inverse_duals()).skip(k).enumerate()
    {
        cx.check();
        let mut term = cx.inv(inverse);
        for sum in bytemuck::cast_slice_mut::<_, S>(&mut syndrome)[..r].iter_mut().rev() {
            (*sum, term) = (term, cx.mul(term, point));
        }
        for (slice, table) in syndrome.iter().zip(table.chunks_exact_mut(nibbles)) {
            for value in (0..16).filter(|value| value >> (3 - bit % 4) & 1 == 1) {
                add(&mut table[bit / 4][value], slice);
            }
        }
    }
    table
}

#[inline(always)]
fn add(sum: &mut Slice, term: &Slice) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

impl<'a, S: Symbol> PackedDecoder<'a, S> {
    /// None unless the code has packed words, and the plan, which has no erasures, is this decoder's.
    pub fn new(code: &'a Code<S>, plan: &Plan, work: &Work) -> Option<Self> {
        let (cx, k) = (code.cx(work), code.parameters.k);
        let packed = (plan.algorithm == Algorithm::Unique).then(|| code.packed(cx))??;
        let (sums, nibbles) = (code.power_sums(cx)?, 16 * (code.parameters.n - k).div_ceil(64));
        let bytes = slices::<S>(sums.redundancy()) * nibbles * size_of::<[Slice; 16]>();
        if 2 * plan.radius > sums.redundancy() || bytes > LARGEST_TABLE {
            return None;
        }
        let build = |cx: Cx<S>| (bytes, tabulate(cx, sums, k, nibbles));
        let table = code.evaluation.kept.get(cx, &SYNDROMES, &[], build);
        let decoder = BySyndromes::new(cx, &Task::new(cx, code, &[]).ok()?, plan.radius);
        Some(Self { code, packed, decoder, table })
    }

    /// Only codewords within the radius reach `put`.
    pub fn decode(&self, words: &[u8], work: &Work, put: &mut PutPacked) {
        let (cx, [_, len]) = (self.code.cx(work), self.packed.lengths());
        let (r, group) = (self.decoder.corrector.sums.redundancy(), LANE_BYTES / size_of::<S>());
        let _room = self.decoder.reserve(cx, group.min(words.len() / len));
        let (limbs, mut corrected) = (&mut Limbs::default(), vec![0; len]);
        let mut syndrome: Vec<Slice> = vec![[0; 4]; slices::<S>(r)];
        let (mut faulty, mut syndromes) = (Vec::new(), Vec::new());
        for (index, word) in words.chunks_exact(len).enumerate() {
            cx.check();
            let remainder = self.packed.remainder(word, limbs);
            if remainder.iter().all(|&limb| limb == 0) {
                put(index, Some((word, 0)));
            } else {
                self.syndrome(remainder, &mut syndrome);
                syndromes.extend_from_slice(&bytemuck::cast_slice::<_, S>(&syndrome)[..r]);
                faulty.push(index);
            }
            if faulty.len() == group || (!faulty.is_empty() && (index + 1) * len == words.len()) {
                self.locate(cx, &syndromes, &mut |i, positions| {
                    let word = &words[faulty[i] * len..][..len];
                    let distance =
                        positions.and_then(|at| self.flip(word, at, &mut corrected, limbs));
                    put(faulty[i], distance.map(|distance| (&corrected[..], distance)));
                });
                faulty.clear();
                syndromes.clear();
            }
        }
    }

    fn syndrome(&self, remainder: &[u64], syndrome: &mut [Slice]) {
        for (slice, table) in syndrome.iter_mut().zip(self.table.chunks_exact(16 * remainder.len()))
        {
            let mut sum = [0; 4];
            for (limb, tables) in remainder.iter().zip(table.as_chunks::<16>().0) {
                for (i, table) in tables.iter().enumerate() {
                    add(&mut sum, &table[(limb >> (60 - 4 * i)) as usize & 15]);
                }
            }
            *slice = sum;
        }
    }

    /// Gives the index of each syndrome, and the positions of its errors if it finds them.
    fn locate(&self, cx: Cx<S>, syndromes: &[S], found: &mut dyn FnMut(usize, Option<&[usize]>)) {
        let BySyndromes { corrector, radius, .. } = &self.decoder;
        let r = corrector.sums.redundancy();
        let (count, mut positions) = (syndromes.len() / r, Vec::new());
        if self.decoder.suits_lanes(cx, count, *radius) {
            let (syndromes, lanes) = side_by_side(cx, syndromes, r);
            let locators = Locators::new(cx, &syndromes, lanes, &vec![*radius; count], None);
            if let Some(zeros) = locators.zeros(cx, corrector.sums) {
                for (lane, &roots) in zeros.counts[..count].iter().enumerate() {
                    positions.clear();
                    positions
                        .extend((0..roots).map(|j| zeros.positions[j * lanes + lane] as usize));
                    found(lane, (locators.degrees[lane] == Some(roots)).then_some(&positions));
                }
                return;
            }
        }
        let scratch = &mut corrector.scratch();
        for (i, syndrome) in syndromes.chunks_exact(r).enumerate() {
            cx.check();
            let locator = locator(cx, syndrome, *radius);
            found(i, locator.and_then(|locator| corrector.roots(cx, &locator, scratch)));
        }
    }

    /// Flips these distinct positions, and counts them if that gives a codeword within the radius.
    fn flip(
        &self,
        word: &[u8],
        at: &[usize],
        result: &mut [u8],
        limbs: &mut Limbs,
    ) -> Option<usize> {
        result.copy_from_slice(word);
        at.iter().for_each(|position| result[position / 8] ^= 0x80 >> (position % 8));
        (at.len() <= self.decoder.radius && self.packed.contains(result, limbs)).then_some(at.len())
    }
}
