//! Missing shards from the code's own encoder and a small matrix.
//!
//! Guess the missing message symbols: zeros, or a [`Guesser`]'s answers. The guess is off by a
//! combination of a few known messages, the *doubts*, so its codeword is off by that of theirs. Row
//! reduction of those codewords, with the parities at hand first, picks as many of these as tell the
//! combination. The others are surplus, and a pivot past them all marks a shard that is not fixed.

use std::sync::Arc;

use super::guesser::Guesser;
use super::pattern::Pattern;
use super::rows::Strip;
use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::code::systematic::{Form, Rows};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// Doubts are encoded in groups of about this many symbols.
const GROUP_SYMBOLS: usize = 1 << 19;

/// Targets are corrected this many at a time, and passed on while they are in the cache.
const CORRECTED_ROWS: usize = 32;

/// Takes the row of each target, by its index.
pub type Put<'a, S> = &'a mut dyn FnMut(usize, &[S]);

/// Where a row of the guess comes from.
#[derive(Clone, Copy)]
enum Origin {
    Source(u32),
    Filled(u32),
    Zero,
}

/// Its *targets* are the shards wanted, and then the surplus ones.
pub struct Reencoding<S> {
    /// The positions that it reads, and those that it can check, rising.
    pub sources: Vec<usize>,
    pub surplus: Vec<usize>,
    local_form: Option<Arc<Form<S>>>,
    /// With the number of rows that it fills.
    guesser: Option<(Guesser<S>, usize)>,
    message: Vec<Origin>,
    /// The targets in the message.
    wanted_messages: Vec<(usize, Origin)>,
    /// For each parity, its target if it has one. The pivots count as further targets.
    target_of_parity: Vec<Option<u32>>,
    /// The source of each pivot.
    pivots: Vec<usize>,
    /// A row for each target: what to add for each pivot's excess over the shard at hand.
    corrections: Matrix<S>,
}

impl<S: Symbol> Reencoding<S> {
    /// The error is a wanted position that those at hand do not fix.
    pub fn new(
        cx: Cx<S>,
        code: &Code<S>,
        pattern: &Pattern<S>,
        guesser: Option<(Guesser<S>, Matrix<S>)>,
    ) -> Result<Self, usize> {
        let Pattern { have, want, information, parities, missing, checks, .. } = pattern;
        let alphabet = code.alphabet_cx(cx.work);
        let (guesser, doubts) = guesser.unzip();
        let (height, width) =
            (doubts.as_ref().map_or(missing.len(), Matrix::height), checks.len() + want.len());
        let _room = cx.reserve::<S>(2 * height * width, "the matrix that rebuilds the shards");
        let mut system = Matrix::zero(height, width);
        encode_doubts(cx, code, pattern, doubts.as_ref(), &mut system);
        let pivots = system.row_reduce(alphabet);
        if let Some(&column) = pivots.iter().find(|&&column| column >= checks.len()) {
            return Err(want[column - checks.len()]);
        }

        let spare: Vec<usize> =
            (0..checks.len()).filter(|i| pivots.binary_search(i).is_err()).collect();
        let surplus: Vec<usize> = spare.iter().map(|&column| checks[column]).collect();
        let columns = (checks.len()..width).chain(spare);
        let mut corrections = Matrix::zero(want.len() + surplus.len(), pivots.len());
        for (target, column) in columns.enumerate() {
            cx.check();
            let entries = corrections.row_mut(target).iter_mut().zip(system.rows());
            entries.for_each(|(entry, row)| *entry = alphabet.neg(row[column]));
        }

        let mut sources = have.to_vec();
        sources.retain(|position| guesser.is_some() || surplus.binary_search(position).is_err());
        let origin = |position: usize| match sources.binary_search(&position) {
            Ok(i) => Origin::Source(i as u32),
            Err(_) if guesser.is_none() => Origin::Zero,
            Err(_) => Origin::Filled(missing.partition_point(|&other| other < position) as u32),
        };
        let pivots: Vec<usize> = pivots.iter().map(|&column| checks[column]).collect();
        let (mut wanted_messages, mut target_of_parity) = (Vec::new(), vec![None; parities.len()]);
        for (target, &position) in want.iter().chain(&surplus).chain(&pivots).enumerate() {
            match parities.binary_search(&position) {
                Ok(parity) => target_of_parity[parity] = Some(target as u32),
                Err(_) => wanted_messages.push((target, origin(position))),
            }
        }
        Ok(Self {
            message: information.iter().map(|&position| origin(position)).collect(),
            pivots: pivots.iter().map(|&it| sources.partition_point(|&other| other < it)).collect(),
            guesser: guesser.map(|guesser| (guesser, missing.len())),
            local_form: pattern.local_form.clone(),
            sources,
            surplus,
            wanted_messages,
            target_of_parity,
            corrections,
        })
    }

    fn form<'f>(&'f self, cx: Cx<S>, code: &'f Code<S>) -> &'f Form<S> {
        self.local_form.as_deref().unwrap_or_else(|| code.shard_form(cx))
    }

    pub fn targets(&self) -> usize {
        self.corrections.height()
    }

    /// Drops the surplus shards but for those with these rising indices.
    pub fn keep_checks(&mut self, kept: &[usize]) {
        let (targets, wanted) = (self.targets(), self.targets() - self.surplus.len());
        let old: Vec<usize> = (0..wanted).chain(kept.iter().map(|i| wanted + i)).collect();
        for target in &mut self.target_of_parity {
            let renumbered = |target: usize| match target.checked_sub(targets) {
                Some(pivot) => Some(old.len() + pivot),
                None => old.binary_search(&target).ok(),
            };
            *target = target.and_then(|it| renumbered(it as usize)).map(|it| it as u32);
        }
        let rows = old.iter().map(|&target| self.corrections.row(target));
        self.corrections = Matrix::from_rows(self.pivots.len(), rows);
        self.surplus = kept.iter().map(|&i| self.surplus[i]).collect();
    }

    /// The rows of scratch for the guesser's answers, for the targets and the pivots, and for the
    /// guesser and then the encoder.
    fn scratch_parts(&self, cx: Cx<S>, code: &Code<S>) -> [usize; 3] {
        let results = if self.pivots.is_empty() { 0 } else { self.targets() + self.pivots.len() };
        let encoder = self.form(cx, code).scratch_rows(cx);
        match &self.guesser {
            None => [0, results, encoder],
            Some((guesser, filled)) => [*filled, results, encoder.max(guesser.scratch_rows(code))],
        }
    }

    pub fn scratch_rows(&self, cx: Cx<S>, code: &Code<S>) -> usize {
        self.scratch_parts(cx, code).iter().sum()
    }

    /// `input` has a row for each source.
    pub fn apply(
        &self,
        cx: Cx<S>,
        code: &Code<S>,
        input: Strip<S>,
        scratch: &mut [S],
        put: Put<S>,
    ) {
        let (lanes, form) = (input.lanes, self.form(cx, code));
        let [filled, results, _] = self.scratch_parts(cx, code).map(|rows| rows * lanes);
        let (filled, scratch) = scratch.split_at_mut(filled);
        let (results, scratch) = scratch.split_at_mut(results);
        if let Some((guesser, _)) = &self.guesser {
            guesser.fill(cx, code, input, scratch, filled);
        }
        let zeros = vec![S::ZERO; lanes];
        let row = |origin: Origin| match origin {
            Origin::Source(i) => input.row(i as usize),
            Origin::Filled(i) => &filled[i as usize * lanes..][..lanes],
            Origin::Zero => &zeros[..],
        };
        let mut guess = |target: usize, row: &[S]| match self.pivots.is_empty() {
            true => put(target, row),
            false => results[target * lanes..][..lanes].copy_from_slice(row),
        };
        self.wanted_messages.iter().for_each(|&(target, origin)| guess(target, row(origin)));
        if self.wanted_messages.len() < self.targets() + self.pivots.len() {
            let load = &mut |first: usize, rows: &mut [S]| {
                let mut next = 0;
                for (to, &origin) in rows.chunks_exact_mut(lanes).zip(&self.message[first..]) {
                    to.copy_from_slice(row(origin));
                    if let Origin::Source(i) = origin {
                        next = i as usize + 1;
                    }
                }
                input.fetch_soon(next, rows.len() / lanes);
            };
            let emit = &mut |first: usize, rows: &[S]| {
                for (row, target) in rows.chunks_exact(lanes).zip(&self.target_of_parity[first..]) {
                    if let Some(target) = target {
                        guess(*target as usize, row);
                    }
                }
            };
            let scratch = &mut scratch[..form.scratch_rows(cx) * lanes];
            form.parity_rows(cx, Rows { lanes, scratch, load, emit });
        }
        if self.pivots.is_empty() {
            return;
        }
        let (targets, excess) = results.split_at_mut(self.targets() * lanes);
        for (excess, &source) in excess.chunks_exact_mut(lanes).zip(&self.pivots) {
            cx.sub_slice(excess, row(Origin::Source(source as u32)));
        }
        let factors = self.corrections.entries().chunks(CORRECTED_ROWS * self.pivots.len());
        let (alphabet, runs) =
            (code.alphabet_cx(cx.work), targets.chunks_mut(CORRECTED_ROWS * lanes));
        for (first, (rows, factors)) in (0..).step_by(CORRECTED_ROWS).zip(runs.zip(factors)) {
            cx.check();
            alphabet.add_matrix_product(rows, factors, excess, lanes);
            rows.chunks_exact(lanes).zip(first..).for_each(|(row, target)| put(target, row));
        }
    }

    pub fn bytes(&self) -> usize {
        let guesser = self.guesser.as_ref().map_or(0, |(guesser, _)| guesser.bytes());
        let lists = self.sources.len() + self.surplus.len() + self.pivots.len();
        let lists = lists + self.message.len() + self.target_of_parity.len();
        size_of::<usize>() * lists
            + size_of_val(&self.wanted_messages[..])
            + size_of_val(self.corrections.entries())
            + guesser
            + self.local_form.as_ref().map_or(0, |form| form.bytes())
    }
}

/// Writes each doubt's codeword at the parities at hand, and then at the positions wanted. Without
/// `doubts`, each missing symbol is one.
fn encode_doubts<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    pattern: &Pattern<S>,
    doubts: Option<&Matrix<S>>,
    system: &mut Matrix<S>,
) {
    let (form, parities) = (pattern.form(cx, code), &pattern.parities);
    let (information, redundancy) = (&pattern.information, parities.len());
    let (k, group) = (information.len(), (GROUP_SYMBOLS / form.n()).max(1));
    let index = |position: usize| information.partition_point(|&it| it < position);
    let missing: Vec<usize> = pattern.missing.iter().map(|&position| index(position)).collect();
    let place = |&it: &usize| parities.binary_search(&it).map_err(|_| index(it));
    let places: Vec<_> = pattern.checks.iter().chain(pattern.want).map(place).collect();
    let _room = cx.reserve::<S>(group.min(system.height()) * form.n(), "a batch of words");
    for first in (0..system.height()).step_by(group) {
        cx.check();
        let mut messages = vec![S::ZERO; group.min(system.height() - first) * k];
        for (message, doubt) in messages.chunks_exact_mut(k).zip(first..) {
            match doubts {
                None => message[missing[doubt]] = S::ONE,
                Some(all) => missing.iter().zip(all.row(doubt)).for_each(|(&i, &c)| message[i] = c),
            }
        }
        let values = form.parities(cx, &messages);
        for (word, message) in messages.chunks_exact(k).enumerate() {
            for (entry, place) in system.row_mut(first + word).iter_mut().zip(&places) {
                *entry = place.map_or_else(|i| message[i], |i| values[word * redundancy + i]);
            }
        }
    }
}
