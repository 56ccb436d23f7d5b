//! The derivative along the curve of a function h on the grid, at points where h is 0.

use std::ops::Range;

use crate::algebra::Cx;
use crate::algebra::code::systematic::AdditiveGrid;
use crate::algebra::field::Symbol;

pub struct Point<S> {
    pub slot: usize,
    /// What h′ is multiplied by.
    pub scale: S,
    pub dy_by_dx: S,
}

/// Its methods take a block of the grid's rows from slot `first` on, and add to a row for each point.
pub struct Slopes<S> {
    /// The slot, the row and the scale of each point. These and the fibres are by rising slots.
    points: Vec<(u32, u32, S)>,
    fibres: Vec<Fibre<S>>,
}

/// The part of h′ that comes through y, which is (dy/dx)·Σ h(Q)/(y − y_Q) over the fibre's other points.
struct Fibre<S> {
    rows: Range<usize>,
    /// The points Q where h may not be 0, and for each row their factors.
    slots: Vec<u32>,
    matrix: Vec<S>,
}

impl<S: Symbol> Slopes<S> {
    /// h is 0 at each slot that is not known.
    pub fn new(cx: Cx<S>, grid: &AdditiveGrid<S>, is_known: &[bool], points: &[Point<S>]) -> Self {
        let (height, mut fibres, mut start) = (grid.offsets.len(), Vec::new(), 0);
        for rows in points.chunk_by(|a, b| a.slot / height == b.slot / height) {
            cx.check();
            let first = rows[0].slot / height * height;
            let slots = (first..first + height).filter(|&slot| is_known[slot]);
            let slots: Vec<u32> = slots.map(|slot| slot as u32).collect();
            let mut matrix = Vec::with_capacity(rows.len() * slots.len());
            for &Point { slot, scale, .. } in rows {
                let entry = |&other: &u32| cx.div(scale, grid.offsets[slot ^ other as usize]);
                matrix.extend(slots.iter().map(entry));
            }
            cx.scale(&mut matrix, rows[0].dy_by_dx);
            if !slots.is_empty() {
                fibres.push(Fibre { rows: start..start + rows.len(), slots, matrix });
            }
            start += rows.len();
        }
        fibres.sort_unstable_by_key(|fibre| fibre.slots[0]);
        let mut by_slot = vec![None; grid.slots()];
        for (point, row) in points.iter().zip(0..) {
            by_slot[point.slot] = Some((point.slot as u32, row, point.scale));
        }
        Self { points: by_slot.into_iter().flatten().collect(), fibres }
    }

    /// The slot after its last one.
    pub fn end(&self) -> usize {
        self.points.last().map_or(0, |&(slot, ..)| slot as usize + 1)
    }

    /// From the values of h, on whole fibres.
    pub fn add_through_y(
        &self,
        cx: Cx<S>,
        [first, lanes]: [usize; 2],
        block: &[S],
        rows: &mut [S],
    ) {
        let below = |slot: usize| self.fibres.partition_point(|it| (it.slots[0] as usize) < slot);
        let mut offsets = Vec::new();
        for fibre in &self.fibres[below(first)..below(first + block.len() / lanes)] {
            offsets.clear();
            offsets.extend(fibre.slots.iter().map(|&slot| (slot as usize - first) * lanes));
            let sums = &mut rows[fibre.rows.start * lanes..fibre.rows.end * lanes];
            cx.combine(sums, lanes, &fibre.matrix, block, &offsets);
        }
    }

    /// From the values of its derivative in x alone.
    pub fn add_through_x(
        &self,
        cx: Cx<S>,
        [first, lanes]: [usize; 2],
        block: &[S],
        rows: &mut [S],
    ) {
        let below = |slot: usize| self.points.partition_point(|it| (it.0 as usize) < slot);
        for &(slot, row, scale) in &self.points[below(first)..below(first + block.len() / lanes)] {
            let value = &block[(slot as usize - first) * lanes..][..lanes];
            cx.add_scaled(&mut rows[row as usize * lanes..], scale, value);
        }
    }

    pub fn bytes(&self) -> usize {
        let fibre =
            |it: &Fibre<S>| size_of_val(it) + size_of_val(&it.matrix[..]) + 4 * it.slots.len();
        size_of_val(&self.points[..]) + self.fibres.iter().map(fibre).sum::<usize>()
    }
}
