//! The syndromes of [packed words](PackedCode) of a binary BCH code, which are those of their
//! remainders.

use std::sync::Arc;

use crate::algebra::code::{Code, Limbs, PackedCode, PowerSums};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, PartKind};

const SYNDROMES: PartKind = PartKind { name: "packed_syndromes", purpose: "the syndrome tables" };
/// With so many errors that the table is larger, unpacking a word is a small part of its cost.
const LARGEST_TABLE: usize = 8 << 20;

/// A part of a syndrome, which is summed in registers.
type Slice = [u64; 4];

pub(super) struct Remainders {
    pub code: Arc<PackedCode>,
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

impl Remainders {
    /// None unless the code has packed words.
    pub fn new<S: Symbol>(cx: Cx<S>, code: &Code<S>) -> Option<Self> {
        let (packed, sums, k) = (code.packed(cx)?, code.power_sums(cx)?, code.parameters.k);
        let nibbles = 16 * (code.parameters.n - k).div_ceil(64);
        let bytes = slices::<S>(sums.redundancy()) * nibbles * size_of::<[Slice; 16]>();
        let build = |cx: Cx<S>| (bytes, tabulate(cx, sums, k, nibbles));
        let table = || code.evaluation.kept.get(cx, &SYNDROMES, &[], build);
        (bytes <= LARGEST_TABLE).then(|| Self { code: packed, table: table() })
    }

    /// Sets a syndrome of zeros to the word's.
    pub fn syndrome(&self, word: &[u8], syndrome: &mut [u8], limbs: &mut Limbs) {
        let remainder = self.code.remainder(word, limbs);
        if remainder.iter().all(|&limb| limb == 0) {
            return;
        }
        let tables = self.table.chunks_exact(16 * remainder.len());
        for (slice, table) in syndrome.chunks_mut(size_of::<Slice>()).zip(tables) {
            let mut sum = [0; 4];
            for (limb, tables) in remainder.iter().zip(table.as_chunks::<16>().0) {
                for (i, table) in tables.iter().enumerate() {
                    add(&mut sum, &table[(limb >> (60 - 4 * i)) as usize & 15]);
                }
            }
            slice.copy_from_slice(&bytemuck::bytes_of(&sum)[..slice.len()]);
        }
    }
}
