//! The linear map from the shards at hand to those wanted, and to what the surplus ones should hold.

use std::sync::Arc;

use super::reencoding::{Put, Reencoding};
use super::rows::{Strip, lanes_for};
use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::field::{Aligned, Symbol};
use crate::algebra::matrix::Matrix;

/// A table of no more rows reads the shards where they lie, as it passes over them twice at most.
const THIN_ROWS: usize = 8;
/// The same where the kernel reads one shard at a time, so that more passes cost nothing.
const STREAMED_ROWS: usize = 128;
/// The bytes of each shard in such a pass, which leave them in the cache for the next.
const PASS_BYTES: usize = 4 << 10;

pub struct Recipe<'a, S> {
    pub code: &'a Code<S>,
    pub reencoding: Arc<Reencoding<S>>,
    /// The same map, with a row for each target, where that is quicker.
    pub table: Option<Arc<Matrix<S>>>,
}

impl<S: Symbol> Recipe<'_, S> {
    /// The rows of scratch that it needs, and the columns that it would like at once.
    pub fn shape(&self, cx: Cx<S>) -> [usize; 2] {
        let rows = match &self.table {
            None => self.reencoding.scratch_rows(cx, self.code),
            Some(table) if !self.is_thin(cx) => table.height() + table.width(),
            Some(table) => return [table.height(), PASS_BYTES / size_of::<S>()],
        };
        [rows, lanes_for(cx, rows)]
    }

    /// `input` has a row for each source.
    pub fn apply(&self, cx: Cx<S>, input: Strip<S>, scratch: &mut [S], put: Put<S>) {
        let Some(table) = &self.table else {
            return self.reencoding.apply(cx, self.code, input, scratch, put);
        };
        let (alphabet, lanes) = (self.code.alphabet_cx(cx.work), input.lanes);
        let (sums, gathered) = scratch.split_at_mut(table.height() * lanes);
        sums.fill(S::ZERO);
        if !self.is_thin(cx) {
            input.gather(gathered);
            alphabet.add_matrix_product(sums, table.entries(), gathered, lanes);
        } else {
            alphabet.combine(sums, lanes, table.entries(), input.symbols, input.offsets);
        }
        sums.chunks_exact(lanes).enumerate().for_each(|(target, row)| put(target, row));
    }

    /// As [`Self::apply`], straight to a row for each target, if it can.
    pub fn apply_into(&self, cx: Cx<S>, input: Strip<S>, rows: &mut [&mut [S]]) -> bool {
        let Strip { symbols, offsets, .. } = input;
        let combine = |table: &Arc<Matrix<S>>| {
            self.code.alphabet_cx(cx.work).combine_into(rows, table.entries(), symbols, offsets)
        };
        self.table.as_ref().filter(|_| self.is_thin(cx)).is_some_and(combine)
    }

    pub fn is_thin(&self, cx: Cx<S>) -> bool {
        let streams = self.code.alphabet_cx(cx.work).streams_rows();
        let most = if streams { STREAMED_ROWS } else { THIN_ROWS };
        self.table.as_ref().is_some_and(|table| table.height() <= most)
    }

    /// Gives `take` the map's matrix in pieces: a target, the first of some sources, and their factors.
    pub fn factors(&self, cx: Cx<S>, take: &mut dyn FnMut(usize, usize, &[S])) {
        let (sources, [rows, most]) = (self.reencoding.sources.len(), self.shape(cx));
        let most = most.min(sources).max(1);
        let _room = cx.reserve::<S>(rows * most, "a batch of words");
        let mut scratch = Aligned::zeros(rows * most);
        // Each row of the identity is a window on one 1 among zeros.
        let (mut symbols, mut offsets) = (vec![S::ZERO; 2 * most], vec![0; sources]);
        symbols[most] = S::ONE;
        for first in (0..sources).step_by(most) {
            cx.check();
            let lanes = most.min(sources - first);
            (0..lanes).for_each(|lane| offsets[first + lane] = most - lane);
            let input = Strip { symbols: &symbols, offsets: &offsets, lanes };
            let put = &mut |target: usize, row: &[S]| take(target, first, row);
            self.apply(cx, input, &mut scratch[..rows * lanes], put);
            offsets[first..][..lanes].fill(0);
        }
    }
}
