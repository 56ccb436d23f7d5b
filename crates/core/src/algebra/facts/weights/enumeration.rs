//! Counts a code's words by weight. Each is a *head*, from the first rows, less a *tail*, from the
//! others. Heads are taken up to a scalar, and each meets all the tails at once: those of several
//! rows in a packed table, or over a large field the pencil of one row.

use std::ops::Range;

use parking_lot::Mutex;

use crate::algebra::Cx;
use crate::algebra::facts::packing::Packing;
use crate::algebra::facts::pencil::{self, Pencil};
use crate::algebra::facts::standard_form::weight;
use crate::algebra::facts::{Size, StandardForm, tasks};
use crate::algebra::field::{COUNTERS, HammingTable, Symbol};
use crate::algebra::matrix::Matrix;

/// The table stays in the second-level cache.
const TABLE_BYTES: f64 = 512.0 * 1024.0;
/// Long words may overflow it, to have this many tails.
const LEAST_TAILS: f64 = 256.0;
/// Heads that are made together.
const BATCH: u64 = 32;
const INCREMENT_COST: f64 = 0.5;
const TASK_COST: f64 = 5e6;

struct Plan {
    /// The rows that the table spans, or none for a pencil.
    table_rows: Option<usize>,
    cost: f64,
}

impl Plan {
    fn new(size: Size) -> Self {
        let (q, packing) = (size.alphabet as f64, Packing::new(size.alphabet, size.n));
        let heads = |tail_rows: usize| (q.powf((size.k - tail_rows) as f64) - 1.0) / (q - 1.0);
        let making = packing.word_cost() + size.k as f64 * (5.0 + size.n as f64 / 32.0);
        let cost = heads(size.k.min(1)) * (making + pencil::cost(size.n));
        let mut best = Self { table_rows: None, cost };
        let most_tails = LEAST_TAILS.max(TABLE_BYTES / (8 * packing.size()) as f64);
        for rows in (1..size.k).take_while(|&rows| q.powi(rows as i32) <= most_tails) {
            let tails = q.powi(rows as i32);
            let pairs = heads(rows) * tails * (packing.pair_cost() + INCREMENT_COST);
            let cost = (heads(rows) + tails) * making + pairs;
            if cost < best.cost {
                best = Self { table_rows: Some(rows), cost };
            }
        }
        best
    }
}

pub fn cost(size: Size) -> f64 {
    Plan::new(size).cost
}

/// The number of words of each weight from 0 to n.
pub(super) fn count<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> Vec<u128> {
    let size = form.size(cx);
    let (Size { alphabet: q, n, k }, plan) = (size, Plan::new(size));
    let (packing, threads) = (Packing::new(q, n), cx.work.threads_for(plan.cost));
    let (width, tail_rows) = (packing.width, plan.table_rows.unwrap_or(k.min(1)));
    let per_position = size_of::<S>() * (2 * BATCH as usize + 3) + 8 * COUNTERS;
    let bytes = width * (k * size_of::<S>() + size_of::<u128>() + threads * per_position);
    let _room = cx.reserve::<u8>(bytes, "counting codewords");
    let row = |i| form.codeword(cx, &[(i, S::ONE)]);
    let generator = Matrix::from_rows(width, (0..k as u32).map(row));
    let (tails, heads) = generator.entries().split_at(tail_rows * width);

    // The words with no head come first.
    let mut counts = vec![0; n + 1];
    let entries = plan.table_rows.map_or(0, |rows| q.pow(rows as u32));
    let table_bytes = HammingTable::bytes(packing.size(), entries as usize);
    let _table_room = cx.reserve::<u8>(table_bytes, "counting codewords");
    let mut table = packing.table(entries as usize);
    for batch in batches(0..entries) {
        let (words, mut packed) = (combinations(cx, tails, width, batch.collect()), Vec::new());
        words.chunks_exact(width).for_each(|word| counts[weight(word)] += 1);
        packing.pack(&words, &mut packed);
        packed.chunks_exact(packing.size()).for_each(|word| table.push(word));
    }
    if plan.table_rows.is_none() {
        counts[0] = 1;
        counts[weight(tails)] += u128::from(q - 1) * tail_rows as u128;
    }

    let total: u64 = (0..(k - tail_rows) as u32).map(|exponent| q.pow(exponent)).sum();
    let share = ((TASK_COST / plan.cost * total as f64) as u64).max(1).next_multiple_of(BATCH);
    let counts = Mutex::new(counts);
    tasks::run_all(cx.work, plan.cost, total.div_ceil(share), &|task| {
        let (mut tally, mut packed) = (vec![[0; COUNTERS]; n + 1], Vec::new());
        for batch in batches(task * share..total.min((task + 1) * share)) {
            let numbers = batch.map(|ordinal| with_leading_one(q, ordinal)).collect();
            let words = combinations(cx, heads, width, numbers);
            if plan.table_rows.is_some() {
                packed.clear();
                packing.pack(&words, &mut packed);
                table.tally(&packed, &mut tally);
                continue;
            }
            for head in words.chunks_exact(width) {
                let pencil = Pencil::new(&cx, head, tails);
                tally[pencil.support][0] += q;
                for (_, weight) in pencil.lighter_words() {
                    tally[pencil.support][0] -= 1;
                    tally[weight][0] += 1;
                }
            }
        }
        for (count, counters) in counts.lock().iter_mut().zip(tally) {
            *count += u128::from(q - 1) * u128::from(counters.iter().sum::<u64>());
        }
    });
    counts.into_inner()
}

fn batches(all: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    all.clone().step_by(BATCH as usize).map(move |first| first..all.end.min(first + BATCH))
}

/// The number that comes at this ordinal among those whose leading digit in base q is 1.
fn with_leading_one(q: u64, mut ordinal: u64) -> u64 {
    let mut power = 1;
    while ordinal >= power {
        (ordinal, power) = (ordinal - power, power * q);
    }
    power + ordinal
}

/// For each number, the combination of `rows` that its digits in base q give.
fn combinations<S: Symbol>(cx: Cx<S>, rows: &[S], width: usize, numbers: Vec<u64>) -> Vec<S> {
    cx.check();
    let mut words = vec![S::ZERO; numbers.len() * width];
    let mut messages = Vec::new();
    for mut number in numbers {
        for _ in 0..rows.len() / width {
            messages.push(S::from_u64(number % cx.order()));
            number /= cx.order();
        }
    }
    cx.add_matrix_product(&mut words, &messages, rows, width);
    words
}
