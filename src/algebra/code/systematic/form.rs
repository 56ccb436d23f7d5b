//! A code as the map from the symbols at an information set to the others, the *parities*.

use std::ops::Range;
use std::sync::Arc;

use super::fibres::Fibres;
use crate::algebra::Cx;
use crate::algebra::code::{Encoder, MonomialEncoder};
use crate::algebra::field::{Field, Symbol};
use crate::algebra::matrix::{BitMatrix, LinearMap, Matrix};

/// Which information set: the one found greedily from this end of the word. The first gives the
/// reduced generator matrix, and the last the reduced parity-check matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    First,
    Last,
}

impl End {
    /// The index that is `i`-th of `len` from this end.
    pub fn nth(self, i: usize, len: usize) -> usize {
        match self {
            Self::First => i,
            Self::Last => len - 1 - i,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::First => Self::Last,
            Self::Last => Self::First,
        }
    }
}

pub struct Form<S> {
    /// Rising.
    information: Vec<u32>,
    /// The word, as alternate runs of information and of parities.
    runs: Vec<[Range<usize>; 2]>,
    plan: Plan<S>,
}

enum Plan<S> {
    Table(LinearMap<S>),
    /// A row for each parity.
    Bits(BitMatrix),
    Fibres(Box<Fibres<S>>),
}

/// The positions below `n` that are not among these rising ones.
pub(super) fn complement(positions: &[u32], n: usize) -> Vec<u32> {
    let mut taken = positions.iter().peekable();
    (0..n as u32).filter(|position| taken.next_if_eq(&position).is_none()).collect()
}

/// The rising positions with and without a pivot, given the pivots' columns counted from `end`.
fn pivots_and_others(pivots: &[usize], n: usize, end: End) -> [Vec<u32>; 2] {
    let count = pivots.len();
    let pivots: Vec<u32> =
        (0..count).map(|i| end.nth(pivots[end.nth(i, count)], n) as u32).collect();
    let others = complement(&pivots, n);
    [pivots, others]
}

/// Row-reduces from `end`. Returns the positions with and without a pivot, and the part of the
/// result at the latter, with a row for each of the former.
fn reduced<S: Symbol>(cx: Cx<S>, mut rows: Matrix<S>, end: End) -> ([Vec<u32>; 2], Matrix<S>) {
    let n = rows.width();
    if end == End::Last {
        (0..rows.height()).for_each(|i| rows.row_mut(i).reverse());
    }
    let [pivots, others] = pivots_and_others(&rows.row_reduce(cx), n, end);
    let _room = cx.reserve::<S>(3 * pivots.len() * others.len(), "the code's systematic form");
    let mut part = Matrix::zero(pivots.len(), others.len());
    for i in 0..pivots.len() {
        cx.check();
        let row = rows.row(end.nth(i, pivots.len()));
        part.row_mut(i)
            .iter_mut()
            .zip(&others)
            .for_each(|(entry, &j)| *entry = row[end.nth(j as usize, n)]);
    }
    ([pivots, others], part)
}

impl<S: Symbol> Form<S> {
    fn new(information: Vec<u32>, n: usize, plan: Plan<S>) -> Self {
        let mut runs = vec![[0..0, 0..n]];
        for run in information.chunk_by(|a, b| a + 1 == *b) {
            let (start, end) = (run[0] as usize, run[0] as usize + run.len());
            runs.last_mut().expect("the first run")[1].end = start;
            runs.push([start..end, end..n]);
        }
        runs.retain(|both| both.iter().any(|run| !run.is_empty()));
        Self { information, runs, plan }
    }

    /// The code that the rows span.
    pub fn from_generator(cx: Cx<S>, rows: Matrix<S>, end: End) -> Self {
        let n = rows.width();
        let ([information, _], table) = reduced(cx, rows, end);
        Self::new(information, n, Plan::Table(LinearMap::new(&cx, table)))
    }

    /// The code of any encoder from `k` symbols to `n`, by way of its generator matrix.
    pub fn from_encoder(cx: Cx<S>, encoder: &dyn Encoder<S>, [k, n]: [usize; 2], end: End) -> Self {
        let _room = cx.reserve::<S>(k * n, "the generator matrix");
        Self::from_generator(cx, encoder.generator_matrix(cx, [k, n]), end)
    }

    /// Needs no generator matrix, but only serves points that come as whole fibres, one after another.
    pub fn from_fibres(cx: Cx<S>, monomials: &Arc<MonomialEncoder<S>>, end: End) -> Option<Self> {
        let fibres = Fibres::new(cx, monomials, end)?;
        let information = fibres.information();
        let plan = match fibres.table_pays(cx) {
            true => Plan::Table(LinearMap::new(&cx, fibres.table(cx))),
            false => Plan::Fibres(Box::new(fibres)),
        };
        Some(Self::new(information, monomials.code.n(), plan))
    }

    /// The words over the prime field for which Σ cᵢ·scalesᵢ·pointsᵢ^j is 0 for each j below `powers`.
    pub fn from_subfield_checks(
        cx: Cx<S>,
        points: &[S],
        scales: &[S],
        powers: usize,
        end: End,
    ) -> Self {
        let (n, height, p) = (points.len(), powers * cx.degree(), cx.characteristic());
        let purpose = "the parity checks over the prime field";
        // The checks' pivots are the parities, so they are sought from the other end.
        let from = end.opposite();
        let for_each_check = |order: End, push: &mut dyn FnMut(&[S])| {
            let [points, mut row] = [points, scales]
                .map(|list| (0..n).map(|i| list[order.nth(i, n)]).collect::<Vec<S>>());
            for _ in 0..powers {
                cx.check();
                push(&row);
                cx.mul_slice(&mut row, &points);
            }
        };
        if p == 2 {
            let _room = cx.reserve::<u8>(BitMatrix::bytes(2 * height, n), purpose);
            let mut checks = BitMatrix::new(n);
            for_each_check(from, &mut |row| {
                (0..cx.degree()).for_each(|bit| checks.push_row(row.iter().map(|c| c.get() >> bit)))
            });
            let [parities, information] = pivots_and_others(&checks.row_reduce(cx), n, from);
            let mut table = BitMatrix::new(information.len());
            for row in (0..parities.len()).map(|i| from.nth(i, parities.len())) {
                cx.check();
                table.push_row(
                    information.iter().map(|&j| checks.get(row, from.nth(j as usize, n))),
                );
            }
            return Self::new(information, n, Plan::Bits(table));
        }
        let _room = cx.reserve::<S>(height * n, purpose);
        let mut checks = Vec::with_capacity(height * n);
        for_each_check(End::First, &mut |row| {
            for unit in (0..cx.degree()).map(|digit| p.pow(digit as u32)) {
                checks.extend(row.iter().map(|c| S::new(c.get() / unit % p)));
            }
        });
        let ([_, information], part) =
            reduced(Cx::new(&Field::prime(p), cx.work), Matrix::new(height, n, checks), from);
        let mut table = part.transposed(&cx);
        (0..table.height()).for_each(|i| cx.scale(table.row_mut(i), cx.neg(S::ONE)));
        Self::new(information, n, Plan::Table(LinearMap::new(&cx, table)))
    }

    pub fn information(&self) -> &[u32] {
        &self.information
    }

    pub fn n(&self) -> usize {
        self.runs.last().map_or(0, |[_, parities]| parities.end)
    }

    fn redundancy(&self) -> usize {
        self.n() - self.information.len()
    }

    pub fn bytes(&self) -> usize {
        let plan = match &self.plan {
            Plan::Table(table) => table.bytes(),
            Plan::Bits(_) => BitMatrix::bytes(self.redundancy(), self.information.len()),
            Plan::Fibres(fibres) => fibres.bytes(),
        };
        plan + size_of_val(&self.information[..]) + size_of_val(&self.runs[..])
    }

    /// The parities of each message, end to end.
    pub fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        match &self.plan {
            Plan::Table(table) => table.apply(cx, messages),
            Plan::Bits(table) => table.apply(cx, messages),
            Plan::Fibres(fibres) => fibres.parities(cx, messages),
        }
    }

    /// Puts messages and parities in their places.
    pub fn merge<'a>(&self, mut messages: &'a [S], mut parities: &'a [S], words: &mut [S]) {
        for word in words.chunks_exact_mut(self.n()) {
            for both in &self.runs {
                for (run, source) in both.iter().zip([&mut messages, &mut parities]) {
                    word[run.clone()].copy_from_slice(&source[..run.len()]);
                    *source = &source[run.len()..];
                }
            }
        }
    }

    /// Copies out each word's message, and returns its parities less those of that message.
    pub fn syndromes(&self, cx: Cx<S>, words: &[S], messages: &mut [S]) -> Vec<S> {
        let (mut syndromes, mut filled) = (Vec::with_capacity(words.len() - messages.len()), 0);
        for word in words.chunks_exact(self.n()) {
            for [information, parities] in &self.runs {
                messages[filled..][..information.len()].copy_from_slice(&word[information.clone()]);
                filled += information.len();
                syndromes.extend_from_slice(&word[parities.clone()]);
            }
        }
        cx.sub_slice(&mut syndromes, &self.parities(cx, messages));
        syndromes
    }

    /// The parities of each unit message.
    fn table(&self, cx: Cx<S>) -> Matrix<S> {
        let (k, redundancy) = (self.information.len(), self.redundancy());
        match &self.plan {
            Plan::Table(table) => table.matrix().clone(),
            Plan::Bits(table) => {
                let row = |i| (0..redundancy).map(move |j| S::new(table.get(j, i)));
                Matrix::new(k, redundancy, (0..k).inspect(|_| cx.check()).flat_map(row).collect())
            }
            Plan::Fibres(fibres) => fibres.table(cx),
        }
    }

    pub fn generator_matrix(&self, cx: Cx<S>) -> Matrix<S> {
        let _room =
            cx.reserve::<S>(self.information.len() * self.redundancy(), "the generator matrix");
        beside_identity(cx, &self.table(cx), &self.information, self.n())
    }

    /// The matrix that [`Form::syndromes`] applies.
    pub fn parity_check_matrix(&self, cx: Cx<S>) -> Matrix<S> {
        let _room = cx.reserve::<S>(
            2 * self.information.len() * self.redundancy(),
            "the parity-check matrix",
        );
        let mut part = self.table(cx).transposed(&cx);
        (0..part.height()).for_each(|i| cx.scale(part.row_mut(i), cx.neg(S::ONE)));
        beside_identity(cx, &part, &complement(&self.information, self.n()), self.n())
    }
}

/// The matrix with the identity in the columns `pivots`, and `part` in the others.
fn beside_identity<S: Symbol>(cx: Cx<S>, part: &Matrix<S>, pivots: &[u32], n: usize) -> Matrix<S> {
    let (mut matrix, others) = (Matrix::zero(pivots.len(), n), complement(pivots, n));
    for (i, &pivot) in pivots.iter().enumerate() {
        cx.check();
        let row = matrix.row_mut(i);
        row[pivot as usize] = S::ONE;
        others.iter().zip(part.row(i)).for_each(|(&j, &entry)| row[j as usize] = entry);
    }
    matrix
}
