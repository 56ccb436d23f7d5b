//! Systematic encoding on an additive grid, as one truncated transform (van der Hoeven, "The
//! truncated Fourier transform and applications", section 4, with both variables in one network).
//!
//! Where the points are in the grid's own order, the message stands in just the slots whose
//! coefficients may be nonzero. So each slot has its value known, or else its coefficient. A block of
//! coefficients (a, b) has the halves l = a + t·b and l + b. Wherever a is known so is b, which gives
//! the left half its known coefficients. Once that is solved, all of l is known, which gives the
//! right half its own. In all this takes about the butterflies of one evaluation.

use std::ops::Range;

use super::additive_grid::AdditiveGrid;
use super::form::{ParityMap, Rows};
use crate::algebra::Cx;
use crate::algebra::code::encoder::{Encoder, EncodingMethod};
use crate::algebra::code::lanes::in_lanes;
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::field::{Fold, Symbol};
use crate::algebra::poly::transform::Butterflies;

/// Rows come and go in blocks of this many levels, which are transformed while in the first cache.
const BLOCK_LEVELS: usize = 8;
/// Parities are not cut into blocks of fewer levels, whose steps would cost more than their work.
const LEAST_LEVELS: usize = 6;

pub(super) struct Truncated<S> {
    butterflies: Butterflies<S>,
    steps: Vec<Step<S>>,
    /// Those of the scratch.
    rows: usize,
    /// Where each message symbol can wait for its step: in the row that it is loaded to, or from
    /// index `early` on, where earlier steps use that row, after the scratch.
    information: Vec<u32>,
    early: usize,
    redundancy: usize,
    /// The inverse multipliers of the message, and the multipliers of the parities.
    scales: Option<[Vec<S>; 2]>,
    method: EncodingMethod,
}

enum Step<S> {
    /// Message symbols, from this index on.
    Load(Range<usize>, usize),
    /// Parities, from this index on.
    Emit(Range<usize>, usize),
    Clear(Range<usize>),
    /// To the rows from this one on.
    Copy(Range<usize>, usize),
    Add(Range<usize>, usize, S),
    Layers {
        row: usize,
        levels: Range<usize>,
        number: usize,
        inverse: bool,
    },
}

impl<S: Symbol> Truncated<S> {
    /// `positions` are those of the message and of the parities. None unless the points suit it.
    pub fn new(
        cx: Cx<S>,
        monomials: &MonomialEncoder<S>,
        positions: &[Vec<u32>; 2],
    ) -> Option<Self> {
        let (grid, code) = (AdditiveGrid::new(cx, &monomials.ring)?, &monomials.code);
        let (lengths, slots) = (code.message_lengths(cx), grid.slots());
        let _room = cx.reserve::<u32>(2 * slots, "the code's systematic form");
        let [mut information, parities] = positions
            .each_ref()
            .map(|part| part.iter().map(|&i| grid.slot_of[i as usize]).collect::<Vec<u32>>());
        let has_term =
            |&slot: &u32| slot as usize / lengths.len() < lengths[slot as usize % lengths.len()];
        if !(grid.slot_of.is_sorted()
            && lengths.iter().rev().is_sorted()
            && information.iter().all(has_term))
        {
            return None;
        }
        let mut writer = Writer {
            butterflies: &grid.butterflies,
            slots: [&information, &parities],
            is_given: vec![false; slots],
            is_zero: vec![true; slots],
            steps: Vec::new(),
            shift: 0,
            spare: 0..0,
            early: information.len(),
        };
        information.iter().for_each(|&slot| writer.is_given[slot as usize] = true);
        writer.solve_all(cx);
        let pick = |factors: &[S], part: usize| -> Vec<S> {
            positions[part].iter().map(|&i| factors[i as usize]).collect()
        };
        let scales = code.inverse_multipliers().zip(code.multipliers());
        let Writer { steps, spare, early, .. } = writer;
        information[early..].iter_mut().zip(spare.end as u32..).for_each(|(to, row)| *to = row);
        Some(Self {
            steps,
            rows: spare.end,
            early,
            redundancy: parities.len(),
            information,
            scales: scales.map(|(inverses, factors)| [pick(inverses, 0), pick(factors, 1)]),
            method: monomials.method(),
            butterflies: grid.butterflies,
        })
    }
}

impl<S: Symbol> ParityMap<S> for Truncated<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let (k, redundancy) = (self.information.len(), self.redundancy);
        let mut parities = vec![S::ZERO; messages.len() / k * redundancy];
        let in_order: Vec<u32> = (0..redundancy as u32).collect();
        let late = k - self.early;
        in_lanes(cx, messages.len() / k, self.rows + late + redundancy, |first, lanes, data| {
            cx.interleave(data, &self.information, &messages[first * k..][..lanes * k]);
            let (scratch, rest) = data.split_at_mut(self.rows * lanes);
            let (waiting, rows) = rest.split_at_mut(late * lanes);
            let load = &mut |index: usize, values: &mut [S]| {
                if let Some(row) = index.checked_sub(self.early) {
                    values.copy_from_slice(&waiting[row * lanes..][..values.len()]);
                }
            };
            let emit = &mut |index: usize, values: &[S]| {
                rows[index * lanes..][..values.len()].copy_from_slice(values)
            };
            self.parity_rows(cx, [k, redundancy], Rows { lanes, scratch, load, emit });
            let parities = &mut parities[first * redundancy..][..lanes * redundancy];
            cx.deinterleave(rows, &in_order, parities);
        });
        parities
    }

    fn scratch_rows(&self, _: Cx<S>, _: [usize; 2]) -> usize {
        self.rows
    }

    fn parity_rows(&self, cx: Cx<S>, _: [usize; 2], rows: Rows<S>) {
        let Rows { lanes, scratch: data, load, emit } = rows;
        let symbols = |rows: &Range<usize>| rows.start * lanes..rows.end * lanes;
        let scale = |values: &mut [S], part: usize, index: usize| {
            if let Some(scales) = &self.scales {
                cx.scale_rows(values, &scales[part][index..][..values.len() / lanes]);
            }
        };
        for step in &self.steps {
            cx.check();
            match step {
                Step::Load(rows, index) => {
                    load(*index, &mut data[symbols(rows)]);
                    scale(&mut data[symbols(rows)], 0, *index);
                }
                Step::Emit(rows, index) => {
                    scale(&mut data[symbols(rows)], 1, *index);
                    emit(*index, &data[symbols(rows)]);
                }
                Step::Clear(rows) => data[symbols(rows)].fill(S::ZERO),
                Step::Copy(rows, to) => data.copy_within(symbols(rows), to * lanes),
                Step::Add(rows, to, factor) => {
                    let (from, len) = (rows.start * lanes, rows.len() * lanes);
                    cx.fold(data, Fold { block: data.len(), to: to * lanes, from, len }, *factor);
                }
                Step::Layers { row, levels, number, inverse } => {
                    let block = &mut data[row * lanes..][..lanes << levels.end];
                    self.butterflies.run(cx, levels.clone(), *number, block, *inverse);
                }
            }
        }
    }

    fn cost(&self, cx: Cx<S>, _: [usize; 2]) -> f64 {
        let products = |step: &Step<S>| match step {
            Step::Layers { levels, .. } => (levels.len() << levels.end) / 2,
            Step::Load(rows, _) | Step::Emit(rows, _) => 2 * rows.len(),
            Step::Clear(rows) | Step::Copy(rows, _) | Step::Add(rows, ..) => rows.len(),
        };
        1.5 * cx.symbol_cost() * self.steps.iter().map(products).sum::<usize>() as f64
    }

    fn method(&self) -> EncodingMethod {
        self.method
    }

    fn bytes(&self) -> usize {
        let positions = self.information.len() + self.redundancy;
        self.butterflies.bytes() + size_of_val(&self.steps[..]) + (4 + size_of::<S>()) * positions
    }
}

/// Goes through the recursion once, and notes its steps.
struct Writer<'a, S> {
    butterflies: &'a Butterflies<S>,
    /// Those of the message and of the parities, rising.
    slots: [&'a [u32]; 2],
    /// For each slot, whether its value is known, and not its coefficient.
    is_given: Vec<bool>,
    /// For each other slot, whether it is 0 so far. Such a row is not written until it must be.
    is_zero: Vec<bool>,
    steps: Vec<Step<S>>,
    /// How far the present block's slots lie above its rows of the scratch.
    shift: usize,
    /// The last rows of the scratch, for coefficients that must be kept.
    spare: Range<usize>,
    /// The message symbols whose rows no step touches before they are loaded.
    early: usize,
}

impl<S: Symbol> Writer<'_, S> {
    /// The indices of the message symbols, or of the parities, in these slots.
    fn indices(&self, part: usize, rows: Range<usize>) -> Range<usize> {
        let below = |row: usize| self.slots[part].partition_point(|&slot| (slot as usize) < row);
        below(rows.start)..below(rows.end)
    }

    fn place(&self, slots: Range<usize>) -> Range<usize> {
        slots.start - self.shift..slots.end - self.shift
    }

    /// The levels of a block that starts at `first` and holds these message symbols.
    fn levels_holding(&self, first: usize, given: Range<usize>) -> usize {
        let len = self.slots[0][given].last().map_or(0, |&last| last as usize + 1 - first);
        LEAST_LEVELS.max(len.next_power_of_two().ilog2() as usize)
    }

    /// The widest layers have only zeros for b, so every block below them starts from the first
    /// one's coefficients. The last block takes over its rows, and the others share a second set.
    fn solve_all(&mut self, cx: Cx<S>) {
        let widest = self.butterflies.levels().saturating_sub(1);
        let levels = self.levels_holding(0, 0..self.slots[0].len()).min(widest);
        let (len, last) =
            (1 << levels, self.slots[1].last().map_or(0, |&it| it as usize >> levels));
        let rows = if last > 1 { 2 * len } else { len };
        (self.spare, self.early) = (rows..rows, self.indices(0, 0..len).end);
        self.solve(cx, levels, 0, last > 0);
        if last > 0 {
            self.clear(0..len);
        }
        for number in 1..=last {
            if number < last {
                self.steps.push(Step::Copy(0..len, len));
            }
            self.shift = (number - usize::from(number < last)) * len;
            self.is_zero[number * len..][..len].fill(false);
            self.solve(cx, levels, number, false);
        }
    }

    /// A block with message symbols only in its *head*, the first part of `low` levels. The widest
    /// layers hand the head's coefficients to every part as they are. So they run on whatever stands
    /// for the unknown ones, and what the head turns out to lack is added to the other parts.
    fn solve_by_head(&mut self, cx: Cx<S>, [low, levels]: [usize; 2], number: usize) {
        let (first, len) = (number << levels, 1 << low);
        self.early = self.early.min(self.indices(0, first..first + len).start);
        self.clear(first..first + (1 << levels));
        let (head, lack) = (self.place(first..first + len), self.spare.start + len);
        self.spare.end = self.spare.end.max(lack + len);
        // One pass at a time and only towards the head, so that few parts are added to.
        let depth = cx.layer_depth().max(2);
        let passes = (low..levels).step_by(depth).map(|start| start..levels.min(start + depth));
        for pass in passes.clone().rev() {
            self.push_layers(head.start, pass.clone(), first >> pass.end, false);
        }
        self.steps.push(Step::Copy(head.clone(), lack));
        self.solve(cx, low, first >> low, true);
        self.steps.push(Step::Add(head.clone(), lack, S::ONE));
        let parts =
            passes.flat_map(|pass| (1..1 << pass.len()).map(move |part| (pass.start, part)));
        // Solving a part may use the spare rows.
        for (level, part) in parts.clone() {
            self.steps.push(Step::Add(lack..lack + len, head.start + (part << level), S::ONE));
        }
        parts.for_each(|(level, part)| self.solve(cx, level, (first >> level) + part, false));
    }

    /// Emits the parities of a block, and if it `keeps` them leaves all its coefficients in place.
    fn solve(&mut self, cx: Cx<S>, levels: usize, number: usize, keeps: bool) {
        cx.check();
        let rows = number << levels..(number + 1) << levels;
        let [given, wanted] = [0, 1].map(|part| self.indices(part, rows.clone()));
        if wanted.is_empty() && (given.is_empty() || !keeps) {
            return;
        } else if given.len() == rows.len() {
            return self.interpolate(levels, number, given.start);
        } else if wanted.len() == rows.len() {
            return self.evaluate(levels, number, wanted.start, keeps);
        }
        let head = self.levels_holding(rows.start, given);
        if !keeps && head + 2 <= levels && 4 * wanted.len() >= 3 * rows.len() {
            return self.solve_by_head(cx, [head, levels], number);
        }
        let (low, high) = (rows.start, rows.start + rows.len() / 2);
        self.add(high..rows.end, low, self.butterflies.twiddle(levels - 1, number));
        let goes_on = keeps || !self.indices(1, high..rows.end).is_empty();
        self.solve(cx, levels - 1, 2 * number, goes_on);
        if goes_on {
            self.add(low..high, high, S::ONE);
            self.solve(cx, levels - 1, 2 * number + 1, keeps);
        }
        if keeps {
            self.clear(rows);
            self.push_layers(low - self.shift, levels - 1..levels, number, true);
        }
    }

    /// Adds a multiple of these rows to those from `to` on, where the latter hold coefficients.
    fn add(&mut self, from: Range<usize>, to: usize, factor: S) {
        let kind = |writer: &Self, i: usize| {
            let changes = !writer.is_given[to + i] && !writer.is_zero[from.start + i];
            (changes && !factor.is_zero()).then(|| writer.is_zero[to + i])
        };
        let mut start = 0;
        while start < from.len() {
            let onto_zeros = kind(self, start);
            let end = (start..from.len()).find(|&i| kind(self, i) != onto_zeros);
            let end = end.unwrap_or(from.len());
            let (source, target) = (from.start + start..from.start + end, to + start..to + end);
            match onto_zeros {
                None => {}
                Some(true) if factor == S::ONE => {
                    self.steps.push(Step::Copy(self.place(source), target.start - self.shift));
                    self.is_zero[target].fill(false);
                }
                Some(_) => {
                    self.clear(target.clone());
                    self.steps.push(Step::Add(
                        self.place(source),
                        target.start - self.shift,
                        factor,
                    ));
                }
            }
            start = end;
        }
    }

    /// Writes the zeros among these rows.
    fn clear(&mut self, rows: Range<usize>) {
        let mut start = rows.start - self.shift;
        for run in self.is_zero[rows].chunk_by_mut(|a, b| a == b) {
            if run[0] {
                self.steps.push(Step::Clear(start..start + run.len()));
                run.fill(false);
            }
            start += run.len();
        }
    }

    fn push_layers(&mut self, row: usize, levels: Range<usize>, number: usize, inverse: bool) {
        if !levels.is_empty() {
            self.steps.push(Step::Layers { row, levels, number, inverse });
        }
    }

    /// A block of message symbols alone.
    fn interpolate(&mut self, levels: usize, number: usize, index: usize) {
        let (first, low) = (number << levels, levels.min(BLOCK_LEVELS));
        let place = first - self.shift;
        for done in (0..1 << levels).step_by(1 << low) {
            self.steps.push(Step::Load(place + done..place + done + (1 << low), index + done));
            self.push_layers(place + done, 0..low, (first + done) >> low, true);
        }
        self.push_layers(place, low..levels, number, true);
        self.is_zero[first..][..1 << levels].fill(false);
    }

    /// A block of parities alone.
    fn evaluate(&mut self, levels: usize, number: usize, index: usize, keeps: bool) {
        let (first, len, low) = (number << levels, 1 << levels, levels.min(BLOCK_LEVELS));
        self.clear(first..first + len);
        let place = if keeps { self.spare.start } else { first - self.shift };
        if keeps {
            self.steps.push(Step::Copy(self.place(first..first + len), place));
            self.spare.end = self.spare.end.max(place + len);
        }
        self.push_layers(place, low..levels, number, false);
        for done in (0..len).step_by(1 << low) {
            self.push_layers(place + done, 0..low, (first + done) >> low, false);
            self.steps.push(Step::Emit(place + done..place + done + (1 << low), index + done));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::CodeSpec;
    use crate::algebra::code::systematic::{End, Form, complement};
    use crate::algebra::code::tests::{build, grs, hermitian, norm_trace};
    use crate::algebra::testing::rng;

    fn check<S: Symbol>(spec: &CodeSpec) {
        let (code, work) = (build::<S>(spec), Work::unlimited());
        let (cx, monomials) = (code.cx(&work), code.construction.monomials().unwrap());
        let plain = Form::from_generator(cx, code.generator_matrix(&work), End::First);
        let positions = [plain.information().to_vec(), complement(plain.information(), plain.n())];
        let truncated = Truncated::new(cx, monomials, &positions).expect("on a grid");
        for count in [1, 70] {
            let messages = cx.random_vector(count * code.parameters.k, &mut rng(1));
            assert_eq!(
                truncated.parities(cx, &messages),
                plain.parities(cx, &messages),
                "{spec:?}"
            );
        }
    }

    #[test]
    fn it_agrees_with_row_reduction_at_every_dimension() {
        (0..=76).for_each(|m| check::<u8>(&hermitian(4, m, None)));
        (1..=21).for_each(|k| check::<u8>(&grs(32, 21, k)));
        check::<u8>(&hermitian(4, 20, Some(42)));
        [40, 100, 270, 300, 440].into_iter().for_each(|m| check::<u8>(&hermitian(8, m, None)));
        check::<u8>(&hermitian(8, 280, Some(500)));
        check::<u8>(&norm_trace(2, 4, None, 70));
        check::<u16>(&grs(2048, 1536, 30));
        let points: Vec<u32> = (0..2048).filter(|point| *point < 1100 || point % 97 != 0).collect();
        let mut with_gaps = grs(2048, points.len(), 1030);
        if let CodeSpec::Grs { code, .. } = &mut with_gaps {
            code.evaluation_points = Some(points);
        }
        check::<u16>(&with_gaps);
        let mut scaled = grs(1024, 600, 530);
        if let CodeSpec::Grs { code, .. } = &mut scaled {
            code.column_multipliers = Some((1..=600).collect());
        }
        check::<u16>(&scaled);
    }
}
