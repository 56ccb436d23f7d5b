//! The decoder of an experiment, hard or soft, run on a batch of trials.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::experiment::Experiment;
use super::judge::{Judge, Trial, Verdict};
use super::link::{Link, Words};
use super::modem::Bpsk;
use super::schedule::Batch;
use crate::algebra::code::Code;
use crate::algebra::decode::{
    self, Algorithm, Decoder, DecoderOptions, Plan, Received, Reliabilities, SoftDecoder, SoftPlan,
    Solver,
};
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;
use crate::algebra::{Error, ErrorKind, Result, Work};

/// A soft decoder gets no more words at first than take this long, so that a slow one reports its
/// progress, and stops near the deadline or the last miss.
const SOFT_BATCH_SECONDS: f64 = 0.02;

pub struct Receiver<'a, S: Symbol> {
    code: &'a Code<S>,
    options: DecoderOptions,
    hard: Decoder<'a, S>,
    /// If there is one, it runs in the place of the hard one.
    soft: Option<SoftDecoder<'a, S>>,
    /// Clearing a new buffer for each batch would cost a third as much as filling it.
    spare_llrs: Mutex<Vec<(Vec<f32>, Reservation)>>,
}

impl<'a, S: Symbol> Receiver<'a, S> {
    pub fn new(code: &'a Code<S>, experiment: &Experiment, work: &Work) -> Result<Self> {
        let mut options = experiment.decoder.clone();
        // The planner's choice depends on the processor. Where Power's least solution is not
        // unique, solvers return different ones, and the counts would differ too.
        if options.algorithm == Some(Algorithm::Power) {
            options.solver.get_or_insert(Solver::InterpolationBasis);
        }
        let soft = experiment.soft_decoder.as_ref().map(|soft| SoftDecoder::new(code, soft, work));
        let soft = soft.transpose().map_err(|error| under("/soft_decoder", error))?;
        Ok(Self {
            code,
            hard: Decoder::new(code, &options),
            options,
            soft,
            spare_llrs: Mutex::default(),
        })
    }

    pub fn plan(&self, experiment: &Experiment, work: &Work) -> Result<Plan> {
        // Any positions will do to try the options, while they are too few to lose the message.
        let erased = experiment.erasures.min(self.code.parameters.distance_bound - 1);
        let _room = self.code.cx(work).reserve::<usize>(erased, "the erasures");
        let erased: Vec<_> = (0..erased).collect();
        // A decoder that will not run need not be affordable.
        let plan = match experiment.trials > 0 && self.soft.is_none() {
            true => self.hard.plan(&erased, work),
            false => decode::plan(self.code, &self.options, &erased, work),
        };
        plan.map_err(|error| under("/decoder", error))
    }

    pub fn soft_plan(&self) -> Option<&SoftPlan> {
        self.soft.as_ref().map(SoftDecoder::plan)
    }

    /// How many words it would like at once.
    pub fn batch(&self, erasures: usize, work: &Work) -> Result<usize> {
        match (&self.soft, erasures) {
            (Some(soft), _) => {
                Ok(((SOFT_BATCH_SECONDS / soft.plan().seconds) as usize).clamp(1, soft.batch()))
            }
            (None, 0) => self.hard.batch(&[], work),
            (None, _) => Ok(1),
        }
    }

    /// The LLRs of a word.
    pub fn llr_count(&self) -> usize {
        self.code.parameters.n * Bpsk::new(self.code.parameters.alphabet).width
    }

    /// A soft decoder gets the LLRs of `group` words at a time.
    pub fn run(&self, link: &Link, words: &Words<S>, group: usize, work: &Work) -> Result<Batch> {
        let (judge, count) = (&words.judge, words.count());
        let (mut verdicts, mut decoding) = (Vec::with_capacity(count), Duration::ZERO);
        let started = Instant::now();
        if let Some(soft) = &self.soft {
            let (length, spare) = (self.llr_count(), self.spare_llrs.lock().pop());
            let (mut llrs, room) = spare.unwrap_or_else(|| {
                let room = self.code.cx(work).reserve::<f32>(group * length, "the LLRs of a batch");
                (vec![0.0; group * length], room)
            });
            for first in (0..count).step_by(group) {
                work.check();
                let size = group.min(count - first);
                link.demodulate(words, first, &mut llrs[..size * length]);
                let started = Instant::now();
                let decoded = soft.decode(Reliabilities::Llrs(&llrs[..size * length]), work)?;
                decoding += started.elapsed();
                for i in 0..size {
                    verdicts.push(judge.verdict(words.trial(first + i), decoded.candidates(i)));
                }
            }
            self.spare_llrs.lock().push((llrs, room));
        } else if words.erasures.is_empty() {
            let decoded = self.hard.decode(Received::hard(&words.received, &[]), work)?;
            decoding = started.elapsed();
            for i in 0..count {
                verdicts.push(judge.verdict(words.trial(i), decoded.candidates(i)));
            }
        } else {
            for i in 0..count {
                verdicts.push(self.run_erased(words.trial(i), judge, work)?);
            }
            decoding = started.elapsed();
        }
        Ok(Batch { verdicts, decoding })
    }

    fn run_erased(&self, trial: Trial<S>, judge: &Judge, work: &Work) -> Result<Verdict> {
        work.check();
        let erased = trial.erased;
        match self.hard.decode(Received::hard(trial.received, erased), work) {
            Ok(decoded) => Ok(judge.verdict(trial, decoded.candidates(0))),
            Err(error) => match error.kind {
                // The decoder declines this pattern of erasures.
                ErrorKind::TooManyErasures | ErrorKind::RadiusOutOfReach => {
                    Ok(judge.verdict(trial, std::iter::empty()))
                }
                ErrorKind::TooExpensive if self.fits_memory(erased, work) => Err(Error::new(
                    ErrorKind::Cancelled,
                    "too little time is left for another trial",
                )),
                _ => Err(error),
            },
        }
    }

    fn fits_memory(&self, erased: &[usize], work: &Work) -> bool {
        decode::plan(self.code, &self.options, erased, work)
            .is_ok_and(|plan| plan.bytes <= work.memory_limit())
    }
}

fn under(field: &str, mut error: Error) -> Error {
    error.pointer = error.pointer.map(|pointer| format!("{field}{pointer}"));
    error
}
