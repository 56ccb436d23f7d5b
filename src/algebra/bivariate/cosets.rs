//! The pass in y where the points above each x lie in a coset of one additive subgroup.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::transform::{AdditiveFft, Subspace};

/// Rows narrower than this leave most of a vector idle.
const NARROW_BYTES: usize = 16;
/// The most fibres that go side by side.
const GROUP: usize = 288;

pub(super) struct Cosets<S> {
    fft: AdditiveFft<S>,
    /// The fibres, in groups that share a coset; empty if such groups are too small to help.
    groups: Vec<Vec<u32>>,
}

impl<S: Symbol> Cosets<S> {
    /// Fibre i is `shifts[i]` + `subgroup`.
    pub fn new(cx: Cx<S>, subgroup: Subspace<S>, shifts: &[S]) -> Self {
        let mut fibres: Vec<u32> = (0..shifts.len() as u32).collect();
        fibres.sort_by_key(|&fibre| shifts[fibre as usize]);
        let sharing = fibres.chunk_by(|&a, &b| shifts[a as usize] == shifts[b as usize]);
        let mut groups: Vec<_> =
            sharing.flat_map(|all| all.chunks(GROUP)).map(<[_]>::to_vec).collect();
        // Scalar steps cost more in odd characteristic, so smaller groups pay there.
        if shifts.len() < groups.len() * if cx.characteristic() == 2 { 12 } else { 6 } {
            groups.clear();
        }
        Self { fft: AdditiveFft::new(&cx, subgroup, shifts), groups }
    }

    pub fn levels(&self) -> usize {
        self.fft.subspace().dimension()
    }

    pub fn bytes(&self) -> usize {
        self.fft.bytes()
            + self.groups.iter().map(|group| size_of_val(&group[..]) + 24).sum::<usize>()
    }

    fn is_grouped(&self, lanes: usize) -> bool {
        !self.groups.is_empty() && lanes * size_of::<S>() < NARROW_BYTES
    }

    /// The part of the pass, or of its inverse, that is the same on every fibre. It commutes with
    /// the pass in x, so it is done on the coefficients, which are fewer than the values.
    pub fn on_coefficients(&self, cx: Cx<S>, data: &mut [S], lanes: usize, inverse: bool) {
        if !self.is_grouped(lanes) {
            self.fft.expand(cx, self.levels(), data, lanes, inverse);
        }
    }

    /// The rest of the pass, or of its inverse.
    pub fn on_fibres(&self, cx: Cx<S>, data: &mut [S], lanes: usize, inverse: bool) {
        let (levels, height) = (self.levels(), self.fft.subspace().elements().len());
        if !self.is_grouped(lanes) {
            return self.fft.layers(cx, levels, 0, data, [height, lanes], inverse);
        }
        // With too few words to fill the lanes, fibres that share a coset fill them instead.
        let row = height * lanes;
        let mut rows: Vec<&mut [S]> = data.chunks_exact_mut(row).collect();
        let take = |group: &Vec<u32>| {
            let taken: Vec<_> =
                group.iter().map(|&fibre| std::mem::take(&mut rows[fibre as usize])).collect();
            (group[0] as usize, taken)
        };
        cx.work.map(self.groups.iter().map(take), |(first, rows)| {
            let _room = cx.reserve::<S>(2 * rows.len() * row, "a transform");
            let (mut block, wide) = (cx.transposed(&rows.concat(), row), rows.len() * lanes);
            if !inverse {
                self.fft.expand(cx, levels, &mut block, wide, false);
            }
            self.fft.layers(cx, levels, first, &mut block, [height, wide], inverse);
            if inverse {
                self.fft.expand(cx, levels, &mut block, wide, true);
            }
            let block = cx.transposed(&block, rows.len());
            rows.into_iter()
                .zip(block.chunks_exact(row))
                .for_each(|(row, new)| row.copy_from_slice(new));
        });
    }
}
