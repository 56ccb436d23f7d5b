//! Searches a level over a small alphabet. A word is a *head*, from the first of its rows, less a
//! *tail*, from the others. Tails are packed in a table, so only heads take arithmetic in the field.

use std::ops::Range;

use super::Record;
use crate::algebra::Cx;
use crate::algebra::facts::packing::Packing;
use crate::algebra::facts::standard_form::Term;
use crate::algebra::facts::{Size, StandardForm, binomial, tasks};
use crate::algebra::field::{HammingTable, Symbol};
use crate::algebra::matrix::Matrix;

const MOST_TABLE_BYTES: f64 = 16.0 * 1024.0 * 1024.0;
/// Heads that share a pass over the table.
const BATCH: usize = 64;
/// So that the last task of a level keeps the other threads waiting only briefly.
const TASKS_PER_THREAD: usize = 256;
const TASK_COST: f64 = 200.0;

pub struct Plan {
    head_rows: usize,
    tail_rows: usize,
    tails: usize,
    /// Infinite if no table is small enough.
    pub cost: f64,
}

impl Plan {
    pub fn new(size: Size, level: usize) -> Self {
        let packing = Packing::new(size.alphabet, size.redundancy().max(1));
        let units = (size.alphabet - 1) as f64;
        let sums = |among, rows| binomial(among, rows) * units.powi(rows as i32);
        let pairs = sums(size.k, level) / units * packing.pair_cost();
        let mut best = Self { head_rows: level, tail_rows: 0, tails: 0, cost: f64::INFINITY };
        for tail_rows in 1..level {
            let head_rows = level - tail_rows;
            let tails = sums(size.k - head_rows, tail_rows);
            if tails * (8 * (packing.size() + tail_rows)) as f64 > MOST_TABLE_BYTES {
                break;
            }
            let heads = sums(size.k - tail_rows, head_rows) / units;
            let cost = size.k as f64 * TASK_COST + (heads + tails) * packing.word_cost() + pairs;
            if cost < best.cost {
                best = Self { head_rows, tail_rows, tails: tails as usize, cost };
            }
        }
        best
    }
}

/// A sum of rows, with every partial sum kept, so that changing its last term costs one addition.
struct Sum<'a, S> {
    cx: Cx<'a, S>,
    rows: &'a Matrix<S>,
    terms: Vec<Term<S>>,
    partial: Vec<S>,
}

impl<'a, S: Symbol> Sum<'a, S> {
    fn new(cx: Cx<'a, S>, rows: &'a Matrix<S>, most_terms: usize) -> Self {
        let partial = vec![S::ZERO; (most_terms + 1) * rows.width()];
        Self { cx, rows, terms: Vec::with_capacity(most_terms), partial }
    }

    fn value(&self) -> &[S] {
        &self.partial[self.terms.len() * self.rows.width()..][..self.rows.width()]
    }

    fn push(&mut self, row: usize, c: u64) {
        let (width, c) = (self.rows.width(), S::from_u64(c));
        let (last, next) = self.partial[self.terms.len() * width..].split_at_mut(width);
        next[..width].copy_from_slice(last);
        self.cx.add_scaled(next, c, self.rows.row(row));
        self.terms.push((row as u32, c));
    }

    /// Visits the sum plus c·row plus each combination of exactly `more` of the rows `among`.
    fn with_term(
        &mut self,
        (row, c): (usize, u64),
        more: usize,
        among: Range<usize>,
        visit: &mut impl FnMut(&Self),
    ) {
        self.push(row, c);
        match more.checked_sub(1) {
            None => visit(self),
            Some(rest) => {
                for row in among.start + rest..among.end {
                    for c in 1..self.cx.order() {
                        self.with_term((row, c), rest, among.start..row, visit);
                    }
                }
            }
        }
        self.terms.pop();
    }
}

/// By falling first row, so that those which can follow a head come first.
struct Tails<S> {
    table: HammingTable,
    terms: Vec<Term<S>>,
    /// For each row, the number of tails that start after it.
    after: Vec<usize>,
}

impl<S: Symbol> Tails<S> {
    fn new(cx: Cx<S>, rows: &Matrix<S>, packing: Packing, plan: &Plan) -> Self {
        let (k, mut packed) = (rows.height(), Vec::new());
        let mut table = packing.table(plan.tails);
        let (mut terms, mut after) = (Vec::with_capacity(plan.tails * plan.tail_rows), vec![0; k]);
        let mut sum = Sum::new(cx, rows, plan.tail_rows);
        for first in (plan.head_rows..=k - plan.tail_rows).rev() {
            for c in 1..cx.order() {
                sum.with_term((first, c), plan.tail_rows - 1, first + 1..k, &mut |sum| {
                    cx.check();
                    packed.clear();
                    packing.pack(sum.value(), &mut packed);
                    table.push(&packed);
                    terms.extend_from_slice(&sum.terms);
                });
            }
            after[first - 1] = terms.len() / plan.tail_rows;
        }
        Self { table, terms, after }
    }
}

pub fn search<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>, plan: &Plan, record: &Record) {
    let (size, &Plan { head_rows, tail_rows, .. }) = (form.size(cx), plan);
    let (level, threads) = (head_rows + tail_rows, cx.work.threads_for(plan.cost));
    let packing = Packing::new(size.alphabet, size.redundancy());
    let bytes = HammingTable::bytes(packing.size(), plan.tails + threads * BATCH)
        + plan.tails * tail_rows * size_of::<Term<S>>()
        + (size.k + threads * level) * packing.width * size_of::<S>();
    let _room = cx.reserve::<u8>(bytes, "a table of codewords");
    let rows = Matrix::from_rows(packing.width, form.parity.rows());
    let tails = Tails::new(cx, &rows, packing, plan);

    // A task takes the heads that end in one row, or a part of them. That row's coefficient is 1.
    let lasts = size.k - level + 1;
    let is_shared = threads > 1 && head_rows > 1;
    let parts = if is_shared { (TASKS_PER_THREAD * threads).div_ceil(lasts) } else { 1 };
    tasks::run_all(cx.work, plan.cost, (lasts * parts) as u64, &|task| {
        let (last, part) = (size.k - tail_rows - 1 - task as usize / parts, task as usize % parts);
        let compare = |probes: &mut Vec<u64>, heads: &mut Vec<Term<S>>| {
            cx.check();
            let bound = record.upper().saturating_sub(level);
            if let Some(pair) = tails.table.closest(probes, tails.after[last], bound) {
                let tail = tails.terms[pair.entry * tail_rows..][..tail_rows].iter();
                let mut terms = heads[pair.probe * head_rows..][..head_rows].to_vec();
                terms.extend(tail.map(|&(row, c)| (row, cx.neg(c))));
                record.offer(&form.codeword(cx, &terms));
            }
            probes.clear();
            heads.clear();
        };
        let (mut probes, mut heads) = (Vec::new(), Vec::new());
        let mut visit = |sum: &Sum<S>| {
            packing.pack(sum.value(), &mut probes);
            heads.extend_from_slice(&sum.terms);
            if heads.len() == BATCH * head_rows {
                compare(&mut probes, &mut heads);
            }
        };
        let mut sum = Sum::new(cx, &rows, head_rows);
        match head_rows.checked_sub(2) {
            None => sum.with_term((last, 1), 0, 0..0, &mut visit),
            Some(more) => {
                sum.push(last, 1);
                let units = size.alphabet as usize - 1;
                for choice in (more * units + part..last * units).step_by(parts) {
                    let (row, c) = (choice / units, 1 + (choice % units) as u64);
                    if !record.is_settled() {
                        sum.with_term((row, c), more, 0..row, &mut visit);
                    }
                }
            }
        }
        compare(&mut probes, &mut heads);
    });
}
