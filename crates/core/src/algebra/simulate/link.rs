//! From the source to the decoder's input, for one entry of an experiment.

use std::ops::Range;

use super::channel::{Channel, Sampler};
use super::experiment::Experiment;
use super::gaussian::{Confidence, Gaussian};
use super::judge::{Judge, Trial};
use super::modem::Bpsk;
use super::source::Source;
use crate::algebra::Work;
use crate::algebra::code::{Code, Parameters};
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

pub struct Link {
    channel: Channel,
    erasures: usize,
    source: Source,
    sampler: Sampler,
    /// Only for a soft decoder.
    confidence: Option<Confidence>,
    modem: Bpsk,
}

/// A batch of trials, end to end.
pub struct Words<'a, S> {
    pub numbers: Range<u64>,
    pub judge: Judge<'a>,
    lengths: [usize; 2],
    messages: Vec<S>,
    codewords: Vec<S>,
    /// The hard decisions.
    pub received: Vec<S>,
    /// Empty if no trial has any.
    pub erasures: Vec<Vec<usize>>,
    _room: [Reservation; 2],
}

impl<S> Words<'_, S> {
    pub fn count(&self) -> usize {
        (self.numbers.end - self.numbers.start) as usize
    }

    #[inline]
    pub fn trial(&self, index: usize) -> Trial<'_, S> {
        let [n, k] = self.lengths;
        Trial {
            message: &self.messages[index * k..][..k],
            codeword: &self.codewords[index * n..][..n],
            received: &self.received[index * n..][..n],
            erased: self.erasures.get(index).map_or(&[], Vec::as_slice),
        }
    }
}

impl Link {
    pub fn new(
        experiment: &Experiment,
        channel: Channel,
        parameters: &Parameters,
        work: &Work,
    ) -> Self {
        let Experiment { seed, erasures, .. } = *experiment;
        let sampler = Sampler::new(seed, channel, erasures, parameters, work);
        let confidence = match (channel, &experiment.soft_decoder) {
            (Channel::Gaussian(db), Some(_)) => {
                Some(Confidence::new(sampler.key().next(), Gaussian::new(db, parameters), work))
            }
            _ => None,
        };
        Self {
            channel,
            erasures,
            source: Source::new(parameters.alphabet),
            sampler,
            confidence,
            modem: Bpsk::new(parameters.alphabet),
        }
    }

    pub fn send<'a, S: Symbol>(
        &self,
        code: &'a Code<S>,
        numbers: Range<u64>,
        work: &Work,
    ) -> Words<'a, S> {
        let (cx, Parameters { n, k, .. }) = (code.cx(work), &code.parameters);
        let (n, k, count) = (*n, *k, (numbers.end - numbers.start) as usize);
        let _room = [
            cx.reserve::<S>(count * (k + 2 * n), "a batch of trials"),
            cx.reserve::<usize>(count * self.erasures, "the erasures"),
        ];
        let (mut messages, mut received) = (vec![S::ZERO; count * k], vec![S::ZERO; count * n]);
        let slots = messages.chunks_exact_mut(k).zip(received.chunks_exact_mut(n));
        let mut erasures = Vec::new();
        for (number, (message, error)) in numbers.clone().zip(slots) {
            // The message is drawn last, so codes of one length and alphabet meet the same errors.
            let mut random = self.sampler.key().trial(number);
            let erased = self.sampler.draw(&mut random, error);
            self.source.draw(&mut random, message);
            if !erased.is_empty() {
                erasures.push(erased);
            }
        }
        let mut codewords = vec![S::ZERO; count * n];
        code.encoder.encode(cx, &messages, &mut codewords);
        cx.add_slice(&mut received, &codewords);
        let judge = Judge {
            symbol_bits: self.channel.is_binary().then_some(self.modem.width as u32),
            information_set: code.encoder.information_set(),
        };
        Words { numbers, judge, lengths: [n, k], messages, codewords, received, erasures, _room }
    }

    /// Fills `llrs` with those of the trials from this index on. An erased bit's is 0.
    pub fn demodulate<S: Symbol>(&self, words: &Words<S>, first: usize, llrs: &mut [f32]) {
        let confidence = self.confidence.as_ref().expect("a Gaussian channel for a soft decoder");
        let (width, mut flipped) = (self.modem.width, Vec::new());
        let length = words.lengths[0] * width;
        let mut decisions = vec![0; length.div_ceil(8)];
        for (index, llrs) in (first..).zip(llrs.chunks_exact_mut(length)) {
            let trial = words.trial(index);
            flipped.clear();
            self.modem.differences(trial.codeword, trial.received, &mut flipped);
            self.modem.pack(trial.received, &mut decisions);
            confidence.draw(words.numbers.start + index as u64, &decisions, &flipped, llrs);
            trial.erased.iter().for_each(|position| llrs[position * width..][..width].fill(0.0));
        }
    }
}
