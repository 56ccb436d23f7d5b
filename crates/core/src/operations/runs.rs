//! Takes a body through a job in runs of frames, so that their words are unpacked, worked on and
//! packed again while they are in the cache, and a large body is never unpacked at once.

use super::framing::Format;
use crate::algebra::matrix::LANE_BYTES;
use crate::algebra::{Result, Work};

/// A run has about this many symbols, and more to fill the lanes, up to the second.
const RUN_SYMBOLS: [usize; 2] = [1 << 16, 1 << 22];
/// With fewer runs than this for each thread, it is better that the job shares out its words.
const RUNS_EACH: usize = 4;

/// Whole frames of one size, and the room for what they give.
pub(super) struct Run<'a> {
    /// The index of its first word in the body.
    pub first: usize,
    pub from: Format<'a>,
    pub to: Format<'a>,
    pub input: &'a [u8],
    pub output: &'a mut [u8],
}

/// Gives a verdict on each word of a run, or on none.
type OnRun<'a> = &'a (dyn Fn(Run, &Work) -> Result<Vec<bool>> + Sync);

#[derive(Clone, Copy)]
pub(super) enum Job<'a> {
    /// It shares a run's words among the threads that it is given.
    Sharing(OnRun<'a>),
    OnOneThread(OnRun<'a>),
    /// It takes no more than this many words at once, or else one frame.
    Bounded(usize, OnRun<'a>),
}

/// Joins the job's verdicts. It runs at least once, and a short last word is a run of its own.
pub(super) fn in_runs<'a>(
    [from, to]: [Format<'a>; 2],
    input: &'a [u8],
    output: &'a mut [u8],
    work: &Work,
    job: Job,
) -> Result<Vec<bool>> {
    let extent = from.extent(input)?;
    assert_eq!(output.len(), to.bytes_of(extent));
    let _room = work.reserve(2 * extent.frames * from.depth(), "the words");
    let (input, short_input) = input.split_at(extent.frames * from.bytes());
    let (output, short_output) = output.split_at_mut(extent.frames * to.bytes());

    let (n, [least, most]) = (from.code.parameters().n, RUN_SYMBOLS);
    let words = match job {
        Job::Bounded(words, _) => words,
        _ => least.div_ceil(n).next_multiple_of(LANE_BYTES).min(most / n),
    };
    let frames = (words / from.depth()).max(1);
    let is_in_place = [from, to].iter().all(|it| it.is_plain() && it.shape.is_native());
    let (job, is_one_run) = match job {
        Job::Sharing(job) => {
            (job, is_in_place || extent.frames < RUNS_EACH * work.threads() * frames)
        }
        Job::OnOneThread(job) => (job, work.threads() == 1 || extent.frames < 2 * frames),
        Job::Bounded(_, job) => (job, extent.frames <= frames),
    };
    let mut verdicts = if is_one_run {
        job(Run { first: 0, from, to, input, output }, work)?
    } else {
        let runs = input.chunks(frames * from.bytes()).zip(output.chunks_mut(frames * to.bytes()));
        let _room = work.reserve(runs.len() * size_of::<Run>(), "the words");
        let (alone, mut verdicts) = (work.serial(), Vec::new());
        let outcomes = work.map(runs.enumerate(), |(i, (input, output))| {
            job(Run { first: i * frames * from.depth(), from, to, input, output }, &alone)
        });
        for outcome in outcomes {
            verdicts.extend_from_slice(&outcome?);
        }
        verdicts
    };
    if let Some(unsent) = extent.tail {
        let [from, to] = [from, to].map(|format| Format { unsent, ..format });
        let run = Run { first: extent.frames, from, to, input: short_input, output: short_output };
        verdicts.extend_from_slice(&job(run, work)?);
    }
    Ok(verdicts)
}
