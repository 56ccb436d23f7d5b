//! Decoding when D holds every rational place, so that P∞ has a position.
//!
//! Either that symbol is wrong, and the other positions hold one error fewer; or it is right, and
//! taking away a multiple of one codeword leaves the code of G − P∞. Both codes leave P∞ free, and
//! together they reach half the designed distance and the Johnson radius of the whole.

use super::{Algorithm, DecoderOptions, Offer, Plan, Proposals, Proposer, Task, hamming_distance};
use crate::algebra::code::{Code, Construction, PoleAmongPositions};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result};

type Planner<'a, S> = fn(Cx<S>, &Task<'a, S>, &DecoderOptions) -> Result<Offer<'a, S>>;

/// The planner's choice; or if P∞ has a position, its choices for the two shorter codes as one.
pub(super) fn choose<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    options: &DecoderOptions,
    planner: Planner<'a, S>,
) -> Result<Offer<'a, S>> {
    let Construction::PoleAmongPositions { pole, .. } = &task.code.construction else {
        return planner(cx, task, options);
    };
    let is_erased = task.erasures.contains(&pole.position);
    let others = task.erasures.iter().filter(|&&position| position != pole.position);
    let erasures: Vec<usize> = others.map(|&i| i - usize::from(i > pole.position)).collect();
    let shorter = |code: &'a Code<S>| Task::new(cx, code, &erasures).ok();
    let doubting = pole.punctured.as_ref().and_then(|(code, _)| shorter(code));
    let trusting = match &pole.shortened {
        Some(code) if !is_erased => Some(shorter(code).ok_or_else(|| task.too_many_erasures())?),
        None if !is_erased => None,
        _ if doubting.is_none() => return Err(task.too_many_erasures()),
        _ => None,
    };

    // The errors that doubting the symbol accounts for.
    let spent = usize::from(!is_erased);
    let radius = match options.radius {
        None if options.has_parameters() => {
            let mut reaches = Vec::new();
            for (task, spent) in [(&trusting, 0), (&doubting, spent)] {
                if let Some(task) = task {
                    reaches.push(super::planner::choose(cx, task, options)?.plan.radius + spent);
                }
            }
            reaches.into_iter().min().filter(|_| doubting.is_some()).unwrap_or(0)
        }
        radius => radius.unwrap_or(task.unique_radius()),
    };
    if radius > 0 && doubting.is_none() {
        let detail = format!(
            "radius {radius} is out of reach, as one error at position {} would leave the message \
             open; ask for radius 0",
            pole.position
        );
        return Err(Error::new(ErrorKind::RadiusOutOfReach, detail).at("/radius"));
    }
    let offer = |task: &Task<'a, S>, radius| {
        let options = DecoderOptions { radius: Some(radius), ..options.clone() };
        planner(cx, task, &options)
    };
    let trusting = trusting.map(|task| offer(&task, radius)).transpose()?;
    let doubting = doubting.filter(|_| radius > 0 || trusting.is_none());
    let doubting = doubting.map(|task| offer(&task, radius.saturating_sub(spent))).transpose();
    let doubting = doubting.map_err(|error| match is_erased {
        true => error,
        false => with_one_error_fewer(error, pole.position),
    })?;

    let plan = joint_plan(trusting.iter().chain(&doubting).map(|offer| &offer.plan), radius);
    let (task, only_closest) = (task.clone(), plan.algorithm == Algorithm::MultiTrial);
    let start = move |cx: Cx<S>| -> Box<dyn Proposer<S> + 'a> {
        Box::new(Twice {
            task,
            pole,
            trusting: trusting.map(|offer| (offer.start)(cx)),
            doubting: doubting.map(|offer| (offer.start)(cx)),
            only_closest,
        })
    };
    Ok(Offer { plan, start: Box::new(start) })
}

fn with_one_error_fewer(mut error: Error, position: usize) -> Error {
    if matches!(error.kind, ErrorKind::RadiusOutOfReach | ErrorKind::TooExpensive) {
        error.detail = format!(
            "the code holds every rational place, so it is also decoded without position \
             {position}, where each radius is one less than the one to ask for; there, {}",
            error.detail
        );
    }
    error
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

struct Twice<'a, S> {
    task: Task<'a, S>,
    pole: &'a PoleAmongPositions<S>,
    trusting: Option<Box<dyn Proposer<S> + 'a>>,
    doubting: Option<Box<dyn Proposer<S> + 'a>>,
    only_closest: bool,
}

impl<S: Symbol> Twice<'_, S> {
    /// What a shorter code's decoder proposes, with 0 put in at P∞.
    fn ask(&self, cx: Cx<S>, proposer: &dyn Proposer<S>, mut word: Vec<S>) -> Vec<Vec<S>> {
        let (position, mut proposals) = (self.pole.position, Proposals::default());
        self.task.erasures.iter().for_each(|&erased| word[erased] = S::ZERO);
        word.remove(position);
        proposer.propose(cx, &word, &mut proposals);
        let lengthen = |word: &[S]| [&word[..position], &[S::ZERO], &word[position..]].concat();
        proposals.codewords.chunks_exact(word.len()).map(lengthen).collect()
    }

    fn codewords(&self, cx: Cx<S>, word: &[S]) -> Vec<Vec<S>> {
        let PoleAmongPositions { position, anchor, punctured, .. } = self.pole;
        let mut found = match &self.trusting {
            Some(proposer) => {
                let mut rest = word.to_vec();
                cx.add_scaled(&mut rest, cx.neg(word[*position]), anchor);
                self.ask(cx, &**proposer, rest)
            }
            None => vec![vec![S::ZERO; word.len()]],
        };
        for codeword in &mut found {
            cx.add_scaled(codeword, word[*position], anchor);
        }
        if let (Some(proposer), Some((_, check))) = (&self.doubting, punctured) {
            for mut codeword in self.ask(cx, &**proposer, word.to_vec()) {
                codeword[*position] = cx.dot(&codeword, check);
                found.push(codeword);
            }
        }
        found
    }
}

impl<S: Symbol> Proposer<S> for Twice<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        for (i, word) in words.chunks_exact(self.pole.anchor.len()).enumerate() {
            let mut found = self.codewords(cx, word);
            if self.only_closest {
                let distance = |codeword: &Vec<S>| {
                    let erased = self.task.erasures.iter().filter(|&&i| codeword[i] != word[i]);
                    hamming_distance(codeword, word) - erased.count()
                };
                let least = found.iter().map(distance).min();
                found.retain(|codeword| Some(distance(codeword)) == least);
            }
            found.iter().for_each(|codeword| proposals.push(i, codeword));
        }
    }
}
