//! One polynomial on a grid of cosets, with its own powers of y and its own fibres in the lanes.
//!
//! The pass in x works on *strips*, each a row for every power of x and a column for some powers of
//! y. The pass in y works on groups of fibres. Strips are independent, and so are groups, so threads
//! share everything, the moving of symbols too.

use std::ops::Range;

use super::cosets::{Cosets, Group};
use crate::algebra::Cx;
use crate::algebra::field::{Aligned, LINE_BYTES, Symbol};
use crate::algebra::poly::Domain;

const MOST_STRIPS: usize = 4;
/// About the nanoseconds that a symbol takes in either pass.
const SYMBOL_COST: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct StripTransform<'a, S> {
    pub(super) xs: &'a Domain<S>,
    pub(super) cosets: &'a Cosets<S>,
    /// Each point's place by rising x and then y, unless the points are in that order.
    pub(super) ranks: Option<&'a [u32]>,
}

impl<S: Symbol> StripTransform<'_, S> {
    fn height(self) -> usize {
        self.cosets.height()
    }

    /// The powers of y in each strip.
    fn strips(self) -> impl Iterator<Item = Range<usize>> + use<S> {
        let height = self.height();
        let width = height.div_ceil(MOST_STRIPS).next_multiple_of(LINE_BYTES / size_of::<S>());
        (0..height).step_by(width).map(move |first| first..height.min(first + width))
    }

    pub fn nanoseconds(self) -> f64 {
        SYMBOL_COST * (self.xs.slots() * self.height()) as f64
    }

    /// `fill` writes the first `x_len` rows of a strip, which hold zeros.
    pub(super) fn evaluate(
        self,
        cx: Cx<S>,
        x_len: usize,
        fill: impl Fn(Range<usize>, &mut [S]) + Sync,
        values: &mut [S],
    ) {
        let _room = cx.reserve::<S>(2 * self.xs.slots() * self.height(), "an evaluation");
        let strips = cx.work.map_if_long(self.nanoseconds(), self.strips(), |columns| {
            let width = columns.len();
            let mut strip = Aligned::zeros(self.xs.slots() * width);
            fill(columns, &mut strip[..x_len * width]);
            self.xs.evaluate_slots(cx, &mut strip, x_len, width);
            strip
        });
        let Some(ranks) = self.ranks else {
            return self.evaluate_groups(cx, &strips, values);
        };
        let mut sorted = vec![S::ZERO; values.len()];
        self.evaluate_groups(cx, &strips, &mut sorted);
        cx.deinterleave(&sorted, ranks, values);
    }

    fn evaluate_groups(self, cx: Cx<S>, strips: &[Aligned<S>], mut sorted: &mut [S]) {
        let split = |fibre| sorted.split_off_mut(..self.cosets.points_of(fibre).len());
        let mut fibres: Vec<_> = (0..self.xs.points().len()).map(split).collect();
        let groups = self.cosets.groups.iter().map(|group| {
            let own = group.fibres.iter().filter_map(|&fibre| fibres[fibre as usize].take());
            (group, own.collect::<Vec<_>>())
        });
        cx.work.map_if_long(self.nanoseconds(), groups, |(group, fibres)| {
            let (lanes, len) = (fibres.len(), group.rows.len());
            let mut scratch = Aligned::zeros((self.height() + len) * lanes);
            let (block, values) = scratch.split_at_mut(self.height() * lanes);
            for (columns, strip) in self.strips().zip(strips) {
                cx.deinterleave(strip, &group.slots, &mut block[rows_of(group, &columns)]);
            }
            self.cosets.on_group(cx, group, block, false);
            cx.deinterleave(block, &group.rows, values);
            for (fibre, values) in fibres.into_iter().zip(values.chunks_exact(len)) {
                fibre.copy_from_slice(values);
            }
        });
    }

    /// Gives `read` each strip of the interpolant. `x_len` is as for `Grid::interpolate_short`.
    pub(super) fn interpolate<R: Send>(
        self,
        cx: Cx<S>,
        values: &[S],
        x_len: usize,
        read: impl Fn(Range<usize>, Aligned<S>) -> R + Sync,
    ) -> Vec<R> {
        let _room = cx.reserve::<S>(3 * self.xs.slots() * self.height(), "an interpolation");
        let sorted = self.ranks.map(|ranks| {
            let mut sorted = vec![S::ZERO; values.len()];
            cx.interleave(&mut sorted, ranks, values);
            sorted
        });
        let (sorted, groups) = (sorted.as_deref().unwrap_or(values), &self.cosets.groups);
        let blocks = cx.work.map_if_long(self.nanoseconds(), groups, |group| {
            let mut values = Vec::with_capacity(group.fibres.len() * group.rows.len());
            for &fibre in &group.fibres {
                values.extend_from_slice(&sorted[self.cosets.points_of(fibre as usize)]);
            }
            let mut block = Aligned::zeros(self.height() * group.fibres.len());
            cx.interleave(&mut block, &group.rows, &values);
            self.cosets.on_group(cx, group, &mut block, true);
            block
        });
        cx.work.map_if_long(self.nanoseconds(), self.strips(), |columns| {
            let mut strip = Aligned::zeros(self.xs.slots() * columns.len());
            for (group, block) in groups.iter().zip(&blocks) {
                cx.interleave(&mut strip, &group.slots, &block[rows_of(group, &columns)]);
            }
            self.xs.interpolate_slots(cx, &mut strip, x_len, columns.len());
            read(columns, strip)
        })
    }
}

/// Where a group's block has these powers of y.
fn rows_of(group: &Group, columns: &Range<usize>) -> Range<usize> {
    columns.start * group.slots.len()..columns.end * group.slots.len()
}
