//! Rebuilding shards on every thread, and checking those that are left over.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::choice::recipe;
use super::corrupt::corrupt_shards;
use super::recipe::Recipe;
use super::rows::Strip;
use crate::algebra::code::{Code, lanes};
use crate::algebra::field::{Aligned, Symbol, fetch_rows_soon};
use crate::algebra::matrix::Matrix;
use crate::algebra::{Cx, Result, Work};

/// After every so many shards that are written, the transforms are told to fetch this many more.
const FETCH_PERIOD: usize = 16;
const FETCHED_ROWS: usize = 256;

type Job<'a, S> = &'a mut dyn FnMut(usize, Strip<S>, &mut [S]) -> bool;

/// Shards of one length, end to end.
pub struct Shards<'a, S> {
    symbols: &'a [S],
    pub(super) len: usize,
    /// Their positions, rising, and where the shard of each of the code's positions would start.
    pub(super) have: Vec<usize>,
    starts: Vec<usize>,
}

impl<'a, S: Symbol> Shards<'a, S> {
    /// `positions` must be distinct and below `n`, and the symbols in the code's alphabet.
    pub fn new(symbols: &'a [S], positions: &[usize], n: usize) -> Self {
        let (len, mut starts) = (symbols.len() / positions.len().max(1), vec![usize::MAX; n]);
        positions.iter().enumerate().for_each(|(i, &position)| starts[position] = i * len);
        let have = (0..n).filter(|&position| starts[position] != usize::MAX).collect();
        Self { symbols, len, have, starts }
    }

    pub(super) fn shard(&self, position: usize) -> &'a [S] {
        &self.symbols[self.starts[position]..][..self.len]
    }

    pub(super) fn has(&self, position: usize) -> bool {
        self.starts[position] != usize::MAX
    }

    /// Calls `job` with the first column, the sources and the scratch of each group of these columns,
    /// for as long as it says to go on.
    fn in_groups(&self, cx: Cx<S>, recipe: &Recipe<S>, columns: Range<usize>, job: Job<S>) -> bool {
        let ([rows, most], sources) = (recipe.shape(cx), &recipe.reencoding.sources);
        let most = most.min(columns.len()).max(1);
        let _room = cx.reserve::<S>(rows * most, "a batch of words");
        let offsets: Vec<usize> = sources.iter().map(|&position| self.starts[position]).collect();
        let mut scratch = Aligned::zeros(rows * most);
        columns.clone().step_by(most).all(|first| {
            cx.check();
            let lanes = most.min(columns.end - first);
            let input = Strip { symbols: &self.symbols[first..], offsets: &offsets, lanes };
            job(first, input, &mut scratch[..rows * lanes])
        })
    }

    /// What each surplus shard has beyond what it should, in these columns.
    pub(super) fn syndromes(
        &self,
        cx: Cx<S>,
        recipe: &Recipe<S>,
        columns: Range<usize>,
    ) -> Matrix<S> {
        let (start, surplus) = (columns.start, &recipe.reencoding.surplus);
        let wanted = recipe.reencoding.targets() - surplus.len();
        let mut syndromes = Matrix::zero(surplus.len(), columns.len());
        self.in_groups(cx, recipe, columns, &mut |first, input, scratch| {
            recipe.apply(cx, input, scratch, &mut |target, row| {
                if let Some(check) = target.checked_sub(wanted) {
                    let excess = &mut syndromes.row_mut(check)[first - start..][..row.len()];
                    excess.copy_from_slice(&self.shard(surplus[check])[first..][..row.len()]);
                    cx.sub_slice(excess, row);
                }
            });
            true
        });
        syndromes
    }

    /// Writes these columns of each shard that the recipe rebuilds, and tells whether the surplus
    /// shards agree there.
    fn write(
        &self,
        cx: Cx<S>,
        recipe: &Recipe<S>,
        columns: Range<usize>,
        parts: &mut [&mut [S]],
    ) -> bool {
        let (start, surplus, wanted) = (columns.start, &recipe.reencoding.surplus, parts.len());
        self.in_groups(cx, recipe, columns, &mut |first, input, scratch| {
            let (lanes, own) = (input.lanes, first - start..first - start + input.lanes);
            let holds =
                |check: usize, row: &[S]| *row == self.shard(surplus[check])[first..][..lanes];
            if recipe.is_thin(cx) {
                let rows = parts.iter_mut().map(|part| &mut part[own.clone()]);
                let mut rows: Vec<_> = rows.chain(scratch.chunks_mut(lanes).skip(wanted)).collect();
                if recipe.apply_into(cx, input, &mut rows) {
                    return rows[wanted..].iter().enumerate().all(|(check, row)| holds(check, row));
                }
            }
            let mut agrees = true;
            recipe.apply(cx, input, scratch, &mut |target, row| {
                let Some((part, later)) = parts[target.min(wanted)..].split_first_mut() else {
                    return agrees &= holds(target - wanted, row);
                };
                part[own.clone()].copy_from_slice(row);
                if target % FETCH_PERIOD == 0 {
                    fetch_rows_soon(later.len().min(FETCHED_ROWS), |i| &later[i][own.clone()]);
                }
            });
            agrees
        })
    }
}

/// Writes the shards at the distinct positions `want` to `output`, end to end. Returns the rising
/// positions of those that it found corrupt, and left out.
pub fn rebuild<S: Symbol>(
    code: &Code<S>,
    mut shards: Shards<S>,
    want: &[usize],
    output: &mut [S],
    work: &Work,
) -> Result<Vec<usize>> {
    let (cx, mut corrupt) = (code.cx(work), Vec::new());
    assert_eq!(output.len(), want.len() * shards.len);
    let _room = cx.reserve::<usize>(4 * code.parameters.n, "the shards' positions");
    loop {
        let lost: Vec<usize> = want.iter().copied().filter(|&it| !shards.has(it)).collect();
        let recipe = recipe(cx, code, [&shards.have, &lost], shards.len)?;
        if write_all(cx, &recipe, &shards, want, output) {
            return Ok(corrupt);
        }
        assert!(corrupt.is_empty(), "the shards found corrupt explain every check");
        corrupt = corrupt_shards(cx, &recipe, &shards)?;
        corrupt.iter().for_each(|&position| shards.starts[position] = usize::MAX);
        shards.have.retain(|position| corrupt.binary_search(position).is_err());
    }
}

/// Tells whether the surplus shards agree with the others. If not, the output is of no use.
pub(super) fn write_all<S: Symbol>(
    cx: Cx<S>,
    recipe: &Recipe<S>,
    shards: &Shards<S>,
    want: &[usize],
    output: &mut [S],
) -> bool {
    let (len, targets) = (shards.len, recipe.reencoding.targets());
    if len == 0 {
        return true;
    }
    let share = lanes::share(cx, len, (shards.have.len() + want.len()).max(1));
    let _room = cx.reserve::<&[S]>(len.div_ceil(share) * want.len(), "the shards' positions");
    let mut tasks: Vec<(usize, Vec<&mut [S]>)> =
        (0..len).step_by(share).map(|start| (start, Vec::with_capacity(want.len()))).collect();
    for (&position, shard) in want.iter().zip(output.chunks_exact_mut(len)) {
        match shards.has(position) {
            true => shard.copy_from_slice(shards.shard(position)),
            false => tasks
                .iter_mut()
                .zip(shard.chunks_mut(share))
                .for_each(|(task, part)| task.1.push(part)),
        }
    }
    let agrees = AtomicBool::new(true);
    cx.work.map(tasks.into_iter().filter(|_| targets > 0), |(start, mut parts)| {
        if agrees.load(Relaxed)
            && !shards.write(cx, recipe, start..len.min(start + share), &mut parts)
        {
            agrees.store(false, Relaxed);
        }
    });
    agrees.into_inner()
}
