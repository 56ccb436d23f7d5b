//! From received words to their candidates: plan, let the algorithm propose, and check.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::candidates::{Candidate, Candidates};
use super::choice::Choice;
use super::received::Received;
use super::{DecoderOptions, Offer, Plan, Proposals, Proposer, Task};
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::{Result, Work};

/// What a request would do and cost, without doing it.
pub fn plan<S: Symbol>(
    code: &Code<S>,
    options: &DecoderOptions,
    erasures: &[usize],
    work: &Work,
) -> Result<Plan> {
    let cx = code.cx(work);
    Ok(Choice::new(cx, Task::new(cx, code, erasures)?)?.cheapest(options)?.plan)
}

/// Decodes whatever is received on one code with one set of options.
pub struct Decoder<'a, S> {
    code: &'a Code<S>,
    options: DecoderOptions,
    /// For the erasures seen last, which the next words are likeliest to have.
    latest: Mutex<Option<Arc<Prepared<'a, S>>>>,
}

/// The algorithm chosen for one pattern of erasures, with what it has precomputed.
struct Prepared<'a, S> {
    /// In the order given.
    erasures: Vec<usize>,
    plan: Plan,
    proposer: Box<dyn Proposer<S> + 'a>,
}

/// The candidates of each word of a batch.
pub struct Decoded<S> {
    pub plan: Plan,
    count: usize,
    runs: Vec<Candidates<S>>,
    run_len: usize,
}

impl<S: Symbol> Decoded<S> {
    pub fn count(&self) -> usize {
        self.count
    }

    /// By distance, then message.
    pub fn candidates(&self, word: usize) -> impl ExactSizeIterator<Item = Candidate<'_, S>> {
        self.runs[word / self.run_len].of(word % self.run_len)
    }

    /// The closest candidate, unless there is none or a tie.
    pub fn closest(&self, word: usize) -> Option<Candidate<'_, S>> {
        self.runs[word / self.run_len].closest(word % self.run_len)
    }
}

impl<'a, S: Symbol> Decoder<'a, S> {
    pub fn new(code: &'a Code<S>, options: &DecoderOptions) -> Self {
        Self { code, options: options.clone(), latest: Mutex::new(None) }
    }

    /// How it will decode words with these erasures, or why it will not.
    pub fn plan(&self, erasures: &[usize], work: &Work) -> Result<Plan> {
        Ok(self.prepared(erasures, work)?.plan.clone())
    }

    /// How many words with these erasures it would like at once.
    pub fn batch(&self, erasures: &[usize], work: &Work) -> Result<usize> {
        Ok(self.prepared(erasures, work)?.proposer.batch())
    }

    pub fn decode(&self, received: Received<S>, work: &Work) -> Result<Decoded<S>> {
        let (prepared, count) = (self.prepared(received.erasures(), work)?, self.count(received));
        let run_len = self.run_len(&prepared, count, work);
        let runs =
            work.map(runs(count, run_len), |run| self.decode_run(&prepared, received, run, work));
        Ok(Decoded { plan: prepared.plan.clone(), count, runs, run_len })
    }

    /// As [`Decoder::decode`], but keeps nothing: `write` gets each word's index, its closest
    /// candidate if it has just one, and its equal share of `output`.
    pub fn decode_closest<T: Send>(
        &self,
        received: Received<S>,
        output: &mut [T],
        work: &Work,
        write: impl Fn(usize, Option<Candidate<S>>, &mut [T]) + Sync,
    ) -> Result<()> {
        let (prepared, count) = (self.prepared(received.erasures(), work)?, self.count(received));
        let Some(share) = output.len().checked_div(count) else {
            return Ok(());
        };
        let run_len = self.run_len(&prepared, count, work);
        work.map(runs(count, run_len).zip(output.chunks_mut(run_len * share)), |(run, output)| {
            let candidates = self.decode_run(&prepared, received, run.clone(), work);
            for (i, output) in output.chunks_exact_mut(share).enumerate() {
                write(run.start + i, candidates.closest(i), output);
            }
        });
        Ok(())
    }

    /// Unchecked proposals within the radius, for a caller that has another rule to check them by.
    pub(super) fn propose(&self, received: Received<S>, work: &Work) -> Result<Proposals<S>> {
        let (prepared, n) = (self.prepared(received.erasures(), work)?, self.code.parameters.n);
        let (mut proposals, mut kept) = (self.proposals(&prepared, received, work), 0);
        for i in 0..proposals.owners.len() {
            let (owner, codeword) = (proposals.owners[i], i * n..(i + 1) * n);
            let word = &proposals.codewords[codeword.clone()];
            if received.rank(owner as usize, word, prepared.plan.radius).is_some() {
                proposals.owners[kept] = owner;
                proposals.codewords.copy_within(codeword, kept * n);
                kept += 1;
            }
        }
        proposals.owners.truncate(kept);
        proposals.codewords.truncate(kept * n);
        Ok(proposals)
    }

    fn latest(&self) -> MutexGuard<'_, Option<Arc<Prepared<'a, S>>>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn prepared(&self, erasures: &[usize], work: &Work) -> Result<Arc<Prepared<'a, S>>> {
        let outdated = match &mut *self.latest() {
            Some(latest) if latest.erasures == erasures => return Ok(latest.clone()),
            other => other.take(),
        };
        // Its memory goes back to the budget before the planner looks at that.
        drop(outdated);
        let cx = self.code.cx(work);
        let task = Task::new(cx, self.code, erasures)?;
        let Offer { plan, start } = Choice::new(cx, task)?.affordable(&self.options)?;
        let prepared =
            Arc::new(Prepared { erasures: erasures.to_vec(), plan, proposer: start(cx) });
        *self.latest() = Some(prepared.clone());
        Ok(prepared)
    }

    fn count(&self, received: Received<S>) -> usize {
        let (symbols, n) = (received.hard_decisions().len(), self.code.parameters.n);
        assert!(symbols.is_multiple_of(n), "{symbols} symbols are not whole words of {n}");
        symbols / n
    }

    /// Enough words for the check to fill its lanes, and few enough that every thread has some.
    fn run_len(&self, prepared: &Prepared<S>, count: usize, work: &Work) -> usize {
        let wanted = prepared.proposer.batch();
        let most = wanted.max(((4 << 20) / self.code.parameters.n).clamp(1, 64));
        let runs_each = if work.threads() > 1 && wanted == 1 { 4 } else { 1 };
        most.min(count.div_ceil(runs_each * work.threads())).max(1)
    }

    fn decode_run(
        &self,
        prepared: &Prepared<S>,
        received: Received<S>,
        run: Range<usize>,
        work: &Work,
    ) -> Candidates<S> {
        let received = received.words(run, self.code.parameters.n);
        let proposals = self.proposals(prepared, received, work);
        Candidates::check(self.code.cx(work), self.code, received, prepared.plan.radius, proposals)
    }

    fn proposals(
        &self,
        prepared: &Prepared<S>,
        received: Received<S>,
        work: &Work,
    ) -> Proposals<S> {
        let (cx, n, erasures) = (self.code.cx(work), self.code.parameters.n, received.erasures());
        let mut words = Cow::Borrowed(received.hard_decisions());
        let copies = 1 + usize::from(!erasures.is_empty());
        let _room = cx.reserve::<S>(copies * words.len(), "the decoder's proposals");
        if !erasures.is_empty() {
            for word in words.to_mut().chunks_exact_mut(n) {
                erasures.iter().for_each(|&position| word[position] = S::ZERO);
            }
        }
        let mut proposals = Proposals::default();
        proposals.codewords.reserve(words.len());
        prepared.proposer.propose(cx, &words, &mut proposals);
        proposals
    }
}

pub(super) fn runs(count: usize, run_len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(run_len).map(move |first| first..count.min(first + run_len))
}
