//! Decoding words that each have erasures of their own.
//!
//! A plan for a pattern of erasures costs far more than a word does. So within half the distance a
//! [`Filler`] takes each word with its erasures on the whole code, and only what that leaves open
//! gets a plan.

use std::collections::BTreeMap;

use super::candidates::{Candidate, Candidates};
use super::planner::first_list_option;
use super::{Algorithm, Decoder, DecoderOptions, Proposals, Received, syndrome, unique};
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};

/// Takes a word's index, its answer if it has one, and its share of the output.
pub type Put<'a, S> = dyn Fn(usize, Option<Candidate<S>>, &mut [S]) + Sync + 'a;

/// The rising erased positions of each word of a batch.
pub struct OwnErasures {
    positions: Vec<usize>,
    /// Where each word's start, and where the last one's end.
    starts: Vec<usize>,
    _room: Reservation,
}

impl OwnErasures {
    pub fn with_capacity(words: usize, positions: usize, work: &Work) -> Self {
        let _room = work.reserve((words + positions) * size_of::<usize>(), "the words' erasures");
        let mut starts = Vec::with_capacity(words + 1);
        starts.push(0);
        Self { positions: Vec::with_capacity(positions), starts, _room }
    }

    /// Adds a word.
    pub fn push(&mut self, positions: &[usize]) {
        self.positions.extend_from_slice(positions);
        self.starts.push(self.positions.len());
    }

    pub fn of(&self, word: usize) -> &[usize] {
        &self.positions[self.starts[word]..self.starts[word + 1]]
    }
}

/// A word of a batch, whose erasures and twice its radius stay below the distance bound.
#[derive(Clone, Copy)]
pub(super) struct Gapped<'a> {
    pub index: usize,
    pub erasures: &'a [usize],
    pub radius: usize,
}

/// A unique decoder that needs no preparation for a pattern of erasures.
pub(super) trait Filler<S: Symbol>: Send + Sync {
    /// At most one codeword for each of the `gapped` among `words`, which have 0 at their erasures.
    fn propose(&self, cx: Cx<S>, words: &[S], gapped: &[Gapped], proposals: &mut Proposals<S>);

    /// How many words it would like at once.
    fn batch(&self) -> usize {
        1
    }
}

/// Whether a decoder refuses a pattern of erasures, where it would serve another.
pub fn is_due_to_erasures(error: &Error) -> bool {
    matches!(error.kind, ErrorKind::TooManyErasures | ErrorKind::RadiusOutOfReach)
}

pub struct MaskedDecoder<'a, S: Symbol> {
    code: &'a Code<S>,
    options: DecoderOptions,
    filler: Option<Box<dyn Filler<S> + 'a>>,
    /// For the words with no erasures.
    whole: Decoder<'a, S>,
}

impl<'a, S: Symbol> MaskedDecoder<'a, S> {
    pub fn new(code: &'a Code<S>, options: &DecoderOptions, work: &Work) -> Self {
        let is_unique = matches!(options.algorithm, None | Some(Algorithm::Unique))
            && first_list_option(options).is_none();
        let cx = code.cx(work);
        let filler = || syndrome::filler(cx, code).or_else(|| unique::filler(cx, code));
        let filler = is_unique.then(filler).flatten();
        Self { code, options: options.clone(), filler, whole: Decoder::new(code, options) }
    }

    /// As [`Decoder::decode_closest`], on words with 0 at their erasures. A word whose erasures
    /// leave the message open, or the radius out of reach, has no answer.
    pub fn decode_closest(
        &self,
        words: &[S],
        erasures: &OwnErasures,
        output: &mut [S],
        work: &Work,
        put: &Put<S>,
    ) -> Result<()> {
        let (n, threads) = (self.code.parameters.n, work.threads());
        let count = words.len() / n;
        let Some(share) = output.len().checked_div(count) else {
            return Ok(());
        };
        let wanted = self.filler.as_ref().map_or(1, |filler| filler.batch());
        let most = wanted.max(((4 << 20) / n).clamp(1, 64));
        let len = most.min(count.div_ceil(if wanted == 1 { 4 * threads } else { threads }));
        let runs = words.chunks(len * n).zip(output.chunks_mut(len * share)).enumerate();
        let outcomes = work.map(runs, |(run, (words, output))| {
            let first = run * len;
            let erasures: Vec<_> = (0..words.len() / n).map(|i| erasures.of(first + i)).collect();
            let answer = &mut |i: usize, found: Option<Candidate<S>>| {
                put(first + i, found, &mut output[i * share..][..share]);
            };
            let open = self.by_filler(self.code.cx(work), words, &erasures, answer);
            self.by_plans(words, &erasures, &open, work, answer)
        });
        outcomes.into_iter().collect()
    }

    /// Returns the words that it leaves open. A codeword within half the distance is the closest,
    /// however large a radius is asked for.
    fn by_filler(
        &self,
        cx: Cx<S>,
        words: &[S],
        erasures: &[&[usize]],
        answer: &mut dyn FnMut(usize, Option<Candidate<S>>),
    ) -> Vec<usize> {
        let (n, checks) = (self.code.parameters.n, self.code.parameters.distance_bound - 1);
        let (mut gapped, mut open) = (Vec::new(), Vec::new());
        for (index, &erasures) in erasures.iter().enumerate() {
            if self.filler.is_some() && (1..=checks).contains(&erasures.len()) {
                let reach = (checks - erasures.len()) / 2;
                let radius = self.options.radius.map_or(reach, |radius| radius.min(reach));
                gapped.push(Gapped { index, erasures, radius });
            } else {
                open.push(index);
            }
        }
        let Some(filler) = self.filler.as_ref().filter(|_| !gapped.is_empty()) else {
            return open;
        };
        let _room = cx.reserve::<S>(2 * words.len(), "the decoder's proposals");
        let (mut proposals, mut filled) = (Proposals::default(), words.to_vec());
        proposals.codewords.reserve(gapped.len() * n);
        filler.propose(cx, words, &gapped, &mut proposals);
        // Filled in from its one proposal, a word differs from it only in its errors.
        for (owner, codeword) in proposals.iter() {
            erasures[owner].iter().for_each(|&at| filled[owner * n + at] = codeword[at]);
        }
        let received = Received::hard(&filled, &[]);
        let candidates = Candidates::check(cx, self.code, received, checks / 2, proposals);
        for Gapped { index, radius, .. } in gapped {
            match candidates.closest(index).filter(|it| it.distance <= radius) {
                None if self.options.radius.is_some_and(|asked| asked > radius) => open.push(index),
                found => answer(index, found),
            }
        }
        open
    }

    /// Words with the same erasures share a plan.
    fn by_plans(
        &self,
        words: &[S],
        erasures: &[&[usize]],
        open: &[usize],
        work: &Work,
        answer: &mut dyn FnMut(usize, Option<Candidate<S>>),
    ) -> Result<()> {
        let (n, k) = (self.code.parameters.n, self.code.parameters.k);
        let _room = work.reserve(open.len() * n * size_of::<S>(), "the words");
        for (erasures, members) in by_pattern(erasures, open) {
            work.check();
            let own = Decoder::new(self.code, &self.options);
            let decoder = if erasures.is_empty() { &self.whole } else { &own };
            let mut alike = Vec::with_capacity(members.len() * n);
            members.iter().for_each(|&i| alike.extend_from_slice(&words[i * n..][..n]));
            let decode = || decoder.decode(Received::hard(&alike, erasures), work);
            let decoded = match (erasures.len() + k <= n).then(decode) {
                Some(Err(error)) if is_due_to_erasures(&error) => None,
                decoded => decoded.transpose()?,
            };
            for (i, &index) in members.iter().enumerate() {
                answer(index, decoded.as_ref().and_then(|decoded| decoded.closest(i)));
            }
        }
        Ok(())
    }
}

fn by_pattern<'a>(erasures: &[&'a [usize]], words: &[usize]) -> BTreeMap<&'a [usize], Vec<usize>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    words.iter().for_each(|&word| groups.entry(erasures[word]).or_default().push(word));
    groups
}
