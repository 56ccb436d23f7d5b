//! The pass in y where the points above each x lie in a coset of one additive subgroup.

use std::ops::Range;

use crate::algebra::field::Symbol;
use crate::algebra::poly::transform::{AdditiveFft, Subspace};
use crate::algebra::{Arrange, Cx};

/// Rows narrower than this leave most of a vector idle.
const NARROW_BYTES: usize = 16;
/// The most fibres that go side by side.
const GROUP: usize = 288;

/// Points are counted by rising x, and then y.
pub(super) struct Cosets<S> {
    fft: AdditiveFft<S>,
    /// Empty if the groups would be too small to help.
    pub groups: Vec<Group>,
    /// Where each fibre's points start, and where the last one's end.
    starts: Vec<u32>,
}

/// Fibres with the same values of y.
pub(super) struct Group {
    pub fibres: Vec<u32>,
    /// The slot of each one's x.
    pub slots: Vec<u32>,
    /// Where each value of y stands in the coset.
    pub rows: Vec<u32>,
}

impl<S: Symbol> Cosets<S> {
    /// The fibre in slot i of x lies in `shifts[i]` + `subgroup`. `slots` are those of the points.
    pub fn new(cx: Cx<S>, subgroup: Subspace<S>, shifts: &[S], slots: &[u32]) -> Self {
        let height = subgroup.elements().len() as u32;
        let points: Vec<&[u32]> = slots.chunk_by(|a, b| a / height == b / height).collect();
        let slot = |fibre: &u32| points[*fibre as usize][0] / height;
        let rows = |fibre: &u32| points[*fibre as usize].iter().map(|slot| slot % height);
        let key = |fibre: &u32| (shifts[slot(fibre) as usize], points[*fibre as usize].len());
        let mut fibres: Vec<u32> = (0..points.len() as u32).collect();
        fibres.arrange_by_key(key);
        let alike = fibres.chunk_by(|a, b| key(a) == key(b) && rows(a).eq(rows(b)));
        let mut groups: Vec<&[u32]> = alike.flat_map(|all| all.chunks(GROUP)).collect();
        // Scalar steps cost more in odd characteristic, so smaller groups pay there.
        if points.len() < groups.len() * if cx.characteristic() == 2 { 12 } else { 6 } {
            groups.clear();
        }
        let group = |fibres: &[u32]| Group {
            fibres: fibres.to_vec(),
            slots: fibres.iter().map(slot).collect(),
            rows: rows(&fibres[0]).collect(),
        };
        let mut starts = vec![0];
        points.iter().for_each(|fibre| starts.push(starts[starts.len() - 1] + fibre.len() as u32));
        Self {
            fft: AdditiveFft::new(&cx, subgroup, shifts),
            groups: groups.into_iter().map(group).collect(),
            starts,
        }
    }

    pub fn levels(&self) -> usize {
        self.fft.subspace().dimension()
    }

    pub fn height(&self) -> usize {
        self.fft.subspace().elements().len()
    }

    pub fn points_of(&self, fibre: usize) -> Range<usize> {
        self.starts[fibre] as usize..self.starts[fibre + 1] as usize
    }

    pub fn bytes(&self) -> usize {
        let group = |group: &Group| 8 * group.slots.len() + 4 * group.rows.len() + 72;
        self.fft.bytes() + 4 * self.starts.len() + self.groups.iter().map(group).sum::<usize>()
    }

    /// Whether these are too few words to fill the lanes, so that a group's fibres fill them instead.
    pub fn is_grouped(&self, lanes: usize) -> bool {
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
        if !self.is_grouped(lanes) {
            return self.fft.layers(cx, self.levels(), 0, data, [self.height(), lanes], inverse);
        }
        let row = self.height() * lanes;
        let mut rows: Vec<&mut [S]> = data.chunks_exact_mut(row).collect();
        let taken = self.groups.iter().map(|group| {
            let slots = group.slots.iter();
            (group, slots.map(|&slot| std::mem::take(&mut rows[slot as usize])).collect::<Vec<_>>())
        });
        cx.work.map(taken, |(group, rows)| {
            let _room = cx.reserve::<S>(2 * rows.len() * row, "a transform");
            let mut block = cx.transposed(&rows.concat(), row);
            self.on_group(cx, group, &mut block, inverse);
            let block = cx.transposed(&block, rows.len());
            rows.into_iter()
                .zip(block.chunks_exact(row))
                .for_each(|(row, new)| row.copy_from_slice(new));
        });
    }

    /// The whole pass, or its inverse, on a row for each power of y with the fibres in its lanes.
    pub fn on_group(&self, cx: Cx<S>, group: &Group, block: &mut [S], inverse: bool) {
        let (levels, height) = (self.levels(), self.height());
        let lanes = block.len() / height;
        if !inverse {
            self.fft.expand(cx, levels, block, lanes, false);
        }
        self.fft.layers(cx, levels, group.slots[0] as usize, block, [height, lanes], inverse);
        if inverse {
            self.fft.expand(cx, levels, block, lanes, true);
        }
    }
}
