//! Row reduction over GF(2), by the method of Arlazarov, Dinic, Kronrod and Faradžev: a table of
//! the sums of every subset of 8 pivot rows clears their 8 columns from a row with one addition.
//!
//! The matrix goes by *strips* of columns. Each first takes all the steps found so far, while it is
//! in the cache, and then gives the next ones.

use crate::algebra::Work;

/// The words of a row in one strip. The tables of a step then take 256 KiB.
const STRIP: usize = 16;

/// Clears the pivot columns of one word of the rows.
struct Step {
    /// The rows that get those pivots.
    sources: Vec<usize>,
    /// For each row, which of the sources to add to it, as they were before the step.
    selections: Vec<u64>,
}

/// Brings `rows` to reduced echelon form, but for their order. Returns each pivot's column and
/// row, by rising column.
pub(super) fn reduce(work: &Work, rows: &mut [Vec<u64>]) -> Vec<(usize, usize)> {
    let words = rows.first().map_or(0, Vec::len);
    let (mut pivots, mut steps) = (Vec::new(), Vec::<Step>::new());
    let (mut strip, mut tables) = (vec![[0; STRIP]; rows.len()], Vec::new());
    let mut has_pivot = vec![false; rows.len()];
    for start in (0..words).step_by(STRIP) {
        let width = STRIP.min(words - start);
        for (part, row) in strip.iter_mut().zip(&*rows) {
            part[..width].copy_from_slice(&row[start..][..width]);
        }
        steps.iter().for_each(|step| step.apply(work, &mut strip, &mut tables));
        for word in 0..width {
            work.check();
            let column: Vec<u64> = strip.iter().map(|part| part[word]).collect();
            let Some((step, bits)) = Step::find(&column, &has_pivot) else {
                continue;
            };
            for (&row, bit) in step.sources.iter().zip(bits) {
                has_pivot[row] = true;
                pivots.push((64 * (start + word) + bit, row));
            }
            step.apply(work, &mut strip, &mut tables);
            steps.push(step);
        }
        for (part, row) in strip.iter().zip(&mut *rows) {
            row[start..][..width].copy_from_slice(&part[..width]);
        }
    }
    pivots.sort_unstable();
    pivots
}

impl Step {
    /// The step for a word of each row, and the bit of each source's pivot, if there is a pivot.
    fn find(column: &[u64], has_pivot: &[bool]) -> Option<(Self, Vec<usize>)> {
        // For each pivot bit, the word that has it and no other, and the sources whose sum that is.
        let (mut basis, mut pivot_bits) = ([[0u64; 2]; 64], 0u64);
        let (mut sources, mut bits) = (Vec::new(), Vec::new());
        for row in (0..column.len()).filter(|&row| !has_pivot[row]) {
            let (mut new, mut hits) = ([column[row], 1 << sources.len()], column[row] & pivot_bits);
            while hits != 0 {
                add(&mut new, &basis[hits.trailing_zeros() as usize]);
                hits &= hits - 1;
            }
            if new[0] == 0 {
                continue;
            }
            let bit = new[0].trailing_zeros() as usize;
            let others = basis.iter_mut().filter(|other| other[0] >> bit & 1 == 1);
            others.for_each(|other| add(other, &new));
            (basis[bit], pivot_bits) = (new, pivot_bits | 1 << bit);
            sources.push(row);
            bits.push(bit);
            if pivot_bits == u64::MAX {
                break;
            }
        }
        if sources.is_empty() {
            return None;
        }
        let mut tables = Vec::new();
        tabulate(&basis.map(|[_, sum]| [sum]), &mut tables);
        let mut selections = vec![0; column.len()];
        for (selection, &word) in selections.iter_mut().zip(column) {
            add_selected(std::array::from_mut(selection), &tables, word);
        }
        for (i, (&row, &bit)) in sources.iter().zip(&bits).enumerate() {
            selections[row] = basis[bit][1] ^ 1 << i;
        }
        Some((Self { sources, selections }, bits))
    }

    fn apply(&self, work: &Work, strip: &mut [[u64; STRIP]], tables: &mut Vec<[u64; STRIP]>) {
        work.check();
        tabulate(&self.sources.iter().map(|&row| strip[row]).collect::<Vec<_>>(), tables);
        for (part, &selection) in strip.iter_mut().zip(&self.selections) {
            add_selected(part, tables, selection);
        }
    }
}

#[inline]
fn add<const N: usize>(sum: &mut [u64; N], term: &[u64; N]) {
    for i in 0..N {
        sum[i] ^= term[i];
    }
}

/// For each 8 of `terms` in turn, the sum of each subset.
fn tabulate<const N: usize>(terms: &[[u64; N]], tables: &mut Vec<[u64; N]>) {
    tables.clear();
    for eight in terms.chunks(8) {
        let start = tables.len();
        tables.push([0; N]);
        for term in eight {
            let without = tables.len();
            tables.extend_from_within(start..);
            tables[without..].iter_mut().for_each(|sum| add(sum, term));
        }
    }
}

/// Adds the terms at the bits of `selection`.
#[inline]
fn add_selected<const N: usize>(row: &mut [u64; N], tables: &[[u64; N]], mut selection: u64) {
    // A copy stays in registers.
    let (mut sum, mut table) = (*row, 0);
    while selection != 0 {
        add(&mut sum, &tables[table + (selection & 0xff) as usize]);
        (selection, table) = (selection >> 8, table + 256);
    }
    *row = sum;
}
