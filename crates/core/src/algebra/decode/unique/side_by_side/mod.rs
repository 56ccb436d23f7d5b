//! Decodes the words of a batch side by side, on a C_ab curve whose fibres of x are full, or nearly.
//!
//! With V the polynomial in x that vanishes at the places, and h a word's interpolant, the series
//! h/V in 1/x begins with terms that depend on the errors alone. A locator Λ turns it into Ω plus
//! terms of low order, for a function Ω, and Forney's formula then gives the errors. The transforms
//! run across lanes, and a word takes only the levels that its errors need.
//!
//! It never votes. A word that it cannot settle, which random errors seldom give, goes to the
//! general decoder.

mod completion;
mod elimination;
mod forney;
mod laps;
mod locator;
mod record;
mod series;
mod tableau;
mod tables;
mod values;

pub(super) use laps::seconds;
use locator::{Key, Outcome, Search};
use series::series_of;
use tables::Tables;

use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::code::lanes::most_lanes;
use crate::algebra::decode::{Proposals, Proposer, Task, hamming_distance};
use crate::algebra::field::{Symbol, is_zero};

/// It asks for about this many symbols at once.
const BATCH_SYMBOLS: usize = 1 << 18;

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
        general: Box<dyn Proposer<S> + 'a>,
        task: Task<'a, S>,
        radius: usize,
        most_levels: usize,
    ) -> Box<dyn Proposer<S> + 'a> {
        match Self::may_take(&task) {
            true => Box::new(Self { task, radius, most_levels, general }),
            false => general,
        }
    }

    fn may_take(task: &Task<S>) -> bool {
        task.erasures.is_empty() && Tables::suit(&task.punctured)
    }

    /// Whether it tries the task's words itself. That builds its tables.
    pub fn takes(cx: Cx<S>, task: &Task<S>) -> bool {
        Self::may_take(task) && Tables::of(cx, &task.punctured).is_some()
    }

    /// Corrects `words`, a copy of `received` with zeros at the places that it lacks. Each gets
    /// whether it is now the only word of the code that can be within the radius, or else that there
    /// is none; or nothing, if that is still open.
    fn correct(
        &self,
        cx: Cx<S>,
        search: &mut Search<S>,
        received: &[S],
        words: &mut [S],
    ) -> Vec<Option<bool>> {
        let (own, tables) = (&*self.task.punctured, search.tables);
        let code = tables.completed.as_ref().unwrap_or(own);
        let n = code.n();
        let series = series_of(cx, code, tables, words);
        let outcomes: Vec<_> =
            series.chunks_exact(tables.levels).map(|series| search.run(cx, series)).collect();
        let _room = cx.reserve::<S>(words.len(), "a batch of words");
        // Λ times the errors is a word of the code of L(G + ρP∞). If that has no word so light, it
        // is zero, and so Λ is a true locator.
        let is_sure = |key: &Key<S>| {
            key.evaluator.is_some() && key.order + self.radius + code.ring().divisor_degree() < n
        };
        let is_doubtful = |outcome: &Outcome<S>| outcome.key().is_some_and(|key| !is_sure(key));
        let doubtful = || outcomes.iter().enumerate().filter(|(_, outcome)| is_doubtful(outcome));
        let mut verdicts: Vec<_> = outcomes.iter().map(Outcome::verdict).collect();
        forney::subtract_errors(cx, code, tables, &outcomes, &series, words);
        let mut again = Vec::with_capacity(doubtful().count() * n);
        doubtful().for_each(|(i, _)| again.extend_from_slice(&words[i * n..][..n]));
        let remains = series_of(cx, code, tables, &again);
        for ((i, _), remains) in doubtful().zip(remains.chunks_exact(tables.levels)) {
            let errors =
                hamming_distance(&words[i * n..][..own.n()], &received[i * own.n()..][..own.n()]);
            verdicts[i] =
                (is_zero(remains) && errors + self.radius < tables.distance).then_some(true);
        }
        verdicts
    }
}

impl<S: Symbol> Proposer<S> for SideBySide<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let n = self.task.punctured.n();
        let tables = Tables::of(cx, &self.task.punctured);
        let Some(tables) = &*tables else {
            return self.general.propose(cx, words, proposals);
        };
        let len = tables.completed.as_ref().map_or(n, EvaluationCode::n);
        let lanes = most_lanes(cx, words.len() / n, len);
        let mut search = Search::new(cx, tables, self.radius, self.most_levels);
        let _room = cx.reserve::<S>(lanes * (len + 4 * tables.levels), "a batch of words");
        let mut corrected = Vec::with_capacity(lanes * len);
        for (group, words) in words.chunks(lanes * n).enumerate() {
            corrected.clear();
            for word in words.chunks_exact(n) {
                corrected.extend_from_slice(word);
                corrected.resize(corrected.len() + len - n, S::ZERO);
            }
            for (i, verdict) in
                self.correct(cx, &mut search, words, &mut corrected).into_iter().enumerate()
            {
                let owner = group * lanes + i;
                match verdict {
                    Some(true) => proposals.push(owner, &corrected[i * len..][..n]),
                    Some(false) => {}
                    None => proposals.ask(cx, &*self.general, owner, &words[i * n..][..n]),
                }
            }
        }
    }

    fn batch(&self) -> usize {
        (BATCH_SYMBOLS / self.task.punctured.n()).clamp(1, 64)
    }
}
