//! Takes the pairs down, level by level.
//!
//! On each level a locator meets one reducer: that of the class below the one it met last, which the
//! locator before it has just left. A step waits for nothing else. So the steps go in tiles, where a
//! *band* of locators meets an *arc* of reducers. That keeps the reducers in the cache, and bands on
//! different threads can follow one another round the arcs.

use std::iter::{once, repeat_with};
use std::ops::Range;

use super::{Frame, Pair, Pairs, Reducer};
use crate::algebra::Cx;
use crate::algebra::decode::unique::history::History;
use crate::algebra::field::Symbol;

/// This many reducers of a few thousand symbols fit the first-level cache.
const CACHED_REDUCERS: usize = 8;

/// Rough nanoseconds for one step on a pair of `len` symbols.
pub fn step_cost<S: Symbol>(cx: Cx<S>, len: usize) -> f64 {
    15.0 + 1.5 * cx.symbol_cost() * len as f64
}

/// What a band keeps from tile to tile, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Scratch<S> {
    spare: Pair<S>,
    /// The symbols that updates have passed over.
    pub effort: usize,
}

struct Tile<'a, S> {
    frame: Frame,
    levels: usize,
    locators: &'a mut [Pair<S>],
    reducers: &'a mut [Reducer<S>],
    /// How many levels down the first locator meets the first reducer. It may be out of range.
    meeting: isize,
    scratch: &'a mut Scratch<S>,
    /// Only a tile of all the pairs has one, so its indices are theirs.
    history: Option<&'a mut History<S>>,
}

impl<S: Symbol> Pairs<S> {
    /// Cancels each locator's terms on this many levels, and goes down past them.
    pub fn descend(&mut self, cx: Cx<S>, levels: usize) {
        let (rank, frame) = (self.locators.len(), self.frame);
        let lap = (rank * rank.min(levels)) as f64 * step_cost(cx, self.window());
        // A history is written by one thread.
        let threads = if self.history.is_some() { 1 } else { cx.work.threads_for(lap / 2.0) };
        let size = rank.div_ceil(threads.min(rank / CACHED_REDUCERS).max(1));
        let bands = rank.div_ceil(size);
        self.scratch.resize_with(bands.max(self.scratch.len()), Scratch::default);

        // The first band's arc, and the level on which locator 0 meets that arc's first reducer. It
        // starts on the arc of its last locator's first reducer, and each band is an arc above the
        // one before it. A short arc leaves the later bands an arc late, so all start one higher.
        let first = frame.level.rem_euclid(rank as i64) as usize;
        let highest = first + size - 1 + (bands * size - rank);
        let mut arc = highest % rank / size;
        let mut meeting = first as isize - (highest / rank * rank + arc * size) as isize;
        loop {
            cx.check();
            let (low, high) = self.reducers.split_at_mut(arc * size);
            let arcs = high.chunks_mut(size).chain(low.chunks_mut(size));
            let histories = once(self.history.as_mut()).chain(repeat_with(|| None));
            let parts = self.locators.chunks_mut(size).zip(arcs).zip(&mut self.scratch);
            let (mut offset, mut is_done) = (0, true);
            let tiles = parts.zip(histories).enumerate().map(|(band, (part, history))| {
                let ((locators, reducers), scratch) = part;
                let meeting = meeting + (band * size) as isize - offset;
                offset += reducers.len() as isize;
                is_done &= meeting + 1 >= levels as isize;
                Tile { frame, levels, locators, reducers, meeting, scratch, history }
            });
            if bands > 1 {
                cx.work.map(tiles, |tile| tile.run(cx));
            } else {
                tiles.for_each(|tile| tile.run(cx));
            }
            if is_done {
                break;
            }
            arc = arc.checked_sub(1).unwrap_or(bands - 1);
            meeting += size.min(rank - arc * size) as isize;
        }
        self.frame.level -= levels as i64;
        self.frame.position += levels;
    }
}

impl<S: Symbol> Tile<'_, S> {
    fn run(mut self, cx: Cx<S>) {
        let (levels, mut end) = (self.levels as isize, self.reducers.len());
        while end > 0 {
            let start = end.saturating_sub(CACHED_REDUCERS);
            for i in 0..self.locators.len() {
                // Locator i meets reducer r on level meeting + i − r.
                let meeting = self.meeting + i as isize;
                let within = |r: isize| r.clamp(start as isize, end as isize) as usize;
                self.cancel(cx, i, meeting, within(meeting + 1 - levels)..within(meeting + 1));
            }
            end = start;
        }
    }

    /// Cancels a locator's terms against these reducers, from the last.
    #[inline]
    fn cancel(&mut self, cx: Cx<S>, i: usize, meeting: isize, reducers: Range<usize>) {
        let Frame { end, width, a_start, vector, .. } = self.frame;
        let (locator, mask) = (&mut self.locators[i], vector - 1);
        for r in reducers.rev() {
            let step = (meeting - r as isize) as usize;
            let (level, position) = (self.frame.level - step as i64, self.frame.position + step);
            let reducer = &mut self.reducers[r];
            let discrepancy = locator.symbols[position];
            if discrepancy.is_zero() {
                continue;
            }
            let (c, delay) = (cx.mul(discrepancy, reducer.unit), position - reducer.start);
            let rise = reducer.top() - (locator.order + level);
            if let Some(history) = &mut self.history {
                history.note(i, locator.order, r, c, rise);
            }
            if rise > 0 {
                self.scratch.spare.copy_from(locator, (position & !mask) - vector);
                locator.order += rise;
            }
            let by = &mut reducer.pair;
            let shift = if by.a_len == 0 { 0 } else { delay * width };
            let a_end = a_start + shift + by.a_len;
            if locator.a_len < shift + by.a_len {
                locator.a_len = shift + by.a_len;
                locator
                    .symbols
                    .resize(locator.symbols.len().max((a_end + 2 * vector) & !mask), S::ZERO);
            }
            if reducer.end > end - delay {
                by.symbols[end - delay..reducer.end].fill(S::ZERO);
            }
            let mut add = |from: usize, to: usize, shift: usize| {
                let (from, to) = (from & !mask, (to + mask) & !mask);
                cx.add_scaled(
                    &mut locator.symbols[from..to],
                    c,
                    &by.symbols[from - shift..][..to - from],
                );
            };
            if width == 1 {
                add(position, a_end, delay);
            } else {
                add(position, end, delay);
                add(a_start + shift, a_end, shift);
            }
            self.scratch.effort += a_end - position;
            if rise > 0 {
                std::mem::swap(&mut reducer.pair, &mut self.scratch.spare);
                (reducer.level, reducer.start) = (level, position);
                reducer.unit = cx.neg(cx.inv(discrepancy));
            }
            // Clearing for the next level now keeps that level's loads from waiting for the store.
            reducer.end = end - (position - reducer.start) - 1;
            reducer.pair.symbols[reducer.end] = S::ZERO;
        }
    }
}
