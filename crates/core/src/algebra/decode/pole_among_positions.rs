//! Decoding when D holds every rational place, so that P∞ has a position.
//!
//! Either that symbol is wrong, and the other positions hold one error fewer; or it is right, and
//! taking away a multiple of one codeword leaves the code of G − P∞. Both codes leave P∞ free, and
//! together they reach half the designed distance and the Johnson radius of the whole.

use std::sync::Arc;

use super::received::distance_outside;
use super::through::Translation;
use super::{
    Algorithm, DecoderOptions, Guarantee, Offer, Plan, Proposals, Proposer, Task, planner,
};
use crate::algebra::code::{Code, PoleAmongPositions};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Result};

/// The two codes, with the task's other erasures.
pub(super) struct ShorterCodes<'a, S> {
    task: Task<'a, S>,
    pole: &'a PoleAmongPositions<S>,
    trusting: Option<Task<'a, S>>,
    /// None if the other positions leave the message open, so that no error can be corrected.
    doubting: Option<Task<'a, S>>,
    /// The errors that doubting the symbol accounts for: none if it is erased.
    spent: usize,
}

impl<'a, S: Symbol> ShorterCodes<'a, S> {
    pub fn new(cx: Cx<S>, task: &Task<'a, S>, pole: &'a PoleAmongPositions<S>) -> Result<Self> {
        let is_erased = task.erasures.contains(&pole.position);
        let others = task.erasures.iter().filter(|&&position| position != pole.position);
        let erasures: Vec<usize> = others.map(|&i| i - usize::from(i > pole.position)).collect();
        let shorter = |code: &'a Arc<Code<S>>| Task::new(cx, code, &erasures).ok();
        let doubting = pole.punctured.as_ref().and_then(|(code, _)| shorter(code));
        let trusting = match &pole.shortened {
            Some(code) if !is_erased => {
                Some(shorter(code).ok_or_else(|| task.too_many_erasures())?)
            }
            None if !is_erased => None,
            _ if doubting.is_none() => return Err(task.too_many_erasures()),
            _ => None,
        };
        Ok(Self { task: task.clone(), pole, trusting, doubting, spent: usize::from(!is_erased) })
    }

    pub fn default_radius(&self, cx: Cx<S>, options: &DecoderOptions) -> usize {
        let reach = |task| planner::default_radius(cx, task, options);
        match &self.doubting {
            _ if !options.has_parameters() => self.task.unique_radius(),
            Some(doubting) => {
                self.trusting.iter().map(reach).fold(reach(doubting) + self.spent, usize::min)
            }
            None => 0,
        }
    }

    /// These words as each shorter code sees them, end to end, and the position that it doubts.
    pub fn views(&self, cx: Cx<S>, words: &[&[S]]) -> Vec<(Task<'a, S>, Vec<S>, Option<usize>)> {
        let position = self.pole.position;
        let trust = Trusting {
            code: self.task.code,
            pole: self.pole,
            erasures: self.task.erasures.clone(),
        };
        let trusting = self.trusting.clone().map(|task| {
            (task, words.iter().flat_map(|word| trust.inner_word(cx, word)).collect(), None)
        });
        let doubting = self.doubting.clone().map(|task| {
            let words = words.iter().flat_map(|word| without(word, position)).collect();
            (task, words, (self.spent > 0).then_some(position))
        });
        trusting.into_iter().chain(doubting).collect()
    }

    /// The planner's choices for both, as one. None if either cannot reach the radius.
    pub fn best_offer(
        &self,
        cx: Cx<S>,
        options: &DecoderOptions,
        radius: usize,
    ) -> Result<Option<Offer<'a, S>>> {
        if radius > 0 && self.doubting.is_none() {
            return Ok(None);
        }
        let doubting = self.doubting.as_ref().filter(|_| radius > 0 || self.trusting.is_none());
        let asked =
            [(self.trusting.as_ref(), radius), (doubting, radius.saturating_sub(self.spent))];
        let mut offers = [None, None];
        for (offer, (task, radius)) in offers.iter_mut().zip(asked) {
            let Some(task) = task else { continue };
            *offer = planner::best_offer(cx, task, options, radius)?;
            if offer.is_none() {
                return Ok(None);
            }
        }
        let ([trusting, doubting], task, pole) = (offers, &self.task, self.pole);
        let mut plan =
            joint_plan(trusting.iter().chain(&doubting).map(|offer| &offer.plan), radius);
        // The closest word of the punctured subcode may need a symbol outside the subfield at P∞.
        if plan.guarantee == Guarantee::Closest && pole.subcode.is_some() {
            plan.guarantee = Guarantee::Partial;
        }
        let trust =
            || Box::new(Trusting { code: task.code, pole, erasures: task.erasures.clone() });
        let trusting = trusting.map(|offer| offer.translated(trust()));
        let doubting = doubting.zip(pole.punctured.as_ref()).map(|(offer, (_, weights))| {
            offer.translated(Box::new(Doubting {
                code: task.code,
                position: pole.position,
                weights,
            }))
        });
        let (task, only_closest) = (task.clone(), plan.algorithm == Algorithm::MultiTrial);
        let start = move |cx: Cx<S>| -> Box<dyn Proposer<S> + 'a> {
            let start = |offer: Offer<'a, S>| (offer.start)(cx);
            let (trusting, doubting) = (trusting.map(start), doubting.map(start));
            Box::new(BothWays { task, pole, trusting, doubting, only_closest })
        };
        Ok(Some(Offer { plan, start: Box::new(start) }))
    }
}

/// It names the options of the costlier part.
fn joint_plan<'p>(plans: impl Iterator<Item = &'p Plan>, radius: usize) -> Plan {
    let join = |a: Plan, b: Plan| Plan {
        guarantee: a.guarantee.max(b.guarantee),
        seconds: a.seconds + b.seconds,
        bytes: a.bytes + b.bytes,
        ..if a.seconds < b.seconds { b } else { a }
    };
    let plan = plans.cloned().reduce(join);
    Plan { radius, ..plan.unwrap_or(Plan::plain(Algorithm::Unique, radius, 0.0, 0)) }
}

fn without<S: Symbol>(word: &[S], position: usize) -> Vec<S> {
    [&word[..position], &word[position + 1..]].concat()
}

fn with_zero_at<S: Symbol>(word: &[S], position: usize) -> Vec<S> {
    [&word[..position], &[S::ZERO], &word[position..]].concat()
}

/// Takes the symbol at P∞ as right: to the code of G − P∞.
struct Trusting<'a, S> {
    code: &'a Code<S>,
    pole: &'a PoleAmongPositions<S>,
    erasures: Arc<[usize]>,
}

impl<S: Symbol> Translation<S> for Trusting<'_, S> {
    fn outer_length(&self) -> usize {
        self.pole.anchor.len()
    }

    fn inner_word(&self, cx: Cx<S>, word: &[S]) -> Vec<S> {
        let (position, mut rest) = (self.pole.position, word.to_vec());
        cx.sub_slice(
            &mut rest,
            &self.pole.anchored(self.code.alphabet_cx(cx.work), word[self.pole.position]),
        );
        self.erasures.iter().for_each(|&erased| rest[erased] = S::ZERO);
        without(&rest, position)
    }

    fn outer_codeword(&self, cx: Cx<S>, word: &[S], inner: &[S]) -> Vec<S> {
        let mut codeword = with_zero_at(inner, self.pole.position);
        cx.add_slice(
            &mut codeword,
            &self.pole.anchored(self.code.alphabet_cx(cx.work), word[self.pole.position]),
        );
        codeword
    }
}

/// Ignores the symbol at P∞: to the code of G on the other positions.
struct Doubting<'a, S> {
    code: &'a Code<S>,
    position: usize,
    /// A codeword's sum under these, over the other positions, is its symbol there.
    weights: &'a [S],
}

impl<S: Symbol> Translation<S> for Doubting<'_, S> {
    fn outer_length(&self) -> usize {
        self.weights.len()
    }

    fn inner_word(&self, _: Cx<S>, word: &[S]) -> Vec<S> {
        without(word, self.position)
    }

    fn outer_codeword(&self, cx: Cx<S>, _: &[S], inner: &[S]) -> Vec<S> {
        let mut codeword = with_zero_at(inner, self.position);
        codeword[self.position] =
            cx.dot(&self.code.evaluation.elements_of(&codeword), self.weights);
        self.code.evaluation.to_symbols(&mut codeword[self.position..][..1]);
        codeword
    }
}

struct BothWays<'a, S> {
    task: Task<'a, S>,
    pole: &'a PoleAmongPositions<S>,
    /// Without it, the code of G − P∞ is taken to be zero.
    trusting: Option<Box<dyn Proposer<S> + 'a>>,
    doubting: Option<Box<dyn Proposer<S> + 'a>>,
    only_closest: bool,
}

impl<S: Symbol> Proposer<S> for BothWays<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        for (i, word) in words.chunks_exact(self.pole.anchor.len()).enumerate() {
            let mut found = Proposals::default();
            if self.trusting.is_none() {
                found.push(
                    0,
                    &self
                        .pole
                        .anchored(self.task.code.alphabet_cx(cx.work), word[self.pole.position]),
                );
            }
            for proposer in self.trusting.iter().chain(&self.doubting) {
                proposer.propose(cx, word, &mut found);
            }
            let distance = |codeword| distance_outside(&self.task.erasures, codeword, word);
            let codewords = found.iter().filter(|(_, word)| self.task.code.is_in_alphabet(word));
            let least = codewords.map(|(_, codeword)| distance(codeword)).min();
            for (_, codeword) in found.iter() {
                if !self.only_closest || Some(distance(codeword)) == least {
                    proposals.push(i, codeword);
                }
            }
        }
    }
}
