//! Decodes the words of a batch side by side, on a C_ab curve whose fibres of x are all full.
//!
//! With V the polynomial in x that vanishes at the places, and h a word's interpolant, the series
//! h/V in 1/x begins with terms that depend on the errors alone. A locator Λ turns it into Ω plus
//! terms of low order, for a function Ω, and Forney's formula then gives the errors. The transforms
//! run across lanes, and a word takes only the levels that its errors need.
//!
//! It never votes. A word that it cannot settle, about one in q at the full radius, goes to the
//! general decoder.

mod forney;
mod locator;
mod series;
mod tables;

use locator::{Outcome, Search};
use series::series_of;
use tables::Tables;

use crate::algebra::Cx;
use crate::algebra::code::lanes::most_lanes;
use crate::algebra::decode::{Proposals, Proposer, Task, hamming_distance};
use crate::algebra::field::{Symbol, is_zero};

/// It asks for about this many symbols at once.
const BATCH_SYMBOLS: usize = 1 << 18;
/// The first word tries the short windows in vain if it has many errors. Fewer words than this would
/// not make up for that.
const FEWEST_WORDS: usize = 4;

pub(super) struct SideBySide<'a, S> {
    task: Task<'a, S>,
    radius: usize,
    /// Words that need more levels than this are quicker by halves.
    most_levels: usize,
    general: Box<dyn Proposer<S> + 'a>,
}

impl<'a, S: Symbol> SideBySide<'a, S> {
    /// `general` itself, unless the code has the shape for this.
    pub fn around(
        cx: Cx<S>,
        general: Box<dyn Proposer<S> + 'a>,
        task: Task<'a, S>,
        radius: usize,
        most_levels: usize,
    ) -> Box<dyn Proposer<S> + 'a> {
        match task.erasures.is_empty() && Tables::suit(cx, &task.punctured) {
            true => Box::new(Self { task, radius, most_levels, general }),
            false => general,
        }
    }

    /// Corrects the words in place. Each gets whether it is now the only word of the code that can
    /// be within the radius, or else that there is none; or nothing, if that is still open.
    fn correct(&self, cx: Cx<S>, search: &mut Search<S>, words: &mut [S]) -> Vec<Option<bool>> {
        let (code, tables) = (&*self.task.punctured, search.tables);
        let series = series_of(cx, code, tables, words);
        let outcomes: Vec<_> =
            series.chunks_exact(tables.levels).map(|series| search.run(cx, series)).collect();
        let _room = cx.reserve::<S>(words.len(), "a batch of words");
        // Λ times the errors is a word of the code of L(G + ρP∞). If that has no word so light, it
        // is zero, and so Λ is a true locator.
        let is_sure = |order: usize| order + self.radius < code.n() - code.ring().divisor_degree();
        let is_doubtful =
            |outcome: &Outcome<S>| outcome.key().is_some_and(|key| !is_sure(key.order));
        let received = if outcomes.iter().any(is_doubtful) { words.to_vec() } else { Vec::new() };
        forney::subtract_errors(cx, code, tables, &outcomes, words);
        let remains = series_of(cx, code, tables, &words[..received.len()]);
        let verdict = |(i, outcome): (usize, &Outcome<S>)| match outcome {
            Outcome::TooManyErrors => Some(false),
            Outcome::Open => None,
            _ if !is_doubtful(outcome) => Some(true),
            _ => {
                let at = i * code.n()..(i + 1) * code.n();
                let errors = hamming_distance(&words[at.clone()], &received[at]);
                let is_codeword = is_zero(&remains[i * tables.levels..][..tables.levels]);
                (is_codeword && errors + self.radius < tables.distance).then_some(true)
            }
        };
        outcomes.iter().enumerate().map(verdict).collect()
    }
}

impl<S: Symbol> Proposer<S> for SideBySide<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let n = self.task.punctured.n();
        if words.len() < FEWEST_WORDS * n {
            return self.general.propose(cx, words, proposals);
        }
        let tables = Tables::of(cx, &self.task.punctured);
        let lanes = most_lanes(cx, words.len() / n, n);
        let mut search = Search::new(cx, &tables, self.radius, self.most_levels);
        let _room = cx.reserve::<S>(lanes * (n + 4 * tables.levels), "a batch of words");
        let mut corrected = Vec::new();
        for (group, words) in words.chunks(lanes * n).enumerate() {
            words.clone_into(&mut corrected);
            for (i, verdict) in
                self.correct(cx, &mut search, &mut corrected).into_iter().enumerate()
            {
                let (owner, before) = (group * lanes + i, proposals.owners.len());
                match verdict {
                    Some(true) => proposals.push(owner, &corrected[i * n..][..n]),
                    Some(false) => {}
                    None => {
                        self.general.propose(cx, &words[i * n..][..n], proposals);
                        proposals.owners[before..].fill(owner as u32);
                    }
                }
            }
        }
    }

    fn batch(&self) -> usize {
        (BATCH_SYMBOLS / self.task.punctured.n()).clamp(1, 64)
    }
}
