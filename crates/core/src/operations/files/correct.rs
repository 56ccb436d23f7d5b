//! Decodes every column of a file, and keeps the rows that change.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::assembly::{Assembly, merged};
use super::medium::{Sink, Source, within};
use super::strips::{BAND_ROWS, Strips, Tile, read_rows, runs, width};
use super::{Layout, Stage, Task};
use crate::algebra::long_code::Corrections;

/// Erasures that leave fewer checks would fit any syndrome, or nearly, so they are tried last.
const LEAST_SPARE: usize = 4;

/// A file with its corrections. Only the bands of rows that needed any are held apart from it.
pub(super) struct Corrected<'a> {
    layout: Layout,
    damaged: &'a Assembly<'a>,
    changes: &'a dyn Sink,
    /// For each band, the first column that is in `changes`. All later ones are too.
    changed_from: Vec<u64>,
    pub changed_bytes: u64,
    /// The most that any column needed.
    pub checks_spent: usize,
}

/// None if a column cannot be decoded. What it writes to `changes` is at its place in the file.
pub(super) fn correct<'a>(
    layout: Layout,
    file: &'a Assembly<'a>,
    parity: &Assembly,
    changes: &'a dyn Sink,
    task: Task,
) -> io::Result<Option<Corrected<'a>>> {
    let (mut strips, serial) = (Strips::new(layout, task), task.work.serial());
    let (guesses, blocks) = (guesses(file, parity), strips.code.blocks() as u64);
    let mut corrected = Corrected {
        layout,
        damaged: file,
        changes,
        changed_from: vec![layout.row_bytes; layout.data_rows().div_ceil(BAND_ROWS)],
        changed_bytes: 0,
        checks_spent: 0,
    };
    task.progress.begin(Stage::Decoding, 2 * blocks * layout.row_bytes);
    for strip in strips.all() {
        let tiles = strips.syndromes(&strip, Some(parity), file, task)?;
        let has_failed = AtomicBool::new(false);
        let decode = |Tile { columns, syndromes }| {
            let patterns =
                guesses.iter().filter_map(|lost| rows_that_meet(&layout, lost, &columns));
            let (checked, unchecked): (Vec<_>, Vec<_>) =
                patterns.partition(|erased| erased.len() + LEAST_SPARE <= layout.checks());
            let found = (checked.iter().chain(&unchecked))
                .take_while(|_| !has_failed.load(Relaxed))
                .find_map(|erased| strips.code.correct(&serial, &syndromes, erased));
            has_failed.fetch_or(found.is_none(), Relaxed);
            task.progress.advance(blocks * width(&columns) as u64);
            Some((columns, found?))
        };
        match task.work.map(tiles, decode).into_iter().collect::<Option<Vec<_>>>() {
            Some(tiles) => corrected.apply(&strip, &tiles, task)?,
            None => return Ok(None),
        }
    }
    Ok(Some(corrected))
}

/// What to erase, in the order to try it, as runs of bytes in the parity's rows and then the file's.
fn guesses(file: &Assembly, parity: &Assembly) -> Vec<Vec<Range<u64>>> {
    let in_grid = |run: &Range<u64>| parity.size + run.start..parity.size + run.end;
    let absent: Vec<_> =
        parity.absent().into_iter().chain(file.absent().iter().map(in_grid)).collect();
    let suspect: Vec<_> = file.suspect().iter().map(in_grid).collect();
    let longest = suspect.iter().map(|run| run.end - run.start).max().unwrap_or(0);
    let bursts = suspect.iter().filter(|run| 4 * (run.end - run.start) >= longest).cloned();
    // Scattered errors spoil far more checksums than symbols. So after all that is suspect come
    // none of it, and then only its long runs, for a burst amid such errors.
    let erased = [[parity.suspect(), suspect.clone()].concat(), Vec::new(), bursts.collect()];
    let mut guesses = Vec::new();
    for guess in erased.map(|runs| merged([runs, absent.clone()].concat())) {
        if !guesses.contains(&guess) {
            guesses.push(guess);
        }
    }
    guesses
}

/// The rows in which these columns hold a byte of `runs`, unless there are more than checks.
fn rows_that_meet(
    layout: &Layout,
    runs: &[Range<u64>],
    columns: &Range<u64>,
) -> Option<Vec<usize>> {
    let (mut rows, mut row, row_bytes) = (Vec::new(), 0, layout.row_bytes);
    // Most runs in a wide row lie in other columns, so they are skipped by bisection.
    let next_run =
        |row: u64| runs.partition_point(|run| run.end <= row * row_bytes + columns.start);
    while let Some(run) = runs.get(next_run(row)) {
        let first = row.max((run.start + 1).saturating_sub(columns.end).div_ceil(row_bytes));
        row = first.max((run.end - columns.start).div_ceil(row_bytes));
        if rows.len() + (row - first) as usize > layout.checks() {
            return None;
        }
        rows.extend(first as usize..row as usize);
    }
    Some(rows)
}

impl Corrected<'_> {
    fn apply(
        &mut self,
        strip: &Range<u64>,
        tiles: &[(Range<u64>, Corrections)],
        task: Task,
    ) -> io::Result<()> {
        let (layout, r, stride) = (&self.layout, self.layout.checks(), width(strip));
        let (damaged, changes) = (self.damaged, self.changes);
        let apply_to_band = |(number, changed_from): (usize, &mut u64)| {
            let first = number * BAND_ROWS;
            let positions = r + first..r + layout.data_rows().min(first + BAND_ROWS);
            if tiles.iter().any(|(_, found)| found.touches(&positions)) {
                *changed_from = strip.start.min(*changed_from);
            } else if *changed_from > strip.start {
                return Ok(0);
            }
            let (mut band, mut changed) = (vec![0; positions.len() * stride], 0);
            read_rows(layout, damaged, first, strip, &mut band)?;
            for (columns, found) in tiles {
                let [from, to] = [columns.start, columns.end].map(|at| (at - strip.start) as usize);
                found.for_each(&positions, &mut |position, lane, values| {
                    let row = &mut band[(position - positions.start) * stride..][from..to];
                    let symbols = row.as_chunks_mut().0.iter_mut().skip(lane);
                    for (symbol, value) in symbols.zip(values) {
                        *symbol = (u16::from_le_bytes(*symbol) ^ value).to_le_bytes();
                        changed += u32::from(value & 0xff != 0) + u32::from(value >> 8 != 0);
                    }
                });
            }
            let (starts, length) = runs(layout, first, strip, band.len());
            for (run, start) in band.chunks(length).zip(starts) {
                let of_file = within(damaged, start as i64, run.len() as u64).end as usize;
                if of_file > 0 {
                    changes.write_at(start, &run[..of_file])?;
                }
            }
            io::Result::Ok(changed)
        };
        for changed in task.work.map(self.changed_from.iter_mut().enumerate(), apply_to_band) {
            self.changed_bytes += u64::from(changed?);
        }
        let spent = tiles.iter().map(|(_, found)| found.checks_spent);
        self.checks_spent = spent.fold(self.checks_spent, usize::max);
        Ok(())
    }
}

impl Source for Corrected<'_> {
    fn size(&self) -> u64 {
        self.layout.length
    }

    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        let row_bytes = self.layout.row_bytes;
        let band_bytes = BAND_ROWS as u64 * row_bytes;
        while !buffer.is_empty() {
            let (from, column) =
                (self.changed_from[(offset / band_bytes) as usize], offset % row_bytes);
            let length = match from {
                _ if from == 0 || from == row_bytes => band_bytes - offset % band_bytes,
                _ if column < from => from - column,
                _ => row_bytes - column,
            };
            let (part, rest) = buffer.split_at_mut(length.min(buffer.len() as u64) as usize);
            match column < from {
                true => self.damaged.read_at(offset, part)?,
                false => self.changes.read_at(offset, part)?,
            }
            (offset, buffer) = (offset + length, rest);
        }
        Ok(())
    }
}
