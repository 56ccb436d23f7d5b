//! Takes the pairs down, level by level: the paper's rebasing, in an order that suits the cache.
//!
//! A *step* cancels one locator's term of one level, with the reducer whose top has the same class
//! modulo μ. That class falls by one on each level. For μ = 4, from a level that 4 divides:
//!
//! ```text
//! levels down       0  1  2  3  4
//! locator 0 meets   0  3  2  1  0
//! locator 1 meets   1  0  3  2  1
//! locator 2 meets   2  1  0  3  2
//! locator 3 meets   3  2  1  0  3
//! ```
//!
//! A step changes only its own locator and reducer. So it needs just two earlier steps: the one to
//! its left, which had the same locator, and the one above that, which had the same reducer. Any
//! order that respects those gives the same result as going column by column.
//!
//! The order taken here is in *tiles*. Picture the reducers in a circle. A tile has all the steps
//! in which a *band* of consecutive locators passes an *arc* of consecutive reducers, so that the
//! arc stays in the cache. Each thread has one band. In each *round* every band runs one tile, and
//! then moves on to the arc below, which the band before it has just left.

use std::iter::{once, repeat_with};
use std::ops::Range;

use super::layout::{Frame, Pair, Reducer};
use crate::algebra::Cx;
use crate::algebra::decode::unique::history::History;
use crate::algebra::field::Symbol;

/// This many reducers of a few thousand symbols fit the first-level cache.
const CACHED_REDUCERS: usize = 8;

/// Rough nanoseconds for one step on a pair of `len` symbols.
pub fn step_cost<S: Symbol>(cx: Cx<S>, len: usize) -> f64 {
    15.0 + 1.5 * cx.symbol_cost() * len as f64
}

/// What a band keeps from tile to tile. The alignment keeps threads off one another's cache lines.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Scratch<S> {
    /// A copy of a locator whose order is about to rise, as the copy then becomes the reducer.
    spare: Pair<S>,
    /// The symbols that updates have passed over.
    pub effort: usize,
}

/// The steps of one band on one arc.
struct Tile<'a, S> {
    frame: Frame,
    /// How many levels the whole descent takes. Steps outside them are left out.
    levels: usize,
    locators: &'a mut [Pair<S>],
    reducers: &'a mut [Reducer<S>],
    /// How many levels down the first locator meets the first reducer. That meeting may lie before
    /// the descent's start or after its end.
    meeting: isize,
    scratch: &'a mut Scratch<S>,
    /// With a history there is one band, so the tile's indices are those that the history knows.
    history: Option<&'a mut History<S>>,
}

/// All the pairs, on their way down from the level of `frame`.
pub(super) struct Descender<'a, S> {
    pub frame: Frame,
    pub locators: &'a mut [Pair<S>],
    pub reducers: &'a mut [Reducer<S>],
    pub scratch: &'a mut Vec<Scratch<S>>,
    pub history: &'a mut Option<History<S>>,
}

impl<S: Symbol> Descender<'_, S> {
    pub fn run(self, cx: Cx<S>, levels: usize) {
        let (rank, frame) = (self.locators.len(), self.frame);
        // The nanoseconds in which every locator goes once round the circle.
        let lap = (rank * rank.min(levels)) as f64 * step_cost(cx, frame.end - frame.position);
        // A history is written by one thread.
        let threads = if self.history.is_some() { 1 } else { cx.work.threads_for(lap / 2.0) };
        // The locators in a band and the reducers in an arc. The last of each may have fewer.
        let size = rank.div_ceil(threads.min(rank / CACHED_REDUCERS).max(1));
        let bands = rank.div_ceil(size);
        self.scratch.resize_with(bands.max(self.scratch.len()), Scratch::default);

        // Locator 0 first meets reducer `first`. Its band starts on the arc where the band's last
        // locator starts, since that one is furthest up the circle. Where the last arc is short, the
        // bands beyond it would start too low, so `highest` adds what that arc lacks. Starting too
        // high costs nothing, as a tile leaves out the steps before the descent.
        let first = frame.level.rem_euclid(rank as i64) as usize;
        let highest = first + size - 1 + (bands * size - rank);
        let mut arc = highest % rank / size;
        let mut meeting = first as isize - (highest / rank * rank + arc * size) as isize;
        loop {
            cx.check();
            // Band b takes the b-th arc from `arc` on, round the circle.
            let (low, high) = self.reducers.split_at_mut(arc * size);
            let arcs = high.chunks_mut(size).chain(low.chunks_mut(size));
            let histories = once(self.history.as_mut()).chain(repeat_with(|| None));
            let parts = self.locators.chunks_mut(size).zip(arcs).zip(self.scratch.iter_mut());
            let (mut offset, mut is_done) = (0, true);
            let tiles = parts.zip(histories).enumerate().map(|(band, (part, history))| {
                let ((locators, reducers), scratch) = part;
                let meeting = meeting + (band * size) as isize - offset;
                offset += reducers.len() as isize;
                // The band's next arc begins one level after its first locator leaves this one.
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
    }
}

impl<S: Symbol> Tile<'_, S> {
    /// Takes the arc in pieces that fit the cache, from its end, and each locator through a piece.
    fn run(mut self, cx: Cx<S>) {
        let (levels, mut end) = (self.levels as isize, self.reducers.len());
        while end > 0 {
            let start = end.saturating_sub(CACHED_REDUCERS);
            for i in 0..self.locators.len() {
                // Locator i meets reducer r after meeting + i − r levels, which must be in
                // 0..levels.
                let meeting = self.meeting + i as isize;
                let within = |r: isize| r.clamp(start as isize, end as isize) as usize;
                let reducers = within(meeting + 1 - levels)..within(meeting + 1);
                if reducers.is_empty() {
                    continue;
                }
                // Where errors are few, most terms are zero already.
                let first = self.frame.position + (meeting + 1 - reducers.end as isize) as usize;
                let terms = &self.locators[i].symbols[first..][..reducers.len()];
                if terms.iter().any(|term| !term.is_zero()) {
                    self.cancel(cx, i, meeting, reducers);
                }
            }
            end = start;
        }
    }

    /// The steps of locator i with these reducers, from the last. It meets reducer 0 after `meeting`
    /// levels.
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
            // The locator gains c times the reducer, moved `delay` symbols on so that its top lies
            // at `position`. If that top is the lower, the move stands for a power of x on the
            // reducer. If it is `rise` higher, the locator takes the power of x, and its old self,
            // whose B now leads, becomes the reducer.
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
            // The reducer's A moves by as many terms as its B, and may lengthen the locator's.
            let shift = if by.a_len == 0 { 0 } else { delay * width };
            let a_end = a_start + shift + by.a_len;
            if locator.a_len < shift + by.a_len {
                locator.a_len = shift + by.a_len;
                locator
                    .symbols
                    .resize(locator.symbols.len().max((a_end + 2 * vector) & !mask), S::ZERO);
            }
            // Terms of its B that the move would carry past the window would land in the locator's
            // A.
            if reducer.end > end - delay {
                by.symbols[end - delay..reducer.end].fill(S::ZERO);
            }
            // Rounds outwards to whole vectors. The zeros around a pair make that harmless.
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
            // The next level moves this reducer one symbol further, so one more term must be
            // cleared. Were it stored just before that level's vector loads, they would stall on
            // it.
            reducer.end = end - (position - reducer.start) - 1;
            reducer.pair.symbols[reducer.end] = S::ZERO;
        }
    }
}
